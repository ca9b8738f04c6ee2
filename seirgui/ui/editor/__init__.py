"""The curve editor."""
