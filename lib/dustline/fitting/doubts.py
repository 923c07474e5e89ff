"""The reasons not to trust a fit."""

import numpy as np

from . import rivals
from .holder import Holder
from .rivals import PLAY_MM, Rival, written

FEWEST_POINTS, POINTS_TO_KNOW_NOISE = 8, 50
# A misfit is poor above the first, or above the second if it is known to be noise.
# The course's powder, uneven as it is and with its washers ignored, leaves 0.051.
POOR_RMS, POOR_NOISE_RMS = 0.06, 0.1
CALIBRATION_RMS = 0.002  # the uncertainty stated for the course's airline
CHANCE = 30  # a χ² that noise reaches less than once in a hundred thousand fits
NOTABLE_SHIFT, VAGUE_SHIFT = 0.05, 0.1  # of ε, as fractions of its size


class Misfit:
    """What the `best` ε leaves unexplained, in mean squares, and the doubts that this raises."""

    def __init__(self, holder: Holder, best: complex) -> None:
        self.holder, self.best, self.count = holder, best, holder.wavenumber_per_m.size
        self.predicted = holder.predicted(best)
        self.error = holder.error(self.predicted)
        # Noise changes from one frequency to the next, and averages away. A fault does neither.
        steps = np.diff(self.predicted - holder.measured)
        self.noise = min(self.error, np.mean(abs(steps) ** 2) / 2)
        self.fault = self.error - self.noise

    def by_chance(self, variance: float) -> float:
        """How far noise can move a mean square error: each frequency gives four real numbers."""
        return CHANCE * variance / (4 * self.count)

    def explanations(self) -> list[Rival]:
        """The rivals that fit clearly better, the simplest first."""
        holder, best = self.holder, self.best
        # No sample sits exactly where it is said to. That is no fault, unless it moves ε far.
        placed = rivals.other_lengths(holder, best, PLAY_MM)
        to_beat = placed.error if placed.shift < VAGUE_SHIFT * abs(best) else self.error
        # Over few ripples of the sample's echo, any freedom soaks up much of a fault.
        ripples = np.ptp(holder.wavenumber_per_m) * holder.thickness_m * abs(best) ** 0.5 / np.pi
        soaked = (to_beat - self.noise) * 2 / max(3, ripples)
        found = (
            rivals.other_convention(holder, best),
            rivals.other_lengths(holder, best, np.inf),
            rivals.other_lengths(holder, best, np.inf, stretch=4),
            rivals.magnetic(holder, best),
            rivals.dispersive(holder, best),
        )
        return [
            rival
            for rival in found
            if rival.error < max(POOR_RMS**2, self.noise)
            and to_beat - rival.error > max(soaked, self.by_chance(min(self.noise, rival.error)))
            and to_beat - rival.error > rival.mimicked_rms**2 * 3 / max(3, ripples)
        ]

    def poor_fit(self) -> str:
        unexplained = self.fault if self.count >= POINTS_TO_KNOW_NOISE else self.error
        is_poor = unexplained > POOR_RMS**2 or self.error > POOR_NOISE_RMS**2
        notable = 0 if is_poor else NOTABLE_SHIFT * abs(self.best)
        better = [rival for rival in self.explanations() if rival.shift >= notable]
        if not (is_poor or better):
            return ""
        enough = 1.5 * min((rival.error for rival in better), default=0) + CALIBRATION_RMS**2
        causes = (f", or {r.error**0.5:.3f} if {r.supposing}" for r in better if r.error < enough)
        return (
            f"a poor fit, with an rms error of {self.error**0.5:.2g}{next(causes, '')}. Check "
            "thickness_m, before, after, cutoff_ghz and the calibration; try a narrower band_ghz"
        )

    def second_branch(self, others: list[complex]) -> str:
        # A fault as large as the misfit could have changed the order of two branches this close.
        margin = self.by_chance(self.noise) + 3 * self.fault + CALIBRATION_RMS**2
        for other in others:
            # Two branches have a ridge between them; two points of one broad valley have none.
            trials = np.array([[other], [np.mean(np.sqrt([self.best, other])) ** 2]])
            error, ridge = self.holder.error(self.holder.predicted(trials))
            if error < min(self.error + margin, ridge):
                return (
                    f"two branches fit alike, ε = {written(self.best)} and {written(other)}; "
                    "measure a wider band in finer steps, or a shorter sample"
                )
        return ""

    def weak_data(self) -> str:
        measured_t, fitted_t = self.holder.measured[1], self.predicted[1]
        if np.linalg.norm(fitted_t - measured_t) > np.linalg.norm(measured_t) / 2:
            return (
                "the transmission is in the noise, or is not explained, so ε rests on the "
                "reflection alone; measure a shorter sample"
            )
        sensitivity = np.mean(abs(self.best * self.holder.slope(self.best, self.predicted)) ** 2)
        vagueness = np.sqrt((self.fault + self.by_chance(self.noise)) / sensitivity)
        if not vagueness < VAGUE_SHIFT:
            return (
                f"the data barely depend on ε: an error as large as the misfit could move it by "
                f"{vagueness:.0%}; measure a sample nearer to a wavelength long, or with less noise"
            )
        return ""


def gravest_doubt(holder: Holder, best: complex, others: list[complex]) -> str:
    """Why `best` is not to be trusted, or nothing."""
    if (count := holder.wavenumber_per_m.size) < FEWEST_POINTS:
        return (
            f"too few frequencies ({count}) to check the fit or its branch; "
            f"fit at least {FEWEST_POINTS}, across a wide band"
        )
    misfit = Misfit(holder, best)
    return misfit.poor_fit() or misfit.second_branch(others) or misfit.weak_data()
