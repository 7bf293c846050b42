"""The board from Python, and its answers to the browser's requests. See also browser/."""

import json

import pytest

from othello_course import stored_players
from othello_lib.errors import OthelloError
from othello_lib.game.position import Position
from othello_lib.learn import roster
from othello_lib.show.board import Board

BLACK_MUST_PASS = "d3 c3 b3 b2 f5 a3 a1 c1"
WIPEOUT = "e6 f4 e3 f6 g5 d6 e7 f5 c5"


def first(position):
    return position.legal_moves[0]


def by_row(position):
    return {move: int(move[1]) * 100 - 337 for move in position.legal_moves}


def broken(position):
    return 1 / 0


def ask(board, action, value=None, position=None):
    """Send what board.js would send. Gives the scene that it would get back."""
    request = {"action": action, "value": value, "position": position or board._scene["position"]}
    board._on_request(board, request, [])
    return json.loads(json.dumps(board._scene, allow_nan=False))


def test_from_python_the_opponent_replies_at_once():
    board = Board(first)
    board.play(" F5 ")
    assert board.moves == ("f5", "d6")
    assert board.position == Position.from_moves("f5 d6")
    board.undo()
    board.undo()
    assert board.moves == ()


def test_as_white_undo_leaves_the_opening_move():
    board = Board(first, colour="White")
    board.play("c3")
    board.undo()
    board.undo()
    assert board.moves == ("c4",)
    assert not board._scene["canUndo"]


def test_an_illegal_move_changes_nothing():
    board = Board(first, moves="f5 d6")
    with pytest.raises(OthelloError, match="Black cannot play a1"):
        board.play("a1")
    with pytest.raises(OthelloError, match="person's turn"):
        board.step()
    assert board.moves == ("f5", "d6")


def test_after_a_click_the_reply_waits_for_the_browser():
    board = Board(first)
    scene = ask(board, "play", "f5")
    assert (scene["moves"], scene["stepIsDue"], scene["canClick"]) == (["f5"], True, False)
    assert scene["status"] == "White (first) is thinking…"
    scene = ask(board, "step")
    assert (scene["moves"], scene["stepIsDue"], scene["canClick"]) == (["f5", "d6"], False, True)


def test_a_move_asked_for_twice_is_made_once():
    board = Board(black=first, white=first)
    for _ in range(2):
        ask(board, "step", position=Position().to_text())
    assert board.moves == ("c4",)


def test_a_pass_is_told_and_undo_goes_back_through_it():
    board = Board(first, moves=BLACK_MUST_PASS)
    assert board.moves[7:] == ("c1", "e3")
    assert board._scene["news"] == "You had to pass. White (first) played c1, then e3."
    assert ask(board, "show", 8)["news"].endswith("You have no move and must pass.")
    board.undo()
    assert board.moves == tuple(BLACK_MUST_PASS.split()[:6])


@pytest.mark.parametrize(
    ("players", "result"),
    [
        ({"opponent": first}, "You win 13–0."),
        ({"opponent": first, "colour": "white"}, "Black (first) wins 13–0."),
        ({"opponent": "human"}, "Black wins 13–0."),
    ],
)
def test_the_result_names_the_winner(players, result):
    board = Board(moves=WIPEOUT, show_values=True, **players)
    assert board._scene["status"] == f"Game over. {result}"
    with pytest.raises(OthelloError, match="over"):
        board.step()


def test_looking_back_loses_no_move():
    board = Board(first, moves="f5 d6 c3 d3")
    scene = ask(board, "show", 1)
    assert board.moves == ("f5",)
    assert (len(scene["moves"]), scene["stepIsDue"]) == (4, False)
    ask(board, "show", 99)
    assert board.moves == ("f5", "d6", "c3", "d3")


def test_undo_while_looking_back_loses_no_move():
    board = Board(first, moves="f5 d6 c3 d3 c4 f4")
    ask(board, "show", 4)
    scene = ask(board, "undo")
    assert (scene["shown"], len(scene["moves"])) == (2, 6)


@pytest.mark.parametrize("seats", [("first", "human"), ("human", "rand"), ("heur", "rand")])
def test_new_players_do_not_change_who_won_or_who_moved(seats):
    board = Board(first, moves=WIPEOUT[:-3])
    ask(board, "play", "c5")
    scene = ask(board, "seat", dict(zip(("black", "white"), seats, strict=True)))
    assert (scene["status"], scene["news"]) == ("Game over. You win 13–0.", "You played c5.")
    assert ask(board, "show", 8)["news"] == "White (first) played f5."


def test_loading_a_lost_game_again_from_the_other_side_does_not_win_it():
    board = Board(first, colour="white", moves=WIPEOUT)
    ask(board, "seat", {"black": "human", "white": "first"})
    assert ask(board, "load", WIPEOUT.upper())["status"] == "Game over. Black (first) wins 13–0."
    ask(board, "load", "")
    scene = ask(board, "load", WIPEOUT)
    assert (scene["status"], scene["news"]) == ("Game over. Black wins 13–0.", "Black played c5.")


def test_a_bad_list_pauses_two_agents_so_that_its_error_stays():
    board = Board(black=first, white=first)
    assert ask(board, "run", True)["stepIsDue"]
    scene = ask(board, "load", "a1")
    assert scene["error"] and not scene["stepIsDue"]


def test_whoever_takes_over_a_game_gets_its_result():
    board = Board(first, moves=WIPEOUT)
    board.undo()
    ask(board, "seat", {"black": "first", "white": "human"})
    assert ask(board, "play", "c5")["status"] == "Game over. Black (first) wins 13–0."


