"""Charts on screen, through pyqtgraph."""
