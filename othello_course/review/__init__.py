"""The review of a game: its analysis, and the widget that steps through it."""
