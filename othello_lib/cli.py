"""The `othello` command."""

import argparse
import json
import sys
from collections.abc import Sequence

from othello_lib.errors import OthelloError
from othello_lib.files import as_path
from othello_lib.studies import STUDIES, find_study
from othello_lib.studies.report import as_text, report
from othello_lib.studies.results import load_results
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

    show = commands.add_parser("report", help="print a study's tables and verdicts")
    show.set_defaults(command=_report)
    add = show.add_argument
    add("study", nargs="?", metavar="STUDY", help=which)
    add("--out", metavar="DIR", help="where the runs are stored (default: the course's own runs)")
    add("--json", action="store_true", help="print JSON: each study's report under its name")
    return parser


def _reproduce(options: argparse.Namespace) -> None:
    for study in map(find_study, STUDIES if options.study is None else [options.study]):
        folder = results_folder(study, options.scale, options.out)
        for status in run_study(
            study, folder, options.scale, options.seeds, options.workers, options.scheduler
        ):
            print(f"{study.name}: {_describe(status)}", flush=True)
        print(f'To see the tables and verdicts: othello report {study.name} --out "{folder}"')


def _report(options: argparse.Namespace) -> None:
    names = list(STUDIES) if options.study is None else [options.study]
    if options.study is None and options.out is not None:
        names = [name for name in names if (as_path(options.out) / name).is_dir()] or names
    reports = [report(load_results(name, options.out)) for name in names]
    if options.json:
        print(json.dumps({found["study"]: found for found in reports}, indent=1))
    else:
        print("\n\n\n".join(map(as_text, reports)))


def _describe(status: Status) -> str:
    count = f"{status.done} of {status.total} runs"
    if status.latest is None:
        return f"{count} already stored"
    latest = f"{status.latest.condition}, seed {status.latest.settings.seed}"
    return f"{count} ({latest}), {status.time_left() or 'finished'}"


if __name__ == "__main__":
    sys.exit(main())
