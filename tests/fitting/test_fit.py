"""The fit, on samples made with chain matrices and with scikit-rf, and on the course's own."""

import dataclasses
import re
import warnings

import numpy as np
import pytest
import skrf

import dustline as dl
from dustline import course
from support.folders import DATA

LIGHT_M_GHZ = 0.299792458
CUTOFF_GHZ = 6.557
X_BAND, WIDE_BAND = np.linspace(8.2, 12.4, 201), np.linspace(0.05, 8.5, 201)
AWKWARD = DATA / "awkward"
WASHER = [dl.Layer(dl.Material(2.1 - 0.0007j), 0.0017)]


def network(frequency_ghz, slabs, cutoff_ghz=0, noise=0.0, seed=0):
    """The two-port of slabs (ε, length) or (ε, length, μ), with seeded noise of that rms."""
    chain, sine_squared = np.eye(2), (cutoff_ghz / frequency_ghz) ** 2
    for permittivity, length_m, mu in ((*slab, 1)[:3] for slab in slabs):
        q = np.sqrt(permittivity * mu - sine_squared + 0j)
        z, phase = mu * np.sqrt(1 - sine_squared) / q, 2 * np.pi * frequency_ghz * q * length_m
        cos, sin = np.cos(phase / LIGHT_M_GHZ), np.sin(phase / LIGHT_M_GHZ)
        chain = chain @ np.moveaxis([[cos, 1j * z * sin], [1j * sin / z, cos]], -1, 0)
    a, b, c, d = chain.reshape(-1, 4).T
    two = np.full_like(a, 2)
    s = np.moveaxis([[a + b - c - d, two], [two, b + d - a - c]] / (a + b + c + d), -1, 0)
    s += np.random.default_rng(seed).normal(0, noise / 2**0.5, (*s.shape, 2)) @ [1, 1j]
    return skrf.Network(f=frequency_ghz, f_unit="GHz", s=s, name="sample")


def layers(slabs):
    return [dl.Layer(dl.Material(permittivity), length_m) for permittivity, length_m in slabs]


def seeded_fit(seed, flaw=""):
    """A random sample in a random holder, with one flaw or hardship: the fit, and the true ε."""
    random = np.random.default_rng([seed, *flaw.encode()])

    def between(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high)))

    cutoff_ghz = CUTOFF_GHZ if seed % 2 or flaw == "near cutoff" else 0
    low, high = (8.2, 12.4) if cutoff_ghz else (between(0.01, 4), 8.5)
    if flaw == "narrow":
        low = high * (1 - between(0.001, 0.1))
    if flaw == "near cutoff":
        low, high = cutoff_ghz * (1 + between(1e-5, 0.02)), cutoff_ghz * between(1.05, 1.9)
    frequency_ghz = np.linspace(low, high, random.integers(8, 25) if flaw == "coarse" else 201)
    loss_tangent = between(0.05, 2) if flaw == "lossy" else between(1e-4, 0.02)
    permittivity = between(1, 100) * (1 - 1j * loss_tangent)
    wavelengths = between(1e-4, 0.05) if flaw == "thin" else between(0.1, 20 + 20 * (not flaw))
    length_m = wavelengths * LIGHT_M_GHZ / high / permittivity.real**0.5
    mu = between(1.1, 5) * (1 - 1j * between(0.001, 0.1)) if flaw == "magnetic" else 1
    before, after = (
        [(1, between(0.001, 0.08)), (2.1 - 0.001j, 0.002)][: random.integers(3)] for _ in range(2)
    )
    slabs = [*before, (permittivity, length_m, mu), *after]
    if flaw == "position":
        slide_m = between(0.0005, 0.005) * random.choice([-1, 1])
        slabs = [*before, (1, slide_m), (permittivity, length_m), (1, -slide_m), *after]
    measured = network(frequency_ghz, slabs, cutoff_ghz, between(1e-4, 0.02), seed)

    if flaw == "length":
        length_m *= (1 + between(0.03, 1)) ** random.choice([-1, 1])
    if flaw == "air":
        before = [(1, between(0.0005, 0.05)), *before]
    if flaw == "cutoff":
        cutoff_ghz = 0 if cutoff_ghz else 0.8 * low
    if flaw == "convention":
        measured.s = measured.s.conj()
    if flaw == "sign":
        measured.s = measured.s * [[1, -1], [-1, 1]]
    if flaw == "reference":
        measured.renormalize(75)
    holder = {"before": layers(before), "after": layers(after), "cutoff_ghz": cutoff_ghz}
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return dl.fit_permittivity(measured, thickness_m=length_m, **holder), permittivity


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_the_branch_with_no_guess_and_no_false_alarm(seed):
    fit, permittivity = seeded_fit(seed)
    assert fit.permittivity == pytest.approx(permittivity, rel=0.01)
    assert fit.warnings == ()


