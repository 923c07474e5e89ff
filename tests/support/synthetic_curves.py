"""Curves from closed forms that share no code with dustline, and trials of `compare` on them."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from dustline.storms import CONSTITUENTS
from dustline.study.comparison import compare

C_M_PER_S = 299_792_458.0
EPSILON0_F_PER_M = 8.8541878188e-12
AXES = {2: np.linspace(5, 100, 20), 4: np.linspace(0, 85, 20)}
PAPERS = [(complex(m.permittivity), float(m.conductivity)) for m in CONSTITUENTS]


def stack(solids, length_m, frequency_ghz, angle_deg, *, is_one_pass=False):
    """|r| and |t| for TM, by Airy's sum from the back interface to the front."""
    omega = 2e9 * np.pi * np.asarray(frequency_ghz)
    inside = [epsilon - 1j * sigma / (omega * EPSILON0_F_PER_M) for epsilon, sigma in solids]
    epsilons = [1 + 0j, *inside, 1 + 0j]
    normal = [np.sqrt(e - np.sin(np.radians(angle_deg)) ** 2) for e in epsilons]
    impedances = [q / e for q, e in zip(normal, epsilons, strict=True)]
    r, t = 0, 1
    for i in reversed(range(len(solids) + 1)):
        rho = (impedances[i + 1] - impedances[i]) / (impedances[i + 1] + impedances[i])
        section_m = length_m / len(solids) if i < len(solids) else 0
        crossing = np.exp(-1j * omega / C_M_PER_S * normal[i + 1] * section_m)
        bounces = 1 + rho * r * crossing**2
        t = t * (1 + rho) * crossing / (1 if is_one_pass else bounces)
        r = (rho + r * crossing**2) / bounces
    return {"r": abs(r), "t": abs(t)}


def storm_loss_db(solids, length_m, frequency_ghz, visibility_km):
    """Rayleigh's absorption, for the volume of dust in the paper's Eq. 23."""
    omega = 2e9 * np.pi * frequency_ghz
    epsilons = np.array([e - 1j * sigma / (omega * EPSILON0_F_PER_M) for e, sigma in solids])
    fraction = 9.43e-9 / visibility_km**1.07
    per_m = 3 * fraction * omega / C_M_PER_S * np.mean(-((epsilons - 1) / (epsilons + 2)).imag)
    return 10 * np.log10(np.e) * per_m * length_m


def packed_curve(figure, quantity, model, length_m, solids=PAPERS):
    if "ε for √ε" in model:
        solids = [(epsilon**2, sigma) for epsilon, sigma in solids]
    at = (AXES[2], 0) if figure == 2 else (37, AXES[4])
    return stack(solids, length_m, *at, is_one_pass=model.startswith("one pass"))[quantity]


def read_off(y, random, noise=0.01):
    """As a digitizer would give it, with an error of 1% of the curve's range."""
    return abs(y + noise * np.ptp(y) * random.standard_normal(len(y)))


class Trial(NamedTuple):
    model: str
    length_m: float
    result: object


MODELS = ("exact", "one pass", "exact, ε for √ε throughout", "one pass, ε for √ε throughout")


def trial(random, solids=PAPERS):
    figure, quantity = random.choice([2, 4]), str(random.choice(["r", "t"]))
    model, length_m = str(random.choice(MODELS)), 10 ** random.uniform(-4, -1)
    y = read_off(packed_curve(figure, quantity, model, length_m, solids), random)
    fixed = {"frequency_ghz": 37} if figure == 4 else {}
    return Trial(model, length_m, compare(figure, AXES[figure], y, quantity=quantity, **fixed))


def holds(fit, length_m):
    low_m, high_m = fit.length_range_m
    return (low_m or 0) <= length_m <= (high_m or np.inf)


def outcome(trial):
    fitting = {fit.name: fit for fit in trial.result.models if fit.fits}
    if not fitting:
        return "nothing fits"
    if trial.model not in fitting:
        return "wrong model"
    if not holds(fitting[trial.model], trial.length_m):
        return "wrong length"
    return "right, alone" if len(fitting) == 1 else "right, in a tie"


def outcomes(count, seed, other_materials=False):
    """With `other_materials`, the curves are of dust that `compare` is not told about."""
    random = np.random.default_rng(seed)
    found = Counter()
    for _ in range(count):
        solids = PAPERS
        if other_materials:
            solids = [(complex(random.uniform(2.5, 8), -random.uniform(0.02, 0.6)), 0)]
        found[outcome(trial(random, solids))] += 1
    return found
