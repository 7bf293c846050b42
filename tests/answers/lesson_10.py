"""Right and wrong answers to the exercises of lesson 10."""

import jax.numpy as jnp
import numpy as np


def base_three(board, squares):
    return int("".join(str(board[square] + 1) for square in squares), 3)


def images(squares):
    places, found = [divmod(square, 8) for square in squares], []
    for turn in range(8):
        places = [(c, r) for r, c in places] if turn == 4 else [(c, 7 - r) for r, c in places]
        found.append([8 * row + column for row, column in places])
    return found


def looked_up(tables, tuples, board, where=images):
    return sum(tables[n][base_three(board, i)] for n, s in enumerate(tuples) for i in where(s))


def by_powers(tuples, room=lambda n: 3**n, empty=1):
    matrix, offsets = np.zeros((8 * len(tuples), 64)), np.zeros(8 * len(tuples))
    for row, image in enumerate(image for squares in tuples for image in images(squares)):
        matrix[row, image] = 3 ** np.arange(len(image))[::-1]
        offsets[row] = sum(room(len(s)) for s in tuples[: row // 8]) + empty * matrix[row].sum()
    return matrix, offsets


def step_by_step(weights, active, error, rate):
    for place in active:
        weights = weights.at[place].set(weights[place] + error * rate / active.size)
    return weights


ANSWERS = {
    "tuple_index": (
        base_three,
        [
            (lambda board, squares: base_three(board, squares[::-1]), "in reverse"),
            (lambda board, s: board[s] @ 3 ** np.arange(len(s))[::-1], "below 0"),
            (lambda board, squares: float(base_three(board, squares)), "of type int"),
            (lambda board, squares: base_three(board, [] + squares), "raised"),  # noqa: RUF005
        ],
    ),
    "symmetric_images": (
        images,
        [
            (lambda squares: images(squares)[:4], "four turns"),
            (lambda squares: [sorted(image) for image in images(squares)], "Keep their order"),
            (lambda squares: list(map(tuple, images(squares))), "must be a list"),
        ],
    ),
    "tuple_sum": (
        looked_up,
        [
            (lambda *given: looked_up(*given, where=lambda squares: [squares]), "all eight"),
            (lambda tables, tuples, board: looked_up(tables, tuples[:1], board), "first tuple"),
        ],
    ),
    "index_matrix": (
        by_powers,
        [
            (lambda tuples: by_powers(tuples, room=lambda n: 0), "first table"),
            (lambda tuples: by_powers(tuples, room=lambda n: 8 * 3**n), "share one table"),
            (lambda tuples: by_powers(tuples, empty=0), "an empty square"),
            (lambda tuples: by_powers([each[::-1] for each in tuples]), "in reverse"),
            (lambda tuples: (by_powers(tuples)[0].T, by_powers(tuples)[1]), "shape (64, 8)"),
            (lambda tuples: [part.tolist() for part in by_powers(tuples)], "NumPy arrays"),
        ],
    ),
    "tuple_step": (
        lambda w, active, error, rate: w + rate * error * jnp.eye(len(w))[active].mean(axis=0),
        [
            (lambda w, active, error, rate: w.at[active].add(rate * error), "overshoots"),
            (lambda w, a, e, rate: w.at[a].set(w[a] + rate * e / len(a)), "must move twice"),
            (lambda w, a, e, rate: w.at[a].multiply(1 + rate * e / len(a)), "You multiply"),
            (lambda w, a, e, rate: w.at[a].add(w[a] * rate * e / len(a)), "fails in"),
        ],
    ),
}

ALSO_RIGHT = [
    ("tuple_index", lambda board, s: (board[s] + 1) @ 3 ** np.arange(len(s))[::-1]),
    ("symmetric_images", lambda squares: np.array(images(squares))[::-1]),
    ("tuple_step", step_by_step),
]
