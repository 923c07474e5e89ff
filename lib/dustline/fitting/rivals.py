"""Other explanations of a measurement: each sets free something that the fit was told."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._checks import Complex
from .holder import Holder
from .search import ANCHOR_POINTS, HIGHEST, SCORE_POINTS, closed_forms, polished, search

FREE = (-np.inf, 0.0, np.inf)  # an unknown's lowest value, first guess and highest value
DISPERSIVE_FREEDOMS = 4  # only that rival has so many, and it has no single ε


class Rival(NamedTuple):
    error: float  # the mean square
    permittivity: complex
    supposing: str
    freedoms: int  # how many numbers it sets free


def written(value: complex) -> str:
    return f"{value.real:.4g} - {abs(value.imag):.2g}j"


def other_signs(holder: Holder) -> Iterator[Rival]:
    r, t = ("S22", "S12") if holder.is_from_port_2 else ("S11", "S21")
    conjugated = "time goes as exp(-iωt) in the data, so that every S needs its complex conjugate"
    corrections = {
        conjugated: holder.measured.conj(),
        f"{t} has the wrong sign, as some simulators export it": holder.measured * [[1], [-1]],
        f"{r} has the wrong sign": holder.measured * [[-1], [1]],
    }
    for supposing, measured in corrections.items():
        other = replace(holder, measured=measured)
        found, _, error = polished(other, other.predicted, search(other.thinned(200))[0])
        yield Rival(error, found, supposing, 0)


def _scanned(
    holder: Holder, name: str, values: np.ndarray, best: complex, limits: tuple[float, float]
) -> tuple[float, complex, float]:
    """Set one field free, from where it is and from the likeliest of `values`."""
    few = holder.thinned(SCORE_POINTS // 2)
    scan = []
    for value in values:
        trial = replace(few, **{name: value})
        guesses = np.concatenate([*closed_forms(trial.thinned(1)), [best]])
        errors = trial.error(trial.predicted(guesses[:, None]))
        scan.append((errors.min(), value, guesses[errors.argmin()]))

    def model(eps: complex, value: float) -> Complex:
        return replace(holder, **{name: value}).predicted(eps)  # type: ignore[arg-type]

    starts = [(getattr(holder, name), best)]
    if scan:
        _, value, eps = min(scan, key=lambda row: row[0])
        starts.append((value, eps))
    lowest, highest = limits
    fits = [polished(holder, model, eps, (lowest, value, highest)) for value, eps in starts]
    found, (value,), error = min(fits, key=lambda fit: fit[2])
    return error, found, value


def other_cutoff(holder: Holder, best: complex, steps: int) -> Rival:
    highest_ghz = max(holder.frequency_ghz[0] * (1 - 1e-6), holder.cutoff_ghz)
    values = highest_ghz * np.sqrt(np.linspace(0, 0.95, steps))
    error, found, cutoff_ghz = _scanned(holder, "cutoff_ghz", values, best, (0, highest_ghz))
    return Rival(error, found, f"cutoff_ghz is {round(cutoff_ghz, 3):g}", 1)


def other_position(holder: Holder, best: complex, steps: int) -> Rival:
    values = holder.offset_mm + np.linspace(-1, 1, steps) * 300 / holder.frequency_ghz[-1]
    error, found, offset_mm = _scanned(holder, "offset_mm", values, best, (-np.inf, np.inf))
    way = -1 if holder.is_from_port_2 else 1
    slide_mm = offset_mm - holder.offset_mm
    port = 2 if way * slide_mm > 0 else 1
    place = f"{abs(slide_mm):.3g} mm off, towards port {port}"
    advice = f"give offset_m={way * offset_mm / 1e3:.3g}"
    return Rival(error, found, f"the sample sits {place} ({advice})", 1)


def other_branch(holder: Holder, best: complex) -> tuple[complex, float]:
    """The ε and the stretch that fit best, if the phase and the reflection need not agree on ε."""
    # Far enough for a sample that is twice as long as it is said to be.
    by_phase, by_admittance = closed_forms(holder.thinned(ANCHOR_POINTS // 3), 4 * HIGHEST)
    typical = np.sort(by_admittance)[by_admittance.size // 2] if by_admittance.size else best
    few = holder.thinned(SCORE_POINTS)
    sine_squared = holder.sine_squared.mean()
    products = np.append(by_phase, best)[:, None]
    stretches = np.sqrt(abs((products - sine_squared) / (typical - sine_squared))).clip(0.2, 5)
    trials = (products - sine_squared) / stretches**2 + sine_squared
    likeliest = few.error(few.predicted(trials, 1, stretches)).argmin()
    return products[likeliest, 0], stretches[likeliest, 0]


def _moved_faces(holder: Holder, air_mm: np.ndarray) -> str:
    """More air at each face, from the driven port's side first, in words."""
    at_port_1, at_port_2 = air_mm[::-1] if holder.is_from_port_2 else air_mm
    gaps = f"{at_port_1:+.2g} and {at_port_2:+.2g} mm"
    for side, change_mm in zip(holder.sides, air_mm, strict=True):
        room_mm = 1e3 * sum(float(layer.thickness_m) for layer in side)
        if room_mm + change_mm < 0:
            return f"the calibration's planes move outwards, {gaps}"
    return f"the air on its two sides changes by {gaps}"


