"""Mark one student's numbers, following an earlier error through to the later parts."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ...common.number_parser import (
    NumberError,
    decimal_mark_in,
    has_comma,
    in_words,
    read_answer,
    without_verdict,
)
from ..record import Record, Scheme, Sheet
from ..writing.draws import rounded
from ..writing.problem import MOST_FIGURES, USUAL_FIGURES
from .working import Route, Working

# Among the many routes that a student might have taken, some would fit any number by chance. So
# only their own answers, taken together, get the whole tolerance; other routes get this share.
_SHARE_FOR_OTHER_ROUTES = 0.2

# What the course's problems ask, for a set that was written before its record could say so.
_UNRECORDED_FIGURES = {("10c_laser_mirror", "c"): 4}
_UNRECORDED_WRAPS = {("01c_soil_by_standing_wave", "b"): 360, ("05a_other_side", "c"): 360}


class Outcome(NamedTuple):
    """`kind` is right, followed, wrong or empty; or, for a person, unread, unsure or absent."""

    kind: str
    typed: str = ""
    number: float | None = None
    note: str = ""  # why it was not read, or the earlier parts that it follows from

    @property
    def has_verdict(self) -> bool:
        """Whether a conclusion follows the number. It is not marked."""
        return self.number is not None and without_verdict(self.typed) != self.typed

    def marks(self, part: Scheme) -> int | None:
        earned = {"right": part.marks, "followed": part.marks, "wrong": 0, "empty": 0}
        return None if part.by_working else earned.get(self.kind)


class SecondLook(NamedTuple):
    """A problem in which wrong answers may follow from earlier ones by a route of their own."""

    problem: str
    headings: list[str]
    detail: str


def _parts_of(record: Record, label: str) -> list[Scheme]:
    parts = []
    for part in record.parts:
        if part.problem != label:
            continue
        if part.figures is None:
            key = record.problems.get(label, ""), part.letter
            figures = _UNRECORDED_FIGURES.get(key, USUAL_FIGURES)
            part = replace(part, figures=figures, wraps=_UNRECORDED_WRAPS.get(key))
        parts.append(part)
    return parts


def _letters(parts: list[Scheme]) -> str:
    letters = [f"({part.letter})" for part in parts]
    if len(letters) < 3:
        return " and ".join(letters)
    return f"{', '.join(letters[:-1])} and {letters[-1]}"


def _unwrapped(part: Scheme, number: float, answer: float) -> float:
    """An angle that wraps, on the turn that is nearest to `answer`."""
    # Far out, a float no longer knows where on the turn it is.
    if not part.wraps or not part.wraps / 2 < abs(number - answer) < 1000 * part.wraps:
        return number
    return answer + math.remainder(number - answer, part.wraps)


def _is_within(number: float, answer: float, tolerance: float) -> bool:
    return abs(number - answer) <= tolerance * (1 + 1e-9)  # the ends of the range are in it


def _passes(part: Scheme, number: float, answer: float, tolerance: float) -> bool:
    """Within the tolerance, or the answer rounded to the part's figures."""
    answer = _unwrapped(part, answer, number)
    if _is_within(number, answer, tolerance):
        return True
    is_count = isinstance(answer, int) and tolerance < 1
    if is_count or not part.figures:
        return False
    # It may have more figures than the least, and a final 5 may have gone up or down.
    for figures in range(part.figures, MOST_FIGURES + 1):
        for nudged in (answer * (1 - 1e-12), answer * (1 + 1e-12)):
            if math.isclose(number, rounded(nudged, figures), rel_tol=1e-12):
                return True
    return False


def _compared(part: Scheme, key: list[float], typed: str | None, decimal_mark: str) -> Outcome:
    if typed is None:
        return Outcome("absent")
    if not typed:
        return Outcome("empty")
    unit = in_words(part.unit)
    try:
        number = read_answer(typed, unit, decimal_mark)
        readings = [read_answer(typed, unit, mark) for mark in ".,"] if has_comma(typed) else []
    except NumberError as error:
        return Outcome("unread", typed, note=str(error))
    answer, tolerance = key
    if _passes(part, number, answer, tolerance):
        return Outcome("right", typed, _unwrapped(part, number, answer))
    # A student's habit is no proof, so it never costs them the mark for 2,806.
    if any(_passes(part, reading, answer, tolerance) for reading in readings):
        return Outcome("unread", typed, note="That comma is ambiguous.")
    return Outcome("wrong", typed, _unwrapped(part, number, answer))