HARDSHIPS = ("narrow", "coarse", "lossy", "near cutoff", "thin")
FLAWS = ("length", "air", "cutoff", "magnetic", "convention", "reference", "position", "sign")
# Of the hundred seeds that benchmarks/fit.py tries, these are the hardest to notice.
FAINT = {"length": (16, 28, 56, 64, 67, 72, 91, 96), "air": (10,)}


@pytest.mark.parametrize("flaw", HARDSHIPS + FLAWS)
def test_it_is_right_or_it_warns(flaw):
    for seed in [*range(5), *FAINT.get(flaw, ())]:
        fit, permittivity = seeded_fit(seed, flaw)
        assert fit.warnings or fit.permittivity == pytest.approx(permittivity, rel=0.05), seed


@pytest.mark.parametrize("permittivity", [1, 100, 100 - 1j])
@pytest.mark.parametrize("wavelengths", [0.02, 50])
def test_the_corners_of_the_range_are_exact_without_noise(permittivity, wavelengths):
    length_m = wavelengths * LIGHT_M_GHZ / 12.4 / permittivity.real**0.5
    measured = network(X_BAND, [(permittivity, length_m)], CUTOFF_GHZ)
    fit = dl.fit_permittivity(measured, thickness_m=length_m, cutoff_ghz=CUTOFF_GHZ)
    assert fit.permittivity == pytest.approx(permittivity, rel=1e-7)
    assert fit.rms_error < 1e-7


def test_a_waveguide_from_scikit_rf_with_its_own_varying_impedance():
    band = skrf.Frequency.from_f(X_BAND, unit="GHz")
    empty = skrf.media.RectangularWaveguide(band, a=0.02286, rho=None)
    full = skrf.media.RectangularWaveguide(
        band, a=0.02286, ep_r=6 - 0.1j, rho=None, z0_port=empty.z0
    )
    measured = empty.line(0.03, "m") ** full.line(0.02, "m")
    holder = {"before": layers([(1, 0.03)]), "cutoff_ghz": LIGHT_M_GHZ / 2 / 0.02286}
    fit = dl.fit_permittivity(measured, thickness_m=0.02, **holder)
    assert fit.permittivity == pytest.approx(6 - 0.1j, rel=1e-6)


def test_a_measurement_from_port_2_alone_meets_the_layers_backwards():
    before, after = [(1, 0.01), (2, 0.003)], [(3, 0.004), (1, 0.02)]
    measured = network(WIDE_BAND, [*before, (5 - 0.1j, 0.03), *after])
    measured.s[:, :, 0] = 0
    fit = dl.fit_permittivity(
        measured, thickness_m=0.03, before=layers(before), after=layers(after)
    )
    assert fit.permittivity == pytest.approx(5 - 0.1j)


