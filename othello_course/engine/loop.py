"""The training loop: many games abreast, all teaching one network.

Every game has two seats. In a round, seat 0 (the learner) takes its turn in all the games and then
seat 1 (the opponent) does. A side that cannot move passes, so the seats never fall out of step. A
finished game makes room for a new one.
"""

from collections.abc import Callable
from functools import partial

import jax
import jax.numpy as jnp

from othello_course.engine.recipe import Play, Recipe, Sight
from othello_course.engine.updates import UPDATES, one_step
from othello_lib.compiling import WIDE_VECTORS, compute_once, rows, where
from othello_lib.game.bitboards import PASS, Move, unpack
from othello_lib.game.rules import legal_moves, play, score, swap_sides
from othello_lib.play.player import Player, choose_moves

ROUNDS_A_GAME = 30
ROUNDS_A_CHUNK = 64
WORK_IN_ONE_GO = 8_000_000  # chunks × games abreast × weights: a fraction of a second


def take_turn(
    recipe: Recipe,
    now: Play,
    seat: int,
    dice: jax.Array,
    given_move: Move | None = None,
    sits_out: jax.Array | bool = False,
) -> tuple[Play, jax.Array]:
    """One seat chooses a move, learns from its last one, and plays. Also says which games are over.

    The network chooses, unless the move is given: then it is only watching an opponent.
    """
    state, weights, model = now.state, now.weights, recipe.model
    legal = legal_moves(state)
    over = (legal | legal_moves(swap_sides(state))) == 0
    legal, over = compute_once((jnp.where(sits_out, 0, legal), over))
    moving = legal != 0

    # With no move to make, pretend that a1 is legal, so that a rule never takes a max of nothing.
    options = jnp.where(moving, legal, 1)
    values = model.values(weights, state)  # jit drops whatever nothing below needs
    if given_move is None:
        move = compute_once(recipe.explore(values, options, _exploration(recipe, now.number), dice))
        value = values[move, jnp.arange(len(move))]
    else:
        move = jnp.where(moving, given_move, 0)
        value = model.squash(model.logit(weights, state, move))

    reward = jnp.where(over, model.loss + (1 - model.loss) * score(state), recipe.idle_reward)
    discount = jnp.where(over, 0.0, recipe.discount)
    seen = Sight(
        seat, state, moving, over, reward, discount, values, unpack(options), move, value, dice
    )
    now = UPDATES.get(recipe.method, one_step)(recipe, now, seen)
    return now._replace(state=compute_once(play(state, jnp.where(moving, move, PASS)))), over


def learners_turn(recipe: Recipe, now: Play, dice: jax.Array) -> tuple[Play, jax.Array]:
    """Start new games where there is room, then take seat 0's turn."""
    slot = jnp.arange(len(now.number))
    # Games that began together would all end together, and the rewards would come as one shove.
    starting = ~now.playing & (now.number < recipe.games) & (now.rounds >= slot % ROUNDS_A_GAME)
    # Each opening is played twice: in odd games the learner is White, and lets Black go first.
    which = now.number // 2 % len(recipe.openings.mine)
    opening = jax.tree.map(lambda field: rows(field, which), recipe.openings)
    sits_out = starting & (now.number % 2 == 1)
    state = where(starting, where(sits_out, swap_sides(opening), opening), now.state)
    now = now._replace(state=compute_once(state), playing=now.playing | starting)
    return take_turn(recipe, now, 0, dice, sits_out=sits_out)


def opponents_turn(
    recipe: Recipe,
    now: Play,
    dice: jax.Array,
    move: Move | None,
    over: jax.Array,
) -> Play:
    """Take seat 1's turn, with `move` None for self-play, then clear away the games `over`."""
    if move is None or recipe.learn_from_opponent:
        now, _ = take_turn(recipe, now, 1, dice, given_move=move)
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
    recipe: Recipe,
    opponent: Player | None,
    now: Play,
    dice: jax.Array,
    turns: tuple[Callable, Callable] = (learners_turn, opponents_turn),
) -> Play:
    now, over = turns[0](recipe, now, dice[0])
    move = None if opponent is None else choose_moves(opponent, now.state, dice[1])
    return turns[1](recipe, now, dice[1], move, over)


@partial(jax.jit, static_argnums=2)
def roll_dice(key: jax.Array, rounds: jax.Array, abreast: int) -> jax.Array:
    """The luck of the chunk that a round lies in: a number for each round, seat and game."""
    chunk_key = jax.random.fold_in(key, rounds // ROUNDS_A_CHUNK)
    return jax.random.uniform(chunk_key, (ROUNDS_A_CHUNK, 2, abreast))


def advance(recipe: Recipe, opponent: Player | None, now: Play, key: jax.Array, until: int) -> Play:
    """Play a few chunks of rounds, or until `until` games are over."""
    abreast = len(now.number)
    if opponent is not None and not opponent.traceable:
        dice = roll_dice(key, now.rounds, abreast)[now.rounds % ROUNDS_A_CHUNK]
        return play_round(recipe, opponent, now, dice, _COMPILED_TURNS)
    # Coming back takes time, so the cheaper the rounds, the more are played in one go.
    work = abreast * sum(array.size for array in jax.tree.leaves(now.weights))
    chunks = 1 if opponent and opponent.speed == "slow" else min(max(WORK_IN_ONE_GO // work, 1), 8)
    nameless = opponent and opponent.renamed("")  # or jit would compile again for each name
    return _compiled_chunks(recipe, nameless, now, key, chunks, until)


def play_chunks(
    recipe: Recipe,
    opponent: Player | None,
    now: Play,
    key: jax.Array,
    chunks: int,
    until: int,
) -> Play:
    def before_chunk(number: jax.Array) -> Callable[[Play], jax.Array]:
        return lambda now: (now.rounds // ROUNDS_A_CHUNK < number) & (now.finished < until)

    def play_chunk(now: Play) -> Play:
        dice = roll_dice(key, now.rounds, len(now.number))
        return jax.lax.while_loop(
            before_chunk(now.rounds // ROUNDS_A_CHUNK + 1),
            lambda now: play_round(recipe, opponent, now, dice[now.rounds % len(dice)]),
            now,
        )

    return jax.lax.while_loop(before_chunk(now.rounds // ROUNDS_A_CHUNK + chunks), play_chunk, now)


_COMPILED_TURNS = jax.jit(learners_turn), jax.jit(opponents_turn)
_compiled_chunks = jax.jit(play_chunks, compiler_options=WIDE_VECTORS)


def _exploration(recipe: Recipe, game_number: jax.Array) -> jax.Array:
    point = game_number / recipe.games * len(recipe.exploration)
    return rows(recipe.exploration, point.astype(jnp.int32))
