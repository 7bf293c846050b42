"""Exercises of lesson 02a: returns, an opponent as part of the world, and dynamic programming."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np

from othello_course.exercises.differences import as_float, in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick
from othello_course.exercises.small_game import MOVE_NAMES, small_game
from othello_lib.game.position import Position

Step: TypeAlias = tuple[Position, float, float]  # the next state, the reward and the discount
Game: TypeAlias = dict[Position, dict[str, Step]]
Outcomes: TypeAlias = list[tuple[float, Position, float, float]]  # each step with its chance first
Model: TypeAlias = dict[Position, dict[str, Outcomes]]
Policy: TypeAlias = dict[Position, dict[str, float]]
Values: TypeAlias = dict[Position, float]


def whole_game() -> Game:
    """Othello on 4 × 4: `game[position][move]` is the next position, the reward and the discount.

    It has every position that a game can reach. A finished game has no moves.
    """
    game = small_game()
    return {
        position: dict(
            sorted((MOVE_NAMES[m], (game.positions[to], r, d)) for m, (to, r, d) in steps.items())
        )
        for position, steps in zip(game.positions, game.steps, strict=True)
    }


def returns_of(rewards: Sequence[float], discounts: Sequence[float]) -> list[float]:
    """The return of each move of an episode, for the side that made it."""
    returns, later = [], 0.0
    for reward, discount in zip(reversed(rewards), reversed(discounts), strict=True):
        later = reward + discount * later
        returns.append(later)
    return returns[::-1]


def next_turns(game: Game, opponent: Policy, position: Position, move: str) -> Outcomes:
    """Each (chance, state, reward, discount) that this move can lead to, replies included."""

    def wait_for_my_turn(chance: float, state: Position, reward: float) -> list:
        if state.is_over:
            return [(chance, state, reward, 0.0)]
        if state.to_move == position.to_move:
            return [(chance, state, 0.0, 1.0)]
        outcomes = []
        for reply, its_chance in opponent[state].items():
            after, its_reward, _ = game[state][reply]
            outcomes += wait_for_my_turn(chance * its_chance, after, -its_reward)
        return outcomes

    after, reward, _ = game[position][move]
    return wait_for_my_turn(1.0, after, reward)


def expected_value(outcomes: Outcomes, values: Values) -> float:
    """The value of a move that has these outcomes."""
    total = 0.0
    for chance, after, reward, discount in outcomes:
        total += chance * (reward + discount * values[after])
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


def endgame(start: Position) -> Game:
    """The part of `whole_game` that follows a position. A check is quicker without the rest."""
    game: Game = {start: {}}
    for move in start.legal_moves:
        after = start.play(move)
        lead = np.subtract(*after.discs) * (1 if start.to_move == "black" else -1)
        discount = 0.0 if after.is_over else 1.0 if after.to_move == start.to_move else -1.0
        game[start][move] = after, float(np.sign(lead)) if after.is_over else 0.0, discount
        game |= endgame(after)
    return game


def _random_line(rng: Rng, empties: int) -> list[Position]:
    """From the start to a position with so many empty squares, in which the game is not over."""
    line = [Position(size=4)]
    while line[-1].empties > empties:
        after = line[-1].play(pick(rng, line[-1].legal_moves))
        line = line[:1] if after.is_over else [*line, after]
    return line


def _any_policy(rng: Rng, game: Game | Model) -> Policy:
    """In each position the moves have chances in the ratio 1 : 2 : 3 and so on, in any order."""
    parts = {position: rng.permutation(len(moves)) + 1 for position, moves in game.items()}
    return {p: dict(zip(game[p], (n / n.sum()).tolist(), strict=True)) for p, n in parts.items()}


def _an_episode(rng: Rng, size: int) -> Case:
    earlier = numbers(rng, size, size - 1).tolist() if size > 5 else [0.0] * (size - 1)
    rewards = [*earlier, pick(rng, [1.0, -1.0, 0.0])]
    return case_of(rewards=rewards, discounts=[*rng.choice([-1.0, 1.0], size - 1).tolist(), 0.0])


def _a_move(rng: Rng, size: int) -> Case:
    position = _random_line(rng, 2 + size // 4)[-1]
    game, move = endgame(position), pick(rng, position.legal_moves)
    words = f"for the move {move} in {position!r}, against an opponent that favours some replies"
    return Case(words, (game, _any_policy(rng, game), position, move))


def _merged(outcomes: Outcomes) -> list[tuple]:
    """The order does not matter, nor whether two ways to one state are listed apart."""
    if not isinstance(outcomes, list | tuple):
        raise TypeError("a model's outcomes are read again in every sweep")
    chances: dict[tuple, float] = Counter()  # type: ignore[assignment]
    for chance, after, reward, discount in outcomes:
        chances[after.to_text(), reward, discount] += chance
    return [(1.0 * chances[step], *step) for step in sorted(chances)]


def _waiting(sign: int = -1, most_replies: int = 99, chance_of: Callable = np.prod) -> Callable:
    def slip(game: Game, opponent: Policy, position: Position, move: str) -> Outcomes:
        def wait(chances: list[float], state: Position, reward: float) -> Outcomes:
            if state.to_move in (None, position.to_move) or len(chances) > most_replies:
                return [(chance_of(chances), state, reward, float(not state.is_over))]
            replies = [(c, *game[state][reply]) for reply, c in opponent[state].items()]
            return [each for c, s, r, _ in replies for each in wait([*chances, c], s, sign * r)]

        return wait([1.0], *game[position][move][:2])

    return slip


def _against_rand(game: Game, opponent: Policy, position: Position, move: str) -> Outcomes:
    evenly = {state: {reply: 1 / len(game[state]) for reply in game[state]} for state in game}
    return next_turns(game, evenly, position, move)


def _some_outcomes(rng: Rng, size: int) -> Case:
    chances = [[1.0], [0.25, 0.75], [0.5, 0.2, 0.3]][min(size // 2, 2)]
    outcomes, values = [], {}
    told: list[str] = []
    for name, chance, move in zip("ABC", chances, ("a2", "b1", "c4"), strict=False):
        discount, finished = pick(rng, [1.0, -1.0, 0.0]), ("O" * len(told)).ljust(16, "X")
        after = Position(size=4).play(move) if discount else Position.from_text(f"{finished} X")
        reward = 0.0 if discount else pick(rng, [1.0, -1.0, 0.0])
        outcomes.append((chance, after, reward, discount))
        values[after] = numbers(rng, size)
        told.append(f"({chance:g}, {name}, {reward:g}, {discount:g})")
    worth = ", ".join(f"{n}: {in_words(v)}" for n, v in zip("ABC", values.values(), strict=False))
    return Case(f"with outcomes=[{', '.join(told)}], values={{{worth}}}", (outcomes, values))


def _summed(term: Callable) -> Callable:
    return lambda outcomes, values: sum(term(c, r, d, values[s]) for c, s, r, d in outcomes)


def _a_model(rng: Rng, size: int) -> Case:
    """An endgame, with or without an opponent. The largest have a whole game leading up to it."""
    *before, start = _random_line(rng, 1 + (size + 1) // 3)
    game = endgame(start)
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
    return Case(words, (model,))


def _for_any_stakes(rng: Rng, size: int) -> Case:
    """A model whose rewards may lie beyond ±1, as leads in discs do."""
    (words, (model,)), stakes = _a_model(rng, size), pick(rng, [1, 16][:size])
    for moves in model.values():
        for move, outcomes in moves.items():
            moves[move] = [(p, after, stakes * r, d) for p, after, r, d in outcomes]
    return Case(f"{words}, where a win is worth {stakes}", (model,))


def _with_values(rng: Rng, size: int, policy: bool = False) -> Case:
    words, (model,) = _a_model(rng, size)
    values = {position: numbers(rng, size + 1) for position in model}
    given = [_any_policy(rng, model)] if policy else []
    return Case(f"{words}, and made-up values", (model, *given, values))


def _swept(model: Model, values: Values, combine: Callable, in_place: bool = False) -> Values:
    new = dict(values)
    for position, moves in model.items():
        worth = {m: expected_value(each, new if in_place else values) for m, each in moves.items()}
        new[position] = combine(position, worth) if moves else 0.0
    return new


def _sweeping(combine: Callable, in_place: bool = False) -> Callable:
    """A slip that combines a state's chances and move values in its own way."""

    def slip(model: Model, policy: Policy, values: Values) -> Values:
        def of_state(position: Position, worth: dict[str, float]) -> float:
            return combine([policy[position][move] for move in worth], list(worth.values()))

        return _swept(model, values, of_state, in_place)

    return slip


