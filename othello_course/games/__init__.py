"""Files of games and of players, and outside engines."""
