"""What a player is: something that gives a value to each move of a position."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, Bitboard, Move, unpack
from othello_lib.game.rules import State, legal_moves

# One number for each of the 64 squares; for a batch, shape (64, games). A value is always seen from
# the side of the player who makes the move, so higher is better. Where the move is illegal the
# number means nothing.
Values: TypeAlias = Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Player:
    """Anything that plays Othello. Its functions take `params` and a batch of states.

    Only `name` and `evaluate` are needed. The numbers are kept apart from the functions, so that
    new numbers need no new compiling.
    """

    name: str
    # The Values of each state. The player makes the legal move with the highest.
    evaluate: Callable[[Any, State], Values]
    params: Any = None
    # A "score" is the expected result, from 0 to 1. An "evaluation" is in any unit, with 0 for an
    # even game. A "preference" only ranks the moves of one state, so no search can use it.
    scale: Literal["score", "evaluation", "preference"] = "evaluation"
    # A player that searches is "slow". One that is "python" must be called outside `jit`.
    speed: Literal["fast", "slow", "python"] = "fast"
    size: int = 8
    # Makes the player for another size of board.
    resize: Callable[["Player", int], "Player"] | None = None
    # Another or a quicker way to pick the moves, given a random number from 0 to 1 for each.
    choose: Callable[[Any, State, Array], Move] | None = None
    # For a tree search: a policy's logits, and each state's value from -1 to 1.
    guide: Callable[[Any, State], tuple[Values, Array]] | None = None
    # The table of the final reward that it plays for, if that is not simply 1, 0 or -1.
    reward_table: bytes = b""

    @property
    def traceable(self) -> bool:
        return self.speed != "python"

    @property
    def expects_scores(self) -> bool:
        return self.scale == "score"

    def __repr__(self) -> str:
        return f"<player {self.name}>"

    def renamed(self, name: str) -> "Player":
        return replace(self, name=name)

    def on_board(self, size: int) -> "Player":
        """The same player for a board of this size, if it can play there."""
        if size == self.size:
            return self
        if self.resize is None:
            raise OthelloError(
                f"{self.name} plays only on {self.size} × {self.size}, not on {size} × {size}."
            )
        return replace(self.resize(self, size), name=self.name, size=size)

    # JAX keeps a function's compiled code for just as long as the function lives.
    @cached_property
    def _evaluate(self) -> Callable:
        return jax.jit(self.evaluate) if self.traceable else self.evaluate

    @cached_property
    def _choose(self) -> Any:
        return jax.jit(self.choose) if self.choose and self.traceable else self.choose


_STATIC = [field.name for field in fields(Player) if field.name != "params"]
jax.tree_util.register_dataclass(Player, data_fields=["params"], meta_fields=_STATIC)


def unchanged(player: Player, size: int) -> Player:
    """The `resize` of a player to whom all boards are alike."""
    return player


def only_legal(values: Values, legal: Array) -> Values:
    """The values, with minus infinity wherever `legal` is False: no max will ever pick those."""
    return jnp.where(legal, values, values - jnp.inf)  # a bare -inf costs a transpose under vmap


def best_legal(values: Values, legal: Bitboard) -> Move:
    """The legal move of highest value, or PASS. A tie goes to the first of a1, b1, ... h8."""
    allowed = only_legal(values, unpack(legal))
    # This is argmax, spelt as a max and a min because those run several times faster.
    squares = jnp.arange(64.0).reshape(64, *[1] * legal.ndim)
    best = jnp.where(allowed == allowed.max(axis=0), squares, PASS).min(axis=0)
    return jnp.where(legal != 0, best.astype(jnp.int32), PASS)


def choose_moves(player: Player, states: State, noise: ArrayLike) -> Move:
    """The player's move in each state. `noise` holds a random number from 0 to 1 for each."""
    if player.choose:
        return player._choose(player.params, states, noise)
    return _best_of(evaluate_moves(player, states), states)


def evaluate_moves(player: Player, states: State) -> Values:
    """The player's Values for each state."""
    return player._evaluate(player.params, states)


def deciding_values(player: Player, states: State) -> Values:
    """The Values that the player's moves go by: for a policy with a critic, the policy's logits."""
    if player.guide and player.expects_scores:
        return jax.jit(player.guide)(player.params, states)[0]
    return evaluate_moves(player, states)


def check_legal(player: Player, was_illegal: ArrayLike) -> None:
    """Raise an error after an illegal move: a player that passed for ever would never finish."""
    if was_illegal:
        raise OthelloError(f"{player.name} chose no legal move. Are some of its values NaN?")


@jax.jit
def _best_of(values: Values, states: State) -> Move:
    return best_legal(values, compute_once(legal_moves(states)))