class _Follower:
    """Takes one problem's parts in order, and judges a wrong answer by those before it."""

    def __init__(self, parts: list[Scheme], sheet: Sheet) -> None:
        self.parts, self.sheet = parts, sheet
        self.earlier: list[tuple[Scheme, Outcome]] = []
        self._routes = [Route({})]
        self._parts_routed = 0

    @cached_property
    def working(self) -> Working:
        return Working(self.parts, self.sheet.numbers[self.parts[0].problem])

    def routes(self) -> list[Route]:
        """The shortest first. They are found only when needed, since most answers are right."""
        for part, outcome in self.earlier[self._parts_routed :]:
            if outcome.number is None:
                continue
            # Even a right answer, if it was rounded and carried on, can spoil a sensitive one.
            answer, tolerance = self.sheet.answers[part.heading]
            is_off = not _is_within(outcome.number, answer, tolerance / 5)
            may_be_slip = is_off and outcome.kind != "followed"
            self._routes = self.working.continued(
                self._routes, part, outcome.number, may_be_slip=may_be_slip
            )
        self._parts_routed = len(self.earlier)
        return sorted(self._routes[1:], key=lambda route: len(route.given))

    def _route_to(self, part: Scheme, number: float) -> Route | None:
        own = {
            x.answer: outcome.number for x, outcome in self.earlier if outcome.number is not None
        }
        from_own = self.working.value(part.answer, own)
        for route in self.routes():
            answer = self.working.value(part.answer, route.given)
            tolerance = part.tolerance(answer)
            # An absurd answer that makes the next one vanish leaves nothing to get right.
            if not tolerance < abs(answer) < math.inf:
                continue
            if answer != from_own:
                tolerance *= _SHARE_FOR_OTHER_ROUTES
            if _passes(part, number, answer, tolerance):
                return route
        return None

    def _needs(self, part: Scheme, earlier: Scheme) -> bool:
        """Whether another answer to `earlier` would change the key's answer to `part`."""
        nearby = 1.01 * self.working.value(earlier.answer, {})
        routes = self.working.continued([Route({})], earlier, nearby, may_be_slip=True)
        ours = self.working.value(part.answer, {})
        return any(self.working.value(part.answer, route.given) != ours for route in routes)

    def judged(self, part: Scheme, wrong: Outcome) -> Outcome:
        assert wrong.number is not None
        if route := self._route_to(part, wrong.number):
            sources = [x for x, _ in self.earlier if x.answer in route.given]
            # One number in every box may follow on every sheet, as a permittivity of 1 does.
            errors = [outcome.number for _, outcome in self.earlier if outcome.kind != "right"]
            kind = "unsure" if wrong.number in errors else "followed"
            return wrong._replace(kind=kind, note=_letters(sources))
        for earlier, outcome in self.earlier:
            if outcome.kind in ("unread", "absent") and self._needs(part, earlier):
                return wrong._replace(kind="unsure", note=_letters([earlier]))
        return wrong


def outcomes(record: Record, sheet: Sheet, answers: dict[str, str]) -> dict[str, Outcome]:
    """For each numerical part, by its heading."""
    decimal_mark = decimal_mark_in(answers.values())
    found = {}
    for label in dict.fromkeys(part.problem for part in record.parts):
        parts = _parts_of(record, label)
        follower = _Follower(parts, sheet)
        for part in parts:
            if not part.answer:
                continue
            key, typed = sheet.answers[part.heading], answers.get(part.heading)
            outcome = _compared(part, key, typed, decimal_mark)
            if outcome.kind == "wrong" and follower.earlier and label in sheet.numbers:
                outcome = follower.judged(part, outcome)
            follower.earlier.append((part, outcome))
            found[part.heading] = outcome
    return found


def second_looks(record: Record, found: dict[str, Outcome]) -> list[SecondLook]:
    """Each problem in which a wrong answer comes after another, for a person to read.

    The key's lines cannot say which parts depend on which, since a student may take another route.
    """
    looks = []
    for label in dict.fromkeys(part.problem for part in record.parts):
        errors: list[Scheme] = []
        doubtful: list[Scheme] = []
        for part in record.parts:
            if part.problem != label or part.heading not in found:
                continue
            kind = found[part.heading].kind
            if kind == "wrong" and errors and not part.by_working:
                doubtful.append(part)
            if kind not in ("right", "empty", "absent"):
                errors.append(part)
        if doubtful:
            causes = errors[: errors.index(doubtful[0])]
            verb = "is" if len(doubtful) == 1 else "are"
            detail = (
                f"{_letters(doubtful)} {verb} wrong, but may follow from {_letters(causes)} "
                "by a route that the key does not take"
            )
            looks.append(SecondLook(label, [part.heading for part in doubtful], detail))
    return looks
