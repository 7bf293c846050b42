"""Play a class's league. It opens the entries, so `class_league` gives it a process of its own.

All the games advance together, a ply at a time, and each entry is asked about all of its own at
once. So nothing is compiled for a pair, and entries of one architecture share their code.
"""

import time
from collections.abc import Collection, Generator, Iterator
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any

import jax.numpy as jnp
import numpy as np

from othello_course import places
from othello_course.ratings.league import ANCHOR
from othello_lib import roster
from othello_lib.errors import OthelloError
from othello_lib.game.batches import in_blocks, select
from othello_lib.game.bitboards import PASS, bitboard
from othello_lib.game.notation import SIZES
from othello_lib.game.openings import openings
from othello_lib.game.position import Position, to_states
from othello_lib.game.rules import State, legal_moves, play, score
from othello_lib.learn.loading import NeedsCode
from othello_lib.learn.saving import TO_ENTER_A_LEAGUE
from othello_lib.play.match import GAMES_PER_BATCH
from othello_lib.play.player import Player, choose_moves

LARGEST_FILE = 50_000_000
GAMES_EACH = 5_000  # a large class plays fewer of the league's openings
GAMES_KEPT = 4_000  # for the page, but at least two and at most ten of each match
TO_OPEN = 60  # seconds for an entry to be read, and as many to be compiled
ALIKE = 0.9  # the share of moves in common at which two players are flagged
NEEDS_CODE = f"It holds weights, but not the code that plays by them. {TO_ENTER_A_LEAGUE}"
OTHER_BOARD = (
    "It plays on {its} × {its}, and this league is on {ours} × {ours}. Train it with size={ours}, "
    "or enter it in a league in which most entries play on {its} × {its}."
)

News = dict[str, Any]


class IllegalMove(OthelloError):
    """A fault that no state of the machine can have caused."""


class Contestant:
    """A player, and a clock that it must keep to."""

    def __init__(self, player: Player, milliseconds: float) -> None:
        self._player, self._limit = player, milliseconds / 1000
        self._rng, self._seconds, self._moves = np.random.default_rng(0), 0.0, 0

    def moves(self, states: State, legal: np.ndarray, is_timed: bool = True) -> np.ndarray:
        began, asked = time.process_time(), len(legal)
        mine, theirs, black = (np.pad(each, (0, -asked % GAMES_PER_BATCH)) for each in states)
        parts = []
        for batch in np.arange(len(mine)).reshape(-1, GAMES_PER_BATCH):
            some = State(bitboard(mine[batch]), bitboard(theirs[batch]), jnp.asarray(black[batch]))
            parts.append(choose_moves(self._player, some, self._rng.random(len(batch), np.float32)))
        moves = np.concatenate(parts)[:asked]
        if not (legal >> moves.astype(np.uint64) & 1).all():
            raise IllegalMove("It chose no legal move. Are some of its values NaN?")
        if is_timed:
            self._seconds += time.process_time() - began
            self._moves += len(mine)
            if (each := self._seconds / self._moves) > self._limit:
                raise OthelloError(
                    f"It is too slow: it took {1000 * each:.3g} ms a move, and the limit is "
                    f"{1000 * self._limit:g} ms."
                )
        return moves


def hold(
    entries: dict[str, str], milliseconds: float, untimed: Collection[str] = ()
) -> Iterator[News]:
    """Play the league on the board that most entries are made for, and yield news of it.

    An "entry" is at work. A "forfeit" is beyond doubt, but a "suspect" may have failed through
    the machine's fault. The "results" come last: the matches, and then the copies.
    """
    players = {}
    for name, path in entries.items():
        yield {"entry": name, "stage": f"opening {name}", "seconds": TO_OPEN}
        try:
            players[name] = _opened(Path(path))
        except NeedsCode:
            yield {"forfeit": {name: NEEDS_CODE}}
        except Exception as error:
            yield _failure(name, error, path)
    yield {"stage": "choosing the board"}
    sizes = [player.size for player in players.values()]
    size = max(reversed(SIZES), key=sizes.count)
    contestants, styles = {}, {}
    for name, player in players.items():
        if player.size != size:
            yield {"forfeit": {name: OTHER_BOARD.format(its=player.size, ours=size)}}
            continue
        quiz = _quiz(size)
        yield {"entry": name, "stage": f"compiling {name}", "seconds": TO_OPEN + milliseconds}
        try:
            contestant = Contestant(player, np.inf if name in untimed else milliseconds)
            contestant.moves(*quiz, is_timed=False)  # this compiles it
            styles[name], contestants[name] = contestant.moves(*quiz), contestant
        except Exception as error:
            yield _failure(name, error, entries[name])
    yield {"stage": "setting up the games"}
    contestants[ANCHOR] = Contestant(roster.player(ANCHOR).on_board(size), np.inf)
    matches = (yield from _play(contestants, milliseconds, size)) if styles else []
    yield {"results": {"size": size, "matches": matches}}
    stored = {}
    for name in _stored_players() if styles else []:
        yield {"stage": "looking for copies"}
        if (player := roster.player(name)).size == size or player.resize:
            stored[name] = Contestant(player.on_board(size), np.inf).moves(*_quiz(size))
    yield {"results": {"copies": {name: _copies(name, styles, stored) for name in styles}}}


