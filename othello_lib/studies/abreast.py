"""A check on our own shortcut: do 256 games abreast learn as much as one game at a time?"""

from othello_lib.studies.claims import Claim, Comparison
from othello_lib.studies.study import COMMON_TEST, Study

# Both lengths lie on the steep part of their curve, where a slower learner would show most.
_RUNS = {
    "q-heur": {"method": "q", "opponent": "heur", "games": 200_000},
    "td-self": {"method": "td", "opponent": "self", "games": 50_000},
}

STUDY = Study(
    "abreast",
    title="Does playing 256 games abreast cost any learning?",
    conditions={
        f"{name}-{abreast}": run | {"abreast": abreast}
        for name, run in _RUNS.items()
        for abreast in (1, 256)
    },
    seeds=5,
    claims=[
        Claim(
            f"{name}: 256 abreast and one at a time end alike (within 0.05)",
            [
                Comparison(
                    [(f"{name}-256", against) for against in COMMON_TEST],
                    "alike",
                    [(f"{name}-1", against) for against in COMMON_TEST],
                    margin=0.05,
                    label="256 − 1, averaged over RAND, HEUR and BENCH",
                )
            ],
        )
        for name in _RUNS
    ],
)
