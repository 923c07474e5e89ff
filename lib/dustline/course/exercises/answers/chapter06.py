"""Turning a sentence into a test."""

from math import inf
from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question

_CURVES = [[1, 3, 2, 5], [2, 6, 5, 3, 7, 6], [1, 2, 4, 8], [5, 4, 1, 2], [-4, -2, -3, -1]]
_CURVES += [[3, 1, 9, 8, 10, 3, 4], [1, 5, 2], [9, 5, 6, 1, 2]]


def _packed(length_m: float) -> list[dl.Layer]:
    return [dl.Layer(grain, length_m / 3) for grain in (dl.SAND, dl.SILT, dl.CLAY)]


def _length_mm(ratio: float, *, reflects: bool = True) -> Any:
    """Of the packed stack that passes, in one pass, `ratio` times less field than the storm."""
    zero_db, metre_db = (dl.paper.one_pass(_packed(m), frequency_ghz=37).loss_db for m in (0, 1))
    storm_db = dl.solve(dl.storm(visibility_km=0.1, length_m=1000), frequency_ghz=37).loss_db
    return 1000 * (storm_db + 20 * np.log10(ratio) - reflects * zero_db) / (metre_db - zero_db)


def _t_at_40_over_20_ghz(thickness_mm: float) -> Any:
    t = dl.solve([dl.Layer(dl.SAND, thickness_mm / 1000)], frequency_ghz=[20, 40]).t
    return abs(t[1] / t[0])


def _half_way_fraction() -> Any:
    fractions, sand = np.linspace(0, 1, 1001), dl.SAND.permittivity.real
    return np.interp((1 + sand) / 2, np.real(dl.maxwell_garnett(sand, fractions)), fractions)


def _gain_and_setback(curve: Any) -> tuple[Any, Any]:
    return curve[-1] - curve[0], np.max(np.maximum.accumulate(curve) - curve)


def _with_setback(slipped: Any) -> Any:
    return lambda curve: (curve[-1] - curve[0], slipped(curve))


def _setback_over_gain(power: int = 1) -> Any:
    r = dl.solve(_packed(0.6e-3), frequency_ghz=np.linspace(10, 100, 91)).r
    gain, setback = _gain_and_setback(np.abs(r) ** power)
    return setback / gain


def _no_slab_loss_db() -> Any:
    return dl.paper.one_pass([dl.Layer(dl.SAND, 0)], frequency_ghz=37).loss_db


ANSWERS = {
    "6.1": Question(
        lambda: _length_mm(2),
        "in mm",
        (
            "Write the sentence as an equation. What must |t| of the packed stack be?",
            "It must be half of the storm's. Divide by 0.884, and take the logarithm.",
        ),
        {
            _length_mm(2, reflects=False) / _length_mm(2): "You left out the factor 0.884.",
            _length_mm(2**0.5) / _length_mm(2): "That doubles the power. The claim is of fields.",
            1 / np.log(10): "That used the logarithm to base 10. Undoing exp takes ln.",
        },
    ),
    "6.2": Design(
        (Parameter("thickness_mm"),),
        "|t| at 40 GHz over |t| at 20 GHz",
        _t_at_40_over_20_ghz,
        (1.15, inf),
        (
            "At what thickness do a slab's multiple reflections cancel, and at what do they add?",
            "A slab that is half a wave thick at 40 GHz is a quarter of a wave thick at 20 GHz.",
            "Use the wavelength in the sand, which is that in air divided by √3.776.",
        ),
    ),
    "6.3": Question(
        _half_way_fraction,
        "as a fraction",
        (
            "The sentence starts to be true when the mixture is half way from 1 to 3.776.",
            "Set the mixing rule equal to 2.388, multiply out, and solve for the volume fraction.",
        ),
        {
            0.5 / _half_way_fraction(): "A mixture is not a plain average. Use the mixing rule.",
            (3.776 + 5) / 6: "That uses the dilute rule. Keep the full rule's denominator.",
        },
    ),
    "6.4": Function(
        ("curve",),
        "(gain, setback)",
        _gain_and_setback,
        [(np.array(curve, dtype=float),) for curve in _CURVES],
        (
            "Walk along the curve, and keep the highest value that you have met so far.",
            "At each point take that highest value less the present one. Keep the largest result.",
        ),
        slips={
            "The gain is the last value less the first, not the largest less the smallest.": (
                lambda curve: (np.ptp(curve), _gain_and_setback(curve)[1])
            ),
            "The gain keeps its sign: a curve that ends lower has a negative gain.": (
                lambda curve: (abs(curve[-1] - curve[0]), _gain_and_setback(curve)[1])
            ),
            "A setback may take several steps. Measure it from the highest value so far.": (
                _with_setback(lambda curve: max(0, -np.diff(curve).min()))
            ),
            "A small rise does not end a setback; only a new highest value does.": _with_setback(
                lambda c: max(map(np.ptp, np.split(c, np.flatnonzero(np.diff(c) > 0) + 1)))
            ),
            "The last point is left out of the setback. The curve may be lowest there.": (
                _with_setback(lambda curve: _gain_and_setback(curve[:-1])[1])
            ),
            "The deepest setback need not be at the end.": _with_setback(lambda c: c.max() - c[-1]),
            "Measure from the highest value so far, not from a later one.": _with_setback(np.ptp),
        },
    ),
    "6.5": Question(
        _setback_over_gain,
        "as a plain ratio",
        (
            "The curve is abs(EXACT.packed(length_m, band_ghz).r), with the length in metres.",
            "Give that curve to your function, and divide its second result by its first.",
        ),
        {
            _setback_over_gain() ** -2: "That is the gain over the setback. Turn it over.",
            _setback_over_gain(2) / _setback_over_gain(): "That is for the power. Use |r| itself.",
        },
    ),
    "6.6": Question(
        _no_slab_loss_db,
        "in dB",
        (
            "The material stays, so which other quantity in the formula can you take away?",
            "A slab of no thickness loses nothing. Put L = 0 into the formula, and turn t into dB.",
        ),
        {
            0.5: "That is 10 log₁₀ of t. A ratio of fields takes 20 log₁₀.",
            10 ** (-_no_slab_loss_db() / 20) / _no_slab_loss_db(): "That is t. Give it in dB.",
        },
    ),
}
