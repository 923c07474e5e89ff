"""Laws that hold for every stack, on inputs that Hypothesis chooses."""

from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dustline as dl


def spread(low, high):
    return st.floats(np.log10(low), np.log10(high)).map(lambda exponent: 10.0**exponent)


def or_zero(strategy):
    return st.just(0.0) | strategy


def constants(sizes, losses):
    signs = st.sampled_from([1, 1, 1, -1])
    return st.builds(lambda sign, size, loss: sign * size - 1j * loss, signs, sizes, losses)


def stacks_of(materials, thicknesses_m):
    return st.lists(st.builds(dl.Layer, materials, thicknesses_m), max_size=5)


def waves_of(frequencies_ghz, angles_deg, **more):
    polarization = st.sampled_from(["TE", "TM"])
    wave = {"frequency_ghz": frequencies_ghz, "angle_deg": angles_deg, "polarization": polarization}
    return st.fixed_dictionaries(wave | more)


# Ordinary problems, in which two routes to one answer agree closely.
ordinary = constants(spread(0.1, 30), or_zero(spread(1e-4, 10)))
materials = st.builds(dl.Material, ordinary, or_zero(spread(1e-4, 1e4)), st.just(1) | ordinary)
stacks = stacks_of(materials, or_zero(spread(1e-7, 0.1)))
waves = waves_of(spread(0.1, 100), st.floats(-89, 89))
lossless = st.builds(dl.Material, spread(0.1, 30), st.just(0), spread(0.3, 3))

# Anything that the library accepts.
sizes = st.sampled_from([1.0, 2.0, 4.0]) | spread(1e-3, 1e3) | spread(1e-29, 1e29)
extreme = constants(sizes, or_zero(sizes))
any_material = st.builds(dl.Material, extreme, or_zero(sizes), st.just(1) | extreme)
any_stack = stacks_of(any_material, or_zero(sizes))
any_frequency = spread(1, 300) | spread(1e-29, 1e7)
any_angle = st.sampled_from([0, 30, 45, 60, 90, -90]) | st.floats(-90, 90)
any_source = st.just(dl.AIR) | st.builds(dl.Material, sizes, st.just(0), st.just(1) | sizes)
any_load = any_material | st.just(dl.PERFECT_CONDUCTOR)
any_wave = waves_of(any_frequency, any_angle, source=any_source, load=any_load)
any_visibility = st.just(np.inf) | spread(3.2e-8, 1e30)
any_fraction = st.floats(0, 1)


def assert_same(first, second):
    assert_allclose([first.r, first.t], [second.r, second.t], rtol=1e-8, atol=1e-10)
    assert_allclose(first.loss_db, second.loss_db, rtol=1e-9, atol=1e-8)


@given(stacks, waves, lossless, materials)
def test_power_is_conserved_and_no_layer_gives_any(layers, wave, source, load):
    wave |= {"source": source, "load": load}
    solution, heat = dl.solve(layers, **wave), dl.absorbed_per_layer(layers, **wave)
    assert min(solution.absorptance, solution.transmittance, solution.loss_db, *heat) >= 0
    assert_allclose(solution.reflectance + solution.transmittance + heat.sum(), 1, atol=1e-9)


@given(stacks_of(lossless, spread(1e-9, 1e4)), waves, lossless, lossless)
def test_lossless_layers_absorb_nothing(layers, wave, source, load):
    assert 0 <= dl.solve(layers, source=source, load=load, **wave).absorptance < 1e-9


@given(stacks, waves)
def test_transmission_is_reciprocal(layers, wave):
    ahead, back = dl.solve(layers, **wave), dl.solve(layers[::-1], **wave)
    assert_allclose(ahead.t, back.t, rtol=1e-8, atol=1e-300)
    assert_allclose(ahead.loss_db, back.loss_db, rtol=1e-9, atol=1e-8)


@given(stacks, materials, spread(1e-7, 0.1), any_fraction, stacks, waves)
def test_splitting_a_layer_changes_nothing(before, material, thickness_m, part, after, wave):
    halves = [dl.Layer(material, thickness_m * share) for share in (part, 1 - part)]
    whole = dl.solve([*before, dl.Layer(material, thickness_m), *after], **wave)
    assert_same(dl.solve([*before, *halves, *after], **wave), whole)


@given(stacks, any_material, stacks, waves)
def test_an_empty_layer_changes_nothing(before, material, after, wave):
    padded = dl.solve([*before, dl.Layer(material, 0), *after], **wave)
    assert_same(padded, dl.solve(before + after, **wave))


@given(stacks, spread(0.1, 100), lossless, materials)
def test_te_is_tm_at_normal_incidence(layers, frequency_ghz, source, load):
    wave = {"frequency_ghz": frequency_ghz, "source": source, "load": load}
    assert_same(*(dl.solve(layers, polarization=name, **wave) for name in ("TE", "TM")))


@given(stacks, st.lists(st.tuples(waves, ordinary, spread(1e-7, 0.1)), min_size=1, max_size=4))
def test_an_array_gives_what_its_scalars_give(layers, cases):
    def solve(frequency_ghz, angle_deg, permittivity, thickness_m):
        stack = [dl.Layer(dl.Material(permittivity), thickness_m), *layers]
        return dl.solve(stack, frequency_ghz=frequency_ghz, angle_deg=angle_deg)

    rows = [(wave["frequency_ghz"], wave["angle_deg"], *layer) for wave, *layer in cases]
    together = solve(*zip(*rows, strict=True))
    for name, values in vars(together).items():
        assert_allclose(values, [getattr(solve(*row), name) for row in rows], rtol=1e-9, atol=1e-11)


