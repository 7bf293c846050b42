"""Saving and loading agents, and all that can be wrong with a file."""

import errno
import json
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from plain_loop import run_with

import othello_lib as ol
from othello_course import stored_players
from othello_course.engine.papers import paper_settings
from othello_course.engine.perceptrons import random_weights
from othello_lib.learn import loading
from othello_lib.learn.run import Curve

FILES = Path(__file__).parents[1] / "files"


def small_run(method="td", seed=0):
    settings = paper_settings(method, opponent="heur", games=2000, hidden=2, seed=seed)
    weights = random_weights(seed, 2, 1 if method == "td" else 64)
    return run_with(settings, weights, games=1500, curve=Curve([0, 1000], {"heur": [0.25, 0.5]}))


def contents(run):
    return run.settings, run.games, run.curve, [array.tolist() for array in run.weights]


@pytest.fixture
def saved(tmp_path):
    small_run().save(tmp_path / "mine.npz")
    return tmp_path / "mine.npz"


@pytest.mark.parametrize("method", ["q", "sarsa", "td"])
@pytest.mark.parametrize("name", ["mine.npz", "mine", "mön agent v1.2"])
def test_a_run_comes_back_as_it_was_saved(tmp_path, monkeypatch, method, name):
    monkeypatch.chdir(tmp_path)
    run = small_run(method)
    run.save(name)
    assert os.listdir() == [name]
    assert contents(ol.load_run(name)) == contents(run)
    assert ol.move_values(name, ol.Position()) == ol.move_values(run, ol.Position())


# These files stand for the agents that learners have saved. Never write them again.
@pytest.mark.parametrize(
    ("method", "values"),
    [
        ("q", {"d6": 0.556474, "f4": 0.585831, "f6": 0.535489}),
        ("td", {"d6": 0.594495, "f4": 0.595475, "f6": 0.597073}),
    ],
)
def test_format_1_still_opens_and_plays_the_same(method, values):
    run = ol.load_run(FILES / f"format-1-{method}.npz")
    assert (run.name, run.games, run.settings.hidden) == (f"{method}-heur", 1500, 2)
    assert run.curve == Curve([0, 1000], {"heur": [0.25, 0.5]})
    assert ol.move_values(run, ol.Position.from_moves("f5")) == pytest.approx(values, abs=1e-5)


@pytest.mark.parametrize(
    ("method", "values"),
    [
        ("double-q", [0.39558, 0.52403, 0.49234]),
        ("td-lambda", [0.48053, 0.50702, 0.48022]),
        ("td-linear", [0.12763, 0.03223, -0.07893]),
        ("lspi", [0.5135, 0.4855, 0.477]),
    ],
)
@pytest.mark.slow
def test_format_1_of_the_other_kinds_of_weights(method, values):
    found = ol.move_values(FILES / f"format-1-{method}.npz", ol.Position.from_moves("f5"))
    assert list(found.values()) == pytest.approx(values, abs=2e-5)


def test_an_agent_that_was_trained_with_its_own_rule_plays_but_cannot_go_on():
    path = FILES / "format-1-own-rule.npz"
    settings = ol.load_run(path).settings
    assert (settings.rule, settings.gradient, settings.schedule) == ("own",) * 3
    found = ol.move_values(path, ol.Position.from_moves("f5"))
    assert list(found.values()) == pytest.approx([0.54765, 0.57613, 0.52778], abs=2e-5)
    with pytest.raises(ol.OthelloError, match="cannot be a function of your own"):
        ol.train("q", resume=path, games=8)


def test_a_truncated_file_is_refused(saved):
    whole = saved.read_bytes()
    for length in range(0, len(whole), 13):
        saved.write_bytes(whole[:length])
        with pytest.raises(ol.OthelloError, match=r"mine\.npz is damaged"):
            ol.player(saved)


@pytest.mark.slow
def test_a_changed_byte_never_gives_another_agent(saved):
    whole, expected, refused = saved.read_bytes(), contents(small_run()), 0
    for at in range(len(whole)):
        saved.write_bytes(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])
        try:
            assert contents(ol.load_run(saved)) == expected  # a zip has bytes that do not matter
        except ol.OthelloError as error:
            refused += 1
            assert "is damaged" in str(error)
            assert not str(error).endswith(": .")
    assert refused > len(whole) / 2


@pytest.mark.parametrize(
    "write",
    [
        lambda file: file.write(b"<html>Not found</html>"),
        lambda file: pickle.dump({"weights": [1.0]}, file),
        lambda file: np.save(file, np.zeros(3)),
        lambda file: np.savez(file, weights=np.zeros(3)),
        lambda file: np.savez(file, about=np.zeros(3)),
    ],
)
def test_a_foreign_file_is_refused(saved, write):
    with saved.open("wb") as file:
        write(file)
    with pytest.raises(ol.OthelloError, match="not a saved agent"):
        ol.player(saved)


