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
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Annotation, Text

from .._checks import Real

RELATIVE_TOLERANCE = 1e-5
# On a linear axis, values under this part of the curve's largest are rounding around zero.
NOISE_FLOOR = 1e-12


class UnreadableError(ValueError):
    """A figure or a reference holds something that the check cannot compare."""


class Column(NamedTuple):
    values: Real
    is_logarithmic: bool


def _slug(text: str) -> str:
    text = (
        text.replace("°", " deg").replace("µ", "u").replace("/", " per ").replace("%", " percent")
    )
    words = "".join(
        f" {unicodedata.name(letter).split()[-1]} " if letter.isalpha() and letter > "z" else letter
        for letter in text
    )
    return "_".join(re.findall(r"[a-z0-9]+(?:\.[0-9]+)?", words.lower())).replace(".", "p")


def _points(axes: Axes) -> Iterator[tuple[str, Any]]:
    """A name and the (x, y) pairs of each thing drawn on the axes."""
    for artist in (*axes.lines, *axes.patches, *axes.texts):
        label = str(artist.get_label())
        name = "" if label.startswith("_child") else label
        if isinstance(artist, Line2D):
            yield name or "line", artist.get_xydata()
        elif isinstance(artist, Rectangle):
            yield name or "box", artist.get_bbox().get_points()
        elif isinstance(artist, Annotation):
            yield "arrow", [artist.xy, artist.xyann]
        elif isinstance(artist, Text):
            yield "text", [artist.get_position()]
        else:
            raise UnreadableError(f"it has a {type(artist).__name__}, which the check cannot read")
    for other in (*axes.collections, *axes.images, *axes.tables, *axes.artists, *axes.child_axes):
        raise UnreadableError(f"it has a {type(other).__name__}, which the check cannot read")


def plotted_numbers(figure: Figure) -> dict[str, Column]:
    """Columns named by panel, curve and axis label. A curve's x is the last x column before it."""
    if figure.lines or figure.patches or figure.images or figure.artists or not figure.axes:
        raise UnreadableError("it has no axes, or draws outside them")
    columns: dict[str, Column] = {}

    def add(name: str, values: Real, scale: str) -> None:
        unique, count = _slug(name), 1
        while unique in columns:
            count += 1
            unique = f"{_slug(name)}_{count}"
        columns[unique] = Column(values, scale == "log")

    last_x = None
    for number, axes in enumerate(figure.axes):
        panel = chr(ord("a") + number) if len(figure.axes) > 1 else ""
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


def _read_reference(path: Path) -> dict[str, Real]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header, *rows = csv.reader(file)
        return {
            name: np.array([float(cell) for cell in cells if cell.strip()])
            for name, *cells in zip_longest(header, *rows, fillvalue="")
        }
    except FileNotFoundError:
        raise UnreadableError("it has no reference") from None
    except (ValueError, csv.Error):
        raise UnreadableError(
            f"{path.name} is not a UTF-8 table of comma-separated numbers; restore that file"
        ) from None


def difference(columns: dict[str, Column], reference_path: Path) -> str:
    """The first way in which the columns differ from the reference; empty if they match."""
    reference = _read_reference(reference_path)
    if list(columns) != list(reference):
        return "its curves or their labels are not the same"
    for name, (values, is_logarithmic) in columns.items():
        expected = reference[name]
        if len(values) != len(expected):
            return f"{name} has {len(values)} points, not {len(expected)}"
        floor = 0 if is_logarithmic else NOISE_FLOOR * abs(values).max(initial=0)
        is_close = np.isclose(expected, values, rtol=RELATIVE_TOLERANCE, atol=floor)
        if not is_close.all():
            row = is_close.argmin()
            return f"point {row + 1} of {name} is {values[row]:.6g}, not {expected[row]:.6g}"
    return ""
