"""Makes the pictures of the manual, and the README's animation, from the real program."""
