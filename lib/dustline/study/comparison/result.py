"""What a comparison found."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...materials import Material
from ..curves import Curve
from .points import Points

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class ModelFit:
    """One model against the points.

    It `fits` if the best model is near the points, and this one ties with it. On a logarithmic
    scale `rms` is that of ln(measured / modelled), and None if the model is not positive.
    `length_range_m` holds all lengths that fit about as well, with None for an open end.
    With a length given, `ratio` is the median of measured over modelled, and four fifths of the
    points lie within `ratio_spread`.
    """

    name: str
    fits: bool
    rms: float | None
    length_m: float
    length_range_m: tuple[float | None, float | None]
    ratio: float | None = None
    ratio_spread: tuple[float, float] | None = None


@dataclass(frozen=True)
class Comparison:
    """The `models` are best first. Print the comparison for a table and its conclusion."""

    figure: int
    models: tuple[ModelFit, ...]
    notes: tuple[str, ...]
    _curve: Curve = field(repr=False)
    _points: Points = field(repr=False, compare=False)
    _materials: tuple[Material, ...] = field(repr=False)
    _given_length_m: float | None = field(repr=False)

    @property
    def scale(self) -> str:
        return "log" if self._points.is_log else "linear"

    @property
    def conclusion(self) -> str:
        from .words import conclusion

        return " ".join(conclusion(self))

    def __str__(self) -> str:
        from .words import report

        return report(self)

    def plot(self) -> Figure:
        """The points, over each model's curve at its length."""
        from .picture import picture

        return picture(self)
