"""A chapter's open cells stand on their own, and keep the names that students' saved code uses."""

import ast
import re

import pytest

from dustline.cli.runner import read_notebook
from dustline.course.exercises.answers import ANSWERS
from support.folders import RELEASED
from support.saved_notebooks import CHAPTERS, each_chapter
from tools.book.page_python.cells_above import code_above, exercises_in, python_of
from tools.book.page_python.namespace import names_set_by, names_taken_by
from tools.book.pages.notebook_cells import has_tag

# The first release whose pages saved a student's code.
RELEASED = {
    path.name.partition("_")[0]: read_notebook(path).cells
    for path in sorted((RELEASED / "f117783").glob("*.ipynb"))
}


def is_folded(cell):
    return has_tag(cell, "hide-input") or has_tag(cell, "solution")


def taken_from_folded_code(cells):
    """For each open cell, by its first line, the names whose value a folded cell gave."""
    set_by_folded, found = set(), {}
    for cell in cells:
        if cell.cell_type != "code":
            continue
        for statement in ast.parse(python_of(cell)).body:
            names = set(names_set_by(statement))
            if is_folded(cell):
                set_by_folded |= names
                continue
            if taken := names_taken_by(ast.unparse(statement)) & set_by_folded:
                found.setdefault(cell.source.partition("\n")[0], set()).update(taken)
            set_by_folded -= names
    return found


def names_above(number, cells):
    """The names that the page's lesson gives to an exercise's cell."""
    return set(names_set_by(ast.parse(code_above(number, cells))))


def names_mentioned_above(number, cells):
    """The names of any code of the lesson's, folded or not, that its text sets in backticks."""
    exercises = exercises_in(cells)
    mentioned, defined = set(), set()
    for place, cell in enumerate(cells[: exercises[number]]):
        if cell.cell_type == "markdown":
            quoted = " ".join(re.findall("`+([^`]+)`+", cell.source))
            mentioned.update(re.findall(r"(?<![\w.])\w+", quoted))
        elif place not in exercises.values() and not has_tag(cell, "solution"):
            defined.update(names_set_by(ast.parse(python_of(cell))))
    # There the text speaks of the answer's own parts, and not of a variable that is spelt alike.
    parameters = {getattr(p, "name", p) for p in getattr(ANSWERS[number], "parameters", ())}
    return (mentioned & defined) - parameters


@each_chapter
def test_no_open_cell_takes_a_name_from_folded_code(number):
    assert not taken_from_folded_code(CHAPTERS[number].cells)


@pytest.mark.parametrize("chapter", [n for n in RELEASED if exercises_in(RELEASED[n])])
def test_saved_code_finds_every_name_that_was_open_or_mentioned(chapter):
    then, now = RELEASED[chapter], CHAPTERS[chapter].cells
    assert exercises_in(then).keys() <= exercises_in(now).keys()
    lost = {}
    for number in exercises_in(then):
        promised = names_above(number, then) | names_mentioned_above(number, then)
        for name in sorted(promised - names_above(number, now)):
            lost.setdefault(name, number)
    assert not lost, f"define each in an open cell above its exercise: {lost}"
