"""A medium and its complex permittivity. Time goes as exp(+jωt), so loss is ε' - jε''."""

import reprlib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Complex, Real, Shape

SPEED_OF_LIGHT_M_PER_S = 299_792_458.0
VACUUM_PERMITTIVITY_F_PER_M = 8.8541878188e-12
VACUUM_IMPEDANCE_OHM = 1 / (VACUUM_PERMITTIVITY_F_PER_M * SPEED_OF_LIGHT_M_PER_S)
DB_PER_NEPER = 20 / np.log(10)


def vacuum_wavenumber_per_m(frequency_ghz: Real) -> Real:
    return frequency_ghz * (2e9 * np.pi / SPEED_OF_LIGHT_M_PER_S)


def omega_eps0_s_per_m(frequency_ghz: Real) -> Real:
    """ωε0: the conductivity that adds -1j to a relative permittivity."""
    return frequency_ghz * (2e9 * np.pi * VACUUM_PERMITTIVITY_F_PER_M)


def from_parts(real: Real, imaginary: Real) -> Complex:
    """real + 1j * imaginary, without the arithmetic."""
    result = np.empty(np.shape(real), dtype=np.complex128)
    result.real, result.imag = real, imaginary
    return result


def outgoing_root(square: Any, weight: Any) -> Complex:
    """The square root n for which exp(-j k0 n z) decays with z or, failing that, feeds it power.

    Without loss, power flows with the sign of n / `weight`, where the weight is ε or μ.
    That is how a negative-index medium gets its negative root.
    """
    # With n = x - jy, the square a + jb has a = x² - y², b = -2xy and size x² + y².
    # Solving these in real numbers is several times faster than NumPy's complex root.
    a, b = np.real(square), np.imag(square)
    larger = np.sqrt(0.5 * (abs(square) + abs(a)))
    smaller = 0.5 * abs(b) / np.where(larger == 0, 1, larger)
    x, y = np.where(a >= 0, larger, smaller), np.where(a >= 0, smaller, larger)
    is_backward = (b > 0) | ((y == 0) & (weight.real < 0))
    return from_parts(np.where(is_backward, -x, x), 0 - y)


class Medium(ABC):
    """What every medium can say about a plane wave, given its permittivity and permeability."""

    permeability: Complex

    @property
    @abstractmethod
    def shape(self) -> Shape:
        """The shape to which the medium's own parameters broadcast."""

    @abstractmethod
    def _permittivity(self, frequency_ghz: Real) -> Complex:
        """ε with all its losses, at a checked frequency, with only the axes on which it varies."""

    def _checked(self, frequency_ghz: ArrayLike) -> tuple[Real, Complex]:
        shapes = {"the medium": self.shape, **checks.shapes_of(frequency_ghz=frequency_ghz)}
        shape = checks.sweep_shape(shapes)
        frequency = checks.frequency(frequency_ghz)
        return frequency, checks.filled(self._permittivity(frequency), shape)

    def complex_permittivity(self, frequency_ghz: ArrayLike) -> Complex:
        """ε' - jε'' - jσ/(ωε0), relative (Eqs 13, 29 and 30)."""
        return self._checked(frequency_ghz)[1]

    def effective_conductivity_s_per_m(self, frequency_ghz: ArrayLike) -> Real:
        """σ + ωε0ε'': both loss mechanisms as one conductivity (Eq. 31)."""
        frequency, permittivity = self._checked(frequency_ghz)
        return abs(permittivity.imag) * omega_eps0_s_per_m(frequency)

    def loss_tangent(self, frequency_ghz: ArrayLike) -> Real:
        """σ_eff / (ωε0ε') (Eq. 32); infinite where ε' is zero."""
        permittivity = self.complex_permittivity(frequency_ghz)
        with np.errstate(divide="ignore", over="ignore"):
            return abs(permittivity.imag) / (permittivity.real + 0.0)  # -0.0 has no sign here

    def refractive_index(self, frequency_ghz: ArrayLike) -> Complex:
        """n = √(εμ), with Im n ≤ 0."""
        permittivity = self.complex_permittivity(frequency_ghz)
        return outgoing_root(permittivity * self.permeability, self.permeability)[()]

    def propagation_constant_per_m(self, frequency_ghz: ArrayLike) -> Complex:
        """γ = α + jβ = j k0 n, for a wave that goes as exp(-γz) (Eq. 15)."""
        index = self.refractive_index(frequency_ghz)
        return 1j * vacuum_wavenumber_per_m(checks.frequency(frequency_ghz)) * index

    def impedance_ohm(self, frequency_ghz: ArrayLike) -> Complex:
        """η = η0 μ/n, the ratio of E to H in a travelling wave (Eqs 4, 14 and 16)."""
        return VACUUM_IMPEDANCE_OHM * self.permeability / self.refractive_index(frequency_ghz)


@dataclass(frozen=True, init=False)
class Material(Medium):
    """A uniform medium.

    Parameters
    ----------
    permittivity : relative, ε' - jε'' with ε'' ≥ 0.
    conductivity : in S/m, in addition to ε''.
    permeability : relative, μ' - jμ'' with μ'' ≥ 0.

    >>> print(Material(4).refractive_index(37).real)
    2.0
    """

    permittivity: Complex
    conductivity: Real
    permeability: Complex

    def __init__(
        self, permittivity: ArrayLike, conductivity: ArrayLike = 0.0, permeability: ArrayLike = 1.0
    ) -> None:
        values = {
            "permittivity": checks.material_constant("permittivity", permittivity),
            "conductivity": checks.non_negative("conductivity", conductivity),
            "permeability": checks.material_constant("permeability", permeability),
        }
        checks.sweep_shape(checks.shapes_of(**values))
        for name, value in values.items():
            object.__setattr__(self, name, checks.frozen(value))

    @property
    def shape(self) -> Shape:
        return np.broadcast(self.permittivity, self.conductivity, self.permeability).shape

    def _permittivity(self, frequency_ghz: Real) -> Complex:
        if not np.any(self.conductivity):
            return np.asarray(self.permittivity)
        return self.permittivity - 1j * (self.conductivity / omega_eps0_s_per_m(frequency_ghz))


def checked_medium(name: str, value: Any) -> Medium:
    if not isinstance(value, Medium):
        raise TypeError(
            f"{name} must be a material, such as SAND or Material(4.0), not {reprlib.repr(value)}"
        )
    return value


AIR = Material(1.0)
# Section 4 of the paper, which gives them with no frequency and no source.
SAND = Material(3.776 - 0.020j, conductivity=2e-5)
SILT = Material(4.021 - 0.214j, conductivity=1.6e-5)
CLAY = Material(4.495 - 0.255j, conductivity=2e-4)
