"""`othello start` and `othello reset`."""

import argparse


def add_commands(commands: argparse._SubParsersAction) -> None:
    pass
