"""What the paper's figures plot: an axis, a quantity, and what is held fixed along one curve."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks as checks
from .._checks import ArgumentError, Real
from ..storms import SOLID_VISIBILITY_KM
from .readings import Reading, plotted_reflection

FIGURES = range(2, 9)
AXIS_LABELS = {
    "frequency_ghz": "Frequency (GHz)",
    "angle_deg": "Angle of incidence (°)",
    "visibility_km": "Visibility (km)",
}
QUANTITY_LABELS = {
    "r": "|r|, field ratio",
    "t": "|t|, field ratio",
    "reflectance": "Reflected power fraction",
    "transmittance": "Transmitted power fraction",
    "absorptance": "Absorbed power fraction",
    "loss_db": "Loss (dB)",
}


@dataclass(frozen=True)
class Curve:
    """One curve of a figure, for any model and length. With a visibility, it is of a storm."""

    quantity: str
    axis: str
    frequency_ghz: float | None = None
    visibility_km: float | None = None

    @property
    def is_storm(self) -> bool:
        return self.axis == "visibility_km" or self.visibility_km is not None

    def values(self, model: Reading, length_m: Any, x: Real) -> Real:
        at = {"frequency_ghz": self.frequency_ghz, "visibility_km": self.visibility_km}
        at[self.axis] = x  # type: ignore[assignment]
        if self.is_storm:
            storm = at["visibility_km"], length_m, at["frequency_ghz"]
            if self.quantity == "r":
                return plotted_reflection(model, *storm)
            if self.quantity == "reflectance":
                return plotted_reflection(model, *storm) ** 2
            result = model.sparse(*storm)
        else:
            result = model.packed(length_m, at["frequency_ghz"], at.get("angle_deg"))
        values = getattr(result, self.quantity)
        return np.abs(values) if self.quantity in ("r", "t") else values


def distance(metres: float, figures: int = 3) -> str:
    metres = float(f"{metres:.{figures}g}")
    if metres >= 1000:
        return f"{metres / 1000:g} km"
    if metres >= 1:
        return f"{metres:g} m"
    return f"{metres * 1000:g} mm"


def positive_numbers(name: str, values: Any) -> list[float]:
    """One number or a list of them: lengths, frequencies or visibilities."""
    array = np.atleast_1d(checks.non_negative(name, values))
    if array.ndim > 1 or not array.size:
        raise ArgumentError(name, "must be one number, or a flat list of at least one")
    checks.require(array > 0, name, array, "is not positive; give more than zero")
    if name == "frequency_ghz":
        checks.frequency(array)
    if name == "visibility_km":
        advice = "is less than solid dust's; Figs 2-5 show the paper's zero visibility"
        checks.require(array > SOLID_VISIBILITY_KM, name, array, advice)
    return array.tolist()


def one_number(name: str, value: Any) -> float:
    numbers = positive_numbers(name, value)
    if len(numbers) > 1:
        raise ArgumentError(name, "has several values, but the points are one curve; give one")
    return numbers[0]


def curve_of(figure: int, quantity: str, frequency_ghz: Any, visibility_km: Any) -> Curve:
    """The curve that these describe. Fig. 6 has both of a storm's axes; the one not fixed is x."""
    if figure not in FIGURES:
        raise ArgumentError("figure", f"= {figure!r} is none of the paper's plots; give 2 to 8")
    checks.choice("quantity", quantity, tuple(QUANTITY_LABELS))
    if figure in (2, 3):
        axis, needed = "frequency_ghz", None
    elif figure in (4, 5):
        axis, needed = "angle_deg", "frequency_ghz"
    elif figure == 7 or (figure == 6 and visibility_km is None):
        axis, needed = "visibility_km", "frequency_ghz"
    else:
        axis, needed = "frequency_ghz", "visibility_km"

    fixed = {}
    for name, value in {"frequency_ghz": frequency_ghz, "visibility_km": visibility_km}.items():
        if name == needed and value is None:
            raise ArgumentError(name, f"is needed: give the one of your curve in Fig. {figure}")
        if name == needed:
            fixed[name] = one_number(name, value)
        elif value is not None:
            why = "is the x of your points" if name == axis else f"has no part in Fig. {figure}"
            raise ArgumentError(name, f"{why}; leave it out")
    return Curve(quantity, axis, **fixed)
