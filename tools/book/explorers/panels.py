"""Draw one panel's empty axes, and describe what the page must draw on them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import NDArray

from dustline.course import Map
from dustline.course.explore.explorer import draw_panel
from dustline.course.figures.style import explorer_style

CURVE_STEPS, COLOUR_STEPS = 4096, 256  # across the axes, and along the colour bar
_FARTHEST = 1000  # times the size of the axes; a browser draws a longer line badly
_PX_PER_POINT = 1.15
_DASHES = {"--": "dashed", ":": "dotted", "-.": "dashdot"}


@dataclass(frozen=True)
class Layout:
    width_inches: float
    height_inches: float
    tallest_inches: float  # for axes whose shape is fixed
    font_points: float
    colour_bar: str


LAYOUTS = {
    "wide": Layout(8, 3.9, 5, 12, "right"),
    "narrow": Layout(4, 3.2, 4.8, 11, "bottom"),
}


def _percentages(box: Bbox) -> list[float]:
    """Left, top, width and height, as a style sheet wants them."""
    return [round(100 * float(part), 3) for part in (box.xmin, 1 - box.ymax, *np.abs(box.size))]


def _line_look(line: Line2D) -> dict[str, Any]:
    width, style = line.get_linewidth() * _PX_PER_POINT, line.get_linestyle()
    pattern: Any = f"lines.{_DASHES.get(style)}_pattern"
    dashes = mpl.rcParams.get(pattern, [])
    marker, outline = MarkerStyle(line.get_marker()), ""
    size = line.get_markersize() * _PX_PER_POINT
    shape = marker.get_transform() + Affine2D().scale(size, -size)
    for points, code in marker.get_path().iter_segments(shape):
        letter = {1: "M", 2: "L", 3: "Q", 4: "C"}.get(int(code))
        outline += letter + " ".join(f"{value:.2f}" for value in points) if letter else "Z"
    return {
        "colour": to_hex(line.get_color()),
        "width": 0 if style == "None" else round(width, 2),
        "dashes": " ".join(f"{dash * width:.1f}" for dash in dashes),
        "marker": outline,
    }


def _stand_crowded_labels_up(axes: Axes) -> None:
    """Labels that fit side by side in the notebook may not on a phone."""
    boxes = {text: text.get_window_extent() for text in axes.texts if text.get_text()}
    for text, box in boxes.items():
        if box.count_overlaps(list(boxes.values())) > 1:
            text.set(rotation=90, fontsize="small")


class Panel:
    """`settings` and `opening` are a panel's keywords, and what the model first draws in it."""

    def __init__(self, settings: dict[str, Any], opening: dict[str, Any]) -> None:
        self._settings, self.opening = settings, opening
        self._overflow: dict[str, set[str]] = {label: set() for label in opening}
        with explorer_style():
            self._axes, self._artists = self._draw()
            figure: Any = self._axes.figure
            figure.draw_without_rendering()  # settles any limits not set by hand
        self._to_fractions: Any = (self._axes.transScale + self._axes.transLimits).frozen()

    def _draw(self) -> tuple[Axes, list[Any]]:
        figure = Figure(layout="compressed")
        FigureCanvasAgg(figure)
        axes = figure.subplots()
        return axes, draw_panel(axes, self._settings, self.opening, columns=1)

    def quantised(self, drawn: dict[str, Any]) -> list[NDArray[np.int64]]:
        """Two arrays for a curve, its place on the axes; one for a map, its colours' numbers."""
        if list(drawn) != list(self.opening):
            raise ValueError(f"the labels changed from {list(self.opening)} to {list(drawn)}")
        arrays = []
        for label, item in drawn.items():
            numbers = item.values if isinstance(item, Map) else np.column_stack(item[:2])
            if not np.isfinite(numbers).all():
                raise ValueError(f"'{label}' has a NaN or an infinity")
            if isinstance(item, Map):
                arrays.append(self._colour_numbers(label, item))
            else:
                fractions = self._to_fractions.transform(numbers).clip(-_FARTHEST, _FARTHEST)
                arrays += list(np.rint(fractions.T * CURVE_STEPS).astype(np.int64))
        return arrays

    def _colour_numbers(self, label: str, item: Map) -> NDArray[np.int64]:
        first = self.opening[label]
        if (item.extent, np.shape(item.values)) != (first.extent, np.shape(first.values)):
            raise ValueError(f"the x and y of '{label}' changed with the controls")
        parts = (np.asarray(item.values) - first.low) / (first.high - first.low)
        beyond = {"min": parts.min() < -1e-3, "max": parts.max() > 1 + 1e-3}
        self._overflow[label] |= {end for end, is_passed in beyond.items() if is_passed}
        numbers = (parts * COLOUR_STEPS).clip(0, COLOUR_STEPS - 1).astype(np.int64)
        down, across = self._axes.yaxis_inverted(), not self._axes.xaxis_inverted()
        return numbers[:: 1 if down else -1, :: 1 if across else -1]

    def save_axes(self, path: Path, layout: Layout) -> dict[str, Any]:
        """Write all that never moves, on a clear ground; return its size and where the axes lie."""
        look: Any = {"font.size": layout.font_points, "svg.hashsalt": "dustline"}
        with explorer_style(), mpl.rc_context(look):
            axes, artists = self._draw()
            figure: Any = axes.figure
            height = layout.height_inches if axes.get_aspect() == "auto" else layout.tallest_inches
            figure.set_size_inches(layout.width_inches, height)
            for label, artist in zip(self.opening, artists, strict=True):
                artist.set_visible(False)
                if not isinstance(artist, Line2D):
                    self._move_colour_bar(artist, label, layout)
            if legend := axes.get_legend():
                legend.remove()
            for text in (axes.title, axes.xaxis.label):
                text.set_wrap(True)
            figure.draw_without_rendering()
            figure.set_layout_engine("none")
            _stand_crowded_labels_up(axes)
            inked = figure.get_tightbbox().padded(0.04)
            crop = Bbox.from_extents(
                min(0, inked.x0), inked.y0, max(layout.width_inches, inked.x1), inked.y1
            )
            corners = (axes.bbox.get_points() / figure.dpi - crop.p0) / crop.size
            figure.savefig(path, transparent=True, bbox_inches=crop, metadata={"Date": None})
        width, height = (round(100 * inches) for inches in crop.size)
        return {"width": width, "height": height, "box": _percentages(Bbox(corners))}

    def _move_colour_bar(self, image: Any, label: str, layout: Layout) -> None:
        """Put it where there is room, with an arrow at each end that any frame passes."""
        ends = self._overflow[label]
        extend = "both" if len(ends) == 2 else next(iter(ends), "neither")
        image.colorbar.remove()
        place = {"location": layout.colour_bar, "shrink": 0.8, "pad": 0.02, "aspect": 28}
        image.figure.colorbar(image, ax=image.axes, label=label, extend=extend, **place)

    def description(self) -> dict[str, Any]:
        """What the template needs to know of the panel's curves, maps and legend."""
        axes, items = self._axes, []
        for (label, item), artist in zip(self.opening.items(), self._artists, strict=True):
            if isinstance(item, Map):
                left, right, bottom, top = item.extent
                box = Bbox(self._to_fractions.transform([(left, bottom), (right, top)]))
                colours = artist.get_cmap()(np.arange(COLOUR_STEPS), bytes=True).tobytes().hex()
                cells = {"shape": np.shape(item.values), "colours": colours}
                items.append({"label": label, "box": _percentages(box), **cells})
            else:
                items.append({"label": label, **_line_look(artist)})
        named = [line for line in axes.lines if not str(line.get_label()).startswith("_")]
        legend = [{"label": line.get_label(), **_line_look(line)} for line in named]
        shown = ", ".join(label for label in self.opening if not label.startswith("_"))
        against = f"{axes.get_ylabel()} against {axes.get_xlabel()}" if axes.get_xlabel() else ""
        words = ". ".join(filter(None, [axes.get_title(), against, shown and f"It shows {shown}"]))
        return {"drawn": items, "legend": legend, "alt_text": words}
