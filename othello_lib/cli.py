"""The `othello` command."""

import argparse
import json
import sys
from collections.abc import Sequence
from contextlib import closing

from othello_lib.errors import OthelloError
from othello_lib.studies import STUDIES, find_study
from othello_lib.studies.runner import Status, results_folder, run_study
from othello_lib.version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        options.command(options)
    except OthelloError as error:
        print(f"othello: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nStopped. Finished runs are kept: the same command goes on.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="othello", description="Rerun the course's studies.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    which = f"one of {', '.join(STUDIES)} (default: all)"

    reproduce = commands.add_parser("reproduce", help="run a study, or what is missing from it")
    reproduce.set_defaults(command=_reproduce)
    add = reproduce.add_argument
    add("study", nargs="?", metavar="STUDY", help=which)
    add("--scale", type=float, default=1.0, help="shorten every run, such as to 0.01 of its length")
    add("--seeds", type=int, metavar="N", help="stop after the first N seeds")
    add("--out", metavar="DIR", help="where runs are stored (default: results, or results/scale-S)")
    add("--workers", type=int, metavar="N", help="runs at once (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask cluster")
    return parser


def _reproduce(options: argparse.Namespace) -> None:
    for study in map(find_study, STUDIES if options.study is None else [options.study]):
        folder = results_folder(study, options.scale, options.out)
        for status in run_study(
            study, folder, options.scale, options.seeds, options.workers, options.scheduler
        ):
            print(f"{study.name}: {_describe(status)}", flush=True)


def _describe(status: Status) -> str:
    count = f"{status.done} of {status.total} runs"
    if status.latest is None or status.seconds_left is None:
        return f"{count} already stored"
    hours, minutes = divmod(round(status.seconds_left / 60), 60)
    left = (
        f"{hours} h {minutes} min" if hours else f"{minutes} min" if minutes else "under a minute"
    )
    latest = f"{status.latest.condition}, seed {status.latest.settings.seed}"
    return f"{count} ({latest})" + (f", about {left} left" if status.done < status.total else "")


if __name__ == "__main__":
    sys.exit(main())
