"""The permittivity of a fine mixture of two materials. All permittivities are relative."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._arrays import anywhere
from ._checks import Complex, Real, Shape
from ._values import CheckedValue, frozen, tuple_differs, tuple_equals, tuple_hash
from .materials import AIR, Medium, checked_medium, outgoing_root


def _checked(
    inclusion: ArrayLike, fraction: ArrayLike, host: ArrayLike
) -> tuple[Complex, Real, Complex]:
    for name, value in (("inclusion", inclusion), ("host", host)):
        if isinstance(value, Medium):
            checked_medium(name, value)  # a perfect conductor has advice of its own
            raise TypeError(
                f"{name} must be a permittivity, not a material; "
                "pass its .complex_permittivity(frequency_ghz), or use Mixture"
            )
    checks.sweep_shape(checks.shapes_of(inclusion=inclusion, fraction=fraction, host=host))
    return (
        checks.material_constant("inclusion", inclusion),
        checks.fraction("fraction", fraction),
        checks.material_constant("host", host),
    )


def _passive(mixed: Any) -> Complex:
    advice = "inclusion resonates with its host, with no loss to limit it; add a little loss"
    checks.finite_result(mixed, advice)
    # Passive parts make a passive whole, so a trace of gain is rounding.
    is_rounding = (mixed.imag > 0) & (mixed.imag < 1e-9 * abs(mixed))
    return np.where(is_rounding, mixed.real, mixed)[()]


@np.errstate(all="ignore")
def _maxwell_garnett(inclusion: Any, fraction: Any, host: Any) -> Complex:
    below = inclusion * (1 - fraction) + host * (2 + fraction)
    # As the host plus a change, which keeps the tiny loss of a sparse storm accurate.
    mixed = host + np.divide(inclusion - host, below) * (3 * fraction * host)
    if anywhere(fraction > 0.5):  # where the change can cancel the host, take it as one ratio
        above = inclusion * (1 + 2 * fraction) + host * (2 - 2 * fraction)
        mixed = np.where(fraction > 0.5, np.divide(above, below) * host, mixed)
    return _passive(mixed)


def maxwell_garnett(inclusion: ArrayLike, fraction: ArrayLike, host: ArrayLike = 1.0) -> Complex:
    """Separate spheres that fill a `fraction` of a host's volume (the paper's Eqs 21, 22 and 25).

        ε = ε_h (1 + 2 f y) / (1 - f y),      y = (ε_i - ε_h) / (ε_i + 2 ε_h)

    >>> print(f"{maxwell_garnett(4, 0.5).real:.3f}")
    2.000
    """
    return _maxwell_garnett(*_checked(inclusion, fraction, host))


def bruggeman(inclusion: ArrayLike, fraction: ArrayLike, host: ArrayLike = 1.0) -> Complex:
    """Both materials as spheres in the mixture itself: the passive root of

    f (ε_i - ε)/(ε_i + 2ε) + (1 - f)(ε_h - ε)/(ε_h + 2ε) = 0.
    """
    grain, share, matrix = _checked(inclusion, fraction, host)

    def quadratic(grain: Complex, matrix: Complex) -> tuple[Complex, Complex]:
        """b and s, where the two roots are (b ± s)/4."""
        b = (3 * share - 1) * grain + (2 - 3 * share) * matrix
        return b, np.sqrt(b * b + 8 * grain * matrix)

    # In the complex plane the passive root lies between the two materials, and the other root
    # opposite. A trace of loss settles the tie between a lossless metal and a dielectric.
    lossy = [value - 1e-9j * abs(value) for value in (grain, matrix)]
    between = outgoing_root(lossy[0], grain) * outgoing_root(lossy[1], matrix)
    guide = quadratic(*lossy)[1]
    guide = np.where((guide * np.conj(between)).real < 0, -guide, guide)
    b, s = quadratic(grain, matrix)
    s = np.where((s * np.conj(guide)).real < 0, -s, s)
    with np.errstate(all="ignore"):  # the same root in two forms; take the one that does not cancel
        return _passive(
            np.where(abs(b + s) >= abs(b - s), (b + s) / 4, 2 * grain * matrix / (s - b))
        )


def looyenga(inclusion: ArrayLike, fraction: ArrayLike, host: ArrayLike = 1.0) -> Complex:
    """Cube roots add by volume, whatever the grains' shape; arguments as `maxwell_garnett`.

        ε^(1/3) = f ε_i^(1/3) + (1 - f) ε_h^(1/3)

    >>> print(f"{looyenga(27, 0.5).real:.3f}")
    8.000
    """
    grain, share, matrix = _checked(inclusion, fraction, host)

    def cube_root(value: Complex) -> Complex:
        # A negative ε is the limit of a lossy one, so its angle is -π and not NumPy's +π.
        return np.cbrt(abs(value)) * np.exp(-1j * abs(np.angle(value)) / 3)

    return _passive((share * cube_root(grain) + (1 - share) * cube_root(matrix)) ** 3)


class WienerBounds(NamedTuple):
    """Sheets across the field, and sheets along it. Without loss, every mixture lies between."""

    series: Complex
    parallel: Complex

    def __eq__(self, other: object) -> bool:
        return tuple_equals(self, other)

    def __ne__(self, other: object) -> bool:
        return tuple_differs(self, other)

    def __hash__(self) -> int:
        return tuple_hash(self)


def wiener_bounds(inclusion: ArrayLike, fraction: ArrayLike, host: ArrayLike = 1.0) -> WienerBounds:
    """1/ε = f/ε_i + (1 - f)/ε_h, and ε = f ε_i + (1 - f) ε_h; arguments as `maxwell_garnett`."""
    grain, share, matrix = _checked(inclusion, fraction, host)
    with np.errstate(all="ignore"):
        series = _passive(1 / (share / grain + (1 - share) / matrix))
    return WienerBounds(series, share * grain + (1 - share) * matrix)


@dataclass(frozen=True, init=False, eq=False)
class Mixture(Medium, CheckedValue):
    """Spheres of `inclusion` that fill a `fraction` of `host`; usable wherever a Material is.

    It mixes by Maxwell Garnett at each frequency, after folding each part's conductivity into
    its permittivity, so that the conductivity is diluted with the grains.
    """

    inclusion: Medium
    fraction: Real
    host: Medium

    def __init__(self, inclusion: Medium, fraction: ArrayLike, host: Medium = AIR) -> None:
        object.__setattr__(self, "inclusion", checked_medium("inclusion", inclusion))
        object.__setattr__(self, "host", checked_medium("host", host))
        shapes = {"inclusion": inclusion.shape, "host": host.shape}
        checks.sweep_shape(shapes | checks.shapes_of(fraction=fraction))
        object.__setattr__(self, "fraction", frozen(checks.fraction("fraction", fraction)))
        permeability = host.permeability
        if np.any(inclusion.permeability != permeability):
            mixed = _maxwell_garnett(inclusion.permeability, self.fraction, permeability)
            permeability = frozen(checks.material_constant("mixed permeability", mixed))
        object.__setattr__(self, "permeability", permeability)

    @property
    def shape(self) -> Shape:
        return np.broadcast_shapes(self.inclusion.shape, np.shape(self.fraction), self.host.shape)

    def _permittivity(self, frequency_ghz: Real) -> Complex:
        grain, host = (part._permittivity(frequency_ghz) for part in (self.inclusion, self.host))
        mixed = _maxwell_garnett(grain, self.fraction, host)
        return checks.material_constant("mixed permittivity", mixed)
