"""Exercises of lesson 13: tree search in plain Python, and the functions of `agents/mcts.py`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from othello_course.exercises.differences import as_float, in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, in_jax, numbers, pick
from othello_course.exercises.made_up_games import V_NETWORK, step_exercise
from othello_lib.agents.mcts import TrainState, ucb_scores, value_step
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import Position

Line: TypeAlias = tuple[str, ...]  # the moves from the root
Tree: TypeAlias = dict[Line, tuple[int, float]]  # visits, and the total of their results for Black


def rollout(position: Position, uniforms: Sequence[float]) -> float:
    """Black's result, 1, 0 or −1, when the random numbers choose every move to the game's end."""
    for uniform in uniforms:
        if position.is_over:
            break
        moves = position.legal_moves
        position = position.play(moves[int(uniform * len(moves))])
    black, white = position.discs
    return float(np.sign(black - white))


def select_leaf(tree: Tree, position: Position, exploration: float) -> tuple[Line, Position]:
    """The line that UCB selects until it leaves the tree or the game ends, and its position."""
    line: Line = ()
    while line in tree and not position.is_over:
        moves = sorted(position.legal_moves, key=SQUARE_NAMES.index)
        visits, totals = np.array([tree.get((*line, move), (0, 0)) for move in moves]).T
        side = 1 if position.to_move == "black" else -1
        means = side * totals / np.maximum(visits, 1)
        move = moves[np.argmax(ucb_scores(means, visits, exploration))]
        line, position = (*line, move), position.play(move)
    return line, position


def backpropagate(tree: Tree, line: Line, result: float) -> Tree:
    """A new tree, with one more visit and this result at every node from the root to the line."""
    grown = dict(tree)
    for length in range(len(line) + 1):
        visits, total = tree.get(line[:length], (0, 0))
        grown[line[:length]] = visits + 1, total + result
    return grown


def plain_search(
    position: Position, evaluate: Callable, simulations: int, exploration: float
) -> Tree:
    """The tree after so many simulations. `evaluate(position)` is a position's value to Black."""
    tree: Tree = {(): (0, 0)}
    for _ in range(simulations):
        line, leaf = select_leaf(tree, position, exploration)
        tree = backpropagate(tree, line, evaluate(leaf))
    return tree


def _some_arms(rng: Rng, size: int) -> Case:
    visits, exploration = rng.integers(0, size + 1, 3), pick(rng, [1.0, 0.5, 2.0])
    means = numbers(rng, size, 3) * (visits > 0)
    return in_jax(case_of(means=means, visits=visits, exploration=exploration))


def _small_position(rng: Rng, plies: int) -> tuple[str, Position]:
    """A position from a random game on 4 × 4, where passes and endings are near, and its moves."""
    position, moves = Position(size=4), []
    for _ in range(plies):
        move = pick(rng, position.legal_moves)
        if not position.play(move).is_over:
            position = position.play(move)
            moves.append(move)
    return f"on 4 × 4 {'after ' + ' '.join(moves) if moves else 'at the start'}", position


def _a_rollout(rng: Rng, size: int) -> Case:
    """A position and random numbers, with some to spare. Now and then the game is over already."""
    where, position = _small_position(rng, 12 - size)
    if rng.random() < 0.1:
        while not position.is_over:
            position = position.play(pick(rng, position.legal_moves))
        where = f"in the finished game {position!r}"
    uniforms = rng.choice([0, 0.13, 0.37, 0.52, 0.71, 0.99], position.empties + rng.integers(3))
    return Case(f"{where}, with uniforms={in_words(uniforms)}", (position, uniforms))


def _a_tree(rng: Rng, size: int) -> tuple[str, Position, Tree]:
    """A root and a tree whose totals are uneven, so that two visited moves hardly ever tie."""
    where, position = _small_position(rng, int(rng.integers(11)))
    tree: Tree = {(): (0, 0)}
    for _ in range(rng.integers(2 * size - 2, 2 * size + 2)):
        line, _ = select_leaf(tree, position, 1.0)
        tree = backpropagate(tree, line, int(rng.integers(-64, 65)) / 64)
    return where, position, tree


def _a_descent(rng: Rng, size: int) -> Case:
    where, position, tree = _a_tree(rng, size)
    exploration = pick(rng, [1.0, 0.1, 2.0])
    words = f"{where}, with tree={tree} and exploration={exploration:g}"
    return Case(words, (tree, position, exploration))


