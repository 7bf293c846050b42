"""The widget that reviews a game: paste or upload it, and step through it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from typing import Any

from ipywidgets import HTML, Box, Button, Textarea, VBox, Widget

from othello_course.charts.chart import Chart
from othello_course.games.games import Game, Games
from othello_course.games.reading import Source, read_quietly
from othello_course.review.analysis import ADVISERS, analyse, check_exact
from othello_course.review.chooser import Chooser
from othello_course.review.steps import Steps
from othello_course.review.text import as_text, missing_names, title
from othello_course.review.upload import Upload
from othello_course.text import alert
from othello_lib.errors import OthelloError, explain
from othello_lib.game.position import Position
from othello_lib.learn import roster
from othello_lib.play.endgame import MOST_EMPTIES
from othello_lib.show.picture import Picture, draw
from othello_lib.show.still import WithStill


class Review(WithStill, VBox):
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
        self._steps: Steps | None = None
        self._paste = Textarea(
            placeholder="Paste moves, PGN, GGF or OBF", rows=2, layout={"width": "440px"}
        )
        self._read = Button(description="Review", layout={"width": "90px"})
        self._upload, self._note = Upload(self._open, self._working), HTML()
        self._message, self._chooser = HTML(), Chooser(self._on_choice)
        self._read.on_click(self._on_paste)
        row = Box([self._paste, self._read, self._upload], layout={"flex_flow": "row wrap"})
        self._controls = [row, self._message, self._note, self._chooser]
        super().__init__(self._controls)
        if source is not None:
            games = _games_of(source)
            game = games[0] if number is None else games.numbered(number)
            self._show(games, game)
            if isinstance(source, str | PathLike):
                self._note.value = missing_names(str(source), game)

    def __repr__(self) -> str:
        return f"<review: {title(self._steps.analysis) if self._steps else 'no game yet'}>"

    def __str__(self) -> str:
        return as_text(self._steps.analysis) if self._steps else repr(self)

    def _still(self) -> Chart | Picture:
        if self._steps:
            return self._steps.graph.chart
        return draw(Position(), title="Run this cell to review a game")

    def _show(self, games: Games, game: Game) -> None:
        """Review this one of the games. If that fails, the review on view stays."""
        old, self._steps = self._steps, Steps(analyse(game, self._advisers, self._exact))
        self._chooser.offer(games, game)
        self.children = [*self._controls, self._steps]
        if old:
            _close(old)

    def _on_paste(self, _button: object) -> None:
        with self._working():
            # As bytes, because a text could be taken for the name of a file.
            self._open(_games_of(self._paste.value.encode(errors="replace")), "")

    def _open(self, games: Games, file_name: str) -> None:
        """Review the first of the games that were pasted or uploaded."""
        self._show(games, games[0])
        self._note.value = missing_names(file_name, games[0], "Upload {} as well.")

    def _on_choice(self, game: Game) -> None:
        with self._working():
            self._show(self._chooser.games, game)

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Say that the review is under way, and afterwards show any error."""
        self._message.value, outcome = '<div role="status">Reviewing...</div>', ""
        try:
            yield
        except Exception as error:
            outcome = alert(explain(error))
        finally:
            self._message.value = outcome


def _games_of(source: Any) -> Games:
    """The games in anything that `ol.read_games` takes or gives."""
    if isinstance(source, Game):
        return Games([source])
    if source and isinstance(source, Games):
        return source
    if source and isinstance(source, list | tuple) and all(isinstance(g, Game) for g in source):
        if len({game.number for game in source}) < len(source):  # from several files
            source = [replace(game, number=number) for number, game in enumerate(source, start=1)]
        return Games(sorted(source, key=lambda game: game.number))
    try:
        return read_quietly(source)
    except OthelloError:
        # Moves copied from a smaller board would only be called illegal, which hides the cause.
        moves = source.decode(errors="replace") if isinstance(source, bytes) else str(source)
        if size := _smaller_board_of(moves[:1000]):
            raise OthelloError(
                f"This game is on {size} × {size}, and moves alone are read as 8 × 8. "
                f"To step through it, load its moves on ol.Board('human', size={size})."
            ) from None
        raise


def _smaller_board_of(moves: str) -> int | None:
    for size in 4, 6:
        with suppress(OthelloError):
            if Position.from_moves(moves, size) != Position(size=size):
                return size
    return None


def _close(widget: Widget) -> None:
    """Close a widget and all inside it, which ipywidgets would otherwise keep alive."""
    for child in getattr(widget, "children", ()):
        _close(child)
    widget.close()
