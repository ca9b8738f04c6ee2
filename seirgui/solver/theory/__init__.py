"""What holds for any model near an equilibrium: characteristic equations and their roots."""
