"""Time dl.fit_permittivity from file to result, and fail if it is over its limits.

With --trials N, count instead how it fares on N seeded samples of each kind that the tests use.
That needs tests/ on PYTHONPATH.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

import dustline as dl

POINTS, LIMIT_S, LIMIT_RATIO, ROUNDS = 1601, 1.0, 10, 5
# ε, the length in metres and the cutoff in GHz, each swept from 8.2 to 12.4 GHz.
SAMPLES = {
    "2 mm of a circuit board, in a waveguide": (4.4 - 0.1j, 0.002, 6.557),
    "150 mm of a plastic": (2.5 - 0.002j, 0.15, 0),
    "ε′ = 100, 50 wavelengths": (100 - 0.1j, 0.12, 0),
    "an empty waveguide, 40 wavelengths": (1, 0.97, 6.557),
}


def write(path: Path, points: int, permittivity: complex, length_m: float, cutoff: float) -> None:
    frequency_ghz = np.linspace(8.2, 12.4, points)
    wave = dl.solve(
        [dl.Layer(dl.Material(permittivity), length_m)],
        frequency_ghz=frequency_ghz,
        angle_deg=np.degrees(np.arcsin(cutoff / frequency_ghz)),
        polarization="TE",
    )
    pairs = np.column_stack([wave.r, wave.t, wave.t, wave.r]).view(float)
    pairs += np.random.default_rng(0).normal(0, 0.005, pairs.shape)
    np.savetxt(path, np.column_stack([frequency_ghz, pairs]), "%.8e", header="GHz S RI R 50")


def seconds(path: Path, permittivity: complex, length_m: float, cutoff: float) -> float:
    start = time.perf_counter()
    fit = dl.fit_permittivity(path, thickness_m=length_m, cutoff_ghz=cutoff)
    elapsed = time.perf_counter() - start
    if fit.warnings or abs(fit.permittivity / permittivity - 1) > 0.01:
        raise SystemExit(f"The fit of ε = {permittivity} went wrong: {fit}")
    return elapsed


def count_outcomes(trials: int) -> None:
    from fitting.test_fit import FLAWS, HARDSHIPS, seeded_fit

    print("| Kind | Within 5%, silent | Warned | Over 5% off, silent |\n|---|---|---|---|")
    for kind in ("", *HARDSHIPS, *FLAWS):
        fits = [seeded_fit(seed, kind) for seed in range(trials)]
        misses = [abs(fit.permittivity / true - 1) for fit, true in fits if not fit.warnings]
        wrong = sum(miss > 0.05 for miss in misses)
        counts = f"{len(misses) - wrong} | {trials - len(misses)} | {wrong}"
        print(f"| {kind or 'ordinary'} | {counts} |", flush=True)


def time_fits() -> None:
    is_fast = True
    print(f"| Sample | {POINTS:,} points (s) | {10 * POINTS:,} points (s) | Ratio |")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        paths = {points: Path(folder, f"{points}.s2p") for points in (POINTS, 10 * POINTS)}
        for name, sample in SAMPLES.items():
            for points, path in paths.items():
                write(path, points, *sample)
            # In turn, so that a busy machine slows both alike. The median drops the imports.
            rounds = [[seconds(path, *sample) for path in paths.values()] for _ in range(ROUNDS)]
            short_s, long_s = map(statistics.median, zip(*rounds, strict=True))
            print(f"| {name} | {short_s:.2f} | {long_s:.2f} | {long_s / short_s:.1f} |", flush=True)
            if short_s >= LIMIT_S or long_s > LIMIT_RATIO * short_s:
                is_fast = False
    if not is_fast:
        raise SystemExit(f"The fit is over {LIMIT_S:g} s, or over a ratio of {LIMIT_RATIO}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int)
    if trials := parser.parse_args().trials:
        count_outcomes(trials)
    else:
        time_fits()
