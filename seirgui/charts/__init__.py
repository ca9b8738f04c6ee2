"""What each chart shows, as plain data that the screen, figure files and CSV all read."""
