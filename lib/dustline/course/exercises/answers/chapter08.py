"""Does it matter to a real link?"""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question


def _dust(frequency_ghz: Any, visibility_km: Any, **grains: Any) -> Any:
    return dl.attenuation_db_per_km(
        frequency_ghz=frequency_ghz, visibility_km=visibility_km, **grains
    )


def _path_loss_db(lengths_km: Any, visibilities_km: Any, frequency_ghz: float) -> Any:
    return np.dot(lengths_km, _dust(frequency_ghz, visibilities_km))


def _at_the_mean_visibility(lengths_km: Any, visibilities_km: Any, frequency_ghz: float) -> Any:
    return sum(lengths_km) * _dust(frequency_ghz, np.average(visibilities_km, weights=lengths_km))


def _margin_db(length_m: float = 2000, gain_db: float = 2 * 43, air_db: float = 0.6) -> Any:
    """Exercise 8.5's link, or that link with one slip."""
    free_space_db = 20 * np.log10(4 * np.pi * length_m * 80 / 0.299792458)
    return 10 + gain_db - free_space_db - air_db + 58


def _grain_factor(**grains: Any) -> Any:
    """The loss for each unit of volume, over that of the paper's dry dust."""
    return _dust(37, 0.1, **grains) / _dust(37, 0.1)


_SIZE_FACTOR = dl.volume_fraction(0.1, grain_diameter_um=30) / dl.volume_fraction(0.1)
_CONTRAST_FACTOR = np.log(50) / np.log(20)
_DRY_CLAY = _grain_factor(constituents=[dl.CLAY])
_DROPLETS = _grain_factor(moisture_fraction=0.05)
_MOIST_CLAY = _grain_factor(constituents=[dl.CLAY], moisture_fraction=0.05)


def _coarse_moist_clay_db() -> Any:
    """By Mie theory for the whole grain, which is not the lesson's route."""
    grains = {"constituents": [dl.CLAY], "moisture_fraction": 0.05, "grain_diameter_um": 30}
    return 5 * _CONTRAST_FACTOR * _dust(37, 0.1, volume="optical", **grains)


ANSWERS = {
    "8.1": Question(
        lambda: dl.solve_incoherent([dl.Layer(dl.Material(4), 1.0)], frequency_ghz=37).reflectance,
        "as a fraction",
        (
            "If the thickness is uneven, the phases of the multiple reflections are scrambled. "
            "Do we then add their fields or their powers?",
            "Each face reflects 1/9 of the power and passes 8/9. Write down the powers of the "
            "first few reflections, and sum the geometric series.",
        ),
        {
            5 / 9: "That is the front face alone.",
            10 / 9: "You added two equal reflections, but the second is weakened going in and out.",
        },
    ),
    "8.2": Question(
        lambda: _path_loss_db([1, 9], [0.01, 1], 37),
        "in dB",
        (
            "Each stretch multiplies the power by its own factor. What does that mean for the "
            "decibels?",
            "Find the dB/km of each stretch from its own visibility, multiply by its length, "
            "and add. Do not average the visibility.",
        ),
        {0.87: "The loss goes as the visibility to the power -1.07, not -1."},
    ),
    "8.3": Design(
        (Parameter("length_km"),),
        "the loss in dB",
        lambda length_km: length_km * 4 * _dust(94, 0.01, moisture_fraction=0.05),
        (9.5, 10),
        (
            "First find what one kilometre of this storm costs, with the water in the grains.",
            "Multiply the moist dust's dB/km by four, and divide the decibels that you can "
            "spare by the result.",
        ),
    ),
    "8.4": Function(
        ("lengths_km", "visibilities_km", "frequency_ghz"),
        "the loss in dB, one number",
        _path_loss_db,
        [
            ([5.0], [0.1], 37.0),
            ([2.0, 3.0], [0.02, 0.5], 37.0),
            ([1.0, 0.5, 4.0], [1.0, 0.005, 0.2], 94.0),
        ],
        (
            "Find the dB/km of each stretch from its own visibility.",
            "Multiply each stretch's dB/km by its length, and add.",
        ),
        slips={"You averaged the visibility. Add the decibels instead.": _at_the_mean_visibility},
    ),
    "8.5": Question(
        _margin_db,
        "in dB",
        (
            "Start with the free-space path loss, 20 log(4π length / wavelength), both in metres.",
            "Add the power in dBm and both gains. Subtract the path loss and the air's loss.",
            "The fade margin is that received power less the sensitivity, which is negative.",
        ),
        {
            _margin_db(air_db=0) / _margin_db(): "You left out what the air absorbs.",
            _margin_db(gain_db=43) / _margin_db(): "There are two antennas; add both gains.",
            _margin_db(length_m=2) / _margin_db(): "The path loss needs the length in metres.",
            1 - 58 / _margin_db(): "That is the received power. How far is it above -58 dBm?",
        },
        tolerance=0.01,
    ),
    "8.6": Question(
        _coarse_moist_clay_db,
        "in dB",
        (
            "Which changes set the amount of dust, and which its loss for each unit of volume?",
            "Size and contrast set the amount. The solid and the water share one factor.",
            "Start from the paper's dust over 5 km. Multiply by the ratio of the diameters, by "
            "ln 50 / ln 20, and by the table's one factor for clay with droplets.",
        ),
        {
            _DRY_CLAY * _DROPLETS / _MOIST_CLAY: (
                "You multiplied the solid's factor by the water's. Take one for the moist grain."
            ),
            _DRY_CLAY / _MOIST_CLAY: "That is for dry clay. These grains hold water.",
            1 / _SIZE_FACTOR: "At one visibility, larger grains mean more dust.",
            1 / _CONTRAST_FACTOR: "A visibility quoted for 2% contrast means more dust.",
            _DROPLETS / _MOIST_CLAY: "That is for droplets in the paper's three solids, not clay.",
            1 / 5: "That is for one kilometre. Our link is 5 km long.",
        },
    ),
}
