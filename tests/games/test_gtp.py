"""Outside engines: a real one, and a mock with every bad habit."""

import _thread
import gc
import os
import random
import subprocess
import sys
import threading
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import othello_lib as ol
from othello_course.games import gtp, histories
from othello_course.games.gtp_process import command_words
from othello_course.games.histories import Histories
from othello_lib.game.position import replay

pytestmark = pytest.mark.slow

MOCK = Path(__file__).with_name("mock_engine.py")
START = ol.Position()
NO_GAME_LEADS_HERE = ol.Position.from_text("XO" + "-" * 25 + "XX------XX" + "-" * 27 + "X")
BOTH_SIDES_PASS = (
    "f5f4c3c4d3e2b4g6g4f3f1h4h7e6h5e3d7f6g7c8g5h6f2f8f7g3g2h8b2g8"
    "c5a1d6d8c6c7b7e7c2b3a2b5g1b8a4a5e8b6a7h1a3b1d2a8e1h2a6h3d1c1"
)


@pytest.fixture
def mock(tmp_path):
    def start(habit="plain", **options):
        return ol.gtp_player([sys.executable, "-S", MOCK, tmp_path, habit], "mock", **options)

    return start


@pytest.fixture
def rhino():
    try:
        command_words("gtp-rhino")
    except ol.OthelloError:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "gtp-rhino is missing. On Debian or Ubuntu: apt install grhino"
        )
    return "gtp-rhino -l 1 -b 0"


def first_move(position):
    """What the mock plays."""
    return position.legal_moves[0]


def random_game(seed, length=60):
    rng, position, moves = random.Random(seed), START, []
    while len(moves) < length and not position.is_over:
        moves.append(rng.choice(position.legal_moves))
        position = position.play(moves[-1])
    return moves


def commands(folder):
    return (folder / "commands").read_text().splitlines()


def is_running(pid):
    if sys.platform == "win32":
        return f'"{pid}"' in subprocess.getoutput("tasklist /fo csv")
    try:
        os.kill(pid, 0)
        # An orphan that has ended stays in the list until someone collects it.
        return not Path("/proc").is_dir() or ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def left_running(folder):
    pids = [int(pid) for pid in (folder / "pids").read_text().split()]
    if sys.platform == "win32":
        pids = pids[:1]  # there, only the engine itself is ended, and not what it has started
    for _ in range(100):  # a process that was killed takes a moment to go
        if not (pids := [pid for pid in pids if is_running(pid)]):
            break
        time.sleep(0.05)
    return pids


def test_rhino_beats_heur_and_repeats_itself(rhino):
    engine, openings = ol.gtp_player(rhino), ol.openings("unseen")[:10]
    first, again = (ol.match(engine, "heur", openings=openings) for _ in range(2))
    assert engine.name == rhino
    assert first.score > 0.7
    assert np.array_equal(first.results, again.results)


def test_rhino_plays_the_same_when_it_is_only_told_the_moves(rhino, monkeypatch):
    def its_moves():
        engine = ol.gtp_player(rhino)
        return [ol.best_move(engine, position) for position in replay(BOTH_SIDES_PASS)[1][10:-1]]

    when_set_up = its_moves()
    monkeypatch.setattr(gtp, "SET_UP", "no-such-command")
    assert its_moves() == when_set_up


def test_rhino_plays_from_its_book(rhino):
    engine = ol.gtp_player(rhino)
    after_f5_d6 = ol.Position.from_moves("f5 d6")
    assert ol.best_move(engine, after_f5_d6) == "c3"  # without the book, c6
    assert ol.best_move(engine, NO_GAME_LEADS_HERE) == "c1"
    assert ol.best_move(engine, after_f5_d6.play("c3").play("d3")) == "c4"
    assert ol.best_move(ol.gtp_player("gtp-rhino -l 1"), after_f5_d6) in ("c3", "c4")