def _iterating(combine: Callable, sweeps: int = 20) -> Callable:
    def slip(model: Model) -> Values:
        values = dict.fromkeys(model, 0.0)
        for _ in range(sweeps):
            values = _swept(model, values, lambda _, worth: combine(list(worth.values())))
        return values

    return slip


def _is_greedy(policy: Policy, model: Model, values: Values) -> bool:
    """Moves that tie may share the chance in any way."""
    for position, moves in model.items():
        worth = {move: expected_value(outcomes, values) for move, outcomes in moves.items()}
        chances, top = policy[position], max(worth.values(), default=0)
        if chances.keys() != moves.keys() or min(chances.values(), default=0) < 0:
            return False
        on_the_best = sum(chances[move] for move in moves if worth[move] > top - 1e-9)
        if moves and not np.allclose([on_the_best, sum(chances.values())], 1):
            return False
    return len(policy) == len(model)


def _improved(change: Callable[[dict], Any]) -> Callable:
    return lambda model, values: {
        position: change(chances) for position, chances in improve_policy(model, values).items()
    }


def _only_unfinished(function: Callable) -> Callable:
    return lambda *given: {p: each for p, each in function(*given).items() if not p.is_over}


_NO_FINISHED_GAMES = "Finished games are missing. They are states too, and moves lead to them."

