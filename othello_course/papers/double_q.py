"""Somasundaram et al., "Double Q-learning Agent for Othello Board Game".

The paper changes γ along with the estimator, so "twin" is a Q-learner that differs from Double Q in
the estimator alone. The paper's COMP is HEUR. Its claim about the time a game takes depends on the
machine, so the benchmark measures that one.
"""

from dataclasses import replace

from othello_course.papers import Measure, Study, Tuning, above, beats, claims
from othello_course.papers.measures import match_score, overestimate
from othello_course.studies.claims import renamed

AGENTS: dict = {
    "double": {},
    "q": {"method": "q"},
    "twin": {"method": "q", "discount": 0.99},
    "td": {"method": "td-linear"},
}
VARIANTS: dict = {
    "tanh": {"activation": "tanh"},
    "maxout": {"activation": "maxout"},
    "deep": {"layers": 2},
    "deep-tanh": {"layers": 2, "activation": "tanh"},
}
_SELF = {"method": "double-q", "games": 500_000, "test_against": "rand", "test_every": 10_000}
_HEUR = {"method": "double-q", "games": 2_000_000, "opponent": "heur"}
_ON_HEUR = {f"{name}-heur": _HEUR | own for name, own in (AGENTS | VARIANTS).items()}
_CONDITIONS = {f"{name}-self": _SELF | own for name, own in AGENTS.items()} | _ON_HEUR

_STATEMENTS = {
    "Double Q beats Q and TD": [
        beats(f"double-{end}", f"{other}-{end}", on, f"Double vs {other.upper()}, on {on.upper()}")
        for other in ("q", "td")
        for end, on in (("self", "rand"), ("heur", "heur"))
    ],
    "Tanh beats sigmoid, which beats maxout": [
        beats("tanh-heur", "double-heur", "heur", "Tanh vs sigmoid"),
        beats("double-heur", "maxout-heur", "heur", "Sigmoid vs maxout"),
    ],
    "A second layer helps": [
        beats("deep-heur", "double-heur", "heur", "Sigmoid: two vs one"),
        beats("deep-tanh-heur", "tanh-heur", "heur", "Tanh: two vs one"),
    ],
    "Q-learning overestimates": [
        above(("q-self", "overestimate"), 0, "Its bias in self-play"),
        above(("q-heur", "overestimate"), 0, "Its bias on HEUR"),
    ],
}
_OTHERS = {
    "Ours: the double estimator lowers the bias": [
        beats("twin-self", "double-self", "overestimate"),
        beats("twin-heur", "double-heur", "overestimate", "Control vs Double, on HEUR"),
    ],
    "Ours: the double estimator alone wins more games": [
        beats("double-self", "twin-self", "rand"),
        beats("double-heur", "twin-heur", "heur"),
    ],
    "Ours: the Q-learner with γ = 0.99 overestimates": [
        above((name, "overestimate"), 0) for name in ("twin-self", "twin-heur")
    ],
}

STUDY = Study(
    "double-q",
    _CONDITIONS,
    claims=claims("paper", _OTHERS, by_paper=_STATEMENTS),
    title="Somasundaram et al.: does Q-learning overestimate, and does curing that win games?",
    published={  # Tables III, V and VI
        (name, "heur" if name in _ON_HEUR else "rand"): figure
        for name, figure in {
            "double-self": 0.9861,
            "q-self": 0.9414,
            "td-self": 0.9786,
            "double-heur": 0.8542,
            "q-heur": 0.8059,
            "td-heur": 0.7874,
            "tanh-heur": 0.8833,
            "maxout-heur": 0.6724,
            "deep-heur": 0.8317,
            "deep-tanh-heur": 0.9267,
        }.items()
    },
    measures={
        "rand": match_score(
            "the share won of 10,384 games from the 236 openings", "rand", rounds=22, wins=True
        ),
        "heur": match_score(
            "the share won of the 472 different games from the 236 openings", "heur", wins=True
        ),
        "overestimate": Measure("the value of a move played, less its return", overestimate),
    },
)

TUNING = Tuning(
    "double-q-tuned",
    "double-q-rates",
    STUDY,
    {
        name: range(-2, 2) if "activation" in given or "td" in name else range(-1, 3)
        for name, given in _CONDITIONS.items()
    },
)

# Against HEUR, no Double Q agent has learned much where the sweep above stops, so it cannot tell
# their rates apart. These networks' best rates come from a sweep at the length of the judging.
RETUNING = Tuning(
    "double-q-retuned",
    "double-q-retuned-rates",
    STUDY,
    {
        name: (-1, 0, 1) if "activation" in given else (1, 2, 3)
        for name, given in _ON_HEUR.items()
        if name != "td-heur"
    },
    brief=False,
)

# Two ways in which the first study departs from the paper. Each is undone by itself, in the
# conditions that it touches, whose names then end in -draw or -black.
_DRAW = {
    f"{name}-draw": _CONDITIONS[name] | {"discount_to": "draw"}
    for name in ("double-self", "twin-self", "double-heur", "twin-heur", "deep-heur")
}
_BLACK = {
    f"{name}-black": given | {"inputs": "black"}
    for name, given in _CONDITIONS.items()
    if "td" not in name
}
_UNDONE = {"With γ shrinking values towards a draw": _DRAW, "With Black coded as +1": _BLACK}

DEPARTURES = Study(
    "double-q-departures",
    _CONDITIONS | _DRAW | _BLACK,
    claims=[
        replace(claim, text=f"{words}: {claim.text}", by_paper=False)
        for words, changed in _UNDONE.items()
        for claim in renamed(
            STUDY.claims,
            {name: name for name in _CONDITIONS}
            | {name.rpartition("-")[0]: name for name in changed},
        )
    ],
    title="Somasundaram et al.: the same claims, with two of our departures undone",
    measures=STUDY.measures,
    builds_on=STUDY,
)