def test_an_engine_runs_in_its_folder_even_when_it_is_started_again(tmp_path, monkeypatch):
    (tmp_path / "edax").mkdir()
    monkeypatch.chdir(tmp_path)
    engine = ol.gtp_player([sys.executable, "-S", MOCK, ".", "dies"], folder="edax")
    monkeypatch.chdir(MOCK.parent)
    with pytest.raises(ol.OthelloError, match="exit code 3"):
        ol.best_move(engine, START)
    assert ol.best_move(engine, START) == "c4"
    assert commands(tmp_path / "edax").count("boardsize 8") == 2

    program = tmp_path / "edax" / "edax.exe"
    program.touch(0o755)
    assert command_words("./edax.exe -gtp", program.parent) == [str(program), "-gtp"]
    with pytest.raises(ol.OthelloError, match=r"no folder .*missing"):
        ol.gtp_player(sys.executable, folder=tmp_path / "missing")


def test_rhino_needs_no_history_and_ends_a_game_perfectly(rhino):
    engine = ol.gtp_player(rhino + " -e 10")
    assert ol.best_move(engine, NO_GAME_LEADS_HERE) == "c1"
    for seed in range(6):
        position = ol.Position.from_moves(random_game(seed, 51))
        margins = ol.solve(position)
        assert margins[ol.best_move(engine, position)] == max(margins.values())


@pytest.mark.parametrize("habit", ["plain", "needs-passes"])
def test_a_match_goes_as_it_would_with_the_same_player_in_python(mock, tmp_path, habit):
    openings = [*ol.openings()[:4], *ol.openings("unseen")[:4]]
    results = [
        ol.match(who, "rand", openings=openings).results for who in (mock(habit), first_move)
    ]
    assert np.array_equal(*results)
    assert any("pass" in line for line in commands(tmp_path)) == (habit == "needs-passes")


@pytest.mark.parametrize("habit", ["plain", "needs-passes", "windows", "floods-stderr"])
@pytest.mark.parametrize("colour", ["black", "white"])
def test_an_engine_follows_a_game_of_which_it_sees_only_its_own_turns(mock, habit, colour):
    engine = mock(habit)
    positions = replay(BOTH_SIDES_PASS)[1]
    assert any(a.to_move == b.to_move == colour for a, b in pairwise(positions))
    for position in positions:
        if position.to_move == colour:
            assert ol.best_move(engine, position) == first_move(position)


def test_in_a_single_game_no_move_is_told_twice(mock, tmp_path):
    board = ol.Board(mock())
    while not board.position.is_over:
        board.play(board.position.legal_moves[-1])
    said = [line.split()[0] for line in commands(tmp_path)]
    assert said.count("clear_board") == 1
    assert said.count("play") + said.count("genmove") <= len(board.moves)


def test_a_board_with_a_pasted_opening_values_and_undo(mock):
    boards = [
        ol.Board(who, moves=random_game(0, 12), show_values=True) for who in (mock(), first_move)
    ]
    for board in boards:
        for choice in (0, -1, 0):
            for _ in range(8):
                board.play(board.position.legal_moves[choice])
            for _ in range(3):
                board.undo()
        assert board._scene["error"] == ""
        assert board._scene["best"] == [first_move(board.position)]
    assert boards[0].moves == boards[1].moves


def test_the_values_mark_the_chosen_move(mock):
    assert ol.move_values(mock(), START) == {"c4": 1, "d3": 0, "e6": 0, "f5": 0}


@pytest.mark.parametrize(
    ("habit", "cause"),
    [
        ("dies", r"stopped \(exit code 3\) before it answered 'genmove black'.*out of .*memory"),
        ("says = A1", "played 'A1', which is not a legal move. Black could play c4, d3, e6, f5"),
        ("says = \x1b[2J", "not a legal move"),
        ("says =", "played '', which is not a legal move"),
        ("says = PASS", "it passed. Black could play"),
        ("says = resign", "it resigned"),
        ("says Welcome!", "answered 'genmove black' with 'Welcome!', which is not GTP"),
        ("says ? no book", "refused 'genmove black', saying 'no book'"),
        ("floods-stdout", "answer to 'genmove black' does not end"),
    ],
)
def test_a_failure_is_explained_and_the_player_recovers(mock, tmp_path, habit, cause):
    engine = mock(habit)
    with pytest.raises(ol.OthelloError, match=f"The engine 'mock' failed: .*{cause}") as caught:
        ol.best_move(engine, START)
    assert str(caught.value).isprintable()
    assert left_running(tmp_path) == []
    assert ol.best_move(engine, START) == "c4"


