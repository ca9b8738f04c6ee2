"""Charts redrawn through Matplotlib. Importing this package takes a while, so do it on first use."""
