"""Data-sheet, dispersive and perfectly conducting media, and media as values."""

import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dustline as dl

EPS0, C = 8.8541878188e-12, 299_792_458
ETA0, K0 = 1 / (EPS0 * C), 2 * np.pi * 37e9 / C
METAL = dl.PERFECT_CONDUCTOR
COAT = dl.Layer(dl.Material(4 - 0.4j), 0.001)
BAND_GHZ = np.array([20.0, 25, 40])
each_polarization = pytest.mark.parametrize("polarization", ["TE", "TM"])


def debye(frequency_ghz):
    return 3 + 2 / (1 + 1j * frequency_ghz / 10)


def test_a_loss_tangent_is_what_the_medium_then_reports():
    board = dl.Material(4.4, loss_tangent=[0, 0.02, 3])
    assert_allclose(board.permittivity, [4.4, 4.4 - 0.088j, 4.4 - 13.2j], rtol=1e-15)
    assert_allclose(board.loss_tangent(10), [0, 0.02, 3], rtol=1e-15)
    both = dl.Material(4, conductivity=0.1, loss_tangent=0.02)
    assert_allclose(both.loss_tangent(10), 0.02 + 0.1 / (2e10 * np.pi * EPS0 * 4))


def test_a_table_in_any_order_is_joined_by_straight_lines():
    table = dl.Dispersive.from_table([40, 10, 20, 10], [3 - 1j, 6, 5 - 0.2j, 6])
    expected = [[6, 5.5 - 0.1j], [4.5 - 0.4j, 3 - 1j]]
    assert_allclose(table.complex_permittivity([[10, 15], [25, 40]]), expected)
    assert table.complex_permittivity(np.nextafter(40, 41)) == 3 - 1j
    for outside_ghz in (9.999, 40.001):
        with pytest.raises(ValueError, match=f"frequency_ghz = {outside_ghz}.* 10 to 40 GHz"):
            dl.solve([dl.Layer(dl.Mixture(table, 0.1), 1)], frequency_ghz=[20, outside_ghz])


def in_a_stack(function, **more):
    def use(medium, frequency_ghz):
        wave = {"frequency_ghz": frequency_ghz, "angle_deg": 40, "load": medium}
        return function([dl.Layer(medium, 0.02)], **wave, **more)

    return use


def as_dust(**more):
    return lambda medium, frequency_ghz: dl.attenuation_db_per_km(
        frequency_ghz=frequency_ghz, visibility_km=0.1, constituents=[medium], **more
    )


USES = {
    "solve": in_a_stack(dl.solve),
    "incoherent": in_a_stack(dl.solve_incoherent),
    "fields": in_a_stack(dl.fields, position_m=0.003),
    "absorbed": in_a_stack(dl.absorbed_per_layer),
    "impedance": in_a_stack(dl.input_impedance_ohm),
    "fresnel": lambda medium, ghz: dl.fresnel(medium, frequency_ghz=ghz, angle_deg=40),
    "snell": lambda medium, ghz: dl.refraction_angle_deg(medium, frequency_ghz=ghz, angle_deg=40),
    "brewster": lambda medium, ghz: dl.brewster_angle_deg(medium, frequency_ghz=ghz).round(3),
    "one pass": lambda medium, ghz: dl.paper.one_pass([dl.Layer(medium, 0.01)], frequency_ghz=ghz),
    "network": lambda medium, ghz: dl.to_network([dl.Layer(medium, 0.01)], frequency_ghz=ghz).s.T,
    "inclusion": lambda medium, ghz: dl.Mixture(medium, 0.3).impedance_ohm(ghz),
    "host": lambda medium, ghz: dl.Mixture(dl.SAND, 0.3, medium).loss_tangent(ghz),
    "storm": lambda medium, ghz: dl.solve(
        dl.varying_storm(visibility_km=[0.1, 1], length_m=1, constituents=[medium]),
        frequency_ghz=ghz,
    ),
    "dust": as_dust(moisture_fraction=0.05),
    "coated dust": as_dust(moisture_fraction=0.05, water="film", grain_diameter_um=300),
}


