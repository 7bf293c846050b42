"""Files of games in every format, as people save them, and what is said about the bad ones."""

import gzip
import random
import re
import struct
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import othello_lib as ol
from othello_course.games import reading
from othello_course.games.reading import read_quietly
from othello_lib.game.bitboards import SQUARE_NAMES
from othello_lib.game.position import replay

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

REFERENCE = Path(__file__).resolve().parents[3] / "shared" / "reference"
needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="the published games are not part of the repository"
)
quick = settings(derandomize=True, database=None, deadline=None, max_examples=150)
START = ol.Position().to_text()
BLACK_MUST_PASS = "-" * 26 + "XXX--O---XXXOO-----X-O------X--------- X"


def random_game(seed, length=60):
    rng, position, moves = random.Random(seed), ol.Position(), []
    while len(moves) < length and not position.is_over:
        moves.append(rng.choice(position.legal_moves))
        position = position.play(moves[-1])
    return tuple(moves)


WITH_A_PASS = ("f5", "f6", "c4", "g5", "h5", "h4", "g7", "h6", "c5")
WIPE_OUT = ("f5", "f4", "g3", "e6", "d7", "d6", "d3", "e3", "e2")
GAMES = [random_game(1), WIPE_OUT, random_game(2), WITH_A_PASS, random_game(3, 31), random_game(4)]


def with_passes(moves, word):
    written = []
    for move, (before, after) in zip(moves, pairwise(replay(moves)[1]), strict=True):
        written += [move, word] if before.to_move == after.to_move else [move]
    return written


def in_rows(moves, width, form="{row}", gap=" "):
    rows = (gap.join(moves[at : at + width]) for at in range(0, len(moves), width))
    return "".join(form.format(n=n, row=row) + "\n" for n, row in enumerate(rows, start=1))


def as_pgn(moves, black="Zoé", white="Bjørn"):
    tags = f'[Event "Club"]\n[Black "{black}"]\n[White "{white}"]\n[Result "40-24"]\n'
    return tags + in_rows(moves, 2, "{n}. {row}") + "\n"


def as_ggf(moves, black="Zoé", white="Bjørn"):
    written = "".join(f"{'BW'[n % 2]}[{m}//0.1]" for n, m in enumerate(with_passes(moves, "PA")))
    board = START.replace("X", "*")
    return f"1 (;GM[Othello]PB[{black}]PW[{white}]TY[8]RE[+16.000]BO[8 {board}]{written};)\n"


def as_wthor(games, count=None):
    content = struct.pack("<4BIHH4B", 20, 25, 1, 1, count or len(games), 0, 2025, 8, 0, 22, 0)
    for moves in games:
        codes = bytes(10 * int(move[1]) + ord(move[0]) - ord("a") + 1 for move in moves)
        content += struct.pack("<HHHBB60s", 0, 0, 1, 40, 40, codes)
    return content


def moves_of(games):
    return [game.moves for game in games]


def faults_of(games):
    return [(problem.number, problem.move) for problem in games.problems]


