"""A game's review: its analysis, the widget as Python sees it, and `othello review`."""

import io
import random
import struct
import sys
from dataclasses import replace

import ipywidgets
import pytest

import othello_lib as ol
from othello_course.commands import cli
from othello_course.review.analysis import analyse
from othello_course.review.text import as_text

pytestmark = pytest.mark.slow

WIPE_OUT = "f5 f4 g3 e6 d7 d6 d3 e3 e2"
WITH_A_PASS = "f5 f6 c4 g5 h5 h4 g7 h6 c5"
FINAL_OF_1977 = (
    "f5d6c3f3f4d3c4g6f6e6c5c6d7d8e7g5e3d2g4h3f7b5h5g3b4b6c8b8c7e8"
    "f8g8h4h6e2d1c1a3a6a5e1f2g7c2a4h8a2b7f1b3b1b2h7a7a8a1g1g2h2h1"
)
WTHOR = {
    "WTH_2001.wtb": struct.pack("<B3xIHHBB2xHHHBx60s", 20, 1, 0, 2001, 8, 0, 0, 0, 1, 99, b"\x38"),
    "WTHOR (1).JOU": struct.pack("16x20s20s", b"Ann", b"Bo"),
    "wthor.trn": struct.pack("16x26s", b"Open"),
}
MARKUP = "<img src=x onerror=alert(1)> $x^$ \x1b[2J\u202e"


def by_row(position):
    return {move: int(move[1]) / 10 for move in position.legal_moves}


ESTIMATOR = replace(ol.player(by_row), scale="score")


def random_game(seed):
    rng, position, moves = random.Random(seed), ol.Position(), []
    while not position.is_over:
        moves.append(rng.choice(position.legal_moves))
        position = position.play(moves[-1])
    return " ".join(moves)


def analysed(moves, advisers=(ESTIMATOR,), exact=8):
    return analyse(ol.read_games(moves)[0], advisers, exact)


def as_pgn(moves, black="Zoé"):
    return f'[Event "{black}"]\n[Black "{black}"]\n[White "Bo"]\n{moves}\n\n'


def all_html(widget):
    own = widget.value if isinstance(widget, ipywidgets.HTML) else ""
    return own + "".join(map(all_html, getattr(widget, "children", ())))


def paste(review, text):
    review._paste.value = text
    review._read.click()


def upload(review, files):
    """Send what upload.js would send."""
    for number, content in enumerate(files.values()):
        for at in range(0, len(content), 50):
            review._upload._on_message(None, {"number": number, "at": at}, [content[at : at + 50]])
    review._upload._on_message(None, {"names": list(files)}, [])


def test_each_adviser_chooses_as_it_would_in_a_game():
    heur = ol.player("heur")
    analysis = analysed(WITH_A_PASS, [heur, ESTIMATOR, heur])
    assert (analysis.advisers, analysis.estimator) == (("heur", "by_row", "heur (2)"), "by_row")
    assert [turn.played for turn in analysis.turns] == [*WITH_A_PASS.split(), ""]
    for turn in analysis.turns:
        assert turn.choices["heur"] == ol.best_move(heur, turn.position)
        assert turn.estimates == pytest.approx(by_row(turn.position))


def test_the_graph_is_from_blacks_side_and_estimated_mistakes_from_the_movers():
    analysis = analysed("f5 f4")  # the estimator prefers e6 to f5, and d6 to f4
    assert [turn.black_score for turn in analysis.turns[:2]] == pytest.approx([0.6, 1 - 0.6])
    found = [(m.number, m.mover, m.best, m.cost) for m in analysis.mistakes(exact=False)]
    assert found == [(2, "White", "d6", pytest.approx(0.2)), (1, "Black", "e6", pytest.approx(0.1))]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_exact_mistakes_add_up_to_the_result(seed):
    analysis = analysed(random_game(seed))
    first = next(turn for turn in analysis.turns if turn.margins)
    assert sum(first.position.discs) == 64 - 8
    costs = [m.cost if m.mover == "Black" else -m.cost for m in analysis.mistakes(exact=True)]
    assert costs and [abs(cost) for cost in costs] == sorted(map(abs, costs), reverse=True)
    black, white = analysis.game.final.discs
    assert first.black_margin - sum(costs) == black - white == analysis.turns[-1].black_margin
    assert max(mistake.number for mistake in analysis.mistakes(exact=False)) <= 42


