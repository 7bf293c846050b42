"""Ernst & Gedeon Achi's report on TD(λ), a Middlebury College project.

The report is a draft with no results. It asserts two things and asks three questions, which are put
here as claims too. The conditions are named OPPONENT-EXPLORATION-λ.
"""

from collections.abc import Iterable

from othello_course.papers import Comparison, Study, Tuning, alike, beats, claims, every
from othello_course.papers.measures import match_score

OPPONENTS = ("self", "rand", "squares")
EXPLORATIONS: dict = {"fixed": {"schedule": "constant"}, "decreasing": {}, "none": {"epsilon": 0}}
EXPLORING = ("fixed", "decreasing")
HIGH, LOW = (0.9, 1), (0, 0.5, 0.7)


def _runs(
    opponents: Iterable = OPPONENTS, kinds: Iterable = EXPLORING, decays: Iterable = HIGH
) -> dict:
    """The conditions with these opponents, kinds of exploration and values of λ."""
    usual = {"method": "td-lambda", "games": 125_000, "test_every": 5_000}
    return {
        f"{opponent}-{kind}-{decay}": {"opponent": opponent, "trace_decay": decay}
        | usual
        | EXPLORATIONS[kind]
        for opponent, kind, decay in every(opponents, kinds, decays)
    }


# The last two check our own shortcut, on the steep part of the curve.
_CONDITIONS = {
    **_runs(),
    **_runs("self", decays=LOW),
    **_runs("self", "none"),
    **{f"abreast-{n}": {"method": "td-lambda", "games": 10_000, "abreast": n} for n in (1, 64)},
}
_STATEMENTS = {
    "High λ is best": [
        beats(
            _runs("self", decays=[high]), _runs("self", decays=[low]), "rand", f"λ {high} vs {low}"
        )
        for high, low in every(HIGH, LOW)
    ],
    "Self-play learns worse without exploration": [
        beats(_runs("self", kind), _runs("self", "none"), "rand", f"{kind.title()} ε vs none")
        for kind in EXPLORING
    ],
}
_OTHERS = {
    "Its question: decreasing ε beats fixed": beats(
        _runs(kinds="decreasing"), _runs(kinds="fixed"), "rand", "Decreasing vs fixed"
    ),
    "Its question: λ = 1 beats 0.9": beats(
        _runs(decays=[1]), _runs(decays=[0.9]), "rand", "λ 1 vs 0.9"
    ),
    "Its question: self-play is best": [
        beats(_runs("self"), _runs("rand"), "rand", "Self-play vs RAND"),
        beats(_runs("self"), _runs("squares"), "rand", "Self-play vs best square"),
    ],
    "Ours: 64 parallel games and one at a time end alike (within 0.05)": alike(
        "abreast-64", "abreast-1", "rand"
    ),
}

STUDY = Study(
    "td-lambda",
    _CONDITIONS,
    seeds=10,
    claims=claims("paper", _OTHERS, by_paper=_STATEMENTS),
    title="Ernst & Gedeon Achi: how far back should credit go, and how much should we explore?",
    measures={
        "rand": match_score(
            "the share won of 500 games as Black from the start",
            "rand",
            rounds=500,
            from_start=True,
            wins=True,
            sides=1,
        )
    },
)

TUNING = Tuning("td-lambda-tuned", "td-lambda-rates", STUDY, dict.fromkeys(_CONDITIONS, range(4)))

# The report also means to test its final networks against these two. It calls a depth of 2 slow.
_TESTERS = ("greedy", "minimax-2-discs")
_WINS_MOST = [
    Comparison(every(_runs(), name), "above", 0.5, label=f"mean on {name} − 0.5")
    for name in _TESTERS
]

TESTS = Study(
    "td-lambda-tests",
    _runs(),
    seeds=10,
    claims=claims("paper", {"Ours: on average they win most games against both": _WINS_MOST}),
    title="Ernst & Gedeon Achi's twelve networks, at their rate, against greedy and alpha-beta",
    measures={
        name: match_score(
            "the share won of the 236 games as Black from the openings", name, wins=True, sides=1
        )
        for name in _TESTERS
    },
)
