"""PettingZoo: Black and White take turns. A side that must pass is simply not asked."""

from typing import Any

import numpy as np
from gymnasium import spaces
from pettingzoo import AECEnv
from pettingzoo.utils import OrderEnforcingWrapper

from othello_lib.adapters.boards import (
    METADATA,
    as_moves,
    board_space,
    check_render_mode,
    mask_of,
    rendered,
)
from othello_lib.game.position import Position
from othello_lib.learn.env import Env

COLOURS = ("black", "white")


def pettingzoo_env(size: int = 8, render_mode: str | None = None) -> AECEnv:
    """Both sides of a game from the usual start, as the agents "black" and "white"."""
    return OrderEnforcingWrapper(_TwoPlayers(size, render_mode))


class _TwoPlayers(AECEnv):
    metadata = METADATA | {"name": "othello_v0", "is_parallelizable": False}

    def __init__(self, size: int, render_mode: str | None) -> None:
        self.env, self.render_mode = Env(size), check_render_mode(render_mode)
        self.possible_agents, size = list(COLOURS), self.env.size
        self.action_spaces = {colour: spaces.Discrete(size**2) for colour in COLOURS}
        mask = spaces.Box(0, 1, (size**2,), np.int8)
        self.observation_spaces = {
            colour: spaces.Dict(observation=board_space(size), action_mask=mask)
            for colour in COLOURS
        }

    def observation_space(self, agent: str) -> spaces.Space:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict | None = None) -> None:
        self.games = self.env.games([Position(size=self.env.size)])
        self.agents, self.agent_selection = list(COLOURS), "black"
        self.rewards, self._cumulative_rewards = (dict.fromkeys(COLOURS, 0.0) for _ in range(2))
        self.terminations, self.truncations = (dict.fromkeys(COLOURS, False) for _ in range(2))
        self.infos: dict[str, dict] = {colour: {} for colour in COLOURS}

    def observe(self, agent: str) -> dict[str, np.ndarray]:
        board = np.array(self.env.observe(self.games))[0]
        if agent != self._to_move():
            board = np.stack([board[..., 1], board[..., 0], 0 * board[..., 2]], axis=-1)
        return {"observation": board, "action_mask": mask_of(board)}

    def step(self, action: Any) -> None:
        mover = self.agent_selection
        if self.terminations[mover]:
            self._was_dead_step(action)
            return
        self.games, *outcome = self.env.after(self.games, as_moves(action, ()))
        reward, discount = (each.item() for each in outcome)
        self.rewards = {colour: reward if colour == mover else 0 - reward for colour in COLOURS}
        self.terminations = dict.fromkeys(COLOURS, discount == 0)
        self._accumulate_rewards()
        self.agent_selection = self._to_move()
        if self.render_mode == "human":
            self.render()

    def _to_move(self) -> str:
        return "black" if self.games.black_to_move.item() else "white"

    def render(self) -> Any:
        return rendered(self.env.position(self.games, 0), self.render_mode)

    def close(self) -> None:
        pass
