"""The table of 4 × 4 Othello, against a plain search that shares no code with the library."""

from functools import cache

import numpy as np
import pytest

import othello_lib as ol
from othello_course.exercises.small_game import MOVE_NAMES, PERFECT, RANDOM, small_game

START = "-----OX--XO-----", "X"
OTHER = {"X": "O", "O": "X"}


def rays(square):
    row, column = divmod(square, 4)
    for down, right in [(d, r) for d in (-1, 0, 1) for r in (-1, 0, 1) if d or r]:
        line = [(row + n * down, column + n * right) for n in (1, 2, 3)]
        yield [4 * r + c for r, c in line if 0 <= r < 4 and 0 <= c < 4]


RAYS = [[ray for ray in rays(square) if len(ray) > 1] for square in range(16)]


@cache
def boards_after(board, side):
    found = {}
    for square in (square for square in range(16) if board[square] == "-"):
        flipped = []
        for ray in RAYS[square]:
            rest = "".join([board[each] for each in ray]).lstrip(OTHER[side])
            flipped += ray[: len(ray) - len(rest)] if rest.startswith(side) else []
        if flipped:
            turned = {square, *flipped}
            found[square] = "".join([side if n in turned else was for n, was in enumerate(board)])
    return found


@cache
def children(board, side):
    return {
        move: (after, next((s for s in (OTHER[side], side) if boards_after(after, s)), None))
        for move, after in (boards_after(board, side) if side else {}).items()
    }


def mean(values):
    return sum(values) / len(values)


def search(black, white, prize=lambda lead, empty: (lead > 0) - (lead < 0)):
    """Black's value of the start, and how many states there are."""

    @cache
    def value(board, side):
        if side is None:
            return prize(board.count("X") - board.count("O"), board.count("-"))
        values = [value(*child) for child in children(board, side).values()]
        return (black if side == "X" else white)(values)

    return value(*START), value.cache_info().currsize


@pytest.mark.slow
def test_the_steps_are_those_of_the_environment():
    game, env = small_game(), ol.Env(size=4)
    assert game.positions[0] == ol.Position(size=4)
    assert sorted(MOVE_NAMES[move] for move in game.steps[0]) == ["a2", "b1", "c4", "d3"]
    some = np.argwhere(game.legal)[::200]
    games = env.games([game.positions[state] for state, _ in some])
    games, rewards, discounts = env.after(games, some[:, 1])
    assert set(discounts.tolist()) == {-1, 0, 1}
    for n, (state, move) in enumerate(some):
        step = game.numbers[env.position(games, n)], float(rewards[n]), float(discounts[n])
        assert game.steps[state][move] == step


@pytest.mark.slow
def test_every_state_and_step_is_the_plain_search_s():
    game = small_game()
    plain = [(p.to_text()[:16], p.to_move and p.to_text()[-1]) for p in game.positions]
    assert len(set(plain)) == len(plain) == search(max, min)[1] == 52_887
    for state, steps in zip(plain, game.steps, strict=True):
        assert {move: plain[after] for move, (after, _, _) in steps.items()} == children(*state)


@pytest.mark.slow
def test_true_values_are_the_plain_search_s():
    def careless(best):
        return lambda values: 0.9 * best(values) + 0.1 * mean(values)

    game = small_game()
    for mine, theirs, black, white in [
        (PERFECT, PERFECT, max, min),
        (PERFECT, RANDOM, max, mean),
        (RANDOM, PERFECT, mean, min),
        (RANDOM, RANDOM, mean, mean),
        (0.1, RANDOM, careless(max), mean),
        (0.1, 0.1, careless(max), careless(min)),
    ]:
        assert game.true_values(mine, theirs).states[0] == pytest.approx(search(black, white)[0])
    as_black, as_white = search(max, mean)[0], -search(mean, min)[0]
    assert [round((value + 1) / 2, 4) for value in (as_black, as_white)] == [0.9595, 1]


@pytest.mark.slow
def test_black_loses_by_8_discs_or_by_10_with_the_empty_squares():
    assert search(max, min, lambda lead, empty: lead)[0] == -8
    margin, _ = search(max, min, lambda lead, empty: lead + empty * ((lead > 0) - (lead < 0)))
    assert margin == max(ol.solve(ol.Position(size=4)).values()) == -10
