"""Not a paper's study: the runs that make the champions. Each learns from self-play alone, and is
simply the agent that its run ends with.

`ntuple` is the first. Its tuples and its rate were chosen in short runs on seed 1000, by their
scores against minimax players. It counts discs because, without that, HEUR wipes it out far more
often. No agent of the papers and no published player had a part in those choices.

`patterns` was designed not to be wiped out. Its settings were chosen in short runs on seeds from
1000 up, by their scores against greedy, HEUR, BENCH and `ntuple`, from the standard openings and
the league's. A long run of an earlier design was still wiped out by HEUR, and was given up. That
one was measured against Co-CMA-ES, once. The unseen openings had no part in any choice.
"""

from othello_course.engine.patterns import make_patterns
from othello_course.papers import Study
from othello_lib.agents.ntuple import TUPLES

_BOTH = {"tuples": TUPLES, "test_against": ("heur", "minimax-2")}
_CONDITIONS = {
    "ntuple": _BOTH
    | {"method": "ntuple", "stages": 4, "count_discs": True, "learning_rate": 3.0}
    | {"games": 3_000_000, "test_every": 50_000},
    "patterns": _BOTH
    | {"method": make_patterns, "stages": 15, "games": 12_000_000, "test_every": 200_000},
}

STUDY = Study("champion", _CONDITIONS, seeds=1, title="Ours: two large n-tuple networks")
