"""`compare`, on synthetic curves from closed forms. benchmarks/comparison.py tries many more."""

import numpy as np
import pytest

from dustline import Material
from dustline.study.comparison import compare
from support.synthetic_curves import (
    AXES,
    PAPERS,
    holds,
    outcomes,
    packed_curve,
    read_off,
    storm_loss_db,
)

ANGLES_DEG, FREQUENCIES_GHZ = AXES[4], AXES[2]
VISIBILITIES_KM = np.geomspace(0.01, 5, 40)


@pytest.fixture
def random():
    return np.random.default_rng(1994)


def fitting(result):
    return {fit.name for fit in result.models if fit.fits}


def against_angle(y, **given):
    return compare(4, ANGLES_DEG, y, quantity="r", frequency_ghz=37, **given)


def test_it_is_right_about_random_curves():
    assert set(outcomes(6, seed=1)) <= {"right, alone", "right, in a tie"}


def test_a_ripple_gives_the_model_and_a_narrow_range(random):
    y = read_off(packed_curve(2, "t", "exact", 0.004), random)
    result = compare(2, FREQUENCIES_GHZ, y, quantity="t")
    assert fitting(result) == {"exact"}
    assert holds(result.models[0], 0.004)
    assert result.models[0].length_range_m == pytest.approx((0.004, 0.004), rel=0.03)
    misfits = [fit.rms for fit in result.models]
    assert misfits == sorted(misfits)


def test_one_curve_of_fig_4_shows_a_missing_root(random):
    y = read_off(packed_curve(4, "r", "exact, ε for √ε throughout", 0.05), random)
    result = against_angle(y)
    assert fitting(result)
    assert all("ε for √ε" in name for name in fitting(result))
    assert "Only a model that leaves out the square root fits" in result.conclusion


def test_a_thick_stack_ties_models_and_gives_only_a_lower_limit(random):
    result = against_angle(read_off(packed_curve(4, "r", "exact", 1), random))
    assert fitting(result) == {"exact", "one pass"}
    low_m, high_m = result.models[0].length_range_m
    assert (low_m < 1, high_m) == (True, None)
    assert "tie" in result.conclusion
    assert "only a lower limit" in result.conclusion


@pytest.mark.parametrize("shape", ["line", "wave", "noise"])
def test_a_curve_of_no_model_fits_nothing(shape, random):
    y = {
        "line": 0.9 - ANGLES_DEG / 100,
        "wave": 0.5 + 0.3 * np.sin(ANGLES_DEG / 7),
        "noise": random.uniform(size=20),
    }[shape]
    result = against_angle(y)
    assert not fitting(result)
    assert result.conclusion.startswith("No model fits")


def test_the_readers_materials_are_used(random):
    y = read_off(packed_curve(4, "r", "exact", 0.02, [(5.3 - 0.3j, 0)]), random)
    assert not fitting(against_angle(y, length_m=0.02))
    assert "exact" in fitting(against_angle(y, length_m=0.02, materials=[Material(5.3 - 0.3j)]))


@pytest.mark.parametrize(("factor", "fits"), [(1, True), (4, False)])
def test_a_links_log_gives_measured_over_modelled(factor, fits, random):
    scatter = np.exp(0.1 * random.standard_normal(40))
    y = factor * scatter * storm_loss_db(PAPERS, 6000, 23, VISIBILITIES_KM)
    result = compare(7, VISIBILITIES_KM, y, quantity="loss_db", frequency_ghz=23, length_m=6000)
    best = result.models[0]
    assert (best.name, best.fits, result.scale) == ("exact", fits, "log")
    assert best.ratio == pytest.approx(factor * np.median(scatter), rel=1e-3)
    assert best.ratio_spread == pytest.approx(factor * np.percentile(scatter, [10, 90]), rel=1e-3)


def test_on_a_logarithmic_axis_the_small_values_count_as_much():
    y = storm_loss_db(PAPERS, 6000, 23, VISIBILITIES_KM)
    y[20:] *= 3  # still a tenth of the largest
    result = compare(7, VISIBILITIES_KM, y, quantity="loss_db", frequency_ghz=23, length_m=6000)
    assert result.models[0].rms == pytest.approx(np.log(3) / np.sqrt(2), rel=1e-3)
    assert not fitting(result)


def test_the_picture_has_the_points_over_every_model(random):
    y = read_off(packed_curve(4, "r", "exact", 0.05), random)
    (axes,) = against_angle(y, length_m=0.05).plot().axes
    assert len(axes.lines) == 7
    assert np.array_equal(axes.lines[-1].get_xydata(), np.c_[ANGLES_DEG, y])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"x": [10, 20], "y": [0.1, 0.2]}, "only 2 of the 3"),
        ({"x": [10, 20, 95]}, "index 2: angle_deg = 95"),
        ({"y": [0.1, np.nan, 0.2]}, "y"),
        ({"y": [-10, -20, -15]}, "not in dB"),
        ({"frequency_ghz": None}, "frequency_ghz is needed"),
        ({"visibility_km": 1}, "no part in Fig. 4"),
        ({"length_m": [1, 2]}, "length_m has several values"),
        ({"quantity": "R"}, "quantity"),
    ],
)
def test_bad_input_is_named(changes, words):
    given = {"x": [10, 20, 30], "y": [0.3, 0.3, 0.2], "quantity": "r", "frequency_ghz": 37}
    with pytest.raises(ValueError, match=words):
        compare(4, **given | changes)
