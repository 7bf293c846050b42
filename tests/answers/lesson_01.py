"""Right and wrong answers to the exercises of lesson 01."""

import jax.numpy as jnp

from othello_lib.game.bitboards import bitboard, count, only
from othello_lib.game.rules import DIRECTIONS, State, flips, landing_squares, run_from, step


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


def flips_by_walking_back(state, placed):
    return sum_of(
        run_from(placed, state.theirs, way) & run_from(state.mine, state.theirs, -way)
        for way in DIRECTIONS
    )


def flips_with_an_if(state, placed):
    runs = {way: run_from(placed, state.theirs, way) for way in DIRECTIONS}
    return sum_of(run for way, run in runs.items() if step(run, way) & state.mine)


def toggled(state, move):
    turned = flips(state, only(move))
    return State(state.mine ^ turned ^ only(move), state.theirs ^ turned, state.black_to_move)


def told(state, worth=jnp.sign, passes=True):
    mine = beyond_the_runs(state.mine, state.theirs) & ~(state.mine | state.theirs) != 0
    theirs = beyond_the_runs(state.theirs, state.mine) & ~(state.mine | state.theirs) != 0
    discount = (passes & mine & ~theirs).astype(int) - theirs
    return (discount == 0) * worth(count(state.mine) - count(state.theirs)), discount


ANSWERS = {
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
    "flips": (
        flips_by_walking_back,
        [
            (lambda s, new: sum_of(walk(new, s.theirs, way) for way in DIRECTIONS), "closes"),
            (flips_with_an_if, "jnp.where"),
        ],
    ),
    "afterstate": (
        toggled,
        [
            (lambda s, m: toggled(s, m)._replace(theirs=s.theirs), "belong to both"),
            (lambda s, m: State(s.mine | flips(s, only(m)), *toggled(s, m)[1:]), "new disc is"),
            (lambda s, m: s._replace(mine=s.mine | flips(s, m)), "only(move)"),
            (lambda s, m: tuple(toggled(s, m)), "should be a State"),
        ],
    ),
    "reward_and_discount": (
        told,
        [
            (lambda s: told(s, worth=lambda lead: lead), "the margin"),
            (lambda s: told(s, passes=False), "Perhaps I still can"),
        ],
    ),
}

ALSO_RIGHT = [
    ("run_from", lambda *line: walk(*line, steps=7)),
]
