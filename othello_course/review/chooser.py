"""Pick one of a file's games, and see which of them are bad."""

import html
import re
import unicodedata
from collections.abc import Callable
from itertools import islice

import ipywidgets

from othello_course.games.games import Game, Games, counted, headline, listed
from othello_lib.game.notation import tidy

MOST_LISTED = 200  # a browser crawls under a menu of thousands
# Letters that Unicode does not take apart into a plain one and its accent.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "’": "'"}
)


class Chooser(ipywidgets.VBox):
    """A menu of games, which a search narrows. `on_choice` is given the game that is picked."""

    def __init__(self, on_choice: Callable[[Game], None]) -> None:
        self._games, self._on_choice = Games(()), on_choice
        self._chosen: int | None = None
        self.search = ipywidgets.Text(placeholder="Find a game by name, number or score")
        self.menu = ipywidgets.Dropdown(layout={"width": "440px", "max_width": "98%"})
        self.count, self.problems = ipywidgets.HTML(), ipywidgets.HTML()
        self._row = ipywidgets.Box(
            [self.search, self.menu, self.count],
            layout={"flex_flow": "row wrap", "display": "none"},
        )
        self.search.observe(self._list, "value")
        self.menu.observe(self._picked, "value")
        super().__init__([self._row, self.problems])

    def offer(self, games: Games, chosen: int) -> None:
        """Show these games, with the one of this number selected."""
        is_new = games is not self._games
        self._games, self._chosen = games, chosen
        if is_new:
            self.search.value = ""
            self._row.layout.display = None if len(games) > 1 else "none"
            self.problems.value = _problems(games)
        self._list()

    def _list(self, _change: object = None) -> None:
        words = re.sub(r"(?<=\d)\s*-\s*(?=\d)", "-", _as_typed(self.search.value)).split()
        found = (game for game in self._games if _matches(game, words))
        shown = list(islice(found, MOST_LISTED))
        count = len(shown) + sum(1 for _ in found)
        if not words and self._chosen and shown[-1].number < self._chosen:
            shown.append(self._games.numbered(self._chosen))
        # A menu picks its first line whenever its lines change, and that is nobody's choice.
        self.menu.unobserve(self._picked, "value")
        self.menu.options = [(f"{game.number}. {headline(game)}", game.number) for game in shown]
        is_listed = any(game.number == self._chosen for game in shown)
        self.menu.value = self._chosen if is_listed else None
        self.menu.observe(self._picked, "value")
        more = f", the first {MOST_LISTED} listed" if count > MOST_LISTED else ""
        self.count.value = counted(count, "game") + more

    def _picked(self, _change: object) -> None:
        if self.menu.value is not None:
            self._on_choice(self._games.numbered(self.menu.value))


def _matches(game: Game, words: list[str]) -> bool:
    if not words:
        return True
    about = _as_typed(f"{game.black} {game.white} {game.event} {game.date}")
    scores = ["{}-{}".format(*score) for score in (game.final.discs, game.score) if score]
    return all(
        word in (str(game.number), *scores)
        or word in (re.findall(r"\d+", about) if word.isdigit() else about)
        for word in words
    )


def _as_typed(text: str) -> str:
    """As on a keyboard without accents, and in lower case."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", tidy(text).casefold().translate(_PLAIN))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _problems(games: Games) -> str:
    if not games.problems:
        return ""
    lines = html.escape(listed(games.problems, MOST_LISTED))
    style = "white-space:pre-wrap;line-height:1.4;max-height:6em;overflow:auto"
    heading = f"Left out {counted(len(games.problems), 'bad game')}"
    return f'<details open><summary>{heading}</summary><div style="{style}">{lines}</div></details>'