def test_nothing_in_a_file_is_executed(saved, tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "executed"),)

    np.savez(saved, about=np.array([MakesAFolder()]))
    with pytest.raises(ol.OthelloError, match="not a saved agent"):
        ol.load_run(saved)
    assert not (tmp_path / "executed").exists()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda about, arrays: about.update(format=4, settings=None), "format 4, from a newer"),
        (lambda about, arrays: about.pop("format"), "it has no 'format'"),
        (lambda about, arrays: about.update(games=-3), "number of games"),
        (lambda about, arrays: about["settings"].pop("seed"), "it has no 'seed'"),
        (
            lambda about, arrays: about["settings"].update(games="many"),
            "games must be a whole number",
        ),
        (
            lambda about, arrays: about["settings"].update(moon=1),
            "newer version.*no setting 'moon'",
        ),
        (lambda about, arrays: about["settings"].update(method="go"), "no method 'go'"),
        (lambda about, arrays: about["settings"].update(method="q"), r"shape \(64, 2\)"),
        (lambda about, arrays: about["curve"]["games"].pop(), "curve is incomplete"),
        (lambda about, arrays: about["curve"]["scores"].update(heur=[0, None]), "a score on its"),
        (lambda about, arrays: arrays.pop("weights.output"), "have no 'output'"),
        (lambda about, arrays: arrays["weights.hidden"].fill(np.nan), "NaN or infinity"),
        (
            lambda about, arrays: arrays.update({"weights.output_bias": np.zeros(1, int)}),
            "should be float32",
        ),
    ],
)
def test_wrong_contents_are_named(saved, change, cause):
    with np.load(saved) as file:
        arrays = dict(file)
    about = json.loads(arrays.pop("about").tobytes())
    change(about, arrays)
    np.savez(saved, about=np.frombuffer(json.dumps(about).encode(), np.uint8), **arrays)
    with pytest.raises(ol.OthelloError, match=rf"mine\.npz .*{cause}"):
        ol.load_run(saved)


def test_a_file_that_unpacks_too_large_is_refused(saved, monkeypatch):
    monkeypatch.setattr(loading, "LARGEST_FILE", 1000)
    with pytest.raises(ol.OthelloError, match="far too large"):
        ol.load_run(saved)


@pytest.mark.parametrize("name", ["missing.npz", ".", "mine.npz/inside", "long" * 100])
def test_a_file_that_cannot_be_opened_is_not_called_damaged(saved, name):
    with pytest.raises(ol.OthelloError, match="Cannot read"):
        ol.load_run(saved.parent / name)


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("failure", "seen"),
    [(OSError(errno.ENOSPC, "No space"), ol.OthelloError), (KeyboardInterrupt, KeyboardInterrupt)],
)
def test_a_failed_save_leaves_the_old_file_whole(saved, monkeypatch, step, failure, seen):
    def fail(*_):
        raise failure

    before = saved.read_bytes()
    with monkeypatch.context() as patch, pytest.raises(seen):
        patch.setattr(os, step, fail)
        small_run(seed=1).save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("nowhere/mine.npz", "there is no folder nowhere"),
        ("mine.npz/inside.npz", "there is no folder mine.npz"),
        (".", "Cannot save"),
        ("long" * 100 + "/mine.npz", "Cannot save"),
        *((path, "Expected the name of a file") for path in ("", None, 3, "a\0b")),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_saving_where_no_file_can_be(saved, monkeypatch, path, cause):
    monkeypatch.chdir(saved.parent)
    with pytest.raises(ol.OthelloError, match=cause):
        small_run().save(path)
    assert os.listdir() == ["mine.npz"]


@pytest.mark.skipif(os.name == "nt", reason="making a link needs special rights on Windows")
def test_saving_through_a_link_replaces_the_file_behind_it(saved):
    link = saved.with_name("latest.npz")
    link.symlink_to(saved)
    small_run(seed=1).save(link)
    assert link.is_symlink()
    assert ol.load_run(saved).settings.seed == 1


@pytest.fixture
def one_stored_agent(tmp_path, monkeypatch):
    folder = tmp_path / "data" / "a-study" / "td-heur"
    folder.mkdir(parents=True)
    small_run().save(folder / "agent.npz")
    monkeypatch.setattr(stored_players, "DATA", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("one_stored_agent")
def test_stored_agents_go_by_study_and_condition():
    assert ol.player("A_Study/TD-heur").name == "a-study/td-heur"
    with pytest.raises(ol.OthelloError, match="Did you mean 'a-study/td-heur'"):
        ol.player("A_Study/td-huer")
    with pytest.raises(ol.OthelloError, match=r"Cannot read .*agent\.npz"):
        ol.player("self-taught")


@pytest.mark.usefixtures("one_stored_agent")
def test_a_learners_folder_may_share_a_studys_name():
    os.mkdir("a-study")
    small_run().save("a-study/mine.npz")
    assert ol.player("a-study/mine.npz").name == "mine"


def test_format_3_opens_with_its_times_and_its_final_reward():
    run = ol.load_run(FILES / "format-3-final-reward.npz")
    assert run.curve.games == [0, 200] and 0 < run.curve.seconds[-1] == run.seconds
    table = np.frombuffer(run.player.reward_table, np.float32).reshape(65, 65)
    assert (table[10, 6], table[6, 10]) == (-0.25, 0.25)
    assert ol.best_move(run, ol.Position(size=4)) in ol.Position(size=4).legal_moves
