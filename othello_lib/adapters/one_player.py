"""Gymnasium: one learner against a fixed opponent, in one game or in many abreast."""

from dataclasses import replace
from typing import Any

import gymnasium
import jax
import jax.numpy as jnp
import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space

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
from othello_lib.learn.env import MOST_ABREAST, Openings
from othello_lib.learn.game_batch import GameBatch
from othello_lib.roster import Env, PlayerLike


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
        self.num_envs = whole_number("num_envs", num_envs, 1, MOST_ABREAST)
        self.render_mode = check_render_mode(render_mode)
        self.single_observation_space = board_space(self.env.size)
        self.single_action_space = gymnasium.spaces.Discrete(self.env.size**2)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self.games: Any = None
        compiled = jax.jit(self._play, compiler_options=WIDE_VECTORS)
        self._advance = compiled if self.env.opponent.traceable else self._play

    def reset(self, *, seed: int | None = None, options: dict | None = None) -> tuple[Any, dict]:
        super().reset(seed=seed)
        # The env's first game is Black's and its second White's. A coin says which comes first.
        key, first = jax.random.key(self.np_random.integers(2**31)), self.np_random.integers(2)
        games = jax.device_get(self.env.reset(key, self.num_envs + 1))
        self.games = jax.tree.map(lambda each: each[first : first + self.num_envs], games)
        self.i_am_black = self.games.black_to_move
        self.boards = np.array(self.env.observe(self.games))
        return self.boards, self._info()

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict]:
        if self.games is None:
            raise gymnasium.error.ResetNeeded("Call reset before step.")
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
        return mask_of(self.boards).astype(bool)

    def render(self) -> Any:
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
        self.batch = OthelloVectorEnv(1, opponent, size, openings, render_mode)
        self.render_mode = self.batch.render_mode
        self.observation_space = self.batch.single_observation_space
        self.action_space = self.batch.single_action_space

    def reset(self, *, seed: int | None = None, options: dict | None = None) -> tuple[Any, dict]:
        super().reset(seed=seed)
        self.batch.np_random = self.np_random
        self.batch.reset()
        return self._shown()

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict]:
        _, reward, ended, _, _ = self.batch.step(as_moves(action, ()))
        board, info = self._shown()
        return board, float(reward[0]), bool(ended[0]), False, info

    def _shown(self) -> tuple[np.ndarray, dict]:
        if self.render_mode == "human":
            self.render()
        return self.batch.boards[0], {"action_mask": mask_of(self.batch.boards[0])}

    def action_masks(self) -> np.ndarray:
        """As MaskablePPO asks for them."""
        return self.batch.action_masks()[0]

    def render(self) -> Any:
        return self.batch.render()[0]
