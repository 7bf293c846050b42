"""What an agent is, and how its network becomes a player."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cache, partial
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import compute_once
from othello_lib.errors import OthelloError, check_arguments, check_text, true_or_false
from othello_lib.game.bitboards import Move
from othello_lib.game.final_rewards import largest_reward
from othello_lib.game.rules import State, legal_moves, swap_sides
from othello_lib.learn.env_players import EnvPlayer, function_player
from othello_lib.learn.game_batch import arrive, observed
from othello_lib.learn.other_env import StoredEnv, is_othello, kept_of
from othello_lib.learn.saving import description
from othello_lib.play.afterstates import Candidates, value_each_move
from othello_lib.play.player import Player, Values, best_legal
from othello_lib.play.python_player import python_player


@dataclass(frozen=True)
class Agent:
    """A method of learning, ready for `ol.train`.

        network(weights, boards)              move values, board values, or (logits, board values)
        init(key)                             weights, state
        step(weights, state, key, progress)   weights, state, log

    `state` is whatever else the method must remember, and `progress` runs from 0 to 1. `log` is a
    dict of numbers, and its "games" says how many games the step finished.

    `env` is the game, by whose rules it is tested. With `compiled=False`, `step` may be any
    Python. `plays(weights)` gives a player, or a function of a position, in the network's place.
    """

    network: Callable[[Any, Array], Any] | None
    init: Callable[[Array], tuple[Any, Any]]
    step: Callable[[Any, Any, Array, Any], tuple[Any, Any, dict[str, Any]]]
    env: Any = None
    _: KW_ONLY
    name: str = "agent"
    compiled: bool = True
    plays: Callable[[Any], Any] | None = None

    def __post_init__(self) -> None:
        plays_by = ("plays", ("weights",)) if self.plays else ("network", ("weights", "boards"))
        steps = "step", ("weights", "state", "key", "progress")
        for part, arguments in (plays_by, ("init", ("key",)), steps):
            if not callable(function := getattr(self, part)):
                raise OthelloError(f"An agent's {part} must be a function, not {function!r:.80}.")
            check_arguments(f"An agent's {part}", function, arguments)
        check_text("An agent's name", self.name)
        true_or_false("compiled", self.compiled)

    @property
    def size(self) -> int:
        """That of the board, in Othello."""
        return getattr(self.env or self.network, "size", 8) if is_othello(self.env) else 8


def player_maker(agent: Agent) -> Callable[[Any], Player]:
    """A function from the agent's weights to the agent at its best: it never explores."""
    if agent.plays is None:
        return partial(player_in, kept_of(agent.env), agent.network, agent.size)
    if not is_othello(agent.env):
        return lambda weights: function_player(agent.plays(weights), agent.env)  # type: ignore[misc]
    return partial(_own_player, agent.plays, agent.size)


def player_in(env: Any, network: Any, size: int, weights: Any) -> Player:
    """The network's player in this env."""
    if is_othello(env):
        return network_player(network, size, weights, env.reward_table)
    known = None if isinstance(env, StoredEnv) else env
    outputs = outputs_of(network, size, weights, env) if known else network.outputs
    return EnvPlayer(name="", params=weights, env=known, network=network, outputs=outputs)


def _own_player(plays: Callable, size: int, weights: Any) -> Player:
    made = plays(weights)
    if not (isinstance(made, Player) or callable(made)):
        raise OthelloError(
            f"plays must give a player or a function of a position, not {made!r:.80}."
        )
    return (made if isinstance(made, Player) else python_player(made)).on_board(size)


def network_player(network: Any, size: int, weights: Any, reward_table: bytes = b"") -> Player:
    """The player of Othello that goes by this network."""
    outputs = outputs_of(network, size, weights)
    # A learner's network is compiled afresh: what its code reads may have changed since.
    functions = _functions if description(network) else _functions.__wrapped__
    evaluate, choose, guide = functions(network, size, outputs, reward_table)
    return Player(
        name="",
        evaluate=evaluate,
        params=weights,
        scale="preference" if outputs == "policy" else "score",
        speed="slow" if getattr(network, "searches", False) else "fast",
        size=size,
        choose=choose,
        guide=guide,
        reward_table=reward_table,
    )


def outputs_of(network: Any, size: int, weights: Any, env: Any = None) -> str:
    """Which kind of network this is, by the shape of what it gives."""
    obs, of_moves = jax.ShapeDtypeStruct((5, size, size, 3), jnp.float32), (5, size**2)
    if not is_othello(env):
        obs, of_moves = env.observations, (5, env.num_actions)
    given = jax.eval_shape(lambda *arguments: network(*arguments), weights, obs)
    shapes = jax.tree.map(lambda each: each.shape, given)
    if shapes == of_moves:
        return "policy" if getattr(network, "outputs", None) == "policy" else "moves"
    if shapes in ((5,), (of_moves, (5,)), [of_moves, (5,)]):
        return "board" if shapes == (5,) else "both"
    raise OthelloError(
        f"For 5 boards the network gave the shape {shapes}. It must give move values {of_moves}, "
        "board values (5,), or the pair of logits and board values."
    )


@cache
def _functions(network: Any, size: int, outputs: str, table: bytes) -> tuple[Callable, Any, Any]:
    """A player's `evaluate`, `choose` and `guide`. The first puts values on a score's 0 to 1."""
    largest = largest_reward(table)

    def by_square(weights: Any, states: State) -> Values:
        return _on_64_squares(size, network(weights, observed(size, states, legal_moves(states))))

    def guide(weights: Any, states: State) -> tuple[Values, Array]:
        logits, values = network(weights, observed(size, states, legal_moves(states)))
        return _on_64_squares(size, logits), values / largest

    def move_values(weights: Any, states: State) -> Values:
        return (by_square(weights, states) / largest + 1) / 2

    def afterstate_values(weights: Any, states: State) -> Values:
        def value_of(each: Candidates) -> Array:
            after, legal, reward, discount = arrive(swap_sides(each.after), table)
            given = network(weights, observed(size, after, legal))
            value = reward + discount * (given[1] if outputs == "both" else given)
            return (value / largest + 1) / 2

        return value_each_move(value_of, states)

    def top_logit(weights: Any, states: State, uniform: Array) -> Move:
        return best_legal(guide(weights, states)[0], compute_once(legal_moves(states)))

    evaluate = {"moves": move_values, "policy": by_square}.get(outputs, afterstate_values)
    return (evaluate, top_logit, guide) if outputs == "both" else (evaluate, None, None)


def _on_64_squares(size: int, of_moves: Array) -> Values:
    grid = of_moves.reshape(-1, size, size)
    return jnp.pad(grid, ((0, 0), (0, 8 - size), (0, 8 - size))).reshape(-1, 64).T
