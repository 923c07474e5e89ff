"""Each refusal names the argument and the fix."""

import re
import sys
from collections import Counter, UserList, deque
from types import MappingProxyType

import astropy.table
import astropy.units
import astropy.utils.masked
import numpy as np
import pandas as pd
import pytest

import dustline as dl
from dustline._checks import ArgumentError

LAYERS = [dl.Layer(dl.SAND, 0.01)]
WAVE = {"frequency_ghz": 37, "angle_deg": 0, "polarization": "TM"}
STORM = {"visibility_km": 0.1, "length_m": 1000}
DUST = {"constituents": [dl.SAND, dl.CLAY], "shares": None}
STACK = {"layers": LAYERS, **WAVE}
ENDS = {"source": dl.AIR, "load": dl.SAND}
MIX = {"inclusion": 4, "fraction": 0.1, "host": 1}

# A valid call of each function. Every argument below that it takes is then spoilt in turn.
VALID = {
    dl.Material: {"permittivity": 4, "conductivity": 0, "permeability": 1, "loss_tangent": 0},
    dl.Dispersive: {"function": abs},
    dl.Dispersive.from_table: {"frequency_ghz": [1, 2], "permittivity": [3, 4]},
    dl.Layer: {"material": dl.SAND, "thickness_m": 1},
    dl.SAND.loss_tangent: {"frequency_ghz": 37},
    dl.solve: STACK | ENDS,
    dl.solve_incoherent: STACK | ENDS | {"coherent": False},
    dl.input_impedance_ohm: STACK | ENDS,
    dl.absorbed_per_layer: STACK | ENDS,
    dl.fields: STACK | ENDS | {"position_m": 0},
    dl.fresnel: WAVE | ENDS,
    dl.wave_impedance_ohm: WAVE | ENDS,
    dl.refraction_angle_deg: {"frequency_ghz": 37, "angle_deg": 0} | ENDS,
    dl.brewster_angle_deg: {"frequency_ghz": 37, "polarization": "TM"} | ENDS,
    dl.to_network: STACK,
    dl.paper.one_pass: STACK,
    dl.printed.packed: {"layers": LAYERS, "frequency_ghz": 37},
    dl.printed.oblique: {"layers": LAYERS, "frequency_ghz": 37, "angle_deg": 0},
    dl.printed.sparse: STORM | {"frequency_ghz": 37},
    dl.printed.eq5_prefactor: {"materials": [dl.SAND]},
    dl.maxwell_garnett: MIX,
    dl.bruggeman: MIX,
    dl.looyenga: MIX,
    dl.wiener_bounds: MIX,
    dl.volume_fraction: {"visibility_km": 1},
    dl.storm: STORM | DUST,
    dl.attenuation_db_per_km: DUST
    | {"frequency_ghz": 37, "visibility_km": 1, "moisture_fraction": 0, "grain_diameter_um": 9}
    | {"water": "film"},
}

NOT_NUMBERS = [(np.nan, "NaN"), ([1, np.nan], "NaN"), ("1", "number"), ([[1], [1, 1]], "ragged")]
NOT_NUMBERS += [([[1, 2] * astropy.units.m], "carries a unit"), ([[1, np.ma.masked]], "masked")]
NOT_REAL = [*NOT_NUMBERS, (1j, "real number"), (True, "real number")]
SIZES = [*NOT_REAL, (-1e-9, "zero or more"), (np.inf, "finite")]
CONSTANTS = [*NOT_NUMBERS, (4 + 0.1j, "optics convention"), (0, "add a little"), (np.inf, "finite")]
FRACTIONS = [*NOT_REAL, (-0.1, "from 0 to 1"), (5, "0.05 for 5%")]
BAD = {
    **dict.fromkeys(["permittivity", "permeability"], CONSTANTS),
    **dict.fromkeys(["inclusion", "host"], (*CONSTANTS, (dl.SAND, "Mixture"))),
    **dict.fromkeys(["conductivity", "thickness_m", "length_m", "grain_diameter_um"], SIZES),
    **dict.fromkeys(["fraction", "moisture_fraction"], FRACTIONS),
    **dict.fromkeys(["material", "load"], ((4.0, "Material(4.0)"),)),
    "frequency_ghz": [*NOT_REAL, (0, "above 0"), (-1, "above 0"), (37e9, "in Hz"), (None, "real")],
    "angle_deg": [*NOT_REAL, (90.001, "from -90 to 90"), ([0, -91], "from -90 to 90")],
    "position_m": [*NOT_REAL, (np.inf, "metres")],
    "polarization": [("circular", "'TE'"), (None, "'TE'"), (["TE", "TM"], "'TE'")],
    "source": [(dl.SAND, "lossless"), (dl.Material(1, 1e-9), "lossless"), (1.0, "Material")],
    "layers": [(LAYERS[0], "list"), ([dl.SAND], "Layer(material"), (None, "list")],
    "visibility_km": [*NOT_REAL, (0, "packed layers"), (-1, "packed"), (1e-8, "above 1")],
    "constituents": [([], "at least one"), (dl.SAND, "list"), ([4.0, 2.0], "Material")],
    "materials": [([], "at least one"), (dl.SAND, "list"), ([4.0], "Material")],
    "shares": [([1], "give 2"), ([0, 0], "positive"), ([1, -1], "zero or more"), (1, "list")],
    "loss_tangent": SIZES,
    "function": [(4.0, "Material"), ([3, 4], "from_table")],
    "water": [("ice", "'droplets' or 'film'"), (True, "'film'"), (["film"], "'film'")],
    "coherent": [([True, False], "one for each"), ("c", "True, False")],
}


