"""Read the plotted numbers back from a figure, and compare them with a reference.

Pixels would not do: a new font or matplotlib moves more of them than a fault in the physics.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Annotation, Text

from ..._checks import Real

RELATIVE_TOLERANCE = 1e-5
# On a linear axis, values under this part of the curve's largest are rounding around zero.
NOISE_FLOOR = 1e-12
_SIGNS = {"°": " deg", "µ": "u", "/": " per ", "%": " percent"}


class UnreadableError(ValueError):
    """A figure or a reference holds something that the check cannot compare."""


class Column(NamedTuple):
    values: Real
    noise: float  # a difference this small is rounding around zero


def _spelt_out(letter: str) -> str:
    if letter in _SIGNS:
        return _SIGNS[letter]
    if letter.isalpha() and not letter.isascii():
        return f" {unicodedata.name(letter).split()[-1]} "  # as in GREEK SMALL LETTER RHO
    return letter


def _slug(text: str) -> str:
    words = "".join(_spelt_out(letter) for letter in text)
    return "_".join(re.findall(r"[a-z0-9]+(?:\.[0-9]+)?", words.lower())).replace(".", "p")


def _in_numbers(axes: Axes, *points: Any) -> list[tuple[Any, Any]]:
    """A place may be given as a category or a date."""
    return [(axes.xaxis.convert_units(x), axes.yaxis.convert_units(y)) for x, y in points]


def _points(axes: Axes) -> Iterator[tuple[str, Any]]:
    """A name and the (x, y) pairs of each thing drawn on the axes."""
    if type(axes) is not Axes:
        raise UnreadableError(f"it has {type(axes).__name__}, which the check cannot read")
    for artist in (*axes.lines, *axes.patches, *axes.texts):
        label = str(artist.get_label())
        name = "" if label.startswith("_child") else label
        # By exact type, for a subclass may draw from other numbers, as axline does from its slope.
        if type(artist) is Line2D:
            yield name or "line", artist.get_xydata()
        elif type(artist) is Rectangle:
            yield name or "box", artist.get_bbox().get_points()
        elif type(artist) is Annotation:
            yield "arrow", _in_numbers(axes, artist.xy, artist.xyann)
        elif type(artist) is Text:
            yield "text", _in_numbers(axes, artist.get_position())
        else:
            raise UnreadableError(f"it has a {type(artist).__name__}, which the check cannot read")
    others = [*axes.collections, *axes.tables, *axes.artists, *axes.child_axes]
    if others:
        raise UnreadableError(f"it has a {type(others[0]).__name__}, which the check cannot read")


def _cells(image: AxesImage) -> tuple[Real, Real, Real]:
    """The x and y of the middle of a map's cells, and their values."""
    values = image.get_array()
    if type(image) is not AxesImage or values is None or values.ndim != 2:
        raise UnreadableError("it has an image that is no map of one quantity")
    if np.ma.is_masked(values):
        raise UnreadableError("its map has a NaN or an infinity")
    left, right, bottom, top = image.get_extent()
    row_count, column_count = values.shape
    rows = (np.arange(row_count) + 0.5) / row_count
    columns = (np.arange(column_count) + 0.5) / column_count
    grid = np.array(values if image.origin == "lower" else values[::-1], dtype=float)
    return left + (right - left) * columns, bottom + (top - bottom) * rows, grid


def panels(figure: Figure) -> list[tuple[str, Axes]]:
    """The axes, less the colour bars, each with its letter if there are several."""
    images = [image for axes in figure.axes for image in axes.images]
    bars = [image.colorbar.ax for image in images if image.colorbar]
    found = [axes for axes in figure.axes if axes not in bars]
    if len(found) == 1:
        return [("", found[0])]
    return [(chr(ord("a") + i), axes) for i, axes in enumerate(found)]


def with_subfigures(figure: Any) -> list[Any]:
    parts = [figure]
    for inner in figure.subfigs:
        parts += with_subfigures(inner)
    return parts


def plotted_numbers(figure: Figure) -> dict[str, Column]:
    """Columns named by panel, curve and axis label. A curve's x is the last x column before it.

    A map has a column of x, a column of y, and then a column of values for each y.
    """
    outside = any(f.lines or f.patches or f.images or f.artists for f in with_subfigures(figure))
    if outside or not figure.axes:
        raise UnreadableError("it has no axes, or draws outside them")
    columns: dict[str, Column] = {}

    def add(name: str, values: Real, scale: str, largest: float = 0) -> None:
        unique, count = _slug(name), 1
        largest = largest or abs(values).max(initial=0)
        while unique in columns:
            count += 1
            unique = f"{_slug(name)}_{count}"
        columns[unique] = Column(values, 0 if scale == "log" else NOISE_FLOOR * largest)

    last_x = None
    for panel, axes in panels(figure):
        for image in axes.images:
            x, y, grid = _cells(image)
            add(f"{panel} map {axes.get_xlabel() or 'x'}", x, "linear")
            add(f"{panel} map {axes.get_ylabel() or 'y'}", y, "linear")
            largest, last_x = abs(grid).max(), None
            for number, row in enumerate(grid, start=1):
                add(f"{panel} map row {number}", row, "linear", largest)
        for name, points in _points(axes):
            x, y = np.array(points, dtype=float).reshape(-1, 2).T
            if not np.isfinite([x, y]).all():
                raise UnreadableError(f"its curve '{name}' has a NaN or an infinity")
            if last_x is None or not np.array_equal(x, last_x):
                add(axes.get_xlabel() or "x", x, axes.get_xscale())
            add(f"{panel} {name} {axes.get_ylabel() or 'y'}", y, axes.get_yscale())
            last_x = x
    return columns


def to_csv(columns: dict[str, Column]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    cells = ([f"{value:.8g}" for value in column.values] for column in columns.values())
    writer.writerows(zip_longest(*cells, fillvalue=""))
    return text.getvalue().encode()


def read_reference(path: Path) -> dict[str, Real]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header, *rows = csv.reader(file)
        columns = {}
        for name, *cells in zip_longest(header, *rows, fillvalue=""):
            columns[name] = np.array([float(cell) for cell in cells if cell.strip()])
        return columns
    except FileNotFoundError:
        raise UnreadableError("it has no reference") from None
    except (ValueError, csv.Error):
        raise UnreadableError(
            f"{path.name} is not a UTF-8 table of comma-separated numbers; restore that file"
        ) from None


def difference(columns: dict[str, Column], reference_path: Path) -> str:
    """The first way in which the columns differ from the reference; empty if they match."""
    reference = read_reference(reference_path)
    if list(columns) != list(reference):
        return "its curves or their labels are not the same"
    for name, (values, noise) in columns.items():
        expected = reference[name]
        if len(values) != len(expected):
            return f"{name} has {len(values)} points, not {len(expected)}"
        is_close = np.isclose(expected, values, rtol=RELATIVE_TOLERANCE, atol=noise)
        if not is_close.all():
            row = is_close.argmin()
            return f"point {row + 1} of {name} is {values[row]:.6g}, not {expected[row]:.6g}"
    return ""
