"""Somasundaram et al., "Double Q-learning Agent for Othello Board Game".

The paper changes γ along with the estimator, so "twin" is a Q-learner that differs from Double Q in
the estimator alone. The paper's COMP is HEUR. Its claim about the time a game takes depends on the
machine, so the benchmark measures that one.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from othello_course.studies.claims import Comparison, above, claims, renamed
from othello_course.studies.measures import overestimate, share_won
from othello_course.studies.study import Measure, Study
from othello_course.studies.tuning import Tuning

AGENTS: dict[str, dict[str, Any]] = {
    "double": {"method": "double-q"},
    "q": {"method": "q"},
    "twin": {"method": "q", "discount": 0.99},
    "td": {"method": "td-linear"},
}
VARIANTS: dict[str, dict[str, Any]] = {
    "tanh": {"activation": "tanh"},
    "maxout": {"activation": "maxout"},
    "deep": {"layers": 2},
    "deep-tanh": {"layers": 2, "activation": "tanh"},
}
_SELF = {"opponent": "self", "games": 500_000, "test_against": ("rand",), "test_every": 10_000}
_HEUR = {"opponent": "heur", "games": 2_000_000, "test_against": ("heur",), "test_every": 20_000}

# Tables III, V and VI.
_PUBLISHED = {
    "rand": {"double-self": 0.9861, "q-self": 0.9414, "td-self": 0.9786},
    "heur": {
        "double-heur": 0.8542,
        "q-heur": 0.8059,
        "td-heur": 0.7874,
        "tanh-heur": 0.8833,
        "maxout-heur": 0.6724,
        "deep-heur": 0.8317,
        "deep-tanh-heur": 0.9267,
    },
}
_CONDITIONS = {
    **{f"{name}-self": agent | _SELF for name, agent in AGENTS.items()},
    **{f"{name}-heur": agent | _HEUR for name, agent in AGENTS.items()},
    **{f"{name}-heur": AGENTS["double"] | change | _HEUR for name, change in VARIANTS.items()},
}


def _beats(better: str, worse: str, label: str, against: str = "heur") -> Comparison:
    opponent = "self" if against == "rand" else "heur"
    return above((f"{better}-{opponent}", against), (f"{worse}-{opponent}", against), label)


_STATEMENTS = {
    "Double Q beats Q and TD": [
        _beats("double", other, f"Double vs {other.upper()}, on {against.upper()}", against)
        for other in ("q", "td")
        for against in ("rand", "heur")
    ],
    "Tanh beats sigmoid, which beats maxout": [
        _beats("tanh", "double", "Tanh vs sigmoid"),
        _beats("double", "maxout", "Sigmoid vs maxout"),
    ],
    "A second layer helps": [
        _beats("deep", "double", "Sigmoid: two vs one"),
        _beats("deep-tanh", "tanh", "Tanh: two vs one"),
    ],
    "Q-learning overestimates": [
        above(("q-self", "overestimate"), 0, "Its bias in self-play"),
        above(("q-heur", "overestimate"), 0, "Its bias on HEUR"),
    ],
}
_OTHERS = {
    "Ours: the double estimator lowers the bias": [
        above((f"twin-{name}", "overestimate"), (f"double-{name}", "overestimate"), label)
        for name, label in (("self", ""), ("heur", "Control vs Double, on HEUR"))
    ],
    "Ours: the double estimator alone wins more games": [
        _beats("double", "twin", "", against) for against in ("rand", "heur")
    ],
    "Ours: the Q-learner with γ = 0.99 overestimates": [
        above((name, "overestimate"), 0) for name in ("twin-self", "twin-heur")
    ],
}

STUDY = Study(
    "double-q",
    title="Somasundaram et al.: does Q-learning overestimate, and does curing that win games?",
    conditions=_CONDITIONS,
    seeds=5,
    claims=claims("paper", _STATEMENTS, by_paper=True) + claims("paper", _OTHERS),
    published={
        (name, against): figure
        for against, table in _PUBLISHED.items()
        for name, figure in table.items()
    },
    measures={
        "rand": Measure(
            "the share won of 10,384 games from the 236 openings",
            partial(share_won, "rand", 22, True),
        ),
        "heur": Measure(
            "the share won of the 472 different games from the 236 openings",
            partial(share_won, "heur", 1, True),
        ),
        "overestimate": Measure("the value of a move played, less its return", overestimate),
    },
)

TUNING = Tuning(
    "double-q-tuned",
    "double-q-rates",
    STUDY,
    grids={
        name: (-2, -1, 0, 1) if "activation" in given or name.startswith("td") else (-1, 0, 1, 2)
        for name, given in _CONDITIONS.items()
    },
)

# Against HEUR, no Double Q agent has learned much where the sweep above stops, so it cannot tell
# their rates apart. These networks' best rates come from a sweep at the length of the judging.
RETUNING = Tuning(
    "double-q-retuned",
    "double-q-retuned-rates",
    STUDY,
    grids={
        name: (-1, 0, 1) if "activation" in given else (1, 2, 3)
        for name, given in _CONDITIONS.items()
        if given["opponent"] == "heur" and name != "td-heur"
    },
    brief=False,
)

# Two ways in which the first study departs from the paper. Each is undone by itself, in the
# conditions that it touches, whose names then end in -draw or -black.
_UNDONE: dict[str, tuple[str, dict[str, str], list[str]]] = {
    "draw": (
        "With γ shrinking values towards a draw",
        {"discount_to": "draw"},
        ["double-self", "twin-self", "double-heur", "twin-heur", "deep-heur"],
    ),
    "black": (
        "With Black coded as +1",
        {"inputs": "black"},
        [name for name in _CONDITIONS if not name.startswith("td")],
    ),
}

DEPARTURES = Study(
    "double-q-departures",
    title="Somasundaram et al.: the same claims, with two of our departures undone",
    conditions=_CONDITIONS
    | {
        f"{name}-{ending}": _CONDITIONS[name] | change
        for ending, (_, change, touched) in _UNDONE.items()
        for name in touched
    },
    seeds=5,
    claims=[
        replace(claim, text=f"{words}: {claim.text}", by_paper=False)
        for ending, (words, _, touched) in _UNDONE.items()
        for claim in renamed(
            STUDY.claims, {name: name + f"-{ending}" * (name in touched) for name in _CONDITIONS}
        )
    ],
    measures=STUDY.measures,
    builds_on=STUDY,
)

STUDIES = STUDY, TUNING, RETUNING, DEPARTURES
