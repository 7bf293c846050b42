"""Exercises of lesson 13: UCB, a rollout, and Monte Carlo tree search in plain Python."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import jax.numpy as jnp
import numpy as np
from jax import Array

from othello_course.exercises.differences import as_float, in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import Position

Line: TypeAlias = tuple[str, ...]  # the moves from the root
Tree: TypeAlias = dict[Line, tuple[int, float]]  # visits, and the total of their results for Black


def ucb_scores(means: Array, visits: Array, exploration: float) -> Array:
    """Each move's mean, and a bonus for being little tried. One never tried scores infinity."""
    bonus = exploration * jnp.sqrt(jnp.log(visits.sum()) / visits)
    return jnp.where(visits == 0, jnp.inf, means + bonus)


def rollout(position: Position, dice: Sequence[float]) -> float:
    """Black's result, 1, 0 or −1, when the dice choose every move to the end of the game."""
    for die in dice:
        if position.is_over:
            break
        moves = position.legal_moves
        position = position.play(moves[int(die * len(moves))])
    black, white = position.discs
    return float(np.sign(black - white))


def descend(tree: Tree, position: Position, exploration: float) -> tuple[Line, Position]:
    """Follow UCB until the line leaves the tree or the game ends. The line, and its position."""
    line: Line = ()
    while line in tree and not position.is_over:
        moves = sorted(position.legal_moves, key=SQUARE_NAMES.index)
        visits, totals = np.array([tree.get((*line, move), (0, 0)) for move in moves]).T
        side = 1 if position.to_move == "black" else -1
        scores = ucb_scores(side * totals / np.maximum(visits, 1), visits, exploration)
        move = moves[np.argmax(scores)]
        line, position = (*line, move), position.play(move)
    return line, position


def backed_up(tree: Tree, line: Line, result: float) -> Tree:
    """A new tree, with one more visit and this result at every node from the root to the line."""
    grown = dict(tree)
    for length in range(len(line) + 1):
        visits, total = tree.get(line[:length], (0, 0))
        grown[line[:length]] = visits + 1, total + result
    return grown


def plain_search(position: Position, judge: Callable, simulations: int, exploration: float) -> Tree:
    """The tree after so many simulations. `judge(position)` is a position's worth to Black."""
    tree: Tree = {(): (0, 0)}
    for _ in range(simulations):
        line, leaf = descend(tree, position, exploration)
        tree = backed_up(tree, line, judge(leaf))
    return tree


def _some_arms(rng: Rng, size: int) -> Case:
    visits, exploration = rng.integers(0, size + 1, 3), pick(rng, [1.0, 0.5, 2.0])
    means = numbers(rng, size, 3) * (visits > 0)
    return in_jax(case_of(means=means, visits=visits, exploration=exploration))


def _small_position(rng: Rng, plies: int) -> tuple[str, Position]:
    """From a random game on 4 × 4, where passes and endings are near."""
    position, moves = Position(size=4), []
    for _ in range(plies):
        move = pick(rng, position.legal_moves)
        if not position.play(move).is_over:
            position = position.play(move)
            moves.append(move)
    return f"on 4 × 4 {'after ' + ' '.join(moves) if moves else 'at the start'}", position


def _dice_to_roll(rng: Rng, size: int) -> Case:
    """An array of dice, with some to spare. Now and then the game is over already."""
    where, position = _small_position(rng, 12 - size)
    if rng.random() < 0.1:
        while not position.is_over:
            position = position.play(pick(rng, position.legal_moves))
        where = f"in the finished game {position!r}"
    dice = rng.choice([0, 0.13, 0.37, 0.52, 0.71, 0.99], position.empties + rng.integers(3))
    return Case(f"{where}, with dice={in_words(dice)}", (position, dice))


def _result_for_the_mover(position: Position, dice: Sequence[float]) -> float:
    return rollout(position, dice) * (1 if position.to_move == "black" else -1)


def _a_tree(rng: Rng, size: int) -> tuple[str, Position, Tree]:
    """Its totals are uneven, so that two moves that have been tried hardly ever tie."""
    where, position = _small_position(rng, int(rng.integers(11)))
    tree: Tree = {(): (0, 0)}
    for _ in range(rng.integers(2 * size - 2, 2 * size + 2)):
        line, _ = descend(tree, position, 1.0)
        tree = backed_up(tree, line, int(rng.integers(-64, 65)) / 64)
    return where, position, tree


def _a_descent(rng: Rng, size: int) -> Case:
    (where, position, tree), exploration = _a_tree(rng, size), pick(rng, [1.0, 0.1, 2.0])
    words = f"{where}, with tree={tree} and exploration={exploration:g}"
    return Case(words, (tree, position, exploration))


def _with_a_key(result: Any) -> tuple:
    line, position = result
    return line if isinstance(line, tuple) else "no tuple, and so no key of the tree", position