@pytest.mark.parametrize("function", VALID, ids=lambda function: function.__name__)
def test_every_argument_is_checked(function):
    function(**VALID[function])
    for name in VALID[function]:
        for value, fix in BAD[name]:
            with pytest.raises((ValueError, TypeError), match=f"{name}.*{re.escape(fix)}"):
                function(**VALID[function] | {name: value})


def test_shapes_that_do_not_broadcast_are_named():
    with pytest.raises(ValueError, match=r"frequency_ghz \(3,\).*layers\[0\].thickness_m \(2,\)"):
        dl.solve([dl.Layer(dl.SAND, [1, 2])], frequency_ghz=[1, 2, 3])


class Hertz(float):
    unit = "Hz"


class WithUnits(np.ndarray):
    """As the arrays of unyt and quantities are."""

    units = "m"


class Labelled:
    """As an xarray of pint's quantities is: the unit is on what it wraps."""

    def __init__(self, data):
        self.data, self.attrs = data, {}

    def __array__(self, dtype=None, copy=None):
        raise AssertionError("pint warns here, so the refusal must come first")

    values = property(__array__)


def in_metres(series):
    series.attrs["units"] = "m"
    return series


METRES = [100, 50] * astropy.units.m
NESTINGS = [lambda x: x, lambda x: [x], lambda x: ([[1, 2]], [x]), lambda x: deque([UserList([x])])]
DRESSED = {
    "carries a unit": [
        METRES,
        list(METRES),
        [1, Hertz(37)],
        np.array([1, Hertz(37)], dtype=object),
        np.ones(2).view(WithUnits),
        Labelled(METRES),
        astropy.table.Column([100, 50], unit="m"),
        in_metres(pd.Series([100, 50])),
    ],
    "has masked": [
        np.ma.masked_equal([1, 999], 999),
        [1, np.ma.masked],
        astropy.table.MaskedColumn([1, 999], mask=[False, True]),
        astropy.utils.masked.Masked([1, 999], mask=[False, True]),
    ],
}


@pytest.mark.parametrize("nest", NESTINGS)
@pytest.mark.parametrize("words", DRESSED)
def test_a_unit_or_a_mask_is_not_dropped_in_silence(words, nest):
    for value in map(nest, DRESSED[words]):
        with pytest.raises((TypeError, ValueError), match=f"visibility_km {words}"):
            dl.attenuation_db_per_km(frequency_ghz=37, visibility_km=value)
        with pytest.raises((TypeError, ValueError), match=f"shares {words}"):
            dl.storm(**STORM, **DUST | {"shares": value})


@pytest.mark.parametrize("column", [astropy.table.Column, astropy.table.MaskedColumn, pd.Series])
def test_a_column_with_no_unit_is_plain_numbers(column):
    found = dl.attenuation_db_per_km(
        frequency_ghz=column([37]), visibility_km=[column([0.1])], shares=column([1, 1, 1])
    )
    assert found == pytest.approx(np.array([[0.01403]]), abs=5e-6)


@pytest.mark.parametrize("container", [dict, Counter, MappingProxyType, set, pd.Series])
def test_a_container_that_a_list_would_not_do_justice_to_is_refused(container):
    weights = container({dl.SAND: 9, dl.CLAY: 1})
    calls = {
        "constituents": lambda: dl.storm(**STORM, constituents=weights),
        "shares": lambda: dl.storm(**STORM, constituents=[dl.CLAY, dl.SAND], shares=weights),
        "materials": lambda: dl.printed.eq5_prefactor(weights),
        "layers": lambda: dl.solve(container({LAYERS[0]: 3}), frequency_ghz=37),
    }
    for name, call in calls.items():
        with pytest.raises(TypeError, match=f"{name} must be a list"):
            call()


