"""Oblique incidence."""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question
from ..marking.function import WRONG_ROOT

_FOUR = dl.Material(4)


def _window_reflectance(thickness_mm: float) -> Any:
    window = [dl.Layer(_FOUR, thickness_mm / 1000)]
    return dl.solve(window, frequency_ghz=37, angle_deg=60, polarization="TE").reflectance


def tilted_line(eps: complex, source_eps: float, angle_deg: float, polarization: str) -> Any:
    wave: Any = {"frequency_ghz": 37, "angle_deg": angle_deg, "source": dl.Material(source_eps)}
    medium, eta0 = dl.Material(eps), dl.AIR.impedance_ohm(37)
    q = eta0 / dl.wave_impedance_ohm(medium, polarization="TE", **wave)
    return q, dl.wave_impedance_ohm(medium, polarization=polarization, **wave) / eta0


def _with_the_outer_angle(eps: complex, angle_deg: float, polarization: str) -> tuple[Any, Any]:
    q = np.sqrt(eps) * np.cos(np.radians(angle_deg))
    return q, q / eps if polarization == "TM" else 1 / q


def _inside_deg(medium: dl.Material) -> Any:
    return dl.refraction_angle_deg(medium, frequency_ghz=37, angle_deg=60).real


def _decay_depth_mm(angle_deg: float = 70) -> Any:
    k0 = dl.AIR.propagation_constant_per_m(37).imag
    return -1000 / (k0 * tilted_line(1.5 - 1j, 1, angle_deg, "TE")[0].imag)


ANSWERS = {
    "3.1": Question(
        lambda: _inside_deg(_FOUR),
        "in degrees",
        (
            "The crests on the two sides must meet all along the interface. Which law follows "
            "from that?",
            "By Snell's law, the index times the sine of the angle is the same on both sides. "
            "The index is √ε.",
        ),
        {
            _inside_deg(dl.Material(16)) / _inside_deg(_FOUR): "The index is √ε, not ε.",
            30 / _inside_deg(_FOUR): "Snell's law divides the sine by n, not the angle.",
        },
    ),
    "3.2": Question(
        lambda: dl.brewster_angle_deg(dl.AIR, frequency_ghz=37, source=_FOUR),
        "in degrees",
        (
            "Follow a ray that arrives from the air at the Brewster angle, and then run it "
            "backwards.",
            "The tangent of the Brewster angle is the index beyond the interface divided by the "
            "index before it. Here the wave starts in the material.",
        ),
        {
            np.arctan(2) / np.arctan(1 / 2): "That is the angle for a wave that starts in the air.",
            np.arcsin(1 / 2) / np.arctan(1 / 2): (
                "That is the critical angle, beyond which all of it reflects."
            ),
        },
    ),
    "3.3": Design(
        (Parameter("thickness_mm", low=1),),
        "the reflectance",
        _window_reflectance,
        (0, 0.01),
        (
            "Which slab of chapter 2 reflected nothing, whatever its impedance?",
            "You need a half-wave sheet, but tilting changes the phase across it. The index is "
            "replaced by q = √(ε - sin²θ), where θ is the angle in the air.",
            "Make the thickness the wavelength in air divided by 2q, where q = √(ε - sin²60°).",
        ),
    ),
    "3.4": Function(
        ("eps", "angle_deg", "polarization"),
        "the pair (q, Z)",
        lambda eps, *wave: tilted_line(eps, 1, *wave),
        [
            (4 + 0j, 0.0, "TM"),
            (4 + 0j, 60.0, "TM"),
            (4 + 0j, 60.0, "TE"),
            (4.021 - 0.214j, 30.0, "TE"),
            (1.5 - 1j, 85.0, "TM"),
            (0.5 - 0.2j, 60.0, "TE"),
            (-3 - 1j, 40.0, "TM"),
        ],
        (
            "Find q first. You never need the angle inside, because Snell's law gives its sine "
            "from the angle in the air.",
            "The cosine of the angle inside is q/n, where n = √ε is the index. Put that into "
            "the two wave impedances.",
            "With θ the angle in the air, q = √(ε - sin²θ). Then Z is q/ε for TM and 1/q for TE.",
        ),
        slips={"That is the cosine of the angle in the air, not inside.": _with_the_outer_angle},
        traps={WRONG_ROOT: [(0.5 + 0j, 60.0, "TE"), (-4 + 0j, 20.0, "TM")]},
    ),
    "3.5": Question(
        _decay_depth_mm,
        "in mm",
        (
            "The angle inside is complex, and so is the wavenumber along the normal. Which of "
            "its parts makes the wave decay?",
            "At a depth z the field goes as exp(-j k0 q z). Here k0 is 2π over the wavelength "
            "in air, and q is the index times the cosine of the angle inside.",
            "Find q = √(ε - sin²70°) as a complex number. The depth is 1/(k0 |Im q|), where k0 "
            "is 2π over the wavelength in air.",
        ),
        {
            _decay_depth_mm(0) / _decay_depth_mm(): "That is for normal incidence.",
            0.5: "That is where the power falls by e; we asked for the field.",
        },
    ),
}
