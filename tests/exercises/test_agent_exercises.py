"""An exercise whose reference is part of an agent: Optax, nests of arrays, and helpers."""

from functools import partial

import jax
import jax.numpy as jnp
import optax
import pytest
from jax import nn

import othello_lib as ol
from othello_course.exercises.exercise import Exercise, find_fault
from othello_course.exercises.inputs import Case, in_jax, numbers
from othello_course.exercises.source import ready_to_paste

pytestmark = pytest.mark.slow

Weights = dict[str, jax.Array]
RATE = 0.01
ADAM = optax.adam(RATE)


def value(weights, boards):
    return nn.relu(boards @ weights["hidden"]) @ weights["output"]


@partial(jax.jit, static_argnames="rate")
def update(
    weights: Weights, moments: optax.OptState, batch: tuple, key: jax.Array, rate: float = RATE
) -> tuple[Weights, optax.OptState, dict]:
    """One step of Adam on half of the batch."""

    def squared_error(weights: Weights) -> jax.Array:
        boards, targets = batch
        # Which half is left to chance.
        chosen = jax.random.bernoulli(key, 0.5, targets.shape)
        return jnp.mean(chosen * (targets - value(weights, boards)) ** 2)

    loss, slope = jax.value_and_grad(squared_error)(weights)
    change, moments = optax.adam(rate).update(slope, moments)
    log = {"loss": loss, "moves": len(ol.Position().legal_moves)}
    return optax.apply_updates(weights, change), moments, log


def draw(rng, size):
    weights = {"hidden": rng.normal(size=(5, 7)), "output": rng.normal(size=7)}
    batch = rng.integers(-1, 2, (6, 5)).astype(float), numbers(rng, size, 6)
    key = jax.random.key(rng.integers(100))
    return in_jax(Case("for a random network", (weights, ADAM.init(weights), batch, key)))


EXERCISE = Exercise(update, draw, {}, must_compile=True, trials=64)


def pasted(old="", new=""):
    source, notebook = ready_to_paste(update, already_there=()), {}
    assert old in source
    exec(source.replace(old, new), notebook)
    return notebook["update"]


def test_the_answer_keeps_its_comments_and_drops_the_heads_annotations():
    source = ready_to_paste(update, already_there=())
    assert "def update(weights, moments, batch, key, rate=RATE):" in source
    assert "# Which half is left to chance." in source


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("optax.apply_updates(weights, change)", "jax.tree.map(jnp.add, change, weights)"),
        (
            "jnp.mean(chosen * (targets - value(weights, boards)) ** 2)",
            "sum(c * (t - value(weights, b)) ** 2 / 6 for c, t, b in zip(chosen, targets, boards))",
        ),
    ],
)
def test_the_answer_passes_as_pasted_and_in_other_styles(old, new):
    assert find_fault(EXERCISE, pasted(old, new)) is None


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("optax.apply_updates(weights, change)", "weights", "of entry [0]['hidden'] of the result"),
        ("change, moments =", "change, _ =", "entry [1][0].count of the result should be 1"),
        ("jnp.mean", "jnp.sum", "entry [1][0].mu['hidden']"),
        ('"loss"', '"error"', "should have ['loss'], ['moves'], but has ['error'], ['moves']"),
        (", moments, log", ", log", "should be"),
    ],
)
def test_a_slip_is_located_in_the_pytree(old, new, words):
    assert words in find_fault(EXERCISE, pasted(old, new))


def test_changing_the_weights_that_were_given_is_a_fault():
    def in_place(weights, *rest):
        new, *others = update(weights, *rest)
        weights.update(new)
        return weights, *others

    assert "changes what it was given" in find_fault(Exercise(update, draw, {}, trials=8), in_place)
