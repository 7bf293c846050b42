"""Somasundaram et al., "Double Q-learning Agent for Othello Board Game".

The paper changes γ along with the estimator, so "twin" is a Q-learner that differs from Double Q in
the estimator alone. The paper's COMP is HEUR. Its claim about the time a game takes depends on the
machine, so the benchmark measures that one.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from othello_lib.studies.claims import Claim, Comparison
from othello_lib.studies.hindsight import Correction, Hindsight
from othello_lib.studies.measures import overestimate, share_won
from othello_lib.studies.study import Measure, Row, Study, Table
from othello_lib.studies.sweeps import Swept
from othello_lib.studies.tuning import ABREAST, LONGEST, Tuning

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
    "rand": {"double-self": 0.9861, "q-self": 0.9414, "twin-self": None, "td-self": 0.9786},
    "heur": {
        "double-heur": 0.8542,
        "q-heur": 0.8059,
        "twin-heur": None,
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


def _beats(better: str, worse: str, against: str = "heur") -> Comparison:
    teacher = "self" if against == "rand" else "heur"
    return Comparison((f"{better}-{teacher}", against), "above", (f"{worse}-{teacher}", against))


def _bias(agent: str, teacher: str) -> tuple[str, str]:
    return f"{agent}-{teacher}", "overestimate"


_ON_NETWORKS = {
    "Tanh beats sigmoid": [_beats("tanh", "double")],
    "Sigmoid beats maxout": [_beats("double", "maxout")],
    "A second layer helps": [_beats("deep", "double"), _beats("deep-tanh", "tanh")],
}
_CLAIMS = {
    "From self-play, Double Q beats Q and TD against RAND": [
        _beats("double", other, "rand") for other in ("q", "td")
    ],
    "Trained and tested on HEUR, Double Q beats Q and TD": [
        _beats("double", other) for other in ("q", "td")
    ],
    **_ON_NETWORKS,
    "Q-learning overestimates": [
        Comparison(_bias(agent, teacher), "above", 0)
        for agent in ("q", "twin")
        for teacher in ("self", "heur")
    ],
    "Ours, not the paper's: the double estimator alone lowers the overestimate": [
        Comparison(_bias("twin", teacher), "above", _bias("double", teacher))
        for teacher in ("self", "heur")
    ],
    "Ours, not the paper's: the double estimator alone wins more games": [
        _beats("double", "twin", against) for against in ("rand", "heur")
    ],
}

STUDY = Study(
    "double-q",
    title="Somasundaram et al.: does Q-learning overestimate, and does curing that win games?",
    conditions=_CONDITIONS,
    seeds=5,
    claims=[Claim(text, comparisons, "paper") for text, comparisons in _CLAIMS.items()],
    tables=[
        *(
            Table(f"Against {name.upper()}", name, [Row(*row) for row in rows.items()], "paper")
            for name, rows in _PUBLISHED.items()
        ),
        Table("Predicted less realised", "overestimate", list(map(Row, _CONDITIONS)), "paper"),
    ],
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
    STUDY,
    grids={
        name: (-2, -1, 0, 1) if "activation" in given or name.startswith("td") else (-1, 0, 1, 2)
        for name, given in _CONDITIONS.items()
    },
)

# Against HEUR, no Double Q agent has learned much where the sweep above stops, so it chose their
# rates nearly blind. This was declared after its verdicts, and after one trial on a tuning seed in
# which a rate of 0.1 did far better. Every network is tuned again, at the length of the judging.
_NETWORKS_AGAIN = {
    name: given
    | {"games": LONGEST, "abreast": ABREAST}
    | {"learning_rate": 0.01 if "activation" in given else 0.1}
    for name, given in _CONDITIONS.items()
    if given["opponent"] == "heur" and name != "td-heur"
}
_CLAIMS_AGAIN = {
    "Double Q beats Q": [_beats("double", "q")],
    **_ON_NETWORKS,
    "Ours: the double estimator alone lowers the overestimate": [
        Comparison(_bias("twin", "heur"), "above", _bias("double", "heur"))
    ],
    "Ours: the double estimator alone wins more games": [_beats("double", "twin")],
}

RETUNED = Swept(
    Study(
        "double-q-retuned",
        title="Somasundaram et al.: a longer sweep, then 500,000 games on HEUR (not 2,000,000)",
        conditions=_NETWORKS_AGAIN,
        seeds=5,
        claims=[Claim(text, comparisons, "paper") for text, comparisons in _CLAIMS_AGAIN.items()],
        tables=[Table("Against HEUR", "heur", list(map(Row, _NETWORKS_AGAIN)), "paper")],
        measures=STUDY.measures,
    )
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
        replace(
            claim.with_conditions({name: f"{name}-{ending}" for name in touched}),
            text=f"{words}: {claim.text}",
        )
        for ending, (words, _, touched) in _UNDONE.items()
        for claim in STUDY.claims
    ],
    measures=STUDY.measures,
    builds_on=STUDY,
)

# Tables I and II, as (won, tied) of 1,000 games. The text of the paper that we have gives no number
# of games for the three middle rows of Table II.
_ON_THE_WAY = {
    ("self", "rand", (0, 10_000, 50_000, 100_000, 500_000)): {
        "q": [(33, 46), (592, 32), (769, 27), (893, 51), (941, 18)],
        "td": [(28, 49), (537, 61), (816, 28), (927, 22), (978, 10)],
        "double": [(21, 43), (574, 37), (803, 41), (939, 14), (986, 6)],
    },
    ("heur", "heur", (0, 2_000_000)): {
        "q": [(5, 6), (806, 36)],
        "td": [(16, 33), (787, 24)],
        "double": [(3, 6), (854, 11)],
    },
}

HINDSIGHT = Hindsight(
    notes=[
        "Two departures from the paper were noticed after the runs. With a sigmoid's rewards of 0 "
        "to 1, γ shrinks values towards a loss, and with the paper's ±1 towards a draw. And the "
        "paper codes Black's discs as +1, where we code the mover's. The study "
        "double-q-departures undoes each.",
        "Against HEUR, some of the best rates were chosen poorly, by runs that ended before any "
        "Double Q agent had learned much. One trial of a higher rate showed it, and the study "
        "double-q-retuned then chose them again.",
    ],
    corrections=[
        Correction(
            6,
            "Only our own twin refutes the claim, and that is not the paper's Q-learner.",
            Claim(
                "The paper's Q-learner overestimates",
                [Comparison(_bias("q", teacher), "above", 0) for teacher in ("self", "heur")],
                "paper",
            ),
        )
    ],
    statements={
        "Double Q beats Q and TD": (1, 2),
        "Tanh beats sigmoid, which beats maxout": (3, 4),
        "A second layer helps": (5,),
        "Q-learning overestimates": (6,),
    },
    checkpoints={
        (f"{agent}-{teacher}", against): {
            games: (won + tied / 2) / 1000 for games, (won, tied) in zip(when, rows, strict=True)
        }
        for (teacher, against, when), by_agent in _ON_THE_WAY.items()
        for agent, rows in by_agent.items()
    },
)
