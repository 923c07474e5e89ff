"""The reader's points over the models' curves."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._checks import Real
from ...course.figures.style import COLOURS, course_style
from .. import drawing
from ..curves import AXIS_LABELS, QUANTITY_LABELS, distance
from ..readings import HYPOTHESES, models_of
from .result import Comparison
from .words import subject

MOST_POINTS_DRAWN = 5000
_SAMPLES = 601
_SAMPLES_BETWEEN_MARKERS = 48
_MARGIN = 0.1


def _sweep(result: Comparison) -> Real:
    x = result._points.x
    if result._curve.axis == "visibility_km":
        return np.geomspace(x[0], x[-1], _SAMPLES)
    return np.linspace(x[0], x[-1], _SAMPLES)


def _keep_in_view(axes: Axes, result: Comparison, best: Real) -> None:
    """The points and the best model. A poor model may be a thousand times off."""
    points = result._points
    seen = points.scaled(np.concatenate([points.y, best]))
    seen = seen[np.isfinite(seen)]
    margin = _MARGIN * (np.ptp(seen) or abs(seen[0]) or 1)
    limits = np.array([seen.min() - margin, seen.max() + margin])
    if points.is_log:
        axes.set_yscale("log", nonpositive="mask")
        limits = np.exp(limits)
    axes.set_ylim(*limits)
    for line in axes.lines:
        y = np.asarray(line.get_ydata())
        if y.min() > limits[1] or y.max() < limits[0]:
            line.set_label(f"{line.get_label()}, off the scale")


@course_style()
def picture(result: Comparison) -> Figure:
    curve, x = result._curve, _sweep(result)
    models = models_of(result._materials)
    colours = dict(zip(models, [*COLOURS, "#E69F00"], strict=True))
    fits = list(result.models)
    if curve.is_storm:
        fits = [fit for fit in fits if fit.name not in {guess.name for guess in HYPOTHESES}]

    figure, axes = plt.subplots(figsize=(7.5, 4.8))
    for number, fit in enumerate(fits):
        axes.plot(
            x,
            curve.values(models[fit.name], fit.length_m, x),
            label=f"{fit.name} ({distance(fit.length_m)})",
            color=colours[fit.name],
            markevery=(number * _SAMPLES_BETWEEN_MARKERS // len(fits), _SAMPLES_BETWEEN_MARKERS),
            **drawing.LINES[fit.name],
        )
    _keep_in_view(axes, result, np.asarray(axes.lines[0].get_ydata()))

    shown, count = result._points.thinned(MOST_POINTS_DRAWN), len(result._points.x)
    label = "your points" if count <= MOST_POINTS_DRAWN else f"{len(shown.x):,} of your points"
    if count <= 100:
        axes.plot(shown.x, shown.y, "o", color="black", markersize=4, label=label)
    else:
        axes.plot(shown.x, shown.y, ".", color="black", markersize=2, alpha=0.4, label=label)
    drawing.dress_x_axis(axes, curve.axis)
    axes.set(xlabel=AXIS_LABELS[curve.axis], ylabel=QUANTITY_LABELS[curve.quantity])
    drawing.legend_below(figure, axes.lines, 2)
    drawing.title(figure, result.figure, subject(result), result._materials)
    return figure
