"""The papers' experiments as data, and the machinery that runs, stores and judges them."""

from othello_course.papers import (
    abreast,
    alphazero,
    champion,
    double_q,
    dqn,
    lspi,
    methods,
    minimax_teacher,
    ntuple,
    td_lambda,
    van_der_ree,
)
from othello_course.studies.study import Study
from othello_course.studies.tuning import Stage, Tuning

_PAPERS = van_der_ree, td_lambda, double_q, minimax_teacher, lspi
_OURS = abreast, ntuple, champion, alphazero, dqn, methods

# By the name of its folder in data/. A tuning has two: its sweep's and its judging's.
STUDIES: dict[str, Study | Tuning] = {
    name: each
    for module in _PAPERS + _OURS
    for each in module.STUDIES
    for name in (getattr(each, "sweep_name", each.name), each.name)
}


def is_ours(study: Study) -> bool:
    """Whether it is one of the course's own, and not just named like one."""
    return isinstance(study, Stage) or STUDIES.get(study.name) == study
