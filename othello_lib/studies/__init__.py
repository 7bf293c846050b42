"""The papers' experiments as data, and the machinery that runs, stores and judges them."""

from othello_lib.errors import one_of
from othello_lib.studies import (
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
from othello_lib.studies.study import Study
from othello_lib.studies.tuning import Stage

_PAPERS = van_der_ree, abreast, td_lambda, double_q, minimax_teacher, lspi
_MODULES = *_PAPERS, ntuple, champion, alphazero
_SEQUELS = td_lambda.MORE, double_q.DEPARTURES, minimax_teacher.MORE, lspi.DISCS
_TUNED = van_der_ree, td_lambda, double_q, minimax_teacher, ntuple
_SWEPT = double_q.RETUNED, dqn.SWEPT, methods.SWEPT
STUDIES = {module.STUDY.name: module.STUDY for module in _MODULES}
SEQUELS = {study.name: study for study in _SEQUELS}  # parts of a paper that its study leaves out
TUNINGS = {module.TUNING.name: module.TUNING for module in _TUNED}
SWEEPS = {lspi.RATES.name: lspi.RATES}  # those that lead to no second verdict
SWEPT = {each.study.name: each for each in _SWEPT}  # at their best rates only
RATELESS = lspi.STUDY, lspi.DISCS  # LSPI has no learning rate, and its rival's is tuned already
HINDSIGHTS = {module.STUDY.name: module.HINDSIGHT for module in (*_TUNED, lspi)}


def study_names() -> list[str]:
    sweeps = [each.sweep_name for each in TUNINGS.values()] + [f"{name}-rates" for name in SWEPT]
    return [*_declared(), *SWEPT, *sweeps, *TUNINGS]


def find_study(study: Study | str) -> Study:
    declared = _declared()
    return study if isinstance(study, Study) else declared[one_of("study", study, declared)]


def is_ours(study: Study) -> bool:
    """Whether it is one of the course's own, and not just named like one."""
    return isinstance(study, Stage) or _declared().get(study.name) == study


def _declared() -> dict[str, Study]:
    return STUDIES | SEQUELS | SWEEPS
