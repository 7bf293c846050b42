"""The training loop: many games abreast, all teaching one network.

Every game has two seats. In a round, seat 0 (the learner) takes its turn in all the games and then
seat 1 (the opponent) does. A side that cannot move passes, so the seats never fall out of step. A
finished game makes room for a new one.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from othello_lib.compiling import compute_once, rows
from othello_lib.game.bitboards import PASS, Move, unpack
from othello_lib.game.rules import State, legal_moves, play, score, swap_sides
from othello_lib.learn.exploration import epsilon_greedy
from othello_lib.learn.models import Model
from othello_lib.learn.network import Weights, sigmoid
from othello_lib.play.player import Player, choose_moves

ROUNDS_A_GAME = 30
ROUNDS_A_CHUNK = 64


class Recipe(NamedTuple):
    """The choices that shape the compiled code. Changing one means compiling again."""

    model: Model
    rule: Callable[..., jax.Array]
    rule_needs: tuple[str, ...]  # the rule's arguments after `reward` and `discount`
    signal: Callable[[jax.Array, jax.Array], jax.Array]
    learn_from_opponent: bool


class Numbers(NamedTuple):
    """The choices that are only numbers, and so can change without compiling."""

    games: jax.Array
    learning_rate: jax.Array
    discount: jax.Array
    epsilons: jax.Array  # the exploration schedule, at evenly spaced points of the run
    openings: State


class LastMove(NamedTuple):
    """What a seat did on its last turn. It is `waiting` until that move has been learned from."""

    state: State
    move: Move
    waiting: jax.Array


class Progress(NamedTuple):
    """All that changes as training goes on. The last four fields hold one entry for each game."""

    weights: Weights
    rounds: jax.Array
    finished: jax.Array  # how many games are over
    bad_target: jax.Array  # whether the rule has ever given NaN or infinity
    number: jax.Array  # which game of the run this is, or is next to start here
    playing: jax.Array
    state: State
    last: tuple[LastMove, LastMove]


def begin(weights: Weights, abreast: int) -> Progress:
    """Training before its first round, with every board empty."""
    no, zero = jnp.zeros(abreast, bool), jnp.zeros((), jnp.int32)
    empty = State(jnp.zeros(abreast, jnp.uint64), jnp.zeros(abreast, jnp.uint64), no)
    last = LastMove(empty, jnp.zeros(abreast, jnp.int32), no)
    return Progress(weights, zero, zero, no, jnp.arange(abreast), no, empty, (last, last))


def take_turn(
    recipe: Recipe,
    numbers: Numbers,
    now: Progress,
    seat: int,
    dice: jax.Array,
    given_move: Move | None = None,
    sits_out: jax.Array | bool = False,
) -> tuple[Progress, jax.Array]:
    """One seat chooses a move, learns from its last one, and plays. Also says which games are over.

    The network chooses, unless the move is given: then it is only watching an opponent.
    """
    state, weights, last = now.state, now.weights, now.last[seat]
    legal = legal_moves(state)
    over = (legal | legal_moves(swap_sides(state))) == 0
    legal, over = compute_once((jnp.where(sits_out, 0, legal), over))
    moving = legal != 0

    # With no move to make, pretend that a1 is legal, so that a rule never takes a max of nothing.
    options = jnp.where(moving, legal, 1)
    values = recipe.model.values(weights, state)  # jit drops this if nothing below needs it
    if given_move is None:
        move = compute_once(epsilon_greedy(values, options, _epsilon(numbers, now.number), dice))
        value = values[move, jnp.arange(len(move))]
    else:
        move = jnp.where(moving, given_move, 0)
        value = sigmoid(recipe.model.logit(weights, state, move))

    seen = {
        "next_values": values,
        "next_legal": unpack(options),
        "next_move": move,
        "next_value": value,
    }
    reward = jnp.where(over, score(state), 0.0)
    discount = jnp.where(over, 0.0, numbers.discount)
    target = jax.vmap(recipe.rule, in_axes=-1)(
        reward, discount, *(seen[name] for name in recipe.rule_needs)
    )

    # A seat that must pass learns nothing yet: its transition lasts until it can move again.
    learning = last.waiting & (moving | over)
    weights = nudge(recipe, numbers.learning_rate, weights, last, target, learning)

    last = _where(
        moving, LastMove(state, move, moving), last._replace(waiting=last.waiting & ~over)
    )
    return now._replace(
        weights=weights,
        bad_target=now.bad_target | (learning & ~jnp.isfinite(target)),
        state=compute_once(play(state, jnp.where(moving, move, PASS))),
        last=(last, now.last[1]) if seat == 0 else (now.last[0], last),
    ), over


def nudge(
    recipe: Recipe,
    learning_rate: jax.Array,
    weights: Weights,
    last: LastMove,
    target: jax.Array,
    learning: jax.Array,
) -> Weights:
    """Move the value of each game's last move towards its target. The games' steps are summed."""
    logit, backpropagate = jax.vjp(lambda w: recipe.model.logit(w, last.state, last.move), weights)
    push = jnp.where(learning, learning_rate * recipe.signal(sigmoid(logit), target), 0.0)
    (step,) = backpropagate(compute_once(push))
    return jax.tree.map(jnp.add, weights, step)


@partial(jax.jit, static_argnums=0)
def learners_turn(
    recipe: Recipe, numbers: Numbers, now: Progress, dice: jax.Array
) -> tuple[Progress, jax.Array]:
    """Start new games where there is room, then take seat 0's turn."""
    slot = jnp.arange(len(now.number))
    # Games that began together would all end together, and the rewards would come as one shove.
    starting = ~now.playing & (now.number < numbers.games) & (now.rounds >= slot % ROUNDS_A_GAME)
    # Each opening is played twice: in odd games the learner is White, and lets Black go first.
    which = now.number // 2 % len(numbers.openings.mine)
    opening = jax.tree.map(lambda field: rows(field, which), numbers.openings)
    sits_out = starting & (now.number % 2 == 1)
    state = _where(starting, _where(sits_out, swap_sides(opening), opening), now.state)
    now = now._replace(state=compute_once(state), playing=now.playing | starting)
    return take_turn(recipe, numbers, now, 0, dice, sits_out=sits_out)


