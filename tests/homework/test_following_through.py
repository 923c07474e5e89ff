"""Which numbers earn marks, and which problems go to a person. The slips are worked out here."""

import random
from dataclasses import replace
from itertools import islice
from math import asin, atan, cos, isnan, log10, pi, radians, sin, sqrt, tan

import pytest

from tools.problems.marking.scoring import _parts_of, outcomes, second_looks
from tools.problems.marking.working import Working
from tools.problems.record import Record, Scheme, Sheet, schemes
from tools.problems.setting.roster import Student
from tools.problems.writing.draws import draws
from tools.problems.writing.problem import read_bank

BANK = read_bank()
C = 299_792_458


def set_of(label, copies=20):
    problem = BANK[label]
    record = Record("", "", "", {label: problem.name}, schemes(label, problem), [])
    for values in islice(draws(problem, "test"), copies):
        record.add_sheet(Student(), {label: (problem, values)})
    return record


def marked(record, sheet, **numbers):
    """Each letter's kind, and the parts for a person. A part that is not given is right."""
    typed = {}
    for heading, (answer, _) in sheet.answers.items():
        number = numbers.get(heading[-2], answer)
        typed[heading] = number if isinstance(number, str) else f"{number:.4g}"
    found = outcomes(record, sheet, typed)
    kinds = {heading[-2]: outcome.kind for heading, outcome in found.items()}
    return kinds, [look.headings for look in second_looks(record, found)]


def attenuator_with_eps_for_its_root(eps, z_sheet):
    shunt = 376.73 / z_sheet
    incident = (1 / eps + eps + shunt / eps) / 2
    return {"a": incident**-2, "b": shunt / (eps * incident) ** 2}


def tile_with_eps_for_its_root(eps, f_ghz, tan_delta, l_mm, **_):
    entering = 1 - ((eps - 1) / (eps + 1)) ** 2
    crossing_db = 8.686e6 * pi * f_ghz / C * eps * tan_delta * l_mm
    return {"a": crossing_db - 20 * log10(entering), "b": 100 * entering}


def mirror(sine, n1, n2, laser_nm, **_):
    q1, q2 = sqrt(n1**2 - sine**2), sqrt(n2**2 - sine**2)
    z1, z2 = q1 / n1**2, q2 / n2**2
    middle_nm = laser_nm * (q1 / n1 + q2 / n2) / 2
    return {"b": middle_nm, "c": middle_nm / (1 - 2 / pi * asin((z2 - z1) / (z2 + z1)))}


def mirror_with_cos_for_sin(angle_deg, **stated):
    return mirror(cos(radians(angle_deg)), **stated)


def mirror_in_radians(angle_deg, **stated):
    return mirror(sin(angle_deg), **stated)


@pytest.mark.parametrize(
    ("label", "slip"),
    [
        ("P5.4", attenuator_with_eps_for_its_root),
        ("P6.4", tile_with_eps_for_its_root),
        ("P10.3", mirror_with_cos_for_sin),
        ("P10.3", mirror_in_radians),
    ],
)
def test_a_slip_in_a_line_that_is_used_indirectly_is_followed(label, slip):
    record, followed = set_of(label), 0
    for sheet in record.sheets:
        numbers = slip(**sheet.numbers[label])
        first, second = numbers
        kinds, looks = marked(record, sheet, **numbers)
        if kinds[first] == "wrong":
            assert kinds[second] in ("followed", "right") or looks, sheet.numbers
            followed += kinds[second] == "followed"
    assert followed >= 16


def slipped(record, sheet, label):
    """The answers by letter, for each line of the key's work made 30% too large in turn."""
    working = Working(record.parts, sheet.numbers[label])
    for name in working.lines:
        right = working.value(name, {})
        if isinstance(right, float) and not isnan(right):
            slip = {name: 1.3 * right}
            numbers = {x.letter: working.value(x.answer, slip) for x in record.parts if x.answer}
            if not any(map(isnan, numbers.values())):
                yield numbers


