"""Fitting some of a scenario's numbers to its observed data. `fit.py` joins the parts."""