@pytest.mark.parametrize(
    ("name", "holder", "permittivity", "rms_error"),
    [
        ("rod", {"thickness_m": 0.14989}, 2.474 - 0.002j, 0.014),
        ("powder", {"thickness_m": 0.14989}, 3.133 - 0.048j, 0.051),
        (
            "powder",
            {"thickness_m": 0.14649, "before": WASHER, "after": WASHER},
            3.167 - 0.05j,
            0.042,
        ),
    ],
)
def test_the_real_samples_fit_without_a_warning(name, holder, permittivity, rms_error):
    fit = dl.fit_permittivity(course.measurement(name), **holder)
    assert fit.permittivity == pytest.approx(permittivity, abs=0.001)
    assert fit.rms_error == pytest.approx(rms_error, abs=0.001)


def test_a_real_sample_with_the_wrong_length_is_told_the_right_one():
    with pytest.warns(UserWarning, match=r"rod\.s2p: a poor fit.*thickness_m is 0\.149") as caught:
        fit = dl.fit_permittivity(course.measurement("rod"), thickness_m=0.145)
    assert fit.warnings == (str(caught[0].message),)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("name", "washers", "told_m", "true_m"),
    [
        ("powder", WASHER, 0.14, 0.14649),
        ("powder", WASHER, 0.155, 0.14649),
        ("rod", [], 0.147, 0.14989),
        ("rod", [], 0.155, 0.14989),
    ],
)
def test_a_length_a_few_per_cent_off_is_caught_under_a_larger_misfit(name, washers, told_m, true_m):
    holder = {"thickness_m": told_m, "before": washers, "after": washers}
    with pytest.warns(UserWarning, match="if thickness_m is"):
        fit = dl.fit_permittivity(course.measurement(name), **holder)
    offered_m = float(re.search(r"thickness_m is ([\d.]+)", fit.warnings[0])[1])
    assert offered_m == pytest.approx(true_m, rel=0.003)


@pytest.mark.parametrize(
    "band", [(0.1, 4.5), (0.1, 6), (2, 7), (4, 8.5), (4, 5), (7, 8), (7.5, 8.5)]
)
@pytest.mark.parametrize(("name", "washers"), [("rod", []), ("powder", []), ("powder", WASHER)])
def test_part_of_a_real_sweep_does_not_blame_the_right_length(name, washers, band):
    holder = {"thickness_m": 0.14649 if washers else 0.14989, "before": washers, "after": washers}
    assert dl.fit_permittivity(course.measurement(name), band_ghz=band, **holder).warnings == ()


def test_a_length_is_doubted_under_the_misfit_of_washers_that_were_left_out():
    with pytest.warns(UserWarning, match="if thickness_m is"):
        dl.fit_permittivity(course.measurement("powder"), thickness_m=0.14989 * 1.035)


def test_a_misfit_that_connectors_could_leave_is_no_poor_fit():
    # A little μ mimics them, and a shorter sample would explain all of it.
    measured = network(np.linspace(4, 5, 101), [(2.5, 0.00695, 0.984)])
    fit = dl.fit_permittivity(measured, thickness_m=0.00695)
    assert 0.004 < fit.rms_error < 0.008
    assert fit.warnings == ()


@pytest.mark.parametrize(("band", "cutoff_ghz"), [(WIDE_BAND, 0), (X_BAND, CUTOFF_GHZ)])
@pytest.mark.parametrize(("step", "gaps"), [(1, r"\+{} and \+0"), (-1, r"\+0 and \+{}")])
@pytest.mark.parametrize("gap_mm", [2, 4])
def test_settled_sand_is_offered_its_true_permittivity_alone(band, cutoff_ghz, step, gaps, gap_mm):
    sand_m = (50 - gap_mm) / 1000
    measured = network(band, [(1, gap_mm / 1000), (2.6, sand_m)][::step], cutoff_ghz, noise=0.001)
    cause = rf"thickness_m is {sand_m} and .* {gaps.format(gap_mm)} mm.*ε = 2\.6 "
    with pytest.warns(UserWarning, match=cause):
        fit = dl.fit_permittivity(measured, thickness_m=0.05, cutoff_ghz=cutoff_ghz)
    assert fit.warnings[0].count("ε =") == 1


