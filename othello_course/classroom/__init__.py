"""Teaching a class: hand-outs, marking and a league of the learners' agents."""
