"""A still picture for a widget, to show wherever its kernel is gone."""

from typing import Any

from IPython.display import display

from othello_lib.show.progress import display_unstored

SPARE = "othello-spare"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

# Jupyter prefers a widget to the picture beside it even when the widget's kernel is gone, and then
# shows only the words "model not found". These rules put the next output in the place of those.
# The output itself has the class `jupyter-widgets` only when it has failed.
_OUTPUT, _DEAD = ".jp-OutputArea-child", "> .jupyter-widgets"
_RULES = f"""
{_OUTPUT}:has({_DEAD}):has(+ * .{SPARE}),
{_OUTPUT}:not(:has({_DEAD})) + :has(.{SPARE}) {{ display: none }}
{_OUTPUT}:has({_DEAD}) + * .{SPARE} {{ display: block !important }}
"""
_WHAT_TO_RUN = (
    "This is a still picture, saved from an earlier kernel. "
    "To bring it to life, run the cells above it and then this one."
)


class WithStill:
    """A mixin that adds the picture. The widget must come after it among the base classes."""

    def _still(self) -> Any:
        """A picture or a chart, with `_repr_mimebundle_` and `as_html`."""
        raise NotImplementedError

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict, dict]:
        widget: Any = super()
        if hasattr(widget, "_repr_mimebundle_"):
            live, live_metadata = _with_metadata(widget._repr_mimebundle_(**options))
        else:  # ipywidgets 7, which Colab has
            live, live_metadata = {WIDGET_VIEW: widget.get_view_spec()}, {}
        still, still_metadata = _with_metadata(self._still()._repr_mimebundle_())
        return still | live | {"text/plain": repr(self)}, still_metadata | live_metadata

    def _ipython_display_(self) -> None:
        data, metadata = self._repr_mimebundle_()
        display(data, metadata=metadata, raw=True)
        display_unstored(self._spare())

    def _spare(self) -> str:
        content = f"{self._still().as_html()}<p>{_WHAT_TO_RUN}</p><style>{_RULES}</style>"
        return f'<div class="{SPARE}" style="display:none">{content}</div>'


def _with_metadata(bundle: dict | tuple[dict, dict]) -> tuple[dict, dict]:
    return bundle if isinstance(bundle, tuple) else (bundle, {})
