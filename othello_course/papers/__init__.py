"""The course's studies, a module each, and the shorthand in which they are declared.

`studies/registry.py` takes every Study and Tuning that stands at the top level of such a module.
"""

from collections.abc import Iterable
from itertools import product

from othello_course.studies.claims import Claim, Comparison, Side
from othello_course.studies.study import Measure, Study  # noqa: F401
from othello_course.studies.tuning import Tuning  # noqa: F401

Names = Iterable[str]  # or just one


def every(*choices: Iterable) -> list:
    """Every way to take one from each of the choices. A string is a choice of one."""
    return list(product(*([each] if isinstance(each, str) else each for each in choices)))


def above(left: Side, right: Side, label: str = "", margin: float = 0) -> Comparison:
    """The comparison "left is above right". With a label, it is a main one."""
    return Comparison(left, "above", right, margin, label, bool(label))


def beats(better: Names, worse: Names, on: Names, label: str = "", margin: float = 0) -> Comparison:
    """`above`, for the mean scores of conditions against the same test players."""
    return above(every(better, on), every(worse, on), label, margin)


def alike(one: str, other: str, on: Names, label: str = "", margin: float = 0.05) -> Comparison:
    """The comparison "two conditions score alike against these test players"."""
    return Comparison(every(one, on), "alike", every(other, on), margin, label)


def claims(statistic: str, ours: dict, by_paper: dict | None = None) -> list[Claim]:
    """A claim for each sentence and its comparisons, with the paper's own statements first."""
    return [
        Claim(text, comparisons, statistic, by_paper=text not in ours)
        for text, comparisons in {**(by_paper or {}), **ours}.items()
    ]
