"""Gymnasium: one learner against a fixed opponent, in one game or in many in parallel."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import gymnasium
import jax
import numpy as np
from gymnasium import vector

from othello_lib.adapters import boards
from othello_lib.adapters.after_fork import outside_a_fork
from othello_lib.compiling import WIDE_VECTORS, where
from othello_lib.errors import OthelloError, whole_number
from othello_lib.game.notation import check_size
from othello_lib.learn.env import MOST_ENVS, Env, Openings
from othello_lib.learn.game_batch import GameBatch, whole
from othello_lib.learn.roster import PlayerLike


class OthelloVectorEnv(vector.VectorEnv):
    """Colours alternate. After a game's last step, the next ignores its action and starts anew."""

    metadata = boards.METADATA | {"autoreset_mode": vector.AutoresetMode.NEXT_STEP}
    _games: GameBatch | None = None

    def __init__(
        self,
        num_envs: int = 1,
        opponent: PlayerLike = "rand",
        size: int = 8,
        openings: Openings = None,
        render_mode: str | None = None,
    ) -> None:
        self.env: Any = Env(size, opponent, openings)
        if self.env.opponent is None:
            raise OthelloError("Gymnasium needs an opponent. For self-play use pettingzoo_env().")
        self.num_envs = n = whole_number("num_envs", num_envs, 1, MOST_ENVS)
        self.render_mode = boards.check_render_mode(render_mode)
        self.single_observation_space, self.single_action_space = boards.spaces_for(self.env.size)
        self.observation_space = vector.utils.batch_space(self.single_observation_space, n)
        self.action_space = vector.utils.batch_space(self.single_action_space, n)
        compiled = jax.jit(self._play, compiler_options=WIDE_VECTORS)
        self._advance = compiled if self.env.opponent.traceable else self._play

    @property
    def games(self) -> GameBatch:
        """The games, all from the learner's side."""
        if self._games is None:
            raise gymnasium.error.ResetNeeded("There are no games yet. Call reset() first.")
        return self._games

    def reset(self, *, seed: Any = None, options: dict | None = None) -> tuple:
        """Start all games anew, or those in `options["reset_mask"]`. Each may have its own seed."""
        given = (options or {}).get("reset_mask")
        mask = np.ones(self.num_envs, bool) if given is None else np.asarray(given)
        if mask.shape != (self.num_envs,) or mask.dtype != bool:
            raise OthelloError(f"reset_mask must be {self.num_envs} booleans, not {given!r:.80}.")
        if isinstance(seed, Sequence | np.ndarray):
            games = self._seeded_games(seed)
        else:
            super().reset(seed=seed)
            games = self._new_games(self.np_random, self.num_envs)
        if not mask.all():
            games = jax.tree.map(lambda new, old: np.where(mask, new.T, old.T).T, games, self.games)
        self._games, obs = games, np.array(self.env.observe(games))
        return obs, self._info(obs)

    def _new_games(self, rng: np.random.Generator, n: int) -> GameBatch:
        # The env's first game is Black's and its second White's. A coin says which comes first.
        key, first = jax.random.key(rng.integers(2**31)), rng.integers(2)
        games = self.env.reset(key, n + 1)
        return jax.tree.map(lambda field: np.asarray(field)[first : first + n], games)

    def _seeded_games(self, seeds: Any) -> GameBatch:
        """For each seed, the game that a single env begins with it."""
        if len(seeds) != self.num_envs:
            raise OthelloError(f"Give one seed, or {self.num_envs} of them, not {len(seeds)}.")
        if given := [whole_number("A seed", seed, 0) for seed in seeds if seed is not None]:
            self.np_random = np.random.default_rng(given)  # so that later resets repeat too
        rngs = (self.np_random if seed is None else np.random.default_rng(seed) for seed in seeds)
        games = [self._new_games(rng, 1) for rng in rngs]
        return jax.tree.map(lambda *fields: np.concatenate(fields), *games)

    def step(self, actions: Any) -> tuple:
        moves = boards.as_moves(actions, (self.num_envs,))
        self._games, *outcome = self._advance(self.games, moves)
        obs, reward, ended = map(np.array, outcome)
        return obs, reward, ended, np.zeros_like(ended), self._info(obs)

    def _play(self, before: GameBatch, moves: Any) -> tuple:
        """Like `Env.step`, but this shows a game's last board, and starts again a step later."""
        games, reward, _ = self.env.after(before, moves)
        was_over = whole(before.legal) == 0
        games, reward, _ = self.env._replies(games, before.black_to_move, reward, was_over)
        ended = whole(games.legal) == 0
        black = where(ended, before.black_to_move, games.black_to_move)
        sides = games.mine, games.theirs
        mine, theirs = where((black == games.black_to_move)[:, None], sides, sides[::-1])
        games = replace(games, mine=mine, theirs=theirs, black_to_move=black)
        return games, self.env.observe(games), reward, ended

    def _info(self, obs: np.ndarray) -> dict:
        # The type is the one that `action_space.sample(mask)` asks for.
        mask = obs[..., 2].reshape(len(obs), -1).astype(np.int8)
        return {"action_mask": mask, "_action_mask": np.ones(len(obs), bool)}

    def action_masks(self) -> np.ndarray:
        return np.array(self.env.legal(self.games))

    def render(self) -> Any:
        positions = (self.env.position(self.games, i) for i in range(self.num_envs))
        return tuple(boards.rendered(position, self.render_mode) for position in positions)


class OthelloEnv(gymnasium.Env):
    """One game, with the settings of `OthelloVectorEnv`. A reset tosses a coin for the colours."""

    metadata = boards.METADATA

    def __init__(self, *, size: int = 8, render_mode: str | None = None, **settings: Any) -> None:
        self.render_mode = boards.check_render_mode(render_mode)
        self.observation_space, self.action_space = boards.spaces_for(check_size(size))
        make = partial(OthelloVectorEnv, 1, size=size, render_mode=render_mode, **settings)
        self.batch = outside_a_fork(make)

    def reset(self, *, seed: int | None = None, options: dict | None = None) -> tuple:
        super().reset(seed=seed)
        (obs,), info = self.batch.reset(seed=seed)
        return obs, self._shown(info)

    def step(self, action: Any) -> tuple:
        (obs,), reward, ended, _, info = self.batch.step(boards.as_moves(action, ()))
        return obs, reward.item(), ended.item(), False, self._shown(info)

    def _shown(self, info: dict) -> dict:
        """The info without its batch axis. In the mode "human", every reset and step renders."""
        if self.render_mode == "human":
            self.render()
        return {"action_mask": info["action_mask"][0]}

    def action_masks(self) -> np.ndarray:
        """The legal moves, as MaskablePPO asks for them."""
        return self.batch.action_masks()[0]

    def render(self) -> Any:
        return self.batch.render()[0]

    def close(self) -> None:
        self.batch.close()
