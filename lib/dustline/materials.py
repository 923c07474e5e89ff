"""A medium and its complex permittivity. Time goes as exp(+jωt), so loss is ε' - jε''."""

from __future__ import annotations

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._arrays import anywhere, filled, from_parts, where
from ._checks import Complex, Real, Shape
from ._values import CheckedValue, frozen

SPEED_OF_LIGHT_M_PER_S = 299_792_458.0
VACUUM_PERMITTIVITY_F_PER_M = 8.8541878188e-12
VACUUM_IMPEDANCE_OHM = 1 / (VACUUM_PERMITTIVITY_F_PER_M * SPEED_OF_LIGHT_M_PER_S)
DB_PER_NEPER = 20 / np.log(10)


def vacuum_wavenumber_per_m(frequency_ghz: Real) -> Real:
    return frequency_ghz * (2e9 * np.pi / SPEED_OF_LIGHT_M_PER_S)


def omega_eps0_s_per_m(frequency_ghz: Real) -> Real:
    """ωε0: the conductivity that adds -1j to a relative permittivity."""
    return frequency_ghz * (2e9 * np.pi * VACUUM_PERMITTIVITY_F_PER_M)


def outgoing_root(square: Any, permeability: Any) -> Complex:
    """The square root n for which exp(-j k0 n z) decays with z or, failing that, feeds it power.

    Without loss, power flows with the sign of n/μ. That is how a negative-index medium gets
    its negative root.
    """
    # With n = x - jy, the square a + jb has a = x² - y², b = -2xy and size x² + y².
    # Solving these in real numbers is several times faster than NumPy's complex root.
    a, b = square.real, square.imag
    larger = np.sqrt(0.5 * (abs(square) + abs(a)))
    smaller = 0.5 * abs(b) / where(larger == 0, 1.0, larger)
    x, y = where(a >= 0, larger, smaller), where(a >= 0, smaller, larger)
    is_backward = b > 0
    if anywhere(permeability.real < 0):
        is_backward = is_backward | ((y == 0) & (permeability.real < 0))
    return from_parts(where(is_backward, -x, x), 0 - y)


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
        return frequency, filled(self._permittivity(frequency), shape)

    def complex_permittivity(self, frequency_ghz: ArrayLike) -> Complex:
        """ε' - jε'' - jσ/(ωε0), relative (the paper's Eqs 13, 29 and 30)."""
        return self._checked(frequency_ghz)[1]

    def effective_conductivity_s_per_m(self, frequency_ghz: ArrayLike) -> Real:
        """σ + ωε0ε'': both loss mechanisms as one conductivity (the paper's Eq. 31)."""
        frequency, permittivity = self._checked(frequency_ghz)
        return abs(permittivity.imag) * omega_eps0_s_per_m(frequency)

    def loss_tangent(self, frequency_ghz: ArrayLike) -> Real:
        """σ_eff / (ωε0ε') (the paper's Eq. 32); infinite where ε' is zero."""
        permittivity = self.complex_permittivity(frequency_ghz)
        with np.errstate(divide="ignore", over="ignore"):
            return abs(permittivity.imag) / (permittivity.real + 0.0)  # -0.0 has no sign here

    def refractive_index(self, frequency_ghz: ArrayLike) -> Complex:
        """n = √(εμ), with Im n ≤ 0."""
        permittivity = self.complex_permittivity(frequency_ghz)
        return outgoing_root(permittivity * self.permeability, self.permeability)[()]

    def propagation_constant_per_m(self, frequency_ghz: ArrayLike) -> Complex:
        """γ = α + jβ = j k0 n, for a wave that goes as exp(-γz) (the paper's Eq. 15)."""
        index = self.refractive_index(frequency_ghz)
        return 1j * vacuum_wavenumber_per_m(checks.frequency(frequency_ghz)) * index

    def impedance_ohm(self, frequency_ghz: ArrayLike) -> Complex:
        """η = η0 μ/n, the ratio of E to H in a travelling wave (the paper's Eqs 4, 14 and 16)."""
        return VACUUM_IMPEDANCE_OHM * self.permeability / self.refractive_index(frequency_ghz)


def _with_loss_tangent(permittivity: Complex, loss_tangent: ArrayLike) -> Complex:
    """ε = ε'(1 - j tan δ)."""
    checks.sweep_shape(checks.shapes_of(permittivity=permittivity, loss_tangent=loss_tangent))
    tangent = checks.non_negative("loss_tangent", loss_tangent)
    advice = "already has a loss, which loss_tangent would count twice; give one or the other"
    checks.require(permittivity.imag == 0, "permittivity", permittivity, advice)
    advice = "is negative, where a loss_tangent would mean gain; give ε' - jε'' instead"
    checks.require(permittivity.real > 0, "permittivity", permittivity.real, advice)
    lossy = permittivity.real * (1 - 1j * tangent)
    return checks.material_constant("permittivity with its loss_tangent", lossy)


