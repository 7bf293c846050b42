"""`othello review`."""

import sys
from argparse import Namespace

from othello_course.games.games import counted, listed
from othello_course.games.reading import read_quietly, read_within_limit
from othello_course.review.analysis import ADVISERS, analyse
from othello_course.review.text import as_text, missing_names
from othello_course.terminal import say
from othello_lib import files
from othello_lib.learn import roster


def review(options: Namespace) -> None:
    """Print who was winning a game, and its mistakes."""
    is_piped = options.file == "-"
    games = read_quietly(
        read_within_limit(sys.stdin.buffer) if is_piped else files.as_path(options.file)
    )
    game = games[0] if options.game is None else games.numbered(options.game)
    advisers = [roster.player(name) for name in options.adviser or ADVISERS]
    say(as_text(analyse(game, advisers, options.exact)))
    if note := missing_names(options.file, game):
        say(f"\n{note}")
    if games.problems:
        say(f"\nLeft out {counted(len(games.problems), 'bad game')}:")
        say(listed(games.problems, most=20))
    if len(games) > 1 and options.game is None:
        say(f"\nThe file has {counted(len(games), 'good game')}. Choose another with --game N.")
