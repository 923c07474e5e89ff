"""From grains to a medium."""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question


def _visibility_m(fraction: float) -> Any:
    metres = np.geomspace(100, 1, 200)
    return np.interp(fraction, dl.volume_fraction(metres / 1000), metres)


def _foam_reflectance(fraction: float, thickness_mm: float) -> Any:
    foam = dl.Layer(dl.Mixture(dl.SAND, fraction), thickness_mm / 1000)
    return dl.solve([foam], frequency_ghz=37, load=dl.SAND).reflectance


def _dusty_air(eps_r: complex, sigma_s_per_m: float, v: float, frequency_ghz: float) -> Any:
    return dl.Mixture(dl.Material(eps_r, sigma_s_per_m), v).complex_permittivity(frequency_ghz)


def _undiluted(eps_r: complex, sigma_s_per_m: float, v: float, frequency_ghz: float) -> Any:
    mixed = dl.Material(dl.maxwell_garnett(eps_r, v), sigma_s_per_m)
    return mixed.complex_permittivity(frequency_ghz)


def _conduction_as_gain(
    eps_r: complex, sigma_s_per_m: float, v: float, frequency_ghz: float
) -> Any:
    grain = 2 * eps_r - dl.Material(eps_r, sigma_s_per_m).complex_permittivity(frequency_ghz)
    return (grain + 2 + 2 * v * (grain - 1)) / (grain + 2 - v * (grain - 1))


def _plain_average(eps_r: complex, sigma_s_per_m: float, v: float, frequency_ghz: float) -> Any:
    return 1 - v + v * dl.Material(eps_r, sigma_s_per_m).complex_permittivity(frequency_ghz)


ANSWERS = {
    "4.1": Question(
        lambda: (dl.maxwell_garnett(4, 1e-6).real - 1) / 1e-6,
        "as a plain number",
        (
            "Expand Eq. 22 for a small v.",
            "When dilute, ε - 1 = 3vy, with y = (ε_s - 1)/(ε_s + 2).",
        ),
        {2: "That is the plain average; the field inside a grain is weaker.", 1 / 3: "That is y."},
    ),
    "4.2": Question(
        lambda: _visibility_m(1e-6),
        "in metres",
        (
            "Which equation joins the visibility to the volume of dust?",
            "Solve Eq. 23 for V, which is in km there, and mind the power 1.07.",
        ),
        {1e9 * dl.volume_fraction(1) / _visibility_m(1e-6): "The power of V is 1.07, not 1."},
    ),
    "4.3": Design(
        (Parameter("fraction", high=1), Parameter("thickness_mm")),
        "the reflectance",
        _foam_reflectance,
        (0, 1e-4),
        (
            "Take it in two steps: which coating do you want, and which fraction makes it?",
            "Ask Eq. 3 what impedance a quarter wave needs, to turn the sand's into the air's.",
            "Find v from (ε - 1)/(ε + 2) = vy with ε = √ε_sand. The thickness is a quarter of "
            "the wavelength in the coating.",
        ),
    ),
    "4.4": Function(
        ("eps_r", "sigma_s_per_m", "v", "frequency_ghz"),
        "the mixture's permittivity, one complex number",
        _dusty_air,
        [
            (4 + 0j, 0.0, 0.5, 37.0),
            (4.495 - 0.255j, 0.0, 0.2, 37.0),
            (4 - 0.1j, 2.0, 0.3, 10.0),
            (3.776 - 0.02j, 0.5, 0.01, 1.0),
            (4 + 0j, 1.0, 0.0, 1.0),
        ],
        (
            "There are two steps, and their order matters. Whose conductivity is it?",
            "Put σ into the grain's permittivity by Eq. 30, and then mix by Eq. 22.",
        ),
        slips={
            "You added the conductivity after mixing, as the paper does. The air would then "
            "conduct with no dust in it.": _undiluted,
            "That is the plain average; the field inside a grain is weaker.": _plain_average,
            "Conduction is a loss, so by Eq. 30 its term is -jσ/(ωε0).": _conduction_as_gain,
            "The conductivity is left out.": lambda eps, sigma, v, f: _dusty_air(eps, 0, v, f),
        },
    ),
}