def offered(name, measured, **holder):
    """The value that the fit's warning gives for one of its arguments."""
    with pytest.warns(UserWarning, match=f"{name}( is |=)") as caught:
        dl.fit_permittivity(measured, **holder)
    return float(re.search(rf"{name}(?: is |=)([-\d.e]+)", str(caught[0].message))[1])


@pytest.mark.parametrize("noise", [0, 0.001])
@pytest.mark.parametrize(("true_m", "told_m"), [(0.049, 0.03), (0.03, 0.049), (0.004, 0.003)])
def test_a_narrow_band_is_told_a_length_on_another_branch(true_m, told_m, noise):
    measured = network(np.linspace(8.3, 8.5, 101), [(5.2 - 0.02j, true_m)], noise=noise)
    assert offered("thickness_m", measured, thickness_m=told_m) == pytest.approx(true_m, rel=0.02)


@pytest.mark.parametrize("band_ghz", [None, (9.5, 10.5)])
@pytest.mark.parametrize(
    ("permittivity", "length_m", "air_m"),
    [(4.4 - 0.08j, 0.000787, 0), (2.2 - 0.002j, 0.000254, 0), (10.2, 0.00127, 0), (3, 0.01, 0.08)],
)
def test_a_forgotten_cutoff_is_named(permittivity, length_m, air_m, band_ghz):
    measured = network(X_BAND, [(1, air_m), (permittivity, length_m)], CUTOFF_GHZ)
    holder = {"thickness_m": length_m, "before": layers([(1, air_m)]), "band_ghz": band_ghz}
    assert offered("cutoff_ghz", measured, **holder) == pytest.approx(CUTOFF_GHZ, abs=0.002)


@pytest.mark.parametrize("driven", [0, 1])
@pytest.mark.parametrize(("slide_m", "air_m"), [(0.001, 0), (-0.001, 0), (0.012, 0.05)])
def test_a_sample_that_has_slid_is_told_how_to_say_so(slide_m, air_m, driven):
    slabs = [(1, air_m + slide_m), (4.3 - 0.08j, 0.003), (1, air_m - slide_m)]
    measured, air = network(X_BAND, slabs, CUTOFF_GHZ), layers([(1, air_m)])
    measured.s[:, :, 1 - driven] = 0
    holder = {"thickness_m": 0.003, "cutoff_ghz": CUTOFF_GHZ, "before": air, "after": air}
    assert offered("offset_m", measured, **holder) == slide_m
    fit = dl.fit_permittivity(measured, offset_m=slide_m, **holder)
    assert fit.permittivity == pytest.approx(4.3 - 0.08j)


@pytest.mark.parametrize(("name", "signs"), [("S21", [1, -1]), ("S11", [-1, 1])])
def test_a_wrong_sign_is_named(name, signs):
    measured = network(np.linspace(75, 110, 201), [(2.53, 0.02)], 59.01)
    measured.s = measured.s * [signs, signs[::-1]]
    with pytest.warns(UserWarning, match=rf"{name} has the wrong sign.*ε = 2\.53 "):
        dl.fit_permittivity(measured, thickness_m=0.02, cutoff_ghz=59.01)


@pytest.mark.parametrize("how", ["one after another", "sorted", "there and back", "other points"])
def test_sweeps_of_two_samples_in_one_file_are_told_apart(how, tmp_path):
    def joined(second_permittivity):
        sweeps = []
        for permittivity, points in [
            (2.6, 41),
            (second_permittivity, 41 - (how == "other points")),
        ]:
            one = network(np.linspace(2, 6, points), [(permittivity, 0.01)])
            sweeps.append(np.column_stack([one.f / 1e9, one.s.ravel().view(float).reshape(-1, 8)]))
        rows = np.vstack([sweeps[0], sweeps[1][:: -1 if how == "there and back" else 1]])
        rows = rows[np.argsort(rows[:, 0], kind="stable")] if how == "sorted" else rows
        np.savetxt(tmp_path / "joined.s2p", rows, header="GHz S RI R 50")
        return dl.fit_permittivity(tmp_path / "joined.s2p", thickness_m=0.01)

    with pytest.warns(UserWarning, match=r"joins sweeps that give ε = 2\.6 .* and 2\.75 "):
        joined(2.75)
    assert joined(2.61).warnings == ()


