"""One plane boundary: Snell's law, wave impedance, Fresnel's coefficients, Brewster's angle."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._arrays import filled
from ._checks import Complex, Real
from ._values import tuple_differs, tuple_equals, tuple_hash
from ._wave import Wave, incident_wave
from .materials import AIR, Medium, checked_load, checked_medium


class Fresnel(NamedTuple):
    """Reflected and transmitted tangential E, each over the incident tangential E."""

    r: Complex
    t: Complex

    def __eq__(self, other: object) -> bool:
        return tuple_equals(self, other)

    def __ne__(self, other: object) -> bool:
        return tuple_differs(self, other)

    def __hash__(self) -> int:
        return tuple_hash(self)


def _wave_onto(
    load: Medium, frequency_ghz: ArrayLike, angle_deg: ArrayLike, polarization: str, source: Medium
) -> Wave:
    shapes = {"load": checked_load(load).shape}
    return incident_wave(frequency_ghz, angle_deg, polarization, source, shapes)


def refraction_angle_deg(
    load: Medium, *, frequency_ghz: ArrayLike, angle_deg: ArrayLike, source: Medium = AIR
) -> Complex:
    """The angle in `load` by Snell's law (the paper's Eqs 11, 12); complex if the wave decays."""
    wave = _wave_onto(checked_medium("load", load), frequency_ghz, angle_deg, "TE", source)
    angle = checks.angle(angle_deg)
    tangential_index = source.refractive_index(frequency_ghz) * np.sin(np.radians(abs(angle)))
    # exp(-jθ) = cos θ - j sin θ keeps the root already chosen for cos θ; arcsin would not.
    turn = (wave.normal_index(load) - 1j * tangential_index) / load.refractive_index(frequency_ghz)
    return filled(np.sign(angle) * 1j * np.log(turn) * (180 / np.pi), wave.shape)


def wave_impedance_ohm(
    load: Medium,
    *,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike = 0.0,
    polarization: str = "TM",
    source: Medium = AIR,
) -> Complex:
    """In `load`, η cos θ for TM (the paper's Eq. 17) or η / cos θ; `angle_deg` is in `source`."""
    wave = _wave_onto(load, frequency_ghz, angle_deg, polarization, source)
    return wave.in_ohms(wave.impedance(load))


def fresnel(
    load: Medium,
    *,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike = 0.0,
    polarization: str = "TM",
    source: Medium = AIR,
) -> Fresnel:
    """r = (Z2 - Z1)/(Z2 + Z1) and t = 2 Z2/(Z2 + Z1), from `source` into `load`.

    >>> from dustline import Material
    >>> print(f"{fresnel(Material(4), frequency_ghz=37).r.real:.4f}")
    -0.3333
    """
    wave = _wave_onto(load, frequency_ghz, angle_deg, polarization, source)
    near, far = wave.source_impedance, wave.impedance(load)
    r, t = (far - near) / (far + near), 2 * far / (far + near)
    return Fresnel(filled(r, wave.shape), filled(t, wave.shape))


def brewster_angle_deg(
    load: Medium, *, frequency_ghz: ArrayLike, polarization: str = "TM", source: Medium = AIR
) -> Real:
    """The angle of least reflection, to about 0.001°: arctan(n2/n1) for TM on a dielectric.

    With loss the reflection has a dip and no zero, so the angle is found by search.

    >>> from dustline import SAND
    >>> print(f"{brewster_angle_deg(SAND, frequency_ghz=37):.1f}")
    62.8
    """
    shape = _wave_onto(checked_medium("load", load), frequency_ghz, 0.0, polarization, source).shape

    def reflection(angle_deg: Real) -> Real:
        wave = _wave_onto(load, frequency_ghz, angle_deg, polarization, source)
        near, far = wave.source_impedance, wave.impedance(load)
        return np.abs((near - far) / (near + far))

    low, high = np.zeros(shape), np.full(shape, 90.0)
    for _ in range(60):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        # A tie is the plateau of total reflection, and the dip lies before it.
        dip_is_left = reflection(left) <= reflection(right) * (1 + 1e-14)
        low, high = np.where(dip_is_left, low, left), np.where(dip_is_left, right, high)
    if np.any(reflection(low) >= reflection(np.zeros(shape)) * (1 - 1e-6)):
        raise ValueError(
            f"load has no Brewster angle for polarization {polarization!r}: no angle reflects less "
            "than the normal. Two different non-magnetic dielectrics have one for 'TM' only"
        )
    return low[()]
