"""A check on our own shortcut: do many games abreast learn as much as one game at a time?"""

from othello_course.studies.claims import Claim, Comparison
from othello_course.studies.study import COMMON_TEST, Study

# Both lengths lie on the steep part of their curve, where a slower learner would show most.
_RUNS = {
    "q-heur": {"method": "q", "opponent": "heur", "games": 200_000},
    "td-self": {"method": "td", "opponent": "self", "games": 50_000},
}
_ABREAST = {"q-heur": (128, 256), "td-self": (256,)}  # the first of each is the default

STUDY = Study(
    "abreast",
    title="Does playing many games abreast cost any learning?",
    conditions={
        f"{name}-{abreast}": run | {"abreast": abreast}
        for name, run in _RUNS.items()
        for abreast in (1, *_ABREAST[name])
    },
    seeds=10,
    claims=[
        Claim(
            f"{name}: {abreast} abreast and one at a time end alike (within 0.05)",
            [
                Comparison(
                    [(f"{name}-{abreast}", against) for against in COMMON_TEST],
                    "alike",
                    [(f"{name}-1", against) for against in COMMON_TEST],
                    margin=0.05,
                    label=f"{abreast} − 1, averaged over RAND, HEUR and BENCH",
                )
            ],
        )
        for name in _RUNS
        for abreast in _ABREAST[name]
    ],
)

STUDIES = (STUDY,)
