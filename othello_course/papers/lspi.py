"""Skoulakis & Lagoudakis, "Efficient Reinforcement Learning in Adversarial Games".

The conditions are named AGENT-MOVES, where "on-td" is LSPI on the samples of TD's self-play. The
paper gives its results only as figures, and never published its five benchmark players.
"""

from othello_course.papers import Study, above, beats, claims
from othello_course.papers.measures import disc_score, match_score
from othello_course.studies.tuning import rate_sweep

BENCHMARKS = ("rand", "greedy", "heur", "bench", "minimax-2")
TD: dict = {"method": "td-features"}
AGENTS = {"td": TD, "on-td": {"method": "lspi", "samples": "td"}, "lspi": {"method": "lspi"}}
LENGTHS = {"20k": 20_000, "100k": 100_000}
WATCHED = ("rand", "bench")
_SAMPLES = {"on-td": "TD's samples", "lspi": "Own samples"}

_THE_PAPERS = {
    f"{name}-{length}": AGENTS[name] | {"moves": moves, "test_every": moves // 20}
    for length, moves in LENGTHS.items()
    for name in AGENTS
}
_CONDITIONS = _THE_PAPERS | {
    f"on-{name}-20k": {"method": "lspi", "samples": name, "test_every": 5_000} for name in WATCHED
}
_OF_LSPI = [name for name in _CONDITIONS if not name.startswith("td")]


def _beats_td(length: str, margin: float) -> list:
    return [
        above((f"{name}-{length}", test), rival, samples + label, margin)
        for name, samples in _SAMPLES.items()
        for test, rival, label in (
            ("td", 0.5, ", head to head vs ½"),
            ("benchmarks", (f"td-{length}", "benchmarks"), " vs TD, on benchmarks"),
        )
    ]


_AGAINST_TD = {
    "After 20,000 moves LSPI clearly beats TD": _beats_td("20k", 0.05),
    "After 100,000 it still does": _beats_td("100k", 0),
    "It does a little better on TD's samples": beats(
        "on-td-100k", "lspi-100k", "benchmarks", "TD's samples vs its own"
    ),
}
_STATEMENTS = _AGAINST_TD | {
    "It can learn from anyone's games": [
        above((f"on-{name}-20k", "rand"), 0.75, f"{name.upper()}'s games: score vs 0.75")
        for name in WATCHED
    ]
}
_OTHERS = {
    "Ours: after 20,000 moves it beats TD over 472 games": [
        above((f"{name}-20k", "td-472"), 0.5, f"{_SAMPLES[name]}, head to head vs ½")
        for name in _SAMPLES
    ]
}

STUDY = Study(
    "lspi",
    _CONDITIONS,
    seeds=30,
    claims=claims("paper", _OTHERS, by_paper=_STATEMENTS),
    title="Skoulakis & Lagoudakis: can we solve for the weights, with no learning rate?",
    measures={
        "benchmarks": match_score(
            f"the score in two games from the start with each of {', '.join(BENCHMARKS)}",
            *BENCHMARKS,
            from_start=True,
        ),
        "td": match_score(
            "the score in two games from the start with the TD agent of the same seed and length",
            TD,
            from_start=True,
            only=_OF_LSPI,
        ),
        "td-472": match_score(
            "the score in 472 games with the TD agent of the same seed and length",
            TD,
            only=_OF_LSPI,
        ),
        "rand": match_score("the score in 472 games", "rand"),
    },
)

# The paper gives TD no learning rate, and a badly chosen one would flatter LSPI.
RATES = rate_sweep(
    "lspi-rates",
    {
        f"td-{length}": TD | {"moves": moves, "test_every": moves, "test_against": BENCHMARKS}
        for length, moves in LENGTHS.items()
    },
    (1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3),
    seeds=4,
    first_seed=1000,
)

# The paper's figures count discs as well as wins. That takes every seed's agent, so new runs.
DISCS = Study(
    "lspi-discs",
    _THE_PAPERS,
    seeds=30,
    claims=claims("paper", {}, by_paper=_AGAINST_TD),
    title="Skoulakis & Lagoudakis: the same claims, by discs and not by wins",
    measures={
        "benchmarks": disc_score(
            "the share of the discs in two games from the start with each of the five benchmarks",
            *BENCHMARKS,
        ),
        "td": disc_score(
            "the share of the discs in two games from the start with the TD agent of the same seed",
            TD,
            only=_OF_LSPI,
        ),
    },
)
