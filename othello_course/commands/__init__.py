"""The parts of the `othello` command. Each module adds its own with `add_commands`."""
