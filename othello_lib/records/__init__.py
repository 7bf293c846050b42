"""Files of games and of players, reviews, and outside engines."""
