"""The papers' experiments as data, and the machinery that runs, stores and judges them."""

from othello_lib.errors import one_of
from othello_lib.studies import (
    abreast,
    champion,
    double_q,
    lspi,
    minimax_teacher,
    ntuple,
    td_lambda,
    van_der_ree,
)
from othello_lib.studies.study import Study

_MODULES = van_der_ree, abreast, td_lambda, double_q, minimax_teacher, lspi, ntuple, champion
STUDIES = {module.STUDY.name: module.STUDY for module in _MODULES}


def find_study(study: Study | str) -> Study:
    return study if isinstance(study, Study) else STUDIES[one_of("study", study, STUDIES)]
