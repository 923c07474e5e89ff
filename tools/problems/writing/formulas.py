"""What a problem's formulas may use, and their values."""

import ast
import cmath
import keyword
import math
import re
import warnings
from functools import cache
from types import CodeType
from typing import Any, NamedTuple

from .. import ProblemError

Values = dict[str, Any]

CONSTANTS = {
    "c": 299_792_458.0,
    "eps0": 8.8541878188e-12,
    "mu0": 4e-7 * math.pi,
    "eta0": 376.730313,
}
_REAL = (
    "pi sqrt cbrt exp log log10 floor ceil "
    "sin cos tan asin acos atan atan2 sinh cosh tanh degrees radians"
)
_COMPLEX = {
    "csqrt": cmath.sqrt,
    "cexp": cmath.exp,
    "clog": cmath.log,
    "ctanh": cmath.tanh,
    "phase": cmath.phase,
}
CALCULATOR: Values = {name: getattr(math, name) for name in _REAL.split()} | _COMPLEX
_INSTEAD = {
    "ln": "log",
    "e": "exp(1)",
    "j": "1j",
    "i": "1j",
    "π": "pi",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
}
_AS_PRINTED = {"^": "**", "×": "*", "·": "*", "−": "-", "≤": "<=", "≥": ">="}
_ON_BITS = (ast.BitAnd, ast.BitOr, ast.LShift, ast.RShift)


class UnfitError(Exception):
    """These numbers make a poor problem, and others should be drawn."""


class Formula(NamedTuple):
    text: str
    where: str

    @property
    def names(self) -> set[str]:
        return set(_names_in(self.text))


@cache
def _names_in(text: str) -> tuple[str, ...]:
    return tuple(node.id for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name))


def as_python(text: str) -> str:
    """In Python itself ^ is exclusive or, which binds more loosely than a sum."""
    return re.sub(r"<<\s*(\w+)\s*>>", r"\1", text).translate(str.maketrans(_AS_PRINTED))


def require_name(name: str, where: str) -> None:
    if not name.isidentifier() or keyword.iskeyword(name):
        raise ProblemError(f"{where}: a formula cannot use the name {name}; try one like lambda_mm")


def _works_on_bits(node: ast.AST) -> bool:
    """As x > 1 & y > 2 does. Between bracketed comparisons, & and | mean what they seem to."""
    return (
        isinstance(node, ast.BinOp)
        and isinstance(node.op, _ON_BITS)
        and not isinstance(node.right, ast.Compare)
    )


def read_formula(given: Any, where: str) -> Formula:
    text = as_python(str(given)).strip()
    try:
        with warnings.catch_warnings(action="error", category=SyntaxWarning):  # as of 2(a + b)
            _compiled(text)
    except SyntaxError:
        raise ProblemError(
            f"{where}: {given!r} is no formula; write it as in 2 * pi * abs(a - b)^2, with every * "
            "and bracket, no unit, and == for equality"
        ) from None
    if any(map(_works_on_bits, ast.walk(ast.parse(text)))):
        raise ProblemError(f"{where}: in {given!r}, write and, or, < or > for &, |, << or >>")
    return Formula(text, where)


@cache
def _compiled(text: str) -> CodeType:
    return compile(text, "formula", "eval")


def _fix(error: Exception) -> str:
    if isinstance(error, NameError):
        if error.name in _INSTEAD:
            return f"write {_INSTEAD[error.name]}"
        return f"show <<{error.name}>> in the question, or work it out on an earlier line"
    if "not callable" in str(error):
        return "put * before a bracket, and give no quantity the name of a function that you use"
    if "complex" in str(error):
        return "for a complex number use csqrt, cexp, clog, ctanh, abs or .real"
    return "see docs/writing-problems.md for what a formula may use"


def evaluated(formula: Formula, names: Values) -> Any:
    try:
        return eval(_compiled(formula.text), names)
    except (ArithmeticError, ValueError) as error:  # such as a critical angle that does not exist
        raise UnfitError(f"{formula.where}: {error}") from None
    except (NameError, TypeError, AttributeError, LookupError) as error:
        raise ProblemError(f"{formula.where}: {error}; {_fix(error)}") from None
