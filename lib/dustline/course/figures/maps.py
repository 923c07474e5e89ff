"""A quantity over a plane, shown in colour."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from ..._checks import Real


@dataclass(frozen=True, eq=False)
class Map:
    """`values[row, column]` at the evenly spaced points `x[column]` and `y[row]`.

    The colours run from `low` to `high`. If zero lies halfway, they diverge from white.
    """

    x: Real
    y: Real
    values: Real
    low: float
    high: float

    def __post_init__(self) -> None:
        for name in ("x", "y"):
            points = np.asarray(getattr(self, name))
            steps = np.diff(points) if points.ndim == 1 else np.zeros(0)
            if not (steps.size and steps[0] > 0 and np.allclose(steps, steps[0], atol=0)):
                raise ValueError(f"{name} must rise in even steps; make it with np.linspace")
        if np.shape(self.values) != (len(self.y), len(self.x)):
            raise ValueError(
                f"values has the shape {np.shape(self.values)}; give one row for each y and one "
                f"column for each x, ({len(self.y)}, {len(self.x)})"
            )
        if np.iscomplexobj(self.values):
            raise TypeError("values is complex; give its .real or its abs()")
        if not self.low < self.high:
            raise ValueError(f"low = {self.low:g} must be less than high = {self.high:g}")

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """The outer edges of the cells: left, right, bottom and top."""
        half_x, half_y = (self.x[1] - self.x[0]) / 2, (self.y[1] - self.y[0]) / 2
        return self.x[0] - half_x, self.x[-1] + half_x, self.y[0] - half_y, self.y[-1] + half_y

    def draw(self, axes: Axes, label: str) -> AxesImage:
        """Fill `axes`, and put `label` on a colour bar beside them."""
        image = axes.imshow(
            self.values,
            cmap="RdBu_r" if self.low == -self.high else "viridis",
            vmin=self.low,
            vmax=self.high,
            extent=self.extent,
            origin="lower",
            aspect="auto",
            interpolation="bilinear",
            interpolation_stage="rgba",  # colour the few cells, not the many pixels
            label=label,
        )
        slack = 1e-3 * (self.high - self.low)
        is_under = np.min(self.values) < self.low - slack
        is_over = np.max(self.values) > self.high + slack
        # An arrow on the bar says that some values lie beyond its end.
        extend: Any = "neither"
        if is_under and is_over:
            extend = "both"
        elif is_under:
            extend = "min"
        elif is_over:
            extend = "max"
        axes.figure.colorbar(image, ax=axes, label=label, extend=extend, shrink=0.8, pad=0.02)
        axes.grid(False)
        return image
