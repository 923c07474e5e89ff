"""Try to prove a fit wrong: set free each thing that it was told, and see if that fits better."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._checks import Complex, Real
from .holder import Holder
from .search import (
    ANCHOR_POINTS,
    HIGHEST,
    LOWEST,
    closed_forms,
    polished,
    rough_errors,
    search,
)

FEWEST_POINTS = 8
# A misfit is poor above the first, or above the second if it is known to be noise.
# The course's powder, uneven as it is and with its washers ignored, leaves 0.051.
POOR_RMS, POOR_NOISE_RMS = 0.06, 0.1
POINTS_TO_KNOW_NOISE = 50
CALIBRATION_RMS = 0.002  # the uncertainty stated for the course's airline
CHANCE = 30  # a χ² that noise reaches less than once in a hundred thousand fits
ROUNDING_RMS = 1e-7
NOTABLE_SHIFT, VAGUE_SHIFT = 0.02, 0.1  # of ε, as fractions of its size
PLAY_MM = 0.3  # how far a sample that was placed by hand may sit from its stated place
# Over this many ripples of its echo, the size of the reflection checks a sample's length. In the
# course's files a free length then soaks up at most half of 1 / (1 + ripples) of the misfit.
MANY_RIPPLES = 6


def _written(value: complex) -> str:
    return f"{value.real:.4g} {'+' if value.imag > 0 else '-'} {abs(value.imag):.2g}j"


class _Rival(NamedTuple):
    """The fit when one thing that it was told is set free."""

    error: float
    permittivity: complex
    supposing: str
    is_within_play: bool = False


def _unconstrained(holder: Holder, best: complex) -> tuple[complex, complex]:
    """εμ and μ on the branch that fits best, if phase and admittance need not agree on one ε."""
    # Far enough for a sample that is twice as long as it is said to be.
    by_phase, by_admittance = closed_forms(holder.thinned(ANCHOR_POINTS), 4 * HIGHEST)
    products, sine_squared = np.append(by_phase, best), holder.sine_squared.mean()
    typical = np.sort(by_admittance)[by_admittance.size // 2] if by_admittance.size else best
    mu = np.sqrt((products - sine_squared) / (typical - sine_squared))
    errors = rough_errors(holder, products / mu, mu)
    return (products[errors.argmin()], mu[errors.argmin()]) if errors.min() < 1 else (best, 1)


def _other_length(holder: Holder, start: complex, stretch: complex) -> _Rival:
    # ε follows the length so as to keep the sample's phase, which is the floor of the valley.
    sine_squared = holder.sine_squared.mean()

    def rescaled(permittivity: complex, growth: float) -> complex:
        return (permittivity - sine_squared) * np.exp(-2 * growth) + sine_squared

    def model(permittivity: complex, growth: float) -> Complex:
        return holder.predicted(rescaled(permittivity, growth), stretch=np.exp(growth))

    found, (growth,), error = polished(holder, model, start, np.log(abs(stretch)))
    length_m = holder.thickness_m * np.exp(growth)
    return _Rival(error, rescaled(found, growth), f"thickness_m is {length_m:.4g}")


def _magnetic(holder: Holder, start: complex, start_mu: complex) -> _Rival:
    def model(product: complex, *log_mu: float) -> Complex:
        mu = np.exp(complex(*log_mu))
        return holder.predicted(product / mu, mu)

    found, log_mu, error = polished(holder, model, start, np.log(abs(start_mu)), 0)
    mu = np.exp(complex(*log_mu))
    return _Rival(error, found / mu, f"the sample is magnetic, with permeability {_written(mu)}")


def _air_change(gaps_mm: Real) -> str:
    return "the air on its two sides changes by {:+.2g} and {:+.2g} mm".format(
        *gaps_mm.round(2) + 0
    )


def _other_position(holder: Holder, best: complex) -> tuple[_Rival, Holder]:
    """The fit with the sample's faces elsewhere, and the holder that puts them there."""
    found, gaps_mm, error = polished(
        holder, lambda eps, *gaps_mm: holder.with_air(*gaps_mm).predicted(eps), best, 0, 0
    )
    rival = _Rival(error, found, _air_change(gaps_mm), abs(gaps_mm).max() < PLAY_MM)
    return rival, holder.with_air(*gaps_mm)


def _settled(holder: Holder, best: complex) -> _Rival:
    """The ports stay where they are, and the sample gives up some of its length to air."""

    def stretch(*gaps_mm: float) -> float:
        return 1 - sum(gaps_mm) / 1000 / holder.thickness_m

    def model(permittivity: complex, *gaps_mm: float) -> Complex:
        return holder.with_air(*gaps_mm).predicted(permittivity, stretch=stretch(*gaps_mm))

    found, gaps_mm, error = polished(holder, model, best, 0, 0)
    length_m = holder.thickness_m * stretch(*gaps_mm)
    supposing = f"thickness_m is {length_m:.4g} and {_air_change(gaps_mm)}"
    return _Rival(error if length_m > 0 else np.inf, found, supposing, abs(gaps_mm).max() < PLAY_MM)


def _other_convention(holder: Holder) -> _Rival:
    conjugate = replace(holder, measured=holder.measured.conj())
    found = search(conjugate)[0]
    supposing = "time goes as exp(-iωt) in the data, so that every S needs its complex conjugate"
    return _Rival(conjugate.error(conjugate.predicted(found)), found, supposing)


