"""Time dl.solve and its peers on the paper's stack, after checking that they agree."""

import argparse
import math
import platform
import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

import numpy as np
import PyMoosh
import tmm
from PyMoosh.vectorized import spectrum_A_list, spectrum_S_list

import dustline as dl

GRAINS, SECTION_M = (dl.SAND, dl.SILT, dl.CLAY), 0.01
FREQUENCY_GHZ, ANGLE_DEG = np.linspace(1, 100, 1000), np.linspace(0, 89, 90)
POINTS = FREQUENCY_GHZ.size * ANGLE_DEG.size
ROUNDS = 15
MANY_LAYERS = 40
MOST_OVER_TMM = 3  # for a single point

# The peers' inputs are made here, outside the timing, in their optics convention.
WAVELENGTH_M, ANGLE_RAD = 0.299792458 / FREQUENCY_GHZ, np.radians(ANGLE_DEG)
INDICES = np.conj([m.refractive_index(FREQUENCY_GHZ) for m in (dl.AIR, *GRAINS, dl.AIR)])
THICKNESS_M = np.array([np.inf, *[SECTION_M] * 3, np.inf])
PHASES = -1j * np.outer(INDICES[2].conj() / WAVELENGTH_M * SECTION_M, 2 * np.pi * np.cos(ANGLE_RAD))


def grains(count: int) -> list[dl.Material]:
    return [GRAINS[number % len(GRAINS)] for number in range(count)]


def ours(
    frequency_ghz: Any = FREQUENCY_GHZ[:, None], angle_deg: Any = ANGLE_DEG, count: int = 3
) -> Any:
    layers = [dl.Layer(grain, SECTION_M) for grain in grains(count)]
    return dl.solve(layers, frequency_ghz=frequency_ghz, angle_deg=angle_deg).loss_db


def by_tmm() -> Any:
    transmittance = [
        [tmm.coh_tmm("p", indices, THICKNESS_M, angle, wavelength)["T"] for angle in ANGLE_RAD]
        for indices, wavelength in zip(INDICES.T, WAVELENGTH_M, strict=True)
    ]
    return -10 * np.log10(transmittance)


def by_pymoosh(spectrum: Callable[..., Any], count: int = 3) -> Any:
    def permittivity(grain: dl.Material, wavelength_nm: Any) -> Any:
        conduction = (
            grain.conductivity * wavelength_nm / (2e9 * np.pi * 299792458 * 8.8541878188e-12)
        )
        return np.conj(grain.permittivity) + 1j * conduction

    def dispersive(grain: dl.Material) -> Callable[[Any], Any]:
        return lambda wavelength_nm: permittivity(grain, wavelength_nm)

    materials = [1.0, *map(dispersive, GRAINS)]
    thickness_nm = [0, *[SECTION_M * 1e9] * count, 0]
    order = [0, *(1 + number % len(GRAINS) for number in range(count)), 0]
    stack = PyMoosh.Structure(materials, order, thickness_nm, verbose=False)
    rows = [spectrum(stack, angle, 1, WAVELENGTH_M * 1e9)[3].ravel() for angle in ANGLE_RAD]
    return -10 * np.log10(np.transpose(rows).real)


def by_tmm_fast() -> Any:
    import tmm_fast

    result = tmm_fast.coh_tmm("p", INDICES[None], THICKNESS_M[None], ANGLE_RAD, WAVELENGTH_M)
    return -10 * np.log10(result["T"][0].T)


def floor() -> None:
    for _ in range(3):
        np.exp(PHASES)
        np.sqrt(PHASES)


def seconds(work: Callable[[], Any], budget_s: float = 1) -> float:
    """The median of as many calls as fit in the budget."""
    times: list[float] = []
    while sum(times) < budget_s:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def bytes_a_point(work: Callable[[], Any]) -> float:
    tracemalloc.start()
    points = work().size
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / points


def require_agreement(name: str, theirs_db: Any, ours_db: Any) -> None:
    gap_db = np.max(abs(theirs_db - ours_db))
    print(f"{name} agrees to {gap_db:.0e} dB")
    if not gap_db < 1e-6:
        raise SystemExit("That is another problem, so its time would mean nothing.")


