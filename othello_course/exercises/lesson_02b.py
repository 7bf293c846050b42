"""Exercises of lesson 02b: tables learned from games alone, and the truth to hold them against."""

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache, partial
from math import isnan
from typing import Any, TypeAlias

import numpy as np

from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, numbers, pick, shares
from othello_course.exercises.lesson_02a import Game, Step, endgame, returns_of
from othello_course.exercises.small_game import MOVE_NAMES, RANDOM, small_game
from othello_lib.errors import OthelloError
from othello_lib.game.position import Position

Episode: TypeAlias = Sequence[tuple[Hashable, float, float]]  # a state, reward and discount a turn
StepSize: TypeAlias = Callable[[int], float]  # of how often an entry was updated, this time too
Table: TypeAlias = dict[tuple[Position, str], float]
Turn: TypeAlias = Callable[[Position, str], Step]
Choose: TypeAlias = Callable[[Table, Position], str]


def true_table(epsilon: float) -> Table:
    """On 4 × 4 against RAND, the move values of the best player that explores with chance ε.

    At 0 they are the optimal values, and at 1 those of random play.
    """
    if not 0 <= epsilon <= 1:
        raise OthelloError(f"epsilon is a chance, from 0 to 1, not {epsilon!r}.")
    game = small_game()
    values = game.true_values(epsilon, RANDOM).moves[game.legal]
    return dict(zip(_entries(), values.tolist(), strict=True))


def true_score(table: Mapping[tuple[Position, str], float]) -> float:
    """Black's exact score against RAND on 4 × 4, if it plays the table's best moves.

    An entry that is missing counts as 0, and moves that tie are equally likely.
    """
    game = small_game()

    @cache
    def blacks_value(state: int) -> float:
        position, steps = game.positions[state], game.steps[state]
        if not steps:
            return float(np.sign(position.discs[0] - position.discs[1]))
        is_mine = position.to_move == "black"
        worth = {m: table.get((position, MOVE_NAMES[m]), 0.0) if is_mine else 0.0 for m in steps}
        if any(map(isnan, worth.values())):
            raise OthelloError(f"The table holds NaN for a move in {position!r}.")
        played = [move for move in steps if worth[move] == max(worth.values())]
        return sum(blacks_value(steps[move][0]) for move in played) / len(played)

    return (blacks_value(0) + 1) / 2


@cache
def _entries() -> list[tuple[Position, str]]:
    game = small_game()
    return [(game.positions[s], MOVE_NAMES[m]) for s, m in np.argwhere(game.legal).tolist()]


def monte_carlo_values(episodes: Sequence[Episode], step_size: StepSize) -> dict:
    """A value for each position that was met, learned from the returns that followed it."""
    values: dict = {}
    updates: dict = {}
    for episode in episodes:
        rewards = [reward for _, reward, _ in episode]
        discounts = [discount for _, _, discount in episode]
        for (position, _, _), target in zip(episode, returns_of(rewards, discounts), strict=True):
            updates[position] = updates.get(position, 0) + 1
            old = values.get(position, 0.0)
            values[position] = old + step_size(updates[position]) * (target - old)
    return values


def td_values(episodes: Sequence[Episode], step_size: StepSize) -> dict:
    """A value for each position that was met, learned from the value of the next one."""
    values: dict = {}
    updates: dict = {}
    for episode in episodes:
        for turn, (position, reward, discount) in enumerate(episode):
            next_value = values.get(episode[turn + 1][0], 0.0) if discount else 0.0
            target = reward + discount * next_value
            updates[position] = updates.get(position, 0) + 1
            old = values.get(position, 0.0)
            values[position] = old + step_size(updates[position]) * (target - old)
    return values


def exploring_chances(move_values: dict[str, float], epsilon: float) -> dict[str, float]:
    """Each move's chance: ε is shared among all the moves, and the rest among the best."""
    top = max(move_values.values())
    best = [move for move in move_values if move_values[move] == top]
    chances = dict.fromkeys(move_values, epsilon / len(move_values))
    for move in best:
        chances[move] += (1 - epsilon) / len(best)
    return chances


