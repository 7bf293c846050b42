"""Answers as learners might write them: for each exercise a right one, and some wrong ones.

A wrong answer comes with a few words that its hint must contain.
"""

import inspect
import pkgutil
from importlib import import_module

from othello_course.exercises import EXERCISES

_LESSONS = [import_module(each.name) for each in pkgutil.iter_modules(__path__, f"{__name__}.")]
ANSWERS = {name: each for lesson in _LESSONS for name, each in lesson.ANSWERS.items()}
ALSO_RIGHT = [each for lesson in _LESSONS for each in lesson.ALSO_RIGHT]


def named(name, function):
    """The function, as if it had been defined under the exercise's name."""

    signature = inspect.signature(EXERCISES[name].reference)

    def attempt(*arguments, **by_name):
        return function(*signature.bind(*arguments, **by_name).args)

    attempt.__name__ = name
    return attempt
