"""Rearrange a figure for a phone: its panels one above another, and its labels large enough."""

import textwrap
from itertools import combinations
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox, ScaledTranslation

from ...common.typeset import units_joined

WIDTH_INCHES = 4.3  # at which ten points are 11 px on a screen of 390 px
_TYPE_POINTS = 10
# For the labels within the axes, the first of these that crowds nothing: size, and letters a line.
_LABELS = [(10, 60), (9, 60), (10, 18), (9, 18), (8, 60), (9, 12), (8, 18), (8, 12)]
_TITLE_LETTERS, _LEGEND_LETTERS = 44, 40
_PANEL_INCHES = 2.7
_FORMULA_MARK = "\0___"


def _wrapped(text: str, letters: int) -> str:
    """A formula is kept whole, and counted as a few letters."""
    parts = units_joined(text).split("$")
    formulas = parts[1::2]
    parts[1::2] = [_FORMULA_MARK] * len(formulas)
    lines = "".join(parts).split("\n")
    options: Any = {"break_long_words": False, "break_on_hyphens": False}
    text = "\n".join(textwrap.fill(line, letters, **options) for line in lines)
    for formula in formulas:
        text = text.replace(_FORMULA_MARK, f"${formula}$", 1)
    return text


def _panels(figure: Any) -> list[Axes]:
    return [a for a in figure.axes if a.get_subplotspec() and a.get_label() != "<colorbar>"]


