"""A lossy medium and its interface."""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question
from ..marking.function import WRONG_ROOT

_WALL = 6 - 1.5j


def _line_constants(eps: complex, frequency_ghz: float) -> tuple[Any, Any]:
    medium = dl.Material(eps)
    return medium.propagation_constant_per_m(frequency_ghz), medium.impedance_ohm(frequency_ghz)


def _without_j(eps: complex, frequency_ghz: float) -> tuple[Any, Any]:
    gamma, eta = _line_constants(eps, frequency_ghz)
    return gamma / 1j, eta


def _f_for_omega(eps: complex, frequency_ghz: float) -> tuple[Any, Any]:
    return _line_constants(eps, frequency_ghz / (2 * np.pi))


def _with_a_root_of_its_own(eps: complex, frequency_ghz: float) -> tuple[Any, Any]:
    """Without loss, a negative ε leaves the sign of √(μ/ε) to chance."""
    gamma, eta = _line_constants(eps, frequency_ghz)
    return gamma, eta if eta.real > 1e-9 * abs(eta) else -eta


def _shield_db(thickness_um: float) -> Any:
    paint = dl.Layer(dl.Material(1, conductivity=1e4), thickness_um / 1e6)
    return dl.solve([paint], frequency_ghz=10).loss_db


def _remark_on_paint(thickness_um: float) -> str:
    if thickness_um < 30:
        return "Multiple reflections matter in so thin a coat."
    return ""


ANSWERS = {
    "1.1": Question(
        lambda: dl.fresnel(dl.Material(9), frequency_ghz=37).r.real,
        "as a ratio of fields",
        (
            "A wave reflects where the impedance changes. What is the impedance on each side of "
            "this interface?",
            "The material's impedance is η = η0/√ε, where η0 is the air's. Then r = (η - η0)/(η "
            "+ η0).",
        ),
        {
            -1: "Check the sign: the wave meets a lower impedance.",
            1.6: "The impedance goes as 1/√ε, and you have used 1/ε.",
            -0.5: "That is the fraction of power; r is a ratio of fields.",
        },
    ),
    "1.2": Question(
        lambda: 1000 * np.log(2) / 2 / dl.SILT.propagation_constant_per_m(94).real,
        "in mm",
        (
            "The propagation constant is complex. Which of its parts makes the wave decay? "
            "Remember too that power goes as the square of the field.",
            "Find the propagation constant at 94 GHz, and take its real part α. Over a distance "
            "z the power falls by the factor exp(-2αz), so set that equal to 1/2.",
        ),
        {
            2: "That is where the field halves; power goes as its square.",
            94 / 37: "That is for 37 GHz. The wave decays faster at 94 GHz.",
        },
    ),
    "1.3": Question(
        lambda: _WALL,
        "as a relative permeability",
        (
            "Look at the formula for the reflection at an interface. What must be the same on "
            "both sides for the reflection to vanish?",
            "Write the wall's impedance in terms of μ and ε, and remember that μ may be complex.",
            "The wall's impedance is the air's times √(μ/ε), so that square root must equal 1.",
        ),
        {
            _WALL.conjugate() / _WALL: "That μ would amplify: loss is a negative imaginary part.",
            _WALL.real / _WALL: "The impedance is still complex. μ may be complex too.",
            1 / _WALL**2: "That makes the index 1. It is not the index that sets the reflection.",
        },
        tolerance=(1.01 / 0.99) ** 2 - 1,  # takes in every μ for which |r| < 0.01
    ),
    "1.4": Function(
        ("eps", "frequency_ghz"),
        "the pair (gamma_per_m, eta_ohm)",
        _line_constants,
        [(4 + 0j, 37.0), (4.021 - 0.214j, 94.0), (70 - 60j, 1.0), (-3 - 2j, 10.0), (0.5 + 0j, 2.0)],
        (
            "Both results follow from the refractive index n = √ε, so find that first.",
            "With the vacuum wavenumber k0 = 2πf/c and the frequency f in Hz, γ = j k0 n. The "
            "impedance is η = η0/n, with the same n; η0 is the impedance of vacuum.",
        ),
        slips={
            "Your γ lacks a factor j: it is j times the wavenumber.": _without_j,
            "The angular frequency is 2π times the frequency; yours lacks the 2π.": _f_for_omega,
            "Your γ is right, but η has the wrong sign: a second square root need not agree "
            "with the first. Find η from γ instead, by η = jωμ/γ, with the angular frequency ω "
            "and the permeability μ. That is the impedance of vacuum divided by the index that "
            "you used for γ.": _with_a_root_of_its_own,
        },
        traps={WRONG_ROOT: [(-4 + 0j, 37.0), (-0.5 + 0j, 10.0)]},
    ),
    "1.5": Design(
        (Parameter("thickness_um"),),
        "the loss in dB",
        _shield_db,
        (78, 82),
        (
            "The field is weakened at three places: the front face, the inside and the back "
            "face. Their decibels add.",
            "Find the decibels of the two faces from their transmission coefficients. The "
            "inside of the paint must supply the rest.",
            "Each skin depth of paint costs one neper, which is 8.69 dB. Divide the decibels "
            "that you still need by 8.69, and multiply by the skin depth.",
        ),
        remark=_remark_on_paint,
    ),
}
