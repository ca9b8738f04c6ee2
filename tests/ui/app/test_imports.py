"""PySide6 replaces `builtins.__import__`. Importing seirgui changes nothing beyond that."""

import subprocess
import sys
from pathlib import Path


def printed_by(script):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, text=True, cwd=Path(__file__).parents[3]).split()


def test_importing_the_window_leaves_builtins_as_pyside_does():
    script = """
import builtins
before = dict(vars(builtins))
import seirgui.ui
print(vars(builtins) == before)
import PySide6.QtWidgets
before = dict(vars(builtins))
import seirgui.ui.app.application, seirgui.ui.app.self_test
print(vars(builtins) == before)
"""
    assert printed_by(script) == ["True", "True"]


def test_the_first_screen_imports_no_slow_library_that_it_does_not_need():
    script = """
import sys
import seirgui.ui.app.application
slow = "matplotlib", "openpyxl", "scipy.optimize", "scipy.special", "seirgui.files.tables"
print(*(name for name in slow if name in sys.modules))
"""
    assert printed_by(script) == []


def test_without_the_hook_an_import_leaves_no_source_text_in_memory():
    script = """
from seirgui.ui.app.import_hook import remove_pyside_import_hook
remove_pyside_import_hook()
import linecache, wave
print(wave.__file__ in linecache.cache)
"""
    assert printed_by(script) == ["False"]
