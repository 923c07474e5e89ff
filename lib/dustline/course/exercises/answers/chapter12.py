"""Shape and polarization."""

from typing import Any

import numpy as np

from ..marking import Design, Function, Parameter, Question


def _heat(depolarization: float, eps: float = 9) -> float:
    """The square of the field inside a grain, for an applied field of 1."""
    return 1 / (1 + depolarization * (eps - 1)) ** 2


_RANDOM_NEEDLES = (_heat(0) + 2 * _heat(1 / 2)) / 3


def _vertical_db(phase_deg: float, loss_db: float, cant_deg: float) -> Any:
    """By turning the storm's matrix, which is not the lesson's route."""
    cos, sin = np.cos(np.radians(cant_deg)), np.sin(np.radians(cant_deg))
    turn = np.array([[cos, -sin], [sin, cos]])
    wide = 10 ** (-loss_db / 20) * np.exp(-1j * np.radians(phase_deg))
    wanted, unwanted = turn @ np.diag([1, wide]) @ turn.T @ [1, 0]
    return 20 * np.log10(abs(wanted / unwanted))


def _circular_db(phase_deg: float) -> Any:
    return -20 * np.log10(np.tan(np.radians(phase_deg / 2)))


_HOP_DEG = 4.5 * (80 / 37) * (8 / 5) / 4


def _hop_slip(factor: float) -> Any:
    return _circular_db(factor * _HOP_DEG) / _circular_db(_HOP_DEG)


ANSWERS = {
    "12.1": Question(
        lambda: _RANDOM_NEEDLES / _heat(1 / 3),
        "as a plain ratio",
        (
            "A needle has three depolarization factors. What are they, if they add up to 1?",
            "For a factor g, the field inside is 1 / (1 + g (ε - 1)) of the applied field.",
            "Average the square of that field over g = 0, 1/2 and 1/2. Divide by a sphere's.",
        ),
        {
            _heat(0) / _RANDOM_NEEDLES: "That is for needles that all lie along the field.",
            (2 * _heat(0) + _heat(1 / 2)) / 3 / _RANDOM_NEEDLES: (
                "A needle has one long direction and two short ones, not two long and one short."
            ),
            ((1 + 2 * _heat(1 / 2) ** 0.5) / 3) ** 2 / _RANDOM_NEEDLES: (
                "You averaged the fields. Square each field first, and average the heat."
            ),
            _heat(1 / 3): "That is the needles' mean square field. Divide it by a sphere's.",
        },
    ),
    "12.2": Question(
        lambda: _circular_db(_HOP_DEG),
        "in dB",
        (
            "Scale the differential phase first. Decibels of discrimination do not scale simply.",
            "The phase is proportional to the frequency, to the length and to the alignment.",
            "The unwanted field over the wanted field is the tangent of half of that phase.",
        ),
        {
            0.5: "That is 10 log of a ratio of fields. Fields take 20 log.",
            _hop_slip(2): "The tangent is of half the differential phase.",
            _hop_slip(4): "That is for full alignment. Only a quarter of the grains lie level.",
            _hop_slip(37 / 80): "The differential phase grows with the frequency too.",
            _hop_slip(5 / 8): "The differential phase grows with the length too.",
        },
    ),
    "12.3": Design(
        (Parameter("cant_deg", low=0.01, high=45),),
        "the discrimination in dB",
        lambda cant_deg: _vertical_db(30, 0, cant_deg),
        (25, 25.5),
        (
            "What fraction of the power may leak, if the discrimination is to be 25 dB?",
            "The leak is sin²(twice the cant) times sin²(half the differential phase).",
            "Solve that for the sine of twice the cant. Then remember to halve the angle.",
        ),
    ),
    "12.4": Function(
        ("phase_deg", "loss_db", "cant_deg"),
        "the discrimination in dB, one number",
        _vertical_db,
        [(40.0, 0.0, 10.0), (75.0, 2.0, 20.0), (10.0, 6.0, 3.0), (130.0, 1.0, 60.0)],
        (
            "Only the ratio of the two transmission coefficients matters. Take the axis's as 1.",
            "The wide one then has the magnitude 10 ** (-loss_db / 20); it lags by phase_deg.",
            "A vertical field has the part cos(cant) along the axis, and sin(cant) across it.",
        ),
        slips={
            "That is the horizontal wave's. A vertical field lies mostly along the axis.": (
                lambda phase, loss, cant: _vertical_db(phase, -loss, cant)
            ),
            "You left out the differential attenuation. It changes one part's magnitude.": (
                lambda phase, loss, cant: _vertical_db(phase, 0, cant)
            ),
            "A loss in dB multiplies a field by 10 ** (-loss_db / 20); yours is for power.": (
                lambda phase, loss, cant: _vertical_db(phase, 2 * loss, cant)
            ),
            "That is 10 log of a ratio of fields. Fields take 20 log.": (
                lambda phase, loss, cant: _vertical_db(phase, loss, cant) / 2
            ),
            "The ratio is upside down. Put the wanted field over the unwanted one.": (
                lambda phase, loss, cant: -_vertical_db(phase, loss, cant)
            ),
            "Both angles are in degrees; use np.radians on each.": (
                lambda phase, loss, cant: _vertical_db(np.degrees(phase), loss, np.degrees(cant))
            ),
        },
    ),
    "12.5": Question(
        lambda: -52.9 / 2,
        "in degrees",
        (
            "Every axis is horizontal. Which of the grain's responses does a vertical field meet?",
            "A horizontal field meets the axes at every angle in one plane: cos² averages to 1/2.",
            "The horizontal wave has the mean of the two responses. Subtract the vertical "
            "wave's, and compare with level grains.",
        ),
        {
            2: "That is for axes that all lie across the path. They point to every side.",
            -2: "That is for grains that lie level. These stand on edge.",
            2 / 3: "The axes stay in one plane, so cos² averages to 1/2, not to 1/3.",
        },
    ),
}
