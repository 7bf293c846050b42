"""Alpha-beta to the very end of the game, as one compiled loop.

search.py nests a loop for each ply, so every depth must be compiled by itself and none can be
stopped. Here the recursion is spelt out: the positions on the way down wait on a stack, and each
step either goes down into a move or comes back up with its value.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from othello_lib.compiling import as_one_kernel, rows
from othello_lib.game.bitboards import (
    PASS,
    Bitboard,
    Move,
    best_square,
    bitboard,
    count,
    first_square,
)
from othello_lib.game.rules import State, empty_squares, final_margin, legal_moves, play, swap_sides
from othello_lib.play.search import CORNERS

STEPS_AT_A_TIME = 1_000_000  # Ctrl-C is heard only between two calls of the compiled loop
FEW_EMPTIES = 5  # from here on, counting replies costs more time than it saves
QUARTERS = (0x0F0F0F0F, 0xF0F0F0F0, 0x0F0F0F0F << 32, 0xF0F0F0F0 << 32)
UNBOUNDED = 65  # beyond any margin


class Node(NamedTuple):
    """A position that is being searched. Its margins are seen by the side to move."""

    state: State
    untried: Bitboard
    alpha: Array  # what I am sure of so far
    beta: Array  # at this much, the other side would never let the game come here
    passed: Array | bool  # whether it is my move only because the other side had none

    @property
    def is_open(self) -> Array:
        """Whether there is a move left to try, and no cutoff."""
        return (self.untried != 0) & (self.alpha < self.beta)

    @property
    def value(self) -> Array:
        """What the searched node is worth to the side whose turn it was before any pass."""
        return jnp.where(self.passed, -self.alpha, self.alpha)


class Search(NamedTuple):
    stack: Node  # rows 1 to `depth` hold the nodes that lead to `node`
    node: Node
    depth: Array
    best_move: Move  # at the root, so far

    @property
    def is_open(self) -> Array:
        return (self.depth > 0) | self.node.is_open


def perfect_play(mine: int, theirs: int) -> tuple[int, int]:
    """My final margin if both sides play perfectly, and a square that reaches it.

    The square is PASS if I have no move.
    """
    search = _begin(bitboard([mine, theirs]))
    while True:
        search, report = _go_on(search, STEPS_AT_A_TIME)
        is_open, margin, square = report.tolist()
        if not is_open:
            return margin, square


@jax.jit
def _begin(discs: Bitboard) -> Search:
    state = State(discs[0], discs[1], jnp.array(True))  # colours make no difference
    root = _enter(state, -jnp.int32(UNBOUNDED), jnp.int32(UNBOUNDED))
    stack = jax.tree.map(lambda field: jnp.full(64, field), root)
    return Search(stack, root, jnp.int32(0), jnp.int32(PASS))


@jax.jit
def _go_on(search: Search, steps: int) -> tuple[Search, Array]:
    """The search after at most so many more steps, and a report of what it has found."""
    search = as_one_kernel(_take_steps, search, steps)
    square = jnp.where(search.node.passed, PASS, search.best_move)
    return search, jnp.stack([search.is_open, search.node.value, square])


def _take_steps(search: Search, steps: Array) -> Search:
    return jax.lax.while_loop(
        lambda carry: carry[0].is_open & (carry[1] > 0),
        lambda carry: (_step(*carry[0]), carry[1] - 1),
        (search, steps),
    )[0]


def _step(stack: Node, node: Node, depth: Array, best_move: Move) -> Search:
    def go_down(_: Node) -> tuple:
        after = play(node.state, _most_promising(node.state, node.untried))
        return _enter(after, -node.beta, -node.alpha), depth + 1, best_move

    def come_up(parent: Node) -> tuple:
        value = -node.value
        placed = empty_squares(parent.state) ^ empty_squares(node.state)
        is_best = (depth == 1) & (value > parent.alpha)
        alpha = jnp.maximum(parent.alpha, value)
        parent = parent._replace(untried=parent.untried ^ placed, alpha=alpha)
        return parent, depth - 1, jnp.where(is_best, first_square(placed), best_move)

    # The stack stays outside the branches, because XLA would copy it on the way through them.
    stack = jax.tree.map(
        lambda field, row: jax.lax.dynamic_update_index_in_dim(field, row, depth + 1, 0),
        stack,
        node,
    )
    return Search(stack, *jax.lax.cond(node.is_open, go_down, come_up, rows(stack, depth)))


def _enter(state: State, alpha: Array, beta: Array) -> Node:
    """A new node. A forced pass is made at once, and a finished game has its value already."""
    moves = legal_moves(state)

    def after_a_pass() -> Node:
        other = swap_sides(state)
        moves = legal_moves(other)
        sure_of = jnp.where(moves == 0, final_margin(other), -beta)
        return Node(other, moves, sure_of, -alpha, True)

    return jax.lax.cond(moves == 0, after_a_pass, lambda: Node(state, moves, alpha, beta, False))


def _most_promising(state: State, moves: Bitboard) -> Move:
    """The move to try next. Good moves tried early prune the most."""
    empty = empty_squares(state)

    def few_replies(move: Move) -> Array:
        """A move that leaves few replies is often the best, and at least quick to search."""
        replies = legal_moves(play(state, move))
        return -count(replies) - count(replies & bitboard(CORNERS))  # a corner counts twice

    def in_an_odd_quarter() -> Move:
        """Where an odd number of squares is empty, whoever moves first tends to move last too."""
        odd = sum(jnp.where(count(each & empty) & 1, each, 0) for each in map(bitboard, QUARTERS))
        return first_square(jnp.where(moves & odd != 0, moves & odd, moves))

    worth_counting = (count(empty) > FEW_EMPTIES) & (count(moves) > 1)
    return jax.lax.cond(worth_counting, lambda: best_square(moves, few_replies), in_an_odd_quarter)
