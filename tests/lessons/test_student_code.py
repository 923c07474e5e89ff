"""Functions as students write them: the right ones pass, and the wrong are told the truth."""

import ast
import cmath
import math

import numpy as np
import pytest
import sympy
from IPython.core.compilerop import CachingCompiler

from dustline import course
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Function, Question
from support.worked_solutions import defined, worked_solution


@pytest.fixture
def reply(capsys):
    def reply(exercise, answer):
        course.check(exercise, answer)
        return capsys.readouterr().out

    return reply


def fading(square):
    root = np.sqrt(square + 0j)
    return -root if root.imag > 0 else root


def lossless_if_negative(square):
    return -1j * np.sqrt(-square.real) if square.real < 0 else np.sqrt(square + 0j)


def constants(root=fading, eta=lambda eps, n: 376.7303 / n, c=299_792_458):
    return lambda eps, f: (2e9j * np.pi * f / c * root(eps), eta(eps, root(eps)))


def reflection(tan=np.tan, sqrt=np.sqrt, c=299_792_458):
    def walk(permittivities, thicknesses_m, f):
        z = 1
        for eps, length in zip(permittivities[::-1], thicknesses_m[::-1], strict=True):
            n = sqrt(eps)
            tangent = tan(2e9 * np.pi * f / c * n * length)
            z = (z + 1j * tangent / n) / (1 + 1j * z * n * tangent)
        return (z - 1) / (z + 1)

    return walk


def line(root=fading, out=lambda value: value):
    def in_stack(eps, source_eps, angle_deg, polarization):
        q = root(eps - source_eps * math.sin(math.radians(angle_deg)) ** 2)
        return out(q), out(q / eps if polarization == "TM" else 1 / q)

    return in_stack


def matrix(root=fading, dtype=complex, c=299_792_458, out=np.asarray):
    def of_layer(eps, length, source_eps, f, *wave):
        q, z = line(root)(eps, source_eps, *wave)
        phase, m = 2e9 * np.pi * f / c * q * length, np.zeros((2, 2), dtype)
        m[0, 0] = m[1, 1] = np.cos(phase)
        m[0, 1], m[1, 0] = 1j * np.sin(phase) * z, 1j * np.sin(phase) / z
        return out(m)

    return of_layer


def solver(root=fading, in_layers=None, c=299_792_458):
    def solve(layers, source_eps, load_eps, f, *wave):
        fields = [1, 1 / line(root)(load_eps, source_eps, *wave)[1]]
        for layer in layers[::-1]:
            fields = matrix(in_layers or root, c=c)(*layer, source_eps, f, *wave) @ fields
        e, zh = fields[0], fields[1] * line()(source_eps, source_eps, *wave)[1]
        return (e - zh) / (e + zh), 2 / (e + zh)

    return solve


def efficiencies(square):
    def of_grain(eps, diameter_um, f):
        size, xi = np.pi * f * diameter_um / 299_792.458, (eps - 1) / (eps + 2)
        return -4 * size * xi.imag, 8 / 3 * size**4 * square(xi)

    return of_grain


def permittivity(log=np.log, out=lambda eps: eps):
    return lambda p, turns, length, f, cutoff: out(
        ((1j * log(p) + 2 * np.pi * turns) * 0.299792458 / (2 * np.pi * f * length)) ** 2
        + (cutoff / f) ** 2
    )


