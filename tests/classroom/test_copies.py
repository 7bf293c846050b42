"""The stored moves by which the class league finds copies of the course's agents."""

import shutil

import numpy as np

import othello_lib as ol
from othello_course import places, stored_players
from othello_course.classroom.class_league import QUIZ, _copies, checksums
from othello_course.classroom.tournament import Contestant, quiz
from othello_course.stored_players import stored_agent_path


def style_of(name):
    return Contestant(ol.player(name)).moves(quiz(8))


def test_the_stored_moves_are_the_agents_own():
    names = checksums(quiz(8))
    with np.load(QUIZ) as known:
        missing = [name for name in names if names[name] not in known]
    assert len(missing) < 10, "The league is slow without them: python -m tools.store_quiz"
    found = _copies({"mine": style_of("double-q/q-heur")}, 8)
    assert found["mine"].startswith("the course's double-q/q-heur (100%)")


def test_an_agent_that_was_trained_anew_is_asked_again(tmp_path, monkeypatch):
    for name in "champion", "champion-1", "self-taught", "van-der-ree/q-heur":
        path = stored_agent_path(name)
        (copy := tmp_path / path.relative_to(places.DATA)).parent.mkdir(parents=True)
        shutil.copy(path, copy)
    other = stored_agent_path("van-der-ree/q-rand").read_bytes()
    copy.write_bytes(other + b"\0")  # the same weights as that, in a file with a new checksum
    style = style_of("van-der-ree/q-rand")
    for module in places, stored_players:
        monkeypatch.setattr(module, "DATA", tmp_path)
    assert _copies({"mine": style}, 8) == {"mine": "the course's van-der-ree/q-heur (100%)"}
