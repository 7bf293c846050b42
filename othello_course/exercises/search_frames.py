"""Watch a learner's `alpha_beta` at work, and draw its tree at each call and return."""

import math
import sys
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

from othello_course.charts.tree import draw_tree
from othello_course.exercises.lesson_07 import children
from othello_lib import OthelloError, draw, side_by_side
from othello_lib.game.position import _OTHER, Position


def search_frames(
    alpha_beta: Callable, position: Position, depth: int, evaluate: Callable
) -> Iterator[tuple]:
    """Frames for `step_through`: a small search from the widest window, with values and bounds."""
    start = position, position.to_move or "black", depth
    tree = dict(_nodes(*start))
    below = {line: [key for key in tree if key and key[:-1] == line] for line in tree}
    values, windows = dict.fromkeys(tree, ""), dict.fromkeys(tree, "")
    to_visit, stack, pruned = [()], [], []
    for arguments, result in _calls(alpha_beta, *start, evaluate, -math.inf, math.inf):
        if arguments:
            line = to_visit.pop()
            to_visit += reversed(below[line])
            _, side, _, _, alpha, beta = arguments
            stack.append((line, side.title(), alpha, beta))
            if not below[line]:
                continue
            windows[line] = f"{_text(alpha)}…{_text(beta)}"
            caption = f"{side.title()} searches with α = {_text(alpha)} and β = {_text(beta)}."
        else:
            (line, side, alpha, beta), value = stack.pop(), result[0]
            bound = "≥" if value >= beta else "≤" if value <= alpha else ""
            values[line] = bound * bool(below[line]) + _text(value)
            caption = f"This {'node' if below[line] else 'leaf'} is worth {values[line]} to {side}."
            while to_visit and to_visit[-1] in below[line]:
                pruned.append(to_visit.pop())
            if below[line] and below[line][-1] in pruned:
                caption += " That reaches β, so its other moves are pruned."
        texts = {k: f"{values[k]:^6}\n{windows[k]:^6}" if below[k] else values[k] for k in tree}
        board = draw(tree[line], size=150)
        yield side_by_side(draw_tree(texts, path=line, pruned=pruned), board), caption


def _nodes(position: Position, side: str, depth: int, line: tuple = ()) -> Iterator[tuple]:
    """Every position of the unpruned tree, after the moves that lead to it."""
    yield line, position
    if depth and not position.is_over:
        moves = position.legal_moves if position.to_move == side else ["pass"]
        for move, child in zip(moves, children(position, side), strict=True):
            yield from _nodes(child, _OTHER[side], depth - 1, (*line, move))


def _calls(alpha_beta: Callable, *arguments: Any) -> list[tuple]:
    """In order, `(arguments, None)` for each call of it and `(None, result)` for each return."""
    events: list[tuple] = []

    def note(frame: FrameType, event: str, result: Any) -> None:
        if frame.f_code.co_name == "alpha_beta" and event == "call":
            events.append(([frame.f_locals[name] for name in frame.f_code.co_varnames[:6]], None))
        elif frame.f_code.co_name == "alpha_beta" and event == "return":
            events.append((None, result))

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        _, visited = alpha_beta(*arguments)
    finally:
        sys.setprofile(before)
    if len(events) != 2 * visited:
        raise OthelloError("To be watched, alpha_beta must call itself for each child it visits.")
    return events


def _text(number: float) -> str:
    return f"{number + 0:g}".replace("inf", "∞").replace("-", "−")
