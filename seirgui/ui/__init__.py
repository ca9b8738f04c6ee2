"""The window: the only package that knows Qt."""

import builtins
import importlib

# PySide hooks `import`, to read the source of every later module for `__feature__`, which
# seirgui does not use. Reading them slows the start, and their text stays in memory.
importlib.import_module("PySide6.QtCore")
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
