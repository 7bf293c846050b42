"""The widget that reviews a game: paste or upload it, and step through it."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import ipywidgets

from othello_course.charts.chart import Chart
from othello_course.games.games import Game, Games
from othello_course.games.reading import Source, read_quietly
from othello_course.review.analysis import ADVISERS, analyse, check_exact
from othello_course.review.chooser import Chooser
from othello_course.review.steps import Steps
from othello_course.review.text import as_text, missing_names, title
from othello_course.review.upload import Upload
from othello_lib import roster
from othello_lib.errors import OthelloError, explain
from othello_lib.game.position import Position
from othello_lib.play.endgame import MOST_EMPTIES
from othello_lib.show.picture import Picture, draw
from othello_lib.show.still import WithStill
from othello_lib.show.text import alert


class Review(WithStill, ipywidgets.VBox):
    """Step through a game, with each adviser's choice, who was winning, and the mistakes.

        Review()                              paste or upload a game
        Review("f5 d6 c3 d3 c4")              anything that `ol.read_games` takes or gives
        Review("games.pgn", number=7)         without a number, the first good game

    `advisers` are players: one, a list, or a dict from name to player. The first trained agent
    among them estimates who is winning, until `exact` squares are empty and the rest is solved.
    `print(review)` gives it all as text.
    """

    def __init__(
        self,
        source: Source | Game | Games | None = None,
        advisers: Any = ADVISERS,
        number: int | None = None,
        *,
        exact: int = MOST_EMPTIES,
    ) -> None:
        self._advisers, self._exact = roster.all_players(advisers), check_exact(exact)
        self._games = Games(())
        self._steps: Steps | None = None
        self._paste = ipywidgets.Textarea(
            placeholder="Paste moves, PGN, GGF or OBF", rows=2, layout={"width": "440px"}
        )
        self._read = ipywidgets.Button(description="Review", layout={"width": "90px"})
        self._upload, self._note = Upload(self._on_upload, self._working), ipywidgets.HTML()
        self._message, self._chooser = ipywidgets.HTML(), Chooser(self._on_choice)
        self._read.on_click(self._on_paste)
        inputs = [self._paste, self._read, self._upload]
        row = ipywidgets.Box(inputs, layout={"flex_flow": "row wrap"})
        self._controls = [row, self._message, self._note, self._chooser]
        super().__init__(self._controls)
        if source is not None:
            self._open(source, number)

    def __repr__(self) -> str:
        return f"<review: {title(self._steps.analysis) if self._steps else 'no game yet'}>"

    def __str__(self) -> str:
        return as_text(self._steps.analysis) if self._steps else repr(self)

    def _still(self) -> Chart | Picture:
        if self._steps:
            return self._steps.graph.chart
        return draw(Position(), title="Run this cell to review a game")

    def _open(self, source: Source | Game | Games, number: int | None = None) -> None:
        if isinstance(source, Game):
            source = Games((source,))
        elif source and isinstance(source, list | tuple):
            source = _gathered(source)
        games = source if isinstance(source, Games) else _read(source)
        game = games[0] if number is None else games.numbered(number)
        self._show(games, game)
        is_path = isinstance(source, str | os.PathLike)
        self._note.value = missing_names(str(source), game) if is_path else ""

    def _show(self, games: Games, game: Game) -> None:
        """If this fails, the review on view stays."""
        old, self._steps = self._steps, Steps(analyse(game, self._advisers, self._exact))
        self._games = games
        self._chooser.offer(games, game.number)
        self.children = [*self._controls, self._steps]
        if old:
            _close(old)

    def _on_paste(self, _button: object) -> None:
        with self._working():
            # As bytes, because a text could be taken for the name of a file.
            self._open(self._paste.value.encode(errors="replace"))

    def _on_upload(self, games: Games, file_name: str) -> None:
        self._show(games, games[0])
        self._note.value = missing_names(file_name, games[0], "Upload {} as well.")

    def _on_choice(self, game: Game) -> None:
        with self._working():
            self._show(self._games, game)

    @contextlib.contextmanager
    def _working(self) -> Iterator[None]:
        self._message.value, outcome = '<div role="status">Reviewing...</div>', ""
        try:
            yield
        except Exception as error:
            outcome = alert(explain(error))
        finally:
            self._message.value = outcome


def _read(source: Any) -> Games:
    """Moves copied from a smaller board would only be called illegal, which hides the cause."""
    try:
        return read_quietly(source)
    except OthelloError:
        if size := _smaller_board_of(source):
            raise OthelloError(
                f"This game is on {size} × {size}, and moves alone are read as 8 × 8. "
                f"To step through it, load its moves on ol.Board('human', size={size})."
            ) from None
        raise


def _smaller_board_of(source: Any) -> int | None:
    moves = source.decode(errors="replace") if isinstance(source, bytes) else str(source)
    for size in (4, 6):
        with contextlib.suppress(OthelloError):
            if Position.from_moves(moves[:1000], size) != Position(size=size):
                return size
    return None


def _gathered(items: Any) -> Any:
    """Some games picked from a file, in the file's order. A list of moves stays as it is."""
    if not all(isinstance(item, Game) for item in items):
        return items
    if len({game.number for game in items}) < len(items):  # from several files
        items = [replace(game, number=number) for number, game in enumerate(items, start=1)]
    return Games(tuple(sorted(items, key=lambda game: game.number)))


def _close(widget: ipywidgets.Widget) -> None:
    """ipywidgets keeps every widget alive until it is closed."""
    for child in getattr(widget, "children", ()):
        _close(child)
    widget.close()
