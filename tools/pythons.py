"""Which Pythons the libraries are built for. Keep this file to the syntax of Python 2.7."""

import platform
import sys
import sysconfig

OLDEST, NEWEST = 11, 15  # minor versions of Python 3; PySide6 sets the newest
SUPPORTED = ["3." + str(minor) for minor in range(OLDEST, NEWEST + 1)]

_needs = "seirgui needs Python " + SUPPORTED[0] + " to " + SUPPORTED[-1]
_this = ".".join(map(str, sys.version_info[:2]))

# Why the running Python will not do, in a sentence; empty if it will.
if _this not in SUPPORTED:
    objection = _needs + ", and this is Python " + _this + "."
elif platform.python_implementation() != "CPython":
    objection = _needs + " as python.org makes it, and this is "
    objection += platform.python_implementation() + "."
elif sys.maxsize < 2**32:
    objection = _needs + " in its 64-bit build, and this one is 32-bit."
elif sysconfig.get_config_var("Py_GIL_DISABLED"):
    objection = _needs + " in its usual build, and this one is free-threaded."
elif (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
    objection = _needs + " for Apple silicon, and this one is for an Intel Mac."
else:
    objection = ""
