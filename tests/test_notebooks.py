"""The committed notebooks keep to the lesson pattern. nbval checks that their outputs are true."""

import itertools
import re

from dustline.course.exercises.answers import ANSWERS
from dustline.course.files import course_root
from saved import CHAPTERS, cells, each_chapter, each_lesson, outputs, prose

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


@each_chapter
def test_every_picture_says_what_it_shows(number):
    for output in outputs(number):
        if "image/png" in output.get("data", {}):
            assert len(output.metadata["image/png"]["alt"].split()) >= 10, output.data["text/plain"]


def test_every_reference_belongs_to_one_picture():
    names = [name for number in CHAPTERS for name in figure_names(number)]
    ours = [name for name in names if not name.startswith("fig")]
    assert len(ours) == len(set(ours))
    references = {path.name for path in (course_root() / "figures" / "reference").iterdir()}
    assert references == {f"{name}.{end}" for name in names for end in ("csv", "json")}


@each_lesson
def test_every_exercise_is_set_once_and_has_a_folded_solution(number):
    text = "\n".join(cell.source for cell in CHAPTERS[number].cells)
    exercises = [name for name in ANSWERS if name.startswith(f"{int(number)}.")]
    exercises = [name for name in exercises if name not in ONLY_IN_RELEASES]
    assert sorted(re.findall(r'course\.check\("(.*?)"', text)) == sorted(exercises)
    assert sorted(re.findall(r'course\.reveal\(\s*"(.*?)"', text)) == sorted(exercises)
    for cell in CHAPTERS[number].cells:
        is_solution = "course.reveal" in cell.source or "Worked solution" in cell.source
        assert is_solution == ("solution" in cell.metadata.get("tags", []))
        if is_solution:
            assert cell.source.startswith("<details>") or cell.metadata.jupyter.source_hidden


@each_chapter
def test_a_cell_is_folded_in_jupyterlab_and_the_book_alike(number):
    for cell in cells(number, "code"):
        is_folded = "hide-input" in cell.metadata.get("tags", [])
        assert is_folded == cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert not is_folded or cell.source.startswith("# "), "JupyterLab shows the first line"


@each_chapter
def test_every_picture_has_a_caption_and_they_are_numbered_in_order(number):
    everything, ours = CHAPTERS[number].cells, []
    for cell, after in itertools.pairwise(everything):
        if pictures := [o for o in cell.get("outputs", []) if "image/png" in o.get("data", {})]:
            assert len(pictures) == 1, cell.source
            caption = re.match(
                r"\*\*(?:Figure (\w+\.\d+)|The paper's Fig\. \d(?:,[^*]+)?)\.\*\* \S", after.source
            )
            assert caption, f"{pictures[0].data['text/plain']} needs a caption in the next cell"
            ours += filter(None, [caption[1]])
    assert ours == [f"{number.lstrip('0') or 0}.{n}" for n in range(1, len(ours) + 1)]
    assert ours == re.findall(r"^\*\*Figure (\w+\.\d+)\.\*\*", prose(number), re.MULTILINE)


@each_lesson
def test_an_explorer_follows_a_vote_whose_answer_is_folded(number):
    """The web edition's lecture view finds the question and its answer by these marks."""
    everything = CHAPTERS[number].cells
    places = [i for i, cell in enumerate(everything) if "course.Explorer(" in cell.source]
    assert places
    for place in places:
        question = everything[place - 1].source
        assert question.startswith("**Predict first.**")
        letters = "".join(re.findall(r"^- \*\*([A-Z])\.\*\* ", question, re.MULTILINE))
        assert letters in ("ABC", "ABCD")
        answer = next(c.source for c in everything[place:] if "What you should find" in c.source)
        fold = rf"<details>\s*<summary>What you should find</summary>\s*\*\*[{letters}]\.\*\* "
        assert re.fullmatch(rf"{fold}.*</details>\s*", answer, re.DOTALL)
