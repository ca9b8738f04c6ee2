"""Scripts for those who work on seirgui."""
