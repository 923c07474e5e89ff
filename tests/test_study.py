import runpy
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest

import dustline as dl
from dustline.study import claims, verdicts
from dustline.study.equations import equations
from dustline.study.readings import EXACT, HYPOTHESES, rms_reflection

ROOT = Path(__file__).parents[1]


def test_the_replication_page_is_current():
    tool = runpy.run_path(ROOT / "tools" / "replication_page.py")
    assert tool["PATH"].read_text(encoding="utf-8") == tool["page"](), "run make references"


def test_each_equation_names_a_function_that_exists():
    assert [equation.number for equation in equations()] == list(range(1, 33))
    assert all(callable(attrgetter(equation.function)(dl)) for equation in equations())


def test_a_verdict_follows_the_physics():
    at_75 = claims.CLAIMS[7]
    assert verdicts.verdict(at_75) == "does not hold"
    glass = dl.Material(np.tan(np.radians(75)) ** 2)

    def packed(length_m, frequency_ghz, angle_deg):
        return dl.solve(
            [dl.Layer(glass, length_m)],
            frequency_ghz=frequency_ghz,
            angle_deg=angle_deg,
            load=glass,
        )

    assert verdicts.verdict(at_75, replace(EXACT, packed=packed)) == "holds"


def test_the_missing_root_puts_the_dip_at_the_arctangent_of_epsilon():
    angle_deg = np.linspace(70, 80, 1001)
    dip_deg = angle_deg[abs(HYPOTHESES[2].packed(10, 37, angle_deg).r).argmin()]
    assert dip_deg == pytest.approx(np.degrees(np.arctan(3.776)), abs=0.01)


def test_rms_reflection_is_the_incoherent_reflection():
    layers = dl.storm(visibility_km=0.01, length_m=1000)
    incoherent = dl.solve_incoherent(layers, frequency_ghz=37).reflectance
    assert rms_reflection(EXACT, 0.01, 1000, 37) ** 2 == pytest.approx(incoherent, rel=1e-4, abs=0)


def test_what_counts_as_rising():
    curves = [[0, 1, 2, 4], [0, 3, 2.5, 4], [0, 4, 1, 4], [1, 1, 1, 1.0001], [4, 3, 2, 1]]
    assert list(claims.rises(np.array(curves))) == [True, True, False, False, False]


def test_ranges_in_words():
    lengths_m = claims.AXES_M["L"]
    two = (lengths_m < 1.01e-3) | (lengths_m > 0.99)
    assert verdicts.ranges(two, "L") == "L is 10 µm to 1 mm, or 1 m to 10 m"
    assert "with gaps (61 of 121 tried)" in verdicts.ranges(np.arange(121) % 2 == 0, "L")
