"""The paper's way to gather samples: one game at a time, against an opponent that sometimes plays
at random. The sample's reply is the one that the agent fears most, whatever is really played."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from othello_course.engine.lspi.samples import Samples
from othello_lib.compiling import where
from othello_lib.errors import OthelloError
from othello_lib.game.bitboards import PASS, random_square
from othello_lib.game.rules import State, is_over, legal_moves, play, start, swap_sides
from othello_lib.learn.features import after_reply, state_basis
from othello_lib.learn.linear import expected_scores, reward, worst_replies
from othello_lib.learn.run import Diverged
from othello_lib.learn.soundness import LARGEST_WEIGHT, largest_weight
from othello_lib.play.player import Player, best_legal, choose_moves

MOVES_A_SPELL = 1000  # between two chances to refit, and to replace the clone
ROUNDS_AT_A_TIME = 500


class Spell(NamedTuple):
    """A spell of play under way. The game is a batch of one, with the opponent to move."""

    weights: dict[str, jax.Array]
    state: State
    games: jax.Array  # how many have begun
    key: jax.Array
    moves: jax.Array  # how many samples this spell has so far
    samples: Samples


def first_spell(weights: dict[str, jax.Array], key: jax.Array) -> Spell:
    def empty(size: int) -> State:
        return State(*(jnp.zeros(size, kind) for kind in (jnp.uint64, jnp.uint64, bool)))

    samples = Samples(empty(MOVES_A_SPELL), *jnp.zeros((2, MOVES_A_SPELL), jnp.int32))
    return Spell(weights, empty(1), jnp.int32(0), key, jnp.int32(0), samples)


def randomness(progress: jax.Array) -> jax.Array:
    """The opponent's chance of a random move: from ½ to 0 along a sigmoid, ¼ half way."""
    return 0.5 * jax.nn.sigmoid(-12 * (progress - 0.5))


def play_spell(
    spell: Spell, opponent: Player, moves: int, done: int, total: int, td_rate: float | None
) -> Spell:
    """Play until the agent has made `moves` moves. With a `td_rate` it learns as it goes."""
    spell = spell._replace(moves=jnp.int32(0))
    while (before := int(spell.moves)) < moves:
        if opponent.traceable:
            spell = _some_rounds(spell, opponent.renamed(""), moves, done, total, td_rate)
        for _ in range(0 if opponent.traceable else ROUNDS_AT_A_TIME):
            if spell.moves < moves:
                spell = _one_round(spell, opponent, done, total, td_rate)
        if not largest_weight(spell.weights) < LARGEST_WEIGHT:
            advice = f" Try a learning_rate below {td_rate:g}." if td_rate else ""
            raise Diverged(f"Training diverged within {done + moves:,} moves.{advice}")
        if spell.moves == before:
            raise OthelloError(f"{opponent.name} makes no moves. Are some of its values NaN?")
    return spell


@jax.jit
def _some_rounds(spell: Spell, opponent: Player, moves: int, *how: Any) -> Spell:
    """The rounds are counted too, because a player whose values are NaN passes for ever."""
    return jax.lax.while_loop(
        lambda carry: (carry[0].moves < moves) & (carry[1] < ROUNDS_AT_A_TIME),
        lambda carry: (_one_round(carry[0], opponent, *how), carry[1] + 1),
        (spell, 0),
    )[0]


def _one_round(spell: Spell, opponent: Player, done: int, total: int, rate: Any) -> Spell:
    spell, sits_out, dice = _restart_if_over(spell)
    chosen = choose_moves(opponent, spell.state, dice[0])
    return _both_move(spell, chosen, sits_out, dice, done, total, rate)


@jax.jit
def _restart_if_over(spell: Spell) -> tuple[Spell, jax.Array, jax.Array]:
    """The agent is Black in every other game. Then the opponent lets its first turn go by."""
    over = is_over(spell.state)
    sits_out = over & (spell.games % 2 == 0)
    state = where(over, where(sits_out, swap_sides(start()), start()), spell.state)
    key, subkey = jax.random.split(spell.key)
    spell = spell._replace(state=state, games=spell.games + over[0], key=key)
    return spell, sits_out, jax.random.uniform(subkey, (3, 1))


@jax.jit
def _both_move(
    spell: Spell, chosen: Any, sits_out: Any, dice: Any, done: int, total: int, rate: Any
) -> Spell:
    at_random = dice[1] < randomness((done + spell.moves) / total)
    chosen = jnp.where(at_random, random_square(legal_moves(spell.state), dice[2]), chosen)
    state, weights = play(spell.state, jnp.where(sits_out, PASS, chosen)), spell.weights

    move = best_legal(expected_scores(weights, state), legal_moves(state))
    reply, _ = worst_replies(weights, state, move)
    moving = move[0] != PASS
    if rate is not None:
        weights = td_step(weights, state, after_reply(state, move, reply), rate * moving)
    samples = jax.tree.map(
        lambda kept, new: kept.at[spell.moves].set(new[0]),
        spell.samples,
        Samples(state, move, reply),
    )
    moves = spell.moves + moving  # a pass is overwritten by the next move
    return spell._replace(weights=weights, state=play(state, move), moves=moves, samples=samples)


def td_step(weights: dict[str, jax.Array], state: State, after: State, rate: Any) -> dict:
    """w ← w + α ψ(s) (r + ψ(s')ᵀ w − ψ(s)ᵀ w), where a finished game has only its reward."""
    w = weights["linear"]
    basis = state_basis(jax.tree.map(lambda *both: jnp.concatenate(both), state, after))
    value, next_value = w.ravel() @ basis
    target = jnp.where(is_over(after), reward(after), next_value)[0]
    return {"linear": w + rate * (target - value) * basis[:, 0].reshape(w.shape)}
