"""Where the frozen program starts."""

import logging
import os
import sys

import platformdirs

from seirgui import __version__
from seirgui.cli import main

if __name__ == "__main__":
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # a windowed program on Windows
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    # Matplotlib lists the fonts once, here. Ours are fewer than any other Matplotlib's.
    cache = platformdirs.user_cache_path("seirgui", appauthor=False)
    os.environ["MPLCONFIGDIR"] = str(cache / f"matplotlib-{__version__}")
    # If that cannot be written it uses a temporary folder, with advice meant for programmers.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    sys.exit(main())
