"""Every length, frequency and visibility of the replication. The paper's own are unknown to us.

A length is that of the whole stack or path, L in the paper's Eq. 8.
"""

from dataclasses import dataclass, replace

import numpy as np

from .._checks import Real

# The figures. Each was chosen so that a statement of the paper can be seen or refuted.
FREQUENCIES_GHZ = (10, 37, 94)
SWEEP_GHZ = np.linspace(1, 100, 601)
SWEEP_DEG = np.linspace(0, 90, 451)
PACKED_LENGTHS_MM = (0.3, 3, 30)
OBLIQUE_LENGTHS_MM = (0.05, 30)
STORM_LENGTH_M = 1000
VISIBILITIES_KM = (0.001, 0.01, 0.1)
SWEEP_VISIBILITY_KM = np.geomspace(0.001, 1, len(SWEEP_GHZ))

# The claims.
CLAIM_ANGLES_DEG = np.linspace(0, 89.75, 360)
NEAR_75_DEG = (72, 78)
TYPICAL_VISIBILITY_KM = 0.1  # of the storm, STORM_LENGTH_M long, in claim 13
MOISTURE_FRACTION = 0.05  # of chapter 7's moist grains, for claim 5
WET_FRACTION = 0.2  # of a film thick enough to matter to claim 8
FINEST_SAND_M = 62.5e-6  # on the Wentworth scale


@dataclass(frozen=True)
class Span:
    """The two ends of a range."""

    low: float
    high: float

    def values(self, per_decade: int) -> Real:
        """The ends, and steps counted from a power of ten, so that a wider span keeps them."""
        low, high = per_decade * np.log10([self.low, self.high])
        steps = np.arange(np.floor(low + 1e-6) + 1, np.ceil(high - 1e-6))
        return np.array([self.low, *10 ** (steps / per_decade), self.high])


@dataclass(frozen=True)
class Ranges:
    """The cases on which a claim is tried: stacks by length, storms by V and path, and both
    by frequency.
    """

    length: Span
    visibility: Span
    path: Span
    frequency: Span

    @property
    def lengths_m(self) -> Real:
        return self.length.values(20)

    @property
    def visibilities_m(self) -> Real:
        return self.visibility.values(10)

    @property
    def paths_m(self) -> Real:
        return self.path.values(4)

    @property
    def frequencies_ghz(self) -> Real:
        """Those of the figures, and any end of the band that has been moved."""
        ends = {self.frequency.low, self.frequency.high}
        moved = ends - {STANDARD.frequency.low, STANDARD.frequency.high}
        return np.array(sorted({*FREQUENCIES_GHZ, *moved}))

    @property
    def band_ghz(self) -> Real:
        """In steps of 0.5 GHz, however wide it is."""
        low, high = self.frequency.low, self.frequency.high
        return np.linspace(low, high, round(2 * (high - low)) + 1)

    def with_end(self, name: str, end: str, value: float) -> "Ranges":
        return replace(self, **{name: replace(getattr(self, name), **{end: value})})


# The standard for every claim: the paper's materials, in stacks and storms that could exist.
# Spans are in metres, and in GHz.
STANDARD = Ranges(
    length=Span(3 * FINEST_SAND_M, 10),
    visibility=Span(1, 10_000),
    path=Span(100, 25_000),
    frequency=Span(10, 100),
)
REASONS = {
    "length": (
        "each of the three sections is then as thick as one grain of the finest sand, "
        f"{1e6 * FINEST_SAND_M:g} µm",
        "no wave comes back from inside such a stack, so a longer one reflects and absorbs alike",
    ),
    "visibility": (
        "the lowest visibility in the field reports of chapter 8 was under 2 m",
        "the air is then all but clear, and airport weather reports stop counting",
    ),
    "path": (
        "the model's plane wave needs the far field, which for a 30 cm dish at 100 GHz "
        "begins at 60 m",
        "the longest link in those field reports",
    ),
    "frequency": (
        "the paper is about microwave and millimetre-wave links, and those reports begin near here",
        "the wavelength, 3 mm, is then near the size of the coarsest sand, 2 mm, and the paper's "
        "model needs grains that are smaller than the wavelength",
    ),
}


def _widened() -> dict[tuple[str, str], Ranges]:
    """Each end in turn, moved out tenfold."""
    widened = {}
    for name in REASONS:
        span = getattr(STANDARD, name)
        widened[name, "low"] = STANDARD.with_end(name, "low", 0.1 * span.low)
        widened[name, "high"] = STANDARD.with_end(name, "high", 10 * span.high)
    return widened


WIDENED = _widened()

# Far below anything real, to find what a claim that fails would need. V = 32 µm is solid dust.
UNREAL = {
    "length": replace(STANDARD, length=Span(1e-6, STANDARD.length.low)),
    "visibility": replace(STANDARD, visibility=Span(32e-6, STANDARD.visibility.low)),
    "path": replace(STANDARD, path=Span(1e-6, STANDARD.path.low)),
}
