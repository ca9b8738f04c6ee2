"""Charts redrawn through Matplotlib. Its modules are slow to import: do that on first use."""

import threading

LOCK = threading.Lock()  # Matplotlib's settings and fonts are global