EXERCISES = [
    Exercise(
        returns_of,
        _an_episode,
        {
            "The returns are in the wrong order. The first should be the first move's.": (
                lambda rewards, discounts: returns_of(rewards, discounts)[::-1]
            ),
            "Every move gets the last mover's result. Did the same side make them all?": (
                lambda rewards, _: list(accumulate(rewards[::-1]))[::-1]
            ),
            "You turn the sign after every move. Who moves next when the opponent must pass?": (
                lambda rewards, discounts: returns_of(rewards, [-1.0] * len(discounts))
            ),
            "Each move hears only of the next one's reward. What about the moves after that?": (
                lambda r, d: list(np.add(r, np.multiply(d, [*r[1:], 0])))
            ),
        },
    ),
    Exercise(
        next_turns,
        _a_move,
        {
            "When the opponent's move ends the game, you take its reward as yours.": _waiting(1),
            "When the opponent's move ends the game, you never hear who won.": _waiting(0),
            "You stop after one reply. Whose turn is it if that reply leaves you no move?": (
                _waiting(most_replies=1)
            ),
            "Your outcomes are the opponent's turns. It has yet to reply.": (
                _waiting(most_replies=0)
            ),
            "The chances can add up to more than 1. How likely are two replies in a row?": (
                _waiting(chance_of=lambda chances: chances[-1])
            ),
            "You treat all replies as equally likely. Not every opponent is RAND.": _against_rand,
        },
        tidy=_merged,
        trials=80,
    ),
    Exercise(
        expected_value,
        _some_outcomes,
        {
            "Every outcome counts in full, however unlikely it is.": (
                _summed(lambda c, r, d, v: r + d * v)
            ),
            "All outcomes count alike, but some are likelier than others.": (
                lambda outcomes, values: np.mean([r + d * values[s] for _, s, r, d in outcomes])
            ),
            "The reward is missing, so nobody would ever hear who won.": (
                _summed(lambda c, r, d, v: c * d * v)
            ),
            "The next state's value counts as it stands. Is it always yours, and always there?": (
                _summed(lambda c, r, d, v: c * (r + v))
            ),
            "Every reward counts in full, however unlikely it is.": (
                _summed(lambda c, r, d, v: r + c * d * v)
            ),
            "The chance weighs only a part of its outcome.": (
                _summed(lambda c, r, d, v: c * r + d * v)
            ),
        },
        tidy=as_float,
        trials=80,
    ),
    Exercise(
        policy_sweep,
        lambda rng, size: _with_values(rng, size, policy=True),
        {
            "All moves count alike. That is right for RAND, but what of other policies?": (
                _sweeping(lambda _, worth: np.mean(worth))
            ),
            "You take the best move. This sweep is to judge the policy as it is.": (
                _sweeping(lambda _, worth: max(worth))
            ),
            "Some of your values are made from new ones. That converges too, but here we count "
            "sweeps, so use only the values that you were given.": _sweeping(np.dot, in_place=True),
            _NO_FINISHED_GAMES: _only_unfinished(policy_sweep),
        },
        tidy=dict,
        trials=48,
    ),
    Exercise(
        improve_policy,
        _with_values,
        {
            "A policy gives each legal move a chance. Yours names a move.": (
                _improved(lambda chances: max(chances, key=chances.__getitem__, default=None))
            ),
            "The moves that are never played are missing. They have a chance too: 0.": (
                _improved(lambda chances: {move: c for move, c in chances.items() if c})
            ),
            _NO_FINISHED_GAMES: _only_unfinished(improve_policy),
        },
        tidy=dict,
        also_right=_is_greedy,
        trials=48,
    ),
    Exercise(
        value_iteration,
        _for_any_stakes,
        {
            "That is one sweep. How far from the end can the truth have got by then?": (
                _iterating(max, sweeps=1)
            ),
            "No value of yours is below 0. What is a state worth in which every move loses?": (
                _iterating(lambda worth: max(0, *worth))
            ),
            "No value of yours is below -1. Rewards may be of any size, such as a lead in discs.": (
                _iterating(lambda worth: max(-1, *worth))
            ),
            "Those are the values of random play. Which move does an optimal player make?": (
                _iterating(np.mean)
            ),
            _NO_FINISHED_GAMES: _only_unfinished(value_iteration),
        },
        tidy=dict,
        trials=48,
    ),
]
