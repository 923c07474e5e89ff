"""Sliders joined to a picture. The axes are drawn once; a move redraws only what is on them."""

from __future__ import annotations

import io
import os
import pickle
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation
from PIL import Image

from ..figures.check import show
from ..figures.maps import Map
from ..figures.style import explorer_style
from . import watch
from .controls import pause_all, row
from .snapshot import snapshot

PLACEHOLDER = "[The controls appear here when you run this cell in JupyterLab.]"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# In a saved view, the processes of its kernel, by which `dustline lab` knows if it is still alive.
KERNEL_KEY = "dustline_kernel"
_OUT_OF_DATE = "Out of date: the model has changed. Rerun its cell, and then the explorer's."


def draw_panel(axes: Axes, panel: dict[str, Any], drawn: dict[str, Any], columns: int) -> list[Any]:
    """Draw one panel, with its legend in `columns`, and return an artist for each of `drawn`."""
    settings = dict(panel)
    backdrop = settings.pop("backdrop", None)
    if backdrop is not None:
        backdrop(axes)
    artists: list[Any] = []
    for label, item in drawn.items():
        if isinstance(item, Map):
            artists.append(item.draw(axes, label))
        else:
            artists.append(axes.plot(*item, label=label)[0])
    axes.set(**settings)
    handles = [line for line in axes.lines if not str(line.get_label()).startswith("_")]
    if handles:
        # Half an inch under the axes, which clears their label whatever their height.
        under = axes.transAxes + ScaledTranslation(0, -0.5, axes.figure.dpi_scale_trans)
        place: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": under}
        axes.legend(handles=handles, ncols=columns, columnspacing=1.2, handlelength=1.6, **place)
    return artists


