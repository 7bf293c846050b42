"""Gymnasium: one learner against a fixed opponent, in one game or in many abreast."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import gymnasium
import jax
import jax.numpy as jnp
import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space

from othello_lib.adapters.after_fork import FreshProcess, is_forked
from othello_lib.adapters.boards import (
    METADATA,
    as_moves,
    board_space,
    check_render_mode,
    mask_of,
    rendered,
)
from othello_lib.compiling import WIDE_VECTORS, where
from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.notation import check_size
from othello_lib.learn.env import MOST_ENVS, Env, Openings
from othello_lib.learn.game_batch import GameBatch
from othello_lib.roster import PlayerLike


class OthelloVectorEnv(VectorEnv):
    """Colours alternate. After a game's last step, the next ignores its action and starts anew."""

    metadata = METADATA | {"autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(
        self,
        num_envs: int = 1,
        opponent: PlayerLike = "rand",
        size: int = 8,
        openings: Openings = None,
        render_mode: str | None = None,
    ) -> None:
        self.env = Env(size, opponent, openings)
        if self.env.opponent is None:
            raise OthelloError("Gymnasium needs an opponent. For self-play use pettingzoo_env().")
        self.num_envs = whole_number("num_envs", num_envs, 1, MOST_ENVS)
        self.render_mode = check_render_mode(render_mode)
        self.single_observation_space = board_space(self.env.size)
        self.single_action_space = gymnasium.spaces.Discrete(self.env.size**2)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self.games: Any = None
        self.i_am_black: Any = None
        self.boards: Any = None
        compiled = jax.jit(self._play, compiler_options=WIDE_VECTORS)
        self._advance = compiled if self.env.opponent.traceable else self._play

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict | None = None
    ) -> tuple[Any, dict]:
        """Start all games anew, or those in `options["reset_mask"]`. Each may have its own seed."""
        restarts = self._checked_mask((options or {}).get("reset_mask"))
        if isinstance(seed, Sequence | np.ndarray):
            games = self._seeded_games(seed)
        else:
            super().reset(seed=seed)
            games = self._new_games(self.np_random, self.num_envs)
        state = games, games.black_to_move, np.array(self.env.observe(games))
        if not restarts.all():
            self._check_begun()
            old = self.games, self.i_am_black, self.boards
            state = jax.tree.map(lambda new, old: np.where(restarts, new.T, old.T).T, state, old)
        self.games, self.i_am_black, self.boards = state
        return self.boards, self._info()

    def _checked_mask(self, given: Any) -> np.ndarray:
        mask = np.ones(self.num_envs, bool) if given is None else np.asarray(given)
        if mask.shape != (self.num_envs,) or mask.dtype != bool:
            raise OthelloError(f"reset_mask must be {self.num_envs} booleans, not {given!r:.80}.")
        return mask

    def _new_games(self, rng: np.random.Generator, n: int) -> GameBatch:
        # The env's first game is Black's and its second White's. A coin says which comes first.
        key, first = jax.random.key(rng.integers(2**31)), rng.integers(2)
        games = jax.device_get(self.env.reset(key, n + 1))
        return jax.tree.map(lambda field: field[first : first + n], games)

    def _seeded_games(self, seeds: Any) -> GameBatch:
        """For each seed, the game that a single env begins with it."""
        if len(seeds) != self.num_envs:
            raise OthelloError(f"Give one seed, or {self.num_envs} of them, not {len(seeds)}.")
        given = [whole_number("A seed", seed, 0) for seed in seeds if seed is not None]
        if given:  # so that later resets without a seed can be repeated too
            self.np_random = np.random.default_rng(given)
        rngs = (self.np_random if seed is None else np.random.default_rng(seed) for seed in seeds)
        games = [self._new_games(rng, 1) for rng in rngs]
        return jax.tree.map(lambda *fields: np.concatenate(fields), *games)

    def _check_begun(self) -> None:
        if self.games is None:
            raise gymnasium.error.ResetNeeded("There are no games yet. Call reset() first.")

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict]:
        self._check_begun()
        moves = as_moves(actions, (self.num_envs,))
        self.games, self.i_am_black, *shown = self._advance(self.games, self.i_am_black, moves)
        self.boards, reward, ended = map(np.array, shown)
        return self.boards, reward, ended, np.zeros_like(ended), self._info()

    def _play(self, games: GameBatch, i_am_black: Any, moves: Any) -> tuple:
        """Unlike `Env.step`, this shows a game's last board, and starts again a step later."""
        assert self.env._replies is not None
        was_over = (games.legal == 0).all(axis=1)
        games, reward, _ = self.env.after(games, moves)
        games, reward, _ = self.env._replies(games, i_am_black, reward, restarts=was_over)
        ended = (games.legal == 0).all(axis=1)
        i_am_black = jnp.where(ended, i_am_black, games.black_to_move)
        sides, turned = (games.mine, games.theirs), games.black_to_move != i_am_black
        mine, theirs = where(turned[:, None], sides[::-1], sides)
        boards = self.env.observe(replace(games, mine=mine, theirs=theirs))
        return games, i_am_black, boards, reward, ended

    def _info(self) -> dict[str, np.ndarray]:
        return {"action_mask": mask_of(self.boards), "_action_mask": np.ones(self.num_envs, bool)}

    def action_masks(self) -> np.ndarray:
        self._check_begun()
        return mask_of(self.boards).astype(bool)

    def render(self) -> Any:
        self._check_begun()
        positions = (self.env.position(self.games, i) for i in range(self.num_envs))
        return tuple(rendered(position, self.render_mode) for position in positions)


class OthelloEnv(gymnasium.Env):
    """Each reset tosses a coin for the colours."""

    metadata = METADATA

    def __init__(
        self,
        opponent: PlayerLike = "rand",
        size: int = 8,
        openings: Openings = None,
        render_mode: str | None = None,
    ) -> None:
        self.render_mode, size = check_render_mode(render_mode), check_size(size)
        self.observation_space = board_space(size)
        self.action_space = gymnasium.spaces.Discrete(size**2)
        make = partial(OthelloVectorEnv, 1, opponent, size, openings, render_mode)
        self.batch: Any = FreshProcess(make) if is_forked() else make()

    def reset(self, *, seed: int | None = None, options: dict | None = None) -> tuple[Any, dict]:
        super().reset(seed=seed)
        boards, _ = self.batch.reset(seed=seed)
        return self._shown(boards[0])

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict]:
        boards, reward, ended, _, _ = self.batch.step(as_moves(action, ()))
        board, info = self._shown(boards[0])
        return board, float(reward[0]), bool(ended[0]), False, info

    def _shown(self, board: np.ndarray) -> tuple[np.ndarray, dict]:
        if self.render_mode == "human":
            self.render()
        return board, {"action_mask": mask_of(board)}

    def action_masks(self) -> np.ndarray:
        """As MaskablePPO asks for them."""
        return self.batch.action_masks()[0]

    def render(self) -> Any:
        return self.batch.render()[0]

    def close(self) -> None:
        self.batch.close()
