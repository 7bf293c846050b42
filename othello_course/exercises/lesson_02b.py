"""Exercises of lesson 02b: Monte Carlo, TD, Sarsa and Q-learning, as tables."""

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import TypeAlias

from othello_course.exercises.differences import in_words
from othello_course.exercises.exercise import Exercise
from othello_course.exercises.inputs import Case, Rng, case_of, numbers, pick, shares
from othello_course.exercises.lesson_02a import returns_of
from othello_course.exercises.small_game import MOVE_NAMES, Step, Table, game_from
from othello_lib.game.position import Position

Episode: TypeAlias = Sequence[tuple[Hashable, float, float]]  # a state, reward and discount a turn
StepSize: TypeAlias = Callable[[int], float]  # of how often an entry was updated, this time too
Turn: TypeAlias = Callable[[Position, str], Step]
Choose: TypeAlias = Callable[[Table, Position], str]


def monte_carlo_values(episodes: Sequence[Episode], step_size: StepSize) -> dict:
    """A value for each position that was met, learned from the returns that followed it."""
    values: dict = {}
    counts: dict = {}
    for episode in episodes:
        positions, rewards, discounts = zip(*episode, strict=True)
        for position, target in zip(positions, returns_of(rewards, discounts), strict=True):
            counts[position] = n = counts.get(position, 0) + 1
            old = values.get(position, 0.0)
            values[position] = old + step_size(n) * (target - old)
    return values


def td_values(episodes: Sequence[Episode], step_size: StepSize) -> dict:
    """A value for each position that was met, learned from the value of the next one."""
    values: dict = {}
    counts: dict = {}
    for episode in episodes:
        for turn, (position, reward, discount) in enumerate(episode):
            next_value = values.get(episode[turn + 1][0], 0.0) if discount else 0.0
            target = reward + discount * next_value
            counts[position] = n = counts.get(position, 0) + 1
            old = values.get(position, 0.0)
            values[position] = old + step_size(n) * (target - old)
    return values


def epsilon_greedy_probs(move_values: dict[str, float], epsilon: float) -> dict[str, float]:
    """Each move's probability: ε is shared among all the moves, and the rest among the best."""
    top = max(move_values.values())
    best = [move for move in move_values if move_values[move] == top]
    probs = dict.fromkeys(move_values, epsilon / len(move_values))
    for move in best:
        probs[move] += (1 - epsilon) / len(best)
    return probs


def sarsa_table(
    start: Position, turn: Turn, choose: Choose, step_size: StepSize, games: int
) -> Table:
    """Play so many games, and learn each move's value from that of the next move played."""
    table: dict = {}
    counts: dict = {}
    for _ in range(games):
        position, move = start, choose(table, start)
        while not position.is_over:
            after, reward, discount = turn(position, move)
            next_move = "" if after.is_over else choose(table, after)
            next_value = table.get((after, next_move), 0.0)
            target = reward + discount * next_value
            counts[position, move] = n = counts.get((position, move), 0) + 1
            old = table.get((position, move), 0.0)
            table[position, move] = old + step_size(n) * (target - old)
            position, move = after, next_move
    return table


def q_learning_table(
    start: Position, turn: Turn, choose: Choose, step_size: StepSize, games: int
) -> Table:
    """Play so many games, and learn each move's value from that of the best next move."""
    table: dict = {}
    counts: dict = {}
    for _ in range(games):
        position = start
        while not position.is_over:
            move = choose(table, position)
            after, reward, discount = turn(position, move)
            next_value = max((table.get((after, m), 0.0) for m in after.legal_moves), default=0.0)
            target = reward + discount * next_value
            counts[position, move] = n = counts.get((position, move), 0) + 1
            old = table.get((position, move), 0.0)
            table[position, move] = old + step_size(n) * (target - old)
            position = after
    return table


_STEP_SIZES = {"1 / n": lambda n: 1 / n, "0.5": lambda n: 0.5, "1 / (n + 1)": lambda n: 1 / (n + 1)}
_LETTERS = "ABCDE"
# It has wins, draws, losses and passes, and choices for both sides.
_ENDGAME = game_from(Position.from_text("X----XXO-XOOXOOO O"))
_latest: deque[Position] = deque(maxlen=500)


def _episodes(rng: Rng, size: int) -> Case:
    """Episodes with letters for positions, so that the example can be worked by hand."""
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
    """The values, with 0 for a position that was never met."""
    return dict.fromkeys(_LETTERS, 0.0) | {**values}


