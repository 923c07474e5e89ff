"""Stacks solved in 120-digit arithmetic, by characteristic matrices. A null loss is infinite."""

import json

import numpy as np
import pytest

import dustline as dl
from support.folders import DATA

KNOWN = json.loads((DATA / "known_stacks.json").read_text())


def material(case):
    return dl.Material(
        complex(*case["permittivity"]), case["conductivity"], complex(*case["permeability"])
    )


def assert_matches(solution, case):
    for name, expected in case["expected"].items():
        wanted = np.inf if expected is None else expected
        np.testing.assert_allclose(
            getattr(solution, name), wanted, case["rtol"], 1e-13, err_msg=name
        )


@pytest.mark.parametrize("case", KNOWN["stacks"], ids=lambda case: case["name"])
def test_stack(case):
    solution = dl.solve(
        [dl.Layer(material(layer), layer["thickness_m"]) for layer in case["layers"]],
        **{key: case[key] for key in ("frequency_ghz", "angle_deg", "polarization")},
        source=material(case["source"]),
        load=material(case["load"]),
    )
    assert_matches(solution, case)


@pytest.mark.parametrize("case", KNOWN["storms"], ids=lambda case: f"{case['visibility_km']} km")
def test_storm(case):
    layers = dl.storm(visibility_km=case["visibility_km"], length_m=case["length_m"])
    solution = dl.solve(layers, frequency_ghz=case["frequency_ghz"])
    assert_matches(solution, case)
    # The absolute tolerance above is larger than a storm's whole reflectance.
    np.testing.assert_allclose(solution.reflectance, case["expected"]["reflectance"], rtol=1e-5)


def test_the_materials_are_those_of_the_paper():
    layers = KNOWN["stacks"][0]["layers"]
    assert [material(layer) for layer in layers] == [dl.SAND, dl.SILT, dl.CLAY]
