"""The ways to read the paper, each as a model of packed layers and of a sparse storm."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .. import paper, printed
from .._checks import Real, real
from ..cascade import solve
from ..layers import Layer, Solution
from ..materials import SPEED_OF_LIGHT_M_PER_S, Material
from ..storms import CONSTITUENTS, storm


@dataclass(frozen=True)
class Reading:
    """`packed(length_m, frequency_ghz, angle_deg=None)`; no angle means the normal-incidence
    equations. `sparse(visibility_km, length_m, frequency_ghz)`.
    """

    name: str
    packed: Callable[..., Solution]
    sparse: Callable[..., Solution]
    sections: int = len(CONSTITUENTS)


def packed_layers(length_m: ArrayLike, materials: Any = CONSTITUENTS) -> list[Layer]:
    """The paper's zero visibility: equal sections of solid sand, silt and clay."""
    return [Layer(material, real("length_m", length_m) / len(materials)) for material in materials]


def _from_solver(name: str, solver: Callable[..., Solution], solids: Sequence[Material]) -> Reading:
    def packed(length_m: Any, frequency_ghz: Any, angle_deg: Any = None) -> Solution:
        angle = 0.0 if angle_deg is None else angle_deg
        layers = packed_layers(length_m, solids)
        return solver(layers, frequency_ghz=frequency_ghz, angle_deg=angle)

    def sparse(visibility_km: Any, length_m: Any, frequency_ghz: Any) -> Solution:
        layers = storm(visibility_km=visibility_km, length_m=length_m, constituents=solids)
        return solver(layers, frequency_ghz=frequency_ghz)

    return Reading(name, packed, sparse, len(solids))


def _from_print(name: str, solids: Sequence[Material], *, drop_root: bool) -> Reading:
    def packed(length_m: Any, frequency_ghz: Any, angle_deg: Any = None) -> Solution:
        layers = packed_layers(length_m, solids)
        if angle_deg is None:
            return printed.packed(layers, frequency_ghz=frequency_ghz)
        return printed.oblique(
            layers, frequency_ghz=frequency_ghz, angle_deg=angle_deg, drop_root=drop_root
        )

    def sparse(visibility_km: Any, length_m: Any, frequency_ghz: Any) -> Solution:
        return printed.sparse(
            visibility_km=visibility_km,
            length_m=length_m,
            frequency_ghz=frequency_ghz,
            constituents=solids,
        )

    return Reading(name, packed, sparse, len(solids))


def checked_materials(materials: Any) -> list[Material]:
    """Only what the paper's equations can take: one ε and one σ for each section."""
    wanted = "a list of Materials, such as [Material(5.3 - 0.3j)]"
    solids = checks.in_order("materials", materials, wanted)
    if not solids:
        raise checks.ArgumentError("materials", f"is empty; give {wanted}")
    for solid in solids:
        if not isinstance(solid, Material) or solid.shape or solid.permeability != 1:
            raise TypeError(f"materials must be {wanted}, each non-magnetic and of single numbers")
        advice = "is no dust's permittivity; give one whose real part is 1 or more"
        checks.require(solid.permittivity.real >= 1, "materials", solid.permittivity, advice)
    return solids


def models_of(materials: Sequence[Material]) -> dict[str, Reading]:
    """The six readings by name, for equal sections of these materials.

    The last three guess where the paper's 75° came from. They concern packed layers, and leave a
    storm as it was. Writing ε for √ε in every packed-layer equation is the same as squaring ε.
    """
    solids = checked_materials(materials)
    squared = [Material(solid.permittivity**2, solid.conductivity) for solid in solids]
    exact = _from_solver("exact", solve, solids)
    one_pass = _from_solver("one pass", paper.one_pass, solids)
    # This and its guess have a Brewster dip only by our mixed reading of Eq. 20.
    as_printed = _from_print("as printed", solids, drop_root=False)
    eq20_guess = _from_print("as printed, ε for √ε in Eq. 20", solids, drop_root=True)
    one_pass_guess = _from_solver("one pass, ε for √ε throughout", paper.one_pass, squared)
    exact_guess = _from_solver("exact, ε for √ε throughout", solve, squared)
    models = [
        exact,
        one_pass,
        as_printed,
        replace(eq20_guess, sparse=as_printed.sparse),
        replace(one_pass_guess, sparse=one_pass.sparse),
        replace(exact_guess, sparse=exact.sparse),
    ]
    return {model.name: model for model in models}


EXACT, ONE_PASS, PRINTED, *_GUESSES = models_of(CONSTITUENTS).values()
HYPOTHESES = tuple(_GUESSES)

# A ripple that is slower than this can be followed by a plot, and is not averaged.
FINE_RIPPLE_GHZ = 1.0


def ripple_period_ghz(length_m: ArrayLike, sections: int = len(CONSTITUENTS)) -> Real:
    """The change of frequency that adds a cycle to the round trip in one section of a storm."""
    return SPEED_OF_LIGHT_M_PER_S / (2e9 * real("length_m", length_m) / sections)


def _rms_over(
    band_ghz: Real, reading: Reading, visibility_km: Any, length_m: Any, frequency_ghz: Any
) -> Real:
    # n sections beat at up to n times the base rate; n + 1 even steps cancel every beat.
    count = reading.sections + 1
    steps = (np.arange(count) + 0.5) / count - 0.5
    reflectances = [
        reading.sparse(visibility_km, length_m, frequency_ghz + step * band_ghz).reflectance
        for step in steps
    ]
    return np.sqrt(np.mean(reflectances, axis=0))


def rms_reflection(reading: Reading, visibility_km: Any, length_m: Any, frequency_ghz: Any) -> Real:
    """|r| of a sparse storm, as its root mean square over one period of its ripple.

    The period is under a megahertz for a path of 1 km, so a plain sweep would alias.
    """
    period_ghz = ripple_period_ghz(length_m, reading.sections)
    return _rms_over(period_ghz, reading, visibility_km, length_m, frequency_ghz)


def plotted_reflection(
    reading: Reading, visibility_km: Any, length_m: Any, frequency_ghz: Any
) -> Real:
    """`rms_reflection` where the ripple is too fine for a plot, and |r| itself elsewhere."""
    period_ghz = ripple_period_ghz(length_m, reading.sections)
    is_fine = period_ghz < np.minimum(FINE_RIPPLE_GHZ, frequency_ghz)
    band_ghz = np.where(is_fine, period_ghz, 0)
    return _rms_over(band_ghz, reading, visibility_km, length_m, frequency_ghz)
