"""The committed notebooks keep to the lesson pattern. nbval checks that their outputs are true."""

import re

import pytest

from dustline.cli.runner import printed_lines
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Function
from dustline.course.files import course_root
from saved import CHAPTERS, cells, each_chapter, each_lesson, outputs

OPEN_LINE = 86
ONLY_IN_RELEASES = {"4.3", "11.1"}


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
    assert all(len(cell.source.splitlines()) <= 25 for cell in code)


@each_chapter
def test_every_picture_is_checked(number):
    assert figure_names(number) or number in ("A", "B")
    for name in figure_names(number):
        assert f"✓ {name} matches its reference" in printed_lines(CHAPTERS[number])


@each_chapter
def test_every_picture_says_what_it_shows(number):
    for output in outputs(number):
        if "image/png" in output.get("data", {}):
            assert len(output.metadata["image/png"]["alt"].split()) >= 10, output.data["text/plain"]


def test_every_reference_belongs_to_one_picture():
    names = [name for number in CHAPTERS for name in figure_names(number)]
    assert len(names) == len(set(names))
    references = {path.name for path in (course_root() / "figures" / "reference").iterdir()}
    assert references == {f"{name}.{end}" for name in names for end in ("csv", "json")}


@each_chapter
def test_code_that_checks_or_dresses_a_picture_is_folded(number):
    for cell in cells(number, "code"):
        is_folded = "hide-input" in cell.metadata.get("tags", [])
        assert is_folded == cell.metadata.get("jupyter", {}).get("source_hidden", False)
        if re.search(r"course\.(show|sketch|Explorer|agree|quoted)\(|\.still\(", cell.source):
            assert is_folded, cell.source
        assert not is_folded or cell.source.startswith("# "), "JupyterLab shows the first line"
        too_long = [line for line in cell.source.splitlines() if len(line) > OPEN_LINE]
        assert is_folded or not too_long, "an open line would wrap on a desktop"


@each_lesson
def test_controls_follow_their_question_and_its_answer_is_folded(number):
    everything = CHAPTERS[number].cells
    places = [i for i, cell in enumerate(everything) if "course.Explorer(" in cell.source]
    assert places
    for place in places:
        assert "**Predict first.**" in everything[place - 1].source
        answer = next(cell for cell in everything[place:] if cell.cell_type == "markdown")
        assert answer.source.startswith("<details>")


@pytest.mark.parametrize("number", ["01", "02", "03", "04", "05"])
def test_misprints_wait_for_the_end_of_the_chapter(number):
    prose = "\n".join(cell.source for cell in cells(number, "markdown"))
    lesson, _ = prose.split("## What the paper prints")
    assert "## What to remember" in lesson
    assert not re.search("is printed|as printed|In the paper", lesson)


@each_lesson
def test_a_lesson_has_an_explorer_and_solved_exercises(number):
    text = "\n".join(cell.source for cell in CHAPTERS[number].cells)
    assert re.search(r"Predict first.*course\.Explorer.*explorer\.still.*to remember", text, re.S)
    exercises = [name for name in ANSWERS if name.startswith(f"{int(number)}.")]
    exercises = [name for name in exercises if name not in ONLY_IN_RELEASES]
    assert isinstance(ANSWERS[f"{int(number)}.4"], Function)
    assert re.findall(r'course\.check\("(.*?)"', text) == exercises
    assert re.findall(r'course\.reveal\(\s*"(.*?)"', text) == exercises
    for cell in CHAPTERS[number].cells:
        is_solution = "course.reveal" in cell.source or "Worked solution" in cell.source
        assert is_solution == ("solution" in cell.metadata.get("tags", []))
        if is_solution:
            assert cell.source.startswith("<details>") or cell.metadata.jupyter.source_hidden
