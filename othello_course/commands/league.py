"""`othello league`."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from othello_course.classroom.class_league import ENDINGS, class_league
from othello_course.classroom.league_page import league_page
from othello_course.commands.classroom import collect, memory_limit, output_path
from othello_course.games.csv_files import save_csv
from othello_course.games.games import printable
from othello_course.terminal import say, show_in_passing
from othello_lib import files
from othello_lib.errors import OthelloError, number_between


def add_commands(commands: argparse._SubParsersAction) -> None:
    league = commands.add_parser("league", help="rate a folder of agents, and write a web page")
    league.set_defaults(command=_league)
    add = league.add_argument
    add("folder", metavar="DIR", help="the entries: .npz, .onnx and .player files")
    add("--out", default="league.html", metavar="PAGE.html", help="a CSV is written beside it")
    add("--ms", type=float, default=1, help="milliseconds allowed a move (default: %(default)s)")
    add("--memory", type=float, default=4000, metavar="MB", help="in all (default: %(default)s)")


def _league(options: argparse.Namespace) -> None:
    page = output_path(options.out, ".html")
    table = page.with_suffix(".csv")
    milliseconds = number_between("--ms", options.ms, 0.001, 1e3)
    megabytes = memory_limit(options)
    entries = collect(options.folder, ENDINGS)
    with _reserved(page), _reserved(table):
        try:
            standings = class_league(
                entries, milliseconds, megabytes, lambda stage: show_in_passing(printable(stage))
            )
        finally:
            show_in_passing("")
        rows = standings.rows()
        files.write_whole(page, league_page(standings))
        save_csv(rows, table)
    for row in rows:
        line = f"{row['player']} forfeits. {row['forfeit']}"
        if row["place"]:
            flag = row["plays_like"] and f"  (plays like {row['plays_like']})"
            line = f"{row['place']:3} {round(row['elo']):6}  {row['player']}{flag}"
        say(printable(f"|{line}", 600)[1:])  # with its leading spaces
    say(f"The league is in {page} and {table}.")


@contextmanager
def _reserved(path: Path) -> Iterator[None]:
    """Claim a new file's name, so that neither an earlier result nor another league's is lost."""
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        raise OthelloError(f"{path} is there already. Move it, or choose another --out.") from None
    except OSError as error:
        raise OthelloError(f"Cannot save {path}: {error.strerror}.") from None
    try:
        yield
    finally:
        with suppress(OSError):
            if not path.stat().st_size:
                path.unlink()
