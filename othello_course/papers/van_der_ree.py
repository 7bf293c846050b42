"""Van der Ree & Wiering (2013), "Reinforcement Learning in the Game of Othello: Learning Against a
Fixed Opponent and Learning from Self-Play".

Three rules under seven regimes. The paper trains for 2,000,000 games to test against BENCH and
HEUR, and for 500,000 to test against RAND. Exploration fades over the length of a run, so the
short runs are runs of their own, not the start of the long ones.
"""

from collections.abc import Iterable
from itertools import permutations, product, starmap

from othello_course.studies.claims import Comparison, Score, above, claims
from othello_course.studies.study import Study
from othello_course.studies.tuning import Tuning

METHODS, Q_NETWORKS = ("q", "sarsa", "td"), ("q", "sarsa")
FIXED = ("bench", "heur", "rand")
REGIMES = ("self", "bench", "bench-lrn", "heur", "heur-lrn", "rand", "rand-lrn")

# The paper's Tables II, III and IV: test opponent, then regime, then Q-learning, Sarsa and TD.
PUBLISHED = {
    "bench": {
        "bench": (0.871, 0.859, 0.700),
        "bench-lrn": (0.780, 0.816, 0.628),
        "self": (0.721, 0.699, 0.723),
        "heur": (0.582, 0.574, 0.522),
        "heur-lrn": (0.563, 0.427, 0.355),
        "rand": (0.330, 0.307, 0.356),
        "rand-lrn": (0.418, 0.300, 0.332),
    },
    "heur": {
        "heur": (0.810, 0.809, 0.775),
        "heur-lrn": (0.651, 0.728, 0.666),
        "self": (0.641, 0.631, 0.767),
        "bench-lrn": (0.476, 0.361, 0.725),
        "bench": (0.397, 0.440, 0.708),
        "rand-lrn": (0.356, 0.498, 0.610),
        "rand": (0.426, 0.428, 0.644),
    },
    "rand": {
        "self": (0.949, 0.946, 0.975),
        "rand": (0.893, 0.906, 0.928),
        "bench-lrn": (0.893, 0.896, 0.924),
        "rand-lrn": (0.892, 0.885, 0.917),
        "heur-lrn": (0.914, 0.837, 0.814),
        "heur": (0.850, 0.827, 0.912),
        "bench": (0.792, 0.783, 0.879),
    },
}


def cell(method: str, regime: str, against: str) -> Score:
    """The runs behind one number in the paper's tables."""
    return f"{method}-{regime}" + "-500k" * (against == "rand"), against


def _cells(methods: Iterable[str], regimes: Iterable[str], testers: Iterable[str]) -> list[Score]:
    return list(starmap(cell, product(methods, regimes, testers)))


_LONG = {
    f"{method}-{regime}": {
        "method": method,
        "opponent": regime.removesuffix("-lrn"),
        "learn_from_opponent": regime.endswith("-lrn"),
        "games": 2_000_000,
        "test_every": 20_000,
        "test_against": ("bench", "heur"),
    }
    for regime, method in product(REGIMES, METHODS)
}
_SHORT = {
    f"{name}-500k": given | {"games": 500_000, "test_against": ("rand",)}
    for name, given in _LONG.items()
}
_BOTH_WAYS = [f"{method}-{regime}" for regime, method in product(("self", "bench"), METHODS)]
_SQUARED = {
    f"{name}-squared": _LONG[name] | {"gradient": "squared-error", "seeds": 5}
    for name in _BOTH_WAYS
}

_MAIN = {
    "q-bench q-self bench": "Q on BENCH: BENCH vs self-play",
    "q-heur q-self heur": "Q on HEUR: HEUR vs self-play",
    "td-self td-bench bench": "TD on BENCH: self-play vs BENCH",
    "td-self td-bench-lrn bench": "TD on BENCH: self-play vs BENCH-LRN",
    "td-self-500k td-rand-500k rand": "TD on RAND: self-play vs RAND",
    "q-bench td-bench bench": "Q vs TD, on BENCH",
    "q-heur td-heur heur": "Q vs TD, on HEUR",
    "td-self q-self heur": "TD vs Q, on HEUR",
    "td-self-500k q-self-500k rand": "TD vs Q, on RAND",
}


def _beats(best: Score, methods: Iterable[str], regimes: Iterable[str]) -> list[Comparison]:
    """One cell of a table is above each of these others in the same table."""
    condition, against = best
    return [
        above(best, other, _MAIN.get(f"{condition} {other[0]} {against}", ""))
        for other in _cells(methods, regimes, [against])
        if other != best
    ]


