"""Find the length at which a model comes nearest to the points.

A stack's curves ripple with its length, so the misfit has many minima, and an optimizer would stop
at the nearest. We try a fine grid of lengths instead, and look closer at its deepest minima.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._checks import Real
from ..curves import Curve
from ..readings import Reading
from .points import Points

PACKED_LENGTHS_M = np.geomspace(1e-5, 10, 6001)
STORM_LENGTHS_M = np.geomspace(1e-5, 1e5, 1001)
# The search uses this many of the points, evenly chosen. The misfit that is reported uses all.
_PACKED_POINTS = 60
_STORM_POINTS = 200
_MINIMA = 10
_ZOOMS = 3
_ZOOM_STEPS = np.linspace(-1, 1, 21)


def searched_lengths_m(curve: Curve) -> Real:
    return STORM_LENGTHS_M if curve.is_storm else PACKED_LENGTHS_M


@dataclass(frozen=True)
class Search:
    """The misfit at each length that was tried, in order of length."""

    lengths_m: Real
    rms: Real

    @property
    def best_m(self) -> float:
        return float(self.lengths_m[self.rms.argmin()])

    def range_m(self, largest_rms: float) -> tuple[float | None, float | None]:
        """The lengths between which lie all that fit so well. None is an end of the search."""
        accepted = np.flatnonzero(self.rms <= largest_rms)
        below, above = accepted[0] - 1, accepted[-1] + 1
        low = float(self.lengths_m[below]) if below >= 0 else None
        high = float(self.lengths_m[above]) if above < len(self.lengths_m) else None
        return low, high


def _deepest_minima(rms: Real) -> NDArray[np.intp]:
    padded = np.pad(rms, 1, constant_values=np.inf)
    minima = np.flatnonzero((rms <= padded[:-2]) & (rms <= padded[2:]))
    return minima[np.argsort(rms[minima], kind="stable")[:_MINIMA]]


def search(curve: Curve, model: Reading, points: Points) -> Search:
    points = points.thinned(_STORM_POINTS if curve.is_storm else _PACKED_POINTS)

    def misfit(lengths_m: Real) -> Real:
        return points.rms(curve.values(model, lengths_m[..., np.newaxis], points.x))

    grid_m = searched_lengths_m(curve)
    tried_m, found = [grid_m], [misfit(grid_m)]
    centres_m = grid_m[_deepest_minima(found[0])]
    step = grid_m[1] / grid_m[0]
    for _ in range(_ZOOMS):
        near_m = np.clip(np.outer(centres_m, step**_ZOOM_STEPS), grid_m[0], grid_m[-1])
        rms = misfit(near_m)
        tried_m.append(near_m.ravel())
        found.append(rms.ravel())
        centres_m = near_m[np.arange(len(near_m)), rms.argmin(axis=1)]
        step **= _ZOOM_STEPS[1] - _ZOOM_STEPS[0]
    lengths_m, first = np.unique(np.concatenate(tried_m), return_index=True)
    return Search(lengths_m, np.concatenate(found)[first])
