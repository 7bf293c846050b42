"""Exercises of lesson 02a: returns, an opponent as part of the world, and dynamic programming."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from othello_course.exercises.differences import as_float
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick
from othello_course.exercises.small_game import START, Game, game_from
from othello_lib.game.position import Position

Outcomes: TypeAlias = list[tuple[float, Position, float, float]]  # a probability, then a step
Model: TypeAlias = dict[Position, dict[str, Outcomes]]
Policy: TypeAlias = dict[Position, dict[str, float]]
Values: TypeAlias = dict[Position, float]


def returns_of(rewards: Sequence[float], discounts: Sequence[float]) -> list[float]:
    """The return of each move of an episode, for the side that made it."""
    returns, later = [], 0.0
    for reward, discount in zip(reversed(rewards), reversed(discounts), strict=True):
        later = reward + discount * later
        returns.append(later)
    return returns[::-1]


def next_turns(game: Game, opponent: Policy, position: Position, move: str) -> Outcomes:
    """Each (probability, state, reward, discount) that this move can lead to, replies included."""

    def wait_for_my_turn(prob: float, state: Position, reward: float) -> list:
        if state.is_over:
            return [(prob, state, reward, 0.0)]
        if state.to_move == position.to_move:
            return [(prob, state, 0.0, 1.0)]
        outcomes = []
        for reply, its_prob in opponent[state].items():
            after, its_reward, _ = game[state][reply]
            outcomes += wait_for_my_turn(prob * its_prob, after, -its_reward)
        return outcomes

    after, reward, _ = game[position][move]
    return wait_for_my_turn(1.0, after, reward)


def expected_value(outcomes: Outcomes, values: Values) -> float:
    """The value of a move that has these outcomes."""
    total = 0.0
    for prob, after, reward, discount in outcomes:
        total += prob * (reward + discount * values[after])
    return total


def policy_sweep(model: Model, policy: Policy, values: Values) -> Values:
    """A new value for every state: the right side of the Bellman equation, with the old values."""
    new = {}
    for position, moves in model.items():
        new[position] = 0.0
        for move, outcomes in moves.items():
            new[position] += policy[position][move] * expected_value(outcomes, values)
    return new


def improve_policy(model: Model, values: Values) -> Policy:
    """The policy that always plays a move of the highest value."""
    policy = {}
    for position, moves in model.items():
        worth = {move: expected_value(outcomes, values) for move, outcomes in moves.items()}
        best = max(worth, key=lambda move: worth[move], default=None)
        policy[position] = {move: float(move == best) for move in moves}
    return policy


def value_iteration(model: Model) -> Values:
    """The optimal value of every state."""
    values = dict.fromkeys(model, 0.0)
    for _ in model:  # no episode has more turns than there are states
        new = {}
        for position, moves in model.items():
            worth = [expected_value(outcomes, values) for outcomes in moves.values()]
            new[position] = max(worth, default=0.0)
        if new == values:
            break
        values = new
    return values


def _random_line(rng: Rng, empties: int) -> list[Position]:
    """The positions from the start to one with so many empty squares, where the game goes on."""
    line = [START]
    while line[-1].empties > empties:
        after = line[-1].play(pick(rng, line[-1].legal_moves))
        line = [START] if after.is_over else [*line, after]
    return line


def _any_policy(rng: Rng, game: Game | Model) -> Policy:
    """A policy whose probabilities in each position are as 1 : 2 : 3 and so on, in any order."""
    parts = {position: rng.permutation(len(moves)) + 1 for position, moves in game.items()}
    return {p: dict(zip(game[p], (n / n.sum()).tolist(), strict=True)) for p, n in parts.items()}


def _an_episode(rng: Rng, size: int) -> Case:
    earlier = numbers(rng, size, size - 1).tolist() if size > 5 else [0.0] * (size - 1)
    rewards = [*earlier, pick(rng, [1.0, -1.0, 0.0])]
    return case_of(rewards=rewards, discounts=[*rng.choice([-1.0, 1.0], size - 1).tolist(), 0.0])


def _a_move(rng: Rng, size: int) -> Case:
    position = _random_line(rng, 2 + size // 4)[-1]
    game, move = game_from(position), pick(rng, position.legal_moves)
    words = f"for the move {move} in {position!r}, against an opponent that favours some replies"
    return Case(words, (game, _any_policy(rng, game), position, move))


def _merged(outcomes: Outcomes) -> list[tuple]:
    """The outcomes in one order, with all the ways to a state added up."""
    if not isinstance(outcomes, list | tuple):
        raise TypeError("a model's outcomes are read again in every sweep")
    probs: dict[tuple, float] = defaultdict(float)
    for prob, after, reward, discount in outcomes:
        probs[after.to_text(), reward, discount] += prob
    return [(probs[step], *step) for step in sorted(probs)]


def _some_outcomes(rng: Rng, size: int) -> Case:
    """Up to three outcomes. The example calls their states A, B and C."""
    outcomes, values, told, told_values = [], {}, [], {}
    for n, prob in enumerate([[1.0], [0.25, 0.75], [0.5, 0.2, 0.3]][min(size // 2, 2)]):
        discount, finished = pick(rng, [1.0, -1.0, 0.0]), ("O" * n).ljust(17, "X")
        after = START.play(START.legal_moves[n]) if discount else Position.from_text(finished)
        reward = 0.0 if discount else pick(rng, [1.0, -1.0, 0.0])
        outcomes.append((prob, after, reward, discount))
        told.append((prob, "ABC"[n], reward, discount))
        values[after] = told_values["ABC"[n]] = numbers(rng, size)
    return Case(case_of(outcomes=told, values=told_values).words, (outcomes, values))


def _a_model(rng: Rng, size: int) -> tuple[str, Model]:
    """An endgame, with or without an opponent. The largest have a whole game leading up to it."""
    *before, start = _random_line(rng, 1 + (size + 1) // 3)
    game = game_from(start)
    opponent = _any_policy(rng, game) if rng.random() < 0.5 else None
    model = {
        position: {
            move: next_turns(game, opponent, position, move) if opponent else [(1.0, *step)]
            for move, step in moves.items()
        }
        for position, moves in game.items()
    }
    words = f"in a model of the endgame from {start!r}"
    if size == 8:
        for position, after in zip(before, [*before[1:], start], strict=True):
            model[position] = {move: [(1.0, after, 0.0, -1.0)] for move in position.legal_moves}
        words += f", with {len(before)} turns before it"
    return words, model


def _for_any_stakes(rng: Rng, size: int) -> Case:
    """A model whose rewards may lie beyond ±1, as leads in discs do."""
    words, model = _a_model(rng, size)
    stakes = pick(rng, [1, 16][:size])
    for moves in model.values():
        for move, outcomes in moves.items():
            moves[move] = [(p, after, stakes * r, d) for p, after, r, d in outcomes]
    return Case(f"{words}, where a win is worth {stakes}", (model,))


def _with_values(rng: Rng, size: int) -> Case:
    words, model = _a_model(rng, size)
    values = {position: numbers(rng, size + 1) for position in model}
    return Case(f"{words}, and made-up values", (model, values))


def _with_a_policy(rng: Rng, size: int) -> Case:
    words, (model, values) = _with_values(rng, size)
    return Case(words, (model, _any_policy(rng, model), values))


def _is_greedy(policy: Policy, model: Model, values: Values) -> bool:
    """Whether only the best moves are played. Those that tie may share in any way."""
    for position, moves in model.items():
        worth = {move: expected_value(outcomes, values) for move, outcomes in moves.items()}
        probs, top = policy[position], max(worth.values(), default=0)
        if probs.keys() != moves.keys() or min(probs.values(), default=0) < 0:
            return False
        on_the_best = sum(probs[move] for move in moves if worth[move] > top - 1e-9)
        if moves and not np.allclose([on_the_best, sum(probs.values())], 1):
            return False
    return len(policy) == len(model)


_NO_FINISHED_GAMES = "Finished games are missing. They are states too, and moves lead to them."

EXERCISES = [
    Exercise(
        returns_of,
        _an_episode,
        {
            "The returns are in the wrong order. The first should be the first move's.": {
                "[::-1]": ""
            },
            "Every move gets the last mover's result. Did the same side make them all?": {
                "discount * ": ""
            },
            "You turn the sign after every move. Who moves next when the opponent must pass?": {
                "+ discount *": "-"
            },
            "Each move hears only of the next one's reward. What about the moves after that?": {
                "append(later)": "append(later); later = reward"
            },
        },
    ),
    Exercise(
        next_turns,
        _a_move,
        {
            "When the opponent's move ends the game, you take its reward as yours.": {
                "-its_reward": "its_reward"
            },
            "When the opponent's move ends the game, you never hear who won.": {
                "-its_reward": "0.0"
            },
            "You stop after one reply. Whose turn is it if that reply leaves you no move?": {
                "+= wait_for_my_turn(": "+= [(",
                "-its_reward)": "-its_reward, float(not after.is_over))]",
            },
            "Your outcomes are the opponent's turns. It has yet to reply.": {
                "state.to_move == position.to_move": "True"
            },
            "The probabilities can add up to more than 1. How likely are two replies in a row?": {
                "prob * its_prob": "its_prob"
            },
            "You treat all replies as equally likely. Not every opponent is RAND.": {
                "* its_prob": "/ len(game[state])"
            },
        },
        tidy=_merged,
        trials=80,
    ),
    Exercise(
        expected_value,
        _some_outcomes,
        {
            "Every outcome counts in full, however unlikely it is.": {"prob * ": ""},
            "All outcomes count alike, but some are likelier than others.": {
                "prob *": "1 / len(outcomes) *"
            },
            "The reward is missing, so nobody would ever hear who won.": {"reward + ": ""},
            "The next state's value counts as it stands. Is it always yours, and always there?": {
                "discount * ": ""
            },
            "Every reward counts in full, however unlikely it is.": {
                "prob * (reward + ": "(reward + prob * "
            },
            "The probability weighs only a part of its outcome.": {"prob * (": "(prob * "},
        },
        tidy=as_float,
        trials=80,
    ),
    Exercise(
        policy_sweep,
        _with_a_policy,
        {
            "All moves count alike. That is right for RAND, but what of other policies?": {
                "policy[position][move]": "1 / len(moves)"
            },
            "You take the best move. This sweep is to evaluate the policy as it is.": {
                "= 0.0": "= -np.inf if moves else 0.0",
                "+= policy[position][move] *": "= max(new[position],",
                "(outcomes, values)": "(outcomes, values))",
            },
            "Some of your values are made from new ones. That converges too, but here we count "
            "sweeps, so use only the values that you were given.": {"{}": "values = dict(values)"},
            _NO_FINISHED_GAMES: {"return new": "return {s: new[s] for s in model if model[s]}"},
        },
        tidy=dict,
        trials=48,
    ),
    Exercise(
        improve_policy,
        _with_values,
        {
            "A policy gives each legal move a probability. Yours names a move.": {
                "{move: float(move == best) for move in moves}": "best"
            },
            "The moves that are never played are missing. They have a probability too: 0.": {
                "in moves}": "in moves if move == best}"
            },
            "When moves tie, each gets probability 1. Together they may have only 1.": {
                "move == best": "worth[move] == worth[best]"
            },
            _NO_FINISHED_GAMES: {"return policy": "return {s: p for s, p in policy.items() if p}"},
        },
        tidy=dict,
        also_right=_is_greedy,
        trials=48,
    ),
    Exercise(
        value_iteration,
        _for_any_stakes,
        {
            "That is one sweep. How far from the end can the truth have got by then?": {
                "_ in model": "_ in range(1)"
            },
            "No value of yours is below 0. What is a state worth in which every move loses?": {
                "max(worth,": "max([0.0, *worth],"
            },
            "No value of yours is below -1. Rewards may be of any size, such as a lead in discs.": {
                "max(worth,": "max(worth and [-1.0, *worth],"
            },
            "Those are the values of random play. Which move does an optimal player make?": {
                "max(worth, default=0.0)": "np.mean(worth or 0.0)"
            },
            _NO_FINISHED_GAMES: {"return values": "return {s: new[s] for s in model if model[s]}"},
        },
        tidy=dict,
        trials=48,
    ),
]
