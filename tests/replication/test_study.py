import json
import re
import runpy
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pytest

import dustline as dl
from dustline.course.exercises.answers import ANSWERS
from dustline.course.files import notebook_paths
from dustline.study import claims, settings, tables, verdicts
from dustline.study.equations import equations, our_numbers, places
from dustline.study.readings import EXACT, HYPOTHESES, rms_reflection
from support.folders import ROOT
from support.saved_notebooks import outputs, prose

CLAIM = {claim.number: claim for claim in claims.CLAIMS}
GRAINS = (dl.SAND, dl.SILT, dl.CLAY)


def test_the_replication_page_is_current():
    tool = runpy.run_path(ROOT / "tools" / "replication_page.py")
    assert tool["PATH"].read_text(encoding="utf-8") == tool["page"](), "run make references"


def test_each_equation_names_a_function_that_exists():
    assert [equation.number for equation in equations()] == list(range(1, 33))
    for equation in equations():
        assert all(callable(attrgetter(name)(dl)) for name in equation.functions)
        assert equation.function in equation.functions


def test_a_verdict_follows_the_physics():
    at_75 = CLAIM[8]
    assert verdicts.verdict(at_75) == "does not hold"
    glass = dl.Material(np.tan(np.radians(75)) ** 2)

    def packed(length_m, frequency_ghz, angle_deg):
        return dl.solve(
            [dl.Layer(glass, length_m)],
            frequency_ghz=frequency_ghz,
            angle_deg=angle_deg,
            load=glass,
        )

    assert verdicts.verdict(at_75, replace(EXACT, packed=packed)) == "holds"


def test_the_missing_root_puts_the_dip_at_the_arctangent_of_epsilon():
    angle_deg = np.linspace(70, 80, 1001)
    dip_deg = angle_deg[abs(HYPOTHESES[2].packed(10, 37, angle_deg).r).argmin()]
    assert dip_deg == pytest.approx(np.degrees(np.arctan(3.776)), abs=0.01)


@pytest.mark.parametrize("air_has_cosine", [False, True])
def test_eq_20_read_consistently_gives_a_thick_stack_no_dip(air_has_cosine):
    theta = np.radians(np.linspace(0, 89, 90))
    z = air = np.cos(theta) if air_has_cosine else 1
    for eps in [grain.permittivity for grain in reversed(GRAINS)]:
        tanh, eta = np.tanh(775j * np.sqrt(eps - np.sin(theta) ** 2) * 3), air / np.sqrt(eps)
        z = eta * (z + eta * tanh) / (eta + z * tanh)
    assert abs((z - air) / (z + air)) == pytest.approx(abs(EXACT.packed(9, 37).r), abs=1e-4)
    assert "no Brewster dip" in equations()[19].note


def test_rms_reflection_is_the_incoherent_reflection():
    layers = dl.storm(visibility_km=0.01, length_m=1000)
    incoherent = dl.solve_incoherent(layers, frequency_ghz=37).reflectance
    assert rms_reflection(EXACT, 0.01, 1000, 37) ** 2 == pytest.approx(incoherent, rel=1e-4, abs=0)


def test_what_counts_as_rising():
    curves = [[0, 1, 2, 4], [0, 3, 2.5, 4], [0, 4, 1, 4], [1, 1, 1, 1.0001], [4, 3, 2, 1]]
    assert list(claims.rises(np.array(curves))) == [True, True, False, False, False]


def test_stretches_in_words():
    lengths_m = np.geomspace(1e-5, 10, 121)
    two = (lengths_m < 1.01e-3) | (lengths_m > 0.99)
    assert verdicts.stretches(two, lengths_m) == "10 µm to 1 mm, or 1 m to 10 m"
    assert "with gaps (61 of 121 tried)" in verdicts.stretches(np.arange(121) % 2 == 0, lengths_m)


def test_a_span_has_its_ends_and_the_round_steps_between():
    assert settings.Span(0.3, 100).values(1) == pytest.approx([0.3, 1, 10, 100])
    assert settings.Span(1e-3, 25).values(1) == pytest.approx([1e-3, 0.01, 0.1, 1, 10, 25])


@pytest.mark.parametrize(
    ("is_true", "expected"),
    [
        (lambda r: r.lengths_m > 1e-4, {"L down to 19 µm"}),
        (lambda r: r.lengths_m < 99, {"L up to 100 m"}),
        (lambda r: r.lengths_m < 101, set()),
        (lambda r: r.visibilities_m.min() > 0.11, {"V down to 100 mm"}),
        (lambda r: r.visibilities_m.max() < 99e3, {"V up to 100 km"}),
        (
            lambda r: np.ptp(np.log10(r.paths_m)) < 3,
            {"the path down to 10 m", "the path up to 250 km"},
        ),
        (lambda r: r.band_ghz.min() > 1.1, {"the band down to 1 GHz"}),
        (lambda r: r.band_ghz.max() < 999, {"the band up to 1000 GHz"}),
    ],
)
def test_a_verdict_is_marked_by_just_the_ends_that_change_it(is_true, expected):
    claim = claims.Claim(
        0, 2, "made up", "L", lambda _, ranges: np.reshape(is_true(ranges), (-1, 1))
    )
    assert verdicts.kind(claim) == verdicts.HOLDS
    assert set(verdicts.changes(claim)) == expected


