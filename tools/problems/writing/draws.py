"""Draw a problem's numbers, and work its solution with them.

Sheets must come out the same in every release, so nothing here may change what is drawn.
"""

import hashlib
import json
import math
import sys
import unicodedata
from collections.abc import Iterator
from itertools import count
from typing import Any

from .. import ProblemError
from .formulas import CALCULATOR, CONSTANTS, Formula, UnfitError, Values, evaluated
from .problem import Problem

FIGURES = 4
ATTEMPTS = 300

# As a student may remember them.
_ROUGH_CONSTANTS = {"c": 3e8, "eps0": 8.85e-12, "mu0": 4e-7 * math.pi, "eta0": 377.0}


def rounded(value: Any, figures: int = FIGURES) -> Any:
    if isinstance(value, complex):
        return complex(rounded(value.real, figures), rounded(value.imag, figures))
    return value if isinstance(value, int) else float(f"{value:.{figures}g}")


def _value(formula: Formula, names: Values) -> Any:
    value = evaluated(formula, names)
    if not isinstance(value, int | float | complex):
        raise ProblemError(
            f"{formula.where}: {formula.text} gives no number; write a decimal with a point"
        )
    # Unlike isfinite, this can judge a whole number that is too large for a float.
    if not all(abs(part) <= sys.float_info.max for part in (value.real, value.imag)):
        raise UnfitError(f"{formula.where} is not finite")
    return value


def _worked(problem: Problem, stated: Values, *, roughly: bool) -> Values:
    """Only what the sheet states is known. `roughly` is as a student works, rounding each line."""
    constants = _ROUGH_CONSTANTS if roughly else CONSTANTS
    names = CALCULATOR | constants | stated
    found = {}
    for name, formula in problem.work:
        value = _value(formula, names)
        names[name] = found[name] = rounded(value) if roughly else value
    return found


def solved(problem: Problem, numbers: Values) -> Values:
    """The numbers and all that follows from them, unless they make a poor problem."""
    names, values = CALCULATOR | CONSTANTS, dict(numbers)
    for name, (formula, figures) in problem.readings.items():
        values[name] = rounded(_value(formula, names | values), figures)
    stated = {name: values[name] for name in problem.stated}
    values |= _worked(problem, stated, roughly=False)
    for condition in problem.conditions:
        if not _value(condition, names | values):
            raise UnfitError(f"the condition {condition.text} fails")
    rough = _worked(problem, stated, roughly=True)
    for part in problem.parts:
        if not part.answer:
            continue
        answer = values[part.answer]
        if isinstance(answer, complex):
            raise ProblemError(f"the answer {part.answer} is complex; ask for one real number")
        if abs(answer) < 5 * part.tolerance(answer) or not answer:
            raise UnfitError(f"{part.answer} is too near zero for its tolerance")
        if abs(rough[part.answer] - answer) > part.tolerance(answer) / 2:
            raise UnfitError(f"rounding moves {part.answer} by over half its tolerance")
    for part in problem.parts:
        part.verdict(values)  # a mistake in one is better found now than in a key
    return values


def _numbers(problem: Problem, seed: str, sheet: int, attempt: int) -> Values:
    """By a hash, since no random generator promises the same stream in a later version."""

    def index(name: str) -> int:
        key = json.dumps([unicodedata.normalize("NFC", seed), problem.name, sheet, attempt, name])
        return int.from_bytes(hashlib.sha256(key.encode()).digest(), "big")

    return {name: them[index(name) % len(them)] for name, them in problem.choices.items()}


def draws(problem: Problem, seed: str) -> Iterator[Values]:
    """For sheets 1, 2 and so on. No two have the same numbers, until those run short."""
    used: set[tuple[Any, ...]] = set()
    for sheet in count(1):
        values, reason = None, ""
        for attempt in range(ATTEMPTS):
            try:
                values = solved(problem, _numbers(problem, seed, sheet, attempt))
            except UnfitError as unfit:
                reason = str(unfit)
                continue
            except ProblemError as error:
                raise ProblemError(f"{problem.name}.toml: {error}") from None
            shown = tuple(values[name] for name in sorted(problem.stated))
            if shown not in used:
                break
        else:
            used.clear()
        if values is None:
            raise ProblemError(f"{problem.name}.toml: none of {ATTEMPTS} draws will do; {reason}")
        used.add(shown)
        yield values
