"""When does the mixing rule hold?"""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question


def _sand_db_per_km(frequency_ghz: Any, visibility_km: float, diameter_um: Any) -> Any:
    return dl.attenuation_db_per_km(
        frequency_ghz=frequency_ghz,
        visibility_km=visibility_km,
        constituents=[dl.SAND],
        grain_diameter_um=diameter_um,
    )


def _diameter_for_twice_the_rule_um() -> Any:
    diameters_um = np.geomspace(100, 400, 200)
    ratios = _sand_db_per_km(94, 1, diameters_um) / _sand_db_per_km(94, 1, 0)
    return np.interp(2, ratios, diameters_um)


def _efficiencies(eps_s: complex, diameter_um: float, frequency_ghz: float) -> tuple[Any, Any]:
    """With y by way of the dilute mixture: ε - 1 = 3vy."""
    y = (dl.maxwell_garnett(eps_s, 1e-7) - 1) / 3e-7
    x = dl.AIR.propagation_constant_per_m(frequency_ghz).imag * diameter_um / 2e6
    return -4 * x * y.imag, 8 / 3 * x**4 * abs(y) ** 2


ANSWERS = {
    "7.1": Question(
        lambda: dl.attenuation_db_per_km(frequency_ghz=74, visibility_km=0.05),
        "in dB/km",
        (
            "How does α go with the frequency, and how with the volume of dust?",
            "The loss is proportional to the frequency and to V to the power -1.07.",
        ),
        {2**-0.07: "The power of V is 1.07, not 1.", 2: "Absorption goes as f, not f²."},
    ),
    "7.2": Question(
        _diameter_for_twice_the_rule_um,
        "in µm",
        (
            "Which function of the lesson compares Mie theory with the rule?",
            "Tabulate mie_over_rule for sand over the diameter, and find where it reaches 2.",
        ),
        {0.5: "That is the radius.", 1.03: "Close, as the dipole estimate is; refine it with Mie."},
    ),
    "7.3": Design(
        (Parameter("frequency_ghz", low=1, high=1000),),
        "the loss in dB/km",
        lambda frequency_ghz: _sand_db_per_km(frequency_ghz, 0.05, 500),
        (0.09, 0.1),
        (
            "Find 500 µm sand in the picture of the size limit. Does the mixing rule hold for it?",
            "Grains this large scatter, so sweep the frequency with mie_db_per_km, for sand alone.",
        ),
    ),
    "7.4": Function(
        ("eps_s", "diameter_um", "frequency_ghz"),
        "the pair (q_abs, q_sca)",
        _efficiencies,
        [(3.776 - 0.02j, 250.0, 94.0), (4.495 - 0.255j, 400.0, 37.0), (18 - 28j, 100.0, 94.0)],
        (
            "Write the volume u and the outline in terms of the radius a, and then use x = k0 a.",
            "k0 u over the outline is 4x/3.",
            "Q_abs = -4x Im y, and Q_sca = (8/3) x⁴ |y|².",
        ),
        slips={
            "x is k0 times the radius, and you were given the diameter.": (
                lambda eps, diameter, f: _efficiencies(eps, 2 * diameter, f)
            ),
        },
    ),
}
