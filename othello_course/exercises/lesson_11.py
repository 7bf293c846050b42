"""Exercises of lesson 11: a replay memory, the loss, symmetries, Adam and a convolution."""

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


def remember(memory: Array, new: Array, written: Array) -> Array:
    """The memory, with the new rows after the last ones written, in place of the oldest."""
    places = (written + jnp.arange(len(new))) % len(memory)
    return memory.at[places].set(new)


def recall(memory: Array, written: Array, dice: Array) -> Array:
    """A row for each die, from among those that have been written."""
    filled = jnp.minimum(written, len(memory))
    return memory[(dice * filled).astype(int)]


def dqn_loss(network: Callable, weights: Any, slow: Any, batch: tuple) -> Array:
    """Half the mean squared error of the moves' values, with targets from the slow copy."""
    boards, moves, reward, discount, next_boards, next_legal = batch
    best_next = jnp.where(next_legal, network(slow, next_boards), -jnp.inf).max(axis=1)
    values = network(weights, boards)[jnp.arange(len(moves)), moves]
    return jnp.mean((values - (reward + discount * best_next)) ** 2) / 2


def turned(boards: Array, moves: Array, view: Array) -> tuple[Array, Array]:
    """The boards as this view shows them, and the same moves on those boards."""
    by_square = boards.reshape(len(boards), -1, 3)
    return by_square[:, view].reshape(boards.shape), view.argsort()[moves]


def adam_change(slope: Any, moments: tuple, learning_rate: float) -> tuple:
    """What to add to the weights, and the new moments."""
    steps, means, squares = moments
    steps = steps + 1
    means = jax.tree.map(lambda mean, new: 0.9 * mean + 0.1 * new, means, slope)
    squares = jax.tree.map(lambda square, new: 0.999 * square + 0.001 * new**2, squares, slope)

    def change(mean: Array, square: Array) -> Array:
        usual_size = jnp.sqrt(square / (1 - 0.999**steps))
        return -learning_rate * mean / (1 - 0.9**steps) / (usual_size + 1e-8)

    return jax.tree.map(change, means, squares), (steps, means, squares)


