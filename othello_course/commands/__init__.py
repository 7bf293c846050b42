"""The `othello` command. `cli` has the options, and the other modules do the work."""
