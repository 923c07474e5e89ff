"""Layers in cascade."""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question

_AIR_OHM = abs(dl.AIR.impedance_ohm(37))
_CABLE_OHM, _ANTENNA_OHM = 75, 50 - 25j


def _slab(permittivity: complex, thickness_mm: float, **wave: Any) -> Any:
    return dl.solve([dl.Layer(dl.Material(permittivity), thickness_mm / 1000)], **wave)


def _coating_reflectance(permittivity: complex, thickness_mm: float) -> Any:
    return _slab(permittivity, thickness_mm, frequency_ghz=37, load=dl.SAND).reflectance


def _radome_loss_db(thickness_mm: float) -> Any:
    return _slab(3.2 - 0.03j, thickness_mm, frequency_ghz=np.linspace(36.5, 37.5, 21)).loss_db.max()


def _layers(permittivities: Any, thicknesses_m: Any) -> list[dl.Layer]:
    pairs = zip(permittivities, thicknesses_m, strict=True)
    return [dl.Layer(dl.Material(eps), thickness_m) for eps, thickness_m in pairs]


def _stack_reflection(permittivities: Any, thicknesses_m: Any, frequency_ghz: float) -> Any:
    return dl.solve(_layers(permittivities, thicknesses_m), frequency_ghz=frequency_ghz).r


def _mixed_units(permittivities: Any, thicknesses_m: Any, frequency_ghz: float) -> Any:
    """With η0 in ohms for the air on both sides, as if it were a medium of μ/ε = η0²."""
    eta0 = abs(dl.AIR.impedance_ohm(frequency_ghz))
    air = dl.Material(1 / eta0, permeability=eta0)
    layers = _layers(permittivities, thicknesses_m)
    return dl.solve(layers, frequency_ghz=frequency_ghz, source=air, load=air).r


def _real_impedance_on_the_right_ohm() -> Any:
    """Walk back through air from a wall until its impedance is real and largest."""
    air = [dl.Layer(dl.AIR, np.linspace(0, 0.0041, 4001))]
    z = (1.3 + 0.4j) / (0.7 - 0.4j)  # in units of η0, for r = 0.3 + 0.4j
    wall = dl.Material(-1j / z, permeability=-1j * z)
    return dl.input_impedance_ohm(air, frequency_ghz=37, load=wall).real.max()


def _standing_wave_ratio(line_ohm: float, load_ohm: complex) -> float:
    """The largest voltage over the smallest, along half a wavelength that ends in the load."""
    phase = np.linspace(0, np.pi, 2001)
    voltage = abs(load_ohm * np.cos(phase) + 1j * line_ohm * np.sin(phase))
    return float(voltage.max() / voltage.min())


_SWR = _standing_wave_ratio(_CABLE_OHM, _ANTENNA_OHM)
_REFLECTION = (_SWR - 1) / (_SWR + 1)

ANSWERS = {
    "2.1": Question(
        lambda: dl.wave_impedance_ohm(dl.AIR, frequency_ghz=37).real,
        "in ohms",
        (
            "By how much does the phase of a wave change as it crosses half a wavelength?",
            "The phase changes by π, so the tanh in the formula for the input impedance is "
            "tanh(jπ) = 0. What is left of the formula?",
        ),
        {
            0.5: "That is the slab's own impedance, not the one seen looking into it.",
            0.25: "That is what a quarter wave would give.",
            1 / _AIR_OHM: "That is in units of the air's impedance. Give it in ohms.",
        },
    ),
    "2.2": Design(
        (Parameter("permittivity", low=1, may_be_complex=True), Parameter("thickness_mm")),
        "the reflectance",
        _coating_reflectance,
        (0, 1e-4),
        (
            "The reflection from the sand must cancel the one from the coating's front. What "
            "does that ask of their phases, and of their magnitudes?",
            "Looking into a quarter wave, you see the square of its own impedance divided by "
            "the impedance behind it. That must equal the air's impedance.",
            "Make the coating's permittivity the square root of the sand's, and its thickness a "
            "quarter of the wavelength in the coating.",
        ),
    ),
    "2.3": Design(
        (Parameter("thickness_mm", low=4),),
        "the worst loss in dB",
        _radome_loss_db,
        (0, 0.4),
        (
            "The wall loses power in two ways, by reflection and by absorption. At which "
            "thicknesses is each of them least?",
            "A whole number of half wavelengths, measured in the wall, reflects almost nothing. "
            "Use as few as the 4 mm allows, so that little is absorbed.",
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
            ([-3 - 1j, 0.5 + 0j, -2 + 0j], [0.0004, 0.002, 0.0003], 20.0),
            ([], [], 37.0),
        ],
        (
            "Start behind the stack, where you know the impedance, and walk towards the source.",
            "Measure impedances in units of the air's, so that you start from 1. A layer of "
            "index n = √ε then has the impedance 1/n. Its propagation constant is j k0 n, where "
            "k0 = 2πf/c with the frequency f in Hz.",
            "Apply the formula for the input impedance to each layer, from the last to the "
            "first. If Z is the impedance that you end with, r = (Z - 1)/(Z + 1).",
        ),
        slips={
            "Your air's impedance is in ohms, but your layers' are not.": _mixed_units,
            "You walked from the front. Start at the last layer, beside the load.": (
                lambda eps, lengths, f: _stack_reflection(eps[::-1], lengths[::-1], f)
            ),
            "The sign is wrong. On top of the fraction for r goes the stack's impedance "
            "less the air's.": (lambda eps, lengths, f: -_stack_reflection(eps, lengths, f)),
        },
    ),
    "2.5": Question(
        _real_impedance_on_the_right_ohm,
        "in ohms",
        (
            "As you step back through air, what happens to the magnitude of r, and to its phase?",
            "In air the point circles the centre of the chart. The impedance is real where that "
            "circle crosses the horizontal axis.",
            "At the crossing on the right, r is real and equal to |r|. The impedance there is "
            "the air's times (1 + |r|)/(1 - |r|).",
        ),
        {
            1 / 9: "That is the crossing on the left, where the impedance is least.",
            1 / _AIR_OHM: "That is in units of the air's impedance. Give it in ohms.",
            (1.3 / 0.7) / 3: "That keeps only the real part of r. The circle's radius is |r|.",
        },
    ),
    "2.6": Question(
        lambda: _SWR,
        "as a ratio of voltages",
        (
            "A load reflects when it differs from the line's characteristic impedance. Find "
            "that impedance first.",
            "Without loss it is the square root of the inductance over the capacitance. The "
            "load reflects r = (load - line)/(load + line), which is complex here.",
            "The line has 75 ohms. Find |r|; the standing-wave ratio is (1 + |r|)/(1 - |r|).",
        ),
        {
            _REFLECTION / _SWR: "That is |r|, the magnitude of the reflection. One step remains.",
            -20 * np.log10(_REFLECTION) / _SWR: "That is the return loss, in dB.",
            1 / _SWR**2: "That is upside down: the largest amplitude goes on top.",
            _standing_wave_ratio(50, _ANTENNA_OHM) / _SWR: "That is for a cable of 50 ohms.",
            _CABLE_OHM / _ANTENNA_OHM.real / _SWR: "That leaves out the antenna's reactance.",
            _CABLE_OHM / abs(_ANTENNA_OHM) / _SWR: "Keep the load complex until you have r.",
        },
    ),
}
