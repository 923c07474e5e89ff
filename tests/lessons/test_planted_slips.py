"""Every slip planted in a worked solution is refused, unless it changes no result."""

import ast
import random
import re
import warnings

import numpy as np
import pytest

from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Function
from support.worked_solutions import defined, worked_solution

each_function = pytest.mark.parametrize(
    "exercise", [name for name, task in ANSWERS.items() if isinstance(task, Function)]
)

OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.MatMult: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.Gt: [ast.Lt, ast.GtE],
    ast.Lt: [ast.Gt, ast.LtE],
    ast.GtE: [ast.Lt, ast.Gt],
    ast.LtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
}
CONFUSED = {"sin": "cos", "cos": "sin", "tan": "tanh", "tanh": "tan", "real": "imag"}
CONFUSED |= {"imag": "real", "log": "log10", "log10": "log", "sum": "mean", "max": "min"}
CONFUSED |= {"min": "max", "all": "any", "any": "all", "radians": "degrees", "arctan": "arctanh"}
SPOILED = ["_np.real({0})", "abs({0})", "_np.conj({0})", "-({0})"]
LOSSLESS_IF_NEGATIVE = "_np.where(_np.real({0}) < 0, _np.real({0}) + 0j, {0})[()]"


def slips_in(node, arguments):
    """Wrong expressions to stand in the place of this one."""
    text = ast.unparse(node)
    if isinstance(node, ast.BinOp):
        for operator in OPERATORS.get(type(node.op), []):
            yield ast.unparse(ast.BinOp(node.left, operator(), node.right))
        yield from map(ast.unparse, (node.left, node.right))
        yield ast.unparse(ast.BinOp(node.right, node.op, node.left))
    elif isinstance(node, ast.Compare):
        for operator in OPERATORS.get(type(node.ops[0]), []):
            yield ast.unparse(ast.Compare(node.left, [operator(), *node.ops[1:]], node.comparators))
        yield from ("True", "False")
    elif isinstance(node, ast.UnaryOp):
        yield ast.unparse(node.operand)
    elif isinstance(node, ast.Constant) and type(node.value) in (int, float, complex):
        yield from (f"{text} + 1", f"{text} * 2", f"-{text}")
    elif isinstance(node, ast.Attribute) and node.attr in CONFUSED:
        yield ast.unparse(ast.Attribute(node.value, CONFUSED[node.attr]))
    elif isinstance(node, ast.Call) and node.args:
        yield (first := ast.unparse(node.args[0]))
        if re.search("sqrt|root", name := ast.unparse(node.func)):
            yield f"{name}({LOSSLESS_IF_NEGATIVE.format(first)})"
    elif isinstance(node, ast.Name) and node.id in arguments:
        yield from sorted(arguments - {node.id})
    if isinstance(node, ast.BinOp | ast.Call) or text in arguments:
        yield from (spoiled.format(text) for spoiled in SPOILED)


def mutants(source):
    """The source with one slip in it, for each slip in each function; a loop could hang."""
    lines = source.encode().splitlines(keepends=True)
    for function in ast.parse(source).body:
        if not isinstance(function, ast.FunctionDef):
            continue
        arguments = {argument.arg for argument in function.args.args}
        for statement in function.body:
            nodes = list(ast.walk(statement))
            if any(isinstance(node, ast.While) for node in nodes):
                continue
            for node in nodes:
                if not isinstance(node, ast.expr) or node.lineno != node.end_lineno:
                    continue
                if isinstance(getattr(node, "ctx", None), ast.Store):
                    continue
                line = lines[node.lineno - 1]
                for slip in slips_in(node, arguments):
                    new = line[: node.col_offset] + f"({slip})".encode()
                    new += line[node.end_col_offset :]
                    whole = b"".join([*lines[: node.lineno - 1], new, *lines[node.lineno :]])
                    yield new.decode().strip(), f"import numpy as _np\n{whole.decode()}"


def outcome(function, case):
    try:
        result = function(*case)
        return np.hstack([np.ravel(part) for part in result] if type(result) is tuple else [result])
    except Exception:
        return None


def same(one, other):
    if one is None or other is None or one.shape != other.shape:
        return False
    if one.dtype.kind not in "iufc" or other.dtype.kind not in "iufc":
        return np.array_equal(one, other)
    return np.allclose(one, other, rtol=0.01, atol=1e-9)


def is_positive(result):
    return result.dtype.kind == "f" and all(result > -1e-9)


def other_inputs(task, solution):
    """Inputs that the marking does not try: its own shuffled, with other losses and signs."""
    draw = random.Random(0)
    cases = [*task.cases, *(case for cases in task.traps.values() for case in cases)]

    def varied(value, name):
        if isinstance(value, list | tuple):
            return type(value)(varied(part, name) for part in value)
        if isinstance(value, complex) and ("eps" in name or name in ("layers", "permittivities")):
            return complex(value.real * draw.choice([1, 1, 0.2, -0.7]), draw.choice([0, -0.1, -2]))
        return value

    # Where a result is a power or the like, inputs that make it negative describe nothing real.
    is_a_size = all(is_positive(outcome(solution, case)) for case in cases)
    for _ in range(100):
        case = [varied(draw.choice(cases)[i], name) for i, name in enumerate(task.parameters)]
        right = outcome(solution, case)
        if same(right, outcome(task.expected, case)) and (is_positive(right) or not is_a_size):
            yield case, right


@each_function
def test_each_planted_slip_is_refused(exercise, monkeypatch):
    task, source = ANSWERS[exercise], worked_solution(exercise)
    assert task.mark(defined(source)) is None
    monkeypatch.setattr(Function, "_accounts_for", lambda *_: False)  # naming a slip is slow
    with warnings.catch_warnings(action="ignore"):
        others = list(other_inputs(task, defined(source)))
        planted = [(line, defined(mutant)) for line, mutant in mutants(source)]
        passed = [(line, function) for line, function in planted if task.mark(function) is None]
        missed = {
            line: case
            for line, function in passed
            for case, right in others
            if not same(outcome(function, case), right)
        }
    assert len(others) >= 10
    assert len(planted) - len(passed) >= 10
    assert not missed, "\n".join(f"{line}\n  is wrong for {case}" for line, case in missed.items())