@pytest.mark.parametrize(
    ("settings", "size"),
    [
        ({"size": 4}, 4),
        ({"position": Position(size=6)}, 6),
        ({"opponent": roster.player(first).on_board(4)}, 4),
        ({"opponents": [roster.player(first).on_board(6)]}, 6),
    ],
)
def test_the_size_comes_from_the_argument_the_position_or_a_player(settings, size):
    board = Board(show_values=True, **settings)
    assert board.position == Position(size=size) and board._scene["size"] == size
    assert set(board._scene["values"]) == set(board.position.legal_moves)
    assert ">h<" not in board._repr_mimebundle_()[0]["image/svg+xml"]
    menu = [name for name, _ in board._scene["menu"]]
    assert "minimax-2" in menu and not {"champion", "self-taught"} & set(menu)


def test_a_new_game_begins_at_the_given_position():
    start = Position.from_moves("b1", size=4)
    board = Board(first, colour="white", position=start, moves="a1")
    assert board.position == start.play("a1").play("a2")
    assert "off the board" in ask(board, "load", "e3")["error"]
    assert ask(board, "load", "")["position"] == start.to_text()


def test_two_agents_start_paused_and_play_to_the_end():
    board = Board(black=first, white=by_row)
    assert (board.moves, board._scene["stepIsDue"]) == ((), False)
    assert ask(board, "run", True)["stepIsDue"]
    assert not ask(board, "run", False)["stepIsDue"]
    scene = ask(board, "run", True)
    while scene["stepIsDue"]:
        scene = ask(board, "step")
    assert board.position.is_over
    game = board.moves
    board.undo()
    assert board.moves == game[:-1]


def test_the_seed_fixes_a_random_game():
    def opening(seed):
        board = Board(black="rand", white="rand", seed=seed)
        for _ in range(12):
            board.step()
        return board.moves

    assert opening(1) == opening(1) != opening(2)


@pytest.mark.parametrize(
    ("player", "cause"), [(broken, "division by zero"), (lambda position: "a1", "a1")]
)
def test_a_failing_player_is_reported_until_it_is_replaced(player, cause):
    board = Board(player, opponents=[first])
    board.play("f5")
    assert "could not move" in board._scene["error"]
    assert not board._scene["stepIsDue"]
    assert cause in ask(board, "values", {"on": True, "adviser": ""})["error"]
    with pytest.raises(OthelloError, match=cause):
        board.step()
    assert ask(board, "seat", {"black": "human", "white": "first"})["error"] == ""
    assert ask(board, "step")["moves"] == ["f5", "d6"]


def test_a_bad_move_list_leaves_the_game():
    board = Board("human", moves="f5 d6")
    assert "'hello'" in ask(board, "load", "f5 hello")["error"]
    assert board.moves == ("f5", "d6")


def test_the_overlay_is_the_opponents_view_unless_another_is_chosen():
    board = Board(by_row, show_values=True, opponents=[broken])
    assert board._scene["values"] == {"c4": "63", "d3": "−37", "e6": "263", "f5": "163"}
    assert board._scene["best"] == ["e6"]
    scene = ask(board, "values", {"on": True, "adviser": "broken"})
    assert scene["values"] == {}
    assert "division by zero" in scene["valuesNote"]


def test_each_watched_agent_shows_its_own_values():
    board = Board(black=by_row, white="greedy", show_values=True)
    assert "by_row rates each move for Black" in board._scene["valuesNote"]
    board.step()
    assert "greedy rates each move for White" in board._scene["valuesNote"]


def test_the_menu_names_each_player_once_and_loads_none_unasked(monkeypatch):
    monkeypatch.setitem(stored_players.MENU, "missing", "Missing")
    board = Board(first, opponents={"heur": by_row, "mine": first})
    names = [name for name, _ in board._scene["menu"]]
    assert names == ["human", *stored_players.MENU, "heur (2)", "mine"]
    assert board._scene["players"] == {"black": "human", "white": "mine"}
    ask(board, "seat", {"black": "missing", "white": "human"})
    assert "missing could not move" in ask(board, "step")["error"]


def test_a_notebook_gets_the_widget_and_a_repeatable_still():
    one, other = (Board("rand", colour="white")._repr_mimebundle_()[0] for _ in range(2))
    widget = "application/vnd.jupyter.widget-view+json"
    assert one.pop(widget) != other.pop(widget)
    assert one == other
    assert one["image/svg+xml"].startswith("<svg")
    assert one["text/plain"] == "<board: rand against human. White to move. Black 4, White 1.>"


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"opponent": "huer"}, "huer"),
        ({"opponent": None}, "None"),
        ({"opponents": [3]}, "3"),
        ({"colour": "red"}, "Unknown colour"),
        ({"moves": "f5 f5"}, "Move 2"),
        ({"show_values": "yes"}, "show_values"),
        ({"seed": -1}, "seed"),
        ({"size": 5}, "4, 6 or 8"),
        ({"position": "f5"}, "Expected a Position"),
        ({"opponent": Position()}, "position=position"),
        ({"position": Position(size=4), "size": 6}, "position is on 4 × 4"),
        ({"opponent": "self-taught", "size": 6}, "self-taught plays only on 8 × 8"),
        ({"opponents": {"mine": "self-taught"}, "size": 4}, "mine plays only on 8 × 8"),
        ({"opponent": "rand", "black": "heur"}, "not both"),
    ],
)
def test_bad_settings_name_their_cause(settings, cause):
    with pytest.raises(OthelloError, match=cause):
        Board(**settings)
