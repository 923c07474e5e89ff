"""Sliders joined to a picture. The axes are drawn once; a move redraws the curves alone."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from .output import show

_SIZE_INCHES, _DPI = (8, 3.9), 100
_LOOK = {"style": {"description_width": "190px"}, "layout": {"width": "520px"}}


def slider(label: str, low: float, high: float, value: float, step: float | None = None) -> Any:
    """A slider whose `label` gives its unit. Without a `step` it is logarithmic."""
    common = {"description": label, "value": value, **_LOOK}
    if step is None:
        ends = {"min": np.log10(low), "max": np.log10(high)}
        return widgets.FloatLogSlider(step=0.02, readout_format=".3g", **ends, **common)
    decimals = len(f"{step:g}".partition(".")[2])
    return widgets.FloatSlider(
        min=low, max=high, step=step, readout_format=f".{decimals}f", **common
    )


def choice(label: str, options: Sequence[str]) -> Any:
    return widgets.Dropdown(description=label, options=options, **_LOOK)


class _Clock(widgets.IntSlider):
    """A slider that an explorer gives a play button."""


def clock() -> Any:
    """The phase ωt in degrees, with a button that sets it running."""
    return _Clock(description="time ωt (°)", min=0, max=350, step=10, **_LOOK)


def _row(control: Any) -> Any:
    if not isinstance(control, _Clock):
        return control
    play = widgets.Play(min=0, max=control.max, step=control.step, interval=80, repeat=True)
    widgets.jslink((play, "value"), (control, "value"))
    return widgets.HBox([control, play])


class Explorer:
    """Calls `model` with the values of the `controls`, and plots what it returns.

    `model` returns a caption and then, for each panel, a dict from a curve's label to (x, y)
    or (x, y, format). The labels must not change; one that starts with _ has no legend entry.
    Each of `panels` holds keywords for `Axes.set`, and may hold `backdrop`, a function of the axes.
    """

    def __init__(
        self, model: Callable[..., tuple[Any, ...]], panels: list[dict[str, Any]], **controls: Any
    ) -> None:
        self._model, self._panels, self._controls = model, panels, controls
        self._opening = self._values()
        figure, self._lines, _ = self._plot(self._opening)
        for line in self._lines:
            line.set_animated(True)
        self._canvas = FigureCanvasAgg(figure)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

        width = f"{_SIZE_INCHES[0] * _DPI}px"
        self._image = widgets.Image(format="png", layout={"width": width, "max_width": "100%"})
        self._caption = widgets.Label()
        self._box = widgets.VBox([*map(_row, controls.values()), self._caption, self._image])
        self._redraw()
        for control in controls.values():
            control.observe(self._redraw, "value")

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self._controls.items()}

    def _plot(self, values: dict[str, Any]) -> tuple[Figure, list[Line2D], str]:
        caption, *curves = self._model(**values)
        figure, lines = Figure(figsize=_SIZE_INCHES, dpi=_DPI, layout="constrained"), []
        grid = figure.subplots(1, len(self._panels), squeeze=False)[0]
        for axes, panel, drawn in zip(grid, self._panels, curves, strict=True):
            settings = dict(panel)
            settings.pop("backdrop", lambda axes: None)(axes)
            for label, curve in drawn.items():
                lines += axes.plot(*curve, label=label)
            axes.set(**settings)
            columns = 2 if len(grid) > 1 else 4
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns)
        return figure, lines, caption

    def _redraw(self, _change: Any = None) -> None:
        try:
            caption, *panels = self._model(**self._values())
            drawn = [item for curves in panels for item in curves.items()]
            for label, (x, y, *_) in drawn:
                if not (np.isfinite(x).all() and np.isfinite(y).all()):
                    raise ValueError(f"the model's curve '{label}' has a NaN or an infinity")
        except Exception as error:
            self._caption.value = f"No new picture: {error}"  # JupyterLab hides the traceback
            raise
        self._canvas.restore_region(self._background)
        for line, (_, (x, y, *_)) in zip(self._lines, drawn, strict=True):
            line.set_data(x, y)
            self._canvas.figure.draw_artist(line)
        png = io.BytesIO()
        pixels = np.asarray(self._canvas.buffer_rgba())
        Image.fromarray(pixels).convert("RGB").save(png, "png", compress_level=1)
        self._image.value, self._caption.value = png.getvalue(), caption

    def _ipython_display_(self) -> None:
        bundle = self._box._repr_mimebundle_()
        bundle["text/plain"] = "[The controls appear here when you run this cell in JupyterLab.]"
        display(bundle, raw=True)

    def still(self, name: str, **values: Any) -> None:
        """Show a checked, static picture at the opening values, or at those given."""
        figure, _, caption = self._plot(self._opening | values)
        figure.suptitle(caption, fontsize="medium")
        show(figure, name)
