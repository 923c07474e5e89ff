"""The committed notebooks keep the rules of tools/lessons. nbval checks their outputs."""

import copy

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from tools.lessons.chapters import read_course
from tools.lessons.citations import glossary_entries
from tools.lessons.layout import picture_names, pictures
from tools.lessons.references import REFERENCES
from tools.lessons.rules import chapter_faults

COURSE = read_course()


@pytest.mark.parametrize("number", COURSE, ids="ch{}".format)
def test_a_chapter_keeps_every_rule(number):
    faults = chapter_faults(COURSE[number], COURSE)
    assert not faults, "\n".join(faults)


def test_the_references_are_those_of_the_pictures():
    expected = set()
    for chapter in COURSE.values():
        for name in picture_names(chapter):
            expected |= {f"{name}.csv", f"{name}.json"}
    assert {path.name for path in REFERENCES.iterdir()} == expected


def test_the_glossarys_entries_are_found():
    assert len(glossary_entries(COURSE)) > 100


@pytest.fixture
def lesson():
    return copy.deepcopy(COURSE["1"])


def report(chapter):
    return "\n".join(chapter_faults(chapter, COURSE))


@pytest.mark.parametrize(
    ("added", "fault"),
    [
        ("An oven works at 2.4567 GHz.", 'metadata: "given": ["2.4567"]'),
        (r"$$x=y \tag{1.99}$$", "equation 1.99 out of order"),
        (r"$$x=y \tag{99}$$", "tag of an unknown form"),
        (r"$$x=y \tag{1.99; paper 23}$$", "name the paper's equations"),
        ("See Eqs (1.1) and (2.99).", "cites Eq. (2.99), which does not exist"),
        ("See Eq. 1.1.", "go in brackets: Eq. (1.1)"),
        ("See the paper's Eq. 33.", "run from 1 to 32"),
        ("See Eq. 3.", "Write: the paper's Eq. 3"),
        ("See exercise 2.99.", "cites exercise 2.99"),
        ("See Figure 2.99.", "cites figure 2.99"),
        ("See [this](02_cascade.ipynb#Nowhere).", "cites 02_cascade.ipynb#Nowhere"),
        ("See [this](02_renamed.ipynb).", "cites 02_renamed.ipynb"),
        ("### Example 1.99: unchecked", 'course.quoted("Example 1.99"'),
        ("**Figure 1.1.** Of nothing.", "no picture above it"),
        ("Worked solution", "shows a solution unfolded"),
    ],
)
def test_a_fault_in_added_text_is_found(lesson, added, fault):
    lesson.cells.insert(1, new_markdown_cell(added))
    assert fault in report(lesson)


@pytest.mark.parametrize(
    ("right", "wrong", "fault"),
    [
        ("**Predict first.**", "Predict.", "explorer with no vote"),
        ("What you should find", "Answer", "explorer with no folded answer"),
        ("**Figure 1.2.**", "A picture.", "Start the next cell with: **Figure 1.2.**"),
        ('course.check("1.1"', 'course.check("1.99"', 'needs one course.check("1.1"'),
        ("\n## ", "\n## Renamed ", "of B_glossary.ipynb cites 01_interfaces.ipynb#"),
        ("import numpy", "# NBVAL_SKIP\nimport numpy", "opts out of nbval"),
    ],
)
def test_a_fault_in_changed_text_is_found(lesson, right, wrong, fault):
    for cell in lesson.cells:
        cell.source = f"\n{cell.source}".replace(right, wrong)[1:]
    assert fault in report(lesson)


def test_a_glossary_entry_that_is_misplaced_or_leads_astray_is_found(lesson):
    lesson.cells.append(new_markdown_cell("## Horses\n\nAll about them."))
    entries = "- **Zebra.** [See](01_interfaces.ipynb#Horses).\n- **Yak.** An ox."
    glossary = COURSE["B"]._replace(cells=[new_markdown_cell(entries)])
    assert 'sends "zebra"' in "".join(chapter_faults(lesson, COURSE | {"B": glossary}))
    assert '"yak" follows "zebra"' in report(glossary)
    assert '"yak" needs a link' in report(glossary)


def test_a_cell_that_was_not_run_or_that_warns_is_found(lesson):
    _, first = next(lesson.each("code"))
    first.outputs.append(new_output("stream", name="stderr", text="RuntimeWarning: overflow"))
    lesson.cells.append(new_code_cell("x = 1", metadata={"tags": ["hide-input"]}))
    found = report(lesson)
    assert "RuntimeWarning: overflow" in found
    assert "Run: make chapter CHAPTER=1" in found
    assert "folded in only one" in found
    assert "Start it with a comment" in found


def test_a_picture_with_no_description_or_with_anothers_name_is_found(lesson):
    old_name, other_name = picture_names(lesson)[0], picture_names(COURSE["2"])[0]
    picture = pictures(next(cell for cell in lesson.cells if pictures(cell)))[0]
    picture.metadata = {}
    picture.data["text/plain"] = f"<Figure {other_name}>"
    found = report(lesson)
    assert "too short a description" in found
    assert f"2 pictures are named {other_name}" in found
    assert f"no cell draws {old_name}" in found
