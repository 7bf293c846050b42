"""Exercises of lesson 11: a replay buffer, the loss, symmetries, Adam and a convolution."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.gradients import gradient_by
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick, shares


def remember(buffer: Array, new: Array, written: Array) -> Array:
    """The buffer, with the new rows after the last ones written, in place of the oldest."""
    places = (written + jnp.arange(len(new))) % len(buffer)
    return buffer.at[places].set(new)


def sample_batch(buffer: Array, written: Array, uniforms: Array) -> Array:
    """A row for each random number, sampled from those that have been written."""
    filled = jnp.minimum(written, len(buffer))
    return buffer[(uniforms * filled).astype(int)]


def dqn_loss(network: Callable, weights: Any, target_weights: Any, batch: tuple) -> Array:
    """Half the mean squared TD error, with targets from the target network."""
    obs, actions, reward, discount, next_obs, next_legal = batch
    next_values = jnp.where(next_legal, network(target_weights, next_obs), -jnp.inf)
    targets = reward + discount * next_values.max(axis=1)
    values = network(weights, obs)[jnp.arange(len(actions)), actions]
    return jnp.mean((values - targets) ** 2) / 2


def turned(obs: Array, actions: Array, view: Array) -> tuple:
    """The boards as this view shows them, and the same moves on those boards."""
    by_square = obs.reshape(len(obs), -1, 3)
    return by_square[:, view].reshape(obs.shape), view.argsort()[actions]


def adam_update(grads: Any, opt_state: tuple, learning_rate: float) -> tuple:
    """The updates to add to the weights, and the new optimiser state."""
    steps, means, squares = opt_state
    steps = steps + 1
    means = jax.tree.map(lambda mean, grad: 0.9 * mean + 0.1 * grad, means, grads)
    squares = jax.tree.map(lambda square, grad: 0.999 * square + 0.001 * grad**2, squares, grads)

    def update(mean: Array, square: Array) -> Array:
        mean, square = mean / (1 - 0.9**steps), square / (1 - 0.999**steps)  # bias correction
        return -learning_rate * mean / (jnp.sqrt(square) + 1e-8)

    return jax.tree.map(update, means, squares), (steps, means, squares)


def convolve(plane: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    """For each square, the sum of the 3 × 3 squares around it, weighted by the kernel."""
    padded, (rows, columns) = np.pad(plane, 1), plane.shape
    around = [padded[r : r + rows, c : c + columns] for r in range(3) for c in range(3)]
    return np.tensordot(kernel.ravel(), around, axes=1)


def _new_rows(rng: Rng, size: int) -> Case:
    shape = (2,) * (size > 6)
    buffer, new = rng.integers(1, 10, (5, *shape)), rng.integers(10, 100, (2, *shape))
    return in_jax(case_of(buffer=buffer, new=new, written=rng.integers(2 * size)))


def _a_buffer(rng: Rng, size: int) -> Case:
    buffer, written = 10 * np.arange(1, 6), rng.integers(1, 2 + size)
    uniforms = rng.choice([0, 0.13, 0.37, 0.52, 0.71, 0.99], 2)
    buffer = np.stack([buffer, buffer + 1], axis=1) if size > 6 else buffer
    return in_jax(case_of(buffer=buffer, written=written, uniforms=uniforms))


def _table(weights: Array, obs: Array) -> Array:
    return weights[obs]


def _a_batch(rng: Rng, size: int) -> Case:
    discount = rng.choice([-1.0, 1.0, 0.0], 2)
    batch = in_jax(
        case_of(
            obs=rng.integers(2, size=2),
            actions=rng.integers(3, size=2),
            reward=rng.choice([1.0, -1.0, 0.0], 2) * (discount == 0),
            discount=discount,
            next_obs=rng.integers(2, size=2),
            next_legal=np.array([rng.permutation(3) < rng.integers(1, 4) for _ in range(2)]),
        )
    )
    online, target = numbers(rng, size, (2, 2, 3)).clip(-1, 1)  # as the network's values are
    both = in_jax(case_of(weights=online, target_weights=target))
    words = f"where network(weights, obs) is weights[obs], {both.words}, and {batch.words}"
    return Case(words, (_table, *both.arguments, batch.arguments))


def _a_view(rng: Rng, size: int) -> Case:
    grid = np.arange(4).reshape(2, 2)
    view = np.rot90(pick(rng, [grid, grid.T]), int(rng.integers(4))).ravel()
    actions, obs = rng.integers(4, size=2), rng.integers(2, size=(2, 2, 2, 3)).astype(float)
    words = f"on two boards of 2 × 2, with actions={in_words(actions)} and view={in_words(view)}"
    return in_jax(Case(words, (obs, actions, view)))


def _a_gradient(rng: Rng, size: int) -> Case:
    """For one array of weights, or from size 3 on for a network's list of layers."""

    def like_the_weights() -> Any:
        weight = numbers(rng, size, 2)
        return [{"weight": weight, "bias": numbers(rng, size, 1)}] if size > 2 else weight

    steps = int(rng.integers(size))
    grads, means = like_the_weights(), like_the_weights()
    squares = jax.tree.map(lambda mean: mean**2 + shares(rng, size), means)
    opt_state = jax.tree.map(lambda each: each * (steps > 0), (steps, means, squares))
    return in_jax(case_of(grads=grads, opt_state=opt_state, learning_rate=pick(rng, [1.0, 0.5])))


