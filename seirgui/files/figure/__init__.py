"""Charts redrawn through Matplotlib. Its modules take a while to import, so do that on first use."""

import threading

LOCK = threading.Lock()  # Matplotlib's settings and fonts are global