def test_a_stack_at_the_long_end_is_as_good_as_endless():
    r = EXACT.packed(settings.STANDARD.length.high, settings.STANDARD.frequency.low).r
    n = np.sqrt(dl.SAND.permittivity)
    assert r == pytest.approx((1 - n) / (1 + n), abs=1e-4)


def test_claims_that_need_an_unreal_input_are_treated_alike():
    for number, needs in {9: "L is", 14: "the path is", 19: "V is", 23: "V is"}.items():
        assert verdicts.kind(CLAIM[number]) == verdicts.FAILS
        (remedy,) = verdicts.would_need(CLAIM[number])
        assert remedy.startswith(needs)
    assert verdicts.would_need(CLAIM[8]) == []


@pytest.mark.parametrize(("column", "ghz"), list(enumerate(settings.FREQUENCIES_GHZ)))
def test_claim_9_ends_where_the_thin_sheet_formula_says(column, ghz):
    """To first order in its thickness, a sheet is a plane of dipoles that heat and radiate."""
    thin = settings.UNREAL["length"]
    theta = np.radians(np.linspace(60, 85, 501))
    cos, sin2 = np.cos(theta), np.sin(theta) ** 2
    eps = np.array([[grain.permittivity] for grain in GRAINS])
    k_l = 2 * np.pi * 1e9 * ghz / 299_792_458 * thin.lengths_m[:, None]
    heat = k_l * np.mean(-eps.imag * (cos + sin2 / (abs(eps) ** 2 * cos)), axis=0)
    r = k_l / 2 * np.mean((eps - 1) * cos - (1 - 1 / eps) * sin2 / cos, axis=0)
    peak_deg = np.degrees(theta[(heat + abs(r) ** 2).argmin(axis=1)])
    last_m = thin.lengths_m[claims.truth(CLAIM[9], EXACT, thin)[:, column]].max()
    assert last_m == pytest.approx(thin.lengths_m[peak_deg >= 72].max(), rel=0.13)  # one step


def test_claim_19_ends_where_maxwell_garnett_is_half_way():
    """Half way to the grain's ε takes a volume fraction (ε + 2)/(ε + 5)."""
    dense, eps = settings.UNREAL["visibility"], dl.CLAY.permittivity.real
    half_way_m = 1000 * (9.43e-9 * (eps + 5) / (eps + 2)) ** (1 / 1.07)
    is_true = claims.truth(CLAIM[19], EXACT, dense)[:, 0, 0]
    assert list(is_true) == list(dense.visibilities_m < half_way_m)


def test_claim_5_is_true_of_droplets_in_the_band_given_and_no_further():
    def all_rise(ghz):
        water = dl.WATER.complex_permittivity(ghz)
        hosts = np.array([grain.complex_permittivity(ghz) for grain in GRAINS])
        wy = 0.05 * (water - hosts) / (water + 2 * hosts)
        moist = hosts * (1 + 2 * wy) / (1 - wy)
        return (np.diff(-moist.imag / moist.real) > 0).all()

    low, high = claims.moist_band_ghz()
    assert low < settings.STANDARD.frequency.low < settings.STANDARD.frequency.high < high
    assert all_rise(np.geomspace(1.01 * low, 0.99 * high))
    assert not all_rise(low * np.array([0.98, 0.99]))
    assert not all_rise(high * np.array([1.01, 1.02]))


def with_film(grain, fraction, ghz):
    """The permittivity of a coated sphere."""
    core, water = grain.complex_permittivity(ghz), dl.WATER.complex_permittivity(ghz)
    gy = (1 - fraction) * (core - water) / (core + 2 * water)
    return water * (1 + 2 * gy) / (1 - gy)


@pytest.mark.parametrize("grain", GRAINS)
def test_with_a_film_the_loss_tangent_falls_over_most_of_the_band(grain):
    ghz = settings.STANDARD.band_ghz
    eps = with_film(grain, settings.MOISTURE_FRACTION, ghz)
    tangent = -eps.imag / eps.real
    assert 20 < ghz[tangent.argmax()] < 25
    assert (np.diff(tangent[ghz >= 25]) < 0).all()


def test_a_wet_stack_reflects_least_where_its_front_interface_does():
    eps = with_film(dl.SAND, settings.WET_FRACTION, np.array(settings.FREQUENCIES_GHZ))[:, None]
    angle_deg = np.linspace(60, 80, 2001)
    cos, q = np.cos(np.radians(angle_deg)), np.sqrt(eps - np.sin(np.radians(angle_deg)) ** 2)
    least_deg = angle_deg[abs((eps * cos - q) / (eps * cos + q)).argmin(axis=1)]
    assert claims.wet_dips_deg() == pytest.approx(least_deg, abs=0.25)  # one step
    assert list(claims.is_near_75(least_deg)) == [True, False, False]


