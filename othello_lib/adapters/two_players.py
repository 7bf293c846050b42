"""PettingZoo: Black and White take turns. A side that must pass is simply not asked."""

from typing import Any

import numpy as np
from gymnasium import spaces
from pettingzoo import AECEnv
from pettingzoo.utils import OrderEnforcingWrapper

from othello_lib.adapters import boards
from othello_lib.game.position import Position
from othello_lib.learn.env import Env

COLOURS = ("black", "white")


def pettingzoo_env(size: int = 8, render_mode: str | None = None) -> AECEnv:
    """Both sides of a game from the usual start, as the agents "black" and "white"."""
    return OrderEnforcingWrapper(_TwoPlayers(size, render_mode))


class _TwoPlayers(AECEnv):
    metadata = boards.METADATA | {"name": "othello_v0", "is_parallelizable": False}

    def __init__(self, size: int, render_mode: str | None) -> None:
        self.env, self.render_mode = Env(size), boards.check_render_mode(render_mode)
        self.possible_agents, self.observation_spaces, self.action_spaces = list(COLOURS), {}, {}
        for colour in COLOURS:
            board, self.action_spaces[colour] = boards.spaces_for(self.env.size)
            mask = spaces.Box(0, 1, (self.env.size**2,), np.int8)
            self.observation_spaces[colour] = spaces.Dict(observation=board, action_mask=mask)

    def observation_space(self, agent: str) -> spaces.Space:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict | None = None) -> None:
        self.games = self.env.games([Position(size=self.env.size)])
        self.agents, self.agent_selection = list(COLOURS), "black"
        self.rewards = dict.fromkeys(COLOURS, 0.0)
        self._cumulative_rewards = self.rewards.copy()
        self.terminations = dict.fromkeys(COLOURS, False)
        self.truncations = self.terminations.copy()
        self.infos: dict = {colour: {} for colour in COLOURS}

    def observe(self, agent: str) -> dict:
        (board,) = np.array(self.env.observe(self.games))
        if agent != self._to_move():  # the discs change places, and there are no legal moves
            board = board[..., [1, 0, 2]]
            board[..., 2] = 0
        return {"observation": board, "action_mask": board[..., 2].ravel().astype(np.int8)}

    def step(self, action: Any) -> None:
        mover = self.agent_selection
        if self.terminations[mover]:
            self._was_dead_step(action)
            return
        self.games, reward, discount = self.env.after(self.games, boards.as_moves(action, ()))
        self.rewards = dict.fromkeys(COLOURS, 0 - reward.item()) | {mover: reward.item()}
        self.terminations = dict.fromkeys(COLOURS, discount.item() == 0)
        self._accumulate_rewards()
        self.agent_selection = self._to_move()
        if self.render_mode == "human":
            self.render()

    def _to_move(self) -> str:
        return "black" if self.games.black_to_move.item() else "white"

    def render(self) -> Any:
        return boards.rendered(self.env.position(self.games, 0), self.render_mode)

    def close(self) -> None:
        pass
