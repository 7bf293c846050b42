"""An env's opponent: nobody, one player, or a pool from which one is drawn for each game."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from othello_lib.errors import OthelloError, usual_spelling, whole_number
from othello_lib.game.batches import only_games
from othello_lib.game.bitboards import Move
from othello_lib.game.rules import State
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

    def choose(self, drawn: Any, states: State, uniform: jax.Array) -> Move:
        """In each state, the move of the player that was `drawn` for it."""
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
