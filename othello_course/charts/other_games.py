"""Pictures of cliff walking and CartPole, and a Connect Four board that takes clicks."""

from functools import partial
from typing import Any

import ipywidgets as widgets
import jax
import numpy as np

from othello_course.text import alert
from othello_lib.errors import explain
from othello_lib.show.picture import BLACK, GOLD, LETTERS, ORANGE, Picture
from othello_lib.show.still import WithStill
from othello_lib.show.style import GREY


def draw_cliff(q: Any, route: Any = ()) -> Picture:
    """Each cell's greedy action and its value, from a table (48, 4), with the `route` in gold."""
    body = (
        f'<path d="M40 120h399v39H40z" fill="{ORANGE}"/><text x="240" y="145">the cliff</text>'
        f'<path d="M440 120h39v39h-39z" fill="{LETTERS}"/><text x="460" y="145">goal</text>'
    )
    for cell in range(37):
        arrow = "↑→↓←"[q[cell].argmax()] if q[cell].any() else "·"
        body += (
            f'<g transform="translate({cell % 12 * 40} {cell // 12 * 40})">'
            f'<path d="M0 0h39v39H0z" fill="{GOLD if cell in route else LETTERS}"/>'
            f'<text x="20" y="17" font-size="17">{arrow}</text>'
            f'<text x="20" y="34">{q[cell].max():.1f}</text></g>'
        )
    font = f'font-family="sans-serif" font-size="13" text-anchor="middle" fill="{BLACK}"'
    description = f"The cliff's greedy policy. The start is worth {q[36].max():.1f}."
    return Picture(f"<g {font}>{body}</g>", description, 480, 160, "0 0 480 160")


def draw_cart(position: float, degrees: float) -> Picture:
    """A cart on its track, with a pole that leans to the right by so many degrees."""
    body = (
        f'<path d="M8 115v15h384v-15" fill="none" stroke="{GREY}" stroke-width="2"/>'
        f'<g transform="translate({200 + 80 * position:.1f} 110)">'
        f'<rect x="-22" width="44" height="18" rx="4" fill="{GREY}"/><path d="M0 0v-100" '
        f'stroke="{ORANGE}" stroke-width="6" transform="rotate({degrees:.1f})"/></g>'
    )
    return Picture(body, f"A pole at {degrees:.1f}°, on a cart", 400, 135, "0 0 400 135")


class ConnectFour(WithStill, widgets.VBox):
    """Play against a player of pgx's Connect Four, by clicking on the columns of pgx's picture.

    `env` is the game from `from_pgx`. The person begins the first game, and then every other one.
    """

    def __init__(self, env: Any, opponent: Any) -> None:
        self.env, self.opponent, self.games = env, opponent, 0
        self.picture, self.status = widgets.HTML(layout={"margin": "0"}), widgets.HTML()
        look = {"width": "35px", "height": "210px", "margin": "0"}
        self.columns = [widgets.Button(tooltip=f"Column {n + 1}", layout=look) for n in range(7)]
        for column, button in enumerate(self.columns):
            button.style.button_color = "transparent"
            button.on_click(partial(self._on_click, column))
        again = widgets.Button(description="New game")
        again.on_click(self._new_game)
        over = widgets.HBox(self.columns, layout={"margin": "-270px 0 60px 17px"})
        super().__init__([self.picture, over, self.status, again])
        self._new_game()

    def __repr__(self) -> str:
        return "<Connect Four>"

    def _still(self) -> Picture:
        svg = self.env.position(self.state, 0).to_svg()
        return Picture(svg, "The board of Connect Four", 280, 280, "0 0 280 280")

    def _new_game(self, _: object = None) -> None:
        self.state = self.env.reset(jax.random.key(0), 1)
        self.games += 1
        if self.games % 2:
            self._show("You begin. Click a column.")
        else:
            self._reply()

    def _on_click(self, column: int, _: object) -> None:
        if self.env.legal(self.state)[0, column] and self._play(column, "You"):
            self._reply()

    def _reply(self) -> None:
        try:
            self._play(int(self.opponent.act(self.state)[0]), "The agent")
        except Exception as error:
            self.status.value = alert(f"The agent could not move. {explain(error)}")

    def _play(self, column: int, who: str) -> bool:
        """Drop a disc, and say whether the game goes on."""
        self.state, reward, discount = self.env.after(self.state, np.array([column]))
        ending = "" if discount[0] else f" {who} won." if reward[0] else " It is a draw."
        self._show(f"{who} played column {column + 1}.{ending}")
        return not ending

    def _show(self, words: str) -> None:
        self.picture.value = self._still().as_html()
        self.status.value = f'<span role="status">{words}</span>'
