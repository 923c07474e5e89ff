"""Layers in cascade."""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question


def _slab(permittivity: complex, thickness_mm: float, **wave: Any) -> Any:
    return dl.solve([dl.Layer(dl.Material(permittivity), thickness_mm / 1000)], **wave)


def _coating_reflectance(permittivity: complex, thickness_mm: float) -> Any:
    return _slab(permittivity, thickness_mm, frequency_ghz=37, load=dl.SAND).reflectance


def _radome_loss_db(thickness_mm: float) -> Any:
    return _slab(3.2 - 0.03j, thickness_mm, frequency_ghz=np.linspace(36.5, 37.5, 21)).loss_db.max()


def _stack_reflection(permittivities: Any, thicknesses_m: Any, frequency_ghz: float) -> Any:
    layers = map(dl.Layer, map(dl.Material, permittivities), thicknesses_m)
    return dl.solve(list(layers), frequency_ghz=frequency_ghz).r


def _mixed_units(permittivities: Any, thicknesses_m: Any, frequency_ghz: float) -> Any:
    """With η0 in ohms for the air on both sides, as if it were a medium of μ/ε = η0²."""
    eta0 = abs(dl.AIR.impedance_ohm(frequency_ghz))
    air = dl.Material(1 / eta0, permeability=eta0)
    layers = map(dl.Layer, map(dl.Material, permittivities), thicknesses_m)
    return dl.solve(list(layers), frequency_ghz=frequency_ghz, source=air, load=air).r


def _real_impedance_on_the_right_ohm() -> Any:
    """Walk back through air from a surface until its impedance is real and largest."""
    air = [dl.Layer(dl.AIR, np.linspace(0, 0.0041, 4001))]
    z = (1.3 + 0.4j) / (0.7 - 0.4j)  # in units of η0, for r = 0.3 + 0.4j
    surface = dl.Material(-1j / z, permeability=-1j * z)
    return dl.input_impedance_ohm(air, frequency_ghz=37, load=surface).real.max()


ANSWERS = {
    "2.1": Question(
        lambda: dl.wave_impedance_ohm(dl.AIR, frequency_ghz=37).real,
        "in ohms",
        (
            "What is γl for half a wavelength without loss?",
            "With γl = jπ, what is tanh γl in Eq. 3?",
        ),
        {
            0.5: "That is the slab's own η.",
            0.25: "That is what a quarter wave would give.",
            1 / abs(dl.AIR.impedance_ohm(37)): "That is in units of η0. Give it in ohms.",
        },
    ),
    "2.2": Design(
        (Parameter("permittivity", low=1, may_be_complex=True), Parameter("thickness_mm")),
        "the reflectance",
        _coating_reflectance,
        (0, 1e-4),
        (
            "The echo from the sand must cancel the one from the coating's front. What does that "
            "ask of their phases, and of their sizes?",
            "See what Eq. 3 does to the sand's impedance when tanh γl is infinite.",
            "Make η of the coating the geometric mean of its neighbours', and its thickness a "
            "quarter of the wavelength in the coating.",
        ),
    ),
    "2.3": Design(
        (Parameter("thickness_mm", low=4),),
        "the worst loss in dB",
        _radome_loss_db,
        (0, 0.4),
        (
            "The wall loses by reflection and by absorption. At which thicknesses is each least?",
            "Use a whole number of half wavelengths in the wall, and as few as you may.",
        ),
    ),
    "2.4": Function(
        ("permittivities", "thicknesses_m", "frequency_ghz"),
        "r, one complex number",
        _stack_reflection,
        [
            ([4 + 0j], [0.0007], 37.0),
            ([4.021 - 0.214j], [0.003], 10.0),
            ([2 + 0j, 9 - 1j], [0.001, 0.002], 37.0),
            ([3.776 - 0.02j, 4.021 - 0.214j, 4.495 - 0.255j], [0.001, 0.004, 0.002], 94.0),
            ([], [], 37.0),
        ],
        (
            "Start behind the stack, where you know the impedance, and walk towards the source.",
            "In units of η0, start from z = 1. A layer has η = 1/n and γl = j k0 n l.",
            "Apply Eq. 3 to each layer from the last to the first, and then Eq. 2.",
        ),
        slips={
            "Your air's impedance is in ohms, but your layers' are in units of η0.": _mixed_units,
            "You walked from the front. Start at the last layer, beside the load.": (
                lambda eps, lengths, f: _stack_reflection(eps[::-1], lengths[::-1], f)
            ),
            "The sign is wrong: r = (z - η0)/(z + η0).": (
                lambda eps, lengths, f: -_stack_reflection(eps, lengths, f)
            ),
        },
    ),
    "2.5": Question(
        _real_impedance_on_the_right_ohm,
        "in ohms",
        (
            "As you step back through air, what happens to the size of r, and what to its phase?",
            "In air the point circles the centre of the chart. The impedance is real where that "
            "circle crosses the horizontal axis.",
            "On the right r = +|r|. Turn Eq. 2 round to find z from r.",
        ),
        {
            1 / 9: "That is the crossing on the left, where the impedance is least.",
            1 / abs(dl.AIR.impedance_ohm(37)): "That is in units of η0. Give it in ohms.",
            (1.3 / 0.7) / 3: "That keeps only the real part of r. The circle's radius is |r|.",
        },
    ),
}
