"""Read what a student's function returned, and compare it with what is right."""

from collections.abc import Callable
from typing import Any

import numpy as np

TOLERANCE = 1e-3
# What a part that should vanish may be: beside the size of its result, and absolutely.
_BESIDE_ITS_RESULT, _ROUNDING = 1e-5, 1e-12


def plain(result: Any) -> Any:
    """The same in Python's own types, whether it came as NumPy's, SymPy's or mpmath's."""
    if hasattr(result, "tolist"):
        result = result.tolist()
    if isinstance(result, tuple | list):
        parts = [plain(part) for part in result]
        return tuple(parts) if isinstance(result, tuple) else parts
    if isinstance(result, str | int | float):
        return result
    try:
        return complex(result)
    except (TypeError, ValueError, OverflowError):
        return result


def form(result: Any) -> Any:
    """How the numbers and words of a plain result are grouped; None for anything else."""
    if isinstance(result, tuple | list):
        return [form(part) for part in result]
    if isinstance(result, str):
        return "word"
    return "number" if isinstance(result, int | float | complex) else None


def each(change: Callable[[Any], Any], value: Any) -> Any:
    """`value`, with each number in it changed."""
    if isinstance(value, tuple | list):
        return type(value)(each(change, part) for part in value)
    return value if isinstance(value, str) else change(value)


def agrees(theirs: Any, right: Any, shifted: Any = None, tolerance: float = TOLERANCE) -> bool:
    """Whether two plain results agree, each real and each imaginary part judged on its own.

    So a small loss cannot hide beside a large real part. `shifted` is the right result with its
    constants rounded, and each part may be off by as much more as that rounding moves it.
    """
    if form(theirs) != form(right):
        return False
    shifted = right if shifted is None else shifted
    if isinstance(right, tuple):
        return all(agrees(*three, tolerance) for three in zip(theirs, right, shifted, strict=True))
    if "word" in str(form(right)):
        return bool(theirs == right)
    given, wanted, moved = (np.asarray(value, dtype=complex) for value in (theirs, right, shifted))
    floor = _BESIDE_ITS_RESULT * np.max(abs(wanted[np.isfinite(wanted)]), initial=0) + _ROUNDING
    for part in (np.real, np.imag):
        allowed = tolerance * abs(part(wanted)) + abs(part(moved - wanted)) + floor
        if not np.all((abs(part(given - wanted)) <= allowed) | (given == wanted)):
            return False
    return True
