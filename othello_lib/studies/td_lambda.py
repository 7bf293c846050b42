"""Ernst & Gedeon Achi's report on TD(λ), a Middlebury College project.

The report is a draft with no results. It asserts two things and asks three questions, which are put
here as claims too. The conditions are named OPPONENT-EXPLORATION-λ.
"""

from functools import partial
from itertools import product
from typing import Any

from othello_lib.studies.claims import Claim, Comparison, Score
from othello_lib.studies.hindsight import Hindsight
from othello_lib.studies.measures import share_won_as_black
from othello_lib.studies.study import Measure, Row, Study, Table, table_for_each
from othello_lib.studies.tuning import Tuning

OPPONENTS = ("self", "rand", "squares")
EXPLORATIONS: dict[str, dict[str, Any]] = {
    "fixed": {"schedule": "constant"},
    "decreasing": {"schedule": "late"},
    "none": {"epsilon": 0.0},
}
EXPLORING = ("fixed", "decreasing")
HIGH, LOW = (0.9, 1), (0, 0.5, 0.7)


def _conditions() -> dict[str, dict[str, Any]]:
    planned = [
        *product(OPPONENTS, EXPLORING, HIGH),
        *product(["self"], EXPLORING, LOW),
        *product(["self"], ["none"], HIGH),
    ]
    return {
        f"{opponent}-{exploration}-{decay}": {
            "method": "td-lambda",
            "opponent": opponent,
            "trace_decay": decay,
            "games": 125_000,
            "test_every": 5_000,
            **EXPLORATIONS[exploration],
        }
        for opponent, exploration, decay in planned
    } | {  # a check on our own shortcut, on the steep part of the curve
        f"abreast-{n}": {"method": "td-lambda", "games": 10_000, "abreast": n} for n in (1, 64)
    }


def _mean(opponents: Any = OPPONENTS, explorations: Any = EXPLORING, decays: Any = HIGH) -> list:
    return [("-".join(map(str, name)), "rand") for name in product(opponents, explorations, decays)]


def _above(left: list[Score], right: list[Score], label: str) -> Comparison:
    return Comparison(left, "above", right, label=label)


_CLAIMS = {
    "High λ is best": [
        _above(_mean(["self"], decays=[high]), _mean(["self"], decays=[low]), f"λ {high} − λ {low}")
        for high, low in product(HIGH, LOW)
    ],
    "Self-play learns worse without exploration": [
        _above(_mean(["self"], [kind]), _mean(["self"], ["none"]), f"{kind} − none")
        for kind in EXPLORING
    ],
    "Its question: decreasing exploration beats fixed": [
        _above(
            _mean(explorations=["decreasing"]), _mean(explorations=["fixed"]), "decreasing − fixed"
        )
    ],
    "Its question: λ = 1 beats λ = 0.9": [
        _above(_mean(decays=[1]), _mean(decays=[0.9]), "λ 1 − λ 0.9")
    ],
    "Its question: the best opponent is oneself": [
        _above(_mean(["self"]), _mean([other]), f"self − {other}") for other in OPPONENTS[1:]
    ],
    "Ours: 64 games abreast and one at a time end alike (within 0.05)": [
        Comparison(("abreast-64", "rand"), "alike", ("abreast-1", "rand"), 0.05)
    ],
}

STUDY = Study(
    "td-lambda",
    title="Ernst & Gedeon Achi: how far back should credit go, and how much should we explore?",
    conditions=_conditions(),
    seeds=10,
    claims=[Claim(text, comparisons, "paper") for text, comparisons in _CLAIMS.items()],
    tables=[Table("Against RAND", "rand", [Row(name) for name in _conditions()], "paper")],
    measures={
        "rand": Measure(
            "the share won of 500 games as Black from the start",
            partial(share_won_as_black, "rand", 500),
        )
    },
)

TUNING = Tuning(STUDY, grids=dict.fromkeys(STUDY.conditions, (0, 1, 2, 3)))

# The report also means to test its final networks against these two. It calls a depth of 2 slow.
_OTHER_TESTS = {
    name: Measure(
        "the share won of the 236 games as Black from the openings",
        partial(share_won_as_black, name, None),
    )
    for name in ("greedy", "minimax-2-discs")
}
_REPORTS_OWN = {name: STUDY.conditions[name] for name, _ in _mean()}

MORE = Study(
    "td-lambda-tests",
    title="Ernst & Gedeon Achi's twelve networks, at their rate, against greedy and alpha-beta",
    conditions=_REPORTS_OWN,
    seeds=10,
    claims=[
        Claim(
            f"Ours: on average they win most games against {name}",
            [Comparison([(c, name) for c in _REPORTS_OWN], "above", 0.5, label="mean − 0.5")],
            "paper",
        )
        for name in _OTHER_TESTS
    ],
    tables=table_for_each(_OTHER_TESTS, _REPORTS_OWN),
    measures=_OTHER_TESTS,
)

HINDSIGHT = Hindsight(
    notes=[
        "Every λ has the same rate of 0.001 here, and a lower λ takes smaller steps at the same "
        "rate. So the first verdicts on λ are about that rate only."
    ],
    statements={"High λ is best": (1,), "Self-play learns worse without exploration": (2,)},
)
