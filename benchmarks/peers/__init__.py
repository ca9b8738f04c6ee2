"""Other solvers, each set up for its own best case."""
