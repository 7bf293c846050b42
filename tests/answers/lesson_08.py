"""Right and wrong answers to the exercises of lesson 08."""

import numpy as np
from scipy.ndimage import binary_dilation

from othello_lib.game.bitboards import bitboard, count
from othello_lib.game.rules import DIRECTIONS, encode, step
from othello_lib.tuned.lspi.solving import Equations


def sum_of(sets):
    total = bitboard(0)
    for each in sets:
        total = total | each
    return total


def touching(these, those, directions=DIRECTIONS):
    return count(sum_of(these & step(those, way) for way in directions))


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


def last_minimax(table):
    row = max(range(len(table)), key=lambda n: (min(table[n]), n))
    return [row, min(range(len(table[row])), key=lambda n: (table[row][n], -n))]


def frontier_on_a_grid(state):
    board = np.asarray(encode(state)).reshape(8, 8)
    return np.sum((board == 1) & binary_dilation(board == 0, np.ones((3, 3))))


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
    "frontier": (
        lambda s: int(touching(s.mine, ~(s.mine | s.theirs))),
        [
            (lambda s: touching(s.mine, ~(s.mine | s.theirs), DIRECTIONS[:4]), "diagonals"),
            (lambda s: touching(~(s.mine | s.theirs), s.mine), "count empty squares"),
        ],
    ),
    "lstdq_matrices": (
        sample_by_sample,
        [
            (lambda f, g, r, discount: Equations((f - discount * g).T @ f, r @ f), "transposed"),
            (lambda f, g, r, discount: sample_by_sample(f, g, r, 1), "discount is missing"),
        ],
    ),
    "minimax_choice": (
        lambda q: ((row := max(range(len(q)), key=lambda n: min(q[n]))), np.argmin(q[row])),
        [
            (lambda q: ((row := np.argmax(q) // q.shape[1]), np.argmin(q[row])), "You hope"),
            (lambda q: ((row := np.argmax(q.min(1))), np.argmax(q[row])), "reply is their worst"),
            (lambda q: tuple(np.argwhere(q == max(map(min, q)))[0]), "in any row"),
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
    ("frontier", frontier_on_a_grid),
    (
        "lstdq_matrices",
        lambda f, g, r, d: Equations(f.T @ f - d * f.T @ g, (f * r[:, None]).sum(0)),
    ),
    ("minimax_choice", last_minimax),
]
