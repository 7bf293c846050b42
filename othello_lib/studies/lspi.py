"""Skoulakis & Lagoudakis, "Efficient Reinforcement Learning in Adversarial Games".

The conditions are named AGENT-MOVES, where "on-td" is LSPI on the samples of TD's self-play. The
paper gives its results only as figures, and never published its five benchmark players.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from othello_lib.studies.claims import Claim, Comparison
from othello_lib.studies.hindsight import Correction, Hindsight
from othello_lib.studies.measures import (
    disc_score,
    disc_score_against_sibling,
    mean_score,
    score_against_sibling,
)
from othello_lib.studies.study import Measure, Study, table_for_each
from othello_lib.studies.sweeps import rate_sweep

BENCHMARKS = ("rand", "greedy", "heur", "bench", "minimax-2")
AGENTS: dict[str, dict[str, Any]] = {
    "td": {"method": "td-features"},
    "on-td": {"method": "lspi", "samples": "td"},
    "lspi": {"method": "lspi"},
}
LENGTHS = {
    "20k": {"moves": 20_000, "test_every": 1_000},
    "100k": {"moves": 100_000, "test_every": 5_000},
}
WATCHED = ("rand", "bench")

_THE_PAPERS = {
    f"{name}-{length}": agent | how
    for length, how in LENGTHS.items()
    for name, agent in AGENTS.items()
}
_CONDITIONS = {
    **_THE_PAPERS,
    **{
        f"on-{name}-20k": {"method": "lspi", "samples": name, "moves": 20_000, "test_every": 5_000}
        for name in WATCHED
    },
}
_OF_LSPI = tuple(name for name in _CONDITIONS if not name.startswith("td"))


def _beats_td(length: str, margin: float) -> list[Comparison]:
    return [
        comparison
        for name in (f"on-td-{length}", f"lspi-{length}")
        for comparison in (
            Comparison((name, "td"), "above", 0.5, margin),
            Comparison((name, "benchmarks"), "above", (f"td-{length}", "benchmarks"), margin),
        )
    ]


_CLAIMS = {
    "After 20,000 moves LSPI clearly (by 0.05) beats TD": _beats_td("20k", 0.05),
    "After 100,000 moves it still beats TD": _beats_td("100k", 0.0),
    "It does better on TD's samples than on its own": [
        Comparison(("on-td-100k", "benchmarks"), "above", ("lspi-100k", "benchmarks"))
    ],
    "It can learn from anyone's games (to a score over 0.75 against RAND)": [
        Comparison((f"on-{name}-20k", "rand"), "above", 0.75) for name in WATCHED
    ],
}
_MEASURES = {
    "benchmarks": Measure(
        f"the score in two games from the start with each of {', '.join(BENCHMARKS)}",
        partial(mean_score, BENCHMARKS, False),
    ),
    "td": Measure(
        "the score in two games from the start with the TD agent of the same seed and length",
        partial(score_against_sibling, AGENTS["td"], False),
        only=_OF_LSPI,
    ),
    "td-472": Measure(
        "the score in 472 games with the TD agent of the same seed and length",
        partial(score_against_sibling, AGENTS["td"], True),
        only=_OF_LSPI,
    ),
    "rand": Measure("the score in 472 games", partial(mean_score, ("rand",), True)),
}

STUDY = Study(
    "lspi",
    title="Skoulakis & Lagoudakis: what if we solve for the weights instead of nudging them?",
    conditions=_CONDITIONS,
    seeds=30,
    claims=[Claim(text, comparisons, "paper") for text, comparisons in _CLAIMS.items()],
    tables=table_for_each(_MEASURES, _CONDITIONS),
    measures=_MEASURES,
)

# The paper gives TD no learning rate, and a badly chosen one would flatter LSPI.
RATES = replace(
    rate_sweep(
        "lspi-rates",
        {
            f"td-{length}": AGENTS["td"]
            | {"moves": how["moves"], "test_every": how["moves"], "test_against": BENCHMARKS}
            for length, how in LENGTHS.items()
        },
        rates=(1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3),
        seeds=4,
        first_seed=1000,
    ),
    title="The learning rates tried for LSPI's rival, TD",
)

# The paper's figures count discs as well as wins. That takes every seed's agent, so new runs.
_BY_DISCS = {
    "benchmarks": Measure(
        "the share of the discs in two games from the start with each of the five benchmarks",
        partial(disc_score, BENCHMARKS),
    ),
    "td": Measure(
        "the share of the discs in two games from the start with the TD agent of the same seed",
        partial(disc_score_against_sibling, AGENTS["td"]),
        only=tuple(name for name in _THE_PAPERS if name in _OF_LSPI),
    ),
}

DISCS = Study(
    "lspi-discs",
    title="Skoulakis & Lagoudakis: the same claims, by discs and not by wins",
    conditions=_THE_PAPERS,
    seeds=30,
    claims=STUDY.claims[:3],
    tables=table_for_each(_BY_DISCS, _THE_PAPERS),
    measures=_BY_DISCS,
)


def blew_up(record: dict[str, Any]) -> bool:
    """A record has no weights, but only a fit that blew up loses to RAND. Lesson 08 says why."""
    wins, _, losses = record["final"]["rand"]
    return wins < losses


HINDSIGHT = Hindsight(
    notes=["LSPI has no learning rate, and TD's was tuned, so each first verdict stands for both."],
    corrections=[
        Correction(
            number,
            "The fits that blew up, and so lose to RAND, are left out. That flatters LSPI: it "
            "shows what the doubt rests on, and is not what a user would get.",
            replace(claim, text=f"{claim.text}, where its fit did not blow up"),
            leave_out=blew_up,
        )
        for number, claim in enumerate(STUDY.claims[:2], start=1)
    ],
)
