"""Find the permittivities that fit a measurement, on every branch and with no guess."""

from collections.abc import Callable

import numpy as np

from .. import _checks as checks
from .._checks import Complex, Real
from .holder import Holder

HIGHEST = 150.0  # the search reaches past ε = 100, so that 100 is not at its edge
# Each stage of the search looks at more frequencies, and at fewer trials.
ANCHOR_POINTS, SCORE_POINTS, DESCENT_POINTS, CHECK_POINTS = 12, 32, 64, 2000
SHORTLIST, FINALISTS = 160, 6


def closed_forms(holder: Holder, highest: float = HIGHEST) -> tuple[Complex, Complex]:
    """ε at single frequencies: from the sample's phase, on every branch, and from its admittance.

    The second needs neither the length nor any transmission, so it finds an opaque sample.
    """
    r, t = holder.measured
    r_before, t_before, r_back, r_after, t_after = holder.around()
    returning = (r - r_before) / t_before
    arriving, leaving = t_before + r_back * returning, t / t_after
    # E and H at the sample's two faces, with H in units of the empty line's.
    e_front, h_front = arriving + returning, arriving - returning
    e_back, h_back = leaving * (1 + r_after), leaving * (1 - r_after)

    # The layer's matrix gives the cosine of its phase, and the square of its admittance.
    phase = np.arccos((e_front * h_front + e_back * h_back) / (e_front * h_back + e_back * h_front))
    admittance_squared = (h_front**2 - h_back**2) / (e_front**2 - e_back**2)

    vacuum_phase = holder.wavenumber_per_m * holder.thickness_m
    turns = np.arange(vacuum_phase.max() * np.sqrt(highest) / (2 * np.pi) + 1)[:, None]
    phases = 2 * np.pi * turns + np.array([phase, -phase])[:, None]
    by_phase = (phases / vacuum_phase) ** 2 + holder.sine_squared
    by_admittance = admittance_squared * (1 - holder.sine_squared) + holder.sine_squared
    by_phase = by_phase[np.isfinite(by_phase) & (by_phase.real < highest)]
    return _passive(by_phase), _passive(by_admittance[np.isfinite(by_admittance)])


def _passive(permittivity: Complex) -> Complex:
    return permittivity.real + 1j * np.minimum(permittivity.imag, 0)


def _descended(holder: Holder, trials: Complex, steps: int) -> Complex:
    """Gauss-Newton steps from all the trials at once; the best comes first."""
    predicted = holder.predicted(trials[:, None])
    error = holder.error(predicted)
    reach = np.ones(trials.size)
    for _ in range(steps):
        slope = holder.slope(trials[:, None], predicted)
        pull = np.sum(slope.conj() * (holder.measured - predicted), axis=(1, 2))
        moved = _passive(trials + reach * pull / np.sum(abs(slope) ** 2, axis=(1, 2)))
        new_predicted = holder.predicted(moved[:, None])
        new_error = holder.error(new_predicted)
        is_better = new_error < error
        trials = np.where(is_better, moved, trials)
        error = np.minimum(new_error, error)
        predicted[is_better] = new_predicted[is_better]
        reach = np.where(is_better, 1, reach / 4)
    return trials[np.argsort(error)]


def _distinct(holder: Holder, trials: Complex, count: int) -> Complex:
    """The first `count` trials that differ from one another, in phase or in size."""
    vacuum_phase = holder.wavenumber_per_m[-1] * holder.thickness_m
    kept: list[complex] = []
    while trials.size and len(kept) < count:
        kept.append(trials[0])
        index = np.sqrt(trials.conj() + 0j)
        trials = trials[abs(index - index[0]) > min(0.3 / vacuum_phase, 0.05 * abs(index[0]))]
    return np.array(kept)


def search(holder: Holder) -> Complex:
    """The few permittivities that fit best, each in a valley of its own; the best comes first."""
    spread = np.geomspace(1, HIGHEST, 20).astype(complex)
    trials = np.concatenate([*closed_forms(holder.thinned(ANCHOR_POINTS)), spread])
    few = holder.thinned(SCORE_POINTS)
    blocks = np.array_split(trials[:, None], trials.size // 200 + 1)  # each stays in the cache
    errors = np.concatenate([few.error(few.predicted(block)) for block in blocks])
    trials = trials[np.argsort(errors)]
    shortlist = _descended(holder.thinned(DESCENT_POINTS), _distinct(holder, trials, SHORTLIST), 10)
    finalists = _descended(holder, _distinct(holder, shortlist, FINALISTS), 4)
    return _distinct(holder, finalists, FINALISTS)


def polished(
    holder: Holder, model: Callable[..., Complex], start: complex, *extras: tuple[float, ...]
) -> tuple[complex, Real, float]:
    """Least squares for `model(ε, *extras)`, with no gain in ε: the ε, the extras and the error.

    Each extra is given as its lowest value, its first guess and its highest value.
    """
    optimize = checks.optional_package("scipy.optimize", "fit_permittivity")

    def misfit(values: Real) -> Real:
        difference = model(complex(*values[:2]), *values[2:]) - holder.measured
        return np.nan_to_num(difference.ravel().view(float), nan=1.0, posinf=1.0, neginf=1.0)

    unknowns = (-np.inf, start.real, np.inf), (-np.inf, min(start.imag, 0), 0), *extras
    lowest, first, highest = np.transpose(unknowns)
    best = optimize.least_squares(
        misfit,
        first,
        bounds=(lowest, highest),
        method="dogbox",
        x_scale="jac",
        gtol=1e-14,
        max_nfev=40,
    )
    return complex(*best.x[:2]), best.x[2:], 2 * best.cost / holder.measured.size