def _misread(side: Callable, mean: bool = True, order: Callable = SQUARE_NAMES.index) -> Callable:
    """A slip in whose side a node is seen from, in its mean, or in the order of the moves."""

    def slip(tree: Tree, position: Position, exploration: float) -> tuple[Line, Position]:
        line: Line = ()
        root = position
        while line in tree and not position.is_over:
            moves = sorted(position.legal_moves, key=order)
            visits, totals = np.array([tree.get((*line, move), (0, 0)) for move in moves]).T
            worth = side(root, position, line) * totals / (np.maximum(visits, 1) if mean else 1)
            move = moves[np.argmax(ucb_scores(worth, visits, exploration))]
            line, position = (*line, move), position.play(move)
        return line, position

    return slip


def _mover(root: Position, position: Position, line: Line) -> int:
    return 1 if position.to_move == "black" else -1


def _a_result(rng: Rng, size: int) -> Case:
    _, position, tree = _a_tree(rng, (size + 1) // 2)
    line, result = descend(tree, position, 1.0)[0], pick(rng, [1.0, -1.0, 0.5, 0.0])
    return Case(f"with tree={tree}, line={line} and result={result:g}", (tree, line, result))


def _only_at(lengths: Callable, sign: Callable = lambda length: 1) -> Callable:
    def slip(tree: Tree, line: Line, result: float) -> Tree:
        old = {line[:n]: tree.get(line[:n], (0, 0)) for n in lengths(len(line))}
        return tree | {
            at: (n + 1, total + sign(len(at)) * result) for at, (n, total) in old.items()
        }

    return slip


def _disc_lead(position: Position) -> float:
    return (position.discs[0] - position.discs[1]) / 16


def _a_search(rng: Rng, size: int) -> Case:
    where, position = _small_position(rng, int(rng.integers(10)))
    simulations, exploration = int(rng.integers(size, 2 * size + 1)), pick(rng, [1.0, 0.1])
    words = case_of(simulations=simulations, exploration=exploration).words
    words = f"{where}, {words} and a judge that gives Black's lead in discs over 16"
    return Case(words, (position, _disc_lead, simulations, exploration))


EXERCISES = [
    Exercise(
        ucb_scores,
        _some_arms,
        {
            "Before a second visit the log is 0, and then an untried move's bonus is 0 / 0.": (
                lambda means, visits, c: means + c * jnp.sqrt(jnp.log(visits.sum()) / visits)
            ),
            "Your bonus takes the log of a move's own visits. It needs that of all the visits.": (
                lambda means, visits, c: jnp.where(
                    visits == 0, jnp.inf, means + c * jnp.sqrt(jnp.log(visits) / visits)
                )
            ),
            "`exploration` has no part in your bonus.": (
                lambda means, visits, c: ucb_scores(means, visits, 1.0)
            ),
        },
        must_compile=True,
    ),
    Exercise(
        rollout,
        _dice_to_roll,
        {
            "Your result is for the side that was to move. The tree keeps Black's.": (
                _result_for_the_mover
            ),
            "Your result is White's.": lambda position, dice: -rollout(position, dice),
            "A draw is worth 0, but you count it as a loss.": (
                lambda position, dice: rollout(position, dice) or -1
            ),
            "You use the first die for every move.": (
                lambda position, dice: rollout(position, dice[:1] * len(dice))
            ),
        },
        tidy=as_float,
    ),
    Exercise(
        descend,
        _a_descent,
        {
            "In your tree White helps Black. The totals are Black's: what does White want?": (
                _misread(lambda root, position, line: 1)
            ),
            "You assume that the sides take turns. After a pass they do not: ask the position.": (
                _misread(lambda root, position, line: _mover(root, root, line) * (-1) ** len(line))
            ),
            "Each side chooses what is best for the other.": (
                _misread(lambda *given: -_mover(*given))
            ),
            "You give UCB the totals, where it needs the means.": _misread(_mover, mean=False),
            "Among untried moves you take the first in the alphabet, not the lowest square.": (
                _misread(_mover, order=str)
            ),
        },
        tidy=_with_a_key,
        trials=160,
    ),
    Exercise(
        backed_up,
        _a_result,
        {
            "Only the last node hears of the result. The nodes above it need it too.": (
                _only_at(lambda length: [length])
            ),
            "You stop one short, so the new node never joins the tree.": _only_at(range),
            "The root, whose line is (), was visited too.": (
                _only_at(lambda length: range(1, length + 1))
            ),
            "You change the result's sign as you go. In this tree every total is Black's.": (
                _only_at(lambda length: range(length + 1), lambda length: (-1) ** length)
            ),
        },
    ),
    Exercise(
        plain_search,
        _a_search,
        {
            "You judge the root every time. Which position has the descent reached?": (
                lambda root, judge, *rest: plain_search(root, lambda _: judge(root), *rest)
            ),
            "Your tree has one visit too few.": (
                lambda root, judge, simulations, c: plain_search(root, judge, simulations - 1, c)
            ),
        },
        trials=48,
    ),
]
