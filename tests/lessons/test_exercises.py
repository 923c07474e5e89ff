from decimal import Decimal
from fractions import Fraction

import astropy.units
import numpy as np
import pytest
import sympy

import dustline as dl
from dustline import course
from dustline.course.exercises import replies as exercises
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Design, Function, Question
from dustline.course.exercises.marking.answer import rounded


def each(kind):
    return pytest.mark.parametrize("exercise", [n for n in ANSWERS if isinstance(ANSWERS[n], kind)])


@pytest.fixture
def reply(capsys):
    def reply(exercise, answer):
        course.check(exercise, answer)
        return capsys.readouterr().out

    exercises._hints_given.clear()
    return reply


@each(Question)
def test_a_number_is_right_when_rounded_and_each_slip_is_named(reply, exercise):
    task = ANSWERS[exercise]
    right = complex(task.expected())
    for answer in (right * (1 + 0.75 * task.tolerance), rounded(right, 2), rounded(right, 3)):
        assert reply(exercise, answer).startswith("✓")
    for multiple, explanation in task.slips.items():
        assert explanation in reply(exercise, multiple * right)
    assert "not yet" in reply(exercise, 1000 * right)
    assert task.hints[0] in reply(exercise, (1.7 + 0.77j) * right)


@pytest.mark.parametrize("exercise", ANSWERS)
def test_an_exercise_has_hints_in_steps(exercise):
    assert len(set(ANSWERS[exercise].hints)) >= 2


def test_each_miss_earns_the_next_hint_and_a_named_slip_earns_none(reply):
    hints = ANSWERS["1.3"].hints
    assert "Hint" not in reply("1.3", 6 + 1.5j)
    said = [reply("1.3", 2) for _ in range(4)]
    assert [[hint in text for hint in hints].index(True) for text in said] == [0, 1, 2, 2]


def test_every_permeability_that_reflects_under_a_hundredth_is_right(reply):
    r = 0.00999 * np.exp(2j * np.pi * np.arange(24) / 24)
    for mu in (6 - 1.5j) * ((1 + r) / (1 - r)) ** 2:
        assert abs(dl.fresnel(dl.Material(6 - 1.5j, 0, mu), frequency_ghz=37).r) < 0.01
        assert reply("1.3", mu).startswith("✓")


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("8.2", 0.18, "right."),
        ("8.2", 0.2, "If you rounded it"),
        ("5.1", 66, "That is the percentage"),
        ("5.2", 89, "That is the percentage"),
        ("5.2", Fraction(8, 9), "right."),
        ("5.2", Decimal("0.889"), "right."),
        ("5.2", sympy.Rational(8, 9), "right."),
        ("5.2", np.array([8 / 9]), "right."),
        ("5.1", "66%", "That is text"),
        ("1.2", 3.3 * astropy.units.mm, "Leave out the unit"),
        ("1.2", 0.0033, "1,000 times too small. Give it in mm"),
        ("3.1", 0.448, "in radians"),
        ("8.3", 2.56, "right."),
        ("8.3", 2.57, "is 10.1; aim for 9.5 to 10"),
        ("8.3", 2.5601, "is 10.02; aim"),
        ("8.2", -0.176, "not the sign"),
        ("3.1", 30, "divides the sine"),
        ("9.5", 30, "below the critical angle"),
        ("9.6", (1.22, 39.23), "changed places"),
        ("10.3", (6.2, 0.86, 1.94, 1.54), "changed places"),
        ("3.2", 30, "critical angle"),
        ("1.5", 0.286, "in micrometres?"),
        ("8.3", 2500, "in kilometres?"),
        ("2.2", (np.sqrt(dl.SAND.permittivity), 1.453), "right."),
        ("2.2", (1.943, 1.453 + 0.002j), "thickness_mm = 1.453+0.002j is complex"),
        ("2.2", (1.943 + 0.1j, 1.453), "permittivity = 1.943+0.1j has the sign of gain"),
        ("2.2", (1.943, 0.001453), "in millimetres?"),
        ("2.3", 4.53 + 0.02j, "thickness_mm = 4.53+0.02j is complex"),
        ("2.3", 2.26, "thickness_mm = 2.26 is out of range; it must be at least 4"),
        ("11.2", 4.524, "Bruggeman"),
        ("11.2", 4.52, "Bruggeman"),
        ("11.2", 4.5, "Bruggeman"),
        ("11.2", 4.6, "right."),
        ("11.2", 4.66, "right."),
        ("1.3", 6 - 1.21j, "each on its own"),
        ("4.3", (49.8, 1.45), "Is the fraction a percentage?"),
    ],
)
def test_an_answer_is_accepted_or_told_its_true_slip(reply, exercise, answer, words):
    assert words in reply(exercise, answer)


@each(Design)
def test_a_design_names_the_number_at_fault(reply, exercise):
    parameters = ANSWERS[exercise].parameters
    for place, parameter in enumerate(parameters):
        for bad in (-1e9, 2 + 1j):
            answer = [min(p.low + 1, p.high) for p in parameters]
            answer[place] = bad
            assert f"not yet. {parameter.name} = " in reply(exercise, answer)