class Explorer:
    """Calls `model` with the values of the `controls`, and plots what it returns.

    `model` returns a caption and then, for each panel, a dict from a curve's label to (x, y),
    to (x, y, format) or to a `Map`. The labels must not change; one that starts with _ has no
    legend entry. Each of `panels` holds keywords for `Axes.set`, and may hold `backdrop`, a
    function of the axes.

    The explorer keeps its own copy of the model, and of every name that the model and its
    helpers use. They share that one copy, so what the model sets, its helpers see. When a
    cell above is rerun and changes one of those names, the explorer says that it is out of date.
    """

    def __init__(
        self, model: Callable[..., tuple[Any, ...]], panels: list[dict[str, Any]], **controls: Any
    ) -> None:
        pause_all()  # this explorer may be replacing one that is running
        self.model, self.panels = snapshot(model, panels)
        self.controls, self._original = controls, model
        self.opening = self._values()
        with explorer_style():
            _, *contents = self.model(**self.opening)
            self._labels = [list(drawn) for drawn in contents]
            figure, self._artists = self._plot(contents)
            # A move redraws the model's part, and all that lies on a map, from the bottom up.
            moving = list(self._artists)
            for axes in figure.axes:
                if axes.images:
                    on_map = [*axes.lines, *axes.patches, *axes.texts]
                    moving += [part for part in on_map if part not in self._artists]
            self._moving = sorted(moving, key=Artist.get_zorder)
            for artist in self._moving:
                artist.set_animated(True)
            self._canvas = FigureCanvasAgg(figure)
            self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

        layout = {"width": f"{figure.bbox.width:.0f}px", "max_width": "100%"}
        self._image = widgets.Image(format="jpeg", layout=layout)
        self._caption = widgets.Label()
        if self._caption.style.has_trait("font_size"):  # not in Colab's ipywidgets 7
            self._caption.style.font_size = "16px"
        self._notice = widgets.HTML(layout={"display": "none"})
        rows = [row(control) for control in controls.values()]
        self._box = widgets.VBox([*rows, self._notice, self._caption, self._image])
        self._redraw()
        for control in controls.values():
            control.observe(self._redraw, "value")
        shell = get_ipython()
        if shell is not None:
            watch.start(watch.Watch(shell.user_ns, self._names_used(), self._say_changed), shell)

    def _names_used(self) -> set[str]:
        """The model's own name, and those of which the explorer keeps a copy."""
        names = {getattr(self._original, "__qualname__", "")}
        if self.model is not self._original:
            names.update(getattr(self.model, "__globals__", {}))
        return {name for name in names if name.isidentifier() and not name.startswith("__")}

    def _say_changed(self, names: list[str]) -> None:
        self._notice.layout.display = None if names else "none"
        self._notice.value = ""
        if names:
            self._notice.value = (
                f"<b>Out of date:</b> this explorer still uses the old {', '.join(names)}. "
                "Run the cells from your change down to this one."
            )

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _plot(self, contents: list[dict[str, Any]]) -> tuple[Figure, list[Any]]:
        count = len(self.panels)
        has_shape = any("aspect" in panel for panel in self.panels)
        size_inches = (9, 5.4) if count > 1 and has_shape else (8.4, 4.5)
        figure = Figure(figsize=size_inches, dpi=100, layout="constrained")
        artists = []
        grid = figure.subplots(1, count, squeeze=False)[0]
        for axes, panel, drawn in zip(grid, self.panels, contents, strict=True):
            artists += draw_panel(axes, panel, drawn, columns=2 if count > 1 else 4)
        return figure, artists

    def compute(self, values: dict[str, Any]) -> tuple[str, list[Any]]:
        """The caption, and the curves and maps of all the panels."""
        caption, *panels = self.model(**values)
        labels = [list(contents) for contents in panels]
        if labels != self._labels:
            raise ValueError(
                f"the model's curves were {self._labels} and are now {labels}; "
                "return the same labels for every setting"
            )
        drawn = [pair for contents in panels for pair in contents.items()]
        for label, item in drawn:
            numbers = [item.values] if isinstance(item, Map) else item[:2]
            if not all(np.isfinite(part).all() for part in numbers):
                raise ValueError(f"the model's '{label}' has a NaN or an infinity")
        return caption, [item for _, item in drawn]

    def _redraw(self, _change: Any = None) -> None:
        try:
            caption, drawn = self.compute(self._values())
            picture = self._picture(drawn)
        except Exception as error:
            self._caption.value = f"No new picture: {error}"  # JupyterLab hides the traceback
            raise
        self._image.value = picture
        self._caption.value = caption

    def _picture(self, drawn: list[Any]) -> bytes:
        for artist, item in zip(self._artists, drawn, strict=True):
            if isinstance(item, Map):  # as bytes, its colours are spread twice as fast
                artist.set_data(artist.to_rgba(np.asarray(item.values), bytes=True))
            else:
                artist.set_data(item[0], item[1])
        self._canvas.restore_region(self._background)
        for artist in self._moving:
            self._canvas.figure.draw_artist(artist)
        packed, pixels = io.BytesIO(), np.asarray(self._canvas.buffer_rgba())
        # PNG would take longer to pack than the picture takes to compute and draw.
        Image.fromarray(pixels).convert("RGB").save(packed, "jpeg", quality=92, subsampling=0)
        return packed.getvalue()

    def _ipython_display_(self) -> None:
        view = {"version_major": 2, "version_minor": 0, "model_id": self._box.model_id}
        # On Windows, the process that Jupyter starts is the parent of the one that runs Python.
        view[KERNEL_KEY] = [os.getpid(), os.getppid()]
        display({WIDGET_VIEW: view, "text/plain": PLACEHOLDER}, raw=True)

    def _is_out_of_date(self, values: dict[str, Any]) -> bool:
        """Whether the notebook's model, as it stands now, would give another picture."""
        names = getattr(self._original, "__globals__", {})
        name = getattr(self._original, "__qualname__", "")
        (now,) = snapshot(names.get(name, self._original))
        try:
            return pickle.dumps(now(**values)) != pickle.dumps(self.model(**values))
        except Exception:  # it may have other arguments by now
            return True

    def still(self, name: str, alt_text: str = "", **values: Any) -> None:
        """Show a checked, static picture at the opening values, or at those given."""
        values = self.opening | values
        with explorer_style():
            caption, *contents = self.model(**values)
            figure, _ = self._plot(contents)
            figure.suptitle(_OUT_OF_DATE if self._is_out_of_date(values) else caption, wrap=True)
            show(figure, name, alt_text)
