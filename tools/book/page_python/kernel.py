"""Runs an exercise's cell in the page's worker, as Jupyter would below the cells above it.

The build runs it too, to try each exercise. It is copied into the book with the three modules that
it imports, so none of them imports another tool.
"""

import io
import json
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from dustline import course
from dustline.course.exercises.replies import reply_to

from .error_report import explained
from .namespace import Namespace, cells_above, names_taken_by

HEAD_CHARACTERS, HEAD_LINES, TAIL_CHARACTERS, TAIL_LINES = 6000, 100, 2000, 20


class Screen(io.TextIOBase):
    """Shows the start of the output at once, and its end, which has the reply, when it is over."""

    def __init__(self, show: Callable[[str], Any]) -> None:
        self._show, self._characters, self._lines = show, HEAD_CHARACTERS, HEAD_LINES
        self._held_back, self.tail = 0, ""

    def write(self, text: str) -> int:
        self.tail = (self.tail + text[-TAIL_CHARACTERS:])[-TAIL_CHARACTERS:]
        head = ""
        if text and self._characters and self._lines:
            head = "".join(text[: self._characters].splitlines(keepends=True)[: self._lines])
            self._characters -= len(head)
            self._lines -= head.count("\n")
            self._show(head)
        self._held_back += len(text) - len(head)
        return len(text)

    def finish(self) -> None:
        if self._held_back:
            end = "".join(self.tail[-self._held_back :].splitlines(keepends=True)[-TAIL_LINES:])
            if cut := self._held_back - len(end):
                self._show(f"\n[The output was cut short: {cut:,} characters are left out here.]\n")
            self._show(end)


class _Nowhere(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


class _Marker:
    """Stands in for `course.check`, to keep the verdict on the exercise in hand."""

    def __init__(self, number: str, hints_given: int) -> None:
        self._number = number
        self.hints_given = Counter({number: hints_given})
        self.verdict: str | None = None
        self.is_on = False  # the cells above are run for their names, and are not marked again

    def check(self, exercise: str, answer: Any) -> None:
        if not self.is_on:
            return
        reply = reply_to(exercise, answer, self.hints_given[str(exercise)])
        self.hints_given[exercise] = reply.hints_given
        if exercise == self._number:
            self.verdict = reply.verdict
        print(reply.text)


def _names_at(
    number: str,
    chapter: list[dict[str, Any]],
    earlier: dict[str, str],
    on_cell: Callable[[str | None], Any],
) -> Namespace:
    """Run in silence what stands above an exercise: the lesson's cells, and the student's own.

    `on_cell` is told the number of each of the student's as it starts, and None as it ends.
    """
    names, nowhere = Namespace(), _Nowhere()
    with redirect_stdout(nowhere), redirect_stderr(nowhere):
        for place, cell in enumerate(cells_above(number, chapter), start=1):
            exercise = cell.get("exercise")
            if exercise is None:
                names.run_lesson_cell(cell["code"], place)
            elif exercise in earlier:
                on_cell(exercise)
                names.run_earlier_cell(earlier[exercise], exercise)
                on_cell(None)
    return names


def _borrowed(code: str, names: Namespace) -> dict[str, str]:
    """The names that the cell takes from the student's earlier ones, and from which."""
    try:
        taken = names_taken_by(code)
    except (SyntaxError, ValueError, RecursionError):
        return {}
    return {name: number for name, number in names.exercise_that_set.items() if name in taken}


def run(
    request_json: str,
    show: Callable[[str], Any],
    on_cell: Callable[[str | None], Any] = lambda _: None,
) -> str:
    """Run `code` as the cell of exercise `number`. Its verdict is None if it was not checked."""
    request = json.loads(request_json)
    number, code = request["number"], request["code"]
    screen, marker, has_failed = Screen(show), _Marker(number, request["hints"]), False
    # A worked solution ends with `reveal`. Typed in here, it is marked like any other answer.
    vars(course).update(check=marker.check, reveal=marker.check)
    with warnings.catch_warnings():
        names = _names_at(number, request["chapter"], dict(request["earlier"]), on_cell)
        marker.is_on = True
        with redirect_stdout(screen), redirect_stderr(screen):
            try:
                names.run_cell(code)
            except BaseException as error:  # even SystemExit, which would end the interpreter
                has_failed = True
                if screen.tail and not screen.tail.endswith("\n"):
                    screen.write("\n")
                screen.write(explained(error))
    screen.finish()
    result = {
        "verdict": marker.verdict,
        "failed": has_failed,
        "hints": marker.hints_given[number],
        "borrowed": _borrowed(code, names),
        "stoppages": names.stoppages,
    }
    return json.dumps(result)
