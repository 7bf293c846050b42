"""Exercises of lesson 08: LSTDQ's matrices, the minimax policy, its equations, the iteration."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from othello_course.engine.lspi.solving import Equations, iterate, lstdq_matrices
from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick, shares
from othello_course.exercises.stones import Stones


def minimax_pair(game: Any, weights: np.ndarray, boards: np.ndarray) -> tuple:
    """On each board, my best legal move or else a pass, and the reply that I fear most."""
    legal = game.legal(boards)
    best = np.where(legal, game.values(weights, boards), -np.inf).argmax(axis=1)
    moves = np.where(legal.any(axis=1), best, game.PASS)
    return moves, game.worst_replies(weights, boards, moves)


def policy_equations(game: Any, weights: np.ndarray, batches: Sequence, gamma: float) -> Equations:
    """A and b for the minimax policy of these weights, added up over all the samples."""
    a, b = np.zeros((len(weights), len(weights))), np.zeros(len(weights))
    for boards, moves, replies in batches:
        next_boards, rewards, going_on = game.after(boards, moves, replies)
        next_moves, next_replies = minimax_pair(game, weights, next_boards)
        basis = game.basis(boards, moves, replies)
        next_basis = game.basis(next_boards, next_moves, next_replies)
        next_basis = next_basis * going_on[:, None]  # nothing follows the end of a game
        part = lstdq_matrices(basis, next_basis, rewards, gamma)
        a, b = a + part.a, b + part.b
    return Equations(a, b)


def _samples(rng: Rng, size: int) -> Case:
    samples, functions = rng.integers(1, size + 2, 2)
    basis, next_basis = numbers(rng, size, (2, samples, functions))
    rewards, discount = numbers(rng, size, samples), shares(rng, size)
    return case_of(basis=basis, next_basis=next_basis, rewards=rewards, discount=discount)


def _weights(rng: Rng, game: Stones) -> np.ndarray:
    """No two are equal, so there are no ties. As in a real fit, some lie far below -1."""
    return (rng.permutation(game.functions) - game.functions // 2) * pick(rng, [0.1, 0.1, 10.0])


def _piles(rng: Rng, size: int) -> Case:
    game = Stones(4)
    weights, boards = _weights(rng, game), rng.integers(5, size=1 + size // 2)
    words = (
        f"for piles of {in_words(boards)} stones, with values "
        f"{in_words(game.values(weights, boards))} and legal {in_words(game.legal(boards))}"
    )
    return Case(words, (game, weights, boards))


def _paired(choose: Callable) -> Callable:
    """A slip in the choice of the move, from the values, the legal moves and the right choice."""

    def slip(game: Stones, weights: np.ndarray, boards: np.ndarray) -> tuple:
        right, _ = minimax_pair(game, weights, boards)
        moves = choose(game.values(weights, boards), game.legal(boards), right)
        return moves, game.worst_replies(weights, boards, moves)

    return slip


def _batches(rng: Rng, size: int) -> Case:
    game, gamma = Stones(6), pick(rng, [1.0, 0.5, 0.9][:size])
    every = np.transpose(game.every_sample())
    drawn = [rng.choice(every, rng.integers(1, 2 + size // 3)) for _ in range(1 + size // 3)]
    listed = " and ".join(str([tuple(row) for row in rows.tolist()]) for rows in drawn)
    words = f"with gamma={gamma:g} and batches of the samples (stones, move, reply) {listed}"
    return Case(words, (game, _weights(rng, game), [tuple(rows.T) for rows in drawn], gamma))


def _looking_ahead(mistake: str) -> Callable:
    def slip(game: Stones, weights: np.ndarray, batches: Sequence, gamma: float) -> Equations:
        boards, *played = map(np.concatenate, zip(*batches, strict=True))
        later, rewards, going_on = game.after(boards, *played)
        chosen = minimax_pair(game, weights, boards if mistake == "stays" else later)
        ahead = game.basis(later, *(played if mistake == "repeats" else chosen))
        ahead = ahead if mistake == "goes on" else ahead * going_on[:, None]
        return lstdq_matrices(game.basis(boards, *played), ahead, rewards, gamma)

    return slip


def _improver(rng: Rng, size: int) -> Case:
    """Whole numbers and halves, so that some moves are exactly as long as the tolerance."""
    weights, shift = rng.integers(-4, 5, (2, (size + 2) // 3)).astype(float)
    factor, tolerance = pick(rng, [0.5, 0.5, -0.5, -1, 1]), pick(rng, [1, 2, 0.5, 0.01])
    words, given = case_of(
        weights=weights, most=int(rng.integers(1, 2 * size + 2)), tolerance=tolerance
    )
    improve = f"improve(w) = {factor} * w + {in_words(shift)}"
    return Case(f"{words} and {improve}", (lambda w: factor * w + shift, *given))


def _by_two_norms(
    improve: Callable, weights: np.ndarray, most: int, tolerance: float
) -> np.ndarray:
    for _ in range(most):
        before, weights = weights, improve(weights)
        if abs(np.linalg.norm(weights) - np.linalg.norm(before)) < tolerance:
            break
    return weights


def _one_short(improve: Callable, weights: np.ndarray, most: int, tolerance: float) -> np.ndarray:
    for _ in range(most):
        if np.linalg.norm(improve(weights) - weights) < tolerance:
            break
        weights = improve(weights)
    return weights


EXERCISES = [
    Exercise(
        lstdq_matrices,
        _samples,
        {
            "Your A is transposed. Which of the two factors decides the row?": (
                lambda *given: Equations(lstdq_matrices(*given).a.T, lstdq_matrices(*given).b)
            ),
            "Your A has a row for each sample. It needs one for each basis function.": (
                lambda f, g, rewards, discount: Equations(f @ (f - discount * g).T, f.T @ rewards)
            ),
            "The discount is missing.": lambda f, g, rewards, _: lstdq_matrices(f, g, rewards, 1.0),
            "The next basis is taken away, not added.": (
                lambda f, g, rewards, discount: lstdq_matrices(f, g, rewards, -discount)
            ),
        },
    ),
    Exercise(
        minimax_pair,
        _piles,
        {
            "Where no move is legal you still play one. What must the player do there?": _paired(
                lambda values, legal, right: np.where(legal, values, -np.inf).argmax(axis=1)
            ),
            "Your best move may be illegal, and then its value means nothing.": _paired(
                lambda values, legal, right: np.where(legal.any(1), values.argmax(1), right)
            ),
            "An illegal move counts as 0, and that beats a legal one whose value is below 0.": (
                _paired(
                    lambda v, legal, right: np.where(legal.any(1), (v * legal).argmax(1), right)
                )
            ),
            "An illegal move counts as -1, but a weighted sum can fall lower than that.": _paired(
                lambda v, legal, right: np.where(
                    legal.any(1), np.where(legal, v, -1).argmax(1), right
                )
            ),
        },
    ),
    Exercise(
        policy_equations,
        _batches,
        {
            "A sample that ends the game still looks ahead. What should its φ' be?": (
                _looking_ahead("goes on")
            ),
            "You choose the next move and reply on the wrong boards. Where are they played?": (
                _looking_ahead("stays")
            ),
            "Your φ' plays the sample's own move and reply again. Who should choose them?": (
                _looking_ahead("repeats")
            ),
            "Only the last batch counts.": (
                lambda game, w, batches, gamma: policy_equations(game, w, batches[-1:], gamma)
            ),
            "Only the first batch counts. Do you leave the loop too soon?": (
                lambda game, w, batches, gamma: policy_equations(game, w, batches[:1], gamma)
            ),
            "`gamma` plays no part.": (
                lambda game, w, batches, gamma: policy_equations(game, w, batches, 1.0)
            ),
        },
        trials=120,
    ),
    Exercise(
        iterate,
        _improver,
        {
            "You never stop early. Leave the loop once the weights hardly move.": (
                lambda improve, weights, most, tolerance: iterate(improve, weights, most, 0)
            ),
            "You stop with the weights from before the last improvement. Return the new ones.": (
                _one_short
            ),
            "You improve only once. The old weights must not be the same variable as the new.": (
                lambda improve, weights, most, tolerance: improve(weights)
            ),
            "Weights can move far and keep their norm. You want the norm of their difference.": (
                _by_two_norms
            ),
        },
        trains=True,
    ),
]