def _a_plane(rng: Rng, size: int) -> Case:
    plane = rng.integers(2, size=[(2, 2), (2, 3), (4, 3)][size // 3]).astype(float)
    return case_of(plane=plane, kernel=rng.integers(-size, size + 1, (3, 3)).astype(float))


EXERCISES = [
    Exercise(
        remember,
        _new_rows,
        {
            "Once the buffer is full, your new rows are lost. Where is the oldest row then?": {
                " % len(buffer)": ""
            },
            "Your first new row wraps round, but the next ones must do so too.": {
                " % len(buffer)": "",
                "written +": "written % len(buffer) +",
            },
            "You always write at the start, over the newest rows. How many have been written?": {
                "written + ": ""
            },
        },
        must_compile=True,
    ),
    Exercise(
        sample_batch,
        _a_buffer,
        {
            "You sample rows that nobody has written yet.": {"* filled": "* len(buffer)"},
            "`written` goes on growing when the buffer is full. How many rows are there then?": {
                "* filled": "* written"
            },
        },
        must_compile=True,
    ),
    Exercise(
        dqn_loss,
        _a_batch,
        {
            "Your targets come from the weights that are learning, and so move with every step.": {
                "network(target_weights": "network(weights"
            },
            "The weights have no part in your loss, so they could never learn from it.": {
                "network(weights": "network(target_weights"
            },
            "Your best next move may be an illegal one.": {"where(next_legal": "where(True"},
            "An illegal move counts as 0, and that beats a legal one whose value is below 0.": {
                "-jnp.inf": "0"
            },
            "The next value is often the other side's. What turns it to the mover's?": {
                "discount *": "abs(discount) *"
            },
            "Your loss is twice what it should be.": {" / 2": ""},
        },
        must_compile=True,
        gradient=gradient_by(1),
    ),
    Exercise(
        turned,
        _a_view,
        {
            "The boards are turned, but the moves stay on their old squares.": {
                "view.argsort()[actions]": "actions"
            },
            "Your moves turn the other way. `view` says where a square comes from, not goes to.": {
                ".argsort()": ""
            },
            "You turn both the other way. Square n of the new board shows the old view[n].": {
                ".argsort()": "",
                "[:, view]": "[:, view.argsort()]",
            },
        },
        must_compile=True,
    ),
    Exercise(
        adam_update,
        _a_gradient,
        {
            "Your update goes up the gradient.": {"-learning_rate": "learning_rate"},
            "Both averages began at 0, and you have not made up for that.": {
                " / (1 - 0.9**steps)": "",
                " / (1 - 0.999**steps)": "",
            },
            "A gradient that has always been 0 makes you divide 0 by 0.": {" + 1e-8": ""},
        },
        must_compile=True,
    ),
    Exercise(
        convolve,
        _a_plane,
        {
            "Your kernel is turned half round. Its top left is for the square up and left.": {
                ".ravel()": ".ravel()[::-1]"
            },
            "You read the kernel's rows as its columns.": {".ravel()": ".T.ravel()"},
            "Your board wraps round. Beyond the edge, everything counts as 0.": {
                "plane, 1": "plane, 1, 'wrap'"
            },
        },
    ),
]
