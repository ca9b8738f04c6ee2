"""What the user describes: curves, parameters and their validation. Knows no mathematics."""
