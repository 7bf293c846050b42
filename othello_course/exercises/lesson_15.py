"""Exercises of lesson 15: cliff walking, TD control with γ, reward shaping and Dyna-Q."""

from functools import partial
from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick, shares


def cliff_step(cells: Array, actions: Array) -> tuple:
    """The next cells, the rewards and the discounts. A finished episode starts again."""
    rows = cells // 12 + jnp.array([-1, 0, 1, 0])[actions]
    columns = cells % 12 + jnp.array([0, 1, 0, -1])[actions]
    cells = 12 * rows.clip(0, 3) + columns.clip(0, 11)
    has_fallen = (cells > 36) & (cells < 47)
    is_over = cells == 47
    reward = jnp.where(has_fallen, -100.0, -1.0)
    return jnp.where(has_fallen | is_over, 36, cells), reward, 1.0 - is_over


def td_control(
    q: Any, state: int, turn: Any, choose: Any, gamma: float, alpha: float, steps: int, sarsa: bool
) -> np.ndarray:
    """A copy of the table, after so many steps of Sarsa, or else of Q-learning."""
    q = q.copy()
    action = choose(q[state])
    for _ in range(steps):
        after, reward, discount = turn(state, action)
        next_action = choose(q[after])
        next_value = q[after, next_action] if sarsa else q[after].max()
        q[state, action] += alpha * (reward + gamma * discount * next_value - q[state, action])
        state, action = after, next_action
    return q


def shaped_reward(
    reward: float, discount: float, potential: float, next_potential: float, gamma: float
) -> float:
    """The reward, plus the discounted gain in potential. A finished episode has no potential."""
    return reward + gamma * discount * next_potential - potential


def dyna_q(
    q: Any, state: int, turn: Any, choose: Any, gamma: float, alpha: float, steps: int, sample: Any
) -> np.ndarray:
    """A copy of the table, after so many real steps of Q-learning, each followed by planning."""
    q = q.copy()
    model = {}
    for _ in range(steps):
        real = state, choose(q[state])
        model[real] = turn(*real)
        for pair in [real, *sample(list(model))]:
            after, reward, discount = model[pair]
            q[pair] += alpha * (reward + gamma * discount * q[after].max() - q[pair])
        state = model[real][0]
    return q


def _ring(state: int, action: int) -> tuple:
    return (state + action) % 3, 2 - action, 1.0 * (state < 2)


def _a_walk(options: dict, rng: Rng, size: int) -> Case:
    q, gamma, last = numbers(rng, 3, (3, 2)), shares(rng, size), pick(rng, [*options])
    words = (
        f"with q={q.tolist()}, state=1, gamma={gamma}, alpha=0.25, steps={size} and {last}, where "
        "`turn(s, a)` gives ((s + a) % 3, 2 - a, 1.0 * (s < 2)) and `choose` is `np.argmin`"
    )
    return Case(words, (q, 1, _ring, np.argmin, gamma, 0.25, size, options[last]))


def _a_gain(rng: Rng, size: int) -> Case:
    reward, now, later = numbers(rng, size, 3)
    return case_of(
        reward=reward, discount=rng.integers(2), potential=now, next_potential=later, gamma=0.9
    )


_DISCOUNTING = {
    "`gamma` plays no part.": {"gamma * ": ""},
    "After the goal, you count what the next episode starts with. What is `discount` for?": {
        "discount * ": ""
    },
}

EXERCISES = [
    Exercise(
        cliff_step,
        lambda rng, size: case_of(cells=np.full(4, rng.integers(37)), actions=np.arange(4)),
        {
            "A step off the side of the grid lands in another row. It should stay put.": {
                "columns.clip(0, 11)": "columns"
            },
            "A fall ends your episode. Here it only sends the walker back to the start.": {
                "1.0 - is_over": "1.0 - (has_fallen | is_over)"
            },
            "The walker stays on the goal. Who starts the next episode?": {" | is_over": ""},
            "Your discount is 1 at the end. It should be 0 there, and 1 elsewhere.": {
                "1.0 - is_over": "1.0 * is_over"
            },
        },
        must_compile=True,
    ),
    Exercise(
        td_control,
        partial(_a_walk, {"sarsa=True": True, "sarsa=False": False}),
        {
            **_DISCOUNTING,
            "That is Q-learning, even when `sarsa` is true.": {"if sarsa": "if False"},
            "That is Sarsa, even when `sarsa` is false.": {"if sarsa": "if True"},
            "You choose again after the update. Play the action that you chose before it.": {
                "= after, next_action": "= after, choose(q[after])"
            },
        },
        trains=True,
    ),
    Exercise(
        shaped_reward,
        _a_gain,
        {
            **_DISCOUNTING,
            "You pay for arriving, and take nothing back for leaving.": {" - potential": ""},
        },
    ),
    Exercise(
        dyna_q,
        partial(_a_walk, {"sample=sorted": sorted}),
        {
            **_DISCOUNTING,
            "You never plan, so this is plain Q-learning.": {", *sample(list(model))": ""},
            "You learn only from the model. The real step gets an update first.": {"[real, ": "["},
            "An imagined step bootstraps from the real next state. The model has its own.": {
                "q[after]": "q[model[real][0]]"
            },
            "You go on from where the planning ended. The walker itself has not moved there.": {
                "model[real][0]": "after"
            },
        },
        trains=True,
    ),
]
