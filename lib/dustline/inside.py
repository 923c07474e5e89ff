"""The fields inside a stack, and where it absorbs. `e` and `h` are as in `cascade`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Complex, Real
from ._values import Value
from ._wave import Wave
from .cascade import ROUNDING, cross_layer, cross_layer_and_rescale, split_waves
from .layers import Layer, checked_problem
from .materials import AIR, PERFECT_CONDUCTOR, VACUUM_IMPEDANCE_OHM, Medium


@dataclass(frozen=True, eq=False)
class Fields(Value):
    """Phasors for an incident tangential E of 1 V/m, and powers as fractions of the incident.

    `power_flow` is the net flow towards the load; `absorbed_per_m` is minus its slope.
    """

    e_v_per_m: Complex
    h_a_per_m: Complex
    power_flow: Real
    absorbed_per_m: Real


class _Face(NamedTuple):
    """The fields are `scale` times e and h; `undecayed` leaves out the decay in front."""

    e: Complex
    h: Complex
    scale: Complex
    undecayed: Complex


def _faces(layers: Sequence[Layer], wave: Wave, load: Medium) -> Iterator[_Face]:
    """Every interface from the first, for an incident E of 1."""
    e, h = wave.impedance(load), np.ones(wave.shape, dtype=np.complex128)
    behind = []
    for layer in reversed(layers):
        impedance, gamma = wave.line(layer.material)
        gamma_l = gamma * layer.thickness_m
        e_front, h_front, log_size = cross_layer_and_rescale(e, h, impedance, gamma_l)
        behind.append((e, h, gamma_l.real.copy(), log_size))
        e, h = e_front, h_front
    scale = 1 / split_waves(e, h, wave.source_impedance)[0]
    yield _Face(e, h, scale, scale)
    for e, h, nepers, log_size in reversed(behind):
        undecayed = scale * np.exp(-log_size)
        scale = undecayed * np.exp(-nepers)
        yield _Face(e, h, scale, undecayed)


def _power_flow(e: Complex, h: Complex, wave: Wave) -> Real:
    """Re(E H*), over the incident 1/Z."""
    return (e * np.conj(h * wave.source_impedance)).real


def _absorbed_per_m(e: Complex, h: Complex, medium: Medium, wave: Wave) -> Real:
    """k0 (ε''|E|² + μ''|η0 H|²), over the incident 1/Z."""
    permittivity, permeability = wave.constants(medium)
    root_impedance = np.sqrt(wave.source_impedance)  # taken first, or a grazing H would overflow
    e_squared, h_squared = abs(e * root_impedance) ** 2, abs(h * root_impedance) ** 2
    # At an angle one of the two fields also has a part along the normal.
    if wave.is_tm:
        e_squared = e_squared + wave.tangential_index_squared / abs(permittivity) ** 2 * h_squared
    else:
        h_squared = h_squared + wave.tangential_index_squared / abs(permeability) ** 2 * e_squared
    heat = abs(permittivity.imag) * e_squared + abs(permeability.imag) * h_squared
    return wave.wavenumber_per_m * heat


@np.errstate(under="ignore")
def fields(
    layers: Iterable[Layer],
    *,
    position_m: ArrayLike,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike = 0.0,
    polarization: str = "TM",
    source: Medium = AIR,
    load: Medium = AIR,
) -> Fields:
    """The tangential fields and the power at `position_m`, measured from the first interface.

    The incident tangential E is 1 V/m, and powers are fractions of the incident power.
    Negative positions are in the source, and an interface belongs to the medium behind it.
    A perfect conductor holds no field, but on its very surface H is that of its surface current.
    The other arguments are those of `solve`, and the position broadcasts with them.
    """
    stack, wave = checked_problem(layers, frequency_ghz, angle_deg, polarization, source, load)
    shape = checks.sweep_shape(
        {"the stack and wave": wave.shape, **checks.shapes_of(position_m=position_m)}
    )
    position = checks.between("position_m", position_m, -checks.LARGEST, checks.LARGEST, "metres")
    e, h = np.zeros((2, *shape), dtype=np.complex128)
    absorbed_per_m = np.zeros(shape)

    def place(where: Any, medium: Medium, e_here: Any, h_here: Any, scale: Any) -> None:
        nonlocal e, h, absorbed_per_m
        e, h = np.where(where, e_here * scale, e), np.where(where, h_here * scale, h)
        absorbed_per_m = np.where(where, _absorbed_per_m(e, h, medium, wave), absorbed_per_m)

    faces = _faces(stack, wave, load)
    face = next(faces)
    impedance, gamma = wave.line(source)
    here = cross_layer(face.e, face.h, impedance, gamma * np.maximum(-position, 0))
    place(position < 0, source, *here, face.scale)
    front_m: Any = 0.0
    for layer, face in zip(stack, faces, strict=True):
        impedance, gamma = wave.line(layer.material)
        depth_m = np.clip(position - front_m, 0, layer.thickness_m)
        here = cross_layer(face.e, face.h, impedance, gamma * (layer.thickness_m - depth_m))
        scale = face.undecayed * np.exp(-gamma.real * depth_m)
        place(position >= front_m, layer.material, *here, scale)
        front_m = front_m + layer.thickness_m
    if load is PERFECT_CONDUCTOR:
        # A sum of thicknesses is rounded, so the face is given the width of that rounding.
        is_on_face = position <= front_m * (1 + 1e-14)
        place(position >= front_m, AIR, face.e, face.h, face.scale * is_on_face)
    else:
        onward = np.exp(-wave.line(load)[1] * np.maximum(position - front_m, 0))
        place(position >= front_m, load, face.e, face.h, face.scale * onward)

    return Fields(e[()], h[()] / VACUUM_IMPEDANCE_OHM, _power_flow(e, h, wave), absorbed_per_m[()])


@np.errstate(under="ignore")
def absorbed_per_layer(
    layers: Iterable[Layer],
    *,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike = 0.0,
    polarization: str = "TM",
    source: Medium = AIR,
    load: Medium = AIR,
) -> Real:
    """The fraction of the incident power that each layer takes; the first axis is the layer."""
    stack, wave = checked_problem(layers, frequency_ghz, angle_deg, polarization, source, load)
    checks.sweep_shape({"layers by the sweep": (len(stack), *wave.shape)})
    faces = _faces(stack, wave, load)
    flow = np.array([_power_flow(e * scale, h * scale, wave) for e, h, scale, _ in faces])
    absorbed = flow[:-1] - flow[1:]
    return np.where((absorbed < 0) & (absorbed > -ROUNDING), 0.0, absorbed)