def sarsa_table(
    start: Position, turn: Turn, choose: Choose, step_size: StepSize, games: int
) -> Table:
    """Play so many games, and learn each move's value from that of the next move played."""
    table: Table = {}
    updates: dict = {}
    for _ in range(games):
        position, move = start, choose(table, start)
        while not position.is_over:
            after, reward, discount = turn(position, move)
            next_move = "" if after.is_over else choose(table, after)
            target = reward + discount * table.get((after, next_move), 0.0)
            updates[position, move] = updates.get((position, move), 0) + 1
            old = table.get((position, move), 0.0)
            table[position, move] = old + step_size(updates[position, move]) * (target - old)
            position, move = after, next_move
    return table


def q_learning_table(
    start: Position, turn: Turn, choose: Choose, step_size: StepSize, games: int
) -> Table:
    """Play so many games, and learn each move's value from that of the best next move."""
    table: Table = {}
    updates: dict = {}
    for _ in range(games):
        position = start
        while not position.is_over:
            move = choose(table, position)
            after, reward, discount = turn(position, move)
            next_values = [table.get((after, each), 0.0) for each in after.legal_moves]
            target = reward + discount * max(next_values, default=0.0)
            updates[position, move] = updates.get((position, move), 0) + 1
            old = table.get((position, move), 0.0)
            table[position, move] = old + step_size(updates[position, move]) * (target - old)
            position = after
    return table


_STEP_SIZES = {"1 / n": lambda n: 1 / n, "0.5": lambda n: 0.5, "1 / (n + 1)": lambda n: 1 / (n + 1)}
_LETTERS = "ABCDE"


