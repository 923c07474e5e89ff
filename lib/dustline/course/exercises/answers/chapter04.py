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


def _as_gain(eps_r: complex, sigma_s_per_m: float, v: float, frequency_ghz: float) -> Any:
    grain = 2 * eps_r - dl.Material(eps_r, sigma_s_per_m).complex_permittivity(frequency_ghz)
    return (grain + 2 + 2 * v * (grain - 1)) / (grain + 2 - v * (grain - 1))


def _plain_average(eps_r: complex, sigma_s_per_m: float, v: float, frequency_ghz: float) -> Any:
    return 1 - v + v * dl.Material(eps_r, sigma_s_per_m).complex_permittivity(frequency_ghz)


def _damp_db_per_km() -> Any:
    damp = [dl.Material(5 - 2j)]
    return dl.attenuation_db_per_km(frequency_ghz=28, visibility_km=0.02, constituents=damp)


def _porous_ceramic() -> Any:
    return dl.Mixture(dl.AIR, 0.2, host=dl.Material(9)).complex_permittivity(1).real


ANSWERS = {
    "4.1": Question(
        lambda: (dl.maxwell_garnett(4, 1e-6).real - 1) / 1e-6,
        "as a plain number",
        (
            "Start from Maxwell Garnett's rule, and keep only the terms of first order in the "
            "fraction v.",
            "For a small v the mixing rule is ε = 1 + 3v (ε_s - 1)/(ε_s + 2), where ε_s is the "
            "grain's permittivity. Read off the factor of v.",
        ),
        {
            2: "That is the plain average; the field inside a grain is weaker.",
            1 / 3: "That is (ε_s - 1)/(ε_s + 2) alone. The dilute rule triples it.",
        },
    ),
    "4.2": Question(
        lambda: _visibility_m(1e-6),
        "in metres",
        (
            "Which relation of the lesson joins the visibility to the fraction of the volume "
            "that is dust?",
            "The fraction is 9.43e-9 divided by the visibility in km to the power 1.07. Solve "
            "that for the visibility, and then change km to metres.",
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
            "You want a quarter-wave match, whose permittivity is the square root of the sand's.",
            "Work out (ε - 1)/(ε + 2) for the coating and for sand; the fraction is the first "
            "divided by the second. The thickness is a quarter of the wavelength in the "
            "coating.",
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
            "There are two steps, and their order matters. Is it the grain that conducts, or "
            "the whole mixture?",
            "First give the grain its complex permittivity, eps_r - jσ/(ωε0), where σ is its "
            "conductivity and ω is 2π times the frequency in Hz. Then mix by Maxwell Garnett's "
            "rule.",
        ),
        slips={
            "You added the conductivity after mixing, as the paper does. The air would then "
            "conduct with no dust in it.": _undiluted,
            "That is the plain average; the field inside a grain is weaker.": _plain_average,
            "Conduction is a loss, so its term must be negative imaginary.": _as_gain,
            "The conductivity is left out.": lambda eps, sigma, v, f: _dusty_air(eps, 0, v, f),
        },
    ),
    "4.5": Question(
        _damp_db_per_km,
        "in dB/km",
        (
            "You need three things: the wavenumber in air, the fraction of the volume that is "
            "dust, and a factor that depends only on the grain's permittivity.",
            "The wavenumber is 2π times the frequency over the speed of light. The fraction is "
            "9.43e-9 divided by the visibility in km to the power 1.07.",
            "The grain's factor is its loss, 2, divided by |7 - 2j|². Multiply the three "
            "together, and then by 9/2 and by 8686.",
        ),
        {
            np.log(10) / 20: "That is in nepers per km. A neper is 8.686 dB.",
            np.log(10) / 20_000: "That is in nepers per metre. Multiply by 8686.",
            0.5: "That is half the loss. A neper of field is 20/ln 10 decibels, not 10/ln 10.",
            53 / 49: "The squared magnitude of 7 - 2j takes in its imaginary part too.",
            53 / 9: "That is the plain average; the field inside a grain is weaker.",
            0.02**0.07: "The visibility is raised to the power 1.07, not 1.",
            1000**-1.07: "The visibility law takes the visibility in kilometres.",
        },
    ),
    "4.6": Question(
        _porous_ceramic,
        "as a plain number",
        (
            "Which material forms the separate spheres here, and which surrounds them?",
            "Only the ratio of the spheres' permittivity to that of their surroundings enters "
            "the condition at the boundary. Here that ratio is 1/9.",
            "Use Maxwell Garnett's rule for spheres of permittivity 1/9 that fill a fifth of the "
            "volume. The result is relative to the ceramic, so multiply it by 9.",
        ),
        {
            1 / 9: "That is relative to the ceramic. Multiply by the ceramic's permittivity.",
            (0.8 * 9 + 0.2) / _porous_ceramic(): "That is the plain average by volume.",
            dl.maxwell_garnett(9, 0.8).real / _porous_ceramic(): (
                "That is for spheres of ceramic in air. Here the spheres are the air."
            ),
            dl.maxwell_garnett(9, 0.2).real / _porous_ceramic(): (
                "That is for a fifth of ceramic in air. Here the air is the fifth, in ceramic."
            ),
        },
    ),
}
