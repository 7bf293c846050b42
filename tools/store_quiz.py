"""Store each agent's moves in the class league's quiz: python -m tools.store_quiz"""

import numpy as np

import othello_lib as ol
from othello_course.classroom.class_league import QUIZ, checksums
from othello_course.classroom.tournament import Contestant, quiz


def main() -> None:
    positions = quiz(8)
    known = dict(np.load(QUIZ)) if QUIZ.exists() else {}
    answers = {}
    for name, checksum in checksums(positions).items():
        if checksum not in known:
            known[checksum] = Contestant(ol.player(name)).moves(positions).astype(np.uint8)
        answers[checksum] = known[checksum]
    np.savez_compressed(QUIZ, **answers)
    print(f"{QUIZ} has the moves of {len(answers)} agents.")


if __name__ == "__main__":
    main()
