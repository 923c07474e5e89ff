"""What goes into a solver and what comes out."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Complex, Real, Shape
from ._values import CheckedValue, Value, frozen
from ._wave import Wave, incident_wave
from .materials import PERFECT_CONDUCTOR, Medium, checked_load, checked_medium


@dataclass(frozen=True, init=False, eq=False)
class Layer(CheckedValue):
    """A slab of one `material`, `thickness_m` thick: one section of the transmission line."""

    material: Medium
    thickness_m: Real

    def __init__(self, material: Medium, thickness_m: ArrayLike) -> None:
        object.__setattr__(self, "material", checked_medium("material", material))
        thickness = checks.non_negative("thickness_m", thickness_m)
        checks.sweep_shape({"material": material.shape, "thickness_m": thickness.shape})
        object.__setattr__(self, "thickness_m", frozen(thickness))


@dataclass(frozen=True, eq=False)
class Powers(Value):
    """Fractions of the incident power, and `loss_db` = -10 log10(transmittance).

    `absorptance` is what the layers take; whatever enters the load counts as transmitted.
    """

    reflectance: Real
    transmittance: Real
    absorptance: Real
    loss_db: Real


@dataclass(frozen=True, eq=False)
class Solution(Powers):
    """The powers, and `r` and `t`: tangential E at the two outer interfaces over incident E."""

    r: Complex
    t: Complex


def checked_layers(
    layers: Iterable[Layer], name: str = "layers"
) -> tuple[list[Layer], dict[str, Shape]]:
    """The layers as a list, and the shapes of their parameters by name."""
    stack = checks.in_order(name, layers, "a list, in order, such as [Layer(SAND, 0.01)] or []")
    shapes = {}
    for number, layer in enumerate(stack):
        if not isinstance(layer, Layer):
            if layer is PERFECT_CONDUCTOR:
                checked_medium(f"{name}[{number}]", layer)  # which has advice for it
            raise TypeError(
                f"{name}[{number}] must be a Layer(material, thickness_m), "
                f"not {reprlib.repr(layer)}"
            )
        shapes[f"{name}[{number}].material"] = layer.material.shape
        shapes[f"{name}[{number}].thickness_m"] = getattr(layer.thickness_m, "shape", ())
    return stack, shapes


def checked_problem(
    layers: Iterable[Layer],
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike,
    polarization: str,
    source: Medium,
    load: Medium,
    **more_shapes: Shape,
) -> tuple[list[Layer], Wave]:
    stack, shapes = checked_layers(layers)
    shapes |= {"load": checked_load(load).shape, **more_shapes}
    return stack, incident_wave(frequency_ghz, angle_deg, polarization, source, shapes)