@given(spread(1e-4, 10), spread(1.01, 100), spread(1, 300), spread(10, 1e5))
def test_loss_grows_as_visibility_falls(visibility_km, factor, frequency_ghz, length_m):
    both_km = [visibility_km * factor, visibility_km]
    layers = dl.storm(visibility_km=both_km, length_m=length_m)
    assert np.diff(dl.solve(layers, frequency_ghz=frequency_ghz).loss_db) > 0
    assert np.diff(dl.attenuation_db_per_km(frequency_ghz=frequency_ghz, visibility_km=both_km)) > 0


# Valid numbers can together sit on a pole, or ask for what does not exist. These errors say so.
REFUSALS = ("add a little loss", "no Brewster angle", "has a pole", "too thin", "mixed perm", "Mie")


def assert_no_nan(function, *args, **kwargs):
    """Warnings are errors in these tests, so a NumPy warning fails here too."""
    try:
        result = function(*args, **kwargs)
    except ValueError as error:
        if any(words in str(error) for words in REFUSALS):
            return None
        raise
    values = list(vars(result).values()) if hasattr(result, "__dataclass_fields__") else result
    assert not np.isnan(values).any(), function
    return result


@given(any_stack, any_wave)
def test_no_valid_stack_gives_a_nan_or_gain(layers, wave):
    for solver in (dl.solve, dl.solve_incoherent):
        if powers := assert_no_nan(solver, layers, **wave):
            assert min(powers.reflectance, powers.transmittance, powers.absorptance) >= 0
    assert_no_nan(dl.input_impedance_ohm, layers, **wave)


@given(any_stack, any_wave, or_zero(sizes))
def test_no_valid_position_gives_a_nan(layers, wave, position_m):
    assert_no_nan(dl.fields, layers, position_m=[-position_m, position_m], **wave)
    assert_no_nan(dl.absorbed_per_layer, layers, **wave)


@given(any_wave)
def test_no_valid_interface_gives_a_nan(wave):
    def without(name):
        return {key: value for key, value in wave.items() if key != name}

    assert_no_nan(dl.fresnel, **wave)
    assert_no_nan(dl.wave_impedance_ohm, **wave)
    if wave["load"] is dl.PERFECT_CONDUCTOR:
        return
    assert_no_nan(dl.refraction_angle_deg, **without("polarization"))
    assert_no_nan(dl.brewster_angle_deg, **without("angle_deg"))


@given(any_material, any_fraction, any_material, any_frequency)
def test_no_valid_medium_gives_a_nan(grain, fraction, host, frequency_ghz):
    methods = [name for name in dir(dl.Material) if name[0] != "_" and name != "shape"]
    for name in methods:
        for make in (lambda: grain, lambda: dl.WATER, lambda: dl.Mixture(grain, fraction, host)):
            assert_no_nan(lambda make=make, name=name: getattr(make(), name)(frequency_ghz))


@given(extreme, any_fraction, extreme)
def test_no_valid_mixture_gives_a_nan_or_gain(grain, fraction, host):
    for rule in (dl.maxwell_garnett, dl.bruggeman, dl.looyenga, dl.wiener_bounds):
        if (mixed := assert_no_nan(rule, grain, fraction, host)) is not None:
            assert np.all(np.imag(mixed) <= 0), rule


@given(any_visibility, or_zero(sizes), any_frequency, any_fraction, or_zero(spread(1e-20, 1e3)))
def test_no_valid_storm_gives_a_nan(visibility_km, length_m, frequency_ghz, water, diameter_um):
    storm = {"visibility_km": visibility_km, "frequency_ghz": frequency_ghz}
    for size_um, form in product((None, diameter_um), ("droplets", "film")):
        grains = {"moisture_fraction": water, "grain_diameter_um": size_um, "water": form}
        assert_no_nan(dl.attenuation_db_per_km, **grains, **storm)
    layers = dl.varying_storm(visibility_km=[visibility_km, 1], length_m=length_m)
    assert_no_nan(dl.solve, layers, frequency_ghz=frequency_ghz)
    assert_no_nan(dl.printed.sparse, length_m=length_m, **storm)
    assert_no_nan(dl.printed.eq24_loss_db, length_m=length_m, **storm)
    assert_no_nan(dl.printed.eq23_fraction, visibility_km)
    assert_no_nan(dl.printed.eq25_permittivity, dl.CLAY, visibility_km)


plain = st.builds(dl.Material, extreme, or_zero(sizes))


@given(plain, or_zero(sizes), stacks_of(plain, or_zero(sizes)), any_frequency, any_angle)
def test_no_valid_input_gives_the_papers_forms_a_nan(
    first, first_m, rest, frequency_ghz, angle_deg
):
    layers, wave = [dl.Layer(first, first_m), *rest], {"frequency_ghz": frequency_ghz}
    assert_no_nan(dl.paper.one_pass, layers, angle_deg=angle_deg, **wave)
    assert_no_nan(dl.printed.oblique, layers, angle_deg=angle_deg, **wave)
    assert_no_nan(dl.printed.packed, layers, **wave)
    assert_no_nan(dl.printed.eq5_prefactor, [layer.material for layer in layers])
    assert_no_nan(dl.printed.eq6_first_form_per_m, first, frequency_ghz)
    assert_no_nan(dl.printed.eq6_second_form_per_m, first, frequency_ghz)
    assert_no_nan(lambda: dl.to_network(layers, **wave).s)