LAYOUTS = {
    "a game a line": lambda moves: "".join(moves) + "\n",
    "capitals and a score": lambda moves: " ".join(moves).upper() + " 33-31\n",
    "passes": lambda moves: " ".join(with_passes(moves, "--")) + "\n",
    "a spreadsheet's row": lambda moves: '"' + '";"'.join(moves) + '";;\n;;;\n',
    "a move a line": lambda moves: in_rows(with_passes(moves, "pass"), 1) + "\n",
    "a numbered move a line": lambda moves: in_rows(moves, 1, "{n}. {row}"),
    "bare numbers": lambda moves: in_rows(moves, 2, "{n}\t{row}") + "\n",
    "wrapped": lambda moves: in_rows(moves, 20, gap=""),
    "wrapped under a heading": lambda moves: "\nAnn against Bo, 2024\n" + in_rows(moves, 8),
    "comments": lambda moves: "# a1 is a corner\nGame 1: " + " ".join(moves) + " # a2\n-----\n",
    "in a code fence": lambda moves: "```text\n" + " ".join(moves) + "\n```\n",
    "pgn": as_pgn,
    "pgn in a code fence": lambda moves: "```pgn\n" + as_pgn(moves) + "```\n",
    "pgn on one line": lambda moves: as_pgn(with_passes(moves, "PA")).replace("\n", " "),
    "ggf": as_ggf,
    "ggf in lower case": lambda moves: as_ggf(moves).lower().replace("]", "]\n"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_games(layout):
    games = ol.read_games("".join(map(LAYOUTS[layout], GAMES)))
    assert moves_of(games) == GAMES
    assert [game.final for game in games] == [ol.Position.from_moves(moves) for moves in GAMES]
    assert [game.number for game in games] == [1, 2, 3, 4, 5, 6]
    for moves in GAMES:
        assert moves_of(ol.read_games(LAYOUTS[layout](moves))) == [moves]


@pytest.mark.parametrize("width", [1, 2, 3, 5, 10, 40])
@pytest.mark.parametrize("line_end", ["\n", "\n\n"])
def test_a_game_is_one_game_wherever_its_lines_break(width, line_end):
    for seed in range(10):
        moves = random_game(seed)
        assert moves_of(ol.read_games(in_rows(moves, width).replace("\n", line_end))) == [moves]


@pytest.mark.parametrize("length", [2, 3, 8])
def test_short_games_on_lines_of_their_own_stay_apart(length):
    games = [random_game(seed, length) for seed in range(100)]
    assert moves_of(ol.read_games("\n".join(map("".join, games)))) == games


def test_lines_that_each_look_like_an_opening_may_be_one_game():
    assert moves_of(ol.read_games("f5 f6\ne6 f4")) == [("f5", "f6", "e6", "f4")]


def test_finished_games_need_nothing_between_them():
    games = [random_game(1), WIPE_OUT, random_game(2)]
    assert moves_of(ol.read_games("".join(in_rows(moves, 1) for moves in games))) == games


@pytest.mark.parametrize("write", [as_pgn, as_ggf])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_encodings_make_no_difference(write, line_end, encoding):
    (game,) = ol.read_games(write(WITH_A_PASS).replace("\n", line_end).encode(encoding))
    assert (game.black, game.white, game.score) == ("Zoé", "Bjørn", (40, 24))
    assert game.moves == WITH_A_PASS


@pytest.mark.parametrize("name", ["Müller", "ÅÄÖ", "€5 cup", "Œuvre", "O’Neil", "à", "村上 健"])
def test_a_short_file_keeps_its_name_in_every_encoding(name):
    wide = [f"utf-{bits}-{order}" for bits in (16, 32) for order in ("le", "be")]
    for text in f'[Black "{name}"]\nf5', f'[Black "{name}"]\nf5\n':  # an odd length, and an even
        saved = [(mark + text).encode(each) for each in ["utf-8", *wide] for mark in ("", "\ufeff")]
        saved += [] if "村" in name else [text.encode("cp1252"), text.encode("cp1252") + bytes(4)]
        assert {ol.read_games(content)[0].black for content in saved} == {name}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_cut_inside_a_letter_keeps_its_games(encoding):
    (game,) = ol.read_games('[Black "Zoé"]\nｆ５ d6\n# 村'.encode(encoding)[:-1])
    assert (game.black, game.moves) == ("Zoé", ("f5", "d6"))


@pytest.mark.parametrize("tags", ['[Black "Bo"]', "[Black “Bo”]"])
def test_joined_files_that_differ_in_encoding_keep_their_games(tags):
    pasted = f"{tags}\nf5\xa0d6 33–31".encode("utf-8-sig")
    games = ol.read_games(as_pgn(WIPE_OUT).encode("latin-1") + pasted + b"\x1a")
    assert [(game.black, game.score) for game in games] == [("Zoé", (40, 24)), ("Bo", (33, 31))]
    assert moves_of(games) == [WIPE_OUT, ("f5", "d6")]


@pytest.mark.parametrize("write", [as_pgn, as_ggf])
@pytest.mark.parametrize(
    "name", ['Al "Ace" Li', "Bo [bot]", "a1 ;) {b2", "<b>x</b>", "村上 健", "back\\", "Al (Jr.)"]
)
def test_any_name_is_kept(write, name):
    games = ol.read_games(write(WIPE_OUT, black=name) * 2)
    assert [(game.black, game.white, game.moves) for game in games] == [
        (name, "Bjørn", WIPE_OUT)
    ] * 2


def test_pgn_remarks_are_not_moves():
    text = (
        'From the club\n[Black "A \\"B\\""]\n[White "?"]\n'
        "1. f5! {or d3,\n(say)} d6?! $2 (1... f6 (1... f4) 2. e6) ; c5 is next\n2. c3 1-0"
    )
    (game,) = ol.read_games(text)
    assert (game.moves, game.score) == (("f5", "d6", "c3"), None)
    assert (game.black, game.white) == ('A "B"', "")


@pytest.mark.parametrize(
    "text",
    [
        f"{BLACK_MUST_PASS} c4",
        f"{BLACK_MUST_PASS}\npass c4",
        f'[FEN "{BLACK_MUST_PASS}"]\n1. -- c4',
        '[FEN "8/8/8/2XXX2O/3XXXOO/5X1O/6X1/8 b 0 1"]\n1... c4',
        f"(;GM[Othello]BO[8 {BLACK_MUST_PASS}]B[pass]W[c4];)",
        f"(;GM[Othello]BO[8 {BLACK_MUST_PASS}]W[c4];)",
    ],
)
def test_another_start(text):
    start = ol.Position.from_text(BLACK_MUST_PASS)
    move = start.legal_moves[0]
    (game,) = ol.read_games(text.replace("c4", move))
    assert (game.start, game.moves, game.final) == (start, (move,), start.play(move))


def test_obf_lines_are_games_without_moves():
    games = read_quietly(f"% two\n{START}; F5:+0;\n{START[1:]}; A1:+2;\n{BLACK_MUST_PASS};\n")
    assert [game.final.to_move for game in games] == ["black", "white"]
    assert moves_of(games) == [(), ()] and faults_of(games) == [(2, None)]
    assert "64 symbols" in games.problems[0].cause
    assert ol.read_games(in_rows(START, 8))[0].start == ol.Position()


def test_wthor_takes_its_names_from_beside_it(tmp_path):
    path = tmp_path / "anything.txt"
    path.write_bytes(as_wthor(GAMES))
    assert moves_of(ol.read_games(path)) == GAMES and ol.read_games(path)[0].black == ""
    (tmp_path / "wthor.jou").write_bytes(bytes(16) + struct.pack("20s20s", b"Zo\xe9", b"Bo"))
    (tmp_path / "WTHOR.TRN").write_bytes(bytes(16) + struct.pack("26s", b"Club"))
    game = ol.read_games(str(path))[-1]
    assert (game.black, game.white, game.event, game.date) == ("Zoé", "Bo", "Club", "2025")
    assert game.score == (40, 24)


def test_a_damaged_wthor_file_keeps_its_good_games():
    content = bytearray(as_wthor(GAMES))
    content[16 + 8 + 4], content[16 + 2 * 68 + 8 + 9] = 99, 0
    games = read_quietly(content[:-30])
    assert faults_of(games) == [(1, 5), (3, 10), (6, None)]
    assert "cut short" in games.problems[2].cause
    assert moves_of(games) == [GAMES[1], GAMES[3], GAMES[4]]


@pytest.mark.parametrize("layout", ["a game a line", "a move a line", "wrapped", "pgn", "ggf"])
@pytest.mark.parametrize(
    ("at", "slip", "cause"),
    [(0, "a1", "flip no disc"), (2, "z9", "Cannot read 'z9"), (20, "d4", "square is taken")],
)
def test_a_bad_game_is_named_and_the_rest_are_kept(layout, at, slip, cause):
    write, moves = LAYOUTS[layout], GAMES[2]
    bad = re.sub(f"{moves[at]}", slip, write(moves), count=1)
    with pytest.warns(UserWarning, match=f"Game 2, move {at + 1}: .*{cause}"):
        games = ol.read_games(write(GAMES[0]) + bad + write(GAMES[5]))
    assert moves_of(games) == [GAMES[0], GAMES[5]] and faults_of(games) == [(2, at + 1)]
    assert games.numbered(3) is games[1] and cause in repr(games)
    with pytest.raises(ol.OthelloError, match=cause):
        games.numbered(2)


def test_short_bad_lines_spoil_no_neighbour():
    games = read_quietly("f5 d6 c3\na1 b2\nf5 f6\nhello\nd3 c5\nf5 f5\nf5 f4")
    assert faults_of(games) == [(2, 1), (4, 1), (6, 2)] and len(games) == 4


def test_a_cut_off_ggf_record_does_not_swallow_the_next():
    games = read_quietly(as_ggf(GAMES[0])[:-30] + "\n" + as_ggf(WIPE_OUT))
    assert moves_of(games) == [WIPE_OUT] and "cut off" in games.problems[0].cause


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("", "Found no games"),
        (b" \r\n", "Found no games"),
        ("Dear Ann,\nhow are you?", "Found no games"),
        ("f5 pass", "move 2: White cannot pass"),
        ("f5\nd3", "Game 1, move 2: White cannot play d3"),
        (" ".join(WIPE_OUT) + " a1", "move 10: .*the game is over"),
        (" ".join(with_passes(WITH_A_PASS, "pass")) + " a1", "move 10: Black cannot play a1"),
        (" ".join(WIPE_OUT) + " pass" * 300, "more moves than a game can have"),
        ("f5" + " " * 30_000 + "d6", "more than 20,000 characters"),
        ("f5 a1 c3\nf5 f5 c3", "None of the games"),
        ('[Black "A"]\n1. f5 (d3 d6', "move 2: A variation .* never closed"),
        ('[Black "A"]\n1. f5 {good d6', "move 2: Cannot read '{good'"),
        ("(;GM[Othello]B[f5]B[d6];)", "move 2: It is White's turn"),
        ("(;GM[Othello]B[f5//1]Wd6]B[c3];)", "move 1: Cannot read"),
        ("(;GM[Othello]TY[10]B[f5];)", "size 10"),
        ("(;GM[Go]B[f5];)", "not of Othello"),
        (gzip.compress(b"f5d6", mtime=0), "Unpack it"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor"),
        (None, "Expected the name of a file"),
        (".", "it is a folder"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_source_without_a_good_game_is_refused(source, cause):
    with pytest.raises(ol.OthelloError, match=cause):
        ol.read_games(source)


@pytest.mark.parametrize(
    "name",
    ["games.pgn", "f5.txt", "f5d6.wtb", "./f5", "/d3", "f5/games", "my games", "C:\\d3", "c4_2"],
)
def test_a_mistyped_file_name_is_not_a_move_list(name):
    with pytest.raises(ol.OthelloError, match="There is no file"):
        ol.read_games(name)


@pytest.mark.parametrize("text", ["f5/d6", "1.f5 2.d6", "1.f5d6", "“F5 D6”", ["f5", "d6"]])
def test_moves_are_not_a_file_name(text):
    assert moves_of(ol.read_games(text)) == [("f5", "d6")]


def test_too_much_is_refused_unread(tmp_path, monkeypatch):
    with (tmp_path / "huge.pgn").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(ol.OthelloError, match="more than the 100 MB"):
        ol.read_games(tmp_path / "huge.pgn")
    monkeypatch.setattr(reading, "MOST_BYTES", 5)
    for source in ("f5d6c3", b"f5d6c3"):
        with pytest.raises(ol.OthelloError, match="more than"):
            ol.read_games(source)


def test_numbers_run_on_from_block_to_block():
    games = read_quietly("f5d6c3\n" * 2500 + "f5d6a1\n" + "".join(WIPE_OUT))
    assert faults_of(games) == [(2501, 3)] and games.numbered(2502).final.discs == (13, 0)


def test_the_batched_check_agrees_with_position():
    rng, written = random.Random(0), []
    for seed in range(150):
        moves = with_passes(random_game(seed), "pass") if seed % 2 else list(random_game(seed))
        if seed % 3:
            moves.insert(rng.randrange(len(moves) + 1), rng.choice([*SQUARE_NAMES, "pass"]))
        written.append(moves)
    games = read_quietly("".join(map(as_pgn, written)))
    causes = {problem.number: problem.cause for problem in games.problems}
    assert 50 < len(causes) <= 100
    for number, moves in enumerate(written, start=1):
        if number in causes:
            with pytest.raises(ol.OthelloError, match=re.escape(causes[number])):
                replay(moves)
        else:
            assert games.numbered(number).final == ol.Position.from_moves(moves)


@quick
@given(
    st.sampled_from(
        [*(write(WITH_A_PASS).encode() for write in LAYOUTS.values()), as_wthor(GAMES)]
    ),
    st.integers(0, 200),
    st.integers(0, 20),
    st.binary(max_size=4) | st.text('[](){};"\\\n /-0²', max_size=4).map(str.encode),
)
def test_damage_gives_legal_games_or_a_clear_error(content, at, lost, noise):
    try:
        games = read_quietly(content[:at] + noise + content[at + lost :])
    except ol.OthelloError as error:
        assert str(error).replace("\n", "").isprintable()
    else:
        assert all(replay(game.moves, game.start)[1][-1] == game.final for game in games)


def official_score(position):
    black, white = position.discs
    blacks = 32 if black == white else 64 - white if black > white else black
    return blacks, 64 - blacks


@needs_reference
@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("WTH_1977.wtb", 12),
        ("WTH_2025.wtb", 2010),
        ("WTH_1977.pgn", 12),
        ("WTH_1980.pgn", 160),
        ("WTHOR-1980.pgn", 160),
        ("TestGames.ggf", 12),
    ],
)
def test_published_games_end_as_recorded(name, count):
    games = ol.read_games(REFERENCE / "games" / name)
    assert len(games) == count
    assert all(game.final.is_over for game in games)
    assert sum(bool(game.black and game.white) for game in games) > 0.75 * count  # some are ???
    assert all(game.score in (official_score(game.final), game.final.discs) for game in games)


@needs_reference
def test_published_formats_agree():
    wthor, pgn = (ol.read_games(REFERENCE / "games" / f"WTH_1977.{end}") for end in ("wtb", "pgn"))
    for one, other in zip(wthor, pgn, strict=True):
        assert (one.moves, one.black, one.score) == (other.moves, other.black, other.score)
    one, other = (REFERENCE / "games" / name for name in ("WTH_1980.pgn", "WTHOR-1980.pgn"))
    assert moves_of(ol.read_games(one)) == moves_of(ol.read_games(other))
    problems = ol.read_games(REFERENCE / "endgames" / "fforum-1-19.obf")
    assert len(problems) == 19
    assert {64 - sum(game.start.discs) for game in problems} == {14, 15, 16}
    for names in "WTHOR.JOU", "WTHOR.TRN":
        with pytest.raises(ol.OthelloError, match="only names"):
            ol.read_games(REFERENCE / "games" / names)


def full_width(text):
    return text.translate({32: "\u3000"} | {code: code + 0xFEE0 for code in range(33, 127)})


TYPED = ol.Position.from_moves("f5 d6")
FEN = "8/8/8/3OX3/3OXX2/3O4/8/8 X"


@pytest.mark.parametrize("board", [TYPED.to_text(), str(TYPED), repr(TYPED), FEN])
def test_a_board_in_full_width_characters(board):
    for typed in (full_width(board), full_width(board).replace("－", "ー")):
        assert ol.Position.from_text(typed) == ol.read_games(typed)[0].final == TYPED


@pytest.mark.parametrize(
    "text", [f"{TYPED.to_text()} c3", "Game 1: f5、d6、c3 # mine", "1 f5 d6\n2 c3"]
)
def test_moves_in_full_width_characters(text):
    assert [game.final for game in ol.read_games(full_width(text))] == [TYPED.play("c3")]


def test_names_keep_their_full_width_characters():
    name, moves = "スーパー，Ａ", full_width("f5d6")
    board = full_width(TYPED.to_text())
    for text in (
        f"black,start,moves\n{name},{board},c3",
        f'[Black "{name}"]\n{moves}c3',
        f"{moves}c3\n{name}(B) 5:2 (W)Bo",
    ):
        (game,) = ol.read_games(text)
        assert (game.black, game.final) == (name, TYPED.play("c3"))