def test_a_path_may_start_at_the_home_folder(monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(course.measurement("rod").parent))
    assert dl.fit_permittivity("~/rod.s2p", thickness_m=0.14989).rms_error < 0.02


def test_air_that_is_not_there_is_never_taken_away():
    measured = network(WIDE_BAND, [(1, -0.003), (4, 0.02)], noise=0.001)
    with pytest.warns(UserWarning, match="a poor fit") as caught:
        dl.fit_permittivity(measured, thickness_m=0.02)
    assert not re.search(r"(by|and) -\d", str(caught[0].message))


def test_a_band_is_a_sweep_of_those_frequencies_with_both_ends():
    frequency_ghz = np.linspace(8.2, 12.4, 43)
    measured = network(frequency_ghz, [(np.where(frequency_ghz < 10.35, 3, 4), 0.02)])
    for band, count, permittivity in [((8.2, 10.3), 22, 3), ([10.4, 99], 21, 4)]:
        fit = dl.fit_permittivity(measured, thickness_m=0.02, band_ghz=band)
        assert (fit.frequency_ghz.size, fit.measured_t.size) == (count, count)
        assert fit.permittivity == pytest.approx(permittivity)


def test_what_lies_outside_the_band_is_not_judged():
    measured = network(WIDE_BAND, [(4, 0.02)])
    measured.s[0], measured.s[1], measured.z0[2] = np.nan, 9, 50j
    fit = dl.fit_permittivity(measured, thickness_m=0.02, band_ghz=(1, 9))
    assert fit.permittivity == pytest.approx(4)


@pytest.mark.parametrize("length_m", [0.003, 0.01, 0.05])
@pytest.mark.parametrize(("band", "cutoff_ghz"), [(WIDE_BAND[20:], 0), (X_BAND, CUTOFF_GHZ)])
def test_a_relaxing_sample_warns_and_its_bands_follow_it(band, cutoff_ghz, length_m):
    def debye(frequency_ghz):
        return 3 + 3 / (1 + 1j * frequency_ghz / 9)

    measured = network(band, [(debye(band), length_m)], cutoff_ghz, noise=0.001)
    holder = {"thickness_m": length_m, "cutoff_ghz": cutoff_ghz}
    with pytest.warns(UserWarning, match="ε changes across the band.*band_ghz") as caught:
        dl.fit_permittivity(measured, **holder)
    ends = re.search(r"about (.*j) to (.*j)", str(caught[0].message)).groups()
    assert [complex(end.replace(" ", "")) for end in ends] == pytest.approx(
        debye(band[[0, -1]]), rel=0.03
    )
    top = dl.fit_permittivity(measured, band_ghz=(band[-1] - 0.5, band[-1]), **holder)
    assert top.permittivity == pytest.approx(debye(band[-1] - 0.25), rel=0.005)


@pytest.mark.parametrize(
    ("name", "holder", "reason"),
    [
        ("dispersive", {"thickness_m": 0.00474}, r"changes across the band.* 6\.[45].* to 5\.3"),
        (
            "waveguide_renormalized_50",
            {"thickness_m": 0.0063, "cutoff_ghz": CUTOFF_GHZ},
            "magnetic, or the data were renormalized",
        ),
    ],
)
def test_an_awkward_file_is_told_its_cause(name, holder, reason):
    with pytest.warns(UserWarning, match=reason):
        dl.fit_permittivity(AWKWARD / f"{name}.s2p", **holder)


def test_a_sweep_that_starts_below_cutoff_fits_within_a_band():
    path, holder = AWKWARD / "below_cutoff.s2p", {"thickness_m": 0.01, "cutoff_ghz": CUTOFF_GHZ}
    with pytest.raises(ValueError, match="band_ghz above it"):
        dl.fit_permittivity(path, **holder)
    fit = dl.fit_permittivity(path, band_ghz=(7, 14), **holder)
    assert fit.permittivity == pytest.approx(2.6 - 0.05j, abs=0.001)


