"""How often players go wrong in endgames, where the solver knows the right answer."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.batches import select
from othello_lib.game.bitboards import SQUARE_NAMES, Move
from othello_lib.game.openings import openings
from othello_lib.game.position import Position, check_position, padded_states, to_positions
from othello_lib.game.rules import State
from othello_lib.play.endgame import MOST_EMPTIES, solve
from othello_lib.play.match import GAMES_PER_BATCH, OPENINGS_PER_BATCH, each_twice, play_games
from othello_lib.play.player import Player, choose_moves
from othello_lib.roster import PlayerLike, distinct_players, player


class Errors(NamedTuple):
    """One player's record over the positions. It makes one move in each."""

    wrong_moves: float  # the share of its moves that were not a best one
    discs_lost: float  # how far a move fell short of the best final margin, on average
    results_lost: float  # the share that turned a win into a draw or a loss, or a draw into a loss


def endgame_errors(
    players: Sequence[PlayerLike] | Mapping[str, PlayerLike], positions: Iterable[Position]
) -> dict[str, Errors]:
    """Each player's errors, by its name. The positions are solved once, for all of them.

    Positions without a choice of moves are left out.
    """
    entrants = distinct_players(players)
    choices = [position for position in positions if len(check_position(position).legal_moves) > 1]
    if not choices:
        raise OthelloError("None of the positions has a choice of moves, so nobody can go wrong.")
    answers = [solve(position) for position in choices]
    best = np.array([max(margins.values()) for margins in answers])
    errors = {}
    for who in entrants:
        moves = _moves(who, choices)
        got = np.array([margins[move] for margins, move in zip(answers, moves, strict=True)])
        measures = got < best, best - got, np.sign(got) < np.sign(best)
        errors[who.name] = Errors(*(float(measure.mean()) for measure in measures))
    return errors


def endgames(empties: int = 10) -> list[Position]:
    """Up to 472 positions with so many empty squares, from games between HEUR and BENCH."""
    empties = whole_number("empties", empties, 2, MOST_EMPTIES)
    heur, bench, found = player("heur"), player("bench"), []

    def note(states: State, _moves: Move) -> None:
        discs = np.bitwise_count(np.asarray(states.mine) | np.asarray(states.theirs))
        found.extend(to_positions(select(states, discs == 64 - empties)))

    # `note` sees only the first player's turns, so each takes that seat once.
    starts = each_twice(tuple(openings("unseen")[:OPENINGS_PER_BATCH]))
    for first, second in (heur, bench), (bench, heur):
        play_games(first, second, starts, np.random.default_rng(0), watch=note)
    return [position for position in dict.fromkeys(found) if len(position.legal_moves) > 1]


def _moves(who: Player, positions: list[Position]) -> list[str]:
    rng, squares = np.random.default_rng(0), []
    for first in range(0, len(positions), GAMES_PER_BATCH):
        some = positions[first : first + GAMES_PER_BATCH]
        states = padded_states(some, GAMES_PER_BATCH)
        chosen = choose_moves(who, states, rng.random(GAMES_PER_BATCH, np.float32))
        squares += np.asarray(chosen)[: len(some)].tolist()
    return [SQUARE_NAMES[square] for square in squares]
