"""A lossy medium and its surface."""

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


def _shield_db(thickness_um: float) -> Any:
    paint = dl.Layer(dl.Material(1, conductivity=1e4), thickness_um / 1e6)
    return dl.solve([paint], frequency_ghz=10).loss_db


ANSWERS = {
    "1.1": Question(
        lambda: dl.fresnel(dl.Material(9), frequency_ghz=37).r.real,
        "as a ratio of fields",
        (
            "A wave reflects because one property changes at the surface. Which?",
            "Find η2 = η0/√ε, then r = (η2 - η1)/(η2 + η1).",
        ),
        {
            -1: "Check the sign: the wave meets a lower impedance.",
            1.6: "Impedance goes as 1/√ε, not 1/ε.",
            -0.5: "That is the fraction of power; r is a ratio of fields.",
        },
    ),
    "1.2": Question(
        lambda: 1000 * np.log(2) / 2 / dl.SILT.propagation_constant_per_m(94).real,
        "in mm",
        (
            "Which part of γ makes the wave fade, and how does power go with the field?",
            "α is the real part of γ, and power falls as exp(-2αz).",
        ),
        {
            2: "That is where the field halves; power goes as its square.",
            94 / 37: "That is for 37 GHz; find α again at 94 GHz.",
        },
    ),
    "1.3": Question(
        lambda: _WALL,
        "as a relative permeability",
        (
            "Look at Fresnel's r. What must be the same on both sides for it to vanish?",
            "Write the wall's impedance in terms of μ and ε, and remember that μ may be complex.",
            "η = η0 √(μ/ε) must equal η0.",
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
        [(4 + 0j, 37.0), (4.021 - 0.214j, 94.0), (70 - 60j, 1.0)],
        (
            "Both follow from the refractive index n. Find that first.",
            "γ = j k0 n and η = η0/n, with k0 = ω/c and n = √ε.",
        ),
        slips={
            "γ is j k0 n, and yours lacks the j.": _without_j,
            "k0 is ω/c, and ω is 2π times the frequency.": _f_for_omega,
        },
        traps={WRONG_ROOT: [(-4 + 0j, 37.0)]},
    ),
    "1.5": Design(
        (Parameter("thickness_um"),),
        "the loss in dB",
        _shield_db,
        (78, 82),
        (
            "The wave loses at three places: the front face, the inside and the back face.",
            "Find the decibels of the two faces from Fresnel's t. The inside must supply the rest.",
            "Each skin depth of paint is one neper, or 8.69 dB.",
        ),
        lambda thickness_um: "In so thin a coat the echoes do matter." * (thickness_um < 30),
    ),
}
