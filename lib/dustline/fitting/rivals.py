"""Other explanations of a measurement: each sets free something that the fit was told."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._checks import Complex
from .holder import Holder
from .search import HIGHEST, polished, search

PLAY_MM = 0.3  # how far a sample that was placed by hand may sit from its stated place


class Rival(NamedTuple):
    error: float  # the mean square
    shift: float  # of ε
    supposing: str
    mimicked_rms: float = 0.01  # sound connectors can leave this much misfit of the same shape


def written(permittivity: complex) -> str:
    return f"{permittivity.real:.4g} - {abs(permittivity.imag):.2g}j"


def other_lengths(holder: Holder, best: complex, air_mm: float, stretch: float = 1) -> Rival:
    """Each face may move by `air_mm`, and the sample's length by a factor of `stretch`."""
    sine_squared = holder.sine_squared.mean()

    def rescaled(permittivity: complex, factor: float = 1) -> complex:
        # ε follows the length so as to keep the sample's phase, which is the floor of the valley.
        return (permittivity - sine_squared) / factor**2 + sine_squared

    def model(permittivity: complex, before_mm: float, after_mm: float, k: float = 1) -> Complex:
        return holder.with_air(before_mm, after_mm).predicted(rescaled(permittivity, k), stretch=k)

    free = [(-min(air_mm, room_mm + PLAY_MM), 0.0, air_mm) for room_mm in holder.room_mm]
    free += [(1 / stretch, 1, stretch)] if stretch > 1 else []
    found, extras, error = polished(holder, model, best, *free)
    found, length_m = rescaled(found, *extras[2:]), holder.thickness_m * extras[2:].prod()
    before_mm, after_mm = np.maximum(extras[:2], np.negative(holder.room_mm)).round(1) + 0
    supposing = f"the air on its two sides changes by {before_mm:+g} and {after_mm:+g} mm"
    if stretch > 1:
        supposing = f"thickness_m is {length_m:.4g} and {supposing}"
    fits_in_holder = length_m <= holder.thickness_m + sum(holder.room_mm) / 1000
    if not (fits_in_holder and 0.9 <= found.real <= HIGHEST):
        supposing = "the holder's lengths are not as you say, or the sample is magnetic"
    return Rival(error, abs(found - best), supposing)


def dispersive(holder: Holder, best: complex) -> Rival:
    """ε is a parabola in √f, given by its two ends and a point that pulls its middle."""
    root = np.sqrt(holder.wavenumber_per_m)
    along = (root - root[0]) / np.ptp(root)
    weights = np.array([(1 - along) ** 2, 2 * along * (1 - along), along**2])

    def model(low: complex, *others: float) -> Complex:
        return holder.predicted(np.append(low, np.array(others).view(complex)) @ weights)

    point = (-np.inf, best.real, np.inf), (-np.inf, best.imag, 0)
    low, others, error = polished(holder, model, best, *point, *point)
    high = complex(*others[2:])
    supposing = f"ε changes across the band, from about {written(low)} to {written(high)}"
    return Rival(error, abs(high - low), supposing, mimicked_rms=0.006)


def magnetic(holder: Holder, best: complex) -> Rival:
    def model(product: complex, *mu: float) -> Complex:
        return holder.predicted(product / complex(*mu), complex(*mu))

    found, mu, error = polished(holder, model, best, (0.01, 1, np.inf), (-np.inf, 0, 0))
    supposing = "the sample is magnetic, or the data were renormalized to another impedance"
    return Rival(error, abs(found / complex(*mu) - best), supposing)


def other_convention(holder: Holder, best: complex) -> Rival:
    conjugate = replace(holder, measured=holder.measured.conj())
    found = search(conjugate)[0]
    supposing = "time goes as exp(-iωt) in the data, so that every S needs its complex conjugate"
    return Rival(conjugate.error(conjugate.predicted(found)), abs(found - best), supposing)
