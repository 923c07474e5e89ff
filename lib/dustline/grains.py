"""What dust costs a kilometre, with the grains' moisture and size taken into account."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Real
from ._mie import extinction_over_size
from .materials import DB_PER_NEPER, WATER, Dispersive, Medium, vacuum_wavenumber_per_m
from .mixing import Mixture
from .storms import CONSTITUENTS, composition, volume_fraction

# Mie's series needs about |n| x terms. A grain of this many is no dust, and would take minutes.
MAX_MIE_TERMS = 1e5


def _mie_extinction_per_m(
    core: Medium, film_fraction: Any, frequency_ghz: Real, diameter_um: Real
) -> Real:
    """Extinction cross-section over volume for one sphere: 3 Q_ext / 2D."""
    if np.any(core.permeability != 1):
        raise ValueError("constituents must be non-magnetic to use grain_diameter_um; leave it out")
    k0 = vacuum_wavenumber_per_m(frequency_ghz)
    size = k0 * diameter_um / 2e6
    solid, water = (medium.complex_permittivity(frequency_ghz) for medium in (core, WATER))
    largest = np.maximum(abs(solid), np.where(film_fraction > 0, abs(water), 1))
    advice = "is too many wavelengths across for Mie's series; give a smaller one, in µm"
    terms = np.sqrt(largest) * size
    checks.require(terms <= MAX_MIE_TERMS, "grain_diameter_um", diameter_um, advice)
    q_over_size = extinction_over_size(solid, size, water, film_fraction)
    checks.finite_result(q_over_size, "constituents: a lossless grain resonates; add a little loss")
    return 0.75 * k0 * q_over_size


def attenuation_db_per_km(
    *,
    frequency_ghz: ArrayLike,
    visibility_km: ArrayLike,
    constituents: Sequence[Medium] = CONSTITUENTS,
    shares: Sequence[ArrayLike] | None = None,
    moisture_fraction: ArrayLike = 0.0,
    grain_diameter_um: ArrayLike | None = None,
    water: str = "droplets",
    volume: str = "paper",
) -> Real:
    """The specific attenuation of a dust storm; by default, the paper's model corrected.

    Parameters
    ----------
    frequency_ghz, visibility_km, constituents, shares : as for `solve` and `storm`.
    moisture_fraction : the part of each grain's volume that is water.
    grain_diameter_um : if given, Mie theory for independent spheres of this size replaces the
        mixing rule.
    water : "droplets" spread through the grain, or a "film" that coats it, which loses more.
        With a diameter, which includes the film, the series is that of a coated sphere.
    volume : how the visibility sets the volume of dust; see `volume_fraction`. "paper" is the
        paper's Eq. 23, so a change of diameter holds the volume fixed. "optical" needs a diameter,
        and holds the true visibility fixed.

    Gas and rain are not included.

    >>> print(f"{attenuation_db_per_km(frequency_ghz=37, visibility_km=0.1):.5f}")
    0.01403
    >>> coarse = {"grain_diameter_um": 30, "volume": "optical"}
    >>> print(f"{attenuation_db_per_km(frequency_ghz=37, visibility_km=0.1, **coarse):.5f}")
    0.03794
    """
    shapes = checks.shapes_of(
        frequency_ghz=frequency_ghz,
        visibility_km=visibility_km,
        moisture_fraction=moisture_fraction,
        grain_diameter_um=grain_diameter_um,
    )
    parts = composition(constituents, shares, shapes)
    frequency = checks.frequency(frequency_ghz)
    is_optical = checks.choice("volume", volume, ("paper", "optical")) == "optical"
    if is_optical and grain_diameter_um is None:
        raise ValueError(
            "volume = 'optical' needs grain_diameter_um, for one visibility means more dust if "
            "the grains are larger; give their size, or leave volume out"
        )
    seen_um = grain_diameter_um if is_optical else None
    fraction = volume_fraction(visibility_km, grain_diameter_um=seen_um)
    moisture = checks.fraction("moisture_fraction", moisture_fraction)
    is_film = checks.choice("water", water, ("droplets", "film")) == "film"

    def nepers_per_m(dry: Medium) -> Real:
        grain = Mixture(WATER, moisture, host=dry)
        if grain_diameter_um is not None:
            diameter = checks.non_negative("grain_diameter_um", grain_diameter_um)
            core, film_fraction = (dry, moisture) if is_film else (grain, 0.0)
            return fraction * _mie_extinction_per_m(core, film_fraction, frequency, diameter) / 2
        if is_film and np.any(moisture):
            # A small coated sphere polarizes as Maxwell Garnett's mixture of its core in its coat.
            grain = Mixture(dry, 1 - moisture, host=WATER)
        return abs(Mixture(grain, fraction).propagation_constant_per_m(frequency).real)

    return 1000 * DB_PER_NEPER * sum(share * nepers_per_m(grain) for grain, share in parts)


class _Water(Dispersive):
    """The class of WATER in the first release's pickles, which load as today's WATER."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        object.__setattr__(self, "__class__", Dispersive)
        vars(self).update(vars(WATER))
