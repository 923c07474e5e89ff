"""Mixing rules, storms and grains against closed forms."""

import miepython
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import dustline as dl

FRACTIONS = np.linspace(0, 1, 41)
GRAINS = [4, 0.2, 4.495 - 0.255j, 18 - 28j, -20 - 1j, -0.3 - 0.01j, 1 - 1e7j]


def rayleigh_db_per_km(eps, fraction, frequency_ghz):
    k0 = 2e9 * np.pi * frequency_ghz / 299_792_458
    return 1e4 / np.log(10) * 9 * k0 * fraction * -eps.imag / abs(eps + 2) ** 2


@pytest.mark.parametrize("host", [1, 3 - 0.1j])
@pytest.mark.parametrize("grain", GRAINS)
def test_each_rule_solves_its_own_equation_on_the_passive_side(grain, host):
    def dipole(inside, outside):
        return (inside - outside) / (inside + 2 * outside)

    garnett, bruggeman = (
        rule(grain, FRACTIONS, host) for rule in (dl.maxwell_garnett, dl.bruggeman)
    )
    assert_allclose(dipole(garnett, host), FRACTIONS * dipole(grain, host), atol=1e-12)
    balance = FRACTIONS * dipole(grain, bruggeman) + (1 - FRACTIONS) * dipole(host, bruggeman)
    assert_allclose(balance, 0, atol=1e-9)
    looyenga = dl.looyenga(grain, FRACTIONS, host)
    roots = [complex(value) ** (1 / 3) for value in (grain, host)]
    assert_allclose(looyenga ** (1 / 3), FRACTIONS * roots[0] + (1 - FRACTIONS) * roots[1])
    for mixed in (garnett, bruggeman, looyenga, *dl.wiener_bounds(grain, FRACTIONS, host)):
        assert np.all(mixed.imag <= 0)
        assert_allclose(mixed[[0, -1]], [host, grain], rtol=1e-8)


@pytest.mark.parametrize("rule", [dl.bruggeman, dl.looyenga])
def test_a_lossless_metal_takes_the_root_that_a_little_loss_would(rule):
    assert_allclose(rule(-20, FRACTIONS), rule(-20 - 1e-9j, FRACTIONS), atol=1e-4)


def test_looyenga_has_the_second_order_term_of_every_isotropic_mixture():
    """At low contrast, ε is the mean less a third of the variance over the mean."""
    mean, variance = 4 + 0.004 * FRACTIONS, 0.004**2 * FRACTIONS * (1 - FRACTIONS)
    for rule in (dl.looyenga, dl.bruggeman):
        assert_allclose(mean - rule(4.004, FRACTIONS, 4), variance / (3 * mean), 1e-3, 1e-14)


def test_the_rules_lie_between_the_bounds():
    series, parallel = dl.wiener_bounds(9, FRACTIONS)
    ordered = [series, dl.maxwell_garnett(9, FRACTIONS), dl.bruggeman(9, FRACTIONS), parallel]
    assert np.all(np.diff(np.real(ordered), axis=0)[:, 1:-1] > 0)
    assert_allclose(dl.wiener_bounds(9, 0.25), [1 / (0.25 / 9 + 0.75), 3])


def test_a_host_that_is_filled_up_leaves_no_trace():
    assert_allclose(dl.maxwell_garnett(4 - 0.1j, 1, host=1 - 1e18j), 4 - 0.1j, rtol=1e-14)


def test_a_mixture_mixes_its_permeability_too():
    assert_allclose(dl.Mixture(dl.Material(4, 0, 4), 0.5).refractive_index(37), 2)


def test_visibility_law():
    assert_allclose(dl.volume_fraction([1, 10, np.inf]), [9.43e-9, 9.43e-9 / 10**1.07, 0])


def test_infinite_visibility_is_clear_air():
    solution = dl.solve(dl.storm(visibility_km=np.inf, length_m=1e4), frequency_ghz=[1, 37, 300])
    assert_allclose([solution.reflectance, solution.loss_db], 0, atol=1e-13)
    assert dl.attenuation_db_per_km(frequency_ghz=37, visibility_km=np.inf) == 0


def test_conductivity_is_diluted_with_the_grains():
    grain = dl.Material(4, conductivity=1.0)
    eps = 4 - 1j / (2e10 * np.pi * 8.8541878188e-12)
    layers = dl.storm(visibility_km=1, length_m=1000, constituents=[grain])
    loss_db = dl.solve(layers, frequency_ghz=10).loss_db
    assert_allclose(loss_db, rayleigh_db_per_km(eps, 9.43e-9, 10), rtol=1e-6)


