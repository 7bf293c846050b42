"""How often players go wrong in endgames, where the solver knows the right answer."""

from collections.abc import Iterable
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from othello_course.ratings.league import distinct_players
from othello_lib import openings
from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.batches import select
from othello_lib.game.bitboards import SQUARE_NAMES, count
from othello_lib.game.position import Position, check_position, padded_states, to_positions
from othello_lib.learn.roster import player
from othello_lib.play.endgame import MOST_EMPTIES, solve
from othello_lib.play.match import GAMES_PER_BATCH, OPENINGS_PER_BATCH, each_twice, play_games
from othello_lib.play.player import choose_moves


class Errors(NamedTuple):
    """One player's record over the positions. It makes one move in each."""

    wrong_moves: float  # the share of its moves that were not a best one
    discs_lost: float  # how far a move fell short of the best final margin, on average
    results_lost: float  # the share that turned a win into a draw or a loss, or a draw into a loss


def endgame_errors(players: Iterable, positions: Iterable[Position]) -> dict[str, Errors]:
    """Each player's errors, by its name or its key in a dict.

    The positions are solved once, and those without a choice of moves are left out.
    """
    entrants = distinct_players(players)
    choices = [position for position in positions if len(check_position(position).legal_moves) > 1]
    if not choices:
        raise OthelloError("None of the positions has a choice of moves, so nobody can go wrong.")
    answers = [solve(position) for position in choices]
    best = np.array([max(margins.values()) for margins in answers])
    size = (
        -(-len(choices) // GAMES_PER_BATCH) * GAMES_PER_BATCH
    )  # as in a match, to compile no more
    states, errors = padded_states(choices, size), {}
    for who in entrants:
        moves = choose_moves(
            who, states, np.random.default_rng(0).random(size, np.float32)
        ).tolist()
        got = np.array([margins[SQUARE_NAMES[moves[n]]] for n, margins in enumerate(answers)])
        measures = got < best, best - got, np.sign(got) < np.sign(best)
        errors[who.name] = Errors(*np.mean(measures, 1).tolist())
    return errors


def endgames(empties: int = 10) -> list[Position]:
    """Up to 472 positions with so many empty squares, from games between HEUR and BENCH."""
    empties = whole_number("empties", empties, 2, MOST_EMPTIES)
    found = []

    def note(states: Any, _moves: Any) -> None:
        is_due = np.asarray(count(states.mine | states.theirs)) == 64 - empties
        found.extend(to_positions(select(states, is_due)))

    # `note` sees only the first player's turns, so each takes that seat once.
    starts = each_twice(tuple(openings("unseen")[:OPENINGS_PER_BATCH]))
    for first, second in permutations([player("heur"), player("bench")]):
        play_games(first, second, starts, np.random.default_rng(0), watch=note)
    return [position for position in dict.fromkeys(found) if len(position.legal_moves) > 1]
