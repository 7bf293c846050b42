"""Step through one analysed game."""

import html
from functools import partial

import ipywidgets

from othello_course.games.games import printable
from othello_course.review.analysis import Analysis
from othello_course.review.graph import Graph
from othello_course.review.text import costliest, perfect_move, standing, title
from othello_lib.show.picture import draw

# Each button's words, and how many moves it goes forward.
_BUTTONS = {"Start": -64, "Back": -1, "Next": 1, "End": 64}


class Steps(ipywidgets.VBox):
    """The board and the advice, over the graph. The slider holds the number of moves played."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.graph = analysis, Graph(analysis)
        self.board, self.advice, self.curve = (ipywidgets.HTML() for _ in range(3))
        # No number beside it: "43" moves played would quarrel with the heading's "Move 44".
        self.slider = ipywidgets.IntSlider(
            max=len(analysis.turns) - 1, readout=False, layout={"width": "320px"}
        )
        self.slider.tooltip = "Moves played"  # ipywidgets 7 has none, and warns of it as a keyword
        self.slider.observe(self._redraw, "value")
        self.buttons = [ipywidgets.Button(description=words) for words in _BUTTONS]
        for button in self.buttons:
            button.layout.width = "77px"
            button.on_click(self._step)
        self.jumps: dict[int, ipywidgets.Button] = {}
        left = ipywidgets.VBox([self.board, self.slider, ipywidgets.HBox(self.buttons)])
        right = ipywidgets.VBox(
            [self.advice, *self._mistakes()], layout={"margin": "0 0 0 12px", "width": "430px"}
        )
        beside = ipywidgets.Box([left, right], layout={"flex_flow": "row wrap"})
        heading = ipywidgets.HTML(f"<b>{html.escape(title(analysis))}</b>")
        super().__init__([heading, beside, self.curve])
        self._redraw()

    def _mistakes(self) -> list[ipywidgets.Widget]:
        rows: list[ipywidgets.Widget] = []
        for heading, moves, _ in costliest(self.analysis):
            style = "line-height:1.4;margin-top:6px"
            rows.append(ipywidgets.HTML(f'<div style="{style}">{html.escape(heading)}</div>'))
            for number, words in moves.items():
                layout = {"width": "auto", "height": "22px", "margin": "1px 2px", "flex": "none"}
                button = ipywidgets.Button(description=words, layout=layout)
                button.layout.display, button.layout.align_items = "flex", "center"
                button.on_click(partial(self._jump, number))
                self.jumps[number] = button
            # Half a row sticks out, to show that a longer list scrolls.
            scrolling = {"max_height": "108px", "overflow": "hidden auto"}
            rows.append(ipywidgets.VBox([self.jumps[number] for number in moves], layout=scrolling))
        return rows

    def _step(self, button: ipywidgets.Button) -> None:
        self.slider.value += _BUTTONS[button.description]  # the slider stops at its ends

    def _jump(self, number: int, _button: object) -> None:
        self.slider.value = number - 1  # where the mistake is about to be made

    def _redraw(self, _change: object = None) -> None:
        played, turns = self.slider.value, self.analysis.turns
        picture = draw(
            turns[played].position,
            values=turns[played].margins or turns[played].estimates,
            marks=turns[played].played or (),
            last_move=turns[played - 1].played if played else None,
            size=320,
        )
        self.board.value = picture.as_html()
        self.advice.value = _advice(self.analysis, played)
        self.curve.value = self.graph.marked(played)


def _advice(analysis: Analysis, played: int) -> str:
    turn = analysis.turns[played]
    mover = str(turn.position.to_move).title()
    if turn.played:
        heading = f"Move {played + 1}: {mover} played {turn.played}, which is framed."
    else:
        heading = "The end of the game." if turn.position.is_over else f"{mover} to move."
    if played and turn.position.to_move == analysis.turns[played - 1].position.to_move:
        heading += f" {'White' if mover == 'Black' else 'Black'} had to pass."
    choices = [(printable(name), move) for name, move in turn.choices.items()]
    choices += [("Perfect play", perfect_move(turn))] if turn.margins else []
    numbers = "exact final margins" if turn.margins else "estimated scores"
    lines = [
        *(f"{name} chooses {move}" for name, move in choices),
        standing(turn, analysis.judge),
        f"The board shows {mover}'s {numbers}." if turn.margins or turn.estimates else "",
    ]
    words = "<br>".join(html.escape(line) for line in lines if line)
    # As tall as it can get, so that the buttons below stay where they are.
    style = f"line-height:1.4;min-height:{1.4 * (len(analysis.advisers) + 4):.1f}em"
    return f'<div style="{style}"><b>{heading}</b><br>{words}</div>'