def test_a_move_within_the_solvers_reach_is_judged_by_the_solver():
    """The first champion takes 46. h8 for the game's worst move, and 44. c2 for a bad one."""
    review = ol.Review(FINAL_OF_1977, "champion-1")
    analysis = review._steps.analysis
    doubts = [max(t.estimates.values()) - t.estimates[t.played] for t in analysis.turns[:-1]]
    assert doubts[45] == max(doubts) and doubts[43] > 0.2
    assert [(m.number, m.cost) for m in analysis.mistakes(exact=True)] == [
        (43, 8),
        (49, 4),
        (47, 2),
    ]
    heading = "Doubtful moves up to move 42, only estimated by champion-1"
    exact, estimated = str(review).split(heading)
    assert "43. Black's g7 cost 8 discs" in exact and "14. White's d8 may have cost" in estimated
    assert not {44, 46} & set(review._steps.jumps)


def test_every_mistake_is_listed():
    review = ol.Review(random_game(0), ESTIMATOR, exact=15)
    steps, text = review._steps, str(review)
    exact, estimated = steps.analysis.mistakes(exact=True), steps.analysis.mistakes(exact=False)
    assert min(len(exact), len(estimated)) > 4
    assert list(steps.jumps) == [mistake.number for mistake in exact + estimated]
    assert all(button.description in text for button in steps.jumps.values())
    assert f"exactly ({len(exact)}):" in text


def test_the_text_gives_the_result_and_says_when_nobody_can_estimate():
    text = as_text(analysed(WIPE_OUT, [ol.player("heur")]))
    assert "wins by 64: the discs are 13-0, and the winner also gets the 51 empty squares." in text
    assert "No estimates" in text


def test_a_small_board_is_reviewed_as_its_own_size():
    start = ol.Position(size=4)
    analysis = analysed(f"{start}\na2 a1 b1 a3 a4 c1 d1 b4 c4 d2 d3 d4", [ol.player("heur")], 12)
    assert "Black (X) 6, White (O) 10.\nIn the end White wins by 4." in as_text(analysis)
    for turn in analysis.turns[:-1]:
        assert turn.choices["heur"] == ol.best_move("heur", turn.position)
    review = ol.Review(advisers="champion")
    paste(review, str(start))
    assert "champion plays only on 8 × 8" in all_html(review)


def test_a_position_alone_is_solved():
    text = as_text(analysed("XO-" + "X" * 56 + "-" * 5 + " X; C1:+64;"))
    assert "a position with 6 empty squares" in text
    assert "Final margins for Black: c1 +64." in text


def test_the_buttons_step_and_a_costly_move_leads_to_its_position():
    steps = ol.Review(WITH_A_PASS, ESTIMATOR)._steps
    start, back, forward, end = steps.buttons
    for button, played in (back, 0), (forward, 1), (end, 9), (forward, 9), (back, 8), (start, 0):
        button.click()
        assert steps.slider.value == played
    steps.slider.value = 8
    assert "Move 9: White played c5" in steps.advice.value
    assert "Black had to pass" in steps.advice.value
    number, jump = next(iter(steps.jumps.items()))
    jump.click()
    assert f"Move {number}:" in steps.advice.value


def test_a_bad_paste_is_explained_and_the_review_on_view_stays(tmp_path):
    review = ol.Review(advisers=ESTIMATOR)
    paste(review, WIPE_OUT)
    (tmp_path / "games.txt").write_text(WITH_A_PASS)
    for text, cause in ("f5 d6 a1", "move 3: Black cannot"), (tmp_path / "games.txt", "role="):
        paste(review, str(text))  # what is pasted is never the name of a file
        assert cause in review._message.value and "13-0" in repr(review)
    paste(review, "f5")
    assert review._message.value == "" and "unfinished after 1 move" in repr(review)


def test_any_game_of_a_large_file_can_be_found():
    text = as_pgn("a1") + as_pgn("f5") * 300 + as_pgn(WIPE_OUT, "Ann")
    review = ol.Review(text, ESTIMATOR, number=250)
    chooser = review._chooser
    assert chooser.menu.value == 250 and "Game 1, move 1" in chooser.problems.value
    chooser.search.value = "ANN"
    assert [number for _, number in chooser.menu.options] == [302]
    chooser.menu.value = 302
    assert repr(review) == "<review: Game 302: Ann against Bo, Ann, 13-0>"


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("zoe", [1]),
        ("ZOÉ", [1]),
        ("lukasz soren", [2]),
        ("13-0", [2]),
        ("13 – 0", [2]),
        ("3-0", []),
    ],
)
def test_a_search_needs_no_accents_and_knows_scores(search, found):
    text = as_pgn("f5") + as_pgn(WIPE_OUT, "Łukasz Søren") + as_pgn("d3", "Ann")
    chooser = ol.Review(text, ESTIMATOR)._chooser
    chooser.search.value = search
    assert [number for _, number in chooser.menu.options] == found