def numbers(result):
    return np.array(list(vars(result).values()) if hasattr(result, "__dict__") else result)


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_dispersive_medium_is_a_material_at_each_frequency(use):
    each = [numbers(use(dl.Material(debye(ghz)), [ghz])) for ghz in BAND_GHZ]
    for medium in (dl.Dispersive(debye), dl.Dispersive.from_table(BAND_GHZ, debye(BAND_GHZ))):
        assert_allclose(numbers(use(medium, BAND_GHZ)), np.concatenate(each, -1), 1e-9, 1e-14)


@each_polarization
def test_a_dispersive_source_has_a_critical_angle_that_moves(polarization):
    source = dl.Dispersive(lambda frequency_ghz: frequency_ghz / 10)
    wave = {"angle_deg": 30, "polarization": polarization, "source": source}
    assert_allclose(dl.solve([], frequency_ghz=[10, 40, 50], **wave).transmittance, [1, 0, 0])
    with pytest.raises(ValueError, match=r"source permittivity.*lossless"):
        dl.solve([], frequency_ghz=37, source=dl.WATER)


def test_a_function_cannot_change_the_sweep_and_may_be_constant():
    def in_hertz(frequency):
        frequency *= 1e9
        return 4

    band_ghz = BAND_GHZ.copy()
    ours = dl.solve([dl.Layer(dl.Dispersive(in_hertz), 0.001)], frequency_ghz=band_ghz)
    assert ours == dl.solve([dl.Layer(dl.Material(4), 0.001)], frequency_ghz=BAND_GHZ)
    assert list(band_ghz) == list(BAND_GHZ)


def test_a_function_of_one_frequency_gets_advice_that_works():
    def step(frequency_ghz):
        return 4 if frequency_ghz < 30 else 3 - 1j

    with pytest.raises(ValueError, match=r"np.vectorize\(function, otypes=\[complex\]\)"):
        dl.Dispersive(step).complex_permittivity(BAND_GHZ)
    mended = dl.Dispersive(np.vectorize(step, otypes=[complex]))
    assert list(mended.complex_permittivity(BAND_GHZ)) == [4, 4, 3 - 1j]


@each_polarization
def test_a_coat_on_a_conductor_is_a_shorted_line(polarization):
    angle_deg = np.array([0, 30, 60, 89.9])
    cosine = np.cos(np.radians(angle_deg))
    n_cos = np.sqrt(3 - 0.4j + cosine**2)
    air, coat = (cosine, n_cos / (4 - 0.4j)) if polarization == "TM" else (1 / cosine, 1 / n_cos)
    shorted = 1j * coat * np.tan(K0 * n_cos * 0.001)
    r = (shorted - air) / (shorted + air)
    assert_allclose(r[0], 0.73207017 + 0.06524338j, atol=1e-8)

    wave = {"frequency_ghz": 37, "angle_deg": angle_deg, "polarization": polarization}
    wave["load"] = METAL
    solution = dl.solve([COAT], **wave)
    assert_allclose(solution.r, r, rtol=1e-12)
    assert np.all((solution.t == 0) & (solution.transmittance == 0) & (solution.loss_db == np.inf))
    assert_allclose(dl.input_impedance_ohm([COAT], **wave), ETA0 * shorted, rtol=1e-12)
    assert_allclose(dl.absorbed_per_layer([COAT], **wave), [1 - abs(r) ** 2], rtol=1e-10)
    standing = (1 + r) * np.sin(K0 * n_cos * 0.0006) / np.sin(K0 * n_cos * 0.001)
    assert_allclose(dl.fields([COAT], position_m=0.0004, **wave).e_v_per_m, standing, rtol=1e-10)


