"""What other programs and spreadsheets write: read rightly, or refused with the cause."""

import csv
import json
from pathlib import Path

import pytest

import othello_lib as ol
from othello_course.games.reading import read_quietly

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

EXPORTS = Path(__file__).parents[1] / "files" / "exports"
EXPECTED = list(csv.DictReader((EXPORTS / "expected.tsv").read_text().splitlines(), delimiter="\t"))
WIPE_OUT, SHORT = "f5f4g3e6d7d6d3e3e2", "f5d6c3"
AFTER_SHORT = ol.Position.from_moves(SHORT)
BOARD = AFTER_SHORT.to_text()
QUEST = json.loads((EXPORTS / "quest_game.json").read_text())


def moves_of(source):
    return ["".join(game.moves) for game in ol.read_games(source)]


def facts_of(source):
    return [(g.black, g.white, g.score, "".join(g.moves)) for g in ol.read_games(source)]


def quest(**position):
    return json.dumps(QUEST | {"position": QUEST["position"] | position})


@pytest.mark.parametrize("right", EXPECTED, ids=lambda right: right["file"])
def test_an_export_gives_its_one_game(right):
    path = EXPORTS / right["file"]
    if right["moves"] == "refused":
        with pytest.raises(ol.OthelloError, match="anti-Othello"):
            ol.read_games(path)
        return
    (game,) = ol.read_games(path)
    assert (" ".join(game.moves) or "-") == right["moves"]
    assert game.final.discs == (int(right["black"]), int(right["white"]))
    assert (game.final.to_move or "-") == right["to_move"]
    if path.suffix != ".wtb":
        text = path.read_text()
        assert list(ol.read_games(text.strip())) == [game]  # pasted
        assert [twin.final for twin in ol.read_games(f"{text}\n{text}")] == [game.final] * 2
        assert (game.black, game.white) == (("Heur", "Rand") if "Heur" in text else ("", ""))


