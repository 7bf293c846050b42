"""The training loop: many parallel games, all teaching one network.

Every game has two seats. In a round, seat 0 (the learner) takes its turn in all the games and then
seat 1 (the opponent) does. A side that cannot move passes, so the seats never fall out of step. A
finished game makes room for a new one.
"""

from collections.abc import Callable
from functools import partial

import jax
import jax.numpy as jnp

from othello_course.engine.loop_state import LoopConfig, LoopState, Turn
from othello_course.engine.updates import UPDATES, one_step
from othello_lib.compiling import WIDE_VECTORS, compute_once, rows, where
from othello_lib.game.bitboards import PASS, Move, unpack
from othello_lib.game.final_rewards import score
from othello_lib.game.rules import legal_moves, play, swap_sides
from othello_lib.play.player import Player, choose_moves

ROUNDS_A_GAME = 30
ROUNDS_A_CHUNK = 64
WORK_IN_ONE_GO = 8_000_000  # chunks × parallel games × weights: a fraction of a second


def take_turn(
    config: LoopConfig,
    now: LoopState,
    seat: int,
    uniform: jax.Array,
    given_move: Move | None = None,
    sits_out: jax.Array | bool = False,
) -> tuple[LoopState, jax.Array]:
    """One seat chooses a move, learns from its last one, and plays. Also says which games are over.

    The network chooses, unless the move is given: then it is only watching an opponent.
    """
    state, weights, model = now.state, now.weights, config.model
    legal = legal_moves(state)
    over = (legal | legal_moves(swap_sides(state))) == 0
    legal, over = compute_once((jnp.where(sits_out, 0, legal), over))
    moving = legal != 0

    # With no move to make, pretend that a1 is legal, so that a rule never takes a max of nothing.
    options = jnp.where(moving, legal, 1)
    values = model.values(weights, state)  # jit drops whatever nothing below needs
    if given_move is None:
        move = compute_once(
            config.explore(values, options, _exploration(config, now.number), uniform)
        )
        value = values[move, jnp.arange(len(move))]
    else:
        move = jnp.where(moving, given_move, 0)
        value = model.squash(model.logit(weights, state, move))

    reward = jnp.where(over, model.lowest + (1 - model.lowest) * score(state), config.idle_reward)
    discount = jnp.where(over, 0.0, config.discount)
    turn = Turn(
        seat, state, moving, over, reward, discount, values, unpack(options), move, value, uniform
    )
    now = UPDATES.get(config.method, one_step)(config, now, turn)
    return now._replace(state=compute_once(play(state, jnp.where(moving, move, PASS)))), over


def learners_turn(
    config: LoopConfig, now: LoopState, uniform: jax.Array
) -> tuple[LoopState, jax.Array]:
    """Start new games where there is room, then take seat 0's turn."""
    slot = jnp.arange(len(now.number))
    # Games that began together would all end together, and the rewards would come all at once.
    starting = ~now.playing & (now.number < config.games) & (now.rounds >= slot % ROUNDS_A_GAME)
    # Each opening is played twice: in odd games the learner is White, and lets Black go first.
    which = now.number // 2 % len(config.openings.mine)
    opening = rows(config.openings, which)
    sits_out = starting & (now.number % 2 == 1)
    state = where(starting, where(sits_out, swap_sides(opening), opening), now.state)
    now = now._replace(state=compute_once(state), playing=now.playing | starting)
    return take_turn(config, now, 0, uniform, sits_out=sits_out)


def opponents_turn(
    config: LoopConfig,
    now: LoopState,
    uniform: jax.Array,
    move: Move | None,
    over: jax.Array,
) -> LoopState:
    """Take seat 1's turn, with `move` None for self-play, then clear away the games `over`."""
    if move is None or config.learn_from_opponent:
        now, _ = take_turn(config, now, 1, uniform, given_move=move)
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
    config: LoopConfig,
    opponent: Player | None,
    now: LoopState,
    uniform: jax.Array,
    turns: tuple[Callable, Callable] = (learners_turn, opponents_turn),
) -> LoopState:
    now, over = turns[0](config, now, uniform[0])
    move = None if opponent is None else choose_moves(opponent, now.state, uniform[1])
    return turns[1](config, now, uniform[1], move, over)


@partial(jax.jit, static_argnums=2)
def draw_uniforms(key: jax.Array, rounds: jax.Array, num_envs: int) -> jax.Array:
    """The random numbers of the chunk that a round lies in: one for each round, seat and game."""
    chunk_key = jax.random.fold_in(key, rounds // ROUNDS_A_CHUNK)
    return jax.random.uniform(chunk_key, (ROUNDS_A_CHUNK, 2, num_envs))


def advance(
    config: LoopConfig, opponent: Player | None, now: LoopState, key: jax.Array, until: int
) -> LoopState:
    """Play a few chunks of rounds, or until `until` games are over."""
    num_envs = len(now.number)
    if opponent is not None and not opponent.traceable:
        uniform = draw_uniforms(key, now.rounds, num_envs)[now.rounds % ROUNDS_A_CHUNK]
        return play_round(config, opponent, now, uniform, _COMPILED_TURNS)
    # Coming back takes time, so the cheaper the rounds, the more are played in one go.
    work = num_envs * sum(array.size for array in jax.tree.leaves(now.weights))
    chunks = 1 if opponent and opponent.speed == "slow" else min(max(WORK_IN_ONE_GO // work, 1), 8)
    nameless = opponent and opponent.renamed("")  # or jit would compile again for each name
    return _compiled_chunks(config, nameless, now, key, chunks, until)


def play_chunks(
    config: LoopConfig,
    opponent: Player | None,
    now: LoopState,
    key: jax.Array,
    chunks: int,
    until: int,
) -> LoopState:
    def before_chunk(number: jax.Array) -> Callable[[LoopState], jax.Array]:
        return lambda now: (now.rounds // ROUNDS_A_CHUNK < number) & (now.finished < until)

    def play_chunk(now: LoopState) -> LoopState:
        uniform = draw_uniforms(key, now.rounds, len(now.number))
        return jax.lax.while_loop(
            before_chunk(now.rounds // ROUNDS_A_CHUNK + 1),
            lambda now: play_round(config, opponent, now, uniform[now.rounds % len(uniform)]),
            now,
        )

    return jax.lax.while_loop(before_chunk(now.rounds // ROUNDS_A_CHUNK + chunks), play_chunk, now)


_COMPILED_TURNS = jax.jit(learners_turn), jax.jit(opponents_turn)
_compiled_chunks = jax.jit(play_chunks, compiler_options=WIDE_VECTORS)


def _exploration(config: LoopConfig, game_number: jax.Array) -> jax.Array:
    point = game_number / config.games * len(config.exploration)
    return rows(config.exploration, point.astype(jnp.int32))