@each_polarization
def test_a_bare_conductor_reflects_all_at_every_angle(polarization):
    wave = {"frequency_ghz": 37, "angle_deg": [0, 45, 90, -90], "polarization": polarization}
    wave["load"] = METAL
    assert_allclose(dl.fresnel(**wave), [[-1] * 4, [0] * 4], rtol=1e-15)
    assert_allclose(dl.solve([], **wave).r, -1, rtol=1e-15)
    assert not np.any([dl.wave_impedance_ohm(**wave), dl.input_impedance_ohm([], **wave)])
    for layers in ([], [dl.Layer(dl.AIR, 0.1)], [dl.Layer(dl.Material(4), 0.1)] * 2):
        for solver in (dl.solve, dl.solve_incoherent):
            powers = solver(layers, **wave)
            assert_allclose(powers.reflectance, 1, rtol=1e-12)
            assert np.all(powers.loss_db == np.inf)


@each_polarization
def test_a_conductor_at_90_degrees_is_the_limit_of_smaller_angles(polarization):
    wave = {"frequency_ghz": 37, "angle_deg": [90 - 1e-9, 90], "polarization": polarization}
    for layers in ([COAT], [dl.Layer(dl.AIR, 0.001)]):
        for function in (dl.solve, dl.solve_incoherent, dl.input_impedance_ohm):
            result = numbers(function(layers, load=METAL, **wave))
            assert_allclose(result[..., 0], result[..., 1], atol=1e-7)
        assert not dl.fields(layers, position_m=0.001, load=METAL, **wave).e_v_per_m.any()
        assert_allclose(dl.absorbed_per_layer(layers, load=METAL, **wave), 0, atol=1e-8)


def test_a_conductor_has_a_standing_wave_before_it_a_current_on_it_and_nothing_in_it():
    gap = [dl.Layer(dl.AIR, 0.1), dl.Layer(dl.AIR, 0.7)]  # whose sum rounds to under 0.8
    position_m = np.array([-0.003, 0.05, 0.8, 0.8001])
    found = dl.fields(gap, position_m=position_m, frequency_ghz=37, load=METAL)
    ahead, back = np.exp(-1j * K0 * position_m), np.exp(-1j * K0 * (1.6 - position_m))
    is_outside = position_m <= 0.8
    assert_allclose(found.e_v_per_m, (ahead - back) * is_outside, atol=1e-11)
    assert_allclose(found.h_a_per_m * ETA0, (ahead + back) * is_outside, atol=1e-11)
    assert_allclose([found.power_flow, found.absorbed_per_m], 0, atol=1e-14)


@each_polarization
def test_an_incoherent_slab_on_a_conductor_sums_its_echoes(polarization):
    wave = {"frequency_ghz": 37, "angle_deg": 50, "polarization": polarization}
    face = dl.fresnel(dl.SAND, **wave).r
    n_cos = np.sqrt(dl.SAND.complex_permittivity(37) - np.sin(np.radians(50)) ** 2)
    trip = np.exp(4 * K0 * n_cos.imag * 0.05)
    expected = abs(face) ** 2 + abs(1 - face**2) ** 2 * trip / (1 - abs(face) ** 2 * trip)
    found = dl.solve_incoherent([dl.Layer(dl.SAND, 0.05)], load=METAL, **wave)
    assert_allclose([found.reflectance, found.transmittance], [expected, 0], rtol=1e-12)


def objects(size):
    """One of each public kind, holding arrays if `size` is one."""
    material, wave = dl.Material(size), {"frequency_ghz": 37}
    layers = [dl.Layer(material, 0.1)]
    return [
        material,
        layers[0],
        dl.Layer(dl.SAND, size),
        dl.Mixture(material, 0.1),
        dl.Dispersive.from_table([1, 50], [2, np.sum(size)]),
        dl.solve(layers, **wave),
        dl.solve_incoherent(layers, **wave),
        dl.fields(layers, position_m=0, **wave),
        dl.fresnel(material, **wave),
        dl.wiener_bounds(size, 0.5),
    ]