def test_an_analysers_table_fits_once_it_has_the_line_that_it_is_told_to_add(tmp_path):
    with pytest.raises(ValueError, match="add one at the top") as caught:
        dl.fit_permittivity(AWKWARD / "analyser.csv", thickness_m=0.01)
    line = re.search("'(#.*?)'", str(caught.value))[1]
    (tmp_path / "mended").write_bytes(
        f"{line}\n".encode() + (AWKWARD / "analyser.csv").read_bytes()
    )
    fit = dl.fit_permittivity(tmp_path / "mended", thickness_m=0.01)
    assert fit.permittivity == pytest.approx(2.6 - 0.05j, abs=0.001)


def test_a_misplaced_thin_sample_seems_lossy_as_the_manual_says():
    def found(before_m, after_m):
        holder = {"before": layers([(1, before_m)]), "after": layers([(1, after_m)])}
        path = AWKWARD / "loss_from_offset.s2p"
        return dl.fit_permittivity(path, thickness_m=0.002, cutoff_ghz=CUTOFF_GHZ, **holder)

    assert found(0.01, 0.01).permittivity.imag == pytest.approx(-0.046, abs=0.001)
    assert found(0.0102, 0.0098).permittivity == pytest.approx(2.3 - 0.001j, abs=1e-4)


def test_loss_in_the_metal_passes_for_loss_in_the_sample():
    # The skin of a poor conductor adds to the line's series impedance, just as a μ would.
    wire_m, tube_m = 0.0031, 0.0071
    skin_m = (np.pi * WIDE_BAND * 1e9 * 4e-7 * np.pi * 1.5e7) ** -0.5
    mu = 1 + (1 - 1j) * skin_m / 2 * (1 / wire_m + 1 / tube_m) / np.log(tube_m / wire_m)
    fit = dl.fit_permittivity(network(WIDE_BAND, [(2.5, 0.15, mu)]), thickness_m=0.15)
    assert -fit.permittivity.imag == pytest.approx(-2.5 * mu.imag.mean(), rel=0.4)
    assert fit.rms_error < 0.002


@pytest.mark.parametrize(
    ("frequency_ghz", "slabs", "noise", "reason"),
    [
        (WIDE_BAND, [(4, 0.02, 1.5 - 0.2j)], 0.001, r"permeability 1\.5 - 0\.2j.*ε = 4"),
        (WIDE_BAND, [(1, 0.002), (4, 0.02)], 0.001, r"air on its two sides changes by \+2 and"),
        (WIDE_BAND, [(4, 0.02)], 0.2, r"a poor fit, with an rms error of 0\.(19|2)"),
        (np.linspace(8.49, 8.5, 21), [(64, 0.1)], 0.03, "two branches fit alike"),
        (X_BAND, [(20 - 20j, 0.1)], 0.001, "transmission is in the noise"),
        (WIDE_BAND, [(4, 2e-6)], 0.001, "barely depend on ε"),
        (WIDE_BAND, [(400, 0.001)], 0.001, "outside the range searched"),
        (np.array([5.0]), [(4, 0.02)], 0.001, r"too few frequencies \(1\)"),
    ],
)
def test_each_warning_gives_its_reason(frequency_ghz, slabs, noise, reason):
    with pytest.warns(UserWarning, match=reason):
        dl.fit_permittivity(network(frequency_ghz, slabs, noise=noise), thickness_m=slabs[-1][1])


def test_half_the_length_is_caught_though_its_branch_lies_past_the_range():
    measured = network(np.linspace(11.9, 12.4, 101), [(78 - 1.8j, 0.0053)], CUTOFF_GHZ, 1e-4)
    with pytest.warns(UserWarning, match=r"thickness_m is 0\.00(53|529)"):
        dl.fit_permittivity(measured, thickness_m=0.0027, cutoff_ghz=CUTOFF_GHZ)