def test_one_slip_in_any_line_of_the_bank_costs_one_part_or_goes_to_a_person():
    later = []
    for label in BANK:
        record = set_of(label, 1)
        for numbers in slipped(record, record.sheets[0], label):
            kinds, looks = marked(record, record.sheets[0], **numbers)
            spoiled = [kind for kind in kinds.values() if kind != "right"]
            assert "wrong" not in spoiled[1:] or looks, (label, numbers)
            later += spoiled[1:]
    assert later.count("followed") > 0.95 * len(later) > 100


def test_a_wall_of_the_students_own_thickness_goes_to_a_person():
    """The student takes a quarter wave for the wall that reflects nothing."""
    record = set_of("P2.3")
    for sheet in record.sheets:
        stated = sheet.numbers["P2.3"]
        k0, n_paint = 2e6 * pi * stated["f_ghz"] / C, sqrt(stated["eps_paint"])
        tangent = tan(k0 * n_paint * stated["paint_mm"])
        z_paint = (1 + 1j * tangent / n_paint) / (1 + 1j * n_paint * tangent)
        z_in = 1 / (stated["eps"] * z_paint)
        loss_db = -20 * log10(abs((z_in - 1) / (z_in + 1)))
        quarter_wave_mm = pi / 2 / (k0 * sqrt(stated["eps"]))
        assert marked(record, sheet, a=quarter_wave_mm, b=loss_db)[1] == [["P2.3(b)"]]


def test_a_route_that_the_key_does_not_take_goes_to_a_person():
    record = set_of("P2.1")
    for sheet in record.sheets:
        stated = sheet.numbers["P2.1"]
        wrong_ohm = 1.5 * sqrt(stated["x_short"] * stated["x_open"])
        beta = atan(stated["x_short"] / wrong_ohm) / stated["l_m"]
        fraction = 2e6 * pi * stated["f_mhz"] / beta / C
        kinds, looks = marked(record, sheet, c=wrong_ohm, d=fraction)
        assert (kinds, looks) == ({"c": "wrong", "d": "wrong"}, [["P2.1(d)"]])


@pytest.mark.parametrize(
    ("typed", "listed"),
    [
        ({"a": 77, "b": 3, "d": 55}, [["P2.3(b)", "P2.3(d)"]]),
        ({"a": 77, "d": 55}, [["P2.3(d)"]]),
        ({"a": "0.3 cm", "d": 55}, [["P2.3(d)"]]),
        ({"a": "", "d": 55}, []),
        ({"a": 77}, []),
        ({"d": 55}, []),
    ],
)
def test_a_problem_is_listed_once_if_a_wrong_answer_comes_after_another(typed, listed):
    record = set_of("P2.3", 1)
    assert marked(record, record.sheets[0], **typed)[1] == listed


def test_answers_that_are_spoiled_alike_seldom_get_credit_for_the_soils_depth():
    record, followed = set_of("P1.3", 40), 0
    for sheet in record.sheets:
        for factor in (0.5, 0.7):
            spoiled = {x[-2]: factor * answer for x, (answer, _) in sheet.answers.items()}
            followed += marked(record, sheet, **spoiled)[0]["d"] == "followed"
    assert followed <= 3, "with the whole tolerance for every route, about 10 of these 80 do"


def test_answers_that_are_spoiled_at_random_seldom_get_credit_anywhere():
    chance, kinds = random.Random(1), []
    for label in BANK:
        record = set_of(label, 6)
        for sheet in record.sheets:
            spoiled = {}
            for heading, (answer, _) in sheet.answers.items():
                spoiled[heading[-2]] = answer * chance.uniform(1.3, 3) ** chance.choice((1, -1))
            kinds += list(marked(record, sheet, **spoiled)[0].values())[1:]
    assert kinds.count("followed") < 0.015 * len(kinds)


def kind_of(typed, answer, tolerance, others=(), **keys):
    part = Scheme("P1.1", "a", 1, "x", **keys)
    sheet = Sheet(Student(), {}, {part.heading: [answer, tolerance]})
    answers = {part.heading: typed} | {f"P9.9({n})": x for n, x in enumerate(others)}
    return outcomes(Record("", "", "", {}, [part], [sheet]), sheet, answers)[part.heading].kind


