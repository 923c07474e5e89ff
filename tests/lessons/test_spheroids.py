"""Chapter 12's own functions, run from its open cells, against independent routes."""

import matplotlib as mpl
import mpmath
import numpy as np
import pytest

import dustline as dl
from dustline.course.exercises.answers import ANSWERS
from support.saved_notebooks import cells

ASPECTS = [0.01, 1 / 3, 2 / 3, 0.999, 1, 1.001, 1.5, 4, 100]


@pytest.fixture(scope="module")
def lesson():
    names = {}
    with mpl.rc_context():
        for cell in cells("12", "code"):
            if not cell.metadata.get("tags") and "course.check(" not in cell.source:
                exec(cell.source, names)
    return names


def ellipsoid_factor(along, second, third):
    """The integral for an ellipsoid with these half-axes. The lesson uses another."""

    def integrand(s):
        product = (s + along**2) * (s + second**2) * (s + third**2)
        return 1 / ((s + along**2) * mpmath.sqrt(product))

    corners = sorted({0, along**2, second**2, third**2, mpmath.inf})
    with mpmath.workdps(25):
        return float(along * second * third / 2 * mpmath.quad(integrand, corners))


@pytest.mark.parametrize("aspect", ASPECTS)
def test_both_factors_are_the_ellipsoids_integrals(lesson, aspect):
    expected = ellipsoid_factor(1, aspect, aspect), ellipsoid_factor(aspect, aspect, 1)
    assert lesson["depolarization"](aspect) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("aspect", "factors"),
    [(1e-6, (0, 1 / 2)), (1 - 1e-7, (1 / 3, 1 / 3)), (1 + 1e-7, (1 / 3, 1 / 3)), (1e7, (1, 0))],
    ids=["needle", "sphere from below", "sphere from above", "disc"],
)
def test_the_limits(lesson, aspect, factors):
    assert lesson["depolarization"](aspect) == pytest.approx(factors, abs=1e-6)


@pytest.mark.parametrize(("polarization", "angle_deg"), [("TE", 0), ("TE", 60), ("TM", 60)])
def test_flat_discs_delay_and_absorb_as_a_stack_of_thin_sheets(lesson, polarization, angle_deg):
    v, pitch_m, count = 1e-6, 2e-4, 10
    solids = [dl.SAND, dl.SILT, dl.CLAY] * count
    gap = dl.Layer(dl.AIR, (1 - v) * pitch_m)
    stack = [layer for solid in solids for layer in (dl.Layer(solid, v * pitch_m), gap)]
    depth_m, angle = len(solids) * pitch_m, np.radians(angle_deg)
    wave = {"frequency_ghz": 37, "angle_deg": angle_deg, "polarization": polarization}
    sheets = np.log(dl.solve(stack, **wave).t / dl.solve([dl.Layer(dl.AIR, depth_m)], **wave).t)

    on_axis = np.sin(angle) ** 2 if polarization == "TM" else 0
    along, across = np.log(lesson["transmissions"](v, 1, depth_m / np.cos(angle), aspect=1e9))
    discs = on_axis * along + (1 - on_axis) * across
    assert (discs.real, discs.imag) == pytest.approx((sheets.real, sheets.imag), rel=1e-3)


def test_round_grains_are_the_librarys_storm(lesson):
    storm = dl.storm(visibility_km=0.01, length_m=5000)
    clear = dl.solve([dl.Layer(dl.AIR, 5000)], frequency_ghz=37).t
    expected = dl.solve(storm, frequency_ghz=37).t / clear
    found = lesson["transmissions"](dl.volume_fraction(0.01), aspect=1)
    assert found == pytest.approx([expected, expected], rel=1e-5)


def test_grains_at_random_are_the_mean_over_all_directions(lesson):
    xi_axis, xi_wide = lesson["responses"](1.5)
    cosines, weights = np.polynomial.legendre.leggauss(8)
    xi = np.dot(weights, xi_wide + (xi_axis - xi_wide) * cosines**2) / 2
    expected = np.exp(-1.5j * lesson["k0"] * 1e-6 * xi * 5000)
    assert lesson["transmissions"](1e-6, alignment=0) == pytest.approx([expected, expected])


@pytest.mark.parametrize("cant_deg", [5, 30, 45, 80])
def test_discrimination_is_that_of_the_storms_matrix_turned(lesson, cant_deg):
    pair = lesson["transmissions"](dl.volume_fraction(0.01))
    cos, sin = np.cos(np.radians(cant_deg)), np.sin(np.radians(cant_deg))
    turn = np.array([[cos, -sin], [sin, cos]])
    storm = turn @ np.diag(pair) @ turn.T

    def by_projection(sent, other):
        received = storm @ sent
        return 20 * np.log10(abs(np.vdot(sent, received) / np.vdot(other, received)))

    xpd_db = lesson["xpd_db"]
    assert xpd_db(*lesson["circular"](*pair)) == pytest.approx(by_projection([1, -1j], [1, 1j]))
    linear = xpd_db(*lesson["horizontal"](*pair, cant_deg))
    assert linear == pytest.approx(by_projection([0, 1], [1, 0]))


@pytest.mark.parametrize("aspect", [0.5, 1, 1.5, 5, 9])
def test_the_tumbling_area_is_the_mean_of_the_shadows(lesson, aspect):
    cosines, weights = np.polynomial.legendre.leggauss(200)
    wide, axis = aspect ** (1 / 3), aspect ** (-2 / 3)  # of a unit sphere's volume
    shadows = wide * np.sqrt((wide * cosines) ** 2 + axis**2 * (1 - cosines**2))
    assert lesson["tumbling_area"](aspect) == pytest.approx(weights @ shadows / 2)


def test_no_leak_is_an_infinite_discrimination(lesson):
    pair = lesson["transmissions"](dl.volume_fraction(0.01))
    assert lesson["xpd_db"](*lesson["horizontal"](*pair, 0)) == np.inf


@pytest.mark.parametrize(("e_h", "turn"), [(-1j, -1), (1j, 1), (0.3 - 0.5j, -1), (-2 + 0.4j, 1)])
def test_the_arrowhead_points_the_way_that_the_field_turns(lesson, e_h, turn):
    """Seen from behind, an H part that lags turns the field clockwise."""
    names = dict(lesson, TURN=None)
    (source,) = (cell.source for cell in cells("12", "code") if "def arrowhead" in cell.source)
    exec(source, names)
    right, up = names["arrowhead"](1, e_h, 0.1)
    first, point, second = right + 1j * up
    heading = point - (first + second) / 2
    assert np.sign((heading / point).imag) == turn


def test_more_alignment_means_more_leak_for_the_lessons_grain(lesson):
    pair = lesson["transmissions"](dl.volume_fraction(0.01), np.linspace(0.01, 1, 100))
    for fields in (lesson["circular"](*pair), lesson["horizontal"](*pair, 5)):
        assert np.all(np.diff(lesson["xpd_db"](*fields)) < 0)


@pytest.mark.parametrize(("cant_deg", "is_right"), [(6.1, True), (6.6, False), (12.5, False)])
def test_the_mounting_tolerance_is_marked(cant_deg, is_right):
    assert (ANSWERS["12.3"].mark(cant_deg) is None) == is_right