def reasons_to_doubt(holder: Holder, best: complex, others: list[complex]) -> Iterator[str]:
    """The reasons not to trust `best`, the gravest first."""
    predicted = holder.predicted(best)
    misfit, error = predicted - holder.measured, holder.error(predicted)
    count = holder.wavenumber_per_m.size
    if count < FEWEST_POINTS:
        yield (
            f"too few frequencies ({count}) to check the fit or its branch; "
            f"measure at least {FEWEST_POINTS}, across a wide band"
        )
        return

    # Noise changes from one frequency to the next, and averages away. A fault does neither.
    noise = min(error, np.mean(abs(np.diff(misfit)) ** 2) / 2)
    fault = error - noise

    def by_chance(variance: float) -> float:
        """How far noise can move a mean square error: each frequency gives four real numbers."""
        return CHANCE * variance / (4 * count) + ROUNDING_RMS**2

    def shift(permittivity: complex) -> float:
        return abs(permittivity - best) / abs(best)

    # Over few ripples of the sample's echo, any freedom soaks up much of a fault. Ask for more.
    ripples = np.ptp(holder.wavenumber_per_m) * holder.thickness_m * abs(best) ** 0.5 / np.pi
    to_explain = fault * np.clip(2 / (1 + ripples), 1 / 3, 2 / 3)
    position, moved = _other_position(holder, best)
    starts = (best, 1), _unconstrained(holder, best)
    length, magnetic = (
        min((rival(holder, *start) for start in starts), key=lambda found: found.error)
        for rival in (_other_length, _magnetic)
    )
    # No sample sits exactly where it is said to. What that explains needs no other cause.
    to_beat = position.error if position.is_within_play else error
    if ripples > MANY_RIPPLES and shift(length.permittivity) > NOTABLE_SHIFT:
        # Does a free length still help, once the faces have used their play?
        freed = (
            _other_length(moved, position.permittivity, 1) if position.is_within_play else length
        )
        if to_beat - freed.error > max(by_chance(noise), (to_beat - noise) / (1 + ripples)):
            to_explain, to_beat = fault / (1 + ripples), error

    def is_better(rival: _Rival) -> bool:
        return (
            error - rival.error > max(by_chance(min(noise, rival.error)), to_explain)
            and rival.error < to_beat + by_chance(min(noise, rival.error))
            and shift(rival.permittivity) > (VAGUE_SHIFT if rival.is_within_play else NOTABLE_SHIFT)
            and rival.error < max(POOR_RMS**2, noise)
        )

    better = list(filter(is_better, (length, magnetic, position, _other_convention(holder))))
    # A settled sample takes two changes to describe, so it must beat every simpler cause.
    settled = _settled(holder, best)
    simpler = min((rival.error for rival in better), default=np.inf)
    if is_better(settled) and not settled.is_within_play and settled.error < simpler:
        better.append(settled)
    least = min((rival.error for rival in better), default=0)
    explanation = "; or ".join(
        f"if {rival.supposing}, the error is {np.sqrt(rival.error):.2g} "
        f"and ε = {_written(rival.permittivity)}"
        for rival in better
        if rival.error <= 1.5 * least + by_chance(noise)
    )
    unexplained = fault if count >= POINTS_TO_KNOW_NOISE else error
    if better or unexplained > POOR_RMS**2 or error > POOR_NOISE_RMS**2:
        yield (
            f"a poor fit, with an rms error of {np.sqrt(error):.2g}"
            f"{'; ' if better else ''}{explanation}. Check thickness_m, before, after, cutoff_ghz "
            "and the calibration, that an empty holder would read S11 = 0, and that the sample is "
            "uniform, not magnetic and of one ε across the band"
        )
        return

    # A fault as large as the misfit could have changed the order of two branches this close.
    margin = by_chance(noise) + 3 * fault + CALIBRATION_RMS**2
    for other in others:
        other_error = holder.error(holder.predicted(other))
        # Two branches have a ridge between them; two points of one broad valley have none.
        between = np.mean(np.sqrt([best, other])) ** 2
        if error + margin > other_error < holder.error(holder.predicted(between)):
            yield (
                f"two branches fit alike: ε = {_written(best)} with an rms error of "
                f"{np.sqrt(error):.2g}, and ε = {_written(other)} with {np.sqrt(other_error):.2g}; "
                "measure a wider band in finer steps, or a shorter sample"
            )
            break

    if np.sum(abs(misfit[1]) ** 2) > np.sum(abs(holder.measured[1]) ** 2) / 4:
        yield (
            "the transmission is in the noise, or is not explained, so ε rests on the reflection "
            "alone, which cannot reveal a magnetic sample; measure a shorter one"
        )
    sensitivity = np.mean(abs(holder.slope(best, predicted)) ** 2)
    vagueness = np.sqrt((fault + by_chance(noise)) / sensitivity) / abs(best)
    if not vagueness < VAGUE_SHIFT:
        yield (
            f"the data barely depend on ε: an error as large as the misfit could move it by "
            f"{vagueness:.0%}; measure a sample nearer to a wavelength long, or with less noise"
        )
    if not LOWEST <= best.real <= HIGHEST:
        yield (
            f"ε = {_written(best)} is outside the range searched, {LOWEST:g} to {HIGHEST:g}, so a "
            "better fit may have been missed; check thickness_m, before, after and cutoff_ghz"
        )
