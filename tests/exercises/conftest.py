from pathlib import Path

import pytest

from othello_course import exercises as teach
from othello_course.exercises import EXERCISES

HERE = Path(__file__).parent


@pytest.fixture
def fresh_kernel(monkeypatch):
    """No exercise has been checked yet."""
    monkeypatch.setattr(teach, "_attempts", {})
    monkeypatch.setattr(teach, "_stand_ins", {})


def pytest_collection_modifyitems(items):
    """Put each exercise's tests side by side, so that one worker draws and compiles its trials."""

    def exercise_of(item):
        name = item.callspec.params.get("name") if hasattr(item, "callspec") else None
        return name if item.path.parent == HERE and name in EXERCISES else None

    places = [n for n, item in enumerate(items) if exercise_of(item)]
    in_order = sorted((items[n] for n in places), key=exercise_of)
    for n, item in zip(places, in_order, strict=True):
        items[n] = item
