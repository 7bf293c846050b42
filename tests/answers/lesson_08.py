"""Right and wrong answers to the exercises of lesson 08."""

import numpy as np

from othello_course.engine.lspi.solving import Equations


def sample_by_sample(basis, next_basis, rewards, discount):
    a = sum(np.outer(f, f - discount * g) for f, g in zip(basis, next_basis, strict=True))
    return Equations(a, rewards @ basis)


def until_small(improve, weights, most, tolerance):
    for _ in range(most):
        if np.linalg.norm(weights := improve(weights)) < tolerance:
            break
    return weights


def until_the_norm_settles(improve, weights, most, tolerance):
    for _ in range(most):
        norm, weights = np.linalg.norm(weights), improve(weights)
        if abs(norm - np.linalg.norm(weights)) < tolerance:
            break
    return weights


def by_recursion(improve, weights, most, tolerance):
    new = improve(weights)
    done = most == 1 or np.sqrt(np.sum((new - weights) ** 2)) < tolerance
    return new if done else by_recursion(improve, new, most - 1, tolerance)


def board_by_board(game, weights, boards, otherwise=None):
    moves = []
    for values, legal in zip(game.values(weights, boards), game.legal(boards), strict=True):
        default = game.PASS if otherwise is None else otherwise
        moves.append(max(np.flatnonzero(legal), key=values.__getitem__, default=default))
    return np.array(moves), game.worst_replies(weights, boards, np.array(moves))


def hidden_by(fill):
    def pair(game, weights, boards):
        legal = game.legal(boards)
        moves = np.argmax(np.where(legal, game.values(weights, boards), fill), axis=1)
        moves[legal.sum(axis=1) == 0] = game.PASS
        return moves, game.worst_replies(weights, boards, moves)

    return pair


def all_at_once(game, weights, batches, gamma, stops=True):
    rows = []
    for batch in batches:
        later, rewards, going_on = game.after(*batch)
        ahead = game.basis(later, *board_by_board(game, weights, later))
        ahead = np.where((going_on == 0)[:, None] & stops, 0, ahead)
        rows.append((game.basis(*batch), ahead, rewards))
    return sample_by_sample(*map(np.concatenate, zip(*rows, strict=True)), gamma)


ANSWERS = {
    "minimax_pair": (
        board_by_board,
        [
            (lambda *given: board_by_board(*given, otherwise=0), "no move is legal"),
            (hidden_by(0), "counts as 0"),
            (hidden_by(-1), "can fall lower"),
        ],
    ),
    "policy_equations": (
        all_at_once,
        [
            (lambda *given: all_at_once(*given, stops=False), "still looks ahead"),
            (lambda game, w, batches, g: all_at_once(game, w, [batches[-1]], g), "last batch"),
            (lambda game, w, batches, g: all_at_once(game, w, batches, 1), "plays no part"),
        ],
    ),
    "lstdq_matrices": (
        sample_by_sample,
        [
            (lambda f, g, r, discount: Equations((f - discount * g).T @ f, r @ f), "transposed"),
            (lambda f, g, r, discount: sample_by_sample(f, g, r, 1), "discount is missing"),
        ],
    ),
    "iterate": (
        by_recursion,
        [
            (lambda improve, w, most, tolerance: by_recursion(improve, w, most, -1), "never stop"),
            (lambda improve, w, most, tolerance: by_recursion(improve, w, 1, 0), "only once"),
            (until_small, "fails in"),
            (until_the_norm_settles, "norm of their difference"),
        ],
    ),
}

ALSO_RIGHT = [
    ("minimax_pair", hidden_by(-1e9)),
    (
        "lstdq_matrices",
        lambda f, g, r, d: Equations(f.T @ f - d * f.T @ g, (f * r[:, None]).sum(0)),
    ),
]
