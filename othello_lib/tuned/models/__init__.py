"""The ways to turn weights into the values of moves. Each is a `Model`."""
