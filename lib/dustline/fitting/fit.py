"""The permittivity of a sample, from its measured reflection and transmission.

A phase is known only to whole turns, so many permittivities fit one frequency. The fit lists
them all in closed form, keeps those that suit the whole sweep, and polishes these by least
squares. It then tries to prove itself wrong, and warns if it can.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _checks as checks
from .._checks import Complex, Real
from .._values import CheckedValue, frozen
from ..layers import Layer, checked_layers
from .doubts import gravest_doubt
from .holder import Holder
from .search import CHECK_POINTS, polished, search
from .touchstone import HIGHEST_GHZ, read_sweep

MAX_WAVELENGTHS = 200  # of the sample's length, in vacuum


@dataclass(frozen=True, eq=False)
class Fit(CheckedValue):
    """The best `permittivity`, and the measured and fitted S11 (`r`) and S21 (`t`).

    `rms_error` is the root mean square of |fitted - measured|, over r and t together.
    `warnings` keeps the text of the warning, if the fit gave one.
    """

    permittivity: complex
    rms_error: float
    warnings: tuple[str, ...]
    frequency_ghz: Real = field(repr=False)
    measured_r: Complex = field(repr=False)
    measured_t: Complex = field(repr=False)
    fitted_r: Complex = field(repr=False)
    fitted_t: Complex = field(repr=False)


def _one_number(name: str, number: Real) -> float:
    if number.ndim:
        raise ValueError(f"{name} must be one number; fit each sample on its own")
    return float(number)


def _band(band_ghz: Any) -> tuple[float, float]:
    ends = checks.non_negative("band_ghz", (0, HIGHEST_GHZ) if band_ghz is None else band_ghz)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise ValueError("band_ghz must be two frequencies, the lower first, such as (8, 9)")
    return ends[0], ends[1]


def _known_layers(name: str, layers: Iterable[Layer]) -> list[Layer]:
    stack, shapes = checked_layers(layers, name)
    if any(shapes.values()):
        raise ValueError(f"{name} holds an array; give each layer one material and one thickness")
    return stack


def _require_sound(holder: Holder, name: str) -> None:
    lowest_ghz, highest_ghz = holder.frequency_ghz[[0, -1]]
    if holder.cutoff_ghz >= lowest_ghz:
        raise ValueError(
            f"cutoff_ghz = {holder.cutoff_ghz:g}, but {name} starts at {lowest_ghz:g} GHz, "
            "where the empty guide carries no wave; give the cutoff in GHz, and band_ghz above it"
        )
    wavelengths = holder.wavenumber_per_m[-1] * holder.thickness_m / (2 * np.pi)
    if not 1e-9 <= wavelengths <= MAX_WAVELENGTHS:
        raise ValueError(
            f"thickness_m = {holder.thickness_m:g} is {wavelengths:.3g} wavelengths at the "
            f"{highest_ghz:g} GHz of {name}, outside 1e-9 to {MAX_WAVELENGTHS}; "
            "give the sample's length in metres, and check the unit of the frequencies"
        )
    sides = ("after", "before") if holder.is_from_port_2 else ("before", "after")
    _, t_before, _, _, t_after = holder.around()
    for side, t in zip(sides, (t_before, t_after), strict=True):
        if not abs(t).max() > 1e-7:
            raise ValueError(f"{side} lets no wave through; check its materials and thicknesses")


def fit_permittivity(
    measurement: Any,
    *,
    thickness_m: float,
    before: Iterable[Layer] = (),
    after: Iterable[Layer] = (),
    cutoff_ghz: float = 0,
    band_ghz: tuple[float, float] | None = None,
    offset_m: float = 0,
) -> Fit:
    """The one permittivity that best explains a sample's S11 and S21 over a band.

    Parameters
    ----------
    measurement : the path of a two-port Touchstone file, or a scikit-rf `Network`.
        Its reference impedance is taken to be that of the empty line.
    thickness_m : the length of the sample alone.
    before, after : the known layers, such as air or washers, from port 1 to the sample
        and from the sample to port 2.
    cutoff_ghz : that of the empty waveguide's TE mode; 0 for a coaxial line or free space.
    band_ghz : (low, high), to fit those frequencies alone; by default the whole sweep.
    offset_m : how far the sample has slid towards port 2 from where the lengths put it.

    The sample is taken to be uniform and not magnetic. No guess is needed for ε' from 1 to 100.
    Time goes as exp(+jωt), and the result has no gain. A `UserWarning` says when the number is
    in doubt, and why. It needs dustline[course].
    """
    thickness_m = _one_number("thickness_m", checks.non_negative("thickness_m", thickness_m))
    cutoff_ghz = _one_number("cutoff_ghz", checks.non_negative("cutoff_ghz", cutoff_ghz))
    offset = checks.between("offset_m", offset_m, -0.5, 0.5, "in metres, towards port 2")
    offset_mm = 1e3 * _one_number("offset_m", offset)
    before = _known_layers("before", before)
    after = _known_layers("after", after)
    sweep = read_sweep(measurement, _band(band_ghz))
    if sweep.is_from_port_2:  # the holder is described as the driven port sees it
        before, after = after[::-1], before[::-1]
        offset_mm = -offset_mm
    holder = Holder(
        frequency_ghz=sweep.frequency_ghz,
        measured=np.array([sweep.r, sweep.t]),
        thickness_m=thickness_m,
        sides=(before, after),
        cutoff_ghz=cutoff_ghz,
        offset_mm=offset_mm,
        is_from_port_2=sweep.is_from_port_2,
    )
    _require_sound(holder, sweep.name)

    with np.errstate(all="ignore"):  # a wild trial overflows, and loses
        checked = holder.thinned(CHECK_POINTS)
        start, *others = search(checked)
        best, _, error = polished(holder, holder.predicted, start)
        doubt = gravest_doubt(checked, best, others, sweep.runs)
        fitted_r, fitted_t = holder.predicted(best)
    doubts = (f"{sweep.name}: {doubt}",) if doubt else ()
    if doubts:
        warnings.warn(doubts[0], UserWarning, stacklevel=2)
    return Fit(
        permittivity=best,
        rms_error=float(np.sqrt(error)),
        warnings=doubts,
        frequency_ghz=frozen(sweep.frequency_ghz),
        measured_r=frozen(sweep.r),
        measured_t=frozen(sweep.t),
        fitted_r=frozen(fitted_r),
        fitted_t=frozen(fitted_t),
    )