@partial(jax.jit, static_argnums=0)
def opponents_turn(
    recipe: Recipe,
    numbers: Numbers,
    now: Progress,
    dice: jax.Array,
    move: Move | None,
    over: jax.Array,
) -> Progress:
    """Take seat 1's turn, with `move` None for self-play, then clear away the games `over`."""
    if move is None or recipe.learn_from_opponent:
        now, _ = take_turn(recipe, numbers, now, 1, dice, given_move=move)
    else:
        now = now._replace(state=play(now.state, move))
    done = now.playing & over  # it was over on seat 0's turn, so both seats have had their reward
    return now._replace(
        rounds=now.rounds + 1,
        finished=now.finished + done.sum(),
        number=now.number + done * len(done),
        playing=now.playing & ~done,
    )


def play_round(
    recipe: Recipe, numbers: Numbers, opponent: Player | None, now: Progress, dice: jax.Array
) -> Progress:
    now, over = learners_turn(recipe, numbers, now, dice[0])
    move = None if opponent is None else choose_moves(opponent, now.state, dice[1])
    return opponents_turn(recipe, numbers, now, dice[1], move, over)


@partial(jax.jit, static_argnums=2)
def roll_dice(key: jax.Array, rounds: jax.Array, abreast: int) -> jax.Array:
    """The luck of the chunk that a round lies in: a number for each round, seat and game."""
    chunk_key = jax.random.fold_in(key, rounds // ROUNDS_A_CHUNK)
    return jax.random.uniform(chunk_key, (ROUNDS_A_CHUNK, 2, abreast))


def advance(
    recipe: Recipe,
    numbers: Numbers,
    opponent: Player | None,
    now: Progress,
    key: jax.Array,
    until: int,
) -> Progress:
    """Play to the end of a short chunk, or until `until` games are over.

    Compiled code cannot be interrupted or report on itself, so it has to come back often.
    """
    dice = roll_dice(key, now.rounds, len(now.number))
    if opponent is not None and not opponent.traceable:
        return play_round(recipe, numbers, opponent, now, dice[now.rounds % ROUNDS_A_CHUNK])
    nameless = opponent and opponent.renamed("")  # or jit would compile again for each new name
    return _play_chunk(recipe, numbers, nameless, now, dice, until)


@partial(jax.jit, static_argnums=0)
def _play_chunk(
    recipe: Recipe,
    numbers: Numbers,
    opponent: Player | None,
    now: Progress,
    dice: jax.Array,
    until: int,
) -> Progress:
    chunk = now.rounds // ROUNDS_A_CHUNK
    return jax.lax.while_loop(
        lambda now: (now.rounds // ROUNDS_A_CHUNK == chunk) & (now.finished < until),
        lambda now: play_round(recipe, numbers, opponent, now, dice[now.rounds % ROUNDS_A_CHUNK]),
        now,
    )


def _epsilon(numbers: Numbers, game_number: jax.Array) -> jax.Array:
    point = game_number / numbers.games * len(numbers.epsilons)
    return rows(numbers.epsilons, point.astype(jnp.int32))


def _where(condition: jax.Array, these: Any, those: Any) -> Any:
    """`jnp.where` for each array of two matching tuples."""
    return jax.tree.map(partial(jnp.where, condition), these, those)
