"""Ahmad, Saeed & Asad (2019): Q-learning by self-play, or against a minimax player.

The conditions are named OPPONENT-GAMES. "Minimax agent" means the searcher in some of the paper's
sentences and the learner in others, so the claims about it are tested both ways. The mobility
heuristic also counts corners, so a searcher on corners alone is its control.
"""

from functools import partial

from othello_course.papers import (
    Comparison,
    Measure,
    Names,
    Study,
    Tuning,
    above,
    alike,
    beats,
    claims,
    every,
)
from othello_course.papers.measures import match_score, share_of_corners

OPPONENTS = {
    "discs4": "minimax-4-discs",
    "corners4": "minimax-4-corners",
    **{f"mobility{depth}": f"minimax-{depth}" for depth in (2, 4, 5, 6)},
}
LENGTHS = {"5k": 5_000, "70k": 70_000, "2m": 2_000_000}
_AHMAD = {"method": "q", "paper": "ahmad"}


def _runs(lengths: Names, opponents: Names, **more: object) -> dict:
    """The conditions of these lengths. A name that OPPONENTS lacks is of self-play."""
    return {
        f"{opponent}-{length}": {
            "opponent": OPPONENTS.get(opponent, "self"),
            "games": LENGTHS[length],
            "test_every": min(LENGTHS[length] // 20, 20_000),
        }
        | _AHMAD
        | more
        for length, opponent in every(lengths, opponents)
    }


_CONDITIONS = (
    _runs(("5k", "70k"), ("self", "discs4", "mobility4"))
    | _runs("70k", "alone", abreast=1)
    | _runs("2m", "self")
    | _runs("2m", "boltzmann", exploration="boltzmann")
    | _runs("2m", "mobility2")
    | _runs("2m", "mobility4", seeds=1)
    | _runs("70k", ("corners4", "control"))  # self-70k again, to meet the corners-only searcher too
)


def _easier(agent: str, weak: str, strong: str, label: str = "", margin: float = 0) -> Comparison:
    """One searcher is stronger than another if the same agent scores less against it."""
    return above((agent, weak), (agent, strong), label, margin)


_STATEMENTS = {
    "After 5,000 games, training against a searcher is ahead": [
        beats("discs4-5k", "self-5k", "rand", "Trained on discs vs self-play"),
        beats("mobility4-5k", "self-5k", "rand", "Trained on mobility vs self-play"),
    ],
    "Self-play is ahead in the end": beats(
        "self-2m", "mobility4-2m", "rand", "Self-play vs trained on mobility"
    ),
    "Self-play always beats disc-count minimax, by corners": [
        above(("self-70k", "minimax-4-discs"), 0.95, "Score on the searcher vs 0.95"),
        Comparison(
            ("discs4-70k", "self-taught"), "not-above", 0.05, 0, "Learner's score vs 0.05", True
        ),
        above(("self-70k", "corners"), 0.5, "Share of corners vs ½"),
    ],
    "The mobility heuristic makes the searcher much stronger": _easier(
        "self-70k", "minimax-4-discs", "minimax-4", "Score on discs vs on mobility", 0.1
    ),
    "It makes the learner much stronger": beats(
        "mobility4-70k", "discs4-70k", "rand", "Trained on mobility vs on discs", 0.1
    ),
}
_OTHERS = {
    "Ours: mobility beats corners alone": [
        _easier("control-70k", "minimax-4-corners", "minimax-4", "Score on corners vs on mobility"),
        beats("mobility4-70k", "corners4-70k", "rand", "Trained on mobility vs on corners"),
    ],
    "Ours: corners alone make the searcher much (0.1) stronger than discs": _easier(
        "control-70k", "minimax-4-discs", "minimax-4-corners", margin=0.1
    ),
    "Ours: self-play is ahead after 70,000 games": [
        beats("self-70k", other, "rand") for other in ("discs4-70k", "mobility4-70k")
    ],
    "Ours: in the end self-play is ahead of training against a two-ply searcher": beats(
        "self-2m", "mobility2-2m", "rand"
    ),
    "Ours, since the paper names both: Boltzmann exploration beats ε = 0.1": beats(
        "boltzmann-2m", "self-2m", "rand"
    ),
    "Ours: 64 parallel games and one at a time end alike (within 0.1)": alike(
        "self-70k", "alone-70k", "rand", margin=0.1
    ),
}


def _measures(lengths: Names, **sibling: float) -> dict:
    """A searcher's learners of these lengths also meet a self-taught agent with these settings."""
    meaning = "the score in 472 games"
    return {
        "rand": match_score(
            "the share won of 1,000 games from the start",
            "rand",
            rounds=500,
            from_start=True,
            wins=True,
        ),
        **{
            name: match_score(meaning, name)
            for name in ("minimax-4-discs", "minimax-4", "minimax-2")
        },
        "minimax-4-corners": match_score(
            meaning, "minimax-4-corners", only=["corners4-70k", "control-70k"]
        ),
        "corners": Measure(
            "the share of the corners held after 472 games with minimax-4-discs",
            partial(share_of_corners, "minimax-4-discs"),
        ),
        "self-taught": match_score(
            f"{meaning} against the self-taught agent of the same seed and length",
            _AHMAD | sibling,
            only=[*_runs(lengths, ("discs4", "mobility4"))],
        ),
    }


STUDY = Study(
    "minimax-teacher",
    _CONDITIONS,
    claims=claims("paper", _OTHERS, by_paper=_STATEMENTS),
    title="Ahmad, Saeed & Asad (2019): is a searching opponent better than self-play?",
    measures=_measures(("5k", "70k")),
    # Its only figure in words: the minimax agent won none of 100 games against the self-taught one.
    published={("self-70k", "minimax-4-discs"): 1, ("discs4-70k", "self-taught"): 0},
)

TUNING = Tuning(
    "minimax-teacher-tuned",
    "minimax-teacher-rates",
    STUDY,
    dict.fromkeys(_CONDITIONS, range(-3, 1)),
    changes={"seeds": 5},
    rename=lambda name: name.replace("-2m", "-500k"),
    # The self-taught agent is now met at its own best rate.
    measures=lambda tuned: _measures("70k", learning_rate=tuned["self-70k"]["learning_rate"]),
)

_DEEPER = _runs("5k", ("mobility5", "mobility6"))
_MORE_CLAIMS = {
    "After 5,000 games, training against depths 5 and 6 is ahead of self-play": [
        beats(name, "self-5k", "rand") for name in _DEEPER
    ],
    "Its guess: a deeper searcher makes a stronger learner": [
        *(beats(name, "mobility4-5k", "rand") for name in _DEEPER),
        beats("mobility5-70k", "mobility4-70k", "rand"),
    ],
    "Ours, since the paper names both: a decreasing ε beats ε = 0.1": [
        beats(f"decreasing-{length}", f"self-{length}", "rand") for length in LENGTHS
    ],
}

MORE = Study(
    "minimax-teacher-more",
    _runs(LENGTHS, "self")
    | _runs(("5k", "70k"), "mobility4")
    | _runs(LENGTHS, "decreasing", schedule="linear")
    | _DEEPER
    | _runs("70k", "mobility5")
    | _runs("70k", "mobility6", seeds=1),
    claims=claims("paper", _MORE_CLAIMS),
    title="Ahmad, Saeed & Asad (2019): deeper searchers and a decreasing ε, at their rate only",
    measures=STUDY.measures,
    builds_on=STUDY,
)
