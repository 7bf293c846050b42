"""Ahmad, Saeed & Asad (2019): Q-learning taught by self-play or by a minimax player.

The conditions are named TEACHER-GAMES. "Minimax agent" means the searcher in some of the paper's
sentences and its pupil in others, so the claims about it are tested both ways. The mobility
heuristic also counts corners, so a searcher on corners alone is its control.
"""

from functools import partial
from typing import Any

from othello_course.studies.claims import Comparison, above, claims
from othello_course.studies.measures import mean_score, share_of_corners, share_won
from othello_course.studies.study import Measure, Study
from othello_course.studies.sweeps import Conditions
from othello_course.studies.tuning import Tuning

TEACHERS = {
    "self": "self",
    "discs4": "minimax-4-discs",
    "corners4": "minimax-4-corners",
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
    "corners4-70k": _run("corners4", "70k"),
    "control-70k": _run("self", "70k"),  # self-70k again, to meet the corners-only searcher too
}
_SELF_TAUGHT = {"method": "q", "paper": "ahmad"}


def _ahead(better: str, worse: str, label: str = "", margin: float = 0.0) -> Comparison:
    return above((better, "rand"), (worse, "rand"), label, margin)


def _easier(agent: str, weak: str, strong: str, label: str = "", margin: float = 0.0) -> Comparison:
    """One searcher is stronger than another if the same agent scores less against it."""
    return above((agent, weak), (agent, strong), label, margin)


_STATEMENTS = {
    "After 5,000 games a searcher's pupil leads": [
        _ahead("discs4-5k", "self-5k", "Discs' pupil vs self-play"),
        _ahead("mobility4-5k", "self-5k", "Mobility's pupil vs self-play"),
    ],
    "Self-play is ahead in the end": [
        _ahead("self-2m", "mobility4-2m", "Self-play vs mobility's pupil")
    ],
    "Self-play always beats disc-count minimax, by corners": [
        above(("self-70k", "minimax-4-discs"), 0.95, "Score on the searcher vs 0.95"),
        Comparison(
            ("discs4-70k", "self-taught"), "not-above", 0.05, 0, "Pupil's score vs 0.05", True
        ),
        above(("self-70k", "corners"), 0.5, "Share of corners vs ½"),
    ],
    "The mobility heuristic makes the searcher much stronger": [
        _easier("self-70k", "minimax-4-discs", "minimax-4", "Score on discs vs on mobility", 0.1)
    ],
    "It makes the pupil much stronger": [
        _ahead("mobility4-70k", "discs4-70k", "Mobility's pupil vs discs'", 0.1)
    ],
}
_OTHERS = {
    "Ours: mobility beats corners alone": [
        _easier("control-70k", "minimax-4-corners", "minimax-4", "Score on corners vs on mobility"),
        _ahead("mobility4-70k", "corners4-70k", "Mobility's pupil vs corners'"),
    ],
    "Ours: corners alone make the searcher much (0.1) stronger than discs": [
        _easier("control-70k", "minimax-4-discs", "minimax-4-corners", margin=0.1)
    ],
    "Ours: self-play is ahead after 70,000 games": [
        _ahead("self-70k", pupil) for pupil in ("discs4-70k", "mobility4-70k")
    ],
    "Ours: in the end self-play is ahead of a two-ply searcher's pupil": [
        _ahead("self-2m", "mobility2-2m")
    ],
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
    "minimax-4-corners": Measure(
        "the score in 472 games",
        partial(mean_score, ("minimax-4-corners",), True),
        only=("corners4-70k", "control-70k"),
    ),
    "corners": Measure(
        "the share of the corners held after 472 games with minimax-4-discs",
        partial(share_of_corners, "minimax-4-discs"),
    ),
    "self-taught": Measure(
        "the score in 472 games against the self-taught agent of the same seed and length",
        partial(mean_score, (_SELF_TAUGHT,), True),
        only=("discs4-5k", "mobility4-5k", "discs4-70k", "mobility4-70k"),
    ),
}

STUDY = Study(
    "minimax-teacher",
    title="Ahmad, Saeed & Asad (2019): is a searching opponent a better teacher than oneself?",
    conditions=_CONDITIONS,
    seeds=5,
    claims=claims("paper", _STATEMENTS, by_paper=True) + claims("paper", _OTHERS),
    measures=_MEASURES,
    # Its only figure in words: the minimax agent won none of 100 games against the self-taught one.
    published={("self-70k", "minimax-4-discs"): 1, ("discs4-70k", "self-taught"): 0},
)


def _tuned_measures(conditions: Conditions) -> dict[str, Measure]:
    """A pupil now meets the self-taught agent at that agent's own best rate."""
    sibling = _SELF_TAUGHT | {"learning_rate": conditions["self-70k"]["learning_rate"]}
    against_it = _MEASURES["self-taught"]._replace(
        of=partial(mean_score, (sibling,), True), only=("discs4-70k", "mobility4-70k")
    )
    return _MEASURES | {"self-taught": against_it}


TUNING = Tuning(
    "minimax-teacher-tuned",
    "minimax-teacher-rates",
    STUDY,
    grids=dict.fromkeys(_CONDITIONS, (-3, -2, -1, 0)),
    changes={"seeds": 5},
    renamed={name: name.replace("-2m", "-500k") for name in _CONDITIONS},
    measures=_tuned_measures,
)

_DEEPER = ("mobility5", "mobility6")
_MORE_CONDITIONS = {
    **{
        name: _CONDITIONS[name]
        for name in ("self-5k", "self-70k", "self-2m", "mobility4-5k", "mobility4-70k")
    },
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
    claims=claims("paper", _MORE_CLAIMS),
    measures=_MEASURES,
    builds_on=STUDY,
)

STUDIES = STUDY, TUNING, MORE
