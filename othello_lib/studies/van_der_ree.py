"""Van der Ree & Wiering (2013), "Reinforcement Learning in the Game of Othello: Learning Against a
Fixed Opponent and Learning from Self-Play".

Three rules under seven regimes. The paper trains for 2,000,000 games to test against BENCH and
HEUR, and for 500,000 to test against RAND. Exploration fades over the length of a run, so the
short runs are runs of their own, not the start of the long ones.
"""

from itertools import product
from typing import Any

from othello_lib.studies.claims import Claim, Comparison, Score
from othello_lib.studies.hindsight import Correction, Hindsight
from othello_lib.studies.study import Row, Study, Table
from othello_lib.studies.tuning import Tuning

METHODS = ("q", "sarsa", "td")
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
    return f"{method}-{regime}" + ("-500k" if against == "rand" else ""), against


def _conditions() -> dict[str, dict[str, Any]]:
    long, short, squared = {}, {}, {}
    for regime, method in product(REGIMES, METHODS):
        name = f"{method}-{regime}"
        long[name] = {
            "method": method,
            "opponent": regime.removesuffix("-lrn"),
            "learn_from_opponent": regime.endswith("-lrn"),
            "games": 2_000_000,
            "test_every": 20_000,
            "test_against": ("bench", "heur"),
        }
        short[f"{name}-500k"] = long[name] | {"games": 500_000, "test_against": ("rand",)}
        if regime in ("self", "bench"):
            squared[f"{name}-squared"] = long[name] | {"gradient": "squared-error", "seeds": 5}
    return long | short | squared


def _beats_other_regimes(method: str, regime: str, against: str) -> list[Comparison]:
    return [
        Comparison(cell(method, regime, against), "above", cell(method, other, against))
        for other in REGIMES
        if other != regime
    ]


def _papers_claims() -> dict[str, list[Comparison]]:
    claims = {}
    for against in FIXED:
        claims[f"Tested on {against.upper()}, Q and Sarsa do best when trained on it"] = [
            *_beats_other_regimes("q", against, against),
            *_beats_other_regimes("sarsa", against, against),
        ]
    for against in FIXED:
        text = f"Tested on {against.upper()}, TD does best from self-play"
        claims[text] = _beats_other_regimes("td", "self", against)
    claims["At their best, Q and Sarsa beat TD against HEUR and BENCH"] = [
        Comparison(cell(method, against, against), "above", cell("td", regime, against))
        for against, method, regime in product(("heur", "bench"), ("q", "sarsa"), REGIMES)
    ]
    claims["From self-play, TD beats Q and Sarsa against HEUR and RAND"] = [
        Comparison(cell("td", "self", against), "above", cell(method, "self", against))
        for against, method in product(("heur", "rand"), ("q", "sarsa"))
    ]
    claims["Learning from the opponent's moves does not help (by more than 0.02)"] = [
        Comparison(
            [cell(method, f"{teacher}-lrn", against) for teacher in FIXED for against in FIXED],
            "not-above",
            [cell(method, teacher, against) for teacher in FIXED for against in FIXED],
            margin=0.02,
            label=f"{method} with − without, averaged over 3 opponents and 3 tests",
        )
        for method in METHODS
    ]
    claims["Q and Sarsa are alike (within 0.05)"] = [
        Comparison(
            [cell("q", regime, against) for regime in REGIMES],
            "alike",
            [cell("sarsa", regime, against) for regime in REGIMES],
            margin=0.05,
            label=f"q − sarsa on {against}, averaged over the 7 regimes",
        )
        for against in FIXED
    ]
    return claims


def _tables() -> list[Table]:
    tables = []
    for number, against in zip(("II", "III", "IV"), FIXED, strict=True):
        rows = [
            Row(cell(method, regime, against)[0], published)
            for regime, figures in PUBLISHED[against].items()
            for method, published in zip(METHODS, figures, strict=True)
        ]
        tables.append(Table(f"Table {number}: tested against {against.upper()}", against, rows))
    rows = [
        Row(f"{method}-{regime}{reading}", PUBLISHED["bench"][regime][METHODS.index(method)])
        for regime, method, reading in product(("self", "bench"), METHODS, ("", "-squared"))
    ]
    return [*tables, Table("The two gradients, tested against BENCH", "bench", rows)]