def convolve(plane: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    """For each square, the sum of the 3 × 3 squares around it, weighted by the kernel."""
    padded, (rows, columns) = np.pad(plane, 1), plane.shape
    around = [padded[r : r + rows, c : c + columns] for r in range(3) for c in range(3)]
    return np.tensordot(kernel.ravel(), around, axes=1)


def _new_rows(rng: Rng, size: int) -> Case:
    shape = (2,) * (size > 6)
    memory, new = rng.integers(1, 10, (5, *shape)), rng.integers(10, 100, (2, *shape))
    return in_jax(case_of(memory=memory, new=new, written=rng.integers(2 * size)))


def _some_dice(rng: Rng, size: int) -> Case:
    memory, written = 10 * np.arange(1, 6), rng.integers(1, 2 + size)
    dice = rng.choice([0, 0.13, 0.37, 0.52, 0.71, 0.99], 2)
    memory = np.stack([memory, memory + 1], axis=1) if size > 6 else memory
    return in_jax(case_of(memory=memory, written=written, dice=dice))


def _table(weights: Array, boards: Array) -> Array:
    return weights[boards]


def _a_batch(rng: Rng, size: int) -> Case:
    discount = rng.choice([-1.0, 1.0, 0.0], 2)
    batch = in_jax(
        case_of(
            boards=rng.integers(2, size=2),
            moves=rng.integers(3, size=2),
            reward=rng.choice([1.0, -1.0, 0.0], 2) * (discount == 0),
            discount=discount,
            next_boards=rng.integers(2, size=2),
            next_legal=np.array([rng.permutation(3) < rng.integers(1, 4) for _ in range(2)]),
        )
    )
    weights, slow = np.clip(numbers(rng, size, (2, 2, 3)), -1, 1)  # as the network's values are
    both = in_jax(case_of(weights=weights, slow=slow))
    words = f"where network(weights, boards) is weights[boards], {both.words}, and {batch.words}"
    return Case(words, (_table, *both.arguments, batch.arguments))


def _in_the_batch(place: int, change: Callable) -> Callable:
    def slip(network: Callable, weights: Array, slow: Array, batch: tuple) -> Array:
        changed = (*batch[:place], change(batch[place]), *batch[place + 1 :])
        return dqn_loss(network, weights, slow, changed)

    return slip


def _masked_by_zero(network: Callable, weights: Array, slow: Array, batch: tuple) -> Array:
    *_, next_boards, next_legal = batch
    next_values = network(slow, next_boards) * next_legal
    unmasked = (*batch[:-1], jnp.ones_like(next_legal))
    return dqn_loss(
        lambda w, boards: next_values if w is None else network(w, boards), weights, None, unmasked
    )


def _a_view(rng: Rng, size: int) -> Case:
    grid = np.arange(4).reshape(2, 2)
    view = np.rot90(pick(rng, [grid, grid.T]), int(rng.integers(4))).ravel()
    moves, boards = rng.integers(4, size=2), rng.integers(2, size=(2, 2, 2, 3)).astype(float)
    words = f"on two boards of 2 × 2, with moves={in_words(moves)} and view={in_words(view)}"
    return in_jax(Case(words, (boards, moves, view)))


def _a_slope(rng: Rng, size: int) -> Case:
    """For one array of weights, or from size 3 on for a network's list of layers."""

    def like_the_weights() -> Any:
        weight = numbers(rng, size, 2)
        return [{"weight": weight, "bias": numbers(rng, size, 1)}] if size > 2 else weight

    steps = int(rng.integers(size))
    slope, means = like_the_weights(), like_the_weights()
    squares = jax.tree.map(lambda mean: mean**2 + shares(rng, size), means)
    so_far = jax.tree.map(lambda each: each * (steps > 0), (means, squares))
    return in_jax(
        case_of(slope=slope, moments=(steps, *so_far), learning_rate=pick(rng, [1.0, 0.5]))
    )


def _with_change(change: Callable) -> Callable:
    """A slip in the last line, which has the steps, a mean, a square and the rate."""

    def slip(slope: Any, moments: tuple, rate: float) -> tuple:
        steps, *both = moments = adam_change(slope, moments, rate)[1]
        return jax.tree.map(lambda mean, square: change(steps, mean, square, rate), *both), moments

    return slip


def _a_plane(rng: Rng, size: int) -> Case:
    plane = rng.integers(2, size=[(2, 2), (2, 3), (4, 3)][size // 3]).astype(float)
    return case_of(plane=plane, kernel=rng.integers(-size, size + 1, (3, 3)).astype(float))


EXERCISES = [
    Exercise(
        remember,
        _new_rows,
        {
            "Once the memory is full, your new rows are lost. Where is the oldest row then?": (
                lambda memory, new, written: memory.at[written + jnp.arange(len(new))].set(new)
            ),
            "Your first new row wraps round, but the next ones must do so too.": (
                lambda memory, new, written: memory.at[
                    written % len(memory) + jnp.arange(len(new))
                ].set(new)
            ),
            "You always write at the start, over the newest rows. How many have been written?": (
                lambda memory, new, written: remember(memory, new, 0 * written)
            ),
        },
        must_compile=True,
    ),
    Exercise(
        recall,
        _some_dice,
        {
            "You draw from rows that nobody has written yet.": (
                lambda memory, written, dice: memory[(dice * len(memory)).astype(int)]
            ),
            "`written` goes on growing when the memory is full. How many rows are there then?": (
                lambda memory, written, dice: memory[(dice * written).astype(int)]
            ),
        },
        must_compile=True,
    ),
    Exercise(
        dqn_loss,
        _a_batch,
        {
            "Your targets come from the weights that are learning, and so move with every step.": (
                lambda network, weights, slow, batch: dqn_loss(network, weights, weights, batch)
            ),
            "The weights have no part in your loss, so they could never learn from it.": (
                lambda network, weights, slow, batch: dqn_loss(network, slow, slow, batch)
            ),
            "Your best next move may be an illegal one.": _in_the_batch(5, jnp.ones_like),
            "An illegal move counts as 0, and that beats a legal one whose value is below 0.": (
                _masked_by_zero
            ),
            "The next value is often the other side's. What turns it to the mover's?": (
                _in_the_batch(3, jnp.abs)
            ),
            "Your loss is twice what it should be.": lambda *given: 2 * dqn_loss(*given),
        },
        must_compile=True,
        gradient=gradient_by(1),
    ),
    Exercise(
        turned,
        _a_view,
        {
            "The boards are turned, but the moves stay on their old squares.": (
                lambda boards, moves, view: (turned(boards, moves, view)[0], moves)
            ),
            "Your moves turn the other way. `view` says where a square comes from, not goes to.": (
                lambda boards, moves, view: (turned(boards, moves, view)[0], view[moves])
            ),
            "You turn both the other way. Square n of the new board shows the old view[n].": (
                lambda boards, moves, view: turned(boards, moves, view.argsort())
            ),
        },
        must_compile=True,
    ),
    Exercise(
        adam_change,
        _a_slope,
        {
            "Your change goes up the slope.": (
                lambda slope, moments, rate: adam_change(slope, moments, -rate)
            ),
            "Both averages began at 0, and you have not made up for that.": _with_change(
                lambda steps, mean, square, rate: -rate * mean / (jnp.sqrt(square) + 1e-8)
            ),
            "A slope that has always been 0 makes you divide 0 by 0.": _with_change(
                lambda n, mean, square, rate: (
                    -rate * mean / (1 - 0.9**n) / jnp.sqrt(square / (1 - 0.999**n))
                )
            ),
        },
        must_compile=True,
    ),
    Exercise(
        convolve,
        _a_plane,
        {
            "Your kernel is turned half round. Its top left is for the square up and left.": (
                lambda plane, kernel: convolve(plane, kernel[::-1, ::-1])
            ),
            "You read the kernel's rows as its columns.": (
                lambda plane, kernel: convolve(plane, kernel.T)
            ),
            "Your board wraps round. Beyond the edge, everything counts as 0.": (
                lambda plane, kernel: convolve(np.pad(plane, 1, "wrap"), kernel)[1:-1, 1:-1]
            ),
        },
    ),
]
