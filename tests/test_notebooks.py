"""The committed notebooks keep to the lesson pattern. nbval checks that their outputs are true."""

import re

import pytest

from dustline.course.answers import ANSWERS
from dustline.course.files import course_root, notebook_paths
from dustline.course.runner import printed_lines, read_notebook
from dustline.study import tables
from dustline.study.equations import equations

CHAPTERS = {int(path.name[:2]): read_notebook(path) for path in notebook_paths()}
each_chapter = pytest.mark.parametrize("number", CHAPTERS)
each_lesson = pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 7, 8])

# Decimals that the prose takes from a source, or sets as an input, and no cell prints.
GIVEN = {
    6: {"1.6"},
    7: {"62.5"},
    8: {"2.6", "10.5", "1.07"},
}


def cells(number, kind):
    return [cell for cell in CHAPTERS[number].cells if cell.cell_type == kind]


def outputs(number):
    return [output for cell in cells(number, "code") for output in cell.outputs]


def figure_names(number):
    pictures = [out.data for out in outputs(number) if "image/png" in out.get("data", {})]
    return [picture["text/plain"].removeprefix("<Figure ")[:-1] for picture in pictures]


@each_chapter
def test_it_is_saved_as_one_clean_run(number):
    code = cells(number, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not [out for out in outputs(number) if "ename" in out or out.get("name") == "stderr"]
    assert "✗" not in str(outputs(number))
    assert not re.search("nbval[-_]", str(code), re.IGNORECASE), "a cell opts out of nbval"
    assert max(len(cell.source.splitlines()) for cell in code) <= 25


@each_chapter
def test_every_picture_is_checked(number):
    assert figure_names(number)
    for name in figure_names(number):
        assert f"✓ {name} matches its reference" in printed_lines(CHAPTERS[number])


def test_every_reference_belongs_to_one_picture():
    references = [path.stem for path in (course_root() / "figures" / "reference").iterdir()]
    assert sorted(references) == sorted(name for n in CHAPTERS for name in figure_names(n))


@each_chapter
def test_a_decimal_in_the_prose_is_one_that_a_cell_printed(number):
    decimal = r"(?<![\w.])\d+\.\d+"
    shown = "\n".join(
        out.get("text", "") + out.get("data", {}).get("text/markdown", "")
        for out in outputs(number)
    )
    prose = "\n".join(
        cell.source for cell in cells(number, "markdown") if not cell.metadata.get("tags")
    )
    prose = re.sub(r"\$\$.*?\$\$|\$[^$]*\$|`[^`]*`", "", prose, flags=re.DOTALL)
    unprinted = set(re.findall(decimal, prose)) - set(re.findall(decimal, shown))
    assert unprinted <= GIVEN.get(number, set())


def test_each_equation_is_derived_in_the_chapter_that_the_table_gives():
    homes = [
        (int(tag), number)
        for number in CHAPTERS
        for cell in cells(number, "markdown")
        for tag in re.findall(r"\\tag\{(\d+)\}", cell.source)
    ]
    assert sorted(homes) == [(equation.number, equation.chapter) for equation in equations()]


def test_the_replication_shows_every_row_of_the_study():
    shown = "\n".join(out.get("data", {}).get("text/markdown", "") for out in outputs(6))
    parts = [tables.equation_table, tables.readings_taken, tables.claim_table, tables.fit_table]
    for part in (*parts, tables.scope):
        assert set(part().splitlines()) <= set(shown.splitlines()), part.__name__


@each_lesson
def test_a_lesson_has_an_explorer_and_three_solved_exercises(number):
    text = "\n".join(cell.source for cell in CHAPTERS[number].cells)
    assert re.search(r"Predict first.*course\.Explorer.*explorer\.still.*to remember", text, re.S)
    exercises = [name for name in ANSWERS if name.startswith(f"{number}.")]
    assert len(exercises) >= 3
    assert re.findall(r'course\.check\("(.*?)"', text) == exercises
    assert re.findall(r'course\.reveal\(\s*"(.*?)"', text) == exercises
    for cell in CHAPTERS[number].cells:
        is_solution = "course.reveal" in cell.source or "Worked solution" in cell.source
        assert is_solution == ("solution" in cell.metadata.get("tags", []))
        if is_solution:
            assert cell.source.startswith("<details>") or cell.metadata.jupyter.source_hidden
