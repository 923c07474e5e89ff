"""Our reconstructions of the paper's Figs 2-8, each as a function that returns a matplotlib figure.

`length_m` is the whole stack or path. It, `frequency_ghz` and `visibility_km` are each one number
or a list. `materials` are the equal sections in order, and `models` are any of these names:

    "exact", "one pass", "as printed", "as printed, ε for √ε in Eq. 20",
    "one pass, ε for √ε throughout", "exact, ε for √ε throughout"
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..course.figures.style import course_style
from ..materials import Material
from ..storms import CONSTITUENTS
from . import drawing, settings
from .curves import AXIS_LABELS, QUANTITY_LABELS, Curve, positive_numbers
from .readings import FINE_RIPPLE_GHZ, Reading, ripple_period_ghz

__all__ = ["fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "fig8"]

_MODELS = ("exact", "one pass")
_PACKED_LENGTHS_M = tuple(mm / 1000 for mm in settings.PACKED_LENGTHS_MM)
_OBLIQUE_LENGTHS_M = tuple(mm / 1000 for mm in settings.OBLIQUE_LENGTHS_MM)
_SWEEPS = {
    "frequency_ghz": settings.SWEEP_GHZ,
    "angle_deg": settings.SWEEP_DEG,
    "visibility_km": settings.SWEEP_VISIBILITY_KM,
}
_WIDTH_IN = 7.5
_SAMPLES_BETWEEN_MARKERS = 45

# The curves of one panel, each with its length, by their names in the legend.
Family = list[tuple[str, Curve, float]]


def _by_length(quantity: str, length_m: ArrayLike) -> Family:
    curve = Curve(quantity, "frequency_ghz")
    return [(drawing.length(m), curve, m) for m in positive_numbers("length_m", length_m)]


def _by_frequency(quantity: str, axis: str, frequency_ghz: ArrayLike, length_m: float) -> Family:
    return [
        (f"{ghz:g} GHz", Curve(quantity, axis, frequency_ghz=ghz), length_m)
        for ghz in positive_numbers("frequency_ghz", frequency_ghz)
    ]


def _by_visibility(quantity: str, visibility_km: ArrayLike, length_m: float) -> Family:
    return [
        (f"V = {1000 * km:g} m", Curve(quantity, "frequency_ghz", visibility_km=km), length_m)
        for km in positive_numbers("visibility_km", visibility_km)
    ]


def _panel(axes: Axes, family: Family, models: Sequence[Reading], *, is_log: bool = False) -> None:
    """A colour for each curve of the family, and a style of line for each model."""
    _, first, _ = family[0]
    x = _SWEEPS[first.axis]
    for number, (name, curve, length_m) in enumerate(family):
        # Staggered, so that no marker hides another.
        first_marker = number * _SAMPLES_BETWEEN_MARKERS // len(family)
        for model in models:
            axes.plot(
                x,
                curve.values(model, length_m, x),
                label=f"{name}, {model.name}",
                color=drawing.colour(number, len(family)),
                markevery=(first_marker, _SAMPLES_BETWEEN_MARKERS),
                **drawing.LINES[model.name],
            )
    drawing.dress_x_axis(axes, first.axis)
    axes.set(xlabel=AXIS_LABELS[first.axis], ylabel=QUANTITY_LABELS[first.quantity])
    # A logarithmic axis would hide a negative absorptance, which the reader should see.
    if is_log and all(np.min(line.get_ydata()) > 0 for line in axes.lines):
        axes.set_yscale("log")


def _grid(rows: int, columns: int, row_height_in: float) -> tuple[Figure, Any]:
    size_in = (max(_WIDTH_IN, 3 * columns), rows * row_height_in + 1)
    return plt.subplots(rows, columns, figsize=size_in, squeeze=False)


@course_style()
def fig2(
    *,
    length_m: ArrayLike = _PACKED_LENGTHS_M,
    materials: Sequence[Material] = CONSTITUENTS,
    models: Sequence[str] = _MODELS,
) -> Figure:
    """Transmission and reflection of packed layers against frequency, a curve for each length."""
    chosen = drawing.chosen_models(models, materials)
    transmission, reflection = _by_length("t", length_m), _by_length("r", length_m)
    figure, ((top,), (bottom,)) = _grid(2, 1, 2.6)
    _panel(top, transmission, chosen)
    _panel(bottom, reflection, chosen)
    drawing.letter(figure, ["Transmission", "Reflection"])
    drawing.legend_below(figure, top.lines, len(transmission))
    drawing.title(figure, 2, "packed layers, normal incidence", materials)
    return figure


@course_style()
def fig3(
    *,
    length_m: ArrayLike = _PACKED_LENGTHS_M,
    materials: Sequence[Material] = CONSTITUENTS,
    models: Sequence[str] = _MODELS,
) -> Figure:
    """Absorption of packed layers against frequency, a curve for each length."""
    chosen = drawing.chosen_models(models, materials)
    absorption = _by_length("absorptance", length_m)
    figure, ((axes,),) = _grid(1, 1, 3)
    _panel(axes, absorption, chosen)
    drawing.legend_below(figure, axes.lines, len(absorption))
    drawing.title(figure, 3, "packed layers, normal incidence", materials)
    return figure


@course_style()
def fig4(
    *,
    length_m: ArrayLike = _OBLIQUE_LENGTHS_M,
    frequency_ghz: ArrayLike = settings.FREQUENCIES_GHZ,
    materials: Sequence[Material] = CONSTITUENTS,
    models: Sequence[str] = _MODELS,
) -> Figure:
    """Transmission and reflection of packed layers against angle, a row for each length."""
    chosen = drawing.chosen_models(models, materials)
    lengths_m = positive_numbers("length_m", length_m)
    frequencies_ghz = positive_numbers("frequency_ghz", frequency_ghz)
    figure, rows = _grid(len(lengths_m), 2, 2.7)
    titles = []
    for (left, right), metres in zip(rows, lengths_m, strict=True):
        _panel(left, _by_frequency("t", "angle_deg", frequencies_ghz, metres), chosen)
        _panel(right, _by_frequency("r", "angle_deg", frequencies_ghz, metres), chosen, is_log=True)
        titles += [drawing.length(metres)] * 2
    drawing.letter(figure, titles)
    drawing.legend_below(figure, rows[0, 0].lines, len(frequencies_ghz))
    drawing.title(figure, 4, "packed layers, TM", materials)
    return figure


@course_style()
def fig5(
    *,
    length_m: ArrayLike = _OBLIQUE_LENGTHS_M,
    frequency_ghz: ArrayLike = settings.FREQUENCIES_GHZ,
    materials: Sequence[Material] = CONSTITUENTS,
    models: Sequence[str] = _MODELS,
) -> Figure:
    """Absorption of packed layers against angle, a row for each length.

    Each model has a column of its own, since their scales differ a hundredfold in a thin stack.
    """
    chosen = drawing.chosen_models(models, materials)
    lengths_m = positive_numbers("length_m", length_m)
    frequencies_ghz = positive_numbers("frequency_ghz", frequency_ghz)
    figure, rows = _grid(len(lengths_m), len(chosen), 2.7)
    titles = []
    for row, metres in zip(rows, lengths_m, strict=True):
        absorption = _by_frequency("absorptance", "angle_deg", frequencies_ghz, metres)
        for axes, model in zip(row, chosen, strict=True):
            _panel(axes, absorption, [model])
            titles.append(f"{drawing.length(metres)}, {model.name}")
    drawing.letter(figure, titles)
    lines = []
    for number in range(len(frequencies_ghz)):
        lines += [axes.lines[number] for axes in rows[0]]
    drawing.legend_below(figure, lines, len(frequencies_ghz))
    drawing.title(figure, 5, "packed layers, TM", materials)
    return figure


@course_style()
def fig6(
    *,
    length_m: ArrayLike = settings.STORM_LENGTH_M,
    frequency_ghz: ArrayLike = settings.FREQUENCIES_GHZ,
    visibility_km: ArrayLike = settings.VISIBILITIES_KM,
    materials: Sequence[Material] = CONSTITUENTS,
    models: Sequence[str] = _MODELS,
) -> Figure:
    """Transmission and reflection of a storm, against visibility and then against frequency.

    A long path's reflection ripples too finely to plot, and is given as its root mean square.
    """
    chosen = drawing.chosen_models(models, materials)
    rows = []
    for metres in positive_numbers("length_m", length_m):
        rows.append([_by_frequency(y, "visibility_km", frequency_ghz, metres) for y in "tr"])
        rows.append([_by_visibility(y, visibility_km, metres) for y in "tr"])
    figure = plt.figure(figsize=(_WIDTH_IN, 3.5 * len(rows)))
    titles = []
    parts: Any = figure.subfigures(len(rows))
    for part, (transmission, reflection) in zip(parts, rows, strict=True):
        left, right = part.subplots(1, 2)
        _panel(left, transmission, chosen)
        _panel(right, reflection, chosen, is_log=True)
        _, _, metres = transmission[0]
        if ripple_period_ghz(metres, chosen[0].sections) < FINE_RIPPLE_GHZ:
            right.set_ylabel(f"rms {right.get_ylabel()}")
        drawing.legend_below(part, left.lines, len(transmission))
        titles += [drawing.length(metres)] * 2
    drawing.letter(figure, titles)
    drawing.title(figure, 6, "a storm, normal incidence", materials)
    return figure


def _storm_absorption(
    number: int, families: list[Family], materials: Sequence[Material], models: Sequence[str]
) -> Figure:
    """A panel for each length."""
    chosen = drawing.chosen_models(models, materials)
    figure, rows = _grid(len(families), 1, 3)
    titles = []
    for (axes,), family in zip(rows, families, strict=True):
        _panel(axes, family, chosen, is_log=True)
        _, _, metres = family[0]
        titles.append(drawing.length(metres))
    drawing.letter(figure, titles)
    drawing.legend_below(figure, rows[0, 0].lines, len(families[0]))
    drawing.title(figure, number, "a storm, normal incidence", materials)
    return figure


@course_style()
def fig7(
    *,
    length_m: ArrayLike = settings.STORM_LENGTH_M,
    frequency_ghz: ArrayLike = settings.FREQUENCIES_GHZ,
    materials: Sequence[Material] = CONSTITUENTS,
    models: Sequence[str] = _MODELS,
) -> Figure:
    """Absorption of a storm against visibility, a curve for each frequency."""
    families = [
        _by_frequency("absorptance", "visibility_km", frequency_ghz, metres)
        for metres in positive_numbers("length_m", length_m)
    ]
    return _storm_absorption(7, families, materials, models)


@course_style()
def fig8(
    *,
    length_m: ArrayLike = settings.STORM_LENGTH_M,
    visibility_km: ArrayLike = settings.VISIBILITIES_KM,
    materials: Sequence[Material] = CONSTITUENTS,
    models: Sequence[str] = _MODELS,
) -> Figure:
    """Absorption of a storm against frequency, a curve for each visibility."""
    families = [
        _by_visibility("absorptance", visibility_km, metres)
        for metres in positive_numbers("length_m", length_m)
    ]
    return _storm_absorption(8, families, materials, models)
