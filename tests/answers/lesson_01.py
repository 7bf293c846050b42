"""Right and wrong answers to the exercises of lesson 01."""

import jax
import jax.numpy as jnp

from othello_lib.game.bitboards import bitboard
from othello_lib.game.rules import DIRECTIONS, landing_squares, step


def shifted(bits, direction):
    return jnp.left_shift(bits, direction) if direction > 0 else jnp.right_shift(bits, -direction)


def walk(origin, theirs, direction, steps=6):
    found, front = bitboard(0), origin
    for _ in range(steps):
        front = step(front, direction) & theirs
        found = found | front
    return found


def beyond_the_runs(origin, through):
    return sum_of(step(walk(origin, through, way), way) for way in DIRECTIONS)


def sum_of(sets):
    total = bitboard(0)
    for each in sets:
        total = total | each
    return total


def told(they, me, lead, worth=jnp.sign):
    return (~they & ~me) * worth(lead), (me & ~they).astype(int) - they


def told_with_an_if(they, me, lead):
    discount = jnp.array([-1 if t else 1 if m else 0 for t, m in zip(they, me, strict=True)])
    return (discount == 0) * jnp.sign(lead), discount


def one_step(env, policy, before, key):
    actions = policy(key, env.observe(before), env.legal(before))
    after, *outcome = env.step(before, actions)
    return after, (actions, *outcome)


def moved(loss, weights, by):
    return {name: weights[name] + by * grad for name, grad in jax.grad(loss)(weights).items()}


ANSWERS = {
    "reward_and_discount": (
        told,
        [
            (lambda *board: told(*board, worth=lambda lead: lead), "the margin"),
            (lambda they, me, lead: told(they, me & False, lead), "Perhaps I still can"),
            (told_with_an_if, "jnp.where"),
        ],
    ),
    "best_legal_actions": (
        lambda values, legal: jnp.argmax(values + jnp.log(legal * 1.0), axis=-1),
        [
            (lambda values, legal: values.argmax(1), "illegal actions too"),
            (lambda values, legal: (values * legal).argmax(1), "counts as 0"),
        ],
    ),
    "interact": (
        one_step,
        [
            (lambda *given: (given[2], one_step(*given)[1]), "the old state"),
            (lambda *given: one_step(*given[:3], jax.random.key(0)), "same random numbers"),
        ],
    ),
    "descent_step": (
        lambda loss, weights, rate: moved(loss, weights, -rate),
        [(moved, "uphill"), (lambda loss, weights, rate: moved(loss, weights, -1), "no part")],
    ),
    "step": (
        lambda bits, way: bitboard(landing_squares(way)) & shifted(bits, way),
        [
            (shifted, "wrap round"),
            (lambda bits, way: shifted(bitboard(landing_squares(way)) & bits, way), "mask before"),
            (lambda bits, way: shifted(bits, way) & landing_squares(way), "bitboard(...)"),
        ],
    ),
    "run_from": (
        walk,
        [
            (lambda *line: walk(*line, steps=5), "one step short"),
            (lambda origin, theirs, way: theirs & step(origin, way), "only the first disc"),
        ],
    ),
    "legal_moves": (
        lambda s: beyond_the_runs(s.mine, s.theirs) & ~s.mine & ~s.theirs,
        [
            (lambda s: beyond_the_runs(s.mine, s.theirs), "only the empty squares"),
            (lambda s: beyond_the_runs(s.theirs, s.mine) & ~s.mine & ~s.theirs, "other side's"),
        ],
    ),
}

ALSO_RIGHT = [
    ("run_from", lambda *line: walk(*line, steps=7)),
]