def other_lengths(
    holder: Holder, start: complex, lengths: Callable[..., tuple], *free: tuple[float, ...]
) -> Rival:
    """`lengths` turns what is free into the sample's stretch, and more air at each face in mm."""
    sine_squared = holder.sine_squared.mean()

    def rescaled(eps: complex, stretch: float, *_: float) -> complex:
        # ε follows the length so as to keep the sample's phase, which is the floor of the valley.
        return (eps - sine_squared) / stretch**2 + sine_squared

    def model(eps: complex, *values: float) -> Complex:
        return holder.predicted(rescaled(eps, *lengths(*values)), 1, *lengths(*values))

    found, values, error = polished(holder, model, start, *free)
    stretch, *air_mm = lengths(*values)
    rounded_mm = np.round(air_mm, 2) + 0  # adding 0 takes the sign off -0.0
    changes = []
    if stretch != 1:
        changes.append(f"thickness_m is {holder.thickness_m * stretch:.4g}")
    if rounded_mm.any():
        changes.append(_moved_faces(holder, rounded_mm))
    if not (stretch > 0 and changes):
        error = np.inf
    return Rival(error, rescaled(found, stretch), " and ".join(changes), len(free))


def dispersive(holder: Holder, best: complex) -> Rival:
    """ε is a parabola in √f, given by its two ends and a point that pulls its middle."""
    root = np.sqrt(holder.wavenumber_per_m)
    along = (root - root[0]) / np.ptp(root)
    weights = np.array([(1 - along) ** 2, 2 * along * (1 - along), along**2])

    def model(low: complex, *others: float) -> Complex:
        return holder.predicted(np.append(low, np.array(others).view(complex)) @ weights)

    point = (-np.inf, best.real, np.inf), (-np.inf, best.imag, 0)
    low, others, error = polished(holder, model, best, *point, *point)
    high = complex(*others[2:])
    supposing = f"ε changes across the band, from about {written(low)} to {written(high)}"
    return Rival(error, best + high - low, supposing, DISPERSIVE_FREEDOMS)


def magnetic(holder: Holder, start: complex, start_mu: float) -> Rival:
    def model(product: complex, *mu: float) -> Complex:
        return holder.predicted(product / complex(*mu), complex(*mu))

    found, parts, error = polished(holder, model, start, (0.01, start_mu, np.inf), (-np.inf, 0, 0))
    mu = complex(*parts)
    supposing = "the sample is magnetic, or the data were renormalized"
    return Rival(error, found / mu, f"{supposing} (permeability {written(mu)})", 2)
