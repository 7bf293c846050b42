"""`othello reproduce` and `othello report`."""

import argparse
import json
from pathlib import Path

from othello_course import places
from othello_course.charts.tables import as_text
from othello_course.studies.registry import (
    STUDIES,
    has_runs,
    latest_stage,
    load_results,
    own_studies,
)
from othello_course.studies.report import report
from othello_course.studies.reproduce import reproduce
from othello_course.terminal import say
from othello_lib import files

KEPT = " Finished runs are kept: the same command goes on."


def add_commands(commands: argparse._SubParsersAction) -> None:
    which = f"one of {', '.join(STUDIES)}"

    run = commands.add_parser("reproduce", help="run a study, or what is missing from it")
    run.set_defaults(command=_reproduce, if_stopped=KEPT)
    add = run.add_argument
    add("study", nargs="?", metavar="STUDY", help=f"{which} (default: all)")
    add("--scale", type=float, default=1.0, help="shorten every run, such as to 0.01 of its length")
    add("--seeds", type=int, metavar="N", help="stop after the first N seeds")
    add("--out", metavar="DIR", help="where runs are stored (default: results, or results/scale-S)")
    add("--workers", type=int, metavar="N", help="runs at once (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask cluster")

    show = commands.add_parser("report", help="print a study's tables and verdicts")
    show.set_defaults(command=_report)
    add = show.add_argument
    own = "or the name or folder of your own (default: all that have runs)"
    add("study", nargs="?", metavar="STUDY", help=f"{which}, {own}")
    add("--out", metavar="DIR", help="where the runs are stored (default: the course's own runs)")
    add("--json", action="store_true", help="print JSON: each study's report under its name")


def _reproduce(options: argparse.Namespace) -> None:
    how = {name: vars(options)[name] for name in ("scale", "seeds", "out", "workers", "scheduler")}
    for name in STUDIES if options.study is None else [options.study]:
        results = reproduce(name, **how)
        again = f'othello report {results.study.name} --out "{results.folder}"'
        say(f"To see the tables and verdicts: {again}")


def _report(options: argparse.Namespace) -> None:
    folder = places.DATA if options.out is None else files.as_path(options.out)
    names, out = [options.study], options.out
    if options.study and out is None and own_studies(files.as_path(options.study)):
        names, out = own_studies(files.as_path(options.study)), options.study
    elif options.study is None and has_runs(folder):  # the study's own folder was named
        names, out = [out], None
    elif options.study is None:
        own = own_studies(folder)
        ours = [name for name in STUDIES if name not in own and _has_runs(name, folder)]
        names = ours + own or list(STUDIES)
    found = [load_results(name, out) for name in names]
    reports = list(map(report, found))
    if options.json:
        say(json.dumps({each["study"]: each for each in reports}, indent=1))
    else:
        folder = found[0].folder
        whose = "that come with the course" if folder == places.DATA else f"in {folder}"
        say(f"From the runs {whose}.\n\n" + "\n\n\n".join(map(as_text, reports)))


def _has_runs(name: str, folder: Path) -> bool:
    results = latest_stage(name, folder)
    return results.study.name == name and results.runs > 0