@pytest.mark.parametrize(
    "answer", ["half", np.nan, [1, 2, 3], [[1], [1, 2]], {}, ..., True, 10**400, sympy.Symbol("x")]
)
def test_an_answer_of_the_wrong_kind_is_no_traceback(reply, answer):
    assert "Give one number" in reply("1.1", answer)
    assert "Give the pair (permittivity, thickness_mm)" in reply("2.2", answer)
    assert "Give a function of (eps, frequency_ghz)" in reply("1.4", answer)


@each(Function)
def test_a_function_is_marked_and_each_slip_is_named(reply, exercise):
    task = ANSWERS[exercise]
    assert reply(exercise, task.expected).startswith("✓")
    assert "complete the function" in reply(exercise, lambda *case: None)
    assert f"Return {task.results}" in reply(exercise, lambda *case: "answer")
    assert "not yet" in reply(exercise, lambda *case: np.ones((3, 3)).view(np.matrix))
    for explanation, slipped in task.slips.items():
        assert explanation in reply(exercise, slipped)


def tilted(root=np.emath.sqrt, radians=np.radians, tm="TM", turn=lambda value: value):
    def line(eps, angle_deg, polarization):
        q = root(eps - np.sin(radians(angle_deg)) ** 2)
        return turn(q), turn(q / eps if polarization == tm else 1 / q)

    return line


def fading(square):
    return -1j * np.sqrt(-square.real) if square.imag == 0 > square.real else np.sqrt(square)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (tilted(fading), "✓"),
        (tilted(), "wrong square root"),
        (tilted(fading, radians=float), "takes angle_deg for radians"),
        (tilted(fading, turn=np.conj), "other time convention"),
        (lambda *case: np.multiply(tilted(fading)(*case), (1, 376.73)), "is in ohms"),
        (tilted(fading, tm="TE"), "TE and TM have changed places"),
        (tilted(fading, turn=lambda value: 1.002 * value), "That is close"),
    ],
)
def test_the_usual_slips_in_a_function(reply, function, words):
    assert words in reply("3.4", function)


@each(Question)
def test_a_number_on_the_edge_of_its_tolerance_is_right(exercise):
    task = ANSWERS[exercise]
    if not complex(right := task.expected()).imag:
        for side in (-1, 1):
            assert task.mark(float(f"{right.real * (1 + side * task.tolerance):.12g}")) is None


def test_the_first_input_that_fails_is_shown_with_both_values(reply):
    said = reply("3.4", lambda eps, angle_deg, polarization: (2, 0.5))
    assert "eps=4, angle_deg=60, polarization='TM'" in said
    assert "yours gives  (2, 0.5)" in said
    assert f"it should be ({13**0.5 / 2:.6g}, {13**0.5 / 8:.6g})" in said


def test_an_exception_is_shown_as_the_students_own(reply):
    def mine(eps, frequency_ghz):
        return eps.no_such_part

    said = reply("1.4", mine)
    assert "your code raised AttributeError" in said
    assert "return eps.no_such_part" in said
    assert "marking" not in said


def test_a_function_that_changes_its_input_cannot_spoil_the_next_check(reply):
    def mine(permittivities, thicknesses_m, frequency_ghz):
        permittivities.clear()
        return 0

    reply("2.4", mine)
    assert reply("2.4", ANSWERS["2.4"].expected).startswith("✓")


@pytest.mark.parametrize(
    ("stop", "rise_ends_it", "curve", "right", "words"),
    [
        (-1, False, [1, 5, 2], 3, "last point is left out"),
        (None, True, [9, 5, 6, 1], 8, "rise does not end a setback"),
    ],
)
def test_a_setback_runs_to_the_last_point_and_through_a_rise(
    reply, stop, rise_ends_it, curve, right, words
):
    def mine(curve):
        highest, setback = curve[0], 0
        for i, value in enumerate(curve[1:stop]):
            highest = value if rise_ends_it and value > curve[i] else max(highest, value)
            setback = max(setback, highest - value)
        return curve[-1] - curve[0], setback

    assert ANSWERS["6.4"].expected(np.array(curve))[1] == right != mine(curve)[1]
    assert words in reply("6.4", mine)


def test_the_powers_of_exercise_5_4_are_the_solvers():
    layers = [dl.Layer(dl.CLAY, 0.003)]
    solution = dl.solve(layers, frequency_ghz=37, load=dl.Material(4 - 3j))
    theirs = ANSWERS["5.4"].expected(solution.r, solution.t, 1, (4 - 3j) ** -0.5)
    assert theirs == pytest.approx(
        (solution.reflectance, solution.transmittance, solution.absorptance)
    )


def test_a_wrong_solution_or_check_prints_the_line_that_fails_nbval(capsys):
    course.reveal("1.1", 0.5)
    course.agree("two routes", 1.001, 1, within=1e-4)
    course.agree("two routes", np.nan, 1)
    assert [line[0] for line in capsys.readouterr().out.splitlines()] == ["✗"] * 3
