"""The `othello` command."""

import argparse
import sys
from collections.abc import Sequence

from othello_course.commands import classroom, course, league, review, studies
from othello_lib.errors import OthelloError
from othello_lib.version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        options.command(options)
    except OthelloError as error:
        print(f"othello: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        return 141
    except KeyboardInterrupt:
        print("\nStopped." + options.if_stopped, file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    about = "Open the course, rerun its studies, review a game, or teach a class."
    parser = argparse.ArgumentParser(prog="othello", description=about)
    parser.add_argument("--version", action="version", version=__version__)
    parser.set_defaults(if_stopped="")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for part in (course, studies, review, classroom, league):
        part.add_commands(commands)
    return parser


if __name__ == "__main__":
    sys.exit(main())
