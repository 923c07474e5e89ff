"""Does the size of the grains matter?"""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question


def _sand_db_per_km(frequency_ghz: Any, km: float, diameter_um: Any) -> Any:
    dust: Any = {"constituents": [dl.SAND], "grain_diameter_um": diameter_um}
    return dl.attenuation_db_per_km(frequency_ghz=frequency_ghz, visibility_km=km, **dust)


def _diameter_for_twice_the_rule_um() -> Any:
    diameters_um = np.geomspace(100, 400, 200)
    ratios = _sand_db_per_km(94, 1, diameters_um) / _sand_db_per_km(94, 1, 0)
    return np.interp(2, ratios, diameters_um)


def _clausius_mossotti(eps_s: complex) -> Any:
    """By way of the dilute mixture: ε - 1 = 3vξ."""
    return (dl.maxwell_garnett(eps_s, 1e-7) - 1) / 3e-7


def _efficiencies(eps_s: complex, diameter_um: float, frequency_ghz: float) -> tuple[Any, Any]:
    xi = _clausius_mossotti(eps_s)
    k0_a = dl.AIR.propagation_constant_per_m(frequency_ghz).imag * diameter_um / 2e6
    return -4 * k0_a * xi.imag, 8 / 3 * k0_a**4 * abs(xi) ** 2


def _squared_as_it_is(eps_s: complex, *grain: float) -> tuple[Any, Any]:
    absorbed, scattered = _efficiencies(eps_s, *grain)
    return absorbed, scattered * np.exp(2j * np.angle(_clausius_mossotti(eps_s)))


def _absorbing_as_gain(eps_s: complex, *grain: float) -> tuple[Any, Any]:
    absorbed, scattered = _efficiencies(eps_s, *grain)
    return -absorbed, scattered


_SAMPLED_FRACTION = 0.8 / 2440e3


def _optical_range_m(*shares_and_sizes_um: tuple[float, float]) -> Any:
    """Each size dims the light by its part of the volume that would leave a visibility of 1 m."""
    return 1 / sum(
        share * _SAMPLED_FRACTION / dl.volume_fraction(0.001, grain_diameter_um=size_um)
        for share, size_um in shares_and_sizes_um
    )


def _sampled_range_m() -> Any:
    return _optical_range_m((0.2, 6), (0.8, 60))


def _range_with_shares_by_number_m() -> Any:
    fine, coarse = 0.2 * 6**3, 0.8 * 60**3
    return _optical_range_m((fine / (fine + coarse), 6), (coarse / (fine + coarse), 60))


def _growth_with_water(moisture_fraction: float = 0.02, **changes: Any) -> Any:
    """The loss of moist grains over that of dry ones; by default, for sand with a film."""
    storm = {"frequency_ghz": 37, "visibility_km": 1, "constituents": [dl.SAND], "water": "film"}
    dust: Any = storm | changes
    moist = dl.attenuation_db_per_km(**dust, moisture_fraction=moisture_fraction)
    return moist / dl.attenuation_db_per_km(**dust)


