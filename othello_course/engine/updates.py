"""How a turn changes the weights: of a network, of one of two, along a trace, or in tables.

The games' steps are summed, so a learning rate means what it does with one game at a time.
"""

from typing import Any

import jax
import jax.numpy as jnp

from othello_course.engine.loop_state import LastMove, LoopConfig, LoopState, Turn
from othello_course.engine.targets import RULES, tuple_step
from othello_lib.compiling import compute_once, where
from othello_lib.play.ntuples import total


def one_step(config: LoopConfig, now: LoopState, turn: Turn) -> LoopState:
    """Move the value of this seat's last move towards its target."""
    last, model = now.last[turn.seat], config.model
    target, learning = _target(config, now, turn), _is_due(last, turn)
    logit, backpropagate = jax.vjp(lambda w: model.logit(w, last.state, last.move), now.weights)
    scaled_error = config.learning_rate * config.signal(model.squash(logit), target)
    (updates,) = backpropagate(compute_once(jnp.where(learning, scaled_error, 0.0)))
    return _after_step(now, turn, jax.tree.map(jnp.add, now.weights, updates))


def one_step_in_tables(config: LoopConfig, now: LoopState, turn: Turn) -> LoopState:
    """`one_step` for an n-tuple network, where only the entries that were looked up change.

    An entry holds whatever its last few steps made of it, so the steps shrink to 0 over the run.
    """
    last, model, tables = now.last[turn.seat], config.model, now.weights["tables"]
    assert model.active is not None
    target, active = _target(config, now, turn), compute_once(model.active(last.state, last.move))
    error = config.signal(model.squash(total(tables, active)), target)
    error = compute_once(jnp.where(_is_due(last, turn), error, 0.0))
    rate = config.learning_rate * (1 - now.finished / config.games)
    return _after_step(now, turn, {"tables": tuple_step(tables, active, error, rate)})


def one_step_then_shuffle(config: LoopConfig, now: LoopState, turn: Turn) -> LoopState:
    """Double Q-learning. The first of the two networks acts and learns, and then a coin decides
    which is first on the next turn. So who plays a move says nothing of who learns from it."""
    now = one_step(config, now, turn)
    pair = now.weights
    heads = (turn.uniform[0] * 2**22).astype(jnp.int32) % 2 == 1  # a digit too fine to sway a move
    return now._replace(weights=where(heads, type(pair)(pair.second, pair.first), pair))


def along_the_trace(config: LoopConfig, now: LoopState, turn: Turn) -> LoopState:
    """TD(λ). Both seats add to one chain of afterstates, all valued from Black's side."""
    last, model = now.last[0], config.model
    learning = _is_due(last, turn)

    def for_black(value: jax.Array, black_to_move: jax.Array) -> jax.Array:
        return jnp.where(black_to_move, value, 1 - value)

    reward, ahead = (for_black(v, turn.state.black_to_move) for v in (turn.reward, turn.value))
    target = _target(config, now, turn._replace(reward=turn.over * reward, value=ahead))

    def logit_of_one_game(weights: Any, last: LastMove) -> jax.Array:
        alone = jax.tree.map(lambda field: field[None], last)
        return model.logit(weights, alone.state, alone.move)[0]

    logit, grads = jax.vmap(jax.value_and_grad(logit_of_one_game), (None, 0))(now.weights, last)
    value = for_black(model.squash(logit), last.state.black_to_move)
    # The signal for each unit of error: the sigmoid's derivative, or 1 for the cross-entropy.
    gain = jax.vmap(jax.grad(config.signal, argnums=1))(value, value)
    gain = compute_once(jnp.where(last.state.black_to_move, gain, -gain))

    @jax.vmap
    def renew(trace: Any, grad: Any, gain: Any, learning: Any, waiting: Any) -> jax.Array:
        longer = config.discount * config.trace_decay * trace + gain * grad  # e ← γ λ e + ∇V
        return jnp.where(learning, longer, jnp.where(waiting, trace, 0.0))  # 0 between games

    traces = jax.tree.map(
        lambda trace, grad: renew(trace, grad, gain, learning, last.waiting), now.traces, grads
    )
    traces = compute_once(traces)
    scaled_error = jnp.where(learning, config.learning_rate * (target - value), 0.0)
    return now._replace(
        weights=jax.tree.map(
            lambda w, e: w + jnp.tensordot(scaled_error, e, 1), now.weights, traces
        ),
        last=(_remembered(last, turn), now.last[1]),
        traces=traces,
    )


UPDATES = {
    "double-q": one_step_then_shuffle,
    "td-lambda": along_the_trace,
    "ntuple": one_step_in_tables,
}


def _after_step(now: LoopState, turn: Turn, weights: Any) -> LoopState:
    this = _remembered(now.last[turn.seat], turn)
    return now._replace(
        weights=weights,
        last=(this, now.last[1]) if turn.seat == 0 else (now.last[0], this),
    )


def _target(config: LoopConfig, now: LoopState, turn: Turn) -> jax.Array:
    ahead: tuple[jax.Array, ...]
    match config.method:
        case "q":
            ahead = turn.values, turn.legal
        case "sarsa":
            ahead = turn.values, turn.move
        case "double-q":
            other_way_round = type(now.weights)(*reversed(now.weights))
            ahead = turn.values, config.model.values(other_way_round, turn.state), turn.legal
        case _:
            ahead = (turn.value,)
    return jax.vmap(RULES[config.method], in_axes=-1)(turn.reward, turn.discount, *ahead)


def _is_due(last: LastMove, turn: Turn) -> jax.Array:
    """A seat that must pass learns nothing yet: its transition lasts until it can move again."""
    return last.waiting & (turn.moving | turn.over)


def _remembered(last: LastMove, turn: Turn) -> LastMove:
    this = LastMove(turn.state, turn.move, turn.moving)
    return where(turn.moving, this, last._replace(waiting=last.waiting & ~turn.over))
