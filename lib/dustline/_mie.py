"""Mie's series for a non-magnetic sphere, bare or with one coat.

A multipole of order n has a radial function f(r), which is ψ_n(kr) if it is finite at the centre
and ξ_n(kr) if it travels outwards. Only its slope, r f'/f, is followed. Like an impedance in a
stack, that is continuous at a surface: as it is for a magnetic multipole, and divided by ε for an
electric one. Slopes stay in range where the functions themselves would overflow.

miepython has no coat, and replaces the series by a special case when Re n is 0, when n is near
0 or 1, and when |n| x is small although x is not. This has none, and is tested against it.
"""

from typing import Any

import numpy as np

from ._checks import Complex, Real

# Stands in for a size of zero: the limit of a small sphere, to rounding, for any permittivity.
POINT_SIZE = 1e-60
# Orders times spheres that are held in memory at once.
TERMS_AT_ONCE = 200_000


def _inner_ratios(z_squared: Any, orders: int) -> Any:
    """z ψ_(n+1)/ψ_n for n from 0 to `orders`. The recurrence is stable downwards."""
    largest = np.sqrt(abs(z_squared).max())
    ratios = np.empty((orders + 1, len(z_squared)), dtype=z_squared.dtype)
    ratio = 0.0
    for n in range(int(max(orders, largest) + 8 * np.cbrt(largest)) + 16, -1, -1):
        ratio = z_squared / (2 * n + 3 - ratio)
        if n <= orders:
            ratios[n] = ratio
    return ratios


def _outer_ratios(z: Any, orders: int) -> Complex:
    """z ξ_(n-1)/ξ_n for n from 1 to `orders`. The recurrence is stable upwards."""
    ratios = np.empty((orders, len(z)), dtype=np.complex128)
    z_squared = z * z
    ratio = -1j * z
    for n in range(1, orders + 1):
        ratios[n - 1] = ratio = z_squared / (2 * n - 1 - ratio)
    return ratios


def _through_coat(slopes: Complex, inner: Any, outer: Any, n: Any) -> Complex:
    """Carry slopes from the coat's inner face to its outer, where kr is `inner` and `outer`."""
    psi_in, psi_out = (_inner_ratios(z * z, len(n)) for z in (inner, outer))
    xi_in, xi_out = (_outer_ratios(z, len(n)) for z in (inner, outer))
    # How ξ/ψ changes across the coat: in closed form for order 0, then order by order.
    fading = np.exp(2j * (inner - outer)) * np.expm1(-2j * inner) / np.expm1(-2j * outer)
    steps = psi_in[:-1] / psi_out[:-1] * (xi_in / xi_out) * (outer / inner) ** 2
    # f = ψ - cξ, and `outgoing` is cξ/ψ.
    outgoing = (slopes - (n + 1 - psi_in[1:])) / (slopes - (xi_in - n))
    outgoing = outgoing * fading * np.cumprod(steps, axis=0)
    return (n + 1 - psi_out[1:] - outgoing * (xi_out - n)) / (1 - outgoing)


def _series(core: Complex, size: Real, coat: Complex, coat_fraction: Real, orders: int) -> Real:
    n = np.arange(1, orders + 1)[:, None]
    core_size = size * np.maximum(np.cbrt(1 - coat_fraction), 1e-10)
    slope = n + 1 - _inner_ratios(core * core_size**2, orders)[1:]
    slopes = np.array([slope / core, slope])  # electric and magnetic, as they would be in air
    if np.any(coat_fraction):
        index = np.sqrt(coat)
        to_coat = np.array([coat, np.ones_like(coat)])[:, None]
        coated = _through_coat(slopes * to_coat, index * core_size, index * size, n) / to_coat
        slopes = np.where(coat_fraction > 0, coated, slopes)

    # Outside, f = ψ - aξ. Re a is summed as absorption plus |a|², which cannot cancel.
    psi_slope = n + 1 - _inner_ratios(size**2, orders)[1:]
    xi_slope = _outer_ratios(size, orders) - n
    radiation = abs(xi_slope.imag)  # x/|ξ|², by the Wronskian
    scattering = radiation * abs((slopes - psi_slope) / (psi_slope - xi_slope)) ** 2
    real_a = radiation / size**3 * (abs(slopes.imag) + scattering) / abs(slopes - xi_slope) ** 2
    return 2 * np.sum((2 * n + 1) * real_a, axis=(0, 1))


@np.errstate(all="ignore")  # high orders underflow, and the caller refuses a lossless resonance
def extinction_over_size(core: Any, size: Any, coat: Any, coat_fraction: Any) -> Real:
    """Q_ext / x for a sphere of size x = k0 × radius, whose lossy coat is a fraction of its volume.

    `core` and `coat` are permittivities. The ratio stays finite as the sphere shrinks.
    """
    spheres = np.broadcast_arrays(core, np.maximum(size, POINT_SIZE), coat, coat_fraction)
    result = np.empty(spheres[0].shape)
    # The largest first, so that spheres which need about as many orders are summed together.
    waiting = np.argsort(-spheres[1], axis=None)
    while waiting.size:
        largest = spheres[1].flat[waiting[0]]
        orders = int(largest + 6 * np.cbrt(largest)) + 4
        part, waiting = np.split(waiting, [max(1, TERMS_AT_ONCE // orders)])
        core, size, coat, coat_fraction = (values.flat[part] for values in spheres)
        result.flat[part] = _series(core, size, coat, coat_fraction, orders)
    return result[()]
