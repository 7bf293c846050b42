"""The board that you play on. Python holds the game; board.js draws it and reports clicks."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import anywidget
import traitlets
from IPython import get_ipython

from othello_lib import lazy
from othello_lib.errors import OthelloError, explain, one_of, true_or_false, whole_number
from othello_lib.game.position import Position, check_position
from othello_lib.learn.tree_search import TreeSearch
from othello_lib.show.board_game import BoardGame
from othello_lib.show.board_menu import HUMAN, Menu
from othello_lib.show.board_text import news, status
from othello_lib.show.picture import Picture, best_squares, describe, draw, value_labels
from othello_lib.show.still import WithStill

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
    move on its square. `seed` fixes the choices of random players.

    Games begin at `position`, if one is given. The board has its size, or `size`, or else the size
    that the players were made for.
    """

    _esm = Path(__file__).with_suffix(".js").read_text("utf-8")
    _css = Path(__file__).with_suffix(".css").read_text("utf-8")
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
        menu = Menu()
        others = menu.add_all(opponents)
        black, white = menu.add_all(_players(opponent, colour, black, white))
        start = _start(position, size, menu, [black, white, *others])
        seats = {"black": black, "white": white}
        self._game = BoardGame(menu, seats, start, whole_number("seed", seed, 0))
        self._game.load(moves, seats)
        self._show_values = true_or_false("show_values", show_values)
        self._adviser = ""  # whose values are shown. "" stands for the agent at the board
        self._key: tuple | None = None  # in `_played`, once a notebook shows it
        # JupyterLab may deliver a click on another thread while a cell is using the board.
        self._lock = threading.RLock()
        super().__init__()
        self.on_msg(self._on_request)
        with self._changing():
            self._let_the_opponent_reply()

    @property
    def position(self) -> Position:
        """The position on view."""
        return self._game.ply.position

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
        return f"<board: {' against '.join(self._game.seats.values())}. {describe(self.position)}>"

    def _ipython_display_(self) -> None:
        """Show the board. If the page was reloaded during this cell's game, go on with that."""
        cell, page = _cell_and_page()
        if cell:
            self._key = cell, self.position, self.moves, *self._game.seats.values()
            earlier, its_page = _played.pop(self._key, (None, page))
            if earlier and its_page != page:
                with self._changing():
                    self._game.go_on_from(earlier)
                _played[self._key] = self._game, page
        super()._ipython_display_()

    def _still(self) -> Picture:
        title = "Run this cell to play" if self._game.humans else "Run this cell to watch"
        with self._lock:
            move = self._game.ply.move
            return draw(self.position, values=self._values, last_move=move, title=title, size=340)

    def _let_the_opponent_reply(self) -> None:
        with suppress(OthelloError):  # the board shows the game's `failure`
            while self._game.humans and self._game.step_is_due:
                self._game.step()

    def _on_request(self, _widget: object, request: dict, _buffers: object) -> None:
        action, value = request["action"], request["value"]
        with self._changing():
            if self._key:
                _played[self._key] = self._game, _cell_and_page()[1]
            try:
                match action:
                    case "play" | "step" if request["position"] != self.position.to_text():
                        pass  # a double click, or a second view of the board, asked for it twice
                    case "step" | "undo":
                        getattr(self._game, action)()
                    case "play" | "load" | "show" | "run" | "seat":
                        getattr(self._game, action)(value)
                    case "values":
                        self._show_values, self._adviser = value["on"], value["adviser"]
            except OthelloError as error:
                self._error = str(error)

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """Hold the lock during a change, and tell the browser of it however it ends."""
        with self._lock:
            self._error = ""
            try:
                yield
            finally:
                self._publish()

    def _publish(self) -> None:
        game, position = self._game, self.position
        self._values, note = self._overlay()
        self._scene = {
            "revision": self._scene.get("revision", 0) + 1,  # so that every answer is sent
            "position": position.to_text(),
            "size": position.size,
            "score": position.discs,
            "toMove": position.to_move,
            "legal": position.legal_moves,
            "lastMove": game.ply.move,
            "passed": game.ply.colour == position.to_move,
            "moves": game.moves,
            "shown": game.shown,
            "players": game.seats,
            "menu": [[name, lazy.MENU.get(name, name)] for name in game.menu],
            "status": status(game),
            "news": news(game),
            "error": self._error or game.failure,
            "canClick": game.mover == HUMAN,
            "canUndo": game.undo_point is not None,
            "watching": not game.humans,
            "stuck": bool(game.failure),
            "stepIsDue": game.step_is_due,
            "showValues": self._show_values,
            "adviser": self._adviser,
            "values": value_labels(self._values),
            "best": best_squares(self._values),
            "valuesNote": note,
        }

    def _overlay(self) -> tuple[dict[str, float], str]:
        """The values to write on the squares, and a sentence about them."""
        game, position = self._game, self.position
        if not (self._show_values and game.mover) or (game.humans and game.step_is_due):
            return {}, ""
        # The chosen player's values, or else the mover's own, or else the opponent's.
        candidates = self._adviser, game.mover, *game.seats.values(), "heur"
        name = next(name for name in candidates if name not in ("", HUMAN))
        try:
            values = game.menu.move_values(name, position)
        except Exception as error:
            return {}, f"{name} gave no values. {explain(error)}"
        mover = str(position.to_move).title()
        note = f"How {name} rates each move for {mover}. Higher is better."
        if isinstance(game.menu.player(name).evaluate, TreeSearch):
            note = f"How often {name} visited each move for {mover}. More is better."
        return values, note


def _cell_and_page() -> tuple[str | None, str | None]:
    """The ids of the cell and of the browser's page whose message the kernel is handling."""
    kernel = getattr(get_ipython(), "kernel", None)
    message = kernel.get_parent() if kernel else {}
    return message.get("metadata", {}).get("cellId"), message.get("header", {}).get("session")


def _start(position: Position | None, size: int | None, menu: Menu, names: list[str]) -> Position:
    """Where the games begin. Players that cannot play there leave the menu, unless in `names`."""
    asked_for = [menu.player(name) for name in names if name != HUMAN]
    if position is None:
        made_for = min((player.size for player in asked_for), default=8)
        position = Position(size=made_for if size is None else size)
    own = check_position(position).size
    if size not in (None, own):
        raise OthelloError(f"size is {size!r}, but the position is on {own} × {own}.")
    for player in asked_for:
        player.on_board(own)
    if own < 8:
        for name in lazy.MENU:
            try:
                menu.player(name).on_board(own)
            except OthelloError:
                del menu[name]
    return position


def _players(opponent: Any, colour: str, black: Any, white: Any) -> list:
    """Who plays Black and who plays White."""
    if isinstance(opponent, Position):
        raise OthelloError("The opponent comes first. Write Board('heur', position=position).")
    colour = one_of("colour", colour, ["black", "white"])
    if black is None and white is None:
        return [HUMAN, opponent] if colour == "black" else [opponent, HUMAN]
    if (opponent, colour) != ("heur", "black"):
        raise OthelloError("Give a Board either opponent and colour, or black and white, not both.")
    return [HUMAN if who is None else who for who in (black, white)]
