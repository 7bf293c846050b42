"""Exercises of lesson 15a: CartPole, the target at a time limit, and Connect Four's mirror."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers


def pole_physics(physics: Array, actions: Array) -> Array:
    """Each cart's position and velocity, and its pole's angle and spin, 0.02 seconds later."""
    _, velocity, angle, spin = physics.T
    sin, cos = jnp.sin(angle), jnp.cos(angle)
    push = (20 * actions - 10 + 0.05 * spin**2 * sin) / 1.1
    spin_rate = (9.8 * sin - push * cos) / (2 / 3 - 0.05 * cos**2 / 1.1)
    acceleration = push - 0.05 * spin_rate * cos / 1.1
    return physics + 0.02 * jnp.stack([velocity, acceleration, spin, spin_rate], axis=1)


def cartpole_step(physics: Array, steps: Array, actions: Array, fresh: Array) -> tuple:
    """The physics, step counts, rewards and discounts. A finished episode starts from `fresh`."""
    physics = pole_physics(physics, actions)
    has_failed = (abs(physics[:, 0]) > 2.4) | (abs(physics[:, 2]) > jnp.radians(12))
    is_over = has_failed | (steps + 1 == 500)
    physics = jnp.where(is_over[:, None], fresh, physics)
    return physics, jnp.where(is_over, 0, steps + 1), jnp.ones(len(steps)), 1.0 - is_over


def truncated_target(
    reward: float, terminated: bool, truncated: bool, final_value: float, gamma: float
) -> float:
    """The TD target of a step in Gymnasium. `final_value` is that of the state that it led to."""
    return reward if terminated else reward + gamma * final_value


def mirror_symmetries(observation_shape: tuple) -> tuple:
    """The cells and the actions of two views: the board as it is, and mirrored left to right."""
    cells = np.arange(np.prod(observation_shape)).reshape(observation_shape)
    actions = np.arange(observation_shape[1])
    return np.stack([cells, cells[:, ::-1]]), np.stack([actions, actions[::-1]])


def _carts(rng: Rng) -> np.ndarray:
    return np.round(rng.uniform(-1, 1, (2, 4)) * [2.8, 3, 0.25, 3], 2)


def _a_step(rng: Rng, size: int) -> Case:
    steps, actions = rng.choice([0, 498, 499], 2), rng.integers(2, size=2)
    return case_of(physics=_carts(rng), steps=steps, actions=actions, fresh=np.eye(2, 4) / 20)


def _an_ending(rng: Rng, size: int) -> Case:
    (reward, value), (ended, cut) = numbers(rng, size, 2), rng.random(2) < 0.5
    return case_of(reward=reward, terminated=ended, truncated=cut, final_value=value, gamma=0.9)


EXERCISES = [
    Exercise(
        pole_physics,
        lambda rng, size: case_of(physics=_carts(rng), actions=rng.integers(2, size=2)),
        {
            "Action 0 does not push at all. Its force is -10.": {"actions - 10": "actions / 2"},
            "You push the wrong way. Action 1 is +10.": {"20 * actions - 10": "10 - 20 * actions"},
            "You move by the new velocity and spin. Euler's method uses the old ones.": {
                "[velocity,": "[velocity + 0.02 * acceleration,",
                "spin, spin_rate]": "spin + 0.02 * spin_rate, spin_rate]",
            },
        },
        must_compile=True,
    ),
    Exercise(
        cartpole_step,
        _a_step,
        {
            "Your episodes last 501 steps. Count this step before you compare.": {"+ 1 ==": "=="},
            "The angle is in radians, and your limit is in degrees.": {"jnp.radians": ""},
            "A new episode keeps the old one's count of steps.": {"is_over, 0,": "False, 0,"},
            "The step that ends an episode earns 1 too.": {"jnp.ones(len(steps))": "1.0 - is_over"},
        },
        must_compile=True,
    ),
    Exercise(
        truncated_target,
        _an_ending,
        {
            "You take the time limit for a terminal state. Would the pole have fallen?": {
                "if terminated": "if terminated or truncated"
            },
            "A pole that falls on the very last step has still fallen.": {
                "if terminated": "if terminated and not truncated"
            },
        },
    ),
    Exercise(
        mirror_symmetries,
        lambda rng, size: case_of(observation_shape=(1 + size // 2, 1 + size, 2)),
        {
            "You turn the board upside down. Gravity would notice.": {"[:, ::-1]": "[::-1]"},
            "You swap the two players' planes, and not the columns.": {"[:, ::": "[..., ::"},
            "The board is mirrored, but the actions are not.": {"actions[::-1]": "actions"},
        },
        trials=8,
    ),
]
