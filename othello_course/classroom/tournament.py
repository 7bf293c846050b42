"""Play a class's league. It opens the entries, so `class_league` gives it a process of its own.

All the games advance together, a ply at a time, and each entry is asked about all of its own at
once. So nothing is compiled for a pair, and entries of one architecture share their code.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import jax.numpy as jnp
import numpy as np

from othello_course.ratings.league import ANCHOR
from othello_lib import OthelloError, Player, Position, openings, player
from othello_lib.game.batches import in_blocks, select
from othello_lib.game.bitboards import PASS, SQUARE_NAMES
from othello_lib.game.final_rewards import score
from othello_lib.game.notation import SIZES
from othello_lib.game.position import to_states
from othello_lib.game.rules import State, legal_moves, play
from othello_lib.learn.loading import NeedsCode
from othello_lib.learn.saving import TO_ENTER_A_LEAGUE
from othello_lib.play.match import GAMES_PER_BATCH, Match
from othello_lib.play.player import choose_moves

LARGEST_FILE = 50_000_000
GAMES_EACH = 5_000  # a large class plays fewer of the league's openings
GAMES_KEPT = 4_000  # for the page, but at least two and at most ten of each match
TO_OPEN = 60  # seconds for an entry to be read, and as many to be compiled


class Forfeit(OthelloError):
    """A fault that no state of the machine can have caused."""


class Contestant:
    """A player, and the milliseconds of computing that its average move may take."""

    def __init__(self, player: Player, limit: float = math.inf) -> None:
        self.player = player
        self.limit = limit
        self.rng = np.random.default_rng(0)
        self.times: list[float] = []  # the milliseconds a move, in each batch

    def moves(self, states: State) -> np.ndarray:
        """Its move in each state. It raises if one is illegal, or if it has become too slow."""
        legal = in_blocks(legal_moves, states)
        moves = np.zeros(len(legal), np.int32)
        for first in range(0, len(legal), GAMES_PER_BATCH):
            began = time.process_time()
            rows = np.arange(first, first + GAMES_PER_BATCH) % len(legal)  # fill the last batch
            # Without its dtype, JAX would cut a bitboard down to 32 bits.
            batch = State(*(jnp.asarray(each, each.dtype) for each in select(states, rows)))
            moves[rows] = choose_moves(self.player, batch, self.rng.random(len(rows), np.float32))
            self.times.append(1000 * (time.process_time() - began) / len(rows))
        if not (legal >> moves.astype(np.uint64) & 1).all():
            raise Forfeit("It chose no legal move. Are some of its values NaN?")
        if (mean := np.mean(self.times)) > self.limit:
            raise OthelloError(
                f"It is too slow: it took {mean:.3g} ms a move, and the limit is {self.limit:g} ms."
            )
        return moves


def hold(entries: dict[str, Path], milliseconds: float, untimed: list, report: Callable) -> None:
    """Play the league on the board that most entries are made for.

    It reports each "entry" as it sets to work. A "forfeit" is beyond doubt, but a "suspect" may
    have failed through the machine's fault. The "results" come last.
    """
    contestants: dict[str, Contestant] = {}

    @contextmanager
    def at_work(name: str, stage: str, moves: int = 0) -> Iterator[None]:
        """Time the entry. If it fails, take it out of the contestants and say why."""
        report(entry=name, stage=stage, seconds=TO_OPEN + moves * milliseconds / 1000)
        try:
            yield
        except Exception as error:
            contestants.pop(name, None)
            cause = {name: str(error).replace(str(entries.get(name, name)), name) or repr(error)}
            report(**{"forfeit" if isinstance(error, Forfeit) else "suspect": cause})
        report(stage=stage)  # what comes next is on nobody's time

    for name, path in entries.items():
        with at_work(name, f"opening {name}"):
            limit = math.inf if name in untimed else milliseconds
            contestants[name] = Contestant(_open(path), limit)
    size = max(reversed(SIZES), key=[each.player.size for each in contestants.values()].count)
    positions = quiz(size)
    styles = {}  # each entry's moves in the quiz
    for name, entry in list(contestants.items()):
        with at_work(name, f"compiling {name}", 2 * GAMES_PER_BATCH):
            if (its := entry.player.size) != size:
                raise Forfeit(
                    f"It plays on {its} × {its}, and this league is on {size} × {size}. Train it "
                    f"with size={size}, or enter it in a league in which most entries play on "
                    f"{its} × {its}."
                )
            Contestant(entry.player).moves(positions)  # this compiles it, off its clock
            styles[name] = entry.moves(positions)
    contestants[ANCHOR] = Contestant(player(ANCHOR).on_board(size))
    matches, games = _play(contestants, at_work, size) if styles else ([], [])
    report(results=(matches, games, styles, size))


def _open(path: Path) -> Player:
    if path.is_file() and path.stat().st_size > LARGEST_FILE:
        raise Forfeit(f"The file is larger than {LARGEST_FILE // 10**6} MB.")
    try:
        return player(path)
    except NeedsCode:
        raise Forfeit(
            f"It holds weights, but not the code that plays by them. {TO_ENTER_A_LEAGUE}"
        ) from None


def _play(contestants: dict, at_work: Callable, size: int) -> tuple[list[Match], list]:
    """The matches between those who stay among the contestants, and some of their games.

    A game is Black's name, White's, the number of the opening, and the moves without passes.
    """
    names = list(contestants)
    pairs = np.transpose(np.triu_indices(len(names), 1))
    starts = openings("league", size)[: math.ceil(GAMES_EACH / 2 / (len(names) - 1))]
    is_on = np.ones(len(pairs), bool)  # a match is off once either side has failed
    # These have an entry for each game. In the second of an opening the colours are swapped.
    pair, opening, swapped = np.indices((len(pairs), len(starts), 2)).reshape(3, -1)
    movers, waiters = pairs[pair, swapped], pairs[pair, 1 - swapped]
    is_kept = (opening - pair) % len(starts) < np.clip(GAMES_KEPT // 2 // len(pairs), 1, 5)
    states = select(to_states(starts), opening)
    plies = []
    # Enough for a pass before every move. The number is even, so Black is to move again at the end.
    for ply in range(2 * starts[0].empties):
        can_move = in_blocks(legal_moves, states) != 0
        moves = np.full(len(pair), PASS, np.int32)
        for n, name in enumerate(names):
            if (games := np.flatnonzero((movers == n) & can_move & is_on[pair])).size:
                with at_work(name, f"playing ply {ply + 1}", games.size):
                    moves[games] = contestants[name].moves(select(states, games))
                if name not in contestants:
                    is_on &= (pairs != n).all(axis=1)
        states = in_blocks(play, states, moves)
        movers, waiters = waiters, movers
        plies.append(moves[is_kept])
    points = in_blocks(score, states)
    results = np.where(swapped, 1 - points, points).reshape(len(pairs), -1, 1, 2)
    matches = [
        Match(names[a], names[b], result, openings=starts)
        for (a, b), result in zip(pairs[is_on], results[is_on], strict=True)
    ]
    texts = ("".join(SQUARE_NAMES[m] for m in game if m != PASS) for game in np.transpose(plies))
    return matches, [
        (names[movers[n]], names[waiters[n]], int(opening[n]), text)
        for n, text in zip(np.flatnonzero(is_kept), texts, strict=True)
    ]


def quiz(size: int) -> State:
    """A batch of positions from every stage of random games, each with a real choice of moves."""
    rng = np.random.default_rng(0)
    start = position = Position(size=size)
    positions: list[Position] = []
    while len(positions) < GAMES_PER_BATCH:
        position = position.play(str(rng.choice(position.legal_moves)))
        if position.is_over:
            position = start
        if len(position.legal_moves) > size // 2 and rng.random() < 0.2:
            positions.append(position)
    return to_states(positions)