def _move_values(rng: Rng, size: int) -> Case:
    values = {move: numbers(rng, size) for move in MOVE_NAMES[: rng.integers(1, 3 + size // 3)]}
    return case_of(move_values=values, epsilon=shares(rng, size))


def _one_move(position: Position, move: str) -> Step:
    """A `turn` with no reply. It stops an answer that would go round for ever."""
    _latest.append(position)
    if _latest[0] == position and _latest.count(position) == _latest.maxlen:
        _latest.clear()
        raise RuntimeError("your loop never moves on from one position")
    return _ENDGAME[position][move]


def _least_sure(table: Table, position: Position) -> str:
    """A `choose` that needs no random numbers, and yet tries every move in time."""
    return min(position.legal_moves, key=lambda m: round(abs(table.get((position, m), 0.0)), 6))


def _restless(table: Table, position: Position) -> str:
    """A `choose` that may give another move after an update, as a random one would."""
    learned = sum(abs(value) > 1e-6 for value in table.values())
    return position.legal_moves[learned % len(position.legal_moves)]


def _a_few_games(choose: Choose, its_way: str, rng: Rng, size: int) -> Case:
    start = pick(rng, [p for p in _ENDGAME if _ENDGAME[p] and size // 2 <= p.empties <= 1 + size])
    games, name = size * (1 + size // 3), pick(rng, list(_STEP_SIZES))
    words = (
        f"after {games} game{'s' * (games > 1)} from {start!r} with step_size(n) = {name}, where "
        f"`turn` makes one move and no reply, and `choose` {its_way}"
    )
    return Case(words, (start, _one_move, choose, _STEP_SIZES[name], games))


def _with_every_entry(table: Table) -> dict:
    """The table, with 0 for a move that was never played and without the 0 of an illegal one."""
    entries = [(position, move) for position, moves in _ENDGAME.items() for move in moves]
    return dict.fromkeys(entries, 0.0) | {key: x for key, x in table.items() if x != 0}


_ONLY_THE_REWARD = "Your target is the reward alone, so only a game's last move learns anything."
_LOST_SIGN = "The next value always counts as yours. What does a discount of -1 say?"
_STEP_SIZE_MISTAKES = {
    "Your steps never shrink. How often has this entry been updated?": {"(n)": "(1)"},
    "Your count is one behind. The first update is number 1.": {"(n)": "(n - 1)"},
    "All your entries share one count. Each needs its own.": {"(n)": "(sum(counts.values()))"},
}
_TD_MISTAKES = {
    _ONLY_THE_REWARD: {" + discount * next_value": ""},
    _LOST_SIGN: {"discount * ": ""},
    **_STEP_SIZE_MISTAKES,
}
_BEST_NEXT_MOVE = {
    "table.get((after, next_move), 0.0)": (
        "max((table.get((after, m), 0.0) for m in after.legal_moves), default=0.0)"
    )
}
_CHOOSES_AGAIN = {"= after, next_move": "= after, next_move and choose(table, after)"}

EXERCISES = [
    Exercise(
        monte_carlo_values,
        _episodes,
        {
            _ONLY_THE_REWARD: {"returns_of(rewards, discounts)": "rewards"},
            _LOST_SIGN: {"(rewards, discounts)": "(rewards, [1.0] * len(rewards))"},
            "Every turn gets the last reward as it stands. Is that always its return?": {
                "returns_of(rewards, discounts)": "rewards[-1:] * len(rewards)"
            },
            **_STEP_SIZE_MISTAKES,
        },
        tidy=_with_every_letter,
        trials=120,
        trains=True,
    ),
    Exercise(
        td_values,
        _episodes,
        {
            **_TD_MISTAKES,
            "That is Monte Carlo. What can TD use without waiting for the end?": {
                "reward + discount * next_value": "returns_of(*list(zip(*episode))[1:])[turn]"
            },
            "You skip the last turn, which brings the result. What is its target?": {
                "enumerate(episode)": "enumerate(episode[:-1])"
            },
            "You go through each episode backwards. That is a good trick, but TD learns while it "
            "plays, so take the turns in their order.": {
                "enumerate(episode)": "reversed(list(enumerate(episode)))"
            },
        },
        tidy=_with_every_letter,
        trials=120,
        trains=True,
    ),
    Exercise(
        epsilon_greedy_probs,
        _move_values,
        {
            "When moves tie, you favour the first. In a new table they all tie.": {
                "== top]": "== top][:1]"
            },
            "The best move gets no share of ε. A random move may happen to be the best.": {
                "probs = ": "rest = move_values.keys() - best or best; probs = ",
                "epsilon / len(move_values))": "0.0) | dict.fromkeys(rest, epsilon / len(rest))",
            },
            "When moves tie, your probabilities add up to more than 1.": {" / len(best)": ""},
            "ε is the probability of exploring, and you have it the other way round.": {
                "(1 - epsilon) /": "epsilon /",
                ", epsilon /": ", (1 - epsilon) /",
            },
        },
        tidy=dict,
    ),
    Exercise(
        sarsa_table,
        partial(
            _a_few_games,
            _restless,
            "goes on to the next legal move for each value in the table that is not 0",
        ),
        {
            **_TD_MISTAKES,
            "You aim at the best next move. Which one does Sarsa learn from?": (
                _BEST_NEXT_MOVE | _CHOOSES_AGAIN
            ),
            "You aim at the best next move, and not at the one that you go on to play.": (
                _BEST_NEXT_MOVE
            ),
            "You choose a move for the target, and then choose again to play. Sarsa plays the "
            "very move that it learned from.": _CHOOSES_AGAIN,
        },
        tidy=_with_every_entry,
        trials=40,
        trains=True,
    ),
    Exercise(
        q_learning_table,
        partial(_a_few_games, _least_sure, "takes the first move that is nearest to 0"),
        {
            **_TD_MISTAKES,
            "Your target depends on which move is played next. Should it?": {
                "in after.legal_moves": "in after.legal_moves if m == choose(table, after)"
            },
            "Your best next value is never below 0. What if every legal move is bad?": {
                "* next_value": "* max(next_value, 0)"
            },
        },
        tidy=_with_every_entry,
        trials=40,
        trains=True,
    ),
]
