"""Files of games from the browser, and the files of names that go with them."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import anywidget
import traitlets

from othello_course.games.games import Games
from othello_course.games.reading import MOST_BYTES, read_quietly
from othello_lib.errors import OthelloError


class Upload(anywidget.AnyWidget):
    """A button. `on_games` is given the games and their file's name, inside `working()`.

    WTHOR's names may come with the games, before them or after them.
    """

    _esm = Path(__file__).with_suffix(".js").read_text("utf-8")
    _most_bytes = traitlets.Int(MOST_BYTES).tag(sync=True)

    def __init__(self, on_games: Callable[[Games, str], None], working: Callable) -> None:
        self._on_games, self._working = on_games, working
        self._arriving: dict[int, bytearray] = {}  # by their places in the upload
        self._kept: dict = {}  # by the names that the reader knows them by
        self._name = ""  # of the last file of games
        super().__init__()
        self.on_msg(self._on_message)

    def _on_message(self, _widget: object, message: dict, pieces: list) -> None:
        if "at" in message:
            self._arriving.setdefault(message["number"], bytearray())[message["at"] :] = pieces[0]
            return
        contents, self._arriving = self._arriving, {}
        with self._working():
            if "error" in message:
                raise OthelloError(f"Nothing was uploaded. {message['error']}")
            names = message["names"]
            of_games = [name for name in names if not name.lower().endswith((".jou", ".trn"))]
            if len(of_games) > 1:
                raise OthelloError(
                    f"Upload one file of games at a time, not {', '.join(of_games)}."
                )
            for number, name in enumerate(names):
                known_as = "games" if name in of_games else "wthor" + name[-4:].lower()
                self._kept[known_as] = contents.get(number, b"")
            self._name = of_games[0] if of_games else self._name
            if not self._name:
                raise OthelloError("That holds only names. Now upload the games, a .wtb file.")
            with tempfile.TemporaryDirectory() as folder:
                for name, content in self._kept.items():
                    Path(folder, name).write_bytes(content)
                self._on_games(read_quietly(Path(folder, "games")), self._name)
