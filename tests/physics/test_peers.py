"""Against other packages, on stacks for which they are valid."""

import numpy as np
import pytest
import skrf
import tmm
from numpy.testing import assert_allclose
from skrf.media import Freespace

import dustline as dl
from dustline._checks import optional_package

WAVELENGTH_M = 0.299792458 / 37
BAND_GHZ = np.linspace(20, 40, 11)
each_polarization = pytest.mark.parametrize("polarization", ["s", "p"])
each_seed = pytest.mark.parametrize("seed", range(15))


def thin_stack(seed, polarization, most_loss=0.6):
    """One problem, as our arguments and as tmm's, whose indices are our conjugates."""
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 6)
    eps = rng.uniform(2, 9, count + 1) - 1j * rng.uniform(0, most_loss, count + 1)
    thickness_m, angle_deg = rng.uniform(1e-4, 5e-3, count), rng.uniform(0, 85)
    source = rng.uniform(1, 1.8)
    layers = [dl.Layer(dl.Material(e), d) for e, d in zip(eps, thickness_m, strict=False)]
    wave = {"frequency_ghz": 37, "angle_deg": angle_deg, "polarization": polarization}
    wave |= {"source": dl.Material(source), "load": dl.Material(eps[-1])}
    theirs = {
        "pol": polarization,
        "n_list": np.sqrt([source, *eps]).conj(),
        "d_list": [np.inf, *thickness_m, np.inf],
        "th_0": np.radians(angle_deg),
        "lam_vac": WAVELENGTH_M,
    }
    return layers, wave, theirs


@each_polarization
@each_seed
def test_tmm_amplitudes_and_powers(seed, polarization):
    layers, wave, arguments = thin_stack(seed, polarization)
    ours, theirs = dl.solve(layers, **wave), tmm.coh_tmm(**arguments)
    r, t, angles = theirs["r"], theirs["t"], theirs["th_list"]
    if polarization == "p":  # tmm refers to the whole field, and we to its tangential part
        r, t = -r, t * np.cos(angles[-1]) / np.cos(angles[0])
    assert_allclose([ours.r, ours.t], np.conj([r, t]), atol=1e-12)
    assert_allclose([ours.reflectance, ours.transmittance], [theirs["R"], theirs["T"]], atol=1e-12)
    ray = {key: wave[key] for key in ("frequency_ghz", "angle_deg", "source", "load")}
    assert_allclose(dl.refraction_angle_deg(**ray), np.conj(angles[-1]) * 180 / np.pi, rtol=1e-11)


@each_polarization
@each_seed
def test_tmm_absorption_inside(seed, polarization):
    layers, wave, arguments = thin_stack(seed, polarization)
    theirs = tmm.coh_tmm(**arguments)
    by_layer = tmm.absorp_in_each_layer(theirs)[1:-1]
    assert_allclose(dl.absorbed_per_layer(layers, **wave), by_layer, atol=1e-12)

    for position_m in np.linspace(-0.31, 1.33, 9) * sum(layer.thickness_m for layer in layers):
        place = tmm.find_in_structure_with_inf(arguments["d_list"], position_m)
        there = tmm.position_resolved(*place, theirs)
        here = dl.fields(layers, position_m=position_m, **wave)
        tangential = there["Ey"] if polarization == "s" else there["Ex"] / np.cos(arguments["th_0"])
        assert_allclose(here.e_v_per_m, np.conj(tangential), atol=1e-11)
        assert_allclose(here.power_flow, there["poyn"], atol=1e-11)
        assert_allclose(here.absorbed_per_m, there["absor"], atol=1e-9)


@each_polarization
@each_seed
def test_tmm_incoherent(seed, polarization):
    layers, wave, arguments = thin_stack(seed, polarization, most_loss=0.02)
    coherent = list(np.random.default_rng(seed).random(len(layers)) < 0.4)
    kinds = ["i", *("c" if flag else "i" for flag in coherent), "i"]
    ours = dl.solve_incoherent(layers, coherent=coherent, **wave)
    theirs = tmm.inc_tmm(c_list=kinds, **arguments)
    assert_allclose([ours.reflectance, ours.transmittance], [theirs["R"], theirs["T"]], atol=1e-11)


def test_scikit_rf_cascade():
    constants = [(3.776 - 0.02j, 1, 0.004), (7 - 0.5j, 1.8 - 1.1j, 0.001), (2.1, 1, 0.013)]
    band = skrf.Frequency.from_f(BAND_GHZ, unit="GHz")
    air_ohm = Freespace(band).z0
    lines = [Freespace(band, z0_port=air_ohm, ep_r=e, mu_r=m).line(d, "m") for e, m, d in constants]
    layers = [dl.Layer(dl.Material(e, 0, m), d) for e, m, d in constants]
    network = dl.to_network(layers, frequency_ghz=BAND_GHZ)
    assert_allclose(network.s, skrf.network.cascade_list(lines).s, atol=1e-8)
    assert_allclose(network.z0[:, 0], air_ohm, rtol=1e-8)


@each_polarization
def test_networks_cascade_and_survive_touchstone(tmp_path, polarization):
    layers = [dl.Layer(material, 0.002) for material in (dl.SAND, dl.SILT, dl.CLAY)]
    wave = {"frequency_ghz": BAND_GHZ, "angle_deg": 50, "polarization": polarization}
    whole = dl.to_network(layers, **wave)
    joined = skrf.network.cascade_list([dl.to_network([layer], **wave) for layer in layers])
    assert_allclose(whole.s, joined.s, atol=1e-13)

    whole.write_touchstone(tmp_path / "wall_4.5mm.s2p")
    read = skrf.Network(tmp_path / "wall_4.5mm.s2p")
    assert_allclose(read.f, BAND_GHZ * 1e9)
    assert_allclose(read.s, whole.s, atol=1e-13)
    assert_allclose(read.z0, dl.wave_impedance_ohm(dl.AIR, **wave)[0])


@pytest.mark.parametrize("grain", [dl.SAND, dl.WATER, dl.Material(2), dl.Material(1, 1e3)])
def test_miepython_on_grains_up_to_hundreds_of_wavelengths(grain):
    miepython = optional_package("miepython", "This test")
    sizes = np.geomspace(0.2, 2000, 12)
    diameter_m = sizes * WAVELENGTH_M / np.pi
    q_ext = miepython.efficiencies_mx(grain.refractive_index(37), sizes)[0]
    storm = {"frequency_ghz": 37, "visibility_km": 1, "constituents": [grain]}
    ours = dl.attenuation_db_per_km(grain_diameter_um=diameter_m * 1e6, **storm)
    assert_allclose(ours, 1e4 / np.log(10) * 9.43e-9 * 1.5 * q_ext / diameter_m, rtol=1e-6)


def test_water_gives_the_cloud_attenuation_of_itur():
    cloud = optional_package("itur", "This test").models.itu840
    frequency_ghz = np.array([1.0, 10, 37, 94, 300, 1000])
    theirs = [cloud.specific_attenuation_coefficients(ghz, 20) for ghz in frequency_ghz]
    eps = dl.WATER.complex_permittivity(frequency_ghz)
    assert_allclose(0.819 * frequency_ghz * -eps.imag / abs(eps + 2) ** 2, theirs, rtol=1e-10)