def _episodes(rng: Rng, size: int) -> Case:
    """Letters stand for the positions, so that the example can be worked by hand."""
    episodes, discounts = [], [1.0, -1.0][: 1 + (size > 3)]
    for _ in range(min(size, 5)):
        met = rng.choice(list(_LETTERS[: 2 + size // 3]), rng.integers(1, 3 + size // 3), False)
        *earlier, last = sorted(met.tolist())
        turns = [(x, pick(rng, [0.0, 0.5][: size // 7 + 1]), pick(rng, discounts)) for x in earlier]
        episodes.append([*turns, (last, pick(rng, [1.0, -1.0, 0.0]), 0.0)])
    name = pick(rng, list(_STEP_SIZES))
    words = f"with episodes={in_words(episodes)} and step_size(n) = {name}"
    return Case(words, (episodes, _STEP_SIZES[name]))


def _with_every_letter(values: Mapping) -> dict:
    """A position that was never met may be left out, or hold 0."""
    return dict.fromkeys(_LETTERS, 0.0) | {**values}


def _step_slips(learn: Callable) -> dict[str, Callable]:
    """The mistakes with the step size, which are the same in every method."""

    def counting(count: Callable[[int, list], int]) -> Callable:
        def slip(*given: Any) -> Any:
            calls: list[int] = []

            def altered(step_size: StepSize) -> StepSize:
                def step(n: int) -> float:
                    calls.append(n)
                    return step_size(count(n, calls))

                return step

            return learn(*(altered(x) if x in _STEP_SIZES.values() else x for x in given))

        return slip

    return {
        "Your steps never shrink. How often has this entry been updated?": counting(lambda *_: 1),
        "Your count is one behind. The first update is number 1.": counting(lambda n, _: n - 1),
        "All your entries share one count. Each needs its own.": counting(lambda _, c: len(c)),
    }


def _from_targets(targets_of: Callable, order: Callable = list) -> Callable:
    def slip(episodes: Sequence[Episode], step_size: StepSize) -> dict:
        values, updates = dict.fromkeys(_LETTERS, 0.0), dict.fromkeys(_LETTERS, 0)
        for episode in episodes:
            names, rewards, discounts = zip(*episode, strict=True)
            for n, name in order(list(enumerate(names))):
                later = values[names[n + 1]] if discounts[n] else 0.0
                target = targets_of(rewards[n:], discounts[n:], later)
                updates[name] += 1
                values[name] += step_size(updates[name]) * (target - values[name])
        return values

    return slip


def _move_values(rng: Rng, size: int) -> Case:
    moves = MOVE_NAMES[: rng.integers(1, 3 + size // 3)]
    values, epsilon = {move: numbers(rng, size) for move in moves}, shares(rng, size)
    told = ", ".join(f"{move!r}: {in_words(value)}" for move, value in values.items())
    return Case(f"with move_values={{{told}}}, epsilon={in_words(epsilon)}", (values, epsilon))


def _sharing(best_of: Callable, explored: Callable = lambda moves, best: moves) -> Callable:
    def slip(move_values: dict[str, float], epsilon: float) -> dict[str, float]:
        best = best_of([m for m in move_values if move_values[m] == max(move_values.values())])
        others = explored(list(move_values), best)
        return {
            move: (move in best) * (1 - epsilon) / len(best)
            + (epsilon / len(others) if move in others else 0)
            for move in move_values
        }

    return slip


@cache
def _last_moves() -> Game:
    """An endgame with wins, draws, losses and passes, and with choices for both sides."""
    return endgame(Position.from_text("X----XXO-XOOXOOO O"))


_latest: deque[Position] = deque(maxlen=500)


def _one_move(position: Position, move: str) -> Step:
    """A stand-in for `turn`. It stops an answer that would go round for ever."""
    _latest.append(position)
    if _latest[0] == position and _latest.count(position) == _latest.maxlen:
        _latest.clear()
        raise RuntimeError("your loop never moves on from one position")
    return _last_moves()[position][move]


def _least_sure(table: Table, position: Position) -> str:
    """A stand-in for `choose` that needs no dice, and yet tries every move in time."""
    return min(position.legal_moves, key=lambda m: round(abs(table.get((position, m), 0.0)), 6))


def _restless(table: Table, position: Position) -> str:
    """Another, which may change its mind if it is asked again after an update, as dice would."""
    learned = sum(abs(value) > 1e-6 for value in table.values())
    return position.legal_moves[learned % len(position.legal_moves)]


_CHOICES: dict[Choose, str] = {
    _least_sure: "takes the first move that is nearest to 0",
    _restless: "goes on to the next legal move for each value in the table that is not 0",
}


def _a_few_games(choose: Choose, rng: Rng, size: int) -> Case:
    game = _last_moves()
    start = pick(rng, [p for p in game if game[p] and size // 2 <= p.empties <= 1 + size])
    games, name = size * (1 + size // 3), pick(rng, list(_STEP_SIZES))
    words = (
        f"after {games} game{'s' * (games > 1)} from {start!r} with step_size(n) = {name}, where "
        f"`turn` makes one move and no reply, and `choose` {_CHOICES[choose]}"
    )
    return Case(words, (start, _one_move, choose, _STEP_SIZES[name], games))


def _with_every_entry(table: Table) -> dict:
    """A move that was never played may be left out, or hold 0. So may one that cannot be played."""
    entries = [(position, move) for position, moves in _last_moves().items() for move in moves]
    return dict.fromkeys(entries, 0.0) | {key: x for key, x in table.items() if x != 0}


def _aiming_at(target_of: Callable, chooses_again: bool = False) -> Callable:
    """A slip with its own target, of the reward, the discount, and the next moves' values."""

    def slip(start: Position, turn: Turn, choose: Choose, step_size: StepSize, games: int) -> Table:
        table, updates = _with_every_entry({}), _with_every_entry({})
        for _ in range(games):
            position, move = start, ""
            while not position.is_over:
                entry = position, choose(table, position) if chooses_again or not move else move
                position, reward, discount = turn(*entry)
                ahead = [table[position, each] for each in position.legal_moves] or [0.0]
                move = choose(table, position) if discount else ""
                chosen = table.get((position, move), 0.0)
                updates[entry] += 1
                target = target_of(reward, discount, chosen, max(ahead))
                table[entry] += step_size(updates[entry]) * (target - table[entry])
        return table

    return slip


_ONLY_THE_REWARD = "Your target is the reward alone, so only a game's last move learns anything."
_LOST_SIGN = "The next value always counts as yours. What does a discount of -1 say?"

EXERCISES = [
    Exercise(
        monte_carlo_values,
        _episodes,
        {
            _ONLY_THE_REWARD: _from_targets(lambda r, d, later: r[0]),
            _LOST_SIGN: _from_targets(lambda r, d, later: sum(r)),
            "Every turn gets the last reward as it stands. Is that always its return?": (
                _from_targets(lambda r, d, later: r[-1])
            ),
            **_step_slips(monte_carlo_values),
        },
        tidy=_with_every_letter,
        trials=120,
        trains=True,
    ),
    Exercise(
        td_values,
        _episodes,
        {
            _ONLY_THE_REWARD: _from_targets(lambda r, d, later: r[0]),
            _LOST_SIGN: _from_targets(lambda r, d, later: r[0] + later),
            "That is Monte Carlo. What can TD use without waiting for the end?": monte_carlo_values,
            "You go through each episode backwards. That is a good trick, but TD learns while it "
            "plays, so take the turns in their order.": (
                _from_targets(lambda r, d, later: r[0] + d[0] * later, reversed)
            ),
            **_step_slips(td_values),
        },
        tidy=_with_every_letter,
        trials=120,
        trains=True,
    ),
    Exercise(
        exploring_chances,
        _move_values,
        {
            "When moves tie, you favour the first. In a new table they all tie.": (
                _sharing(lambda best: best[:1])
            ),
            "The best move gets no share of ε. A random move may happen to be the best.": (
                _sharing(list, lambda moves, best: [m for m in moves if m not in best] or moves)
            ),
            "When moves tie, your chances add up to more than 1.": lambda values, epsilon: {
                move: epsilon / len(values) + (1 - epsilon) * (value == max(values.values()))
                for move, value in values.items()
            },
            "ε is the chance of exploring, and you have it the other way round.": (
                lambda move_values, epsilon: exploring_chances(move_values, 1 - epsilon)
            ),
        },
        tidy=dict,
    ),
    Exercise(
        sarsa_table,
        partial(_a_few_games, _restless),
        {
            _ONLY_THE_REWARD: _aiming_at(lambda r, d, chosen, best: r),
            _LOST_SIGN: _aiming_at(lambda r, d, chosen, best: r + chosen),
            "You aim at the best next move. Which one does Sarsa learn from?": q_learning_table,
            "You aim at the best next move, and not at the one that you go on to play.": (
                _aiming_at(lambda r, d, chosen, best: r + d * best)
            ),
            "You choose a move for the target, and then choose again to play. Sarsa plays the "
            "very move that it learned from.": (
                _aiming_at(lambda r, d, chosen, best: r + d * chosen, chooses_again=True)
            ),
            **_step_slips(sarsa_table),
        },
        tidy=_with_every_entry,
        trials=40,
        trains=True,
    ),
    Exercise(
        q_learning_table,
        partial(_a_few_games, _least_sure),
        {
            _ONLY_THE_REWARD: _aiming_at(lambda r, d, chosen, best: r),
            _LOST_SIGN: _aiming_at(lambda r, d, chosen, best: r + best),
            "Your target depends on which move is played next. Should it?": sarsa_table,
            "Your best next value is never below 0. What if every legal move is bad?": (
                _aiming_at(lambda r, d, chosen, best: r + d * max(best, 0))
            ),
            **_step_slips(q_learning_table),
        },
        tidy=_with_every_entry,
        trials=40,
        trains=True,
    ),
]
