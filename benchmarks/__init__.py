"""How fast seirgui is, beside its peers. Run it as `python3 dev.py bench`."""