@pytest.mark.parametrize(
    ("is_true", "expected"),
    [
        (lambda m, ghz: ghz < 50, "190 µm to 10 m at 10 and 37 GHz"),
        (lambda m, ghz: m > 0.99, "1 m to 10 m"),
        (
            lambda m, ghz: m * ghz > 93,
            "10 m at 10 GHz; 2.8 m to 10 m at 37 GHz; 1 m to 10 m at 94 GHz",
        ),
    ],
)
def test_frequency_is_a_case_like_length(is_true, expected):
    def test(reading, ranges):
        return is_true(ranges.lengths_m[:, None], ranges.frequencies_ghz)

    claim = claims.Claim(0, 2, "made up", "L", test)
    assert verdicts.verdict(claim) == f"holds only when L is {expected}"


@pytest.mark.parametrize("number", [10, 13])
def test_a_window_of_lengths_scales_with_the_wavelength(number):
    is_true, lengths_m = claims.truth(CLAIM[number]), settings.STANDARD.lengths_m
    at_10, at_37 = (lengths_m[is_true[:, column]].max() for column in (0, 1))
    assert at_10 / at_37 == pytest.approx(3.7, rel=0.13)  # one step


@pytest.mark.parametrize("number", [9, 16, 17])
def test_claims_made_for_all_frequencies_fare_alike_at_each(number):
    is_true = claims.truth(CLAIM[number])
    assert (is_true == is_true[..., :1]).all()


def numbers_cited(lead):
    """The claims that the appendix cites in its paragraphs which begin with `lead`."""
    paragraphs = " ".join(line for line in prose("A").splitlines() if line.startswith(lead))
    lists = re.findall(r"claims? (\d+(?:(?:, | and )\d+)*)", paragraphs, re.IGNORECASE)
    return sorted({int(number) for number in re.findall(r"\d+", " ".join(lists))})


@pytest.mark.parametrize(
    ("lead", "belongs"),
    [
        ("**What holds.**", lambda c: verdicts.kind(c) == verdicts.HOLDS),
        ("**What holds under conditions.**", lambda c: verdicts.kind(c) == verdicts.CONDITIONAL),
        ("**What does not hold.**", lambda c: verdicts.kind(c) == verdicts.FAILS),
        ("**What depends on our ranges.**", verdicts.changes),
    ],
)
def test_the_appendix_explains_each_claim_under_its_true_verdict(lead, belongs):
    assert numbers_cited(lead) == [claim.number for claim in claims.CLAIMS if belongs(claim)]


def test_the_table_marks_each_verdict_that_depends_on_a_range():
    rows = tables.claim_table().splitlines()[2:]
    assert ["†" in row for row in rows] == [bool(verdicts.changes(c)) for c in claims.CLAIMS]


def test_each_claim_has_a_number_and_a_name_of_its_own():
    assert [claim.number for claim in claims.CLAIMS] == list(range(1, 27))
    assert len({claim.test.__name__ for claim in claims.CLAIMS}) == 26


def test_the_table_of_equations_takes_our_numbers_from_the_tags(tmp_path):
    cells = [
        {"cell_type": "markdown", "source": [r"$$a\tag{1.2}$$", r"$$b\tag{1.10; paper 15, 16}$$"]},
        {"cell_type": "markdown", "source": r"$$c\tag{4.7; paper 22}$$"},
        {"cell_type": "code", "source": r"# \tag{9.9; paper 1}"},
    ]
    (tmp_path / "a.ipynb").write_text(json.dumps({"cells": cells}))
    ours = our_numbers([tmp_path / "a.ipynb"])
    assert ours == {15: "1.10", 16: "1.10", 22: "4.7"}
    table = tables.equation_table(ours)
    assert "| 22 | (4.7) | Mixing rule" in table
    assert "| 1 | chapter 2 | T of the stack" in table


def test_the_appendix_shows_every_claim_and_equation():
    shown = "\n".join(out.get("data", {}).get("text/markdown", "") for out in outputs("A"))
    parts = [tables.scope()]
    parts += [f"| {c.number} | {c.statement} | **{verdicts.kind(c)}** |" for c in claims.CLAIMS]
    parts.append(tables.equation_list(1, 32, places(notebook_paths())))
    assert set("\n".join(parts).splitlines()) - set(shown.splitlines()) == set()


def test_the_scores_that_released_notebooks_quote_still_stand():
    scores = re.findall(r"\*\*(\d+)\*\*", tables.fit_table())
    assert scores == ["19", "20", "20", "20", "21", "21"]


def test_exercise_6_4_is_the_rule_that_the_study_uses():
    curves = abs(EXACT.packed(np.geomspace(2e-4, 2e-3, 21)[:, None], settings.STANDARD.band_ghz).r)
    measured = [ANSWERS["6.4"].expected(curve) for curve in curves]
    passes = [gain > 0 and setback <= gain / 4 for gain, setback in measured]
    assert passes == list(claims.rises(curves))
    assert set(passes) == {True, False}
