"""Alpha-beta to the very end of the game, as one compiled loop.

search.py nests a loop for each ply, so every depth must be compiled by itself and none can be
stopped. Here the recursion is spelt out: the positions on the way down wait on a stack, and each
step either goes down into a move or comes back up with its value.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp

from othello_lib.compiling import rows
from othello_lib.game.bitboards import (
    PASS,
    Bitboard,
    Move,
    bitboard,
    count,
    first_square,
    only,
    without_first,
)
from othello_lib.game.rules import State, disc_lead, legal_moves, play, swap_sides
from othello_lib.play.one_kernel import as_one_kernel
from othello_lib.play.search import CORNERS

STEPS_AT_A_TIME = 1_000_000  # Ctrl-C is heard only between two calls of the compiled loop
FEW_EMPTIES = 5  # from here on, counting replies costs more time than it saves
QUARTERS = (0x0F0F0F0F, 0xF0F0F0F0, 0x0F0F0F0F << 32, 0xF0F0F0F0 << 32)
UNBOUNDED = 65  # beyond any margin


class Node(NamedTuple):
    """A position that is being searched. Its margins are seen by the side to move."""

    state: State
    untried: Bitboard
    alpha: jax.Array  # what I am sure of so far; once the node is done, its value
    beta: jax.Array  # at this much, the other side would never let the game come here
    passed: jax.Array  # whether it is my move only because the other side had none


class Search(NamedTuple):
    node: Node
    depth: jax.Array
    stack: Node  # the first `depth` rows hold the nodes that lead to `node`
    best_move: Move  # at the top, so far


def perfect_play(mine: int, theirs: int) -> tuple[int, int]:
    """My final margin if both sides play perfectly, and a square that reaches it.

    The square is PASS if I have no move.
    """
    search = _begin(bitboard([mine, theirs]))
    while True:
        search, report = _go_on(search, STEPS_AT_A_TIME)
        finished, margin, square = report.tolist()
        if finished:
            return margin, square


def final_margin(state: State) -> jax.Array:
    """My lead in a finished game. The empty squares go to the winner."""
    lead = disc_lead(state)
    return lead + jnp.sign(lead) * count(~(state.mine | state.theirs))


@jax.jit
def _begin(discs: Bitboard) -> Search:
    state = State(discs[0], discs[1], jnp.array(True))  # colours make no difference
    top = _enter(state, jnp.int32(-UNBOUNDED), jnp.int32(UNBOUNDED))
    stack = jax.tree.map(lambda field: jnp.zeros(64, field.dtype), top)
    return Search(top, jnp.int32(0), stack, jnp.int32(PASS))


@jax.jit
def _go_on(search: Search, steps: int) -> tuple[Search, jax.Array]:
    """Search for at most so many steps. Report whether that finished it, and what it found."""

    search = as_one_kernel(_take_steps, search, steps)
    square = jnp.where(search.node.passed, PASS, search.best_move)
    return search, jnp.stack([~_unfinished(search), _value(search.node), square])


def _take_steps(search: Search, steps: jax.Array) -> Search:
    return jax.lax.while_loop(
        lambda carry: _unfinished(carry[0]) & (carry[1] > 0),
        lambda carry: (_step(carry[0]), carry[1] - 1),
        (search, steps),
    )[0]


def _unfinished(search: Search) -> jax.Array:
    return (search.depth > 0) | _has_more_to_try(search.node)


def _step(search: Search) -> Search:
    node, depth, stack, best_move = search

    def go_down(parent: Node) -> tuple:
        move = _most_promising(node.state, node.untried)
        child = _enter(play(node.state, move), -node.beta, -node.alpha)
        return child, depth + 1, node.untried & ~only(move), best_move

    def come_up(parent: Node) -> tuple:
        value = -_value(node)
        move = first_square(_occupied(node.state) ^ _occupied(parent.state))
        new_best = jnp.where((depth == 1) & (value > parent.alpha), move, best_move)
        parent = parent._replace(alpha=jnp.maximum(parent.alpha, value))
        return parent, depth - 1, node.untried, new_best

    # The stack stays outside the branches, because XLA would copy it on the way through them.
    parent = jax.tree.map(lambda field: rows(field, jnp.maximum(depth - 1, 0)), stack)
    next_node, next_depth, untried, best_move = jax.lax.cond(
        _has_more_to_try(node), go_down, come_up, parent
    )
    stack = jax.tree.map(
        lambda field, row: jax.lax.dynamic_update_index_in_dim(field, row, depth, 0),
        stack,
        node._replace(untried=untried),
    )
    return Search(next_node, next_depth, stack, best_move)


def _enter(state: State, alpha: jax.Array, beta: jax.Array) -> Node:
    """A new node. A forced pass is made at once, and a finished game is born with its value."""
    moves = legal_moves(state)

    def after_a_pass() -> Node:
        other = swap_sides(state)
        moves = legal_moves(other)
        sure_of = jnp.where(moves == 0, final_margin(other), -beta)
        return Node(other, moves, sure_of, -alpha, jnp.array(True))

    return jax.lax.cond(
        moves == 0, after_a_pass, lambda: Node(state, moves, alpha, beta, jnp.array(False))
    )


def _has_more_to_try(node: Node) -> jax.Array:
    return (node.untried != 0) & (node.alpha < node.beta)


def _value(node: Node) -> jax.Array:
    """What a node that is done is worth to the side whose turn it was before any pass."""
    return jnp.where(node.passed, -node.alpha, node.alpha)


def _occupied(state: State) -> Bitboard:
    return state.mine | state.theirs


def _most_promising(state: State, moves: Bitboard) -> Move:
    """Good moves tried early prune the most."""
    worth_counting = (count(~_occupied(state)) > FEW_EMPTIES) & (count(moves) > 1)
    return jax.lax.cond(worth_counting, _with_fewest_replies, _in_an_odd_quarter, state, moves)


def _with_fewest_replies(state: State, moves: Bitboard) -> Move:
    """Such a move is often the best, and if not, it is at least quick to search."""

    def try_next(carry: tuple) -> tuple:
        left, fewest, best = carry
        move = first_square(left)
        replies = legal_moves(play(state, move))
        number = count(replies) + count(replies & bitboard(CORNERS))  # a corner counts twice
        return (
            without_first(left),
            jnp.minimum(number, fewest),
            jnp.where(number < fewest, move, best),
        )

    start = (moves, jnp.int32(64), jnp.int32(PASS))
    return jax.lax.while_loop(lambda carry: carry[0] != 0, try_next, start)[2]


def _in_an_odd_quarter(state: State, moves: Bitboard) -> Move:
    """Where an odd number of squares is empty, whoever moves first tends to move last as well."""
    odd = jnp.zeros_like(moves)
    for quarter in map(bitboard, QUARTERS):
        odd |= jnp.where(count(quarter & ~_occupied(state)) & 1, quarter, 0)
    return first_square(jnp.where(moves & odd != 0, moves & odd, moves))