@pytest.mark.parametrize(
    ("typed", "answer", "tolerance", "figures", "kind"),
    [
        ("177", 176.667, 0.3, 3, "right"),
        ("177", 176.667, 0.3, 4, "wrong"),
        ("177.1", 176.667, 0.3, 3, "wrong"),
        ("176", 176.667, 0.3, 3, "wrong"),
        ("180", 176.667, 0.3, 3, "wrong"),
        ("176.7", 176.667, 0.001, 3, "right"),
        ("1290", 1285.0, 2, 3, "right"),
        ("1280", 1285.0, 2, 3, "right"),
        ("1230", 1234, 0.1, 3, "wrong"),  # a count
    ],
)
def test_a_rounded_answer_passes_unless_more_is_asked(typed, answer, tolerance, figures, kind):
    assert kind_of(typed, answer, tolerance, figures=figures) == kind


@pytest.mark.parametrize(
    ("typed", "wraps", "kind"),
    [
        ("243.6", 360, "right"),
        ("244", 360, "right"),
        ("-116", 360, "right"),
        ("243.6", None, "wrong"),
        ("116.4", 360, "wrong"),
        ("63.6", 360, "wrong"),
        ("63.6", 180, "right"),
        ("1e300", 360, "wrong"),
    ],
)
def test_an_angle_wraps_only_if_its_part_says_so(typed, wraps, kind):
    assert kind_of(typed, -116.4, 0.3, figures=3, wraps=wraps) == kind


@pytest.mark.parametrize("label", BANK)
def test_a_rounded_answer_passes_with_its_unit_and_the_keys_own_verdict(label):
    problem, record = BANK[label], set_of(label, 5)
    for sheet, values in zip(record.sheets, draws(problem, "test"), strict=False):
        typed, with_verdicts = {}, set()
        for part, scheme in zip(problem.parts, record.parts, strict=True):
            if not part.answer:
                continue
            typed[scheme.heading] = f"{values[part.answer]:.{part.figures}g} {part.unit}"
            if verdict := part.verdict(values):
                typed[scheme.heading] += f", {verdict}"
                with_verdicts.add(scheme.heading)
        for heading, outcome in outcomes(record, sheet, typed).items():
            assert outcome.kind == "right", outcome
            assert outcome.has_verdict == (heading in with_verdicts)


def test_a_phase_that_is_rounded_or_on_another_turn_is_carried_on():
    record = set_of("P1.3")
    for sheet in record.sheets:
        stated = sheet.numbers["P1.3"]
        phase_deg = round(sheet.answers["P1.3(b)"][0])
        size = (stated["swr"] - 1) / (stated["swr"] + 1)
        r = size * complex(cos(radians(phase_deg)), sin(radians(phase_deg)))
        depth_mm = stated["spacing_mm"] / (pi * -((1 - r) / (1 + r)).imag)
        for typed in (phase_deg, phase_deg - 360):
            kinds, looks = marked(record, sheet, b=typed, d=depth_mm)
            assert (kinds["b"], looks) == ("right", [])
            assert kinds["d"] in ("right", "followed")


@pytest.mark.parametrize(
    ("answer", "others", "kind"),
    [
        (2.806, ["0,25"], "right"),
        (2806, ["0.25"], "right"),
        (5, ["0,25"], "wrong"),
        (2.806, ["0.25"], "unread"),
        (2.806, ["17"], "unread"),
    ],
)
def test_a_students_habit_settles_a_comma_but_never_costs_the_mark(answer, others, kind):
    assert kind_of("2,806", answer, answer / 50, others) == kind


def test_a_set_from_before_figures_and_wraps_were_recorded_is_marked_as_a_new_one():
    for label in BANK:
        record = set_of(label, 0)
        parts = [replace(part, figures=None, wraps=None) for part in record.parts]
        assert _parts_of(replace(record, parts=parts), label) == record.parts