def _opened(path: Path) -> Player:
    if path.is_file() and path.stat().st_size > LARGEST_FILE:
        raise OthelloError(f"The file is larger than {LARGEST_FILE // 10**6} MB.")
    return roster.player(path)


def _failure(name: str, error: Exception, path: str | None = None) -> News:
    cause = str(error).replace(path or name, name) or f"It raised {type(error).__name__}."
    return {"forfeit" if isinstance(error, IllegalMove) else "suspect": {name: cause}}


def _play(
    contestants: dict[str, Contestant], milliseconds: float, size: int
) -> Generator[News, None, list]:
    """Every match between two who finish, with its results and the moves of its first games."""
    names, pairs = list(contestants), np.array(list(combinations(range(len(contestants)), 2)))
    starts = openings("league", size)[: -(-GAMES_EACH // (2 * len(names) - 2))]
    shape = len(pairs), len(starts), 2  # in the second game of an opening the colours are swapped
    movers = np.broadcast_to(pairs[:, None], shape).ravel()
    waiters = np.broadcast_to(pairs[:, None, ::-1], shape).ravel()
    states = select(to_states(starts), np.indices(shape)[1].ravel())
    is_in = np.ones(len(names), bool)
    log: list[np.ndarray] = []
    while len(log) < 2 or (np.array(log[-2:]) != PASS).any():
        legal, moves = in_blocks(legal_moves, states), np.full(len(movers), PASS, np.int32)
        for n, name in enumerate(names):
            games = np.flatnonzero((movers == n) & (legal != 0) & is_in[n] & is_in[waiters])
            if len(games):
                seconds = TO_OPEN + len(games) * milliseconds / 1000
                yield {"entry": name, "stage": f"playing ply {len(log) + 1}", "seconds": seconds}
                try:
                    moves[games] = contestants[name].moves(select(states, games), legal[games])
                except Exception as error:
                    is_in[n] = False
                    yield _failure(name, error)
        yield {"stage": f"playing ply {len(log) + 1}"}
        states, movers, waiters = in_blocks(play, states, moves), waiters, movers
        log.append(moves.astype(np.uint8))
    points = in_blocks(score, states).reshape(shape)
    is_first = movers.reshape(shape) == pairs[:, None, :1]
    results, kept = (
        np.where(is_first, points, 1 - points),
        np.clip(GAMES_KEPT // 2 // len(pairs), 1, 5),
    )
    played = np.transpose(log).reshape(*shape, -1)
    return [
        {
            "players": [names[a], names[b]],
            "results": results[n].tolist(),
            "games": [
                [
                    opening,
                    [[int(move) for move in game if move != PASS] for game in played[n, opening]],
                ]
                for opening in (int(n + step) % len(starts) for step in range(kept))
            ],
        }
        for n, (a, b) in enumerate(pairs)
        if is_in[a] and is_in[b]
    ]


@cache
def _quiz(size: int) -> tuple[State, np.ndarray]:
    """Positions from every stage of random games, each with a real choice, and their moves."""
    rng, position = np.random.default_rng(0), Position(size=size)
    positions: list[Position] = []
    while len(positions) < GAMES_PER_BATCH:
        after = position.play(str(rng.choice(position.legal_moves)))
        position = Position(size=size) if after.is_over else after
        if len(position.legal_moves) > size // 2 and rng.random() < 0.2:
            positions.append(position)
    states = select(to_states(positions), slice(None))
    return states, in_blocks(legal_moves, states)


def _stored_players() -> list[str]:
    folders = sorted(path.parent for path in places.DATA.glob("*/*/agent.npz"))
    agents = [f"{folder.parent.name}/{folder.name}" for folder in folders]
    return ["champion", "champion-1", "self-taught", "greedy", "heur", "bench", "squares", *agents]


def _copies(name: str, styles: dict[str, np.ndarray], stored: dict[str, np.ndarray]) -> list[str]:
    """The nearest of the course's players and all the other entries, if they play as it does."""

    def agreement(moves: np.ndarray) -> float:
        return float(np.mean(moves == styles[name]))

    nearest = max(stored, key=lambda each: agreement(stored[each]))
    rivals = {f"the course's {nearest}": stored[nearest]} | styles
    shares = {other: agreement(moves) for other, moves in rivals.items() if other != name}
    return [f"{other} ({share:.0%})" for other, share in shares.items() if share >= ALIKE]
