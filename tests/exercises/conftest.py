import pytest

from othello_course import exercises as teach

FOR_EVERY_EXERCISE = {"test_exercises.py", "test_mutants.py"}


@pytest.fixture
def fresh_kernel(monkeypatch):
    """No exercise has been checked yet."""
    monkeypatch.setattr(teach, "_attempts", {})
    monkeypatch.setattr(teach, "_stand_ins", {})


def pytest_collection_modifyitems(items):
    """Put each exercise's tests side by side, so that one worker draws and compiles its trials."""
    places = [
        n
        for n, item in enumerate(items)
        if item.path.name in FOR_EVERY_EXERCISE and "name" in item.fixturenames
    ]
    in_order = sorted((items[n] for n in places), key=lambda item: item.callspec.params["name"])
    for n, item in zip(places, in_order, strict=True):
        items[n] = item
