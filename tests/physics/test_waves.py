"""Media, interfaces and stacks against closed forms and conservation of energy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dustline as dl

EPS0, C = 8.8541878188e-12, 299_792_458
ETA0, K0 = 1 / (EPS0 * C), 2 * np.pi * 37e9 / C
FOUR = dl.Material(4)
PACKED = [dl.Layer(material, 0.01) for material in (dl.SAND, dl.SILT, dl.CLAY)]
each_polarization = pytest.mark.parametrize("polarization", ["TE", "TM"])


def test_a_good_conductor_has_the_skin_depth_and_a_45_degree_impedance():
    metal, omega = dl.Material(1, 1e7), 2 * np.pi * 1e9
    depth_m = np.sqrt(2 * EPS0 * C**2 / (omega * 1e7))
    assert_allclose(metal.propagation_constant_per_m(1), (1 + 1j) / depth_m, rtol=1e-7)
    assert_allclose(metal.impedance_ohm(1), (1 + 1j) / (1e7 * depth_m), rtol=1e-7)


def test_the_two_losses_add():
    material, omega_eps0 = dl.Material(4 - 0.2j, 0.3), 2 * np.pi * 10e9 * EPS0
    assert_allclose(material.effective_conductivity_s_per_m(10), 0.3 + 0.2 * omega_eps0)
    assert_allclose(material.loss_tangent(10), (0.2 + 0.3 / omega_eps0) / 4)


def test_the_loss_tangent_ignores_the_sign_of_a_zero():
    assert dl.Material(complex(-0.0, -1)).loss_tangent(37) == np.inf


def test_a_magnetic_medium():
    assert_allclose(dl.Material(2, 0, 8).refractive_index(37), 4)
    assert_allclose(dl.Material(2, 0, 8).impedance_ohm(37), 2 * ETA0)


@pytest.mark.parametrize("polarization", ["TE", "te", "s", "S", "TM", "Tm", "p", "P"])
def test_air_onto_four(polarization):
    wave = {"frequency_ghz": 37, "polarization": polarization, "load": FOUR}
    solution = dl.solve([], **wave)
    assert_allclose([solution.r, solution.t, solution.transmittance], [-1 / 3, 2 / 3, 8 / 9])
    assert_allclose(dl.fresnel(**wave), [-1 / 3, 2 / 3])


def test_fresnel_against_the_sine_and_tangent_laws():
    outside = np.radians(np.linspace(1, 89, 23))
    inside = np.arcsin(np.sin(outside) / 2)
    wave = {"frequency_ghz": 37, "angle_deg": np.degrees(outside)}
    laws = {"TE": (np.sin, 1 / np.cos(inside)), "TM": (np.tan, np.cos(inside))}
    for polarization, (law, tilt) in laws.items():
        r = -law(outside - inside) / law(outside + inside)
        assert_allclose(dl.fresnel(FOUR, polarization=polarization, **wave), [r, 1 + r])
        z = dl.wave_impedance_ohm(FOUR, polarization=polarization, **wave)
        assert_allclose(z, ETA0 / 2 * tilt)


@pytest.mark.parametrize("load", [dl.CLAY, dl.Material(0.25), dl.Material(-2 - 0.1j, 0, -1)])
def test_snell(load):
    angle_deg = np.linspace(-90, 90, 20)
    inside = dl.refraction_angle_deg(load, frequency_ghz=37, angle_deg=angle_deg) * np.pi / 180
    n = load.refractive_index(37)
    assert_allclose(n * np.sin(inside), np.sin(np.radians(angle_deg)))
    assert np.all((n * np.cos(inside)).imag < 1e-12)


def test_brewster():
    eps = np.array([0.01, 0.25, 1.01, 4, 80, 1e4])
    expected_deg = np.degrees(np.arctan(np.sqrt(eps)))
    assert_allclose(
        dl.brewster_angle_deg(dl.Material(eps), frequency_ghz=37), expected_deg, atol=1e-3
    )
    dual = dl.brewster_angle_deg(dl.Material(1, 0, eps), frequency_ghz=37, polarization="TE")
    assert_allclose(dual, expected_deg, atol=1e-3)


def test_quarter_and_half_waves():
    layer = dl.Layer(FOUR, np.array([0.5, 1]) * np.pi / (2 * K0))
    assert_allclose(dl.input_impedance_ohm([layer], frequency_ghz=37), [ETA0 / 4, ETA0])
    assert_allclose(dl.solve([layer], frequency_ghz=37).t, [-0.8j, -1])


def test_a_negative_index_slab_undoes_as_much_air():
    layers = [dl.Layer(dl.AIR, 0.013), dl.Layer(dl.Material(-1, 0, -1), 0.013)]
    assert_allclose(dl.solve(layers, frequency_ghz=37, angle_deg=[0, 35, 80]).t, 1)


@each_polarization
def test_a_gap_at_the_critical_angle_is_a_lumped_element(polarization):
    gap_m = np.array([0, 1e-6, 1e-3, 1, 1e3])
    wave = {"angle_deg": 30, "polarization": polarization, "source": FOUR, "load": FOUR}
    solution = dl.solve([dl.Layer(dl.AIR, gap_m)], frequency_ghz=37, **wave)
    line = np.sqrt(3) / (4 if polarization == "TM" else 1)
    assert_allclose(solution.t, 1 / (1 + 0.5j * K0 * gap_m * line))


@each_polarization
def test_at_90_degrees_all_is_reflected_unless_nothing_is_there(polarization):
    wave = {"frequency_ghz": 37, "angle_deg": [-90, 90], "polarization": polarization}
    solution = dl.solve(PACKED, **wave)
    assert_allclose(solution.reflectance, 1)
    assert np.all(solution.loss_db == np.inf)
    for nothing in ([], [dl.Layer(dl.AIR, 1.0)], [dl.Layer(dl.SAND, 0.0)]):
        assert_allclose(dl.solve(nothing, **wave).transmittance, 1)


def test_a_wave_along_the_faces_gives_true_infinities():
    wave = {"frequency_ghz": 37, "angle_deg": 90}
    for model in (dl.paper.one_pass, dl.printed.oblique):
        assert model(PACKED, **wave).loss_db == np.inf
        assert_allclose(model([dl.Layer(dl.AIR, 1.0)], **wave).transmittance, 1)
    critical = [dl.Layer(dl.Material(0.25), 0.01)]
    assert dl.paper.one_pass(critical, frequency_ghz=37, angle_deg=30).loss_db == np.inf
    assert dl.wave_impedance_ohm(dl.AIR, polarization="TE", **wave) == np.inf
    assert dl.input_impedance_ohm([], polarization="TE", **wave) == np.inf
    assert_allclose(dl.wave_impedance_ohm(FOUR, polarization="TE", **wave), ETA0 / np.sqrt(3))


def test_a_load_at_the_critical_angle_is_an_open_or_a_short_circuit():
    wave = {"frequency_ghz": 37, "angle_deg": 30, "source": FOUR, "load": dl.AIR}
    for polarization, ohms, r in (("TE", np.inf, 1), ("TM", 0, -1)):
        wave["polarization"] = polarization
        assert dl.wave_impedance_ohm(**wave) == ohms
        assert dl.input_impedance_ohm([dl.Layer(dl.AIR, 0.003)], **wave) == ohms
        assert_allclose([dl.solve([], **wave).r, dl.fresnel(**wave).r], r)
        assert dl.solve([], **wave).loss_db == np.inf


def test_an_opaque_loss_stays_linear_in_thickness():
    loss_db = dl.solve([dl.Layer(dl.CLAY, [1e3, 1e6])], frequency_ghz=37).loss_db
    alpha = -K0 * np.sqrt(4.495 - 0.255j - 2e-4j / (K0 * C * EPS0)).imag
    assert_allclose(np.diff(loss_db), 20 / np.log(10) * alpha * (1e6 - 1e3), rtol=1e-12)


@each_polarization
def test_the_heat_integrates_to_the_absorptance(polarization):
    layers = [dl.Layer(dl.SILT, 0.003), dl.Layer(dl.Material(7 - 0.5j, 0.2, 1.8 - 0.4j), 0.003)]
    wave = {"frequency_ghz": 37, "angle_deg": 50, "polarization": polarization, "load": dl.SAND}
    nodes, weights = np.polynomial.legendre.leggauss(60)
    position_m = 0.0015 * (nodes + np.array([[1], [3]]))
    heat = 0.0015 * dl.fields(layers, position_m=position_m, **wave).absorbed_per_m @ weights
    assert_allclose(heat, dl.absorbed_per_layer(layers, **wave), rtol=1e-12)
    assert_allclose(heat.sum(), dl.solve(layers, **wave).absorptance, rtol=1e-12)


@each_polarization
def test_the_fields_at_the_first_face_give_r_and_the_input_impedance(polarization):
    wave = {"frequency_ghz": 37, "angle_deg": 50, "polarization": polarization}
    face = dl.fields(PACKED, position_m=0, **wave)
    assert_allclose(face.e_v_per_m, 1 + dl.solve(PACKED, **wave).r)
    assert_allclose(face.e_v_per_m / face.h_a_per_m, dl.input_impedance_ohm(PACKED, **wave))


def test_the_field_in_an_opaque_layer_is_one_fading_wave():
    depth_m = np.array([0, 0.1, 5, 500])
    inside = dl.fields([dl.Layer(dl.CLAY, 1e3)], position_m=depth_m, frequency_ghz=37)
    fading = np.exp(-dl.CLAY.propagation_constant_per_m(37) * depth_m)
    assert_allclose(inside.e_v_per_m, dl.fresnel(dl.CLAY, frequency_ghz=37).t * fading, rtol=1e-8)


@each_polarization
def test_an_incoherent_slab_is_the_average_over_its_phase(polarization):
    wave = {"frequency_ghz": 37, "angle_deg": 60, "polarization": polarization, "load": dl.CLAY}
    period_m = np.pi / (K0 * np.sqrt(4 - 0.75))
    film = dl.Layer(dl.SILT, 0.001)
    coherent = dl.solve([film, dl.Layer(FOUR, 1 + period_m * np.arange(64) / 64)], **wave)
    average = dl.solve_incoherent([film, dl.Layer(FOUR, 1)], coherent=[True, False], **wave)
    assert_allclose(average.reflectance, coherent.reflectance.mean(), rtol=1e-10)
    assert_allclose(average.transmittance, coherent.transmittance.mean(), rtol=1e-10)


def test_an_opaque_stack_loses_the_same_with_or_without_phase():
    layers = [dl.Layer(dl.CLAY, 1e3), dl.Layer(dl.SAND, 1e3)]
    solvers = dl.solve_incoherent, dl.paper.one_pass
    losses_db = [solver(layers, frequency_ghz=37).loss_db for solver in solvers]
    assert_allclose(losses_db, dl.solve(layers, frequency_ghz=37).loss_db, rtol=1e-12)


def test_no_axis_is_dropped_and_single_precision_is_widened():
    layers = [dl.Layer(dl.Material([[[[4]]]]), [[[0.01]], [[0.02]]])]
    wave = {"frequency_ghz": np.float32([[10], [20], [30]]), "angle_deg": [0]}
    solution = dl.solve(layers, **wave)
    assert {value.shape for value in vars(solution).values()} == {(1, 2, 3, 1)}
    assert solution.t[0, 1, 2, 0] == pytest.approx(
        dl.solve([dl.Layer(FOUR, 0.02)], frequency_ghz=30).t, rel=1e-14
    )
    assert dl.solve([], frequency_ghz=[1, 2, 3]).r.shape == (3,)
    assert dl.solve(PACKED, frequency_ghz=[]).loss_db.shape == (0,)


def test_a_sweep_of_many_blocks_matches_its_rows():
    frequency_ghz, angle_deg = np.linspace(1, 100, 301), np.linspace(0, 89, 97)
    whole = dl.solve(PACKED, frequency_ghz=frequency_ghz[:, None], angle_deg=angle_deg)
    rows = [dl.solve(PACKED, frequency_ghz=frequency_ghz, angle_deg=angle).t for angle in angle_deg]
    assert_allclose(whole.t, np.transpose(rows), rtol=1e-12)


def test_a_layer_keeps_its_own_copy_of_an_array():
    thickness_m = np.array([0.01, 0.02])
    layer = dl.Layer(dl.SAND, thickness_m)
    thickness_m[0] = -1
    assert layer.thickness_m[0] == 0.01
