"""Exercises that lesson 03 once had, which learners' copies of it still check."""

import jax

from othello_lib.game.position import to_state
from othello_lib.game.rules import encode
from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, a_moment, case_of, in_jax, numbers, pick, shares
from othello_lib.teach.lesson_03 import BOOTSTRAPS_AT_THE_END, NO_REWARD
from othello_lib.teach.positions import game_position
from othello_lib.tuned.exploration import linear_schedule
from othello_lib.tuned.perceptrons import Weights, predict, random_weights, sigmoid
from othello_lib.tuned.targets import td_target


def learn_once(weights: Weights, board: jax.Array, target: float, learning_rate: float) -> Weights:
    """w ← w + α (target − V) ∇V, where V is the value of the board."""
    value, slopes = jax.value_and_grad(predict)(weights, board)
    return jax.tree.map(lambda w, s: w + learning_rate * (target - value) * s, weights, slopes)


def _network_and_board(luck: Luck, size: int) -> Case:
    where, position = game_position(luck, size)
    return Case(f"for a random network {where}", (random_weights(luck), encode(to_state(position))))


def _lesson_to_learn(luck: Luck, size: int) -> Case:
    words, given = _network_and_board(luck, size)
    aim = in_jax(case_of(target=shares(luck, size), learning_rate=pick(luck, [0.5, 2.0, 0.1])))
    return Case(f"{words}, {aim.words}", (*given, *aim.arguments))


def _transition(luck: Luck, size: int) -> Case:
    reward, discount, next_value = numbers(luck, size), shares(luck, size), numbers(luck, size)
    return in_jax(case_of(reward=reward, discount=discount, next_value=next_value))


def _hidden(w: Weights, board: jax.Array) -> jax.Array:
    return w.hidden @ board + w.hidden_bias


def _output(w: Weights, hidden: jax.Array) -> jax.Array:
    return w.output @ hidden + w.output_bias


def _along_the_slope(weights: Weights, board: jax.Array, by: float) -> Weights:
    return jax.tree.map(lambda w, s: w + by * s, weights, jax.grad(predict)(weights, board))


EXERCISES = [
    Exercise(
        predict,
        _network_and_board,
        {
            "The value is right, but it is inside an array of length 1. Take entry [0].": (
                lambda w, board: predict(w, board)[None]
            ),
            "The output has no sigmoid, so it can leave the range 0 to 1.": (
                lambda w, board: _output(w, sigmoid(_hidden(w, board)))[0]
            ),
            "The hidden layer has no sigmoid, so the two layers collapse into one weighted sum.": (
                lambda w, board: sigmoid(_output(w, _hidden(w, board)))[0]
            ),
            "The biases are missing. Add each before its sigmoid.": (
                lambda w, board: sigmoid(w.output @ sigmoid(w.hidden @ board))[0]
            ),
        },
        must_compile=True,
        trials=64,
    ),
    Exercise(
        learn_once,
        _lesson_to_learn,
        {
            "Your step moves the value away from the target. The error is target − value.": (
                lambda w, board, target, rate: learn_once(w, board, target, -rate)
            ),
            "Your step always raises the value. Scale it by the error, which has the sign.": (
                lambda w, board, target, rate: _along_the_slope(w, board, rate)
            ),
            "The learning rate is missing.": (
                lambda w, board, target, rate: learn_once(w, board, target, 1.0)
            ),
            "Your step is twice too long. The loss is ½ (target − V)², with the half.": (
                lambda w, board, target, rate: learn_once(w, board, target, 2 * rate)
            ),
            "The weights come back unchanged. JAX arrays never change: return new ones.": (
                lambda w, board, target, rate: w
            ),
        },
        must_compile=True,
        trials=64,
    ),
    Exercise(
        td_target,
        _transition,
        {
            BOOTSTRAPS_AT_THE_END: lambda reward, discount, value: reward + value,
            NO_REWARD: lambda reward, discount, value: discount * value,
            "You discount the reward too, and so lose it when the game ends.": (
                lambda reward, discount, value: discount * (reward + value)
            ),
            "No change of side is needed: the next afterstate is the same player's.": (
                lambda reward, discount, value: reward + discount * (1 - value)
            ),
        },
        must_compile=True,
    ),
    Exercise(
        linear_schedule,
        a_moment,
        {
            "Your ε rises. It should start high and end at 0.": lambda e, progress: e * progress,
            "Your ε goes below 0. Take away a share of ε, not the progress itself.": (
                lambda e, progress: e - progress
            ),
            "You always start from 0.1. Start from `epsilon`.": (
                lambda e, progress: 0.1 * (1 - progress)
            ),
        },
    ),
]
