"""Ahmad, Saeed & Asad (2019): Q-learning taught by self-play or by a minimax player.

The conditions are named TEACHER-GAMES. "Minimax agent" means the searcher in some of the paper's
sentences and its pupil in others, so the claims about it are tested both ways.
"""

from functools import partial
from typing import Any

from othello_lib.studies.claims import Claim, Comparison
from othello_lib.studies.hindsight import Correction, Hindsight
from othello_lib.studies.measures import (
    mean_score,
    score_against_sibling,
    share_of_corners,
    share_won,
)
from othello_lib.studies.study import Measure, Study, table_for_each
from othello_lib.studies.tuning import Conditions, Tuning

TEACHERS = {
    "self": "self",
    "discs4": "minimax-4-discs",
    "mobility4": "minimax-4",
    "mobility2": "minimax-2",
    "mobility5": "minimax-5",
    "mobility6": "minimax-6",
}
LENGTHS = {"5k": 5_000, "70k": 70_000, "2m": 2_000_000}


def _run(teacher: str, length: str, **more: Any) -> dict[str, Any]:
    games = LENGTHS[length]
    how = {"opponent": TEACHERS[teacher], "games": games, "test_every": min(games // 20, 20_000)}
    return {"method": "q", "paper": "ahmad", **how, **more}


_CONDITIONS = {
    **{
        f"{teacher}-{length}": _run(teacher, length)
        for length in ("5k", "70k")
        for teacher in ("self", "discs4", "mobility4")
    },
    "alone-70k": _run("self", "70k", abreast=1),
    "self-2m": _run("self", "2m"),
    "boltzmann-2m": _run("self", "2m", exploration="boltzmann"),
    "mobility2-2m": _run("mobility2", "2m"),
    "mobility4-2m": _run("mobility4", "2m", seeds=1),
}
_SELF_TAUGHT = {"method": "q", "paper": "ahmad"}
_PUPILS = tuple(name for name in _CONDITIONS if name.startswith(("discs", "mobility")))


def _ahead(better: str, worse: str, margin: float = 0.0) -> Comparison:
    return Comparison((better, "rand"), "above", (worse, "rand"), margin)


_CLAIMS = {
    "After 5,000 games the minimax-taught agent leads": [
        _ahead(f"{teacher}-5k", "self-5k") for teacher in ("discs4", "mobility4")
    ],
    "Self-play is ahead in the end": [
        _ahead("self-70k", "discs4-70k"),
        _ahead("self-70k", "mobility4-70k"),
        _ahead("self-2m", "mobility2-2m"),
    ],
    "The self-taught agent always (over 0.95) beats the disc-count searcher": [
        Comparison(("self-70k", "minimax-4-discs"), "above", 0.95)
    ],
    "The self-taught agent always (over 0.95) beats that searcher's pupil": [
        Comparison(0.05, "above", ("discs4-70k", "self-taught"))
    ],
    "It takes most of the corners from that searcher": [
        Comparison(("self-70k", "corners"), "above", 0.5)
    ],
    "Mobility makes the searcher much (0.1) stronger": [
        Comparison(("self-70k", "minimax-4-discs"), "above", ("self-70k", "minimax-4"), 0.1)
    ],
    "Mobility makes its pupil much (0.1) stronger": [_ahead("mobility4-70k", "discs4-70k", 0.1)],
    "Ours, since the paper names both: Boltzmann exploration beats ε = 0.1": [
        _ahead("boltzmann-2m", "self-2m")
    ],
    "Ours: 64 games abreast and one at a time end alike (within 0.1)": [
        Comparison(("self-70k", "rand"), "alike", ("alone-70k", "rand"), 0.1)
    ],
}
_MEASURES = {
    "rand": Measure(
        "the share won of 1,000 games from the start", partial(share_won, "rand", 500, False)
    ),
    **{
        name: Measure("the score in 472 games", partial(mean_score, (name,), True))
        for name in ("minimax-4-discs", "minimax-4", "minimax-2")
    },
    "corners": Measure(
        "the share of the corners held after 472 games with minimax-4-discs",
        partial(share_of_corners, "minimax-4-discs"),
    ),
    "self-taught": Measure(
        "the score in 472 games against the self-taught agent of the same seed and length",
        partial(score_against_sibling, _SELF_TAUGHT, True),
        only=tuple(name for name in _PUPILS if not name.endswith("2m")),
    ),
}

STUDY = Study(
    "minimax-teacher",
    title="Ahmad, Saeed & Asad (2019): is a searching opponent a better teacher than oneself?",
    conditions=_CONDITIONS,
    seeds=5,
    claims=[Claim(text, comparisons, "paper") for text, comparisons in _CLAIMS.items()],
    tables=table_for_each(_MEASURES, _CONDITIONS),
    measures=_MEASURES,
)


def _tuned_measures(conditions: Conditions) -> dict[str, Measure]:
    """A pupil now meets the self-taught agent at that agent's own best rate."""
    sibling = _SELF_TAUGHT | {"learning_rate": conditions["self-70k"]["learning_rate"]}
    against_it = _MEASURES["self-taught"]._replace(
        of=partial(score_against_sibling, sibling, True), only=("discs4-70k", "mobility4-70k")
    )
    return _MEASURES | {"self-taught": against_it}


TUNING = Tuning(
    STUDY,
    grids={name: (-3, -2, -1, 0) for name in _CONDITIONS if name != "mobility4-2m"},  # in no claim
    renamed={name: name.replace("-2m", "-500k") for name in _CONDITIONS},
    measures=_tuned_measures,
)

_DEEPER = ("mobility5", "mobility6")
_MORE_CONDITIONS = {
    **{name: _CONDITIONS[name] for name in ("self-5k", "self-70k", "self-2m")},
    **{name: _CONDITIONS[name] for name in ("mobility4-5k", "mobility4-70k")},
    **{f"decreasing-{length}": _run("self", length, schedule="linear") for length in LENGTHS},
    **{f"{teacher}-5k": _run(teacher, "5k") for teacher in _DEEPER},
    "mobility5-70k": _run("mobility5", "70k"),
    "mobility6-70k": _run("mobility6", "70k", seeds=1),
}
_MORE_CLAIMS = {
    "After 5,000 games the pupils of depths 5 and 6 lead the self-taught agent": [
        _ahead(f"{teacher}-5k", "self-5k") for teacher in _DEEPER
    ],
    "Its guess: a deeper teacher teaches better": [
        *(_ahead(f"{teacher}-5k", "mobility4-5k") for teacher in _DEEPER),
        _ahead("mobility5-70k", "mobility4-70k"),
    ],
    "Ours, since the paper names both: a decreasing ε beats ε = 0.1": [
        _ahead(f"decreasing-{length}", f"self-{length}") for length in LENGTHS
    ],
}

MORE = Study(
    "minimax-teacher-more",
    title="Ahmad, Saeed & Asad (2019): deeper teachers and a decreasing ε, at their rate only",
    conditions=_MORE_CONDITIONS,
    seeds=5,
    claims=[Claim(text, comparisons, "paper") for text, comparisons in _MORE_CLAIMS.items()],
    tables=table_for_each({"rand": _MEASURES["rand"]}, _MORE_CONDITIONS),
    measures=_MEASURES,
    builds_on=STUDY,
)

HINDSIGHT = Hindsight(
    corrections=[
        Correction(
            2,
            "The paper's end is 2,000,000 games, and the first verdict also counts 70,000. In runs "
            "so long our teacher searches 2 plies, where the paper's searches 4 or more.",
            Claim(
                "At the end of the longest runs, self-play is ahead",
                [_ahead("self-2m", "mobility2-2m")],
                "paper",
            ),
        )
    ],
    statements={
        "After 5,000 games the minimax-taught agent leads": (1,),
        "Self-play is ahead in the end": (2,),
        "The self-taught agent always beats disc-count minimax, by taking corners": (3, 4, 5),
        "Mobility makes both the searcher and its pupil much stronger": (6, 7),
    },
)
