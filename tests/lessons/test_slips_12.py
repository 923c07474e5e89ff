"""Exercise 12.4 names a forgotten abs, however the complex ratio was written."""

import numpy as np
import pytest

from dustline.course.exercises.answers import ANSWERS

DECIBELS = {
    "fields": lambda ratio: 20 * np.log10(ratio),
    "the leak's other sign": lambda ratio: 20 * np.log10(-ratio),
    "powers": lambda ratio: 10 * np.log10(ratio**2),
}


def solution(decibels):
    def vertical_xpd_db(phase_deg, loss_db, cant_deg):
        t_h = 10 ** (-loss_db / 20) * np.exp(-1j * np.radians(phase_deg))
        cos, sin = np.cos(np.radians(cant_deg)), np.sin(np.radians(cant_deg))
        return decibels((cos**2 + t_h * sin**2) / ((t_h - 1) * sin * cos))

    return vertical_xpd_db


@pytest.mark.parametrize("decibels", DECIBELS.values(), ids=DECIBELS)
def test_a_forgotten_abs_is_named_and_earns_no_other_hint(decibels):
    miss = ANSWERS["12.4"].mark(solution(decibels))
    assert "left out abs" in str(miss)
    assert not miss.earns_hint


def test_with_abs_the_same_function_is_right():
    assert ANSWERS["12.4"].mark(solution(lambda ratio: 20 * np.log10(abs(ratio)))) is None
