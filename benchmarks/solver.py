"""Time dl.solve and its peers on the paper's stack, after checking that they agree."""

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

# The peers' inputs are made here, outside the timing, in their optics convention.
WAVELENGTH_M, ANGLE_RAD = 0.299792458 / FREQUENCY_GHZ, np.radians(ANGLE_DEG)
INDICES = np.conj([m.refractive_index(FREQUENCY_GHZ) for m in (dl.AIR, *GRAINS, dl.AIR)])
THICKNESS_M = np.array([np.inf, *[SECTION_M] * 3, np.inf])
PHASES = -1j * np.outer(INDICES[2].conj() / WAVELENGTH_M * SECTION_M, 2 * np.pi * np.cos(ANGLE_RAD))


def ours(
    frequency_ghz: Any = FREQUENCY_GHZ[:, None], angle_deg: Any = ANGLE_DEG, repeat: int = 1
) -> Any:
    layers = [dl.Layer(grain, SECTION_M) for grain in GRAINS * repeat]
    return dl.solve(layers, frequency_ghz=frequency_ghz, angle_deg=angle_deg).loss_db


def by_tmm() -> Any:
    transmittance = [
        [tmm.coh_tmm("p", indices, THICKNESS_M, angle, wavelength)["T"] for angle in ANGLE_RAD]
        for indices, wavelength in zip(INDICES.T, WAVELENGTH_M, strict=True)
    ]
    return -10 * np.log10(transmittance)


def by_pymoosh(spectrum: Callable[..., Any]) -> Any:
    def permittivity(grain: dl.Material, wavelength_nm: Any) -> Any:
        conduction = (
            grain.conductivity * wavelength_nm / (2e9 * np.pi * 299792458 * 8.8541878188e-12)
        )
        return np.conj(grain.permittivity) + 1j * conduction

    def dispersive(grain: dl.Material) -> Callable[[Any], Any]:
        return lambda wavelength_nm: permittivity(grain, wavelength_nm)

    materials, thickness_nm = [1.0, *map(dispersive, GRAINS)], [0, *[SECTION_M * 1e9] * 3, 0]
    stack = PyMoosh.Structure(materials, [0, 1, 2, 3, 0], thickness_nm, verbose=False)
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


def seconds(work: Callable[[], Any]) -> float:
    """The median of as many calls as fit in a second."""
    times: list[float] = []
    while sum(times) < 1:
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


def main() -> None:
    peers = {
        f"tmm {version('tmm')}": by_tmm,
        f"PyMoosh {version('PyMoosh')}, S matrix": partial(by_pymoosh, spectrum_S_list),
        f"PyMoosh {version('PyMoosh')}, Abeles": partial(by_pymoosh, spectrum_A_list),
    }
    if find_spec("tmm_fast"):
        peers[f"tmm-fast {version('tmm-fast')}"] = by_tmm_fast
    else:
        print("tmm-fast is not installed, so it is left out.")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {platform.machine()}")
    for name, peer in peers.items():
        gap_db = abs(peer() - ours()).max()
        print(f"{name} agrees to {gap_db:.0e} dB")
        if not gap_db < 1e-6:
            raise SystemExit("That is another problem, so its time would mean nothing.")

    tenfold = partial(ours, np.linspace(1, 100, 10_000)[:, None])
    works = {"dustline": ours, **peers, "3 exp + 3 sqrt": floor, "dustline, 10 times": tenfold}
    # In turns, so that a busy spell falls on them all.
    rounds = np.array([[seconds(work) for work in works.values()] for _ in range(ROUNDS)])
    rounds[:, -1] /= 10
    print(f"\n{'':26}{'ns a point':>11}{'over ours':>11}  (least to most of {ROUNDS} rounds)")
    for name, times in zip(works, rounds.T, strict=True):
        ratios = times / rounds[:, 0]
        row = f"{name:26}{np.median(times) / POINTS * 1e9:11.0f}{np.median(ratios):11.2f}"
        print(f"{row}  ({ratios.min():.2f} to {ratios.max():.2f})")

    one_ours = seconds(partial(ours, 37, 60))
    one_tmm = seconds(partial(tmm.coh_tmm, "p", INDICES[:, 0], THICKNESS_M, 1.0, WAVELENGTH_M[0]))
    print(f"\nOne point alone: dustline {one_ours * 1e6:.0f} µs, tmm {one_tmm * 1e6:.0f} µs")
    for repeat in (1, 100):
        peak = bytes_a_point(partial(ours, repeat=repeat))
        print(f"Peak memory with {3 * repeat} layers: {peak:.0f} bytes a point")


if __name__ == "__main__":
    main()