@dataclass(frozen=True, init=False, eq=False)
class Material(Medium, CheckedValue):
    """A uniform medium.

    Parameters
    ----------
    permittivity : relative, ε' - jε'' with ε'' ≥ 0.
    conductivity : in S/m, in addition to ε''.
    permeability : relative, μ' - jμ'' with μ'' ≥ 0.
    loss_tangent : tan δ as a data sheet gives it, for a real permittivity: ε'' = ε' tan δ.

    >>> print(Material(4).refractive_index(37).real)
    2.0
    >>> print(f"{Material(4.4, loss_tangent=0.02).permittivity:.3f}")
    4.400-0.088j
    """

    permittivity: Complex
    conductivity: Real
    permeability: Complex

    def __init__(
        self,
        permittivity: ArrayLike,
        conductivity: ArrayLike = 0.0,
        permeability: ArrayLike = 1.0,
        *,
        loss_tangent: ArrayLike | None = None,
    ) -> None:
        if callable(permittivity):
            raise TypeError(
                "permittivity must be a number; for a function use Dispersive(function)"
            )
        permittivity = checks.material_constant("permittivity", permittivity)
        if loss_tangent is not None:
            permittivity = _with_loss_tangent(permittivity, loss_tangent)
        values = {
            "permittivity": permittivity,
            "conductivity": checks.non_negative("conductivity", conductivity),
            "permeability": checks.material_constant("permeability", permeability),
        }
        checks.sweep_shape(checks.shapes_of(**values))
        for name, value in values.items():
            object.__setattr__(self, name, frozen(value))

    def __repr__(self) -> str:
        if self is AIR:
            return "AIR"  # so that help() shows source=AIR
        return (
            f"{type(self).__qualname__}(permittivity={self.permittivity!r}, "
            f"conductivity={self.conductivity!r}, permeability={self.permeability!r})"
        )

    @property
    def shape(self) -> Shape:
        return np.broadcast(self.permittivity, self.conductivity, self.permeability).shape

    def _permittivity(self, frequency_ghz: Real) -> Complex:
        if not anywhere(self.conductivity):
            return np.complex128(self.permittivity)  # type: ignore[return-value]
        return self.permittivity - 1j * (self.conductivity / omega_eps0_s_per_m(frequency_ghz))


@dataclass(frozen=True, eq=False)
class _Table(CheckedValue):
    """Straight lines between measured permittivities, at frequencies that increase."""

    frequency_ghz: Real
    permittivity: Complex

    def __call__(self, frequency_ghz: Real) -> Complex:
        low, high = self.frequency_ghz[[0, -1]]
        # An end of the table that has been through a change of unit may be off in its last bit.
        is_inside = (frequency_ghz >= low * (1 - 1e-14)) & (frequency_ghz <= high * (1 + 1e-14))
        advice = f"is outside the medium's table; stay within {low:.10g} to {high:.10g} GHz"
        checks.require(is_inside, "frequency_ghz", frequency_ghz, advice)
        between = np.interp(frequency_ghz, self.frequency_ghz, self.permittivity)
        # Rounding can overshoot a lossless row, into gain.
        return from_parts(between.real, np.minimum(between.imag, 0))


