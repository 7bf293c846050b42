"""A chart that is drawn again whenever a slider moves."""

from collections.abc import Callable, Sequence

import ipywidgets

from othello_course.charts.chart import Chart
from othello_course.text import alert
from othello_lib.errors import OthelloError, explain
from othello_lib.show.picture import Picture
from othello_lib.show.still import WithStill


class WithSlider(WithStill, ipywidgets.VBox):
    """A slider above the chart `draw(value)`. With no kernel, it is a picture.

    It stops at the numbers in `among`, such as [0.01, 0.1, 1], or else from 0 to 1 by twentieths.
    """

    def __init__(
        self, draw: Callable[[float], Chart], name: str, value: float, among: Sequence[float] = ()
    ) -> None:
        self.draw, self.picture = draw, ipywidgets.HTML()
        stops = sorted({value, *(among if len(among) else (n / 20 for n in range(21)))})
        self.slider = ipywidgets.SelectionSlider(
            options=[(f"{stop:g}", stop) for stop in stops],
            value=value,
            description=name,
            continuous_update=False,
        )
        self.slider.observe(self._on_slide, "value")
        self._redraw()
        super().__init__([self.slider, self.picture])

    def __repr__(self) -> str:
        return repr(self.chart)

    def _still(self) -> Chart | Picture:
        return self.chart

    def _redraw(self) -> None:
        chart = self.draw(self.slider.value)
        if not isinstance(chart, Chart | Picture):
            raise OthelloError(f"A slider's function must return a chart, not {chart!r:.80}.")
        self.chart, self.picture.value = chart, chart.as_html()

    def _on_slide(self, _change: object) -> None:
        try:
            self._redraw()
        except Exception as error:
            setting = f"{self.slider.description} = {self.slider.value:g}"
            self.picture.value = alert(f"No chart for {setting}. {explain(error)}")
