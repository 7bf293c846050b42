from othello_lib.agents import q, sarsa, td
from othello_lib.toolbox import what_changed


def test_only_the_lines_that_differ_are_shown():
    lines = what_changed(sarsa, q).markdown.splitlines()
    (old,), (new,) = ([x for x in lines if x[0] == sign and "targets =" in x] for sign in "-+")
    assert "one_step_target" in old and "best_move_target" in new
    assert not any(word in x for x in lines for word in ("import", "@@", "+++", "env.step"))


def test_a_piece_that_is_imported_is_not_shown_as_gone():
    assert "def gradient_step" not in what_changed(td, sarsa).markdown
