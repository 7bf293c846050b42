"""Ernst & Gedeon Achi's report on TD(λ), a Middlebury College project.

The report is a draft with no results. It asserts two things and asks three questions, which are put
here as claims too. The conditions are named OPPONENT-EXPLORATION-λ.
"""

from functools import partial
from itertools import product
from typing import Any

from othello_course.studies.claims import Comparison, above, claims
from othello_course.studies.measures import share_won_as_black
from othello_course.studies.study import Measure, Study
from othello_course.studies.tuning import Tuning

OPPONENTS = ("self", "rand", "squares")
EXPLORATIONS: dict[str, dict[str, Any]] = {
    "fixed": {"schedule": "constant"},
    "decreasing": {"schedule": "late"},
    "none": {"epsilon": 0.0},
}
EXPLORING = ("fixed", "decreasing")
HIGH, LOW = (0.9, 1), (0, 0.5, 0.7)


_CONDITIONS = {
    f"{opponent}-{exploration}-{decay}": {
        "method": "td-lambda",
        "opponent": opponent,
        "trace_decay": decay,
        "games": 125_000,
        "test_every": 5_000,
        **EXPLORATIONS[exploration],
    }
    for opponent, exploration, decay in (
        *product(OPPONENTS, EXPLORING, HIGH),
        *product(["self"], EXPLORING, LOW),
        *product(["self"], ["none"], HIGH),
    )
} | {  # a check on our own shortcut, on the steep part of the curve
    f"abreast-{n}": {"method": "td-lambda", "games": 10_000, "abreast": n} for n in (1, 64)
}


def _mean(opponents: Any = OPPONENTS, explorations: Any = EXPLORING, decays: Any = HIGH) -> list:
    return [(f"{o}-{e}-{d}", "rand") for o, e, d in product(opponents, explorations, decays)]


_STATEMENTS = {
    "High λ is best": [
        above(_mean(["self"], decays=[high]), _mean(["self"], decays=[low]), f"λ {high} vs {low}")
        for high, low in product(HIGH, LOW)
    ],
    "Self-play learns worse without exploration": [
        above(_mean(["self"], [kind]), _mean(["self"], ["none"]), f"{kind.title()} ε vs none")
        for kind in EXPLORING
    ],
}
_OTHERS = {
    "Its question: decreasing ε beats fixed": [
        above(_mean(OPPONENTS, ["decreasing"]), _mean(OPPONENTS, ["fixed"]), "Decreasing vs fixed")
    ],
    "Its question: λ = 1 beats 0.9": [above(_mean(decays=[1]), _mean(decays=[0.9]), "λ 1 vs 0.9")],
    "Its question: self-play is best": [
        above(_mean(["self"]), _mean([other]), f"Self-play vs {label}")
        for other, label in (("rand", "RAND"), ("squares", "best square"))
    ],
    "Ours: 64 games abreast and one at a time end alike (within 0.05)": [
        Comparison(("abreast-64", "rand"), "alike", ("abreast-1", "rand"), 0.05)
    ],
}

STUDY = Study(
    "td-lambda",
    title="Ernst & Gedeon Achi: how far back should credit go, and how much should we explore?",
    conditions=_CONDITIONS,
    seeds=10,
    claims=claims("paper", _STATEMENTS, by_paper=True) + claims("paper", _OTHERS),
    measures={
        "rand": Measure(
            "the share won of 500 games as Black from the start",
            partial(share_won_as_black, "rand", 500),
        )
    },
)

TUNING = Tuning(
    "td-lambda-tuned", "td-lambda-rates", STUDY, dict.fromkeys(_CONDITIONS, (0, 1, 2, 3))
)

# The report also means to test its final networks against these two. It calls a depth of 2 slow.
_TESTERS = ("greedy", "minimax-2-discs")
_REPORTS_OWN = {name: _CONDITIONS[name] for name, _ in _mean()}
_WINS_MOST = [
    Comparison(list(product(_REPORTS_OWN, [name])), "above", 0.5, label=f"mean on {name} − 0.5")
    for name in _TESTERS
]

TESTS = Study(
    "td-lambda-tests",
    title="Ernst & Gedeon Achi's twelve networks, at their rate, against greedy and alpha-beta",
    conditions=_REPORTS_OWN,
    seeds=10,
    claims=claims("paper", {"Ours: on average they win most games against both": _WINS_MOST}),
    measures={
        name: Measure(
            "the share won of the 236 games as Black from the openings",
            partial(share_won_as_black, name, None),
        )
        for name in _TESTERS
    },
)

STUDIES = STUDY, TUNING, TESTS