@pytest.mark.parametrize("uploads", [[[0, 1, 2]], [[0], [2, 1]], [[1], [2, 0]]])
def test_wthors_names_may_come_with_its_games_or_after_or_before(uploads):
    review, files = ol.Review(advisers=ESTIMATOR), list(WTHOR.items())
    for places in uploads:
        upload(review, dict(files[place] for place in places))
    assert "Ann against Bo, Open" in repr(review)
    assert review._note.value == review._message.value == ""


def test_a_wthor_file_says_why_it_has_no_names(tmp_path, command):
    review, path = ol.Review(advisers=ESTIMATOR), tmp_path / "WTH_2001.wtb"
    upload(review, {path.name: WTHOR[path.name]})
    assert "Upload the names, WTHOR.JOU and WTHOR.TRN" in review._note.value
    upload(review, {"a.txt": b"f5", "b.txt": b"d3"})
    assert "one file of games at a time" in review._message.value
    path.write_bytes(WTHOR[path.name])
    for words in ol.Review(path, ESTIMATOR)._note.value, command(file=path)[1]:
        assert "WTHOR.JOU and WTHOR.TRN, in the same folder" in words


def test_it_takes_what_read_games_gives():
    games = ol.read_games(f"f5 d6 c3\n{WIPE_OUT}\n{WITH_A_PASS}")
    for source in games[1], games[1:], [games[2], games[1]]:
        assert repr(ol.Review(source, ESTIMATOR)) == "<review: Game 2: 13-0>"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"advisers": []}, "at least one adviser"),
        ({"advisers": "huer"}, "Did you mean 'heur'"),
        ({"source": "d3 b4"}, "on 4 × 4, and moves alone are read as 8 × 8"),
        ({"source": b"c2 b2"}, "on 6 × 6"),
        ({"source": "f5 b1"}, "White cannot play b1"),
        ({"advisers": replace(ESTIMATOR, size=4, resize=None)}, "plays only on 4 × 4"),
        ({"number": 2}, "from 1 to 1"),
        ({"exact": 19}, "from 0 to 18"),
    ],
)
def test_a_wrong_request_is_refused(options, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.Review(**{"source": WIPE_OUT, "advisers": ESTIMATOR} | options)


def test_names_stay_text():
    text = as_pgn(WIPE_OUT, MARKUP) * 2 + as_pgn("f5 <u>")
    review = ol.Review(text, {"<u>$x^$\x1b": ESTIMATOR})
    paste(review, "f5 <u>")
    shown = all_html(review)
    assert "&lt;img src=x" in shown and "&lt;u&gt;$x^$ chooses" in shown
    assert "<img src=x" not in shown and "<u>" not in shown
    for words in (
        str(review),
        repr(review),
        repr(review._chooser.games[0]),
        review._chooser.menu.label,
    ):
        assert words.replace("\n", "").isprintable()


@pytest.fixture
def command(tmp_path, capsys):
    path = tmp_path / "club games.pgn"
    text = as_pgn("f5 a1") + as_pgn(random_game(1), MARKUP) + as_pgn(WIPE_OUT)
    path.write_bytes(text.encode("utf-16"))

    def run(*options, file=path):
        status = cli.main(["review", str(file), "--adviser", "self-taught", "heur", *options])
        return status, *capsys.readouterr()

    run.path = path
    return run


def test_the_command_prints_the_same_review_and_names_the_bad_games(command):
    status, out, err = command("--exact", "8")
    assert (status, err) == (0, "")
    assert out.startswith(str(ol.Review(command.path, ["self-taught", "heur"], exact=8)))
    assert "estimated by self-taught" in out and "from move 53 on, exactly" in out
    assert "Game 1, move 2: White cannot play a1" in out and "--game N" in out
    assert "<img src=x" in out and out.replace("\n", "").isprintable()


def test_the_command_takes_a_number_and_standard_input(command, monkeypatch):
    assert command("--game", "3")[1].startswith("Game 3: Zoé against Bo")
    with command.path.open("rb") as file:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(file))
        assert command("--game", "3", file="-") == command("--game", "3")


@pytest.mark.parametrize(
    ("options", "file", "cause"),
    [
        (["--game", "1"], None, "Game 1, move 2: White cannot play a1"),
        (["--game", "4"], None, "from 1 to 3"),
        (["--exact", "30"], None, "from 0 to 18"),
        (["--adviser", "nobody"], None, "Unknown player 'nobody'"),
        ([], "f5d6", "There is no file 'f5d6'"),
    ],
)
def test_the_command_fails_with_the_cause(command, options, file, cause):
    status, out, err = command(*options, file=file or command.path)
    assert (status, out) == (1, "") and cause in err