def test_the_keys_and_values_of_a_dictionary_serve_and_so_does_a_generator():
    weights = {dl.SAND: 9, dl.CLAY: 1}
    dust = {"constituents": weights.keys(), "shares": weights.values()}
    found = dl.attenuation_db_per_km(frequency_ghz=37, visibility_km=0.1, **dust)
    assert found == pytest.approx(0.00384, abs=5e-6)
    path = {"visibility_km": [1, 2], "length_m": 1}
    once = {name: iter(items) for name, items in dust.items()}
    assert dl.varying_storm(**path, **once) == dl.varying_storm(**path, **dust)


def test_what_a_function_returns_is_checked_like_any_permittivity():
    for value, fix in [*CONSTANTS, (None, "number"), ([3, 4, 5], "one value for each")]:
        medium = dl.Dispersive(lambda frequency_ghz, value=value: value)
        with pytest.raises((ValueError, TypeError), match=f"Dispersive.*{re.escape(fix)}"):
            dl.solve([], frequency_ghz=[1, 2], load=medium)


METAL = dl.PERFECT_CONDUCTOR
MISPLACED = [
    lambda: dl.Layer(METAL, 0.001),
    lambda: dl.solve([METAL], frequency_ghz=37),
    lambda: dl.solve([], frequency_ghz=37, source=METAL),
    lambda: dl.Mixture(METAL, 0.1),
    lambda: dl.Mixture(dl.SAND, 0.1, METAL),
    lambda: dl.looyenga(METAL, 0.1),
    lambda: dl.storm(**STORM, constituents=[METAL]),
    lambda: dl.refraction_angle_deg(METAL, frequency_ghz=37, angle_deg=0),
    lambda: dl.brewster_angle_deg(METAL, frequency_ghz=37),
    lambda: dl.printed.eq5_prefactor([METAL]),
    lambda: METAL.refractive_index(37),
]


@pytest.mark.parametrize("call", MISPLACED)
def test_a_perfect_conductor_is_only_a_load(call):
    with pytest.raises(ValueError, match=r"only be the load.*Material\(1, conductivity="):
        call()


@pytest.mark.parametrize("water", ["droplets", "film"])
def test_a_bad_number_for_the_loss_command_keeps_its_name_apart(water):
    valid = {"frequency_ghz": 37, "visibility_km": 1, "moisture_fraction": 0.1}
    valid["grain_diameter_um"] = 9
    for name in valid:
        for value in (np.nan, -1.0, 1e-9 if name == "visibility_km" else 1e12):
            with pytest.raises(ArgumentError) as refusal:
                dl.attenuation_db_per_km(**valid | {name: value}, water=water)
            assert refusal.value.name == name


ENDLESS = []
ENDLESS.append(ENDLESS)
LENS = [dl.Layer(dl.Material(-1, 0, -1), 1.0)]
IMPOSSIBLE = {
    "count twice": lambda: dl.Material(4.4 - 0.1j, loss_tangent=0.02),
    "would mean gain": lambda: dl.Material(-4.4, loss_tangent=0.02),
    "in the table twice": lambda: dl.Dispersive.from_table([1, 2, 1], [3, 4, 5]),
    "same length": lambda: dl.Dispersive.from_table([1, 2, 3], [3, 4]),
    "two or more": lambda: dl.Dispersive.from_table([1], [3]),
    "nested too deeply": lambda: dl.volume_fraction(ENDLESS),
    "critical angle": lambda: dl.solve_incoherent(
        [dl.Layer(dl.Material(0.25), 1e-4)], frequency_ghz=37, angle_deg=30
    ),
    "no Brewster angle": lambda: dl.brewster_angle_deg(dl.SAND, frequency_ghz=37, polarization="s"),
    "resonates": lambda: dl.maxwell_garnett(-5, 0.5),
    "perfect lens": lambda: dl.solve(LENS, frequency_ghz=37, angle_deg=60, source=dl.Material(4)),
    "too thin": lambda: dl.solve_incoherent(
        [dl.Layer(dl.Material(1, 1e3), 1e-9)], frequency_ghz=37
    ),
    "layers: the printed": lambda: dl.printed.packed([], frequency_ghz=37),
    "use storm": lambda: dl.varying_storm(**STORM),
    "increasing list": lambda: dl.to_network(LAYERS, frequency_ghz=[2, 1]),
    "one angle": lambda: dl.to_network(LAYERS, frequency_ghz=[1, 2], angle_deg=[0, 1]),
    "too many wavelengths": lambda: dl.attenuation_db_per_km(
        frequency_ghz=37, visibility_km=1, grain_diameter_um=1e12
    ),
}


@pytest.mark.parametrize("words", IMPOSSIBLE)
def test_a_question_with_no_answer_is_refused(words):
    with pytest.raises(ValueError, match=words):
        IMPOSSIBLE[words]()


def test_a_missing_package_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "skrf", None)
    with pytest.raises(ModuleNotFoundError, match=r"dustline\[course\]"):
        dl.to_network(**STACK)