def _stack(figure: Any) -> int:
    """Put panels that stand abreast one above another, and say in how many rows; 0 if none do."""
    if figure.subfigs:
        return sum(_stack(part) for part in figure.subfigs)
    panels = _panels(figure)
    places: list[Any] = list(dict.fromkeys(axes.get_subplotspec() for axes in panels))
    if all(place.colspan.start == 0 for place in places):
        return 0
    columns = 2 if len(places) > 3 and places[0].get_geometry()[0] == 1 else 1
    grid = figure.add_gridspec(-(-len(places) // columns), columns)
    for axes in panels:
        number = places.index(axes.get_subplotspec())
        axes.set_subplotspec(grid[number])
        shared: list[Any] = [(axes.xaxis, axes.get_shared_x_axes(), "xaxis", "labelbottom")]
        if number % columns == 0:
            shared.append((axes.yaxis, axes.get_shared_y_axes(), "yaxis", "labelleft"))
        # A panel that leant on its neighbour's scale needs its own.
        for axis, group, name, side in shared:
            others = [getattr(other, name) for other in panels if group.joined(axes, other)]
            if len(others) > 1:
                labels = [each.get_label_text() for each in (axis, *others)]
                axis.set_label_text(next(filter(None, labels), ""))
                axis.set_tick_params(which="major", **{side: True})
    return grid.nrows


def _rebuild(legend: Legend, owner: Any, **place: Any) -> float:
    """Gives its height, in inches."""
    labels = [_wrapped(text.get_text(), _LEGEND_LETTERS) for text in legend.get_texts()]
    columns = max(1, min(len(labels), _LEGEND_LETTERS // (max(map(len, labels)) + 4)))
    handles, title = legend.legend_handles, legend.get_title().get_text()
    legend.remove()
    owner.legend(handles, labels, title=title, ncols=columns, fontsize=_TYPE_POINTS - 1, **place)
    return 0.19 * -(-len(labels) // columns)


def _move_legends(figure: Figure) -> float:
    """Each goes under what it explains. Gives the height that this takes, in inches."""
    inches = 0.0
    for part in [figure, *figure.subfigs]:
        for legend in [*part.legends]:
            inches += _rebuild(legend, part, loc="outside lower center")
    for axes in figure.axes:
        if own := axes.get_legend():
            under = axes.transAxes + ScaledTranslation(0, -0.45, figure.dpi_scale_trans)
            place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": under}
            inches += _rebuild(own, axes, **place)
    return inches


def _labels(figure: Figure) -> list[Text]:
    return [text for axes in figure.axes for text in axes.texts if text.get_visible()]


def _strokes(sketch: Axes) -> dict[Any, Any]:
    """Its lines, outlines and arrows, in pixels."""
    arrows = [getattr(text, "arrow_patch", None) for text in sketch.texts]
    drawn: list[Any] = [*sketch.lines, *sketch.patches, *filter(None, arrows)]
    return {part: part.get_transform().transform_path(part.get_path()) for part in drawn}


def _crowding(figure: Figure) -> set[tuple[Any, Any]]:
    """Each label that meets another, leaves its axes or crosses a line of a sketch."""
    # As plain text, or an annotation's box would take in its arrow.
    boxes = {text: Text.get_window_extent(text) for text in _labels(figure) if text.get_text()}
    pairs = combinations(boxes, 2)
    found: set[tuple[Any, Any]] = {(a, b) for a, b in pairs if boxes[a].overlaps(boxes[b])}
    strokes = {axes: _strokes(axes) for axes in figure.axes if not axes.axison}
    for text, box in boxes.items():
        axes: Any = text.axes
        for part, path in strokes.get(axes, {}).items():
            if path.intersects_bbox(box.padded(-2), filled=False):
                found.add((text, part))
        room = axes.bbox.padded(4 if axes.axison else 12)
        if box.x0 < room.x0 or box.x1 > room.x1:
            found.add((text, axes))
    return found


def _set_type(figure: Figure) -> None:
    for text in figure.findobj(Text):
        text.set_fontsize(min(_TYPE_POINTS, float(text.get_fontsize())))
    for part in [figure, *figure.subfigs]:
        for text in part.texts:
            text.set(text=_wrapped(text.get_text(), _TITLE_LETTERS + 4), fontsize=_TYPE_POINTS + 1)
    for axes in _panels(figure):
        place: Any = axes.get_subplotspec()
        letters = _TITLE_LETTERS // place.get_geometry()[1]
        axes.tick_params(labelsize=_TYPE_POINTS)
        for text in (axes.title, axes.xaxis.label):
            text.set_text(_wrapped(text.get_text(), letters))
        for side in ("left", "right"):
            if title := axes.get_title(side):
                axes.set_title(_wrapped(title, letters), loc=side, fontsize=_TYPE_POINTS)
        axes.yaxis.label.set_text(_wrapped(axes.get_ylabel(), 30))


def _untangle_ticks(axes: Axes) -> bool:
    """Wrap long names beside the axes, slant those that touch under them, and say if any moved."""
    names = [text.get_text() for text in axes.get_yticklabels()]
    if are_long := any(len(name) > 18 and "$" not in name for name in names):
        axes.set_yticks(axes.get_yticks(), [_wrapped(name, 20) for name in names], fontsize=9)
    boxes = [text.get_window_extent() for text in axes.get_xticklabels() if text.get_text()]
    if do_touch := axes.axison and any(a.overlaps(b) for a, b in combinations(boxes, 2)):
        axes.tick_params("x", labelrotation=45, labelsize=_TYPE_POINTS - 1)
    return are_long or do_touch


def make_narrow(figure: Figure) -> Bbox:
    """Change a figure that has been drawn. Gives the part of it that has ink, in inches."""
    crowded, height = _crowding(figure), figure.get_figheight()
    labels = {text: text.get_text() for text in _labels(figure)}
    rows = _stack(figure)
    _set_type(figure)
    height = rows * _PANEL_INCHES + 0.4 if rows else max(0.9 * height, _PANEL_INCHES)
    figure.set_size_inches(WIDTH_INCHES, height + _move_legends(figure))
    figure.set_layout_engine("constrained" if rows or figure.subfigs else "compressed")
    for text in labels:
        text.set_in_layout(False)  # or one that is too long would crush its axes
    figure.draw_without_rendering()
    if sum(map(_untangle_ticks, _panels(figure))):
        figure.draw_without_rendering()

    def crowding_with(look: tuple[int, int]) -> int:
        for text, words in labels.items():
            lines = words if "\n" in words else _wrapped(words, look[1])
            text.set(text=lines, fontsize=look[0], in_layout=True)
        return len(_crowding(figure) - crowded)

    if crowding_with(_LABELS[0]):
        crowding_with(min(_LABELS, key=crowding_with))
    inked = figure.get_tightbbox().padded(0.03)
    return Bbox.from_extents(min(0, inked.x0), inked.y0, max(WIDTH_INCHES, inked.x1), inked.y1)