@dataclass(frozen=True, init=False, eq=False)
class Dispersive(Medium, CheckedValue):
    """A non-magnetic medium whose permittivity depends on the frequency.

    `function` takes `frequency_ghz`, a number or an array, and returns ε' - jε'' for each,
    conduction included. What it returns is checked like any other permittivity.

    >>> debye = Dispersive(lambda frequency_ghz: 3 + 2 / (1 + 1j * frequency_ghz / 10))
    >>> print(debye.complex_permittivity(10))
    (4-1j)
    """

    function: Callable[[Any], ArrayLike]

    def __init__(self, function: Callable[[Any], ArrayLike]) -> None:
        if not callable(function):
            raise TypeError(
                f"function must take frequency_ghz and return ε, not be {reprlib.repr(function)}; "
                "use Material for a constant, or Dispersive.from_table for measured values"
            )
        object.__setattr__(self, "function", function)
        object.__setattr__(self, "permeability", 1 + 0j)

    @classmethod
    def from_table(cls, frequency_ghz: ArrayLike, permittivity: ArrayLike) -> Dispersive:
        """Interpolate ε' and ε'' linearly between rows, given in any order; refuse beyond them.

        >>> print(Dispersive.from_table([40, 20], [3 - 1j, 5]).complex_permittivity(30))
        (4-0.5j)
        """
        frequency = checks.frequency(frequency_ghz)
        values = checks.material_constant("permittivity", permittivity, frequency)
        if frequency.ndim != 1 or values.shape != frequency.shape:
            raise ValueError(
                f"frequency_ghz has shape {frequency.shape} and permittivity {values.shape}; "
                "give two lists of the same length"
            )
        distinct, first, row = np.unique(frequency, return_index=True, return_inverse=True)
        advice = "is in the table twice, with different permittivities; keep one, or their mean"
        checks.require(values == values[first][row], "frequency_ghz", frequency, advice)
        if len(distinct) < 2:
            raise ValueError("frequency_ghz needs two or more values; for one, use Material")
        return cls(_Table(frozen(distinct), frozen(values[first])))

    def __hash__(self) -> int:
        return hash(type(self.function))  # a callable object need not have a hash of its own

    @property
    def shape(self) -> Shape:
        return ()

    def _permittivity(self, frequency_ghz: Real) -> Complex:
        frequency = np.array(frequency_ghz)  # a copy, which the function is free to change
        try:
            returned = self.function(frequency[()])
        except (TypeError, ValueError) as error:
            if frequency.ndim and not isinstance(error, checks.ArgumentError):
                error.add_note(
                    "Dispersive gave its function an array of frequencies. If the function "
                    "takes one at a time, pass np.vectorize(function, otypes=[complex])."
                )
            raise
        name = "the permittivity from Dispersive's function"
        permittivity = checks.material_constant(name, returned, frequency_ghz)
        if permittivity.shape not in ((), frequency.shape):
            raise ValueError(
                f"{name} has shape {permittivity.shape} and frequency_ghz {frequency.shape}; "
                "return one value for each frequency"
            )
        permittivity = permittivity.copy()  # the function may reuse its array
        if frequency.size > 1:
            self._require_pointwise(frequency_ghz, permittivity)
        return permittivity

    def _require_pointwise(self, frequency_ghz: Real, permittivity: Complex) -> None:
        """Refuse a function in which one frequency's ε depends on the rest of the sweep."""
        in_sweep = np.broadcast_to(permittivity, frequency_ghz.shape).flat
        lowest, highest = int(frequency_ghz.argmin()), int(frequency_ghz.argmax())
        for place in {lowest, frequency_ghz.size // 2, highest}:
            ghz, together = frequency_ghz.flat[place], in_sweep[place]
            try:
                alone = np.asarray(self.function(np.full([1] * frequency_ghz.ndim, ghz))).item()
            except (ValueError, IndexError):
                return  # written for this very sweep, as a list of its values would be
            parts = [alone.real, alone.imag], [together.real, together.imag]
            if not np.allclose(*parts, rtol=1e-5, atol=1e-12 * abs(together)):
                raise ValueError(
                    f"Dispersive's function gives {alone:.6g} for {ghz:g} GHz alone, but "
                    f"{together:.6g} within the sweep, so it mixes the frequencies, as np.sum does "
                    "without axis=0; correct that, or pass np.vectorize(function, otypes=[complex])"
                )


def _pure_water(frequency_ghz: Real) -> Complex:
    """At 20 °C: the double Debye model of ITU-R P.840, meant for up to 1000 GHz.

    The coefficients are those of Eqs 4-11 of that recommendation as itur 0.4.0 gives them.
    """
    cold = 300 / 293.15 - 1
    static = 77.66 + 103.3 * cold
    middle, limit = 0.0671 * static, 3.52
    principal_ghz = 20.20 - 146 * cold + 316 * cold**2
    ratio = np.asarray(1j * frequency_ghz / principal_ghz)
    return limit + (static - middle) / (1 + ratio) + (middle - limit) / (1 + ratio / 39.8)


_CONDUCTOR_ADVICE = (
    "PERFECT_CONDUCTOR has no finite permittivity and no wave enters it, so it can only be the "
    "load that ends a stack; for a real metal use a Material, as in Material(1, conductivity=5.8e7)"
)


class _PerfectConductor(Medium, CheckedValue):
    """A short circuit: the tangential E on it is zero. It can only be a `load`."""

    permeability: Any = 1 + 0j

    @property
    def shape(self) -> Shape:
        return ()

    def _permittivity(self, frequency_ghz: Real) -> Complex:
        raise ValueError(_CONDUCTOR_ADVICE)

    def _parts(self) -> tuple[Any, ...]:
        return ()

    def __repr__(self) -> str:
        return "PERFECT_CONDUCTOR"

    def __reduce__(self) -> str:
        return "PERFECT_CONDUCTOR"  # a copy or a pickle is this very object


def checked_medium(name: str, value: Any) -> Medium:
    if not isinstance(value, Medium):
        raise TypeError(
            f"{name} must be a material, such as SAND or Material(4.0), not {reprlib.repr(value)}"
        )
    if value is PERFECT_CONDUCTOR:
        raise ValueError(f"{name}: {_CONDUCTOR_ADVICE}")
    return value


def checked_load(value: Any) -> Medium:
    return value if value is PERFECT_CONDUCTOR else checked_medium("load", value)


PERFECT_CONDUCTOR: Medium = _PerfectConductor()
WATER = Dispersive(_pure_water)
AIR = Material(1.0)
# Section 4 of the paper, which gives them with no frequency and no source.
SAND = Material(3.776 - 0.020j, conductivity=2e-5)
SILT = Material(4.021 - 0.214j, conductivity=1.6e-5)
CLAY = Material(4.495 - 0.255j, conductivity=2e-4)
