"""A check on our own shortcut: do many parallel games learn as much as one game at a time?"""

from othello_course.papers import Study, alike, claims
from othello_course.studies.study import COMMON_TEST

# Both lengths lie on the steep part of their curve, where a slower learner would show most.
_Q = {"method": "q", "opponent": "heur", "games": 200_000}
_TD = {"method": "td", "games": 50_000}
_CLAIMS = {
    f"{name}: {n} parallel games and one at a time end alike (within 0.05)": alike(
        f"{name}-{n}", f"{name}-1", COMMON_TEST, f"{n} − 1, averaged over RAND, HEUR and BENCH"
    )
    for name, n in (("q-heur", 128), ("q-heur", 256), ("td-self", 256))
}

STUDY = Study(
    "abreast",
    {f"q-heur-{n}": _Q | {"abreast": n} for n in (1, 128, 256)}
    | {f"td-self-{n}": _TD | {"abreast": n} for n in (1, 256)},
    seeds=10,
    claims=claims("final", _CLAIMS),
    title="Does playing many games in parallel cost any learning?",
)