def test_an_engine_that_hangs_is_ended_with_all_that_it_started(mock, tmp_path):
    engine = mock("hangs", timeout=3)
    with pytest.raises(ol.OthelloError, match="did not answer 'genmove black' within 3 seconds"):
        ol.best_move(engine, START)
    assert left_running(tmp_path) == []
    assert ol.best_move(engine, START) == "c4"


def test_an_interrupt_ends_the_engine_and_the_player_recovers(mock, tmp_path):
    def interrupt_once_it_hangs():
        for _ in range(1000):
            if (tmp_path / "hanging").exists():
                return _thread.interrupt_main()
            time.sleep(0.02)

    engine = mock("hangs")
    threading.Thread(target=interrupt_once_it_hangs).start()
    with pytest.raises(KeyboardInterrupt):
        ol.best_move(engine, START)
    assert left_running(tmp_path) == []
    assert ol.best_move(engine, START) == "c4"


def test_an_engine_ends_when_its_player_is_dropped(mock, tmp_path):
    engine = mock("lingers")
    ol.best_move(engine, START)
    assert is_running(int((tmp_path / "pids").read_text()))
    del engine
    gc.collect()
    assert left_running(tmp_path) == []


def test_an_engine_ends_when_python_does(tmp_path):
    script = "import sys, othello_lib as ol; engine = ol.gtp_player(sys.argv[1:])"
    engine = [sys.executable, MOCK, tmp_path, "lingers"]
    done = subprocess.run([sys.executable, "-c", script, *engine], capture_output=True, check=True)
    assert done.stderr == b""
    assert left_running(tmp_path) == []


def test_a_board_shows_the_failure_and_can_ask_again(mock):
    board = ol.Board(mock("dies"))
    board.play("f5")
    assert "exit code 3" in board._scene["error"]
    board.step()
    assert board.moves == ("f5", "d6")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["no-such-engine -l 1"], "Cannot find the program 'no-such-engine'"),
        ([MOCK.parent], "not a program that can be run"),
        (['"engine -l 1'], "opens a quote"),
        *[([command], "must be text") for command in ("", " ", [], None, ["a", 1], "a\0")],
        ([[sys.executable, "-c", "exit('bad option')"]], "exit code 1.*bad option"),
        ([[sys.executable], 7], "name must be some text"),
        ([[sys.executable], "engine", 0], "timeout must be a number"),
    ],
)
def test_a_wrong_command_is_refused_at_once(arguments, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.gtp_player(*arguments)


def test_a_command_is_split_at_spaces_and_no_shell_reads_it(tmp_path):
    line = rf'"{sys.executable}" -book "C:\Program Files\book.dat" D:\new\#1 $HOME ; *'
    expected = ["-book", r"C:\Program Files\book.dat", r"D:\new\#1", "$HOME", ";", "*"]
    assert command_words(line)[1:] == expected
    program = tmp_path / "Zoë's engine.exe"
    program.touch(0o755)
    assert command_words(str(program)) == command_words(program) == [str(program)]
    with pytest.raises(ol.OthelloError, match="cannot be started"):
        ol.gtp_player(program)


@pytest.mark.parametrize("length", [0, 4, 8, 10, 12])
def test_moves_are_found_that_lead_to_an_opening(length):
    for seed in range(12):
        goal = ol.Position.from_moves(random_game(seed, length))
        history = Histories().find(goal)
        moves, positions = replay([move for _, move in history])
        assert positions[-1] == goal
        assert history == tuple((p.to_move, m) for p, m in zip(positions, moves, strict=False))


def test_a_position_whose_moves_cannot_be_found_is_refused(mock, monkeypatch):
    monkeypatch.setattr(gtp, "PATIENCE", 200)
    engine = mock()
    with pytest.raises(ol.OthelloError, match="no game leads to this position"):
        ol.best_move(engine, NO_GAME_LEADS_HERE)
    with pytest.raises(ol.OthelloError, match="join the game at an earlier move"):
        ol.best_move(engine, ol.Position.from_moves(random_game(0, 40)))
    assert ol.best_move(engine, START) == "c4"


def test_only_recent_histories_are_kept(monkeypatch):
    monkeypatch.setattr(histories, "REMEMBERED", 5)
    known = Histories()
    for opening in ol.openings()[:20]:
        known.find(opening)
    assert list(known._by_discs[8]) == list(ol.openings()[15:20])
