"""Elo ratings, and the league table that they fill."""
