"""Van der Ree & Wiering (2013), "Reinforcement Learning in the Game of Othello: Learning Against a
Fixed Opponent and Learning from Self-Play".

Three rules under seven regimes. The paper trains for 2,000,000 games to test against BENCH and
HEUR, and for 500,000 to test against RAND. Exploration fades over the length of a run, so the
short runs are runs of their own, not the start of the long ones.
"""

from itertools import permutations

from othello_course.papers import Comparison, Names, Study, Tuning, above, beats, claims, every

METHODS, Q_NETWORKS = ("q", "sarsa", "td"), ("q", "sarsa")
FIXED = ("bench", "heur", "rand")

# Each regime's scores in the paper's Tables II, III and IV.
REGIMES = {
    # Against:   BENCH                HEUR                 RAND
    #            Q      Sarsa  TD     Q      Sarsa  TD     Q      Sarsa  TD
    "self":      (0.721, 0.699, 0.723, 0.641, 0.631, 0.767, 0.949, 0.946, 0.975),
    "bench":     (0.871, 0.859, 0.700, 0.397, 0.440, 0.708, 0.792, 0.783, 0.879),
    "bench-lrn": (0.780, 0.816, 0.628, 0.476, 0.361, 0.725, 0.893, 0.896, 0.924),
    "heur":      (0.582, 0.574, 0.522, 0.810, 0.809, 0.775, 0.850, 0.827, 0.912),
    "heur-lrn":  (0.563, 0.427, 0.355, 0.651, 0.728, 0.666, 0.914, 0.837, 0.814),
    "rand":      (0.330, 0.307, 0.356, 0.426, 0.428, 0.644, 0.893, 0.906, 0.928),
    "rand-lrn":  (0.418, 0.300, 0.332, 0.356, 0.498, 0.610, 0.892, 0.885, 0.917),
}  # fmt: skip

_LONG = {
    f"{method}-{regime}": {
        "method": method,
        "opponent": regime.removesuffix("-lrn"),
        "learn_from_opponent": "-lrn" in regime,
        "games": 2_000_000,
        "test_against": ("bench", "heur"),
    }
    for regime, method in every(REGIMES, METHODS)
}
_SHORT = {
    f"{name}-500k": given | {"games": 500_000, "test_against": "rand"}
    for name, given in _LONG.items()
}
_BOTH_WAYS = [f"{method}-{regime}" for regime, method in every(("self", "bench"), METHODS)]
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


def _cell(method: str, regime: str, against: str) -> tuple[str, str]:
    """The runs behind one number in the paper's tables."""
    return f"{method}-{regime}" + "-500k" * (against == "rand"), against


def _cells(*choices: Names) -> list:
    """Those of these methods, regimes and test players."""
    return [_cell(*each) for each in every(*choices)]


def _tops(cells: list, regimes: Names, methods: Names = ()) -> list:
    """Each cell is above the rest of its table in these regimes, by its own method or by these."""
    return [
        beats(best, other, against, _MAIN.get(f"{best} {other} {against}", ""))
        for method, regime, against in cells
        for best, _ in _cells(method, regime, against)
        for other, _ in _cells(methods or method, regimes, against)
        if other != best
    ]


_ON_THEIR_OPPONENT = [(method, against, against) for against, method in every(FIXED, Q_NETWORKS)]
_STATEMENTS = {
    "Q and Sarsa do best when trained on their test opponent": _tops(_ON_THEIR_OPPONENT, REGIMES),
    "TD does best from self-play": _tops(every("td", "self", FIXED), REGIMES),
    "At their best, Q and Sarsa beat TD": _tops(
        [cell for cell in _ON_THEIR_OPPONENT if "rand" not in cell], REGIMES, "td"
    ),
    "From self-play, TD beats Q and Sarsa": _tops(
        every("td", "self", ("heur", "rand")), "self", Q_NETWORKS
    ),
    "Learning from the opponent's moves does not help": [
        Comparison(
            [_cell(method.lower(), f"{opponent}-lrn", opponent) for opponent in FIXED],
            "not-above",
            [_cell(method.lower(), opponent, opponent) for opponent in FIXED],
            0.02,
            f"{method}: with vs without",
            main=True,
        )
        for method in ("Q", "Sarsa", "TD")
    ],
    "Q and Sarsa are alike": [
        Comparison(
            _cells("q", [opponent, f"{opponent}-lrn"], opponent),
            "alike",
            _cells("sarsa", [opponent, f"{opponent}-lrn"], opponent),
            0.05,
            f"Q vs Sarsa, on {opponent.upper()}",
            main=True,
        )
        for opponent in FIXED
    ],
}
_OTHERS = {
    "Tested on RAND, agents trained on HEUR beat those trained on BENCH": [
        beats(f"{method}-heur-500k", f"{method}-bench-500k", "rand") for method in METHODS
    ],
    "Q and Sarsa score more on BENCH after HEUR than on HEUR after BENCH": [
        above((f"{method}-heur", "bench"), (f"{method}-bench", "heur")) for method in Q_NETWORKS
    ],
    "Ours: tested on a third player, agents trained on HEUR or BENCH beat those trained on RAND": [
        beats(f"{method}-{opponent}", f"{method}-rand", third)
        for method in METHODS
        for opponent, third in permutations(("heur", "bench"))
    ],
    "Ours: over all opponents and tests, their moves do not help (by more than 0.02)": [
        Comparison(
            _cells(method, [f"{opponent}-lrn" for opponent in FIXED], FIXED),
            "not-above",
            _cells(method, FIXED, FIXED),
            0.02,
            f"{method}: with − without",
        )
        for method in METHODS
    ],
    "Ours: over all seven regimes, Q and Sarsa are alike (within 0.05)": [
        Comparison(
            _cells("q", REGIMES, against),
            "alike",
            _cells("sarsa", REGIMES, against),
            0.05,
            f"q − sarsa on {against}",
        )
        for against in FIXED
    ],
    "Ours: cross-entropy learns more than squared error": [
        beats(name, f"{name}-squared", "bench") for name in _BOTH_WAYS
    ],
}

STUDY = Study(
    "van-der-ree",
    _LONG | _SHORT | _SQUARED,
    seeds=10,
    claims=claims("best", _OTHERS, by_paper=_STATEMENTS),
    title="Van der Ree & Wiering (2013): which rule, and whom to train against?",
    published={
        _cell(method, regime, against): figure
        for regime, row in REGIMES.items()
        for (against, method), figure in zip(every(FIXED, METHODS), row, strict=True)
    },
)

# At 500,000 games the long runs are the short ones, so one run serves for all three tests.
TUNING = Tuning(
    "van-der-ree-tuned",
    "van-der-ree-rates",
    STUDY,
    {name: range(-1, 3) for name in _LONG if "td" not in name}
    | {name: range(4) for name in _LONG if "td" in name}
    | {name: (0, 2, 3, 4) if "td" in name else range(4) for name in _SQUARED},
    rename=lambda name: name.removesuffix("-500k"),
    changes={"test_against": FIXED},
)
