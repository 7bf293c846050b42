import pytest

from othello_course import exercises as teach


@pytest.fixture
def fresh_kernel(monkeypatch):
    """No exercise has been checked yet."""
    monkeypatch.setattr(teach, "_attempts", {})
    monkeypatch.setattr(teach, "_stand_ins", {})
