"""A sample in its holder: what was measured, and what a trial permittivity predicts."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from .._checks import Complex, Real


@dataclass(frozen=True, eq=False)
class Holder:
    """All that is known. The last axis of every array is frequency."""

    thickness_m: float
    room_mm: list[float]  # from each port to the sample
    measured: Complex  # r and t
    wavenumber_per_m: Real
    sine_squared: Real  # of the angle of a waveguide's mode
    before: Complex  # r, t, and r as the sample sees it
    after: Complex  # r and t

    def thinned(self, count: int) -> "Holder":
        """At most `count` frequencies, unevenly spaced so that no branch mimics another."""
        size = self.wavenumber_per_m.size
        if size <= count:
            return self
        golden_steps = np.arange(count) * (np.sqrt(5) - 1) / 2 % 1
        kept = np.unique((golden_steps * size).astype(int))
        arrays = {part.name: getattr(self, part.name)[..., kept] for part in fields(self)[2:]}
        return replace(self, **arrays)

    def predicted(
        self, permittivity: Any, permeability: complex = 1, stretch: float = 1
    ) -> Complex:
        """r and t at the ports, on the last axis but one. Unlike `solve`, it allows gain."""
        index = np.sqrt(permittivity * permeability - self.sine_squared + 0j)
        index = np.where(index.imag > 0, -index, index)  # either root serves; this cannot overflow
        air = permeability * np.sqrt(1 - self.sine_squared)
        rho = (air - index) / (air + index)
        p = np.exp(-1j * self.thickness_m * stretch * self.wavenumber_per_m * index)
        echoes = 1 / (1 - (rho * p) ** 2)
        r, t = rho * (1 - p * p) * echoes, p * (1 - rho * rho) * echoes

        (r_before, t_before, r_back), (r_after, t_after) = self.before, self.after
        leaving = t / (1 - r * r_after)
        returning = r + t * r_after * leaving
        arriving = t_before / (1 - r_back * returning)
        ports = r_before + arriving * returning * t_before, arriving * leaving * t_after
        return np.stack(ports, axis=-2)

    def with_air(self, before_mm: float, after_mm: float) -> "Holder":
        """The same holder, with more air against each face of the sample."""
        delay_per_mm = -1e-3j * self.wavenumber_per_m * np.sqrt(1 - self.sine_squared)
        return replace(
            self,
            before=self.before * np.exp(np.outer([0, 1, 2], delay_per_mm * before_mm)),
            after=self.after * np.exp(np.outer([2, 1], delay_per_mm * after_mm)),
        )

    def error(self, predicted: Complex) -> Any:
        """The mean of |predicted - measured|²; infinite where a trial has no value."""
        mean = np.mean(abs(predicted - self.measured) ** 2, axis=(-2, -1))
        return np.where(np.isnan(mean), np.inf, mean)[()]

    def slope(self, permittivity: Any, predicted: Complex) -> Complex:
        """The derivative of r and t with respect to ε, in which both are analytic."""
        step = 1e-8 * (1 + abs(permittivity))
        return (self.predicted(permittivity + step) - predicted) / np.expand_dims(step, -1)
