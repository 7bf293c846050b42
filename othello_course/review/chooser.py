"""Pick one of a file's games, and see which of them are bad."""

import html
import re
from collections.abc import Callable

from anyascii import anyascii
from ipywidgets import HTML, Box, Dropdown, Text, VBox

from othello_course.games.games import Game, Games, counted, dashed, headline, listed

MOST_LISTED = 200  # a browser crawls under a menu of thousands


class Chooser(VBox):
    """A menu of games, which a search narrows. `on_choice` is given the game that is picked."""

    def __init__(self, on_choice: Callable[[Game], None]) -> None:
        self.games, self._on_choice = Games(), on_choice
        self.search = Text(placeholder="Find a game by name, number or score")
        self.menu = Dropdown(layout={"width": "440px", "max_width": "98%"})
        self.count, self.problems = HTML(), HTML()
        self._row = Box([self.search, self.menu, self.count], layout={"flex_flow": "row wrap"})
        self.search.observe(self._list, "value")
        self.menu.observe(self._picked, "value")
        super().__init__()

    def offer(self, games: Games, chosen: Game) -> None:
        """Show these games, with this one selected."""
        self._chosen = chosen
        if games is not self.games:
            self.games, self.search.value = games, ""
            self.problems.value = _problems(games) if games.problems else ""
            self.children = [self._row, self.problems] if len(games) > 1 else [self.problems]
        self._list()

    def _list(self, _change: object = None) -> None:
        words = re.sub(r"(?<=\d)\s*-\s*(?=\d)", "-", anyascii(self.search.value).lower()).split()
        found = [game for game in self.games if not words or _matches(game, words)]
        shown = found[:MOST_LISTED]
        if not words and self._chosen not in shown:
            shown.append(self._chosen)
        # A menu picks its first line whenever its lines change, and that is nobody's choice.
        self.menu.unobserve(self._picked, "value")
        self.menu.options = [(f"{game.number}. {headline(game)}", game.number) for game in shown]
        self.menu.value = self._chosen.number if self._chosen in shown else None
        self.menu.observe(self._picked, "value")
        more = f", the first {MOST_LISTED} listed" if len(found) > MOST_LISTED else ""
        self.count.value = counted(len(found), "game") + more

    def _picked(self, _change: object) -> None:
        if self.menu.value:
            self._on_choice(self.games.numbered(self.menu.value))


def _matches(game: Game, words: list[str]) -> bool:
    """Whether each word is the game's number or score, or is in its names, accents aside."""
    about = anyascii(f"{game.black} {game.white} {game.event} {game.date}").lower()
    numbers = [str(game.number), *re.findall(r"\d+", about)]
    numbers += [dashed(score) for score in (game.final.discs, game.score) if score]
    return all(word in numbers or (word in about and not word.isdigit()) for word in words)


def _problems(games: Games) -> str:
    return (
        f"<details open><summary>Left out {counted(len(games.problems), 'bad game')}</summary>"
        '<div style="white-space:pre-wrap;line-height:1.4;max-height:6em;overflow:auto">'
        f"{html.escape(listed(games.problems, MOST_LISTED))}</div></details>"
    )