@pytest.mark.parametrize(
    ("text", "start", "moves"),
    [
        (f"{BOARD};D3", AFTER_SHORT, "d3"),
        (f"{BOARD}; 1. d3 c4 33:31", AFTER_SHORT, "d3c4"),
        (f"{BOARD}; D3:+0; G5:-2;", AFTER_SHORT, ""),
        (f"{BOARD}; d3 is best", AFTER_SHORT, ""),
        (f"{BOARD},d3c4", AFTER_SHORT, "d3c4"),
        (f"BO[8 {BOARD}]\nd3 c4", AFTER_SHORT, "d3c4"),
        (f"black,start,moves\nAnn,{BOARD},d3c4", AFTER_SHORT, "d3c4"),
        ("8/8/3P4/3Ppp2/3pp3/2p5/8/8 w - - 0 1", AFTER_SHORT, ""),
        ("(;GM[2]AB[c3][d4]\n[f5]AB[e5]AW[d5][d6];W[d3];B[c4])", AFTER_SHORT, "d3c4"),
        (quest(startPos=BOARD, moves=[{"m": "d3"}]), AFTER_SHORT, "d3"),
        (f"{AFTER_SHORT}\nd3 c4", AFTER_SHORT, "d3c4"),
        ("(;GM[2];B[f5](;W[d6](;B[c3])(;B[c5]))(;W[f6];B[e6]))", ol.Position(), SHORT),
        ('[Event "A"]\n[Event "B"]\nf5;d6;c3 ; d3', ol.Position(), SHORT),
        ('[Variant "Othello (8x8)"]\nf5 d6 c3', ol.Position(), SHORT),
        ("Game #12: f5 d6 c3 # a draw", ol.Position(), SHORT),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_more_of_each_kind(text, start, moves):
    (game,) = ol.read_games(text)
    assert (game.start, "".join(game.moves)) == (start, moves)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(;GM[Othello]TY[s8ar18]B[f5];)", "anti-Othello"),
        ("(;GM[Othello]TY[8k]KM[-2.5]B[f5];)", "komi"),
        ("(;GM[2]SZ[10];B[f5])", "size 10"),
        ("(;GM[2]AB[c3][z9])", "'z9' in AB"),
        ("(;GM[2];B[f5];AW[a1];W[d6])", "move 2: AW changes the board"),
        ("(;GM[2];B[f5];W d6;)", "move 2: Cannot read"),
        ('[Variant "Anti"]\n1. f5', "game of 'Anti'"),
        ('[Variant "Anti-Othello"]\n1. f5', "game of 'Anti-Othello'"),
        ('[Size "10"]\n1. f5', "size 10"),
        ("variant,moves\nanti,f5d6", "game of 'anti'"),
        (f"{BOARD};D3Z9", "move 2: Cannot read 'z9"),
        ("Ann,Bo,f5,d6,cc\n", "Cannot read"),
        (quest(size=10), "size 10"),
        (quest(startPos="something else"), "A board is written with"),
        (quest()[:-30], "cut off"),
        ('{"cells": []}', "not a game as Othello Quest"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_nothing_that_changes_the_game_is_skipped(text, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.read_games(text)


def test_moves_between_records_are_reported():
    record = "(;GM[Othello]B[f5];)\n"
    games = read_quietly(f'{record}[Black "Ann"]\n1. f5 d6 2. c3\n{record}{WIPE_OUT}')
    assert [game.number for game in games] == [1, 3]
    assert ["outside any record" in problem.cause for problem in games.problems] == [True, True]


def test_a_stray_score_is_no_empty_game():
    games = read_quietly(f"{SHORT} 33-31\n33-31\n{WIPE_OUT}")
    assert [game.number for game in games] == [1, 3]
    assert "no moves" in games.problems[0].cause


def test_several_of_quests_games():
    assert len(ol.read_games(json.dumps([QUEST] * 3, indent=2))) == 3


@pytest.mark.parametrize("result", ["1-1", "2-0", "0-2", "1-0", "0.5-0.5", "½-½"])
def test_points_are_no_count_of_discs(result):
    for text in f"{SHORT} {result}", f'[Result "{result}"]\n{SHORT}', f"{result},{SHORT}\n":
        assert facts_of(text) == [("", "", None, SHORT)]


def test_recorded_scores():
    assert ol.read_games("(;GM[2]RE[W+16];B[f5])")[0].score == (24, 40)
    assert ol.read_games(EXPORTS / "shared_from_app.txt")[0].score == (13, 0)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " | "])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Black,White,Score,Moves", "{black},{white},{0}-{1},{moves}"),
        ("Club night\n\nmoves,white,black,result,", '"{moves}",{white},{black},{0}:{1},'),
        (
            "id,blackPlayer,black_score,whitePlayer,white_score,opening,game_moves",
            "#a3f2,{black},{0},{white},{1},f5,{moves}",
        ),
        ("Black,White,Score,Moves", "{black},{white},{0}-{1},{cells}"),
        ("black,white,black discs,white discs,moves", "{black},{white},{0}.0,{1}.0,{moves}"),
    ],
)
def test_a_table_with_a_header(header, row, delimiter):
    facts = [("Zoé Li", "R2D2", (13, 0), WIPE_OUT), ("Bo", "c3po", (33, 31), SHORT)]
    rows = (
        row.format(*score, black=black, white=white, moves=moves, cells=in_cells(moves))
        for black, white, score, moves in facts
    )
    assert facts_of("\n".join([header, *rows, ",,,"]).replace(",", delimiter)) == facts


def in_cells(moves):
    return ",".join(moves[at : at + 2] for at in range(0, len(moves), 2))


@pytest.mark.parametrize("row", ["13-0,{}", '"Li, Ann",Bo,13-0,{}', "7;{};Ann;Bo;13-0;2024-03-02"])
def test_without_a_header_nothing_says_who_is_who(row):
    assert facts_of(row.format(WIPE_OUT)) == [("", "", (13, 0), WIPE_OUT)]
    assert moves_of(f"{row.format(WIPE_OUT)}\n{row.format('f5')}") == [WIPE_OUT, "f5"]


def test_a_bad_row_is_named_and_the_rest_are_kept():
    games = read_quietly(f"black,moves\nAl,\nBo,{SHORT}\nCy,f5d6z9\nDi,{WIPE_OUT}")
    assert [game.black for game in games] == ["Bo", "Di"]
    assert [(problem.number, problem.move) for problem in games.problems] == [(1, None), (3, 3)]


def test_a_score_sheet_is_one_game():
    assert moves_of("No,Black,White\n1,f5,d6\n2,c3,d3") == [SHORT + "d3"]


@pytest.mark.parametrize("size", [4, 6, 8])
def test_a_printed_position_can_be_pasted_back(size):
    positions = [ol.Position(size=size)]
    while not positions[-1].is_over:
        positions.append(positions[-1].play(positions[-1].legal_moves[-1]))
    for show in str, repr, lambda p: f"\t{str(p).strip()}\n".replace("\n", " \r\n\t"):
        assert [ol.Position.from_text(show(position)) for position in positions] == positions
        assert [game.final for game in ol.read_games([*map(show, positions)])] == positions
    move = positions[0].legal_moves[-1]
    assert ol.read_games(f"{positions[0]}\n{move}")[0].final == positions[1]
