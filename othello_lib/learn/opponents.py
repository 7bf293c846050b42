"""An env's opponent, and its moves inside `env.step`.

It is nobody, one player, or a pool from which one is drawn for each game.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import compute_once, where
from othello_lib.errors import NeedsPython, OthelloError, usual_spelling, whole_number
from othello_lib.game.batches import only_games
from othello_lib.game.bitboards import Move
from othello_lib.game.rules import State
from othello_lib.learn.game_batch import (
    GameBatch,
    Outcome,
    draw_uniform,
    make_moves,
    restart,
    whole,
)
from othello_lib.learn.roster import all_players, built_in, player
from othello_lib.play.player import Player, choose_moves

LARGEST_POOL = 50


class Pool(NamedTuple):
    players: list[Player]

    @property
    def name(self) -> str:
        return "|".join(each.name for each in self.players)

    @property
    def traceable(self) -> bool:
        return all(each.traceable for each in self.players)

    def on_board(self, size: int) -> "Pool":
        return Pool([each.on_board(size) for each in self.players])

    def choose(self, drawn: Any, states: State, uniform: Array) -> Move:
        """In each state, the move of the player that was `drawn` for it."""
        drawn %= len(self.players)  # a resumed run may bring games from a larger pool
        moves = [
            choose_moves(each, only_games(states, drawn == n), uniform)
            for n, each in enumerate(self.players)
        ]
        return jnp.choose(drawn, moves, mode="clip")


def opponent_of(who: Any) -> Player | Pool | None:
    """The opponent that is meant. Self-play, which is asked for by "self" or None, gives None."""
    if who is None or isinstance(who, Pool):
        return who
    if isinstance(who, str) and usual_spelling(who) == "self":
        return None
    if isinstance(who, str) and "|" in who and all(map(built_in, who.split("|"))):
        who = who.split("|")  # as a run's settings have a pool
    if not isinstance(who, list | tuple | dict):
        return player(who)
    whole_number("The number of players in a pool", len(who), 1, LARGEST_POOL)
    if "self" in who:
        raise OthelloError("A pool holds fixed players. For an earlier self, give its run.")
    return Pool(all_players(who))


def members(opponent: Player | Pool | None) -> list[Player]:
    return opponent.players if isinstance(opponent, Pool) else [opponent] if opponent else []


def with_opponents(games: GameBatch, opponent: Player | Pool | None) -> GameBatch:
    """The games, with one of the pool drawn for each if they are new to a pool."""
    if isinstance(opponent, Pool) and games.opponent is None:
        return replace(games, opponent=games.rng_state[:, 0] % len(opponent.players))
    return games


class _OpponentsTurn(NamedTuple):
    """The games between my move and my next turn, and what has come of that move so far."""

    games: GameBatch
    i_am_black: Array
    reward: Array
    ended: Array
    restarts: Array  # whether a game that is over makes way for a new one


def replies(opponent: Player | Pool) -> Callable[..., Outcome]:
    """A function that lets the opponent move until it is my turn in every game.

    It comes to an end, because each turn adds a disc or ends a game, and I open every other game.
    """

    def one_turn(turn: _OpponentsTurn) -> _OpponentsTurn:
        turn, shown, uniform = _before_reply(len(members(opponent)), turn)
        if isinstance(opponent, Pool):
            return _after_reply(turn, opponent.choose(turn.games.opponent, shown, uniform))
        return _after_reply(turn, choose_moves(opponent, shown, uniform))

    def until_my_turn(
        games: GameBatch, i_am_black: Any, reward: Any, restarts: Any = True
    ) -> Outcome:
        games = with_opponents(games, opponent)
        shape = reward.shape  # under vmap it is (), but a player wants a batch
        turn = _OpponentsTurn(
            games, i_am_black, reward, jnp.zeros(shape, bool), jnp.full(shape, restarts)
        )
        turn = jax.tree.map(lambda x: x.reshape(-1, *x.shape[len(shape) :]), turn)
        if opponent.traceable:
            turn = jax.lax.while_loop(_is_waiting, one_turn, turn)
        elif isinstance(games.mine, jax.core.Tracer):
            raise NeedsPython(f"Games against {opponent.name} cannot be played under jit or scan.")
        else:
            while _is_waiting(turn):
                turn = one_turn(turn)
        turn = jax.tree.map(lambda x: x.reshape(shape + x.shape[1:]), turn)
        return turn.games, turn.reward, (~turn.ended).astype(jnp.float32)

    return jax.jit(until_my_turn) if opponent.traceable else until_my_turn


@jax.jit
def _is_waiting(turn: _OpponentsTurn) -> Array:
    its_turn = turn.games.black_to_move != turn.i_am_black
    return jnp.where(whole(turn.games.legal) == 0, turn.restarts, its_turn).any()


@jax.jit(static_argnums=0)
def _before_reply(pool_size: int, turn: _OpponentsTurn) -> tuple[_OpponentsTurn, State, Array]:
    """Start new games, with the colours changed. Where it is my turn the opponent sees no discs."""
    games, uniform = draw_uniform(turn.games)
    over = whole(games.legal) == 0
    new = over & turn.restarts
    games = restart(games, new, uniform[0])
    if (old := games.opponent) is not None:
        games, (draw, _) = draw_uniform(games)
        games = replace(games, opponent=jnp.where(new, (draw * pool_size).astype(old.dtype), old))
    turn = turn._replace(games=games, i_am_black=turn.i_am_black ^ new, ended=turn.ended | over)
    mine, theirs, black = games.state
    its_turn = black != turn.i_am_black
    return turn, compute_once(State(mine * its_turn, theirs * its_turn, black)), uniform[1]


@jax.jit
def _after_reply(turn: _OpponentsTurn, squares: Move) -> _OpponentsTurn:
    its_turn = turn.games.black_to_move != turn.i_am_black
    moved, its_reward, _ = make_moves(turn.games, squares)
    shown = [(games.state, whole(games.legal)) for games in (moved, turn.games)]
    reward = jnp.where(its_turn & ~turn.ended, 0 - its_reward, turn.reward)
    return turn._replace(games=turn.games.showing(*where(its_turn, *shown)), reward=reward)
