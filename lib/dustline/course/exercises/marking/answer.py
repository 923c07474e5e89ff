"""What the kinds of exercise share: reading a number, and the result of marking."""

import cmath
from numbers import Number
from typing import Any, NamedTuple

import numpy as np


class Miss(NamedTuple):
    """What is wrong with an answer. If that does not explain it, the next hint is due."""

    message: str = ""
    earns_hint: bool = False


class NotNumbersError(ValueError):
    """The answer is not as many numbers as the exercise asks for; the message may say why."""


def numbers_in(answer: Any) -> list[complex]:
    """The finite numbers in an answer, of whatever type: Fraction, Decimal, NumPy's or SymPy's."""
    if getattr(answer, "unit", None) is not None or getattr(answer, "units", None) is not None:
        raise NotNumbersError("Leave out the unit, and use the one that the exercise names.")
    if isinstance(answer, str):
        raise NotNumbersError("That is text: leave out the quotation marks, and any unit or %.")
    if isinstance(answer, list | tuple):
        return [number for part in answer for number in numbers_in(part)]
    if np.ndim(answer):
        return numbers_in(np.asanyarray(answer).tolist())
    is_number = isinstance(answer, Number | np.ndarray) or hasattr(answer, "__complex__")
    try:
        value = complex(answer) if is_number and not isinstance(answer, bool) else cmath.nan
    except (TypeError, ValueError, OverflowError):
        value = cmath.nan
    if not cmath.isfinite(value):
        raise NotNumbersError("")
    return [value]


def rounded(value: complex, figures: int) -> complex:
    return complex(float(f"{value.real:.{figures}g}"), float(f"{value.imag:.{figures}g}"))


def written(value: Any, figures: int = 4) -> str:
    """A number, or lists of them, as a student would type it."""
    if isinstance(value, np.ndarray):
        return written(value.tolist(), figures)
    if isinstance(value, list | tuple):
        inner = ", ".join(written(part, figures) for part in value)
        return f"[{inner}]" if isinstance(value, list) else f"({inner})"
    if isinstance(value, complex | float):
        return f"{value + 0 if value.imag else value.real + 0:.{figures}g}"  # + 0 corrects a -0
    return repr(value)
