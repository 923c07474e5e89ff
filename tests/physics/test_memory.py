import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import dustline as dl

LAYERS = [dl.Layer(dl.SAND, 0.01)]
TALL, WIDE = np.linspace(1, 90, 10_000)[:, None], np.linspace(1, 80, 5001)
SWEEP = {"frequency_ghz": TALL, "angle_deg": WIDE}
TOO_LARGE = {
    "solve": lambda: dl.solve(LAYERS, **SWEEP),
    "thickness": lambda: dl.solve([dl.Layer(dl.SAND, WIDE)], frequency_ghz=TALL),
    "a view": lambda: dl.solve([], frequency_ghz=np.broadcast_to(1, 50_010_000)),
    "a range": lambda: dl.solve([], frequency_ghz=range(1, 50_010_001)),
    "incoherent": lambda: dl.solve_incoherent(LAYERS, **SWEEP),
    "fields": lambda: dl.fields(LAYERS, frequency_ghz=TALL, position_m=WIDE),
    "fresnel": lambda: dl.fresnel(dl.SAND, **SWEEP),
    "one pass": lambda: dl.paper.one_pass(LAYERS, **SWEEP),
    "storm": lambda: dl.storm(visibility_km=TALL, length_m=WIDE),
    "attenuation": lambda: dl.attenuation_db_per_km(frequency_ghz=TALL, visibility_km=WIDE),
}


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_huge_sweep_is_refused_before_it_is_allocated(name):
    def refused():
        with pytest.raises(ValueError, match="50,010,000 points is over the limit of 50,000,000"):
            TOO_LARGE[name]()

    assert peak_bytes(refused) < 1_000_000


@pytest.mark.parametrize("count", [3, 30])
@pytest.mark.parametrize("is_grid", [True, False])
def test_memory_a_point_does_not_grow_with_the_layers(count, is_grid):
    frequency_ghz, angle_deg = np.linspace(1, 100, 1000)[:, None], np.arange(90.0)
    if not is_grid:
        frequency_ghz = np.linspace(1, 100, 90_000).reshape(1000, 90)
    sweep = {"frequency_ghz": frequency_ghz, "angle_deg": angle_deg}
    assert peak_bytes(lambda: dl.solve(LAYERS * count, **sweep)) < 150 * 90_000


def test_the_library_and_the_command_import_only_numpy():
    code = "import sys, dustline.cli; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "IPython", "ipywidgets", "jupyter_core", "nbformat", "scipy"}