STUDENTS = [
    ("1.4", constants(c=3e8, eta=lambda eps, n: 120 * np.pi / n), "✓"),
    ("1.4", constants(c=2.98e8), "1 part in 1,000"),
    ("1.4", constants(eta=lambda eps, n: 376.73 * np.sqrt(1 / eps)), "η = jωμ/γ"),
    ("1.4", constants(root=np.sqrt), "wrong square root"),
    ("1.4", constants(root=lambda eps: fading(eps.real)), "without loss"),
    ("1.4", constants(root=lossless_if_negative), "not yet"),
    ("1.4", constants(root=math.sqrt), "imaginary part would be dropped"),
    ("1.4", constants(root=lambda eps: eps**0.5 if eps > 0 else 1), "have no order"),
    ("2.4", reflection(cmath.tan, cmath.sqrt, c=3e8), "✓"),
    ("2.4", reflection(tan=math.tan), "imaginary part of a number was dropped"),
    ("2.4", reflection(math.tan, cmath.sqrt), "imaginary part would be dropped"),
    ("2.4", lambda *case: reflection()(*case).real, "imaginary part was dropped"),
    ("3.4", lambda eps, *wave: line(lossless_if_negative)(eps, 1, *wave), "not yet"),
    ("7.4", efficiencies(lambda xi: abs(xi) ** 2), "✓"),
    ("7.4", efficiencies(lambda xi: xi**2), "with abs"),
    ("7.4", efficiencies(lambda xi: (xi**2).real), "Hint"),
    ("7.4", efficiencies(lambda xi: xi.real**2), "Hint"),
    ("9.4", line(out=sympy.sympify), "✓"),
    ("9.4", line(np.sqrt, out=sympy.sympify), "wrong square root"),
    ("9.4", line(sympy.sqrt), "wrong square root"),
    ("9.4", line(lambda square: np.sqrt(square if square.imag else square.real)), "gave nan"),
    ("9.4", line(lambda s: cmath.sqrt(s) if s.imag else math.sqrt(s.real)), "complex first"),
    ("10.4", matrix(c=3e8, out=sympy.Matrix), "✓"),
    ("10.4", matrix(np.sqrt), "✓"),
    ("10.4", matrix(dtype=float), "imaginary part of a number was dropped"),
    ("10.4", matrix(lossless_if_negative), "dropped the loss"),
    ("10.5", solver(in_layers=np.sqrt, c=3e8), "✓"),
    ("10.5", solver(np.sqrt), "wrong square root"),
    ("10.5", solver(lossless_if_negative), "dropped the loss"),
    ("10.5", solver(in_layers=lossless_if_negative), "dropped the loss"),
    ("10.5", solver(lossless_if_negative, in_layers=fading), "dropped the loss"),
    ("11.4", permittivity(log=lambda p: 1j * np.angle(p)), "loss is left out"),
    ("11.4", permittivity(out=np.real), "loss is left out"),
    ("11.4", permittivity(out=lambda eps: eps + 0.02j * eps.imag), "imaginary part is not"),
]


@pytest.mark.parametrize(("exercise", "function", "words"), STUDENTS)
def test_a_function_is_accepted_or_told_its_true_slip(reply, exercise, function, words):
    said = reply(exercise, function)
    assert words in said
    assert ("That is close" in said) == ("1 part in" in words)
    assert ("wrong square root" in said) == (words == "wrong square root")


class RoundedConstants(ast.NodeTransformer):
    def visit_Constant(self, node):
        for rounded in (3e8, 300.0, 0.3, 8.85e-12, 377.0):
            if isinstance(node.value, int | float) and abs(node.value / rounded - 1) < 1e-3:
                return ast.Constant(rounded)
        return node


@pytest.mark.parametrize("exercise", [n for n in ANSWERS if isinstance(ANSWERS[n], Function)])
def test_a_worked_solution_passes_with_a_textbooks_rounded_constants(reply, exercise):
    source = ast.unparse(RoundedConstants().visit(ast.parse(worked_solution(exercise))))
    assert reply(exercise, defined(source)).startswith("✓")


def test_a_small_loss_in_a_number_is_judged_on_its_own():
    question = Question(lambda: 4 - 0.02j, "as a permittivity", ())
    assert question.mark(4.002 - 0.0201j) is None
    assert "imaginary part is missing" in question.mark(4).message
    assert "wrong sign" in question.mark(4 + 0.02j).message
    assert question.mark(4 - 0.04j).earns_hint


STUB = 'def mine(eps, frequency_ghz):\n    """Return the pair."""\n    return None  # replace\n'
BODIES = [
    (STUB, "complete the function"),
    (STUB.replace("return None", "pass"), "complete the function"),
    (f"{STUB}    n = eps**0.5\n    return n, 1 / n\n", "the code below it never runs"),
    (STUB.replace("return None", "print(eps)"), "printing is not enough"),
    (STUB.replace("None", "eps, frequency_ghz"), "it should be"),
]


@pytest.mark.parametrize(("source", "words"), BODIES)
def test_a_stub_is_told_from_an_attempt_with_no_source_to_read(reply, source, words):
    assert words in reply("1.4", defined(f"{source}solution = mine"))


@pytest.mark.parametrize(("source", "words"), BODIES)
def test_a_stub_is_told_from_an_attempt_in_a_cell(reply, source, words):
    cell = f"{source}solution = mine"
    said = reply("1.4", defined(compile(cell, CachingCompiler().cache(cell), "exec")))
    assert words in said
    assert ("Delete the line" in said) == ("never runs" in words)
