"""The reader's points, and how far a model is from them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import _checks as checks
from ..._checks import ArgumentError, Real
from ..._checks.quantities import MAX_FREQUENCY_GHZ
from ...storms import SOLID_VISIBILITY_KM
from ..curves import Curve

MIN_POINTS = 3
MAX_POINTS = 1_000_000  # a year of readings a minute apart is 525,600
# A point that lies on the axis of a plot may be read a little below it.
_READING_SLACK = 0.05


class PointError(ArgumentError):
    """One bad point. Its index is kept apart, so that a command can give its line in a file."""

    def __init__(self, name: str, index: int, fault: str) -> None:
        super().__init__(name, f"at index {index}: {fault}")
        self.args = name, index, fault
        self.index, self.fault = index, fault


@dataclass(frozen=True)
class Points:
    """In order of x. On a logarithmic scale, every distance is that of the natural logarithms."""

    x: Real
    y: Real
    is_log: bool

    def scaled(self, values: Real) -> Real:
        if not self.is_log:
            return values
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(values, 0))

    def residuals(self, modelled: Real) -> Real:
        return self.scaled(self.y) - self.scaled(modelled)

    def rms(self, modelled: Real) -> Real:
        """Infinite if the scale is logarithmic and the model is not positive."""
        return np.sqrt(np.mean(self.residuals(modelled) ** 2, axis=-1))

    def thinned(self, count: int) -> Points:
        if len(self.x) <= count:
            return self
        kept = np.linspace(0, len(self.x) - 1, count).round().astype(int)
        return replace(self, x=self.x[kept], y=self.y[kept])


def _require(valid: Any, name: str, values: Real, label: str, advice: str) -> None:
    if not np.all(valid):
        index = int(np.argmin(valid))
        raise PointError(name, index, f"{label} = {values[index]:.10g} {advice}")


def _check_x(curve: Curve, x: Real) -> None:
    _require(np.isfinite(x), "x", x, curve.axis, "is no finite number; leave that point out")
    if curve.axis == "frequency_ghz":
        valid = (x >= 1e-6) & (x <= MAX_FREQUENCY_GHZ)
        advice = f"is out of range; give frequencies above 0 and up to {MAX_FREQUENCY_GHZ:g} GHz"
    elif curve.axis == "visibility_km":
        valid = x > SOLID_VISIBILITY_KM
        advice = "is less than solid dust's; leave that point out"
    elif curve.quantity == "loss_db":
        valid = (x >= 0) & (x < 90)
        advice = "is out of range; give angles from 0 to below 90, where the loss is infinite"
    else:
        valid = (x >= 0) & (x <= 90)
        advice = "is out of range; give angles from 0 to 90 degrees"
    _require(valid, "x", x, curve.axis, advice)


def _check_y(curve: Curve, y: Real) -> None:
    is_finite = np.abs(y) <= checks.LARGEST
    _require(is_finite, "y", y, curve.quantity, "is no finite number; leave that point out")
    # The printed equations do give a negative absorptance and a negative loss.
    if curve.quantity not in ("absorptance", "loss_db"):
        advice = "is negative; give the magnitude as a plain ratio, and not in dB"
        _require(y >= -_READING_SLACK * np.abs(y).max(), "y", y, curve.quantity, advice)


def checked_points(curve: Curve, x: Any, y: Any, scale: str | None) -> Points:
    x, y = checks.real("x", x), checks.real("y", y)
    if x.ndim != 1 or x.shape != y.shape:
        shapes = f"have the shapes {x.shape} and {y.shape}; give two flat lists of one length"
        raise ArgumentError("x", f"and y {shapes}")
    if len(x) > MAX_POINTS:
        raise ArgumentError("x", f"has {len(x):,} points; give at most {MAX_POINTS:,}")
    if len(x):
        _check_x(curve, x)
        _check_y(curve, y)
    if len(x) < MIN_POINTS:
        raise ArgumentError("x", f"has only {len(x)} of the {MIN_POINTS} points that are needed")
    if scale is not None:
        checks.choice("scale", scale, ("linear", "log"))
    if scale == "log":
        advice = "has no logarithm; leave that point out, or use the linear scale"
        _require(y > 0, "y", y, curve.quantity, advice)
    order = np.argsort(x, kind="stable")
    return Points(x[order], y[order], is_log=scale == "log")
