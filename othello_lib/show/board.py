"""The board that you play on. Python holds the game; board.js draws it and reports clicks."""

import contextlib
import threading
from collections.abc import Iterator, Sequence
from importlib import resources
from typing import Any

import anywidget
import traitlets
from IPython import get_ipython

from othello_lib import roster
from othello_lib.errors import OthelloError, one_of, true_or_false, whole_number
from othello_lib.game.notation import check_size
from othello_lib.game.position import Position, check_position
from othello_lib.learn.tree_search import TreeSearch
from othello_lib.show.board_game import BoardGame
from othello_lib.show.board_players import Entry, enter, enter_all, standard_menu
from othello_lib.show.board_text import best_squares, describe, value_labels
from othello_lib.show.board_view import last_move, view_of
from othello_lib.show.picture import Picture, draw
from othello_lib.show.still import WithStill
from othello_lib.show.text import explain

_FILES = resources.files("othello_lib.show")

# A reloaded page loses its widgets unless the notebook was saved and is trusted, which a partly run
# lesson never is. So each game is kept by its cell and its beginning, with the id of its page.
_played: dict[tuple, tuple[BoardGame, str | None]] = {}


class Board(WithStill, anywidget.AnyWidget):
    """An Othello board to play on, with the mouse or the keyboard.

        Board("minimax-2", colour="white")    you against any player that `ol.player` takes
        Board("human")                        two people
        Board(black=mine, white="heur")       watch two agents
        Board("minimax-2", size=4)            a smaller board

    `opponents` puts more players in the menus: a list, or a dict from name to player. `moves`
    starts from a game so far, such as "f5 d6". `show_values` writes an agent's value of each
    move on its square. `seed` fixes the choices of players that use chance.

    Games begin at `position`, if one is given. The board has its size, or `size`, or else the size
    that the players were made for.
    """

    _esm = (_FILES / "board.js").read_text(encoding="utf-8")
    _css = (_FILES / "board.css").read_text(encoding="utf-8")
    _scene = traitlets.Dict().tag(sync=True)  # all that board.js knows

    def __init__(
        self,
        opponent: Any = "heur",
        *,
        colour: str = "black",
        moves: str | Sequence[str] = "",
        show_values: bool = False,
        opponents: Any = (),
        black: Any = None,
        white: Any = None,
        seed: int = 0,
        position: Position | None = None,
        size: int | None = None,
    ) -> None:
        self._menu = standard_menu()
        others = enter_all(self._menu, opponents)
        seats = [enter(self._menu, spec) for spec in _seats(opponent, colour, black, white)]
        start = _start(position, size, [*seats, *others])
        if start.size < 8:
            self._menu = [entry for entry in self._menu if entry.can_play(start.size)]
        self._game = BoardGame(seats[0], seats[1], start, moves, whole_number("seed", seed, 0))
        self._show_values = true_or_false("show_values", show_values)
        self._adviser: Entry | None = None  # None stands for the agent at the board
        self._known_values: dict[tuple[Entry, Position], dict[str, float]] = {}
        self._error = ""
        self._revision = 0
        self._place: tuple | None = None  # its key in `_played`, once a notebook shows it
        # JupyterLab may deliver a click on another thread while a cell is using the board.
        self._lock = threading.RLock()
        super().__init__()
        self.on_msg(self._on_request)
        with self._changing():
            self._let_the_opponent_reply()

    @property
    def position(self) -> Position:
        """The position on view."""
        return self._game.position

    @property
    def moves(self) -> tuple[str, ...]:
        """The moves that led to `position`, without passes."""
        return tuple(self._game.moves[: self._game.shown])

    def play(self, move: str) -> None:
        """Make a move for the side to move. A person's opponent replies at once."""
        with self._changing():
            self._game.play(move)
            self._let_the_opponent_reply()

    def step(self) -> None:
        """Have the agent to move make one move. If the slider is back, go forward by one."""
        with self._changing():
            self._game.step()

    def undo(self) -> None:
        """Take back a person's last move and the reply to it. Between agents, just one move.

        If the slider is back, only the view goes back, and no move is lost.
        """
        with self._changing():
            self._game.undo()

    def __repr__(self) -> str:
        black, white = (entry.name for entry in self._game.players.values())
        return f"<board: {black} against {white}. {describe(self.position)}>"

    def _ipython_display_(self) -> None:
        """If the page was reloaded during this cell's game, go on with that game."""
        cell, page = _cell_and_page()
        if cell is not None:
            names = [entry.name for entry in self._game.players.values()]
            self._place = cell, self._game.start, self.moves, *names
            earlier, its_page = _played.pop(self._place, (None, page))
            if earlier is not None and its_page != page:
                with self._changing():
                    self._game.go_on_from(earlier, self._menu)
                _played[self._place] = self._game, page
        super()._ipython_display_()

    def _still(self) -> Picture:
        with self._lock:
            values = self._known_values.get((self._current_adviser(), self.position))
            return draw(
                self.position,
                values=values if self._show_values else None,
                last_move=last_move(self._game),
                title="Run this cell to play" if self._game.humans else "Run this cell to watch",
                size=340,
            )

    def _let_the_opponent_reply(self) -> None:
        with contextlib.suppress(OthelloError):  # the board shows the game's `failure`
            while self._game.humans and self._game.step_is_due:
                self._game.step()

    def _on_request(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        with self._lock:
            if self._place is not None:
                _played[self._place] = self._game, _cell_and_page()[1]
            # A double click, or a second view of this board, may ask for a move twice.
            is_stale = request["position"] != self.position.to_text()
            if is_stale and request["action"] in ("play", "step"):
                return
            with self._changing():
                try:
                    self._carry_out(request["action"], request.get("value"))
                except OthelloError as error:
                    self._error = str(error)

    def _carry_out(self, action: str, value: Any) -> None:
        game = self._game
        by_name = {entry.name: entry for entry in self._menu}
        match action:
            case "play":
                game.play(value)
            case "step":
                game.step()
            case "undo":
                game.undo()
            case "load":
                game.load(value)
            case "show":
                game.show(value)
            case "run":
                game.running, game.failure = value, ""
            case "seat":
                game.seat(by_name[value["black"]], by_name[value["white"]])
            case "values":
                self._show_values, self._adviser = value["on"], by_name.get(value["adviser"])

    @contextlib.contextmanager
    def _changing(self) -> Iterator[None]:
        """Around every change, so that the browser hears of it however it ends."""
        with self._lock:
            self._error = ""
            try:
                yield
            finally:
                self._revision += 1
                self._publish()

    def _publish(self) -> None:
        game = self._game
        scene = view_of(game) | {
            "revision": self._revision,  # makes every answer differ, so that each is sent
            "error": self._error or game.failure,
            "menu": [[entry.name, entry.label, entry.is_human] for entry in self._menu],
            "showValues": self._show_values,
            "adviser": self._adviser.name if self._adviser else "",
            "values": {},
            "best": [],
            "valuesNote": "",
        }
        about_to_reply = game.humans and game.step_is_due
        if self._show_values and game.mover and not about_to_reply:
            scene |= self._overlay()
        self._scene = scene

    def _overlay(self) -> dict[str, Any]:
        adviser, position = self._current_adviser(), self.position
        try:
            if (adviser, position) not in self._known_values:
                self._known_values[adviser, position] = roster.move_values(adviser.player, position)
            values = self._known_values[adviser, position]
        except Exception as error:
            return {"valuesNote": f"{adviser.name} gave no values. {explain(error)}"}
        mover = str(position.to_move).title()
        note = f"How {adviser.name} rates each move for {mover}. Higher is better."
        if isinstance(adviser.player.evaluate, TreeSearch):
            note = f"How often {adviser.name} visited each move for {mover}. More is better."
        return {"values": value_labels(values), "best": best_squares(values), "valuesNote": note}

    def _current_adviser(self) -> Entry:
        """Whose values to show: the chosen player's, the mover's own, or the opponent's."""
        for entry in (self._adviser, self._game.mover, *self._game.players.values()):
            if entry is not None and not entry.is_human:
                return entry
        return enter(self._menu, "heur")


def _cell_and_page() -> tuple[str | None, str | None]:
    """The ids of the cell and of the browser's page whose message the kernel is handling."""
    kernel = getattr(get_ipython(), "kernel", None)
    message = kernel.get_parent() if kernel else {}
    return message.get("metadata", {}).get("cellId"), message.get("header", {}).get("session")


def _start(position: Position | None, size: int | None, asked_for: list[Entry]) -> Position:
    """Where the games begin. Every player that was asked for must be able to play there."""
    players = [entry.player.renamed(entry.name) for entry in asked_for if not entry.is_human]
    if position is None:
        made_for = min((player.size for player in players), default=8)
        position = Position(size=made_for if size is None else size)
    own = check_position(position).size
    if size is not None and check_size(size) != own:
        raise OthelloError(f"size is {size}, but the position is on {own} × {own}.")
    for player in players:
        player.on_board(own)
    return position


def _seats(opponent: Any, colour: str, black: Any, white: Any) -> list[Any]:
    """Who plays Black and who plays White."""
    if isinstance(opponent, Position):
        raise OthelloError("The opponent comes first. Write Board('heur', position=position).")
    colour = one_of("colour", colour, ["black", "white"])
    if black is None and white is None:
        return ["human", opponent] if colour == "black" else [opponent, "human"]
    if colour != "black" or not (isinstance(opponent, str) and opponent == "heur"):
        raise OthelloError("Give a Board either opponent and colour, or black and white, not both.")
    return ["human" if spec is None else spec for spec in (black, white)]
