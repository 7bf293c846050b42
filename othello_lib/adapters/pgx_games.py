"""pgx's board games as envs. Nothing here imports pgx, so it stays optional."""

from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import where
from othello_lib.errors import OthelloError, whole_number

_UNFIT = {"kuhn_poker": "hidden cards", "leduc_holdem": "hidden cards", "backgammon": "dice"}


def from_pgx(game: Any) -> "PgxEnv":
    """The env of a pgx game for two players, in which nothing is hidden or random."""
    if isinstance(game, type) or not hasattr(game, "id"):
        raise OthelloError(f"Expected a game such as pgx.make('connect_four'), not {game!r:.80}.")
    if cause := _UNFIT.get(game.id) if game.num_players == 2 else f"{game.num_players} player(s)":
        raise OthelloError(
            f"from_pgx takes games for two with nothing hidden or random. {game.id} has {cause}."
        )
    return PgxEnv(game)


class PgxEnv:
    """Its state is a batch of pgx's own states."""

    num_players = 2

    def __init__(self, game: Any) -> None:
        self.game, self.name = game, f"pgx's {game.id}"
        first = jax.eval_shape(self._first)
        self.num_actions = len(first.legal_action_mask)
        self.observation_shape = first.observation.shape

    @jax.jit(static_argnums=(0, 2))
    def reset(self, key: Array, n: int) -> Any:
        return jax.vmap(self._first, axis_size=n)()

    def observe(self, state: Any) -> Array:
        return state.observation.astype(jnp.float32)

    def legal(self, state: Any) -> Array:
        """A finished game has no legal action, as in `ol.Env`. In pgx it has them all."""
        return state.legal_action_mask & ~state.terminated[..., None]

    @jax.jit(static_argnums=0)
    def after(self, state: Any, actions: Array) -> tuple:
        return jax.vmap(self._after)(state, actions)

    @jax.jit(static_argnums=0)
    def step(self, state: Any, actions: Array) -> tuple:
        state, reward, discount = self.after(state, actions)
        return jax.vmap(where, (0, None, 0))(discount == 0, self._first(), state), reward, discount

    def position(self, state: Any, i: int) -> Any:
        """One of the games as a state of pgx, which shows itself and has `to_svg`."""
        n = len(state.terminated)
        i = whole_number("The game's number", i, -n, n - 1)
        return jax.tree.map(lambda field: field[i], state)

    def _first(self) -> Any:
        """A new game. pgx's key decides only whether the first player is called 0 or 1."""
        return self.game.init(jax.random.key(0))

    def _after(self, state: Any, action: Array) -> tuple:
        mover, state = state.current_player, self.game.step(state, action)
        sign = jnp.where(state.current_player == mover, 1.0, -1.0)
        return state, state.rewards[mover], jnp.where(state.terminated, 0.0, sign)
