"""A stack as a two-port, for scikit-rf and Touchstone files."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from .cascade import solve
from .layers import Layer, checked_problem
from .materials import AIR, VACUUM_IMPEDANCE_OHM


def to_network(
    layers: Iterable[Layer],
    *,
    frequency_ghz: ArrayLike,
    angle_deg: float = 0.0,
    polarization: str = "TM",
) -> Any:
    """A scikit-rf `Network` of a stack in air, with port 1 at its first interface.

    Both ports are referred to the wave impedance of the air, so S11 is r and S21 is t.
    Save it with `.write_touchstone("wall_4.5mm.s2p")`. Write the .s2p yourself, because scikit-rf
    leaves it off a name that has a dot in it. It needs dustline[course].
    """
    skrf = checks.optional_package("skrf", "to_network")
    stack, wave = checked_problem(layers, frequency_ghz, angle_deg, polarization, AIR, AIR)
    frequency = np.atleast_1d(wave.frequency_ghz)
    if frequency.ndim != 1 or frequency.size == 0 or np.any(np.diff(frequency) <= 0):
        raise ValueError("frequency_ghz must be one number or one increasing list, as a sweep is")
    if np.ndim(angle_deg) or wave.is_grazing:
        raise ValueError("angle_deg must be one angle short of 90°, for it sets the port impedance")
    if wave.shape not in ((), frequency.shape):
        raise ValueError("layers may vary with frequency only; make one network for each stack")

    ahead, back = (
        solve(order, frequency_ghz=frequency, angle_deg=angle_deg, polarization=polarization)
        for order in (stack, stack[::-1])
    )
    return skrf.Network(
        frequency=skrf.Frequency.from_f(frequency, unit="GHz"),
        s=np.moveaxis(np.array([[ahead.r, back.t], [ahead.t, back.r]]), -1, 0),
        z0=VACUUM_IMPEDANCE_OHM * float(wave.source_impedance),
        name="stack",
    )