def test_shares_divide_the_path_and_the_loss():
    mix = {"constituents": [dl.SAND, dl.CLAY], "shares": [3, 1]}
    layers = dl.storm(visibility_km=1, length_m=1000, **mix)
    assert [layer.thickness_m for layer in layers] == [750, 250]
    sand, clay = (
        rayleigh_db_per_km(grain.complex_permittivity(37), 9.43e-9, 37)
        for grain in mix["constituents"]
    )
    specific = dl.attenuation_db_per_km(frequency_ghz=37, visibility_km=1, **mix)
    assert_allclose(
        [specific, dl.solve(layers, frequency_ghz=37).loss_db], (3 * sand + clay) / 4, 1e-6
    )


def test_a_varying_storm_adds_its_steps():
    profiles_km = np.array([[0.01, 1], [0.1, np.inf], [1, 0.02]])
    layers = dl.varying_storm(visibility_km=profiles_km, length_m=3000)
    steps_db = dl.attenuation_db_per_km(frequency_ghz=37, visibility_km=profiles_km)
    assert_allclose(dl.solve(layers, frequency_ghz=37).loss_db, steps_db.sum(axis=0), rtol=1e-8)


def test_moisture_is_droplets_in_the_grain():
    dry, water = dl.SAND.complex_permittivity(37), dl.WATER.complex_permittivity(37)
    y = (water - dry) / (water + 2 * dry)
    expected = rayleigh_db_per_km(dry * (1 + 0.1 * y) / (1 - 0.05 * y), 9.43e-9, 37)
    storm = {"frequency_ghz": 37, "visibility_km": 1, "constituents": [dl.SAND]}
    assert_allclose(dl.attenuation_db_per_km(moisture_fraction=0.05, **storm), expected, rtol=1e-6)


def test_a_film_is_the_coated_sphere_of_electrostatics():
    """Match the potentials r cos θ and cos θ / r² at the core's radius and at 1."""
    dry, water = dl.SAND.complex_permittivity(37), dl.WATER.complex_permittivity(37)
    core = 0.95  # the cube of its radius
    faces = [[1, -1, -1 / core, 0], [dry, -water, 2 * water / core, 0]]
    faces += [[0, 1, 1, -1], [0, water, -2 * water, 2]]
    dipole = np.linalg.solve(faces, [0, 0, -1, -1])[3]
    expected = rayleigh_db_per_km((1 + 2 * dipole) / (1 - dipole), 9.43e-9, 37)
    storm = {"frequency_ghz": 37, "visibility_km": 1, "constituents": [dl.SAND]}
    found = dl.attenuation_db_per_km(moisture_fraction=0.05, water="film", **storm)
    assert_allclose(found, expected, rtol=1e-6)


def test_a_film_loses_more_than_droplets_and_the_same_when_all_or_none_is_water():
    storm = {"frequency_ghz": [10, 37], "visibility_km": 0.1}
    film, droplets = (
        dl.attenuation_db_per_km(moisture_fraction=[[0.05], [0], [1]], water=water, **storm)
        for water in ("film", "droplets")
    )
    assert_allclose([film[0], droplets[0]], [[0.0172, 0.0835], [0.0045, 0.0248]], atol=5e-5)
    assert_allclose(film[1:], droplets[1:], rtol=1e-10)


def mie_series(core, x, coat=1, coat_fraction=0):
    """Q_ext of Aden and Kerker, from Bessel functions in many digits, in the optics convention."""
    mp = mpmath.mp.clone()
    mp.dps = 50
    x, inside = mp.mpf(x), mp.sqrt(mp.conj(core))
    outside = mp.sqrt(mp.conj(coat)) if coat_fraction else inside
    core_x = x * mp.cbrt(1 - mp.mpf(coat_fraction))

    def riccati(bessel, n, z):
        value = mp.sqrt(mp.pi * z / 2) * bessel(n + 0.5, z)
        return value, mp.sqrt(mp.pi * z / 2) * bessel(n - 0.5, z) - n * value / z

    def outgoing(n, z, ratio, f, df):
        """The c for which ψ - cξ joins the function f, across a face of this index ratio."""
        (p, dp), (h, dh) = riccati(mp.besselj, n, z), riccati(mp.hankel1, n, z)
        return (ratio * f * dp - p * df) / (ratio * f * dh - h * df)

    total = 0
    for n in range(1, int(x + 5 * x ** (1 / 3)) + 4):
        for power in (1, -1):  # electric and magnetic
            f, df = riccati(mp.besselj, n, inside * core_x)
            if coat_fraction:
                c = outgoing(n, outside * core_x, (inside / outside) ** power, f, df)
                (p, dp), (h, dh) = (riccati(b, n, outside * x) for b in (mp.besselj, mp.hankel1))
                f, df = p - c * h, dp - c * dh
            total += (2 * n + 1) * outgoing(n, x, outside**power, f, df).real
    return float(2 * total / x**2)


