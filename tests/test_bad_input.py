"""Each refusal names the argument and the fix."""

import re
import sys

import astropy.units
import numpy as np
import pytest

import dustline as dl

LAYERS = [dl.Layer(dl.SAND, 0.01)]
WAVE = {"frequency_ghz": 37, "angle_deg": 0, "polarization": "TM"}
STORM = {"visibility_km": 0.1, "length_m": 1000}
DUST = {"constituents": [dl.SAND, dl.CLAY], "shares": None}
STACK = {"layers": LAYERS, **WAVE}
ENDS = {"source": dl.AIR, "load": dl.SAND}
MIX = {"inclusion": 4, "fraction": 0.1, "host": 1}

# A valid call of each function. Every argument below that it takes is then spoilt in turn.
VALID = {
    dl.Material: {"permittivity": 4, "conductivity": 0, "permeability": 1},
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
    dl.wiener_bounds: MIX,
    dl.volume_fraction: {"visibility_km": 1},
    dl.storm: STORM | DUST,
    dl.attenuation_db_per_km: DUST
    | {"frequency_ghz": 37, "visibility_km": 1, "moisture_fraction": 0, "grain_diameter_um": 9},
}

NOT_NUMBERS = [(np.nan, "NaN"), ([1, np.nan], "NaN"), ("1", "number"), ([[1], [1, 1]], "ragged")]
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


def test_a_unit_or_a_mask_is_not_dropped_in_silence():
    class Hertz(float):
        unit = "Hz"

    with pytest.raises(TypeError, match="frequency_ghz carries a unit"):
        dl.solve([], frequency_ghz=Hertz(37))
    with pytest.raises(TypeError, match="thickness_m carries a unit"):
        dl.Layer(dl.SAND, [1 * astropy.units.mm, 2 * astropy.units.mm])
    with pytest.raises(ValueError, match="visibility_km has masked"):
        dl.volume_fraction(np.ma.masked_equal([1, 999], 999))


LENS = [dl.Layer(dl.Material(-1, 0, -1), 1.0)]
IMPOSSIBLE = {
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
    monkeypatch.setitem(sys.modules, "miepython", None)
    for function in (dl.to_network, dl.attenuation_db_per_km):
        with pytest.raises(ModuleNotFoundError, match=r"dustline\[course\]"):
            function(**VALID[function])
