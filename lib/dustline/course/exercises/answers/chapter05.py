"""Where the power goes."""

from math import inf
from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question


def _screen_absorptance(conductivity_s_per_m: float, gap_mm: float) -> Any:
    layers = [dl.Layer(dl.Material(1, conductivity_s_per_m), 1e-5), dl.Layer(dl.AIR, gap_mm / 1000)]
    return dl.solve(layers, frequency_ghz=37, load=dl.Material(1, 1e7)).absorptance


def _powers(r: complex, t: complex, z_source: float, z_load: complex) -> tuple[Any, Any, Any]:
    reflectance, transmittance = abs(r) ** 2, abs(t) ** 2 * (z_source / z_load).real
    return reflectance, transmittance, 1 - reflectance - transmittance


def _without_the_real_part(r: complex, t: complex, z_source: float, z_load: complex) -> Any:
    transmittance = abs(t) ** 2 * z_source / z_load
    return abs(r) ** 2, transmittance, 1 - abs(r) ** 2 - transmittance


def _case(layers: list[dl.Layer], load: dl.Material, angle_deg: float = 0) -> tuple[Any, ...]:
    """A true r and t, with the impedances on either side in units of η0."""
    wave: Any = {"frequency_ghz": 37, "angle_deg": angle_deg}
    solution, eta0 = dl.solve(layers, load=load, **wave), dl.AIR.impedance_ohm(37)
    source_z, load_z = (complex(dl.wave_impedance_ohm(m, **wave) / eta0) for m in (dl.AIR, load))
    return complex(solution.r), complex(solution.t), source_z.real, load_z


def _sheet_on_metal_absorptance() -> Any:
    sheet = dl.Layer(dl.Material(4, conductivity=0.04), 0.00506)
    return dl.solve([sheet], frequency_ghz=37, load=dl.PERFECT_CONDUCTOR).absorptance


_SLAB = [dl.Layer(dl.CLAY, 0.003)]

ANSWERS = {
    "5.1": Question(
        lambda: 1 - np.sum(np.square([0.3, 0.5])),
        "as a fraction",
        (
            "r and t are ratios of fields. Is it fields that must add up to 1?",
            "Eq. 28 adds powers, and a power is the square of a field ratio.",
        ),
        {0.2 / 0.66: "You subtracted the fields. It is the powers that add up to 1."},
    ),
    "5.2": Question(
        lambda: dl.solve([], frequency_ghz=37, load=dl.Material(4)).transmittance,
        "as a fraction",
        (
            "Which of the facts behind Eq. 28 is not true here?",
            "A travelling wave carries |E|²/2η, and η differs on the two sides.",
        ),
        {0.5: "That is |t|², which is the power only between equal media.", 0.75: "That is t."},
    ),
    "5.3": Design(
        (Parameter("conductivity_s_per_m"), Parameter("gap_mm")),
        "the absorptance",
        _screen_absorptance,
        (0.99, inf),
        (
            "Heat needs an electric field. Where in front of the plate is there most of it?",
            "Find the gap at which the plate's impedance, by Eq. 3, no longer shunts the film.",
            "Use a quarter wave of air, and make the film's resistance 1/(σl) equal to η0.",
        ),
    ),
    "5.4": Function(
        ("r", "t", "z_source", "z_load"),
        "(reflectance, transmittance, absorptance)",
        _powers,
        [
            _case(_SLAB, dl.AIR),
            _case([], dl.Material(9)),
            _case(_SLAB, dl.Material(2), angle_deg=50),
            _case(_SLAB, dl.Material(4 - 3j)),
        ],
        (
            "Write S = Re(E H*)/2 for the incident wave, and for the wave in the load.",
            "In the load E = t and H = t/z_load. Divide its S by the incident 1/(2 z_source).",
        ),
        slips={
            "|t|² is the transmittance only between equal media.": (
                lambda r, t, source, load: _powers(r, t, 1, 1)
            ),
            "The ratio of the impedances is upside down.": (
                lambda r, t, source, load: _powers(r, t, 1, source / load)
            ),
            "A power is a real number: S is the real part of E H*/2.": _without_the_real_part,
            "Only the part of H in phase with E carries power: take a real part, not a size.": (
                lambda r, t, source, load: _powers(r, t, source, abs(load))
            ),
        },
    ),
    "5.5": Question(
        _sheet_on_metal_absorptance,
        "as a fraction",
        (
            "With no r to subtract, add up the heat. What is it for each cubic metre?",
            "Integrate σ_eff |E|²/2 across the sheet. What is the mean of sin² there?",
            "Divide the integral by the incident power, 1/(2η0).",
        ),
        {
            2: "That is twice too much. The heat has a half, and so has the mean of sin².",
            0.5: "That is half of it. The incident power has a half too: 1/(2η0).",
            0.5 / abs(dl.AIR.impedance_ohm(37)): "That is in W/m². Divide by the incident power.",
        },
    ),
}
