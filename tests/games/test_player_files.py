"""`.player` files: worked by hand, as people save them, damaged, and as they were published."""

import gzip
from pathlib import Path

import pytest

import othello_lib as ol
from othello_course.games import reading

PUBLISHED = Path(__file__).resolve().parents[3] / "shared" / "reference" / "players"
# The first tuple lies on d3 d4 and on c4 d4, and each of its weights equals its index.
# The second is e5 alone.
NETWORK = """{ 2
  { 2 2 { 19 27 } { 26 27 }
    { 0 1 2 3 4 5 6 7 8 } }
  { 1 1 { 36 }
    { -100 0 2.5E2 } }
}
"""
# Each image's index is 3 × its first square + its second, with White 0, empty 1 and Black 2.
FIRST_MOVES = {"d3": 8 + 5 - 100, "c4": 5 + 8 - 100, "f5": 3 + 3 + 250, "e6": 3 + 3 + 250}


@pytest.fixture
def saved(tmp_path):
    def save(content=NETWORK, name="mine.player"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("as_white", [None, "swap", "negate"])
def test_blacks_values_are_the_sums_of_the_afterstates(saved, as_white):
    assert ol.move_values(ol.player(saved(), as_white=as_white), ol.Position()) == FIRST_MOVES


def test_white_swaps_the_colours_or_negates_the_sum(saved):
    """After f5 d6, White has d4 and Black has e5. After f5 f6, White has both."""
    position = ol.Position.from_moves("f5")
    swapping = ol.move_values(saved(), position)
    negating = ol.move_values(ol.player(saved(), as_white="negate"), position)
    assert (swapping["d6"], swapping["f6"]) == (5 + 5 - 100, 5 + 5 + 250)
    assert (negating["d6"], negating["f6"]) == (-(3 + 3 + 250), -(3 + 3 - 100))


def test_the_first_square_is_the_most_significant(saved):
    values = ol.move_values(saved("{1 {2 1 {19 0} {0 1 2 3 4 5 6 7 8}}}"), ol.Position())
    assert (values["d3"], values["c4"]) == (3 * 2 + 1, 3 * 1 + 1)


@pytest.mark.parametrize(
    "content",
    [
        *(NETWORK.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be")),
        *(NETWORK.replace("\n", line_end) for line_end in ("\r\n", "\r", " ", " \n\n")),
        NETWORK.replace("{ ", "{").replace(" }", "}").replace(" ", "\t"),
        f"```\n{NETWORK}```",
    ],
    ids=lambda content: ascii(content)[:20],
)
def test_the_way_it_was_saved_makes_no_difference(saved, content):
    assert ol.move_values(saved(content), ol.Position()) == FIRST_MOVES


@pytest.mark.parametrize("ending", [".player", ".PLAYER", ".player.txt"])
def test_it_is_named_after_its_file(saved, ending):
    assert ol.player(str(saved(name=f"Zoé v1.2{ending}"))).name == "Zoé v1.2"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "It ends where '{' should be"),
        ("<!DOCTYPE html>", "It has '<!DOCTYPE' where '{' should be"),
        (NETWORK[:-20], "Tuple 2: It ends where"),
        (NETWORK + NETWORK, "goes on after its last tuple"),
        (NETWORK.replace("{ 2\n", "{ 3\n"), "Tuple 3: It has '}' where '{' should be"),
        (NETWORK.replace(" 8 ", " "), "Tuple 1: It has '}' where a number should be"),
        (NETWORK.replace(" 8 ", " 8 9 "), "Tuple 1: It has '9' where '}' should be"),
        (NETWORK.replace("2.5", "2,5"), "Tuple 2: It has '2,5E2' where a number should be"),
        (NETWORK.replace("-100", "NaN"), "Tuple 2: A weight must be a number"),
        (NETWORK.replace("36", "64"), "Tuple 2: A square must be a whole number from 0 to 63"),
        (NETWORK.replace("{ 1 1", "{ 40 1"), "Tuple 2: Its length must be .* from 1 to 12"),
        (NETWORK.replace("{ 1 1", "{ 1 65"), "Tuple 2: Its number of images .* from 1 to 64"),
        ("{ 200" + ("{ 1 64" + "{0}" * 64 + "{1 2 3} }") * 200 + "}", "over 10,000 images"),
        (gzip.compress(NETWORK.encode(), mtime=0), "Unpack it"),
    ],
    ids=lambda value: ascii(value)[-25:],
)
def test_a_damaged_file_is_refused_with_the_cause(saved, content, cause):
    with pytest.raises(ol.OthelloError, match=f"mine.player is damaged.*{cause}"):
        ol.player(saved(content))


def test_a_wrong_request_is_refused(saved, tmp_path, monkeypatch):
    with pytest.raises(ol.OthelloError, match=r"Cannot read .*missing\.player"):
        ol.player(tmp_path / "missing.player")
    with pytest.raises(ol.OthelloError, match="Choose from: swap, negate"):
        ol.player(saved(), as_white="flip")
    with pytest.raises(ol.OthelloError, match=r"only for \.player files"):
        ol.player("heur", as_white="swap")
    monkeypatch.setattr(reading, "MOST_BYTES", len(NETWORK) - 1)
    with pytest.raises(ol.OthelloError, match=r"more than the \d+ MB"):
        ol.player(saved())


@pytest.mark.skipif(
    not PUBLISHED.is_dir(), reason="the published players are not part of the repository"
)
def test_the_published_players_score_as_they_are_known_to():
    co_cma_es = ol.player(PUBLISHED / "JaskowskiSzubert2015CoCMAES-4+2x2.player")
    all2 = ol.player(PUBLISHED / "Jaskowski2014All2.player", as_white="negate")
    assert ol.match(co_cma_es, "heur").score == pytest.approx(0.82, abs=0.02)
    assert ol.match(co_cma_es, all2).score == pytest.approx(0.94, abs=0.02)
