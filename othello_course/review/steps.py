"""Step through one analysed game."""

import html
from functools import partial

from ipywidgets import HTML, Box, Button, HBox, IntSlider, VBox

from othello_course.games.games import printable
from othello_course.review.analysis import Analysis
from othello_course.review.graph import Graph
from othello_course.review.text import costliest, mistake, standing, title
from othello_lib.show.picture import draw

# Each button's words, and how many moves it goes forward.
_BUTTONS = {"Start": -64, "Back": -1, "Next": 1, "End": 64}
_ROW = dict(
    width="auto", height="22px", margin="1px 2px", flex="none", display="flex", align_items="center"
)
_LIST = dict(max_height="108px", overflow="hidden auto")  # half a row shows that it scrolls


class Steps(VBox):
    """The board and the advice, over the graph. The slider holds the number of moves played."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.graph = analysis, Graph(analysis)
        self.board, self.advice, self.curve = HTML(), HTML(), HTML()
        # No number beside it: "43" moves played would quarrel with the heading's "Move 44".
        self.slider = IntSlider(
            max=len(analysis.turns) - 1, readout=False, layout={"width": "320px"}
        )
        self.slider.tooltip = "Moves played"  # ipywidgets 7 has none, and warns of it as a keyword
        self.slider.observe(self._redraw, "value")
        self.buttons = [Button(description=words, layout={"width": "77px"}) for words in _BUTTONS]
        for button in self.buttons:
            button.on_click(self._step)
        self.jumps: dict[int, Button] = {}  # by the number of the mistake
        rows = [self.advice]
        for heading, turns in costliest(analysis):
            for turn in turns:
                self.jumps[turn.number] = button = Button(description=mistake(turn), layout=_ROW)
                button.on_click(partial(self._jump, turn.number))
            rows += [
                HTML(f'<div style="line-height:1.4;margin-top:6px">{html.escape(heading)}</div>'),
                VBox([self.jumps[turn.number] for turn in turns], layout=_LIST),
            ]
        left = VBox([self.board, self.slider, HBox(self.buttons)])
        right = VBox(rows, layout={"margin": "0 0 0 12px", "width": "430px"})
        beside = Box([left, right], layout={"flex_flow": "row wrap"})
        super().__init__([HTML(f"<b>{html.escape(title(analysis))}</b>"), beside, self.curve])
        self._redraw()

    def _step(self, button: Button) -> None:
        self.slider.value += _BUTTONS[button.description]  # the slider stops at its ends

    def _jump(self, number: int, _button: object) -> None:
        self.slider.value = number - 1  # where the mistake is about to be made

    def _redraw(self, _change: object = None) -> None:
        played, turns = self.slider.value, self.analysis.turns
        turn, last_move = turns[played], turns[played - 1].played or None
        values = turn.margins or turn.estimates
        board = draw(turn.position, values=values, marks=turn.played, last_move=last_move, size=320)
        self.board.value = board.as_html()
        self.advice.value = _advice(self.analysis, played)
        self.curve.value = self.graph.marked(played)


def _advice(analysis: Analysis, played: int) -> str:
    turn = analysis.turns[played]
    heading = f"{turn.mover} to move." if turn.mover else "The end of the game."
    if turn.played:
        heading = f"Move {turn.number}: {turn.mover} played {turn.played}, which is framed."
    if played and turn.mover == analysis.turns[played - 1].mover:
        heading += f" {'White' if turn.mover == 'Black' else 'Black'} had to pass."
    lines = [f"{printable(name)} chooses {move}" for name, move in turn.choices.items()]
    note = f"The board shows {turn.mover}'s estimated scores." if turn.estimates else ""
    if turn.margins:
        lines.append(f"Perfect play chooses {turn.best}")
        note = f"The board shows {turn.mover}'s exact final margins."
    words = "<br>".join(map(html.escape, [*lines, standing(turn, analysis), note]))
    # As tall as it can get, so that the buttons below stay where they are.
    style = f"line-height:1.4;min-height:{1.4 * (len(analysis.advisers) + 4):.1f}em"
    return f'<div style="{style}"><b>{heading}</b><br>{words}</div>'
