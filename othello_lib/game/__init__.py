"""Othello itself: the rules on bitboards, and `Position` for people."""
