"""The pattern of cells on which JupyterLab and the web edition rely."""

import re
from collections.abc import Iterator
from typing import Any

from dustline.course.checks import FAILED
from dustline.course.exercises.answers import ANSWERS

from .chapters import Chapter, fault

_ONLY_IN_RELEASES = {"4.3", "11.1"}
_FEWEST_ALT_WORDS = 10
_CAPTION = r"\*\*(?:Figure \w+\.\d+|The paper's Fig\. \d(?:,[^*]+)?)\.\*\* \S"
_FOLD = '"jupyter": {"source_hidden": true}'


def pictures(cell: Any) -> list[Any]:
    return [output for output in cell.get("outputs", []) if "image/png" in output.get("data", {})]


def picture_names(chapter: Chapter) -> list[str]:
    names = []
    for cell in chapter.cells:
        for picture in pictures(cell):
            names.append(picture.data["text/plain"].removeprefix("<Figure ").removesuffix(">"))
    return names


def _has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _is_folded_in_jupyterlab(cell: Any) -> bool:
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


def unclean_run(chapter: Chapter) -> Iterator[str]:
    """The saved outputs are those of one run, from top to bottom, in which nothing went wrong."""
    for count, (index, cell) in enumerate(chapter.each("code"), start=1):
        if cell.execution_count != count:
            advice = f"Run: make chapter CHAPTER={chapter.number}"
            yield fault(chapter.cells, index, "was not saved from one clean run", advice)
            return
        for output in cell.outputs:
            is_error = output.output_type == "error" or output.get("name") == "stderr"
            if is_error or FAILED in str(output):
                shown = output.get("text", output.get("evalue", "")).splitlines()
                yield fault(chapter.cells, index, "shows a warning or a failure", *shown)
        if re.search("(?i)nbval[-_]", cell.source + str(cell.metadata)):
            yield fault(chapter.cells, index, "opts out of nbval", "Remove that comment or tag.")


def picture_faults(chapter: Chapter) -> Iterator[str]:
    cells = chapter.cells
    for index, cell in enumerate(cells):
        shown = pictures(cell)
        if len(shown) > 1:
            yield fault(cells, index, f"shows {len(shown)} pictures", "Give each its own cell.")
        for picture in shown:
            alt_text = picture.metadata.get("image/png", {}).get("alt", "")
            if len(alt_text.split()) < _FEWEST_ALT_WORDS:
                advice = (
                    f"Say what it shows, in {_FEWEST_ALT_WORDS} words or more: "
                    'course.show(figure, name, alt_text="...")'
                )
                yield fault(cells, index, "has a picture with too short a description", advice)
        following = cells[index + 1].source if index + 1 < len(cells) else ""
        if shown and not re.match(_CAPTION, following):
            above = [earlier for earlier in cells[:index] if earlier.source.startswith("**Figure ")]
            advice = f"Start the next cell with: **Figure {chapter.number}.{len(above) + 1}.** ..."
            yield fault(cells, index, "has a picture with no caption", advice)
        for caption in re.finditer(r"(?m)^\*\*Figure \w+\.\d+\.\*\*", cell.source):
            if caption.start() > 0 or not pictures(cells[index - 1]):
                advice = "A caption starts the cell below its picture."
                yield fault(cells, index, f"has {caption[0]} with no picture above it", advice)


def folding_faults(chapter: Chapter) -> Iterator[str]:
    for index, cell in chapter.each("code"):
        is_tagged = _has_tag(cell, "hide-input")
        if is_tagged != _is_folded_in_jupyterlab(cell):
            problem = "is folded in only one of JupyterLab and the web edition"
            advice = f'Its metadata needs both or neither of "tags": ["hide-input"] and {_FOLD}'
            yield fault(chapter.cells, index, problem, advice)
        if is_tagged and not cell.source.startswith("# "):
            advice = "Start it with a comment, since JupyterLab shows its first line."
            yield fault(chapter.cells, index, "is folded, but does not say what it holds", advice)


def exercise_faults(chapter: Chapter) -> Iterator[str]:
    """Every exercise is set once, and has a folded solution."""
    if not chapter.is_lesson:
        return
    known = {name for name in ANSWERS if name.startswith(f"{chapter.number}.")} - _ONLY_IN_RELEASES
    text = "\n".join(cell.source for cell in chapter.cells)
    for call in ("check", "reveal"):
        called = re.findall(rf'course\.{call}\(\s*"(.*?)"', text)
        for name in sorted(known):
            if called.count(name) != 1:
                yield f'exercise {name} needs one course.{call}("{name}", ...), and only one'
        for name in sorted(set(called) - known):
            yield f"course.{call} names {name}, which is not in this chapter's ANSWERS"

    for index, cell in enumerate(chapter.cells):
        is_solution = "course.reveal" in cell.source or "Worked solution" in cell.source
        is_folded = cell.source.startswith("<details>") or _is_folded_in_jupyterlab(cell)
        if is_solution != _has_tag(cell, "solution"):
            advice = 'Tag as "solution" the worked solution and the cell with course.reveal, only.'
            yield fault(chapter.cells, index, "is wrongly tagged", advice)
        if is_solution and not is_folded:
            advice = f"Start a text with <details>; give code the metadata {_FOLD}"
            yield fault(chapter.cells, index, "shows a solution unfolded", advice)


def explorer_faults(chapter: Chapter) -> Iterator[str]:
    """The web edition's lecture view finds an explorer's question and answer by these marks."""
    if not chapter.is_lesson:
        return
    for index, cell in chapter.each("code"):
        if "course.Explorer(" not in cell.source:
            continue
        question = chapter.cells[index - 1].source
        letters = "".join(re.findall(r"(?m)^- \*\*([A-Z])\.\*\* ", question))
        if not question.startswith("**Predict first.**") or letters not in ("ABC", "ABCD"):
            advice = (
                "Start the cell above with **Predict first.** and give three or four choices, "
                "as: - **A.** ..."
            )
            yield fault(chapter.cells, index, "has an explorer with no vote", advice)
            continue
        below = [later.source for later in chapter.cells[index:]]
        answer = next((text for text in below if "What you should find" in text), "")
        opening = rf"<details>\s*<summary>What you should find</summary>\s*\*\*[{letters}]\.\*\* "
        if not re.fullmatch(rf"(?s){opening}.*</details>\s*", answer):
            advice = (
                "Add a cell below its caption, with the right letter: "
                "<details><summary>What you should find</summary> **A.** ... </details>"
            )
            yield fault(chapter.cells, index, "has an explorer with no folded answer", advice)