_OUR_CLAIM = Claim(
    "Ours, not the paper's: at its rates, cross-entropy learns more than squared error",
    [
        Comparison(
            (f"{method}-{regime}", "bench"), "above", (f"{method}-{regime}-squared", "bench")
        )
        for regime, method in product(("self", "bench"), METHODS)
    ],
    "best",
)

STUDY = Study(
    "van-der-ree",
    title="Van der Ree & Wiering (2013): which rule, and whom to train against?",
    conditions=_conditions(),
    seeds=10,
    claims=[*(Claim(text, parts, "best") for text, parts in _papers_claims().items()), _OUR_CLAIM],
    tables=_tables(),
)

# At 500,000 games the long runs are the short ones, so one run serves for all three tests.
TUNING = Tuning(
    STUDY,
    grids={
        **{f"{m}-{regime}": (-1, 0, 1, 2) for regime in REGIMES for m in ("q", "sarsa")},
        **{f"td-{regime}": (0, 1, 2, 3) for regime in REGIMES},
        **{
            f"{method}-{regime}-squared": (0, 2, 3, 4) if method == "td" else (0, 1, 2, 3)
            for regime, method in product(("self", "bench"), METHODS)
        },
    },
    renamed={f"{m}-{regime}-500k": f"{m}-{regime}" for regime, m in product(REGIMES, METHODS)},
    changes={"test_against": FIXED},
)


def _later(number: int | None, why: str, text: str, comparisons: list[Comparison]) -> Correction:
    return Correction(number, why, Claim(text, comparisons, "best"))


HINDSIGHT = Hindsight(
    notes=[
        'The paper\'s "backpropagate the error" has two readings. We chose cross-entropy after '
        "pilot runs, in which the squared error stalled. Claim 11 compares them."
    ],
    corrections=[
        _later(
            9,
            "The first verdict pools all teachers and tests. Here each agent meets its teacher.",
            "Against the teacher itself, learning from its moves does not help (by more than 0.02)",
            [
                Comparison(
                    [cell(method, f"{teacher}-lrn", teacher) for teacher in FIXED],
                    "not-above",
                    [cell(method, teacher, teacher) for teacher in FIXED],
                    margin=0.02,
                    label=f"{method} with − without, averaged over 3 teachers",
                )
                for method in METHODS
            ],
        ),
        _later(
            10,
            "Likewise, in place of the mean over all seven regimes.",
            "Against the teacher itself, Q and Sarsa are alike (within 0.05)",
            [
                Comparison(
                    [cell("q", regime, teacher) for regime in (teacher, f"{teacher}-lrn")],
                    "alike",
                    [cell("sarsa", regime, teacher) for regime in (teacher, f"{teacher}-lrn")],
                    margin=0.05,
                    label=f"q − sarsa on {teacher}, averaged over its 2 regimes",
                )
                for teacher in FIXED
            ],
        ),
        _later(
            None,
            "The paper's third question, on how the teacher's skill matters, was left out. "
            "Its HEUR is stronger than its BENCH, and ours is weaker.",
            "Tested on RAND, HEUR's pupils beat BENCH's",
            [
                Comparison(cell(method, "heur", "rand"), "above", cell(method, "bench", "rand"))
                for method in METHODS
            ],
        ),
        _later(
            None,
            "The second half of its answer to that question.",
            "Q and Sarsa score more on BENCH after HEUR than on HEUR after BENCH",
            [
                Comparison(cell(method, "heur", "bench"), "above", cell(method, "bench", "heur"))
                for method in ("q", "sarsa")
            ],
        ),
        _later(
            None,
            "The same question, with a wider gap in skill.",
            "Ours: tested on a third player, the pupils of HEUR and BENCH beat RAND's",
            [
                Comparison(cell(method, teacher, third), "above", cell(method, "rand", third))
                for method in METHODS
                for teacher, third in (("heur", "bench"), ("bench", "heur"))
            ],
        ),
    ],
    statements={
        "Q and Sarsa do best when trained on their test opponent": (1, 2, 3),
        "TD does best from self-play": (4, 5, 6),
        "At their best, Q and Sarsa beat TD": (7,),
        "From self-play, TD beats Q and Sarsa": (8,),
        "Learning from the opponent's moves does not help": (9,),
        "Q and Sarsa are alike": (10,),
    },
)
