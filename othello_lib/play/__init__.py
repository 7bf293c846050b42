"""Players, and the matches that measure them."""
