"""The permittivity of a sample, from its measured reflection and transmission.

A phase is known only to whole turns, so many permittivities fit one frequency. The fit lists
them all in closed form, keeps those that suit the whole sweep, and polishes these by least
squares. It then tries to prove itself wrong, and warns if it can.
"""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _checks as checks
from .._checks import Complex, Real
from .._values import CheckedValue, frozen
from ..cascade import solve
from ..layers import Layer, checked_layers
from ..materials import vacuum_wavenumber_per_m
from .doubts import gravest_doubt
from .holder import Holder
from .search import CHECK_POINTS, polished, search
from .touchstone import HIGHEST_GHZ, Sweep, read_sweep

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


def _one_number(name: str, value: Any) -> float:
    number = checks.non_negative(name, value)
    if number.ndim:
        raise ValueError(f"{name} must be one number; fit each sample on its own")
    return float(number)


def _band(band_ghz: Any) -> tuple[float, float]:
    ends = checks.non_negative("band_ghz", (0, HIGHEST_GHZ) if band_ghz is None else band_ghz)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise ValueError("band_ghz must be two frequencies, the lower first, such as (8, 9)")
    return ends[0], ends[1]


def _known_layers(name: str, layers: Iterable[Layer]) -> list[Layer]:
    try:
        stack, shapes = checked_layers(layers)
    except TypeError as error:
        raise TypeError(str(error).replace("layers", name, 1)) from None
    if any(shapes.values()):
        raise ValueError(f"{name} holds an array; give each layer one material and one thickness")
    return stack


def _holder(
    sweep: Sweep, thickness_m: float, before: list[Layer], after: list[Layer], cutoff_ghz: float
) -> Holder:
    frequency_ghz = sweep.frequency_ghz
    if cutoff_ghz >= frequency_ghz[0]:
        raise ValueError(
            f"cutoff_ghz = {cutoff_ghz:g}, but {sweep.name} starts at {frequency_ghz[0]:g} GHz, "
            "where the empty guide carries no wave; give the cutoff in GHz, and band_ghz above it"
        )
    wavenumber_per_m = vacuum_wavenumber_per_m(frequency_ghz)
    wavelengths = wavenumber_per_m[-1] * thickness_m / (2 * np.pi)
    if not 1e-9 <= wavelengths <= MAX_WAVELENGTHS:
        raise ValueError(
            f"thickness_m = {thickness_m:g} is {wavelengths:.3g} wavelengths at the "
            f"{frequency_ghz[-1]:g} GHz of {sweep.name}, outside 1e-9 to {MAX_WAVELENGTHS}; "
            "give the sample's length in metres, and check the unit of the frequencies"
        )
    if sweep.is_from_port_2:
        before, after = after[::-1], before[::-1]
    sine = cutoff_ghz / frequency_ghz
    angle_deg = np.degrees(np.arcsin(sine))
    front, back, behind = (
        solve(layers, frequency_ghz=frequency_ghz, angle_deg=angle_deg, polarization="TE")
        for layers in (before, before[::-1], after)
    )
    names = ("after", "before") if sweep.is_from_port_2 else ("before", "after")
    for name, known in zip(names, (front, behind), strict=True):
        if not abs(known.t).max() > 1e-7:
            raise ValueError(f"{name} lets no wave through; check its materials and thicknesses")
    return Holder(
        thickness_m,
        room_mm=[1e3 * sum(float(part.thickness_m) for part in side) for side in (before, after)],
        measured=np.array([sweep.r, sweep.t]),
        wavenumber_per_m=wavenumber_per_m,
        sine_squared=sine**2,
        before=np.array([front.r, front.t, back.r]),
        after=np.array([behind.r, behind.t]),
    )


def fit_permittivity(
    measurement: Any,
    *,
    thickness_m: float,
    before: Iterable[Layer] = (),
    after: Iterable[Layer] = (),
    cutoff_ghz: float = 0,
    band_ghz: tuple[float, float] | None = None,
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

    The sample is taken to be uniform and not magnetic. No guess is needed for ε' from 1 to 100.
    Time goes as exp(+jωt), and the result has no gain. A `UserWarning` says when the number is
    in doubt, and why. It needs dustline[course].
    """
    thickness_m = _one_number("thickness_m", thickness_m)
    cutoff_ghz = _one_number("cutoff_ghz", cutoff_ghz)
    before, after = _known_layers("before", before), _known_layers("after", after)
    sweep = read_sweep(measurement, _band(band_ghz))
    holder = _holder(sweep, thickness_m, before, after, cutoff_ghz)

    with np.errstate(all="ignore"):  # a wild trial overflows, and loses
        checked = holder.thinned(CHECK_POINTS)
        start, *others = search(checked)
        best, _, error = polished(holder, holder.predicted, start)
        doubt = gravest_doubt(checked, best, others)
        curves = sweep.frequency_ghz, *holder.measured, *holder.predicted(best)
    doubts = (f"{sweep.name}: {doubt}",) if doubt else ()
    if doubts:
        warnings.warn(doubts[0], UserWarning, stacklevel=2)
    return Fit(best, float(np.sqrt(error)), doubts, *map(frozen, curves))
