"""Mixing rules, storms and grains against closed forms."""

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
    for mixed in (garnett, bruggeman, *dl.wiener_bounds(grain, FRACTIONS, host)):
        assert np.all(mixed.imag <= 0)
        assert_allclose(mixed[[0, -1]], [host, grain], rtol=1e-8)


def test_a_lossless_metal_takes_the_root_that_a_little_loss_would():
    assert_allclose(dl.bruggeman(-20, FRACTIONS), dl.bruggeman(-20 - 1e-9j, FRACTIONS), atol=1e-4)


def test_the_rules_lie_between_the_bounds():
    series, parallel = dl.wiener_bounds(9, FRACTIONS)
    ordered = [series, dl.maxwell_garnett(9, FRACTIONS), dl.bruggeman(9, FRACTIONS), parallel]
    assert np.all(np.diff(np.real(ordered), axis=0)[:, 1:-1] > 0)
    assert_allclose(dl.wiener_bounds(9, 0.25), [1 / (0.25 / 9 + 0.75), 3])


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


def mie_series(m, x):
    """Q_ext from Bessel functions of half-integer order, in the optics convention."""

    def riccati(bessel, n, z):
        value = mpmath.sqrt(mpmath.pi * z / 2) * bessel(n + 0.5, z)
        return value, mpmath.sqrt(mpmath.pi * z / 2) * bessel(n - 0.5, z) - n * value / z

    total = 0
    for n in range(1, 16):
        (p, dp), (q, dq) = riccati(mpmath.besselj, n, x), riccati(mpmath.besselj, n, m * x)
        h, dh = riccati(mpmath.hankel1, n, x)
        for k in (m, 1 / m):
            total += (2 * n + 1) * ((k * q * dp - p * dq) / (k * q * dh - h * dq)).real
    return float(2 * total / x**2)


@pytest.mark.parametrize("diameter_um", [30, 250, 2000])
def test_grain_size_against_the_mie_series(diameter_um):
    x = np.pi * diameter_um * 1e-6 * 94e9 / 299_792_458
    q_ext = mie_series(complex(np.conj(dl.SAND.refractive_index(94))), x)
    expected = 1e4 / np.log(10) * 9.43e-9 * 1.5 * q_ext / (diameter_um * 1e-6)
    storm = {"frequency_ghz": 94, "visibility_km": 1, "constituents": [dl.SAND]}
    assert_allclose(
        dl.attenuation_db_per_km(grain_diameter_um=diameter_um, **storm), expected, 1e-5
    )


def test_small_grains_return_to_the_mixing_rule():
    storm = {"frequency_ghz": [[10], [94]], "visibility_km": 0.1}
    mie = dl.attenuation_db_per_km(grain_diameter_um=[0, 1e-6, 0.01, 1], **storm)
    assert_allclose(mie / dl.attenuation_db_per_km(**storm), np.ones((2, 4)), rtol=1e-5)
