"""Stacks with layers too thick or too uneven to keep a phase: reflections add in power."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Complex, Real
from ._wave import VANISHED, Wave
from .cascade import front_fields, passive_powers, split_waves
from .layers import Layer, Powers, checked_problem
from .materials import AIR, DB_PER_NEPER, Medium

_SOURCE = -1  # its place among the layers, before the first


def _junction(films: Sequence[Layer], wave: Wave, near: Complex, far: Complex) -> tuple[Real, Real]:
    """|r|² and ln |t|² of the coherent films between two impedances.

    Here t is a ratio of H, which a perfect conductor does not bring to zero.
    """
    e, h, nepers = front_fields(films, wave, far)
    incident, reflected = split_waves(e, h, near)
    return np.abs(reflected / incident) ** 2, 2 * (np.log(np.abs(near / incident)) - nepers)


def _checked_flags(coherent: Any, count: int) -> list[bool]:
    checks.refuse_units_and_masks("coherent", coherent)
    flags = np.asarray(coherent, dtype=object)
    if not all(isinstance(flag, bool | np.bool_) for flag in flags.flat):
        raise TypeError(
            f"coherent must be True, False or a list of them, not {reprlib.repr(coherent)}"
        )
    if flags.shape not in ((), (count,)):
        raise ValueError(f"coherent has shape {flags.shape}; give one for each of {count} layers")
    return list(np.broadcast_to(flags, count))


@np.errstate(all="ignore")  # logarithms of zero are meant; any other trouble fails the last check
def solve_incoherent(
    layers: Iterable[Layer],
    *,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike = 0.0,
    polarization: str = "TM",
    source: Medium = AIR,
    load: Medium = AIR,
    coherent: bool | Sequence[bool] = False,
) -> Powers:
    """As `solve`, but a layer's reflections add in power unless `coherent` marks it as a film.

    `coherent` is one flag for all the layers or one for each. Without a phase there is no r or t.

    >>> from dustline import Material
    >>> print(f"{solve_incoherent([Layer(Material(4), 1.0)], frequency_ghz=37).reflectance:.3f}")
    0.200
    """
    stack, wave = checked_problem(layers, frequency_ghz, angle_deg, polarization, source, load)
    flags = _checked_flags(coherent, len(stack))
    thick = [_SOURCE] + [number for number, is_film in enumerate(flags) if not is_film]

    def impedance(number: int) -> Any:
        if number == _SOURCE:
            return wave.source_impedance
        return wave.impedance(stack[number].material)

    # From the load backwards: |r|² and ln |t|² of all that lies behind each thick layer.
    near, last = impedance(thick[-1]), wave.impedance(load)
    log_load = np.log(abs(last.real))
    behind, log_behind = _junction(stack[thick[-1] + 1 :], wave, near, last)
    is_critical = False
    for before, number in reversed(list(pairwise(thick))):
        layer, films = stack[number], stack[before + 1 : number]
        near, inside = impedance(before), near
        front, log_in = _junction(films, wave, near, inside)
        back, log_out = _junction(films[::-1], wave, inside, near)
        n_cos = wave.normal_index(layer.material)
        is_critical |= bool(np.any((abs(n_cos) < VANISHED) & ~wave.is_grazing))
        log_pass = 2 * wave.wavenumber_per_m * layer.thickness_m * n_cos.imag
        echo = behind * np.exp(2 * log_pass)
        leak = 1 - back * echo
        # Between two near-perfect mirrors 1 - R R' rounds to zero; it is what they let through.
        log_escape = np.logaddexp(
            (log_in + log_out) / 2, log_behind + log_load - np.log(abs(inside))
        )
        log_leak = np.where(abs(leak) < 1e-11, log_escape, np.log(leak))
        behind = front + echo * np.exp(log_in + log_out - log_leak)
        log_behind = log_in + log_pass + log_behind - log_leak

    loss_db = -DB_PER_NEPER / 2 * (log_behind + log_load - np.log(wave.source_impedance))
    powers = Powers(*passive_powers(behind, loss_db, wave.is_grazing))
    if is_critical or not np.all(powers.absorptance >= 0):
        raise ValueError(
            "coherent: a layer is too thin, or too near its critical angle, for reflections to add "
            "in power (the stack would create energy); mark that layer True in coherent"
        )
    return powers
