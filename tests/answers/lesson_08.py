"""Right and wrong answers to the exercises of lesson 08."""

from functools import partial

import numpy as np
from numpy.linalg import norm

import othello_lib as ol
from othello_lib.toolbox import OTHELLO, empty_buffer


def sample_by_sample(basis, next_basis, rewards, gamma):
    a = sum(np.outer(f, f - gamma * g) for f, g in zip(basis, next_basis, strict=True))
    return a, rewards @ basis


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


def solved(game, weights, batches, gamma, ridge):
    a, b = all_at_once(game, weights, batches, gamma)
    return np.linalg.inv(a + np.diag(np.full(len(b), ridge))) @ b


def until(distance, game, weights, batches, gamma, ridge, iterations, tolerance):
    for _ in range(iterations):
        old, weights = weights, solved(game, weights, batches, gamma, ridge)
        if distance(weights, old) < tolerance:
            break
    return weights


iterated = partial(until, lambda new, old: np.sqrt(np.sum((new - old) ** 2)))


def field_by_field(env, game, epsilon, gamma, ridge, memory, weights, state, key, _, dtype="f4"):
    batch, env_state, finished = game.gather(env, epsilon, weights, state[0], key)
    buffer = [np.array([*old, new][-memory:]) for old, new in zip(state[1], batch, strict=True)]
    batches = [[field[n] for field in buffer] for n in range(len(buffer[0]))]
    new = np.array(solved(game, weights, batches, gamma, ridge), dtype)
    return new, (env_state, tuple(buffer)), {"change": norm(weights - new), "games": finished}


def wired(env, epsilon, ridge, memory, abreast, gamma, game, compiled=False):
    game = OTHELLO if game is None else game
    return ol.Agent(
        game.network,
        lambda key: (game.network.init(key), [env.reset(key, abreast), empty_buffer(abreast)]),
        partial(field_by_field, env, game, epsilon, gamma, ridge, memory),
        compiled=compiled,
    )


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
            (lambda f, g, r, gamma: ((f - gamma * g).T @ f, r @ f), "transposed"),
            (lambda f, g, r, gamma: sample_by_sample(f, g, r, 1), "is missing"),
        ],
    ),
    "lspi": (
        iterated,
        [
            (lambda *given: iterated(*given[:-1], -1), "never stop"),
            (lambda *given: iterated(*given[:-2], 1, 0), "only the first policy"),
            (
                partial(until, lambda new, old: abs(norm(new) - norm(old))),
                "norm of their difference",
            ),
        ],
    ),
    "lspi_step": (
        field_by_field,
        [
            (lambda *given: field_by_field(*given[:5], 99, *given[6:]), "for ever"),
            (partial(field_by_field, dtype=float), "double precision"),
        ],
    ),
    "make_lspi": (
        wired,
        [
            (partial(wired, compiled=True), "cannot be compiled"),
            (lambda *given: wired(*given[:-1], None), "whatever `game`"),
        ],
    ),
}

ALSO_RIGHT = [
    ("minimax_pair", hidden_by(-1e9)),
    (
        "lstdq_matrices",
        lambda f, g, r, d: (f.T @ f - d * f.T @ g, (f * r[:, None]).sum(0)),
    ),
]
