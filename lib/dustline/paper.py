"""The paper's one-pass model, with its misprints corrected. It is an approximation: see `solve`."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._arrays import filled
from ._wave import VANISHED
from .cascade import solve
from .layers import Layer, Solution, checked_problem
from .materials import AIR, DB_PER_NEPER

__all__ = ["one_pass"]


@np.errstate(all="ignore")
def _with_energy_balance(r: Any, log_t: Any) -> Solution:
    """The paper's Eq. 28. Nothing makes its r and t agree, so the absorptance can be negative."""
    t = np.exp(log_t)
    reflectance, transmittance = abs(r) ** 2, abs(t) ** 2
    absorptance = 1 - reflectance - transmittance
    advice = "layers: the paper's formula has a pole for this stack; use solve(), which has none"
    checks.finite_result(absorptance, advice)
    values = reflectance, transmittance, absorptance, 0 - DB_PER_NEPER * np.real(log_t), r, t
    return Solution(*(filled(value, np.shape(absorptance)) for value in values))


def one_pass(
    layers: Iterable[Layer],
    *,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike = 0.0,
    polarization: str = "TM",
) -> Solution:
    """The paper's model of a stack in air: t from one pass (its Eqs 1 and 18), and an exact r.

    The paper's Eqs 10 and 20 give r, and its Eq. 28 joins the two. For a thin stack
    that gives a negative absorptance, which is returned as it is.

    >>> from dustline import Material
    >>> print(f"{abs(one_pass([Layer(Material(4), 0.01)], frequency_ghz=37).t):.4f}")
    0.8889
    """
    stack, wave = checked_problem(layers, frequency_ghz, angle_deg, polarization, AIR, AIR)
    r = solve(stack, frequency_ghz=frequency_ghz, angle_deg=angle_deg, polarization=polarization).r
    air = [wave.impedance(AIR)]
    inside = (wave.impedance(layer.material) for layer in stack)
    faces = pairwise(chain(air, inside, air))
    with np.errstate(all="ignore"):
        log_t = sum(np.log(2 * after / (after + before)) for before, after in faces)
    for layer in stack:
        n_cos = wave.normal_index(layer.material)
        log_t = log_t - 1j * (wave.wavenumber_per_m * layer.thickness_m) * n_cos
        # One pass carries nothing across an interface if the wave runs along it on one side only.
        log_t = np.where((abs(n_cos) < VANISHED) != wave.is_grazing, -np.inf, log_t)
    return _with_energy_balance(r, log_t)
