"""An exercise in which the student writes a function."""

import dis
import inspect
import io
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....materials import VACUUM_IMPEDANCE_OHM
from .answer import Miss, written

Case = tuple[Any, ...]
RELATIVE_TOLERANCE, ROUNDING = 1e-4, 1e-12

OTHER_CONVENTION = (
    "That is the other time convention, exp(-iωt). Here time goes as exp(+jωt): a wave goes as "
    "exp(-jkz), and loss is a negative imaginary part."
)
WRONG_ROOT = (
    "That is the wrong square root, or none. Take the root of a complex number, and then choose "
    "the sign for which the wave fades: the imaginary part of the root must not be positive."
)
# By the end of a parameter's name: what to multiply it by, and the unit that a function expects
# if it is then right.
_OTHER_UNITS = {
    "_deg": [(np.pi / 180, "radians, but it is in degrees; use np.radians")],
    "_ghz": [(1e9, "Hz, but it is in GHz")],
    "_m": [(1e3, "millimetres, but it is in metres")],
    "_mm": [(1e-3, "metres, but it is in millimetres")],
    "_um": [(1e-6, "metres, but it is in micrometres")],
    "_km": [(1e3, "metres, but it is in kilometres")],
}


def _is_close(theirs: Any, right: Any, tolerance: float = RELATIVE_TOLERANCE) -> bool:
    """Each result of a tuple is judged against its own size."""
    if isinstance(right, tuple):
        is_several = isinstance(theirs, tuple | list) or np.ndim(theirs) > 0
        return (
            is_several
            and len(theirs) == len(right)
            and all(_is_close(*pair, tolerance) for pair in zip(theirs, right, strict=True))
        )
    try:
        values = np.asarray(theirs, dtype=complex)
    except (TypeError, ValueError):
        return False
    allowed = tolerance * np.max(np.abs(right)) + ROUNDING
    return values.shape == np.shape(right) and bool(np.all(abs(values - right) <= allowed))


def _form(result: Any) -> Any:
    """How the numbers of a result are grouped; None if it is not made of numbers."""
    if isinstance(result, np.ndarray):
        result = result.tolist()
    if isinstance(result, tuple | list):
        return [_form(part) for part in result]
    return "number" if np.asarray(result).dtype.kind in "iufc" else None


def _each(change: Callable[[Any], Any], value: Any) -> Any:
    if isinstance(value, tuple | list):
        return type(value)(_each(change, part) for part in value)
    return value if isinstance(value, str) else change(value)


def is_stub(function: Any) -> bool:
    """Whether it is still as the notebook gave it: it uses nothing, and returns None."""
    code = getattr(function, "__code__", None)
    return code is not None and all(
        step.opname in ("RESUME", "NOP", "RETURN_VALUE")
        or (step.opname in ("LOAD_CONST", "RETURN_CONST") and step.argval is None)
        for step in dis.get_instructions(code)
    )


def _their_error(error: Exception, function: Any) -> str:
    """The exception, with the lines of the student's own code that led to it."""
    namespace = getattr(function, "__globals__", None)
    frames = [
        pair for pair in traceback.walk_tb(error.__traceback__) if pair[0].f_globals is namespace
    ]
    lines = [
        f"\n    in {frame.name}, line {frame.lineno}: {frame.line}".removesuffix(": ")
        for frame in traceback.StackSummary.extract(iter(frames[-4:]))
    ]
    return f"your code raised {type(error).__name__}: {error}{''.join(lines)}"


@dataclass(frozen=True)
class Function:
    """A function of `parameters` is right if it gives what `expected` does on every case.

    `results` names what it returns, as in "(r, t)". `slips` maps an explanation to a function
    that makes that slip. `traps` maps one to cases that are tried last, and that only that slip
    should fail. Wrong units and the other time convention are recognised without being listed.
    """

    parameters: tuple[str, ...]
    results: str
    expected: Callable[..., Any]
    cases: Sequence[Case]
    hints: tuple[str, ...]
    slips: dict[str, Callable[..., Any]] = field(default_factory=dict)
    traps: dict[str, Sequence[Case]] = field(default_factory=dict)

    def mark(self, function: Any) -> Miss | None:
        try:
            inspect.signature(function).bind(*self.parameters)
        except (TypeError, ValueError):
            wanted = f"a function of ({', '.join(self.parameters)})"
            return Miss(f"Give {wanted}: its name alone, with no brackets after it.")
        ordinary = [("", case) for case in self.cases]
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            for trap, case in ordinary + [(t, c) for t, cases in self.traps.items() for c in cases]:
                if miss := self._try(function, case, trap):
                    return miss
        return None

    def _try(self, function: Any, case: Case, trap: str) -> Miss | None:
        given = ", ".join(
            f"{n}={written(v, 6)}" for n, v in zip(self.parameters, case, strict=True)
        )
        right = self.expected(*case)
        try:
            theirs = function(*deepcopy(case))
        except Exception as error:
            return Miss(f"For {given},\n  {_their_error(error, function)}")
        if _is_close(theirs, right):
            return None
        both = f"For {given},\n  yours gives  {written(theirs, 6)}\n"
        both += f"  it should be {written(right, 6)}\n"
        if _form(theirs) != _form(right):
            return Miss(f"{both}Return {self.results}.")
        reason = trap or self._slip(function)
        if not reason and _is_close(theirs, right, tolerance=0.01):
            reason = "That is close. Look for a rounded constant, or a small term left out."
        return Miss(both + reason, earns_hint=not reason)

    def _slip(self, function: Any) -> str:
        """The first explanation that accounts for every ordinary case."""
        for reason, mended, right in self._explanations(function):
            try:
                with redirect_stdout(io.StringIO()):
                    if all(_is_close(mended(*deepcopy(c)), right(*c)) for c in self.cases):
                        return reason
            except Exception:  # their function need not accept what we try on it
                continue
        return ""

    def _explanations(self, function: Any) -> Iterator[tuple[str, Any, Any]]:
        """Each is a reason, and two functions that agree if it is the true one."""

        def conjugated(*case: Any) -> Any:
            return _each(np.conj, function(*case))

        def in_optics(*case: Any) -> Any:
            return conjugated(*_each(lambda value: value.conjugate(), case))

        def scaled(place: int, factor: float) -> Any:
            return lambda *case: function(
                *case[:place], _each(lambda value: value * factor, case[place]), *case[place + 1 :]
            )

        def last_times(factor: float) -> Any:
            return lambda *case: (*function(*case)[:-1], function(*case)[-1] * factor)

        for reason, slipped in self.slips.items():
            yield reason, function, slipped
        yield OTHER_CONVENTION, conjugated, self.expected
        yield OTHER_CONVENTION, in_optics, self.expected
        eta0 = VACUUM_IMPEDANCE_OHM
        yield "Your impedance is in ohms; divide it by η0.", last_times(1 / eta0), self.expected
        yield "Your impedance is in units of η0; give it in ohms.", last_times(eta0), self.expected
        for place, name in enumerate(self.parameters):
            for factor, unit in _OTHER_UNITS.get(f"_{name.rpartition('_')[2]}", []):
                yield (
                    f"Your function takes {name} for {unit}.",
                    scaled(place, factor),
                    self.expected,
                )
        if "polarization" in self.parameters:

            def swapped(*case: Any) -> Any:
                other = {"TE": "TM", "TM": "TE"}
                return function(*(other[v] if isinstance(v, str) else v for v in case))

            yield "TE and TM have changed places.", swapped, self.expected
