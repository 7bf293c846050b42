"""Exercises that lesson 05 once had, which learners' copies of it still check."""

import math
from collections.abc import Sequence

from othello_lib.teach.exercise import Exercise
from othello_lib.teach.inputs import Case, Luck, a_moment, case_of, in_jax, numbers, shares
from othello_lib.tuned.exploration import late_schedule
from othello_lib.tuned.targets import accumulate_trace, lambda_returns


def td_errors(values: Sequence[float], result: float) -> list[float]:
    """For each board, the next board's value less its own. After the last comes the result."""
    return [after - before for before, after in zip(values, [*values[1:], result], strict=True)]


def _game(luck: Luck, size: int) -> Case:
    values = numbers(luck, size, luck.integers(1, size + 2)).tolist()
    return case_of(values=values, result=numbers(luck, size))


def _game_and_decay(luck: Luck, size: int) -> Case:
    values, result = _game(luck, size).arguments
    return case_of(values=values, result=result, decay=shares(luck, size))


def _with_own_value(values: Sequence[float], result: float, decay: float) -> list[float]:
    return lambda_returns([0.0, *values[:-1]], result, decay)


def _ignoring_the_middle(values: Sequence[float], result: float, decay: float) -> list[float]:
    return [(1 - decay) * value + decay * result for value in [*values[1:], result]]


def _trace(luck: Luck, size: int) -> Case:
    trace, slope = numbers(luck, size, (2, *[(), (3,), (2, 3)][size // 3]))
    discount, decay = shares(luck, size, 2)
    return in_jax(case_of(trace=trace, slope=slope, discount=discount, decay=decay))


EXERCISES = [
    Exercise(
        td_errors,
        _game,
        {
            "The sign is wrong. An error is the later value less the earlier one.": (
                lambda values, result: [-error for error in td_errors(values, result)]
            ),
            "The last board has no error. What follows it is the result.": (
                lambda values, result: td_errors(values, result)[:-1]
            ),
            "You compare every board with the result. Compare it with the next board.": (
                lambda values, result: [result - value for value in values]
            ),
        },
    ),
    Exercise(
        lambda_returns,
        _game_and_decay,
        {
            "Your list runs from the last board to the first. Turn it round.": (
                lambda *game: lambda_returns(*game)[::-1]
            ),
            "λ and 1 − λ have changed places. At λ = 1 only the result should count.": (
                lambda values, result, decay: lambda_returns(values, result, 1 - decay)
            ),
            "You mix in the board's own value. Take the next board's.": _with_own_value,
            "You mix with the result. Mix with the next board's return.": _ignoring_the_middle,
        },
    ),
    Exercise(
        accumulate_trace,
        _trace,
        {
            "You fade the new slope too. Fade the old trace first, and then add.": (
                lambda trace, slope, discount, decay: discount * decay * (trace + slope)
            ),
            "The discount is missing. The trace fades by γ as well as by λ.": (
                lambda trace, slope, discount, decay: decay * trace + slope
            ),
            "That is a running average. A trace is a sum: the new slope counts in full.": (
                lambda trace, slope, discount, decay: discount * decay * trace + (1 - decay) * slope
            ),
        },
        must_compile=True,
    ),
    Exercise(
        late_schedule,
        a_moment,
        {
            "That is the chance of the best move. Return the chance of a random one.": (
                lambda epsilon, progress: 1 - late_schedule(epsilon, progress)
            ),
            "Your ε rises at the end, where it should fall to 0.": (
                lambda epsilon, progress: epsilon * math.exp(10 * (progress - 1))
            ),
            "You always start from ½, whatever `epsilon` is.": (
                lambda epsilon, progress: late_schedule(0.5, progress)
            ),
        },
    ),
]
