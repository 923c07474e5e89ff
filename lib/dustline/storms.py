"""From what an observer reports, the visibility, to the layers of a storm."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Real, Shape
from .layers import Layer
from .materials import CLAY, SAND, SILT, Material, Medium, checked_medium
from .mixing import Mixture

# The paper's Eq. 23, which it takes from Ghobrial and Sami (1987), its reference 11.
FRACTION_AT_1_KM = 9.43e-9
VISIBILITY_EXPONENT = 1.07
SOLID_VISIBILITY_KM = FRACTION_AT_1_KM ** (1 / VISIBILITY_EXPONENT)

# Visibility is the distance at which contrast has fallen to 5%: the meteorological optical range.
OPTICAL_DEPTH_AT_VISIBILITY = float(np.log(1 / 0.05))
# Below this, what a grain takes from visible light swings too far from twice its projected area.
MIN_OPTICAL_DIAMETER_UM = 4.0


class _PapersGrains(tuple[Material, ...]):
    """A default that help() shows by name, and not as nine numbers."""

    def __repr__(self) -> str:
        return "(SAND, SILT, CLAY)"


CONSTITUENTS = _PapersGrains([SAND, SILT, CLAY])


def _optical_fraction(visibility_km: Real, grain_diameter_um: ArrayLike) -> Real:
    """Each grain removes light over twice its projected area: 3/D for each unit of its volume."""
    name = "grain_diameter_um"
    diameter_um = checks.non_negative(name, grain_diameter_um)
    advice = (
        "is too small for the optics: a grain blocks twice its projected area only if it is many "
        f"of light's wavelengths across; give at least {MIN_OPTICAL_DIAMETER_UM:g}, in µm"
    )
    checks.require(diameter_um >= MIN_OPTICAL_DIAMETER_UM, name, diameter_um, advice)
    with np.errstate(over="ignore", under="ignore"):
        fraction = OPTICAL_DEPTH_AT_VISIBILITY / 3 * (diameter_um * 1e-9) / visibility_km
    advice = "is as wide as one can see, or wider; give smaller grains in µm, or more visibility"
    checks.require(fraction <= 1, name, diameter_um, advice)
    return fraction


def volume_fraction(
    visibility_km: ArrayLike, *, grain_diameter_um: ArrayLike | None = None
) -> Real:
    """The fraction of the air's volume that is dust.

    By default it is the paper's empirical Eq. 23, 9.43e-9 / V^1.07, which implies grains of about
    11 µm. With a diameter D it is ln(20) D / 3V, at which such grains leave a contrast of 5% at
    the distance V. For a spread of sizes give Sauter's diameter, <D³>/<D²>.

    >>> print(f"{volume_fraction(0.1):.3g}", volume_fraction(float("inf")))
    1.11e-07 0.0
    >>> print(f"{volume_fraction(0.1, grain_diameter_um=30):.3g}")
    3e-07
    """
    checks.sweep_shape(
        checks.shapes_of(visibility_km=visibility_km, grain_diameter_um=grain_diameter_um)
    )
    visibility = checks.real("visibility_km", visibility_km)
    packed = "for the paper's zero visibility use packed layers, such as Layer(SAND, 0.01)"
    checks.require(visibility > 0, "visibility_km", visibility, f"is not positive; {packed}")
    if grain_diameter_um is not None:
        return _optical_fraction(visibility, grain_diameter_um)
    with np.errstate(over="ignore", under="ignore"):
        fraction = FRACTION_AT_1_KM * visibility**-VISIBILITY_EXPONENT
    advice = f"gives a volume fraction above 1; give more than {SOLID_VISIBILITY_KM:.2e} km, or "
    checks.require(fraction <= 1, "visibility_km", visibility, advice + packed)
    return fraction


def composition(
    constituents: Iterable[Medium], shares: Iterable[ArrayLike] | None, shapes: dict[str, Shape]
) -> list[tuple[Medium, Real]]:
    """Each checked constituent with its share of 1. `shapes` are the sweep's other inputs."""
    wanted = "a list of materials, such as [SAND, CLAY], with any proportions in shares"
    listed = checks.in_order("constituents", constituents, wanted)
    grains = [checked_medium("each of constituents", grain) for grain in listed]
    if not grains:
        raise ValueError("constituents is empty; give at least one material, such as [SAND]")
    if shares is None:
        shares = [1.0] * len(grains)
    wanted = "a list, with one number for each constituent, in their order"
    weights = [checks.non_negative("shares", x) for x in checks.in_order("shares", shares, wanted)]
    if len(weights) != len(grains):
        raise ValueError(
            f"shares has {len(weights)} entries; give {len(grains)}, one for each constituent"
        )
    checks.sweep_shape(
        shapes
        | {f"constituents[{number}]": grain.shape for number, grain in enumerate(grains)}
        | {f"shares[{number}]": weight.shape for number, weight in enumerate(weights)}
    )
    total = sum(weights)
    if np.any(total == 0):
        raise ValueError("shares are all zero; make at least one positive")
    return [(grain, weight / total) for grain, weight in zip(grains, weights, strict=True)]


def storm(
    *,
    visibility_km: ArrayLike,
    length_m: ArrayLike,
    constituents: Sequence[Medium] = CONSTITUENTS,
    shares: Sequence[ArrayLike] | None = None,
) -> list[Layer]:
    """The layers of a sparse storm: one section of dusty air for each constituent.

    Parameters
    ----------
    visibility_km : sets the volume fraction of every section. Infinite is clear air.
    length_m : the whole path through the storm.
    constituents : the materials of the grains.
    shares : their proportions by volume, and so of the path; [2, 1, 1] is half, a quarter and
        a quarter. Equal by default.

    >>> from dustline import solve
    >>> layers = storm(visibility_km=0.1, length_m=1000)
    >>> print(f"{solve(layers, frequency_ghz=37).loss_db:.5f} dB")
    0.01403 dB
    """
    shapes = checks.shapes_of(visibility_km=visibility_km, length_m=length_m)
    parts = composition(constituents, shares, shapes)
    fraction = volume_fraction(visibility_km)
    length = checks.non_negative("length_m", length_m)
    return [Layer(Mixture(grain, fraction), length * share) for grain, share in parts]


def varying_storm(
    *,
    visibility_km: ArrayLike,
    length_m: ArrayLike,
    constituents: Sequence[Medium] = CONSTITUENTS,
    shares: Sequence[ArrayLike] | None = None,
) -> list[Layer]:
    """As `storm`, with the first axis of `visibility_km` running along the path.

    The path, `length_m` in all, is cut into equal steps, one for each visibility.
    """
    profile = checks.real("visibility_km", visibility_km)
    if profile.ndim == 0 or len(profile) == 0:
        raise ValueError("visibility_km must list one value for each step; for one, use storm()")
    step_m = checks.non_negative("length_m", length_m) / len(profile)
    parts = composition(
        constituents, shares, {"visibility_km": profile.shape[1:], "length_m": step_m.shape}
    )
    return [
        Layer(Mixture(grain, fraction), step_m * share)
        for fraction in volume_fraction(profile)
        for grain, share in parts
    ]
