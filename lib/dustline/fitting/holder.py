"""A sample in its holder: what was measured, and what a trial permittivity predicts."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import Complex, Real
from ..cascade import solve
from ..layers import Layer
from ..materials import vacuum_wavenumber_per_m


@dataclass(frozen=True, eq=False)
class Holder:
    """All that is known, as the driven port sees it. The last axis of every array is frequency."""

    frequency_ghz: Real
    measured: Complex  # r and t
    thickness_m: float
    sides: tuple[list[Layer], list[Layer]]
    cutoff_ghz: float
    offset_mm: float  # away from the driven port
    is_from_port_2: bool

    @cached_property
    def wavenumber_per_m(self) -> Real:
        return vacuum_wavenumber_per_m(self.frequency_ghz)

    @cached_property
    def sine_squared(self) -> Real:
        """Of the angle of a waveguide's mode."""
        return (self.cutoff_ghz / self.frequency_ghz) ** 2

    @cached_property
    def _known(self) -> Complex:
        angle_deg = np.degrees(np.arcsin(self.cutoff_ghz / self.frequency_ghz))
        front, back, behind = (
            solve(layers, frequency_ghz=self.frequency_ghz, angle_deg=angle_deg, polarization="TE")
            for layers in (self.sides[0], self.sides[0][::-1], self.sides[1])
        )
        return np.array([front.r, front.t, back.r, behind.r, behind.t])

    def around(self, before_mm: float = 0, after_mm: float = 0) -> Complex:
        """r, t and backward r of what is before the sample, then r and t of what is after it."""
        front_mm, back_mm = before_mm + self.offset_mm, after_mm - self.offset_mm
        if not (front_mm or back_mm):
            return self._known
        delay_per_mm = -1e-3j * self.wavenumber_per_m * np.sqrt(1 - self.sine_squared)
        front, back = np.exp(np.outer([front_mm, back_mm], delay_per_mm))
        return self._known * [np.ones_like(front), front, front**2, back**2, back]

    def thinned(self, count: int) -> "Holder":
        """At most `count` frequencies, unevenly spaced so that no branch mimics another."""
        size = self.frequency_ghz.size
        if size <= count:
            return self
        golden_steps = (0.5 + np.arange(count) * (np.sqrt(5) - 1) / 2) % 1
        kept = np.unique((golden_steps * size).astype(int))
        return replace(
            self, frequency_ghz=self.frequency_ghz[kept], measured=self.measured[:, kept]
        )

    def predicted(self, eps: Any, mu: Any = 1, stretch: Any = 1, *air_mm: float) -> Complex:
        """r and t, on the last axis but one, with more air at each face. It allows gain."""
        index = np.sqrt(eps * mu - self.sine_squared + 0j)
        index = np.where(index.imag > 0, -index, index)  # either root serves; this cannot overflow
        air = mu * np.sqrt(1 - self.sine_squared)
        rho = (air - index) / (air + index)
        p = np.exp(-1j * self.thickness_m * stretch * self.wavenumber_per_m * index)
        bounces = 1 / (1 - (rho * p) ** 2)
        r, t = rho * (1 - p * p) * bounces, p * (1 - rho * rho) * bounces

        r_before, t_before, r_back, r_after, t_after = self.around(*air_mm)
        leaving = t / (1 - r * r_after)
        returning = r + t * r_after * leaving
        arriving = t_before / (1 - r_back * returning)
        ports = r_before + arriving * returning * t_before, arriving * leaving * t_after
        return np.stack(ports, axis=-2)

    def error(self, predicted: Complex) -> Any:
        """The mean of |predicted - measured|²; infinite where a trial has no value."""
        mean = np.mean(abs(predicted - self.measured) ** 2, axis=(-2, -1))
        return np.where(np.isnan(mean), np.inf, mean)[()]

    def slope(self, permittivity: Any, predicted: Complex) -> Complex:
        """The derivative of r and t with respect to ε, in which both are analytic."""
        step = 1e-8 * (1 + abs(permittivity))
        return (self.predicted(permittivity + step) - predicted) / np.expand_dims(step, -1)
