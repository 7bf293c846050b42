"""The papers' experiments as data, and the machinery that runs, stores and judges them."""

from othello_lib.errors import one_of
from othello_lib.studies import abreast, van_der_ree
from othello_lib.studies.study import Study

STUDIES = {study.name: study for study in (van_der_ree.STUDY, abreast.STUDY)}


def find_study(study: Study | str) -> Study:
    return study if isinstance(study, Study) else STUDIES[one_of("study", study, STUDIES)]
