"""The mathematics: trajectories, equilibria, roots, the envelope, sweeps and fits."""