def test_the_other_time_convention_is_named_and_not_mended():
    measured = network(WIDE_BAND, [(4 - 0.1j, 0.02)])
    measured.s = measured.s.conj()
    with pytest.warns(UserWarning, match=r"exp\(-iωt\).*ε = 4 - 0\.1j"):
        assert dl.fit_permittivity(measured, thickness_m=0.02).rms_error > 0.1


@pytest.mark.parametrize("seed", range(4))
def test_noise_never_gives_gain_so_the_result_makes_a_material(seed):
    fit = dl.fit_permittivity(
        network(WIDE_BAND, [(1, 0.1)], noise=0.01, seed=seed), thickness_m=0.1
    )
    assert dl.Material(fit.permittivity).permittivity == pytest.approx(1, abs=0.001)


def test_the_result_holds_the_curves_and_cannot_be_changed():
    measured = network(WIDE_BAND, [(2.1 - 0.0007j, 0.0017), (4 - 0.1j, 0.02)], noise=0.01)
    fit, again, other = (
        dl.fit_permittivity(measured, thickness_m=length_m, before=WASHER)
        for length_m in (0.02, 0.02, 0.02001)
    )
    stack = [*WASHER, dl.Layer(dl.Material(fit.permittivity), 0.02)]
    solved = dl.solve(stack, frequency_ghz=fit.frequency_ghz)
    np.testing.assert_allclose([fit.fitted_r, fit.fitted_t], [solved.r, solved.t], atol=1e-12)
    np.testing.assert_array_equal([fit.measured_r, fit.measured_t], measured.s[:, :, 0].T)
    misfit = np.array([solved.r, solved.t]) - measured.s[:, :, 0].T
    assert fit.rms_error == pytest.approx(np.sqrt(np.mean(abs(misfit) ** 2)))

    assert (fit == again) is True
    assert (fit == other) is False
    assert (fit == np.ones(3)) is False
    assert len({fit, again, other}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.permittivity = 1
    with pytest.raises(ValueError, match="read-only"):
        fit.fitted_t[0] = 1


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"thickness_m": 0}, ValueError, "thickness_m = 0"),
        ({"thickness_m": -1}, ValueError, "thickness_m = -1 is negative"),
        ({"thickness_m": np.nan}, ValueError, "thickness_m contains NaN"),
        ({"thickness_m": 149.89}, ValueError, "length in metres"),
        ({"thickness_m": [0.1, 0.2]}, ValueError, "thickness_m must be one number"),
        ({"thickness_m": "0.1"}, TypeError, "thickness_m must be a real number"),
        ({"cutoff_ghz": 6.557e9}, ValueError, "give the cutoff in GHz"),
        ({"offset_m": 1}, ValueError, "offset_m = 1 .*in metres"),
        ({"offset_m": np.nan}, ValueError, "offset_m contains NaN"),
        ({"band_ghz": 5}, ValueError, "band_ghz must be two frequencies"),
        ({"band_ghz": (5, 4)}, ValueError, "the lower first"),
        ({"band_ghz": (4, np.nan)}, ValueError, "band_ghz contains NaN"),
        ({"band_ghz": "4-5ghz"}, TypeError, "band_ghz must be"),
        ({"band_ghz": (4e9, 5e9)}, ValueError, r"to 8\.5 GHz.*band_ghz.*in GHz"),
        ({"before": WASHER[0]}, TypeError, "before must be a list"),
        ({"after": [dl.AIR]}, TypeError, r"after\[0\] must be a Layer"),
        ({"after": [dl.Layer(dl.AIR, [1, 2])]}, ValueError, "after holds an array"),
        ({"before": [dl.Layer(dl.Material(1, 6e7), 0.01)]}, ValueError, "before lets no wave"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        dl.fit_permittivity(course.measurement("rod"), **{"thickness_m": 0.14989, **arguments})
