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


ANSWERS = {
    "8.1": Question(
        lambda: dl.solve_incoherent([dl.Layer(dl.Material(4), 1.0)], frequency_ghz=37).reflectance,
        "as a fraction",
        (
            "If the thickness is uneven, do the echoes add in field or in power?",
            "Each face reflects 1/9 of the power. Sum the echoes' powers.",
        ),
        {5 / 9: "That is the front face alone.", 10 / 9: "The second echo is weakened on its way."},
    ),
    "8.2": Question(
        lambda: _path_loss_db([1, 9], [0.01, 1], 37),
        "in dB",
        (
            "Each stretch multiplies the power by its own factor. What does that do to decibels?",
            "Find the decibels of each stretch and add them; do not average the visibility.",
        ),
        {0.87: "The loss goes as V to the power -1.07, not -1."},
    ),
    "8.3": Design(
        (Parameter("length_km"),),
        "the loss in dB",
        lambda length_km: length_km * 4 * _dust(94, 0.01, moisture_fraction=0.05),
        (9.5, 10),
        (
            "First find what one kilometre of this storm costs.",
            "Divide the margin by four times the specific attenuation of the moist dust.",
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
}
