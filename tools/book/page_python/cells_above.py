"""What the page runs above each exercise's cell, read from the notebook's own cells."""

import ast
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.replies import CHECK_CALL

from .. import ROOT, BookError
from ..pages.notebook_cells import has_tag
from .namespace import cells_above, names_set_by

# In release 0.3.0 these stood lower in their chapter, so a student's saved code may use the names
# of cells that are now below them.
_MOVED_UP = ("7.1", "7.5")


def _lesson_code(cells: list[Any]) -> dict[int, Any]:
    """The cells of code that are no solution, by their place."""
    return {
        place: cell
        for place, cell in enumerate(cells)
        if cell.cell_type == "code" and not has_tag(cell, "solution")
    }


def python_of(cell: Any) -> str:
    return re.sub(r"(?m)^[%!].*", "", cell.source)


def exercises_in(cells: list[Any]) -> dict[str, int]:
    """Each exercise's number, and the place of its cell."""
    places = {}
    for place, cell in _lesson_code(cells).items():
        if check := CHECK_CALL.search(cell.source):
            places[check[1]] = place
    return places


def set_up(cells: list[Any]) -> list[dict[str, Any]]:
    """The `code` of each open cell, in order, and an `exercise` where a student's cell stands."""
    numbers = {place: number for number, place in exercises_in(cells).items()}
    chapter: list[dict[str, Any]] = []
    for place, cell in _lesson_code(cells[: max(numbers, default=-1) + 1]).items():
        if place in numbers:
            chapter.append({"exercise": numbers[place], "sees_below": numbers[place] in _MOVED_UP})
        elif not has_tag(cell, "hide-input"):
            chapter.append({"code": python_of(cell)})
    return chapter


def code_above(number: str, cells: list[Any]) -> str:
    """The lesson's code that the page runs before an exercise's cell."""
    above = cells_above(number, set_up(cells))
    return "\n".join(cell["code"] for cell in above if "code" in cell)


def solution_of(number: str, cells: list[Any]) -> str:
    reveal = re.compile(rf'course\.reveal\(\s*"{re.escape(number)}"')
    return next((c.source for c in cells if c.cell_type == "code" and reveal.search(c.source)), "")


def _offered_names(number: str, cells: list[Any]) -> set[str]:
    """The names of the code above an exercise, folded or not, that it or its hints mention."""
    place, task = exercises_in(cells)[number], ANSWERS[number]
    quoted = " ".join(re.findall("`+([^`]+)`+", cells[place - 1].source))
    mentioned = set(re.findall(r"(?<![\w.])\w+", quoted))
    mentioned |= set(re.findall(r"\w+_\w+|\w+(?=\()", " ".join(task.hints)))
    defined: set[str] = set()
    for cell in _lesson_code(cells[:place]).values():
        defined.update(names_set_by(ast.parse(python_of(cell))))
    # A function's parameter, or a design's, hides any name of the chapter that is spelt alike.
    parameters = {getattr(p, "name", p) for p in getattr(task, "parameters", ())}
    return (mentioned & defined) - parameters


def _trials(name: str, cells: list[Any]) -> Iterator[dict[str, Any]]:
    places = exercises_in(cells)
    stubs = {number: cells[place].source for number, place in places.items()}
    for number in places:
        where = f"{name}, exercise {number}"
        shared = {"number": number, "chapter": set_up(cells), "earlier": stubs, "hints": 0}
        for offered in sorted(_offered_names(number, cells)):
            what = f"{where}: `{offered}`, which it offers,"
            yield shared | {"what": what, "code": f"{offered};", "verdict": None}
        if solution := solution_of(number, cells):
            yield shared | {"what": f"{where}: its solution", "code": solution, "verdict": "right"}


def require_that_they_run(notebooks: dict[str, list[Any]]) -> None:
    trials = [trial for name, cells in notebooks.items() for trial in _trials(name, cells)]
    command = [sys.executable, "-m", f"{__package__}.try_exercises"]
    done = subprocess.run(
        command, input=json.dumps(trials), cwd=ROOT, capture_output=True, text=True
    )
    if done.returncode:
        raise BookError(f"the marker does not start with the page's packages alone:\n{done.stderr}")
    if faults := json.loads(done.stdout):
        advice = (
            "What an exercise builds on must be defined in an open cell above it, "
            "with NumPy, miepython and dustline alone."
        )
        raise BookError("\n".join([*faults, advice]))
