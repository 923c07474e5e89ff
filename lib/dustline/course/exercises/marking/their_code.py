"""What can be said of a student's code, apart from its physics."""

import ast
import inspect
import linecache
import re
import textwrap
import traceback
from typing import Any
from warnings import WarningMessage

import numpy as np

_KEEP_IT_COMPLEX = (
    "The math module and float() know only real numbers, so use NumPy's functions, such as "
    "np.sqrt and np.tan. An array holds complex numbers only if it is made with dtype=complex."
)
_NEGATIVE_ROOT = (
    "A real number has no square root if it is negative, and no arcsine if it is above 1. "
    "If that is the cause, make the number complex first, as in np.sqrt(number + 0j)."
)
_ADVICE_BY_ERROR = {
    r"real number, not '?complex|convert complex to": (
        f"There the imaginary part would be dropped. {_KEEP_IT_COMPLEX}"
    ),
    r"'[<>]=?' not supported .*'complex'": (
        "Complex numbers have no order. Compare their .real or their .imag."
    ),
    r"math domain error|expected a nonnegative input": _NEGATIVE_ROOT,
}


def _statements(function: Any) -> list[str] | None:
    """The body without its docstring, or None where Python has not kept the source."""
    try:
        node = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError, IndexError):
        return None
    if not isinstance(node, ast.FunctionDef) or node.name != function.__name__:
        return None
    return [ast.unparse(line) for line in node.body[ast.get_docstring(node) is not None :]]


def is_stub(function: Any) -> bool:
    """Whether it is still as the notebook gave it: it uses nothing, and returns None."""
    if not inspect.isfunction(function):
        return False
    if (statements := _statements(function)) is not None:
        return set(statements) <= {"return None", "return", "pass", "..."}
    code = function.__code__
    if code.co_names or code.co_nlocals > len(inspect.signature(function).parameters):
        return False
    try:
        return function(*[None] * code.co_argcount) is None
    except Exception:  # so it does use its arguments
        return False


def why_none(function: Any) -> str:
    stops = "Python leaves a function at the first return, so the code below it never runs."
    if "return None" in (_statements(function) or [])[:-1]:
        return f"Delete the line `return None`. {stops}"
    return (
        "Your function gives back None. End it with `return` and your result; printing is not "
        f"enough. If the line `return None` is still there, delete it. {stops}"
    )


def _place(frame: traceback.FrameSummary, function: Any) -> str:
    place = f"in {frame.name}, line {frame.lineno}"
    # The web edition gives each cell a title. Jupyter gives it a file's name, which helps nobody.
    has_title = not frame.filename.endswith((".py", ">"))
    if has_title and frame.filename != function.__code__.co_filename:
        place += f" of {frame.filename}"
    return f"{place}: {frame.line}" if frame.line else place


def their_error(error: Exception, function: Any) -> str:
    """The exception, with the lines of the student's own code that led to it."""
    namespace = getattr(function, "__globals__", None)
    steps = traceback.walk_tb(error.__traceback__)
    theirs = [(frame, line) for frame, line in steps if frame.f_globals is namespace]
    lines = [f"your code raised {type(error).__name__}: {error}"]
    for frame in traceback.StackSummary.extract(iter(theirs[-4:])):
        lines.append(f"    {_place(frame, function)}")
    for words, advice in _ADVICE_BY_ERROR.items():
        if re.search(words, str(error)):
            lines.append(advice)
    return "\n".join(lines)


def their_warning(caught: list[WarningMessage]) -> str:
    """The first warning that can account for a wrong result, in a student's terms."""
    for warning in caught:
        line = linecache.getline(warning.filename, warning.lineno).strip()
        where = f"In the line `{line}`," if line else "In your code,"
        if issubclass(warning.category, np.exceptions.ComplexWarning):
            return f"{where} the imaginary part of a number was dropped. {_KEEP_IT_COMPLEX}"
        if re.search("invalid value .* (sqrt|arcsin|arccos|power)", str(warning.message)):
            return f"{where} NumPy gave nan, which means 'not a number'. {_NEGATIVE_ROOT}"
    return ""