ANSWERS = {
    "7.1": Question(
        lambda: dl.attenuation_db_per_km(frequency_ghz=74, visibility_km=0.05),
        "in dB/km",
        (
            "How does the loss grow with the frequency, and how with the volume of dust?",
            "The loss is proportional to the frequency, and to the visibility to the power "
            "-1.07. Here the first is doubled and the second is halved.",
        ),
        {
            2**-0.07: "The visibility is raised to the power 1.07, not 1.",
            2: "Absorption goes as the frequency, not as its square.",
        },
    ),
    "7.2": Question(
        _diameter_for_twice_the_rule_um,
        "in µm",
        (
            "Which function of the lesson compares Mie theory with the mixing rule?",
            "Work out mie_over_rule for sand over a range of diameters, and find where it "
            "reaches 2.",
        ),
        {
            0.5: "That is the radius.",
            1.03: "That looks like the dipole estimate. Refine it with Mie theory.",
        },
    ),
    "7.3": Design(
        (Parameter("frequency_ghz", low=1, high=1000),),
        "the loss in dB/km",
        lambda frequency_ghz: _sand_db_per_km(frequency_ghz, 0.05, 500),
        (0.09, 0.1),
        (
            "Find 500 µm sand in the picture of the size limit. Does the mixing rule hold for it?",
            "Grains this large scatter, so you need Mie theory. Sweep the frequency with "
            "mie_db_per_km, for sand alone.",
        ),
    ),
    "7.4": Function(
        ("eps_s", "diameter_um", "frequency_ghz"),
        "the pair (q_abs, q_sca)",
        _efficiencies,
        [
            (3.776 - 0.02j, 250.0, 94.0),
            (4.495 - 0.255j, 400.0, 37.0),
            (18 - 28j, 100.0, 94.0),
            (2 - 1j, 300.0, 60.0),
        ],
        (
            "Write the grain's volume and its projected area in terms of its radius a. The "
            "wavenumber k0 and the radius then appear only as the product k0 a.",
            "k0 times the volume, divided by that area, is (4/3) k0 a, where k0 is the "
            "wavenumber in air and a is the radius.",
            "Let ξ = (eps_s - 1)/(eps_s + 2), and let k0 a be the wavenumber times the radius. "
            "Then q_abs = -4 k0 a Im ξ, and q_sca = (8/3) (k0 a)⁴ |ξ|².",
        ),
        slips={
            "A scattered power is real. Take the magnitude of (eps_s - 1)/(eps_s + 2), with "
            "abs, before you square it.": _squared_as_it_is,
            "Absorption must come out positive. Loss is a negative imaginary part, so the "
            "formula needs a minus sign.": _absorbing_as_gain,
            "The formulas need the radius, and you were given the diameter.": (
                lambda eps, diameter, f: _efficiencies(eps, 2 * diameter, f)
            ),
        },
    ),
    "7.5": Question(
        _sampled_range_m,
        "in metres",
        (
            "Turn the mass into the fraction of the volume that is dust. Then ask how much light "
            "each of the two sizes stops.",
            "Light's extinction per metre is 3 times a size's own volume fraction, divided by its "
            "diameter in metres. The two sizes' extinctions add.",
            "The contrast falls to 5% at a distance of ln 20 divided by the whole extinction.",
        ),
        {
            _optical_range_m((1, 0.2 * 6 + 0.8 * 60)) / _sampled_range_m(): (
                "That uses the mean diameter by mass. The fine grains stop more light than that "
                "allows; add the two sizes' extinctions, or use Sauter's diameter."
            ),
            _range_with_shares_by_number_m() / _sampled_range_m(): (
                "The shares are of the mass, not of the number of grains."
            ),
            2: "A large grain stops the light on twice its projected area, not once.",
            0.5: "That is half the range. Did you use the radius for the diameter?",
            np.log(50) / np.log(20): "That is for 2% contrast. The optical range is for 5%.",
            1000 * (dl.volume_fraction(1) / _SAMPLED_FRACTION) ** (1 / 1.07) / _sampled_range_m(): (
                "That is the paper's visibility law, which assumes another size of grain."
            ),
        },
    ),
    "7.6": Question(
        _growth_with_water,
        "as a ratio, moist over dry",
        (
            "Mix twice: first the water and the sand into one grain, and then the grains into "
            "the air. In a film, which material surrounds the other?",
            "The water is the host, and the sand is a sphere that fills 0.98 of the grain. Give "
            "that grain's permittivity to rule_db_per_km, and divide by the result for dry sand.",
        ),
        {
            _growth_with_water(water="droplets") / _growth_with_water(): (
                "That is for droplets. In a film the water is the host, and the sand is the sphere."
            ),
            _growth_with_water(0.98) / _growth_with_water(): (
                "The fraction in the mixing rule is the sphere's. Here the sphere is the sand, "
                "which fills 0.98 of the grain."
            ),
            _growth_with_water(constituents=[dl.SAND, dl.SILT, dl.CLAY]) / _growth_with_water(): (
                "That is for equal parts of sand, silt and clay. Work it out for sand alone."
            ),
        },
    ),
}