def our_efficiency(eps, x, **wet):
    """Q_ext at 94 GHz, taken back out of the attenuation."""
    diameter_m = x * 299_792_458 / (np.pi * 94e9)
    storm = {"frequency_ghz": 94, "visibility_km": 1, "constituents": [dl.Material(eps)]}
    db_per_km = dl.attenuation_db_per_km(grain_diameter_um=diameter_m * 1e6, **storm, **wet)
    return db_per_km * diameter_m / (1e4 / np.log(10) * 9.43e-9 * 1.5)


# Sand, and each grain for which miepython leaves the series: Re n of 0, n near 1 or 0, small |n| x.
ODD_GRAINS = [3.776 - 0.02j, 4, -5, -2.01, 1 - 1e-9j, 1e-18, 1e-4 - 1e-5j, -20 - 1j, 1 - 1e4j]


@pytest.mark.parametrize("eps", ODD_GRAINS)
def test_grain_size_against_the_mie_series(eps):
    sizes = np.array([1e-5, 0.04, 0.25, np.pi])
    assert_allclose(our_efficiency(eps, sizes), [mie_series(eps, x) for x in sizes], rtol=1e-9)


def test_a_negative_permittivity_is_not_a_perfect_metal():
    storm = {"frequency_ghz": 94, "visibility_km": 0.1, "constituents": [dl.Material(-5)]}
    assert_allclose(dl.attenuation_db_per_km(grain_diameter_um=250, **storm), 0.1347, atol=5e-5)


@pytest.mark.parametrize("moisture", [1e-4, 0.05, 0.9])
def test_a_film_on_a_large_grain_against_the_coated_series(moisture):
    sizes, water = np.array([1e-5, 0.25, 2]), complex(dl.WATER.complex_permittivity(94))
    expected = [mie_series(3.776 - 0.02j, x, water, moisture) for x in sizes]
    found = our_efficiency(3.776 - 0.02j, sizes, moisture_fraction=moisture, water="film")
    assert_allclose(found, expected, rtol=1e-9)


def test_a_grain_that_is_all_film_or_has_none_is_a_plain_sphere():
    sizes = np.array([[0.01], [3], [300]])
    film, droplets = (
        our_efficiency(4, sizes, moisture_fraction=[0, 1], water=water)
        for water in ("film", "droplets")
    )
    assert_allclose(film, droplets, rtol=1e-9)


def test_many_grains_at_once_are_each_as_they_are_alone():
    sizes = np.geomspace(1e-3, 300, 1500)
    alone = [our_efficiency(4 - 0.1j, x) for x in sizes[::299]]
    assert_allclose(our_efficiency(4 - 0.1j, sizes)[::299], alone, rtol=1e-10)


@pytest.mark.parametrize("water", ["droplets", "film"])
def test_small_grains_return_to_the_mixing_rule(water):
    storm = {"frequency_ghz": [[10], [94]], "visibility_km": 0.1}
    storm |= {"moisture_fraction": [[[0]], [[0.05]]], "water": water}
    mie = dl.attenuation_db_per_km(grain_diameter_um=[0, 1e-6, 0.01, 1], **storm)
    assert_allclose(mie / dl.attenuation_db_per_km(**storm), np.ones((2, 2, 4)), rtol=1e-5)


@pytest.mark.parametrize("diameter_um", [10, 30, 100])
def test_the_optical_volume_leaves_five_per_cent_of_the_contrast(diameter_um):
    """By Mie's series for green light, which tends to twice the projected area from above."""
    fraction = dl.volume_fraction(0.1, grain_diameter_um=diameter_um)
    q_ext = miepython.efficiencies(1.53 - 0.003j, diameter_um, 0.55)[0]
    depth = q_ext * 1.5 * fraction / (diameter_um * 1e-6) * 100
    assert 1 < depth / -np.log(0.05) < 1.1


def test_at_a_true_visibility_the_loss_follows_the_size():
    storm = {"frequency_ghz": 37, "grain_diameter_um": [30, 100, 250], "volume": "optical"}
    losses = dl.attenuation_db_per_km(visibility_km=[[0.1], [np.inf]], **storm)
    assert losses[0] == pytest.approx([0.03794, 0.1268, 0.3235], rel=3e-4)
    assert not losses[1].any()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"grain_diameter_um": None}, "needs grain_diameter_um"),
        ({"grain_diameter_um": [30, 1]}, "grain_diameter_um = 1 is too small for the optics"),
        ({"grain_diameter_um": np.nan}, "grain_diameter_um contains NaN"),
        ({"visibility_km": 1e-8}, "grain_diameter_um = 30 is as wide as one can see"),
        ({"visibility_km": [1, 2], "grain_diameter_um": [5, 6, 7]}, "do not broadcast"),
        ({"volume": "true"}, "volume must be 'paper' or 'optical'"),
    ],
)
def test_an_optical_volume_that_cannot_be_had_is_refused(change, words):
    storm = {"visibility_km": 0.1, "grain_diameter_um": 30, "volume": "optical"}
    with pytest.raises(ValueError, match=words):
        dl.attenuation_db_per_km(frequency_ghz=37, **storm | change)
