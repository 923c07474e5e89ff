"""The reasons not to trust a fit."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from .._checks import Complex, Real
from . import rivals
from .holder import Holder
from .rivals import DISPERSIVE_FREEDOMS, FREE, Rival, other_lengths, written
from .search import CHECK_POINTS, HIGHEST, polished

FEWEST_POINTS, POINTS_TO_KNOW_NOISE = 8, 50
# A misfit is poor above the first, or above the second if it is known to be noise.
# The course's powder, uneven as it is and with its washers ignored, leaves 0.051.
POOR_RMS, POOR_NOISE_RMS = 0.06, 0.1
CALIBRATION_RMS = 0.002  # the uncertainty stated for the course's airline
CONNECTORS_RMS, ROUNDING_RMS = 0.006, 1e-7  # what sound connectors, and a file's digits, may leave
CHANCE = 30  # a χ² that noise reaches less than once in a hundred thousand fits
# Of ε, as fractions. The first is under the 5% that we promise, since a rival's ε is rough too.
NOTABLE_SHIFT, SHARP_SHIFT, VAGUE_SHIFT = 0.04, 0.02, 0.1
DRIFT = 0.05  # of ε from end to end of the band, so about half of it from the middle
PLAY_MM = 0.3  # how far a sample that was placed by hand may sit from its stated place
MANY_RIPPLES = 6  # over so many, the magnitude of the reflection checks a length sharply
SCAN_STEPS = 25  # first guesses of a cutoff or a position


def _shift(first: complex, second: complex) -> float:
    return abs(first - second) / max(min(abs(first), abs(second)), 1e-9)


class Misfit:
    """What the `best` ε leaves unexplained, in mean squares, and the doubts that this raises."""

    def __init__(self, holder: Holder, best: complex) -> None:
        self.holder = holder
        self.best = best
        self.count = holder.wavenumber_per_m.size
        self.predicted = holder.predicted(best)
        self.error = holder.error(self.predicted)
        # Noise changes from one frequency to the next, and averages away. A fault does neither.
        steps = np.diff(self.predicted - holder.measured)
        self.noise = min(self.error, np.mean(abs(steps) ** 2) / 2)
        self.fault = self.error - self.noise
        unexplained = self.fault if self.count >= POINTS_TO_KNOW_NOISE else self.error
        self.is_poor = unexplained > POOR_RMS**2 or self.error > POOR_NOISE_RMS**2
        self.is_noise = not self.is_poor and unexplained < self.noise / 10
        turns = np.ptp(holder.wavenumber_per_m) * holder.thickness_m * abs(best) ** 0.5
        self.ripples = turns / np.pi

    def by_chance(self, variance: float) -> float:
        """How far noise can move a mean square error: each frequency gives four real numbers."""
        return CHANCE * min(variance, self.noise) / (4 * self.count) + ROUNDING_RMS**2

    def _rivals(self) -> list[Rival]:
        holder, best = self.holder, self.best
        found: list[Rival] = []
        starts: list[tuple[complex, float]] = [(best, 1)]
        steps = 0
        # A misfit that is only noise leaves no reason to look far from the best ε.
        if not self.is_noise:
            found += rivals.other_signs(holder)
            starts.append(rivals.other_branch(holder, best))
            steps = SCAN_STEPS
        for start, stretch in starts:
            found.append(other_lengths(holder, start, lambda k: (k, 0, 0), (0.2, stretch, 5)))
            found.append(rivals.magnetic(holder, start, stretch))
        length_mm = 1e3 * holder.thickness_m
        return [
            *found,
            rivals.other_position(holder, best, steps),
            rivals.other_cutoff(holder, best, steps),
            other_lengths(holder, best, lambda *air: (1, *air), FREE, FREE),
            # The ports stay where they are, and the sample gives up some of its length to air.
            other_lengths(holder, best, lambda *air: (1 - sum(air) / length_mm, *air), FREE, FREE),
            other_lengths(holder, best, lambda *each: each, (0.2, 1, 5), FREE, FREE),
            rivals.dispersive(holder, best),
        ]

    def _is_clearly_better(self, rival: Rival, placed: Rival) -> bool:
        chance = self.by_chance(rival.error)
        shift = _shift(rival.permittivity, self.best)
        is_sharp = self.ripples > MANY_RIPPLES and rival.freedoms == 1
        # What the faces' play explains, with little change of ε, needs no other cause.
        is_innocent = not is_sharp and _shift(placed.permittivity, self.best) < NOTABLE_SHIFT
        to_beat = min(placed.error, self.error) if is_innocent else self.error
        if rival.freedoms == DISPERSIVE_FREEDOMS:
            notable = DRIFT
        elif is_sharp:
            notable = SHARP_SHIFT
        else:
            notable = NOTABLE_SHIFT
        if self.error - rival.error < chance or (shift < notable and not self.is_poor):
            return False
        if rival.error > min(max(POOR_RMS**2, self.noise), to_beat + chance):
            return False
        # One number that explains nearly all of a fault is its cause, however small the fault.
        is_whole = rival.error - self.noise < self.fault / 10 + chance
        if rival.freedoms <= 1 and is_whole:
            return True
        if rival.freedoms == 3 and not is_whole and self.ripples < MANY_RIPPLES:
            return False  # three lengths fit much of any narrow band
        # Over few ripples, any freedom soaks up much of a fault that has another cause.
        soaked = (to_beat - self.noise) * (1 if is_sharp else 2) / max(3, self.ripples)
        mimicked = CONNECTORS_RMS**2 * 3 / max(3, self.ripples)
        return to_beat - rival.error > max(soaked, mimicked, chance)

    def _likeliest(self, better: list[Rival]) -> list[Rival]:
        """The simplest of those that fit about best, and the next that gives another ε."""
        if not better:
            return []
        least = min(rival.error for rival in better)
        alike = [rival for rival in better if rival.error < 1.5 * least + self.by_chance(least)]
        simplest, *others = sorted(alike, key=lambda rival: (rival.freedoms, rival.error))
        for rival in others:
            if _shift(rival.permittivity, simplest.permittivity) > SHARP_SHIFT:
                return [simplest, rival]
        return [simplest]

    def poor_fit(self) -> str:
        play = (-PLAY_MM, 0, PLAY_MM)
        placed = other_lengths(self.holder, self.best, lambda *air: (1, *air), play, play)
        better = [rival for rival in self._rivals() if self._is_clearly_better(rival, placed)]
        if not (self.is_poor or better):
            return ""
        likeliest = self._likeliest(better)
        causes = ""
        for rival in likeliest:
            causes += f"; if {rival.supposing}, the error is {rival.error**0.5:.3f}"
            if rival.freedoms != DISPERSIVE_FREEDOMS:
                causes += f" and ε = {written(rival.permittivity)}"
        advice = ""
        if not likeliest or any(rival.freedoms == DISPERSIVE_FREEDOMS for rival in likeliest):
            advice = "; try a narrower band_ghz"
        return (
            f"a poor fit, with an rms error of {self.error**0.5:.2g}{causes}. "
            f"Check thickness_m, before, after, cutoff_ghz and the calibration{advice}"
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
        if not 0.9 <= self.best.real <= HIGHEST:
            advice = "a better fit may have been missed; check thickness_m and cutoff_ghz"
            return f"ε = {written(self.best)} is outside the range searched, so {advice}"
        return ""


def _unlike_sweeps(holder: Holder, best: complex, runs: list[tuple[Real, Complex]]) -> str:
    if len(runs) < 2:
        return ""
    found = []
    for frequency_ghz, measured in runs:
        part = replace(holder, frequency_ghz=frequency_ghz, measured=measured).thinned(CHECK_POINTS)
        permittivity, _, _ = polished(part, part.predicted, best)
        found.append(permittivity)
    ends = max(combinations(found, 2), key=lambda pair: _shift(*pair))
    if _shift(*ends) < NOTABLE_SHIFT:
        return ""
    return f"it joins sweeps that give ε = {' and '.join(map(written, ends))}; fit each on its own"


def gravest_doubt(holder: Holder, best: complex, others: list[complex], runs: list) -> str:
    """Why `best` is not to be trusted, or nothing. `runs` are the sweeps that were joined."""
    count = holder.wavenumber_per_m.size
    if count < FEWEST_POINTS:
        return (
            f"too few frequencies ({count}) to check the fit or its branch; "
            f"fit at least {FEWEST_POINTS}, across a wide band"
        )
    misfit = Misfit(holder, best)
    return (
        _unlike_sweeps(holder, best, runs)
        or misfit.poor_fit()
        or misfit.second_branch(others)
        or misfit.weak_data()
    )
