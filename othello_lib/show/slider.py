"""A chart that is drawn again whenever a slider moves."""

from collections.abc import Callable
from typing import Any

import ipywidgets

from othello_lib.show.chart import Chart


class WithSlider(ipywidgets.VBox):
    """`draw(value)` gives the chart, for values from 0 to 1. Unrun, a notebook shows a still."""

    def __init__(self, draw: Callable[[float], Chart], name: str, value: float) -> None:
        self.draw, self.picture = draw, ipywidgets.HTML()
        self.slider = ipywidgets.FloatSlider(
            value, min=0, max=1, step=0.05, description=name, continuous_update=False
        )
        self.slider.observe(self._redraw, "value")
        self._redraw()
        super().__init__([self.slider, self.picture])

    def _redraw(self, _change: object = None) -> None:
        self.chart = self.draw(self.slider.value)
        self.picture.value = self.chart.as_html()

    def __repr__(self) -> str:
        return repr(self.chart)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict, dict]:
        still, metadata = self.chart._repr_mimebundle_()
        return super()._repr_mimebundle_(**options) | still, metadata
