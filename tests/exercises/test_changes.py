from othello_lib.agents import q, sarsa
from othello_lib.toolbox import what_changed


def test_only_the_lines_that_differ_are_shown():
    lines = what_changed(sarsa, q).markdown.splitlines()
    (old,), (new,) = ([x for x in lines if x[0] == sign and "target =" in x] for sign in "-+")
    assert "next_moves" in old
    assert ".max(1)" in new
    assert not any(word in line for line in lines for word in ("import", "name=", "@@", "+++"))