def _with_a_key(result: Any) -> tuple:
    line, position = result
    return line if isinstance(line, tuple) else "no tuple, and so no key of the tree", position


def _a_result(rng: Rng, size: int) -> Case:
    _, position, tree = _a_tree(rng, (size + 1) // 2)
    line, result = select_leaf(tree, position, 1.0)[0], pick(rng, [1.0, -1.0, 0.5, 0.0])
    return Case(f"with tree={tree}, line={line} and result={result:g}", (tree, line, result))


def _disc_lead(position: Position) -> float:
    return (position.discs[0] - position.discs[1]) / 16


def _a_search(rng: Rng, size: int) -> Case:
    where, position = _small_position(rng, int(rng.integers(10)))
    simulations, exploration = int(rng.integers(size, 2 * size + 1)), pick(rng, [1.0, 0.1])
    words = case_of(simulations=simulations, exploration=exploration).words
    words = f"{where}, {words} and an `evaluate` that gives Black's lead in discs over 16"
    return Case(words, (position, _disc_lead, simulations, exploration))


EXERCISES = [
    Exercise(
        ucb_scores,
        _some_arms,
        {
            "Before a second visit the log is 0, and then an untried move's bonus is 0 / 0.": {
                "visits == 0": "False"
            },
            "Your bonus takes the log of a move's own visits. It needs that of all the visits.": {
                "visits.sum()": "visits"
            },
            "`exploration` has no part in your bonus.": {"exploration * ": ""},
        },
        must_compile=True,
    ),
    Exercise(
        rollout,
        _a_rollout,
        {
            "Your result is for the side that was to move. The tree keeps Black's.": {
                "for uniform": "mover = position.to_move\n    for uniform",
                "black - white": "black - white if mover == 'black' else white - black",
            },
            "Your result is White's.": {"black - white": "white - black"},
            "A draw is worth 0, but you count it as a loss.": {"- white": "- white or -1"},
            "You use the first random number for every move.": {"uniform *": "uniforms[0] *"},
        },
        tidy=as_float,
    ),
    Exercise(
        select_leaf,
        _a_descent,
        {
            "In your tree White helps Black. The totals are Black's: what does White want?": {
                "side * ": ""
            },
            "You assume that the sides take turns. After a pass they do not: ask the position.": {
                "side = 1": "side = -side if line else 1"
            },
            "Each side chooses what is best for the other.": {"side * ": "-side * "},
            "You give UCB the totals, where it needs the means.": {" / np.maximum(visits, 1)": ""},
            "Among untried moves you take the first in the alphabet, not the lowest square.": {
                ", key=SQUARE_NAMES.index": ""
            },
        },
        tidy=_with_a_key,
        trials=160,
    ),
    Exercise(
        backpropagate,
        _a_result,
        {
            "Only the last node hears of the result. The nodes above it need it too.": {
                "range(": "range(len(line), "
            },
            "You stop one short, so the new node never joins the tree.": {"(line) + 1": "(line)"},
            "The root, whose line is (), was visited too.": {"range(": "range(1, "},
            "You change the result's sign as you go. In this tree every total is Black's.": {
                "+ result": "+ (-1) ** length * result"
            },
        },
    ),
    Exercise(
        plain_search,
        _a_search,
        {
            "You evaluate the root every time. Which position has the selection reached?": {
                "(leaf)": "(position)"
            },
            "Your tree has one visit too few.": {"range(": "range(1, "},
        },
        trials=48,
    ),
    replace(
        step_exercise(value_step, V_NETWORK, TrainState, {}),
        mistakes={
            "`gamma` plays no part. `ol.afterstate_values` takes it.": {"s), gamma)": "s))"},
            "Your target is the value of the move that is played, even if that explores.": {
                ".max(axis=1)": "[jnp.arange(5), explore(key, values, values > -9, progress)]"
            },
            "All your games share one target. Each needs the best of its own row.": {"axis=1": ""},
            "The state still has the old games, so they would never move on.": {
                "=next_env_state": "=env_state"
            },
            "The state still has the old `opt_state`, so the optimiser never remembers anything.": {
                "=opt_state": "=state.opt_state"
            },
        },
    ),
]
