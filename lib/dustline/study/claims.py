"""Each claim of the paper's abstract and section 5, in our words, as a test that can fail."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from .._checks import Real
from ..interfaces import fresnel
from ..layers import Solution
from ..mixing import Mixture
from ..storms import CONSTITUENTS, volume_fraction
from . import settings
from .readings import EXACT, Reading, rms_reflection


@dataclass(frozen=True)
class Claim:
    """`test` says, for a reading, at which values of the axis `over` the claim is true."""

    number: int
    figure: int
    statement: str
    over: str
    test: Callable[[Reading], Any]


AXES_M = {"L": settings.CLAIM_LENGTHS_M, "V": 1000 * settings.CLAIM_VISIBILITIES_KM}
CLAIMS: list[Claim] = []


def _claim(figure: int, over: str, statement: str) -> Callable[[Callable[[Reading], Any]], None]:
    return lambda test: CLAIMS.append(Claim(len(CLAIMS) + 1, figure, statement, over, test))


def rises(curve: Real, axis: int = -1) -> Any:
    """Gains at least 0.1% from end to end, and never falls back by over a quarter of that gain."""
    curve = np.moveaxis(curve, axis, -1)
    gain = curve[..., -1] - curve[..., 0]
    setback = (np.maximum.accumulate(curve, axis=-1) - curve).max(axis=-1)
    return (gain > 1e-3 * abs(curve).max(axis=-1)) & (setback <= gain / 4)


def is_near_75(angle_deg: Any) -> Any:
    return (angle_deg >= settings.NEAR_75_DEG[0]) & (angle_deg <= settings.NEAR_75_DEG[1])


def is_dip(curve: Real) -> Any:
    """Which points along the last axis, the two ends left out, are local minima."""
    return (curve[..., 1:-1] < curve[..., :-2]) & (curve[..., 1:-1] <= curve[..., 2:])


def _least_near_75(curve: Real) -> Any:
    return is_near_75(settings.CLAIM_ANGLES_DEG[curve.argmin(axis=-1)]).all(axis=1)


@cache
def _spectrum(reading: Reading) -> Solution:
    """Packed, on the axes (length, frequency)."""
    return reading.packed(settings.CLAIM_LENGTHS_M[:, None], settings.CLAIM_BAND_GHZ)


@cache
def _fan(reading: Reading) -> Solution:
    """Packed, on the axes (length, frequency, angle)."""
    frequency_ghz = np.array(settings.FREQUENCIES_GHZ)[:, None]
    length_m = settings.CLAIM_LENGTHS_M[:, None, None]
    return reading.packed(length_m, frequency_ghz, settings.CLAIM_ANGLES_DEG)


# Sparse, on the axes (visibility, path, frequency).
_STORM_GRID = (
    settings.CLAIM_VISIBILITIES_KM[:, None, None],
    np.array(settings.CLAIM_PATHS_M)[:, None],
    settings.CLAIM_BAND_GHZ[::10],
)


def _packed_and_sparse(reading: Reading) -> tuple[Solution, Solution]:
    """Both at each length, for the paper has one L for the two."""
    case = settings.CLAIM_LENGTHS_M, settings.TYPICAL_GHZ
    return reading.packed(*case), reading.sparse(settings.TYPICAL_VISIBILITY_KM, *case)


@cache
def _storm(reading: Reading) -> Solution:
    return reading.sparse(*_STORM_GRID)


@cache
def _storm_reflection(reading: Reading) -> Real:
    return rms_reflection(reading, *_STORM_GRID)


def _falls_with_visibility(values: Real) -> Any:
    """Whether a step to the next visibility lowers it; the last repeats the one before."""
    falls: Any = (np.diff(values, axis=0) < -1e-9 * abs(values[:-1])).all(axis=(1, 2))
    return np.append(falls, falls[-1])


def _of_each_grain(quantity: str) -> Real:
    return np.array([getattr(grain, quantity)(settings.CLAIM_BAND_GHZ) for grain in CONSTITUENTS])


@_claim(2, "L", "Packed dust reflects more as frequency rises")
def _(reading: Reading) -> Any:
    return rises(np.abs(_spectrum(reading).r))


@_claim(2, "L", "Packed dust transmits less as frequency rises")
def _(reading: Reading) -> Any:
    return rises(_spectrum(reading).loss_db)


@_claim(3, "L", "Packed dust absorbs more as frequency rises")
def _(reading: Reading) -> Any:
    return rises(_spectrum(reading).absorptance)


@_claim(3, "L", "The effective conductivity of each material rises with frequency")
def _(reading: Reading) -> Any:
    return rises(_of_each_grain("effective_conductivity_s_per_m")).all()


@_claim(3, "L", "The loss tangent of each material rises with frequency")
def _(reading: Reading) -> Any:
    return (np.diff(_of_each_grain("loss_tangent")) > 0).all()


@_claim(3, "L", "In each material, polarization loss outweighs conduction")
def _(reading: Reading) -> Any:
    conduction = np.array([grain.conductivity for grain in CONSTITUENTS])[:, None]
    return (_of_each_grain("effective_conductivity_s_per_m") > 2 * conduction).all()


@_claim(4, "L", "Reflection dips at some angle and rises again: a Brewster effect")
def _(reading: Reading) -> Any:
    return is_dip(np.abs(_fan(reading).r)).any(axis=-1).all(axis=1)


@_claim(4, "L", "Reflection is least near 75° (abstract)")
def _(reading: Reading) -> Any:
    return _least_near_75(np.abs(_fan(reading).r))


@_claim(4, "L", "Transmission is greatest near 75°")
def _(reading: Reading) -> Any:
    return _least_near_75(_fan(reading).loss_db)


@_claim(5, "L", "Absorption falls with angle to a dip near 75° (a local minimum counts)")
def _(reading: Reading) -> Any:
    absorptance = _fan(reading).absorptance
    is_lower = absorptance[..., 1:-1] < absorptance[..., :1]
    dips = is_dip(absorptance) & is_lower & is_near_75(settings.CLAIM_ANGLES_DEG[1:-1])
    return dips.any(axis=-1).all(axis=1)


@_claim(5, "L", "Averaged over angle, absorption rises with frequency")
def _(reading: Reading) -> Any:
    return rises(_fan(reading).absorptance.mean(axis=-1))


@_claim(6, "L", "A sparse storm reflects at least 100 times less field than packed dust (abstract)")
def _(reading: Reading) -> Any:
    packed, sparse = _packed_and_sparse(reading)
    return 100 * abs(sparse.r) < abs(packed.r)


@_claim(6, "L", "A sparse storm transmits about twice (1.6 to 2.4 times) the field of packed dust")
def _(reading: Reading) -> Any:
    packed, sparse = _packed_and_sparse(reading)
    gain_db = packed.loss_db - sparse.loss_db
    return (gain_db >= 20 * np.log10(1.6)) & (gain_db <= 20 * np.log10(2.4))


@_claim(6, "L", "A sparse storm reflects more as frequency rises")
def _(reading: Reading) -> Any:
    grid = settings.CLAIM_LENGTHS_M[:, None], settings.CLAIM_BAND_GHZ
    return rises(np.abs(reading.sparse(settings.TYPICAL_VISIBILITY_KM, *grid).r))


@_claim(6, "V", "Its transmission falls linearly with frequency (within 5% of the fall)")
def _(reading: Reading) -> Any:
    t = abs(_storm(reading).t)
    line = np.linspace(t[..., 0], t[..., -1], t.shape[-1], axis=-1)
    is_straight = abs(t - line).max(axis=-1) <= 0.05 * (t[..., 0] - t[..., -1])
    return (is_straight & rises(_storm(reading).loss_db)).all(axis=1)


@_claim(6, "V", "It reflects less as visibility improves")
def _(reading: Reading) -> Any:
    return _falls_with_visibility(_storm_reflection(reading))


@_claim(6, "V", "It transmits more as visibility improves")
def _(reading: Reading) -> Any:
    return _falls_with_visibility(_storm(reading).loss_db)


def _way_to_grain() -> Real:
    """How far the mixture's ε' is from air (0) to the grain (1), on (visibility, grain)."""
    fraction = volume_fraction(settings.CLAIM_VISIBILITIES_KM)
    mixed = [Mixture(g, fraction).complex_permittivity(settings.TYPICAL_GHZ) for g in CONSTITUENTS]
    return (np.real(mixed).T - 1) / [grain.permittivity.real - 1 for grain in CONSTITUENTS]


@_claim(6, "V", "The mixture's permittivity lies between that of air and that of the grains")
def _(reading: Reading) -> Any:
    return ((_way_to_grain() > 0) & (_way_to_grain() < 1)).all(axis=1)


@_claim(6, "V", "At low visibility it comes nearer to the grains' than to the air's")
def _(reading: Reading) -> Any:
    return (_way_to_grain() > 0.5).all(axis=1)


@_claim(6, "V", "At high visibility it is near the air's (under 1% of the way to the grains')")
def _(reading: Reading) -> Any:
    return (_way_to_grain() < 0.01).all(axis=1)


@_claim(6, "V", "The match to air sets the reflection (within a factor of 2 of the first face's)")
def _(reading: Reading) -> Any:
    first = Mixture(CONSTITUENTS[0], volume_fraction(_STORM_GRID[0]))
    ratio = _storm_reflection(reading) / abs(fresnel(first, frequency_ghz=_STORM_GRID[2]).r)
    return ((ratio > 0.5) & (ratio < 2)).all(axis=(1, 2))


@_claim(7, "V", "A sparse storm absorbs less as visibility improves")
def _(reading: Reading) -> Any:
    return _falls_with_visibility(_storm(reading).absorptance)


@_claim(7, "V", "Mismatch with the air is a cause of the loss (1% of it, on any path or frequency)")
def _(reading: Reading) -> Any:
    share = _storm_reflection(reading) ** 2 / abs(1 - _storm(reading).transmittance)
    return (share >= 0.01).any(axis=(1, 2))


@_claim(7, "V", "Dielectric loss in the grains is a cause of it (half of it or more)")
def _(reading: Reading) -> Any:
    clear_air_db = reading.sparse(np.inf, *_STORM_GRID[1:]).loss_db
    storm = _storm(reading)
    is_from_dust = storm.loss_db - clear_air_db >= abs(storm.loss_db) / 2
    return (is_from_dust & (storm.absorptance > storm.reflectance)).all(axis=(1, 2))


@_claim(8, "V", "A sparse storm absorbs more as frequency rises")
def _(reading: Reading) -> Any:
    return rises(_storm(reading).absorptance).all(axis=1)


@_claim(8, "V", "Its loss depends on both frequency and visibility (abstract)")
def _(reading: Reading) -> Any:
    loss_db = _storm(reading).loss_db
    return rises(loss_db).all(axis=1) & _falls_with_visibility(loss_db)


@cache
def truth(claim: Claim, reading: Reading = EXACT) -> Any:
    """Whether the claim is true at each value of its axis."""
    return np.broadcast_to(claim.test(reading), AXES_M[claim.over].shape)
