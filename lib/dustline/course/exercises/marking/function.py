"""An exercise in which the student writes a function."""

import inspect
import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ....materials import VACUUM_IMPEDANCE_OHM
from .answer import Miss, written
from .drawn import drawn_cases
from .results import TOLERANCE, agrees, each, form, plain
from .their_code import their_error, their_warning, why_none

Case = tuple[Any, ...]
# c = 3e8, ε0 = 8.85e-12 and π = 3.14 each act as a slightly lower frequency would.
_ROUNDED_CONSTANTS = 1 - 1.3e-3
_NEAR = 0.01

OTHER_CONVENTION = (
    "That belongs to the other time convention, exp(-iωt). In this course time goes as "
    "exp(+jωt), so a wave's phase falls as it travels, and loss is a negative imaginary part."
)
WRONG_ROOT = (
    "This looks like the wrong square root. A number has two, of opposite sign, and we need the "
    "one for which the wave decays. Take the root of a complex number, and change its sign if its "
    "imaginary part is positive."
)
EVANESCENT_LOSS = (
    "This input has a lossy medium in which the wave is evanescent. Have you dropped the loss "
    "there? Take the root of the whole complex number, even when its real part is negative."
)
_NO_LOSS = "That is the result without loss. Keep the imaginary part of every complex input."
_NO_IMAGINARY_PART = "The imaginary part was dropped. Keep the result complex to the end."
_NOT_REAL = "The result must be real. Have you left out abs before a logarithm, or a .real?"
_CLOSE = (
    f"That is close, but the check asks for 1 part in {1 / TOLERANCE:,.0f}. Look for a constant "
    "with too few figures, or a small term left out."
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


class _Trial(NamedTuple):
    case: Case
    trap: str
    right: Any
    shifted: Any


def _result(function: Any, case: Case) -> Any:
    return plain(function(*deepcopy(case)))


def _scaled(function: Any, place: int, factor: float) -> Any:
    return lambda *case: function(
        *case[:place], each(lambda value: value * factor, case[place]), *case[place + 1 :]
    )


@dataclass(frozen=True)
class Function:
    """A function of `parameters` is right if it gives what `expected` does on every case.

    `results` names what it returns, as in "(r, t)". `slips` maps an explanation to a function
    that makes that slip. `traps` maps one to cases that are tried next, and that only that slip
    should fail. Seeded cases come last. Wrong units, a dropped loss and the other time convention
    are recognized without being listed.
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
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            if miss := self._first_miss(function, self._chosen_trials):
                return miss
            with redirect_stdout(io.StringIO()):  # what their function prints has been seen
                return self._first_miss(function, self._drawn_trials)

    def _first_miss(self, function: Any, trials: list[_Trial]) -> Miss | None:
        for trial in trials:
            if miss := self._try(function, trial):
                return miss
        return None

    def _trial(self, case: Case, trap: str = "") -> _Trial:
        return _Trial(case, trap, _result(self.expected, case), self._shifted(self.expected, case))

    @cached_property
    def _chosen_trials(self) -> list[_Trial]:
        ordinary = [self._trial(case) for case in self.cases]
        trapped = []
        for trap, cases in self.traps.items():
            trapped += [self._trial(case, trap) for case in cases]
        return ordinary + trapped

    @cached_property
    def _drawn_trials(self) -> list[_Trial]:
        return [self._trial(case) for case in drawn_cases(self.parameters)]

    def _shifted(self, function: Any, case: Case) -> Any:
        if "frequency_ghz" not in self.parameters:
            return None
        place = self.parameters.index("frequency_ghz")
        return _result(_scaled(function, place, _ROUNDED_CONSTANTS), case)

    def _try(self, function: Any, trial: _Trial) -> Miss | None:
        given = ", ".join(
            f"{n}={written(v, 6)}" for n, v in zip(self.parameters, trial.case, strict=True)
        )
        try:
            with (
                warnings.catch_warnings(record=True, action="always") as caught,
                np.errstate(all="warn"),
            ):
                theirs = _result(function, trial.case)
        except Exception as error:
            return Miss(f"For {given},\n  {their_error(error, function)}")
        if agrees(theirs, trial.right, trial.shifted):
            return None
        both = f"For {given},\n  yours gives  {written(theirs, 6)}\n"
        both += f"  it should be {written(trial.right, 6)}\n"
        if theirs is None:
            return Miss(both + why_none(function))
        if form(theirs) != form(trial.right):
            return Miss(f"{both}Return {self.results}.")
        slip, warning = self._slip(function, trial), their_warning(caught or [])
        if slip or warning:
            return Miss(f"{both}{slip}\n{warning}" if slip else both + warning)
        what_is_right = _what_is_right(theirs, trial)
        if trial.trap and not what_is_right:
            return Miss(both + trial.trap)
        if self._accounts_for(function, self.expected, trial, _NEAR):
            return Miss(both + _CLOSE)
        return Miss(both + what_is_right, earns_hint=True)

    def _slip(self, function: Any, failed: _Trial) -> str:
        explanations = [(reason, function, slipped) for reason, slipped in self.slips.items()]
        if not failed.trap:  # or the ordinary cases have ruled these out
            explanations += self._usual_slips(function)
        for reason, corrected, right in explanations:
            if self._accounts_for(corrected, right, failed):
                return reason
        return ""

    def _accounts_for(
        self, function: Any, model: Any, failed: _Trial, tolerance: float = TOLERANCE
    ) -> bool:
        """Whether the two agree on the case that failed, and on every ordinary one."""
        try:
            with redirect_stdout(io.StringIO()):
                return all(
                    agrees(
                        _result(function, case),
                        _result(model, case),
                        self._shifted(model, case),
                        tolerance,
                    )
                    for case in (failed.case, *self.cases)
                )
        except Exception:  # their function need not accept what we try on it
            return False

    def _usual_slips(self, function: Any) -> Iterator[tuple[str, Any, Any]]:
        """Each is a reason, and two functions that agree if it is the true one."""

        def conjugated(*case: Any) -> Any:
            return each(np.conj, _result(function, case))

        def in_optics(*case: Any) -> Any:
            return conjugated(*each(lambda value: value.conjugate(), case))

        def lossless(*case: Any) -> Any:
            return self.expected(*each(lambda value: value.real, case))

        def last_times(factor: float) -> Any:
            return lambda *case: (*function(*case)[:-1], function(*case)[-1] * factor)

        yield OTHER_CONVENTION, conjugated, self.expected
        yield OTHER_CONVENTION, in_optics, self.expected
        yield _NO_IMAGINARY_PART, function, lambda *case: each(np.real, self.expected(*case))
        yield _NOT_REAL, lambda *case: each(np.real, _result(function, case)), self.expected
        yield _NO_LOSS, function, lossless
        eta0, air = VACUUM_IMPEDANCE_OHM, "η0, the impedance of vacuum"
        yield f"Your impedance is in ohms; divide it by {air}.", last_times(1 / eta0), self.expected
        yield f"Give the impedance in ohms: multiply by {air}.", last_times(eta0), self.expected
        for place, name in enumerate(self.parameters):
            for factor, unit in _OTHER_UNITS.get(f"_{name.rpartition('_')[2]}", []):
                yield (
                    f"Your function takes {name} for {unit}.",
                    _scaled(function, place, factor),
                    self.expected,
                )
        if "polarization" in self.parameters:

            def swapped(*case: Any) -> Any:
                other = {"TE": "TM", "TM": "TE"}
                return function(*(other[v] if isinstance(v, str) else v for v in case))

            yield "TE and TM have changed places.", swapped, self.expected


def _what_is_right(theirs: Any, trial: _Trial) -> str:
    """The part of a wrong result that needs no correction, if there is one."""
    right, shifted = trial.right, trial.shifted or trial.right
    if isinstance(right, tuple):
        are_right = [agrees(*three) for three in zip(theirs, right, shifted, strict=True)]
        if any(are_right):
            return (
                f"Result {are_right.index(False) + 1} of {len(right)} is the first that is wrong."
            )
    if not trial.trap and agrees(*(each(np.real, value) for value in (theirs, right, shifted))):
        return "The real part is right, but the imaginary part is not."
    return ""