def in_turns(works: list[Callable[[], Any]], rounds: int, budget_s: float = 1) -> Any:
    """Seconds by round and work. In turns, so that a busy spell falls on them all."""
    return np.array([[seconds(work, budget_s) for work in works] for _ in range(rounds)])


def summary(ratios: Any) -> str:
    return f"{np.median(ratios):.2f}  ({ratios.min():.2f} to {ratios.max():.2f})"


def one_point(count: int, rounds: int) -> float:
    """Our time over tmm's. Ours includes making the layers; tmm is handed its indices."""
    indices = np.conj([m.refractive_index(37) for m in (dl.AIR, *grains(count), dl.AIR)])
    thickness_m = np.array([np.inf, *[SECTION_M] * count, np.inf])
    theirs = partial(tmm.coh_tmm, "p", indices, thickness_m, np.radians(60), 0.299792458 / 37)
    our_point = partial(ours, 37, 60, count)
    require_agreement(
        f"\nOne point, {count} layers: tmm", -10 * np.log10(theirs()["T"]), our_point()
    )
    times = in_turns([our_point, theirs], rounds, budget_s=0.05)
    ours_us, tmm_us = np.median(times, axis=0) * 1e6
    ratios = times[:, 0] / times[:, 1]
    print(f"dustline {ours_us:.0f} µs, tmm {tmm_us:.0f} µs; ours over tmm {summary(ratios)}")
    return float(np.median(ratios))


def many_layers(rounds: int) -> None:
    works = [partial(ours, count=MANY_LAYERS), partial(by_pymoosh, spectrum_S_list, MANY_LAYERS)]
    require_agreement(f"\nThe sweep, {MANY_LAYERS} layers: PyMoosh", works[1](), works[0]())
    times = in_turns(works, rounds)
    ours_ns, theirs_ns = np.median(times, axis=0) / POINTS * 1e9
    print(
        f"dustline {ours_ns:.0f} ns a point, PyMoosh's S matrix {theirs_ns:.0f}; "
        f"over ours {summary(times[:, 1] / times[:, 0])}"
    )


def sweep(rounds: int) -> None:
    peers = {
        f"tmm {version('tmm')}": by_tmm,
        f"PyMoosh {version('PyMoosh')}, S matrix": partial(by_pymoosh, spectrum_S_list),
        f"PyMoosh {version('PyMoosh')}, Abeles": partial(by_pymoosh, spectrum_A_list),
    }
    if find_spec("tmm_fast"):
        peers[f"tmm-fast {version('tmm-fast')}"] = by_tmm_fast
    else:
        print("tmm-fast is not installed, so it is left out.")
    for name, peer in peers.items():
        require_agreement(name, peer(), ours())

    tenfold = partial(ours, np.linspace(1, 100, 10_000)[:, None])
    works = {"dustline": ours, **peers, "3 exp + 3 sqrt": floor, "dustline, 10 times": tenfold}
    table = in_turns(list(works.values()), rounds)
    table[:, -1] /= 10
    print(f"\n{'':26}{'ns a point':>11}  over ours  (least to most of {rounds} rounds)")
    for name, times in zip(works, table.T, strict=True):
        print(f"{name:26}{np.median(times) / POINTS * 1e9:11.0f}  {summary(times / table[:, 0])}")

    for count in (3, 300):
        peak = bytes_a_point(partial(ours, count=count))
        print(f"Peak memory with {count} layers: {peak:.0f} bytes a point")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    parser.add_argument("--single-points", action="store_true", help="leave out the slow sweeps")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {platform.machine()}")
    if not options.single_points:
        sweep(options.rounds)
        many_layers(math.ceil(options.rounds / 3))
    worst = max(one_point(count, options.rounds) for count in (3, MANY_LAYERS))
    if worst > MOST_OVER_TMM:
        raise SystemExit(
            f"A single point takes {worst:.1f} times tmm's time, over {MOST_OVER_TMM}."
        )


if __name__ == "__main__":
    main()