_STATEMENTS = {
    "Q and Sarsa do best when trained on their test opponent": [
        each
        for against, method in product(FIXED, Q_NETWORKS)
        for each in _beats(cell(method, against, against), [method], REGIMES)
    ],
    "TD does best from self-play": [
        each for against in FIXED for each in _beats(cell("td", "self", against), ["td"], REGIMES)
    ],
    "At their best, Q and Sarsa beat TD": [
        each
        for against, method in product(("bench", "heur"), Q_NETWORKS)
        for each in _beats(cell(method, against, against), ["td"], REGIMES)
    ],
    "From self-play, TD beats Q and Sarsa": [
        each
        for against in ("heur", "rand")
        for each in _beats(cell("td", "self", against), Q_NETWORKS, ["self"])
    ],
    "Learning from the opponent's moves does not help": [
        Comparison(
            [cell(method, f"{opponent}-lrn", opponent) for opponent in FIXED],
            "not-above",
            [cell(method, opponent, opponent) for opponent in FIXED],
            0.02,
            f"{name}: with vs without",
            main=True,
        )
        for method, name in zip(METHODS, ("Q", "Sarsa", "TD"), strict=True)
    ],
    "Q and Sarsa are alike": [
        Comparison(
            _cells(["q"], [opponent, f"{opponent}-lrn"], [opponent]),
            "alike",
            _cells(["sarsa"], [opponent, f"{opponent}-lrn"], [opponent]),
            0.05,
            f"Q vs Sarsa, on {opponent.upper()}",
            main=True,
        )
        for opponent in FIXED
    ],
}
_OTHERS = {
    "Tested on RAND, agents trained on HEUR beat those trained on BENCH": [
        above(cell(method, "heur", "rand"), cell(method, "bench", "rand")) for method in METHODS
    ],
    "Q and Sarsa score more on BENCH after HEUR than on HEUR after BENCH": [
        above(cell(method, "heur", "bench"), cell(method, "bench", "heur")) for method in Q_NETWORKS
    ],
    "Ours: tested on a third player, agents trained on HEUR or BENCH beat those trained on RAND": [
        above(cell(method, opponent, third), cell(method, "rand", third))
        for method in METHODS
        for opponent, third in permutations(("heur", "bench"))
    ],
    "Ours: over all opponents and tests, their moves do not help (by more than 0.02)": [
        Comparison(
            _cells([method], [f"{opponent}-lrn" for opponent in FIXED], FIXED),
            "not-above",
            _cells([method], FIXED, FIXED),
            0.02,
            f"{method}: with − without",
        )
        for method in METHODS
    ],
    "Ours: over all seven regimes, Q and Sarsa are alike (within 0.05)": [
        Comparison(
            _cells(["q"], REGIMES, [against]),
            "alike",
            _cells(["sarsa"], REGIMES, [against]),
            0.05,
            f"q − sarsa on {against}",
        )
        for against in FIXED
    ],
    "Ours: cross-entropy learns more than squared error": [
        above((name, "bench"), (f"{name}-squared", "bench")) for name in _BOTH_WAYS
    ],
}

STUDY = Study(
    "van-der-ree",
    title="Van der Ree & Wiering (2013): which rule, and whom to train against?",
    conditions=_LONG | _SHORT | _SQUARED,
    seeds=10,
    claims=claims("best", _STATEMENTS, by_paper=True) + claims("best", _OTHERS),
    published={
        cell(method, regime, against): figure
        for against, table in PUBLISHED.items()
        for regime, figures in table.items()
        for method, figure in zip(METHODS, figures, strict=True)
    },
)

# At 500,000 games the long runs are the short ones, so one run serves for all three tests.
TUNING = Tuning(
    "van-der-ree-tuned",
    "van-der-ree-rates",
    STUDY,
    grids={name: (-1, 0, 1, 2) for name in _LONG if not name.startswith("td")}
    | {name: (0, 1, 2, 3) for name in _LONG if name.startswith("td")}
    | {name: (0, 2, 3, 4) if name.startswith("td") else (0, 1, 2, 3) for name in _SQUARED},
    renamed=dict(zip(_SHORT, _LONG, strict=True)),
    changes={"test_against": FIXED},
)

STUDIES = STUDY, TUNING
