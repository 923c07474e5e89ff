"""The incident wave, and the transmission line that each medium presents to it (chapter 3).

At an angle a medium has γ = j k0 n cos θ along the normal, and the wave impedance
Z = η cos θ for TM or η / cos θ for TE. Impedances here are in units of η0.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._arrays import filled, where
from ._checks import Complex, Real, Shape
from .materials import (
    PERFECT_CONDUCTOR,
    VACUUM_IMPEDANCE_OHM,
    Medium,
    checked_medium,
    outgoing_root,
    vacuum_wavenumber_per_m,
)

# Stands in for a zero cosine, to take the limit of 0/0. Nothing above rounding can see it.
VANISHING = 1e-100
# Far above anything that VANISHING is a factor of, and far below any true index or impedance.
VANISHED = 1e-50


def normal_index(
    permittivity: Any, permeability: Any, snell_coarse: Any, snell_fine: Any
) -> Complex:
    """n cos θ = √(εμ - n² sin²θ), with one n sin θ in all media (the paper's Eqs 11 and 12)."""
    n_cos = outgoing_root((permittivity * permeability - snell_coarse) - snell_fine, permeability)
    # At the critical angle itself, take the limit from the side where no power flows.
    return where(n_cos == 0, np.complex128(-1j * VANISHING), n_cos)


def wave_impedance(is_tm: bool, permittivity: Any, permeability: Any, n_cos: Any) -> Complex:
    """Z = η cos θ for TM (the paper's Eq. 17) or η / cos θ for TE, since η = n/ε = μ/n."""
    return n_cos / permittivity if is_tm else permeability / n_cos


@dataclass(frozen=True, eq=False)
class Wave:
    """A checked plane wave.

    Snell's constant n² sin²θ is kept as the sum of `snell_coarse` and `snell_fine`. Near grazing
    those are the source's n² and -n² cos²θ, so that taking them from εμ in turn loses no digits.
    """

    frequency_ghz: Real
    is_tm: bool
    snell_coarse: Real
    snell_fine: Real
    source_impedance: Real
    is_grazing: Any
    shape: Shape

    @property
    def wavenumber_per_m(self) -> Real:
        return vacuum_wavenumber_per_m(self.frequency_ghz)

    @property
    def tangential_index_squared(self) -> Real:
        return self.snell_coarse + self.snell_fine

    def constants(self, medium: Medium) -> tuple[Complex, Complex]:
        """ε and μ."""
        return medium._permittivity(self.frequency_ghz), medium.permeability

    def normal_index(self, medium: Medium) -> Complex:
        return normal_index(*self.constants(medium), self.snell_coarse, self.snell_fine)

    def line(self, medium: Medium) -> tuple[Complex, Complex]:
        """Z, and γ per metre."""
        constants = self.constants(medium)
        n_cos = normal_index(*constants, self.snell_coarse, self.snell_fine)
        return wave_impedance(self.is_tm, *constants, n_cos), 1j * self.wavenumber_per_m * n_cos

    def impedance(self, medium: Medium) -> Any:
        """Z, which is zero for a perfect conductor at any angle."""
        if medium is PERFECT_CONDUCTOR:
            return np.complex128(0)
        constants = self.constants(medium)
        n_cos = normal_index(*constants, self.snell_coarse, self.snell_fine)
        return wave_impedance(self.is_tm, *constants, n_cos)

    def in_ohms(self, impedance: Any) -> Complex:
        """An impedance over the whole sweep, with VANISHING put back to zero."""
        size = abs(impedance)
        with np.errstate(all="ignore"):
            ohms = np.where(size < VANISHED, 0, VACUUM_IMPEDANCE_OHM * impedance)
        return filled(np.where(size < 1 / VANISHED, ohms, np.inf), self.shape)


def _sine_squared(angle_deg: Real) -> Real:
    """sin² up to 45°, exact at the two angles at which a critical angle can be typed exactly."""
    rounded = np.sin(np.radians(angle_deg)) ** 2
    return where(angle_deg == 30, 0.25, where(angle_deg == 45, 0.5, rounded))


def incident_wave(
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike,
    polarization: str,
    source: Medium,
    other_shapes: dict[str, Shape],
) -> Wave:
    """Check the arguments that describe a wave, and the size of the whole sweep first of all."""
    shapes = checks.shapes_of(frequency_ghz=frequency_ghz, angle_deg=angle_deg)
    shapes["source"] = checked_medium("source", source).shape
    shape = checks.sweep_shape(shapes | other_shapes)
    frequency = checks.frequency(frequency_ghz)
    angle = abs(checks.angle(angle_deg))
    is_tm = checks.is_tm(polarization)

    permittivity, permeability = source._permittivity(frequency), source.permeability
    for name, value in (("permittivity", permittivity), ("permeability", permeability)):
        advice = (
            "is lossy or negative, so the incident power is undefined; "
            "use a lossless source such as AIR and make this medium a Layer"
        )
        checks.require((value.imag == 0) & (value.real > 0), f"source {name}", value, advice)
    index_squared = permittivity.real * permeability.real

    is_shallow, is_grazing = angle > 45, angle == 90
    smaller_square = _sine_squared(where(is_shallow, 90 - angle, angle))
    smaller_square = where(is_grazing, VANISHING**2, smaller_square)
    coarse = index_squared * where(is_shallow, 1.0, 0.0)
    fine = index_squared * where(is_shallow, -smaller_square, smaller_square)
    # In complex numbers, as for any other medium, so that a load like the source reflects nothing.
    n_cos = np.sqrt((index_squared - coarse) - fine) + 0j
    impedance = wave_impedance(is_tm, permittivity, permeability, n_cos).real.copy()
    return Wave(frequency, is_tm, coarse, fine, impedance, is_grazing, shape)
