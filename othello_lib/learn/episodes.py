"""Test a player by the rules of any env: a match with two players, the mean return with one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import jax
import numpy as np
from numpy.typing import NDArray

from othello_lib.errors import OthelloError
from othello_lib.learn.env_players import EnvPlayer
from othello_lib.learn.game_batch import GameBatch, from_square
from othello_lib.learn.other_env import OtherEnv
from othello_lib.play.fixed import random_player
from othello_lib.play.match import Match
from othello_lib.play.player import Player, choose_moves

EPISODES = 200  # a match plays each with both colours
RANDOM_MOVES = 2  # begin each game of two players who would otherwise repeat one game
MOST_STEPS = 5_000  # in an episode of an env that has no `max_steps`


@dataclass(frozen=True, eq=False, repr=False)
class EnvMatch(Match):
    """A match in which a pair of games that repeats another is no more evidence."""

    repeats: NDArray = field(kw_only=True)

    @property
    def symmetry_classes(self) -> NDArray:
        return self.repeats


def mean_return(env: OtherEnv, player: Player, rng: np.random.Generator) -> float:
    """The mean of the undiscounted sums of a lone player's rewards."""
    returns, _ = _play(env, [player, player], 0, int(rng.integers(2**31)))
    return float(returns.mean())


def env_match(
    env: OtherEnv, player: Player, opponent: Player, rounds: int, rng: np.random.Generator
) -> Match:
    """The winner of a game is the one whose rewards add up to more."""
    if env.num_players == 1:
        raise OthelloError(f"{env.name} has one player, so it has no matches.")
    random_moves = 0 if _is_random(player) or _is_random(opponent) else RANDOM_MOVES
    leads: list = []
    games: list = []
    for seed in rng.integers(2**31, size=rounds).tolist():
        as_first, first_games = _play(env, [player, opponent], random_moves, seed)
        as_second, second_games = _play(env, [opponent, player], random_moves, seed)
        leads += zip(as_first, -as_second, strict=True)
        games += map(bytes.__add__, first_games, second_games)
    results = (np.sign(leads)[:, None] + 1) / 2
    if not random_moves:  # a random player's games are independent, even where two are alike
        return Match(player.name, opponent.name, results)
    repeats = np.unique(games, return_inverse=True)[1]
    return EnvMatch(player.name, opponent.name, results, repeats=repeats)


def _play(
    env: OtherEnv, players: Sequence[Player], random_moves: int, seed: int
) -> tuple[NDArray, list[bytes]]:
    """For each episode, the first player's rewards less the second's, and its actions."""
    rng = np.random.default_rng(seed)
    env_state = env.compiled("reset", lambda key: env.in_self_play().reset(key, EPISODES))(
        jax.random.key(seed)
    )
    sides = np.ones(EPISODES)  # 1 on the first player's turn, -1 on the second's, and 0 at the end
    leads, history = np.zeros(EPISODES), []
    for steps in range(getattr(env, "max_steps", MOST_STEPS)):
        legal = np.asarray(env.compiled("legal")(env_state))
        if not legal.any(axis=1).all():
            raise OthelloError(f"{env.name}.legal allows no action. Does step start new games?")
        actions = legal.argmax(axis=1)  # for the episodes that are over
        for side, player in zip((1, -1), players, strict=True):
            if (turn := sides == side).any():
                mover = random_player() if steps < random_moves else player
                chosen = np.asarray(_actions_of(mover, env, env_state, legal, rng))
                _check_legal(mover, chosen, legal, turn)
                actions = np.where(turn, chosen, actions)
        history.append(np.where(sides == 0, -1, actions))
        env_state, reward, discount = env.compiled("step")(env_state, actions.astype(np.int32))
        leads += sides * np.asarray(reward)
        sides *= _checked_discount(env, np.asarray(discount))
        if not sides.any():
            break
    if sides.any() and not hasattr(env, "max_steps"):
        raise OthelloError(
            f"A game of {env.name} has not ended after {MOST_STEPS:,} steps. Is its discount 0 at "
            "the end? If it can go on for ever, give it max_steps, at which a test gives up."
        )
    return leads, [actions.tobytes() for actions in np.transpose(history)]


def _is_random(player: Player) -> bool:
    return player.choose is random_player().choose


def _actions_of(
    player: Player, env: OtherEnv, env_state: Any, legal: NDArray, rng: np.random.Generator
) -> Any:
    """Any player's actions in an env. One of Othello can play only in a subclass of `ol.Env`."""
    if isinstance(player, EnvPlayer):
        return player.act_in(env, env_state)
    if _is_random(player):
        return np.where(legal, rng.random(legal.shape), -1).argmax(axis=1)
    if not isinstance(env_state, GameBatch):
        raise OthelloError(f"{player.name} plays only Othello, and not {env.name}.")
    uniform = rng.random(len(env_state.legal), np.float32)
    return from_square(env.size, choose_moves(player.on_board(env.size), env_state.state, uniform))


def _check_legal(player: Player, chosen: NDArray, legal: NDArray, turn: NDArray) -> None:
    if chosen.shape != turn.shape:
        raise OthelloError(f"{player.name} must give {len(turn)} actions, one for each game.")
    is_legal = (legal & (chosen[:, None] == np.arange(legal.shape[1]))).any(axis=1)
    for action in chosen[turn & ~is_legal]:
        raise OthelloError(f"{player.name} chose the illegal action {action}.")


def _checked_discount(env: OtherEnv, discount: NDArray) -> NDArray:
    allowed = (0, 1, -1)[: env.num_players + 1]
    for wrong in np.setdiff1d(discount, allowed):
        raise OthelloError(
            f"{env.name}.step gave the discount {wrong:g}, which must be one of {allowed}. "
            "It says who moves next, and γ is the agent's."
        )
    return discount
