"""What the pictures of the paper's figures share: lines, letters, legends and titles."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import product
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.lines import Line2D

from .. import _checks as checks
from ..course.figures.style import COLOURS
from ..materials import Material
from ..storms import CONSTITUENTS
from .curves import distance
from .readings import EXACT, HYPOTHESES, ONE_PASS, PRINTED, Reading, models_of

PAPERS_ANGLE_DEG = 75
_HOLLOW = {"markersize": 4.5, "markerfacecolor": "none", "linewidth": 1}
LINES: dict[str, dict[str, Any]] = {
    EXACT.name: {"linewidth": 1.4},
    ONE_PASS.name: {"linestyle": "--", "marker": "o", **_HOLLOW},
    PRINTED.name: {"linestyle": ":", "marker": "x", **_HOLLOW, "linewidth": 1.4},
    HYPOTHESES[0].name: {"linestyle": ":", "marker": "^", **_HOLLOW},
    HYPOTHESES[1].name: {"linestyle": "--", "marker": "s", **_HOLLOW},
    HYPOTHESES[2].name: {"linestyle": "-.", "linewidth": 1.4},
}
_LEGEND_LETTERS_PER_INCH = 14
_LEGEND_HANDLE_LETTERS = 8
_LEGEND_ROW_IN = 0.2
_TITLE_LETTERS = 70


def chosen_models(names: Any, materials: Sequence[Material]) -> list[Reading]:
    """`names` may also be one name, or hold readings such as EXACT, which stand for their names."""
    known = models_of(materials)
    if isinstance(names, str | Reading):
        names = [names]
    listed = checks.in_order("models", names, 'a list of names, such as ["exact", "as printed"]')
    if not listed:
        raise checks.ArgumentError("models", 'is empty; give at least one, such as "exact"')
    names = [name.name if isinstance(name, Reading) else name for name in listed]
    for name in names:
        checks.choice("models", name, tuple(known))
    return [known[name] for name in dict.fromkeys(names)]


def colour(number: int, count: int) -> Any:
    """The course's colours while there are enough, and otherwise steps along a scale."""
    if count <= len(COLOURS):
        return COLOURS[number]
    return mpl.colormaps["viridis"](0.9 * number / (count - 1))


def length(metres: float) -> str:
    return f"L = {distance(metres, figures=6)}"


def dress_x_axis(axes: Axes, axis: str) -> None:
    if axis == "visibility_km":
        axes.set_xscale("log")
    if axis == "angle_deg":
        axes.set_xticks(range(0, 91, 15))
        # As a tick, since a plotted line would add columns to the figure's CSV file.
        axes.xaxis.remove_overlapping_locs = False
        axes.set_xticks([PAPERS_ANGLE_DEG], [f"the paper's {PAPERS_ANGLE_DEG}°"], minor=True)
        above = {"bottom": False, "labelbottom": False, "labeltop": True, "pad": 0}
        axes.tick_params(axis="x", which="minor", labelsize="small", labelcolor="0.3", **above)
        axes.grid(axis="x", which="minor", color="0.3", linestyle="--")


def letter(figure: Figure, titles: Sequence[str]) -> None:
    """Title each panel, with its letter if there are several."""
    letters = [*ascii_lowercase, *map("".join, product(ascii_lowercase, repeat=2))]
    for number, (axes, words) in enumerate(zip(figure.axes, titles, strict=True)):
        lettered = f"({letters[number]}) {words}" if len(titles) > 1 else words
        axes.set_title(lettered.replace(", ε for", ",\nε for"), loc="left")


def legend_below(part: FigureBase, lines: Iterable[Line2D], columns: int) -> None:
    """In as many of `columns` as fit. The figure grows to make room for a long legend."""
    handles = list(lines)
    figure: Any = part.figure
    letters = max(len(str(line.get_label())) for line in handles) + _LEGEND_HANDLE_LETTERS
    columns = max(1, min(columns, int(figure.get_figwidth() * _LEGEND_LETTERS_PER_INCH / letters)))
    further_rows = max(0, len(handles) / columns - 2)
    figure.set_figheight(figure.get_figheight() + _LEGEND_ROW_IN * further_rows)
    part.legend(handles=handles, loc="outside lower center", ncols=columns)


def _in_words(material: Material) -> str:
    permittivity = material.permittivity
    words = f"ε = {permittivity.real:g}"
    if permittivity.imag:
        words += f" − j{-permittivity.imag:g}"
    if material.conductivity:
        words += f", σ = {material.conductivity:g} S/m"
    return words.replace(" ", "\N{NO-BREAK SPACE}")


def title(figure: Figure, number: int, subject: str, materials: Sequence[Material]) -> None:
    """It says what is drawn, and draws no conclusion: the reader may have changed any number."""
    lines = [f"Fig. {number}, reconstructed: {subject}"]
    if list(materials) != list(CONSTITUENTS):
        lines += textwrap.wrap("; ".join(map(_in_words, materials)), _TITLE_LETTERS)
    figure.suptitle("\n".join(lines))
