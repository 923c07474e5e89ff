"""Rank the models by their misfit, and decide which of them the points cannot tell apart."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Real
from ...materials import Material
from ...storms import CONSTITUENTS
from ..curves import Curve, curve_of, one_number
from ..readings import Reading, checked_materials, models_of
from .length_search import Search, search
from .points import Points, checked_points
from .result import Comparison, ModelFit

# These three are shares of the range that the points cover.
FINEST_READING = 0.002  # no plot is read better, so a smaller misfit settles nothing
CLOSE_MISFIT = 0.02
LEAST_RANGE = 0.1  # of the points' level, for a flat curve
# A larger misfit still fits if it has no pattern, and is under one of these.
LARGEST_SCATTER = 0.05  # of the points' level, on a linear scale
LARGEST_SCATTER_RATIO = 1.5
_SMOOTH_SAMPLES = 20_001


@dataclass(frozen=True)
class _Trial:
    """One model at one length. `search` is None if the reader gave that length."""

    length_m: float
    modelled: Real
    rms: float
    search: Search | None


def _modelled(curve: Curve, model: Reading, length_m: float, x: Real) -> Real:
    """Interpolated for a long log of a link, whose curve against visibility is smooth."""
    distinct, place = np.unique(x, return_inverse=True)
    is_smooth = curve.axis == "visibility_km" and curve.quantity not in ("r", "reflectance")
    if len(distinct) <= _SMOOTH_SAMPLES or not is_smooth:
        return curve.values(model, length_m, distinct)[place]
    samples = np.geomspace(distinct[0], distinct[-1], _SMOOTH_SAMPLES)
    return np.interp(x, samples, curve.values(model, length_m, samples))


def _try(curve: Curve, model: Reading, points: Points, length_m: float | None) -> _Trial:
    found = None
    if length_m is None:
        found = search(curve, model, points)
        length_m = found.best_m
    modelled = _modelled(curve, model, length_m, points.x)
    return _Trial(length_m, modelled, float(points.rms(modelled)), found)


def _try_all(
    curve: Curve, models: dict[str, Reading], points: Points, length_m: float | None
) -> dict[str, _Trial]:
    """In a storm, each guess about the root is the very function of the model that it alters."""
    by_function: dict[object, _Trial] = {}
    trials = {}
    for name, model in models.items():
        function = model.sparse if curve.is_storm else model.packed
        if function not in by_function:
            by_function[function] = _try(curve, model, points, length_m)
        trials[name] = by_function[function]
    return trials


def _log_likelihood(points: Points, trials: dict[str, _Trial]) -> float:
    """For each point, if its noise is Gaussian on this scale. It sets scale against scale."""
    least_rms = max(min(trial.rms for trial in trials.values()), np.finfo(float).tiny)
    stretch = np.log(points.y).mean() if points.is_log else 0.0
    return float(-np.log(least_rms) - stretch)


def _is_drawn_logarithmic(figure: int, quantity: str) -> bool:
    return figure >= 6 and quantity not in ("t", "transmittance")


def _scales_to_try(figure: int, curve: Curve, points: Points) -> list[Points]:
    logarithmic = replace(points, is_log=True)
    if points.y.min() <= 0:
        return [points]
    if _is_drawn_logarithmic(figure, curve.quantity):
        return [logarithmic]
    # We draw the Brewster dip on a logarithmic axis, and do not know whether the paper did.
    if curve.axis == "angle_deg" and curve.quantity in ("r", "reflectance"):
        return [points, logarithmic]
    return [points]


def _level(curve: Curve, points: Points) -> float:
    """What a misfit is large or small against. A t near 1 is measured from 1."""
    if points.is_log:
        return 1.0
    level = np.abs(points.y).max()
    if curve.quantity in ("t", "transmittance"):
        level = min(level, np.abs(1 - points.y).max())
    return float(level)


def _covered_range(curve: Curve, points: Points) -> float:
    return max(float(np.ptp(points.scaled(points.y))), LEAST_RANGE * _level(curve, points))


def _tie_factor(count: int) -> float:
    """Misfits within this factor tie. Few points need a wider one, for odds of 1000 to 1."""
    return max(1.5, 1000 ** (1 / (count - 1)))


def _is_near(curve: Curve, points: Points, trial: _Trial) -> bool:
    """Whether the misfit is that of reading a plot, or a moderate scatter with no pattern."""
    if trial.rms <= CLOSE_MISFIT * _covered_range(curve, points):
        return True
    if points.is_log:
        largest_rms = np.log(LARGEST_SCATTER_RATIO)
    else:
        largest_rms = LARGEST_SCATTER * _level(curve, points)
    if trial.rms > largest_rms:
        return False
    # Noise differs from one point to the next, while the error of a wrong model changes slowly.
    steps = np.diff(points.residuals(trial.modelled))
    noise = np.sqrt(np.mean(steps**2) / 2)
    chance = max(0.1, 2 / np.sqrt(len(points.x)))
    return bool(trial.rms <= (1 + chance) * noise)


def _measured_over_modelled(points: Points, modelled: Real) -> tuple[float, float, float] | None:
    """The 10th, 50th and 90th percentiles. A model that goes negative has no such ratio."""
    is_positive = modelled > np.finfo(float).tiny ** 0.5
    if modelled.min() < 0 or not is_positive.any():
        return None
    ratios = points.y[is_positive] / modelled[is_positive]
    low, median, high = np.percentile(ratios, [10, 50, 90]).tolist()
    return low, median, high


def _ranked(curve: Curve, points: Points, trials: dict[str, _Trial]) -> tuple[ModelFit, ...]:
    def about_as_good(rms: float) -> float:
        finest_rms = FINEST_READING * _covered_range(curve, points)
        return _tie_factor(len(points.x)) * max(rms, finest_rms)

    # Rounded, so that models which differ by rounding alone keep their usual order.
    names = sorted(trials, key=lambda name: float(f"{trials[name].rms:.6g}"))
    best = trials[names[0]]
    best_fits = _is_near(curve, points, best)
    models = []
    for name in names:
        trial = trials[name]
        fit = ModelFit(
            name=name,
            fits=best_fits and trial.rms <= about_as_good(best.rms),
            rms=trial.rms if np.isfinite(trial.rms) else None,
            length_m=trial.length_m,
            length_range_m=(trial.length_m, trial.length_m),
        )
        if trial.search is not None:
            limit = about_as_good(trial.search.rms.min())
            fit = replace(fit, length_range_m=trial.search.range_m(limit))
        elif ratios := _measured_over_modelled(points, trial.modelled):
            low, median, high = ratios
            fit = replace(fit, ratio=median, ratio_spread=(low, high))
        models.append(fit)
    return tuple(models)


def compare(
    figure: int,
    x: ArrayLike,
    y: ArrayLike,
    *,
    quantity: str,
    length_m: float | None = None,
    frequency_ghz: float | None = None,
    visibility_km: float | None = None,
    materials: Sequence[Material] = CONSTITUENTS,
    scale: str | None = None,
) -> Comparison:
    """Rank the six models by how well they fit one curve of the paper's Fig. 2 to 8.

    `x` is on that figure's axis, in GHz, degrees or km. `y` is the `quantity`: "r", "t",
    "reflectance", "transmittance", "absorptance" or "loss_db". Give the frequency or the visibility
    that the curve holds fixed. With no `length_m`, each model is taken at its best length.
    `scale` is "linear" or "log", for the misfit; by default it is that of the figure's axis.

    >>> thick_stack = [0.32, 0.27, 0.10, 0.02, 0.12, 0.42]
    >>> angles_deg = [0, 30, 55, 62, 68, 78]
    >>> result = compare(4, angles_deg, thick_stack, quantity="r", frequency_ghz=37, length_m=1)
    >>> result.models[0].name
    'exact'
    """
    curve = curve_of(figure, quantity, frequency_ghz, visibility_km)
    solids = checked_materials(materials)
    if length_m is not None:
        length_m = one_number("length_m", length_m)
    given = checked_points(curve, x, y, scale)
    scales = _scales_to_try(figure, curve, given) if scale is None else [given]
    models = models_of(solids)
    attempts = [(points, _try_all(curve, models, points, length_m)) for points in scales]
    points, trials = max(attempts, key=lambda attempt: _log_likelihood(*attempt))

    notes = []
    if scale is None and not points.is_log and _is_drawn_logarithmic(figure, quantity):
        notes.append(
            f"{np.sum(points.y <= 0):,} of the points are zero or negative, so the misfit is "
            "judged by difference and not by ratio. If they are noise, it also blurs measured "
            "over modelled; try the lowest visibilities alone."
        )
    return Comparison(
        figure=figure,
        models=_ranked(curve, points, trials),
        notes=tuple(notes),
        _curve=curve,
        _points=points,
        _materials=tuple(solids),
        _given_length_m=length_m,
    )