def test_every_public_object_compares_to_one_bool_and_hashes():
    def everything():
        made = [item for size in (3, [3], [3, 4], [3, 5], [3, 4, 5]) for item in objects(size)]
        del made[14]  # the tables of 3 and of [3] are the same
        return [*made, dl.WATER, dl.Dispersive(debye), METAL]

    first, second = everything(), everything()
    for row, one in enumerate(first):
        assert [one == other for other in second] == [n == row for n in range(len(first))]
        for other in (*second, None, 3, np.ones(2), (1, 2)):
            assert {one == other, one != other} == {True, False}
            assert type(one == other) is type(one != other) is bool
        assert hash(one) == hash(second[row])
    assert len({*first, *second}) == len(first)
    assert dl.Material([3, 4]) not in [dl.SAND, dl.SILT]


def test_a_pair_is_still_a_tuple():
    r, t = pair = dl.fresnel(dl.SAND, frequency_ghz=37)
    assert pair == (r, t)
    assert hash(pair) == hash((r, t))


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda item: pickle.loads(pickle.dumps(item))])
def test_a_copy_is_equal_and_as_safe_as_the_original(clone):
    for item in [*objects([3, 4]), dl.WATER, dl.Mixture(dl.WATER, 0.1, dl.Material(2, 0, 3))]:
        assert clone(item) == item
    assert clone(METAL) is METAL
    assert clone(dl.Mixture(dl.WATER, 0.1)).permeability == 1
    with pytest.raises(ValueError, match="read-only"):
        clone(dl.Layer(dl.SAND, [1, 2])).thickness_m[0] = -1


def two_relaxations(f, **options):
    return 3 + np.sum([2 / (1 + 1j * f / 5), 1 / (1 + 1j * f / 50)], **options)


@pytest.mark.parametrize(
    "function",
    [
        two_relaxations,
        lambda f: two_relaxations(f) - 0.1j / f,
        lambda f: 3 - 1e-8j * np.mean(f),
        lambda f: 3 + f / np.max(f),
        lambda f: 3 + np.cumsum(f),
        lambda f: 3 + np.sort(f)[::-1],
        lambda f: 4 if np.any(f > 30) else 3,
    ],
)
def test_a_function_that_mixes_its_frequencies_is_refused(function):
    with pytest.raises(ValueError, match="mixes the frequencies"):
        dl.Dispersive(function).complex_permittivity([10, 25, 40])


@pytest.mark.parametrize(
    "function",
    [lambda f: two_relaxations(f, axis=0), np.vectorize(two_relaxations, otypes=[complex])],
)
def test_both_mends_that_the_refusal_offers_give_the_right_loss(function):
    result = dl.solve([dl.Layer(dl.Dispersive(function), 0.01)], frequency_ghz=[10, 25, 40])
    assert result.loss_db == pytest.approx([5.86, 10.08, 14.82], abs=0.005)


@pytest.mark.parametrize(
    ("function", "expected"), [(lambda f: 4, [4, 4]), (lambda f: np.array([3, 4]), [3, 4])]
)
def test_a_constant_or_a_list_for_the_sweep_is_no_mixing(function, expected):
    assert dl.Dispersive(function).complex_permittivity([10, 20]).tolist() == expected


@pytest.mark.parametrize("turn", [np.array, np.conj])
def test_a_stray_sign_is_named_by_its_row(turn):
    values = turn([2.5 - 0.01j, 2.5 - 0.004j, 2.5 + 0.0004j, 2.5 - 0.02j])
    with pytest.raises(ValueError, match=r"0\.0004j at index 2 \(the row for 30 GHz\)") as refusal:
        dl.Dispersive.from_table([10, 20, 30, 40], values)
    assert ("conjugate" in str(refusal.value)) == (turn is np.conj)
    for make in (dl.Material, lambda mu: dl.Material(1, permeability=mu)):
        with pytest.raises(ValueError, match=r"0\.0004j at index 2 "):
            make(values)
