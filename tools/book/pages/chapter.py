"""Turn a notebook and its saved outputs into a page."""

import base64
import html
import io
import re
from collections import Counter
from itertools import groupby
from pathlib import Path
from typing import Any

from PIL import Image

from dustline.cli.runner import read_notebook
from dustline.course.checks import FAILED, PASSED
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Design, Question
from dustline.course.exercises.replies import CHECK_CALL
from dustline.course.explore.explorer import PLACEHOLDER

from ...lessons.prose import faults_in
from .. import BookError
from ..extensions.citations import anchor_of
from ..page_python.exercises import exercise
from .markup import fenced, piece, raw, within
from .notebook_cells import has_tag, is_stand_in, is_still, shows_explorer

# Its title is as in "Figure 4.2." or "The paper's Fig. 4, our reconstruction."
_CAPTION = re.compile(
    r"\*\*(?:Figure (?P<ours>\w+\.\d+)|The paper's Fig\. (?P<papers>\d)(?:,[^*]+)?)\.\*\* "
    r".*?(?=\n\s*\n|\Z)",
    re.DOTALL,
)
_FINDING = re.compile(r"<details>(?=\s*<summary>What you should find)")
_ONLY_CHECKS = re.compile(r"# Check\b.*course\.(?:quoted|agree)\(", re.DOTALL)
_ONWARD = re.compile(r"(?m)^\w+: \[[^]]+\]\(\w+\.ipynb\)\.?\s*\Z")
_SET_UP = re.compile(r"(?:(?:from \S+ )?import [^(\n]*\n+|.*course\.(?:use_style|need)\(.*\n+)*")
_END, _UNFOLD = "</details>", " (click to unfold)"


def number_of(path: Path) -> str:
    return path.stem.partition("_")[0].removeprefix("0")


class Listing:
    """What the contents and the other pages need of a chapter."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.number = number_of(path)
        self._cells = read_notebook(path).cells
        heading, _, self._opening = self._cells[0].source.partition("\n")
        self.title = heading.removeprefix("# ")

    @property
    def prose(self) -> str:
        return "\n\n".join(cell.source for cell in self._cells if cell.cell_type == "markdown")

    def question_for(self, other: "Listing") -> str:
        """The second cell of the table's row whose first is a link to `other`."""
        name = re.escape(other.path.name)
        row = re.search(rf"(?m)^\|[^|]*\({name}\)[^|]*\|([^|]*)\|", self.prose)
        return row[1].strip() if row else ""


class Chapter(Listing):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.pictures: dict[str, bytes] = {}
        self.stills: list[dict[str, Any]] = []  # the first picture after each explorer
        self._require_sound_outputs()

    def faults(self) -> list[str]:
        return [f"{self.path.name}: {fault}" for fault in faults_in(self._cells)]

    def _require_sound_outputs(self) -> None:
        for number, cell in enumerate(self._cells, start=1):
            where = f"{self.path.name}, cell {number}"
            if cell.cell_type == "code" and cell.execution_count is None:
                raise BookError(f"{where} has not been run; save it with make chapter")
            for output in cell.get("outputs", []):
                if output.output_type == "error" or FAILED in output.get("text", ""):
                    raise BookError(f"{where} was saved with a failure; run make chapter")
                if "image/png" in output.get("data", {}) and not _alt_text(output):
                    advice = 'give it alt_text="...", and run tools/refresh.py'
                    raise BookError(f"{where} has a picture with no description; {advice}")

    def page(
        self, replays: list[dict[str, Any]], redrawn: dict[str, Any], *, with_solutions: bool = True
    ) -> str:
        """`redrawn` has what pictures/redraw.py made of each figure, by its name."""
        self._redrawn, self._anchors = redrawn, Counter[str]()
        self._texts = {i: c.source for i, c in enumerate(self._cells) if c.cell_type == "markdown"}
        blocks = [f"# {self.title}", piece("download", self.path.name), self._opening]
        explorers = [i for i, cell in enumerate(self._cells) if shows_explorer(cell)]
        names = {i: f"explorer-{self.number}-{n}" for n, i in enumerate(explorers, start=1)}
        waiting, explorer, number = iter(replays), "", ""
        for index, cell in enumerate(self._cells[1:], start=1):
            if has_tag(cell, "solution"):
                if with_solutions:
                    self._add_solution(blocks, index, number)
            elif cell.cell_type == "markdown":
                blocks += _prose(self._texts[index], names.get(index + 1, ""), explorer)
            elif shows_explorer(cell):
                explorer = names[index]
                blocks += self._explorer(index, piece("explorer", next(waiting), "../", explorer))
            elif is_still(cell):
                if not (index - 1 in names and is_stand_in(cell)):
                    blocks += within('<div class="still">', self._outputs(index), "</div>")
            elif check := CHECK_CALL.search(cell.source):
                number = check[1]
                blocks += exercise(number, self.path, self._cells, index)
            else:
                blocks += self._code(index)
        return "\n\n".join(blocks) + "\n"

    def _explorer(self, index: int, live: str) -> list[str]:
        """If its still shows it as it opens, the two are one figure, with one caption."""
        self._keep_still(index)
        blocks = [live]
        if is_stand_in(self._cells[index + 1]):
            still = self.stills[-1]
            blocks += within(
                '<div class="still stand-in">', [piece("picture", still, "../")], "</div>"
            )
            blocks = self._figure(index + 1, still, blocks, is_live=True)
        return [*blocks, *self._outputs(index), *_folded(self._cells[index].source)]

    def _figure(
        self, index: int, picture: dict[str, Any], blocks: list[str], *, is_live: bool = False
    ) -> list[str]:
        """The blocks and their caption, which is taken from the text after the cell `index`."""
        if not (caption := _CAPTION.match(self._texts.get(index + 1, ""))):
            return blocks
        self._texts[index + 1] = caption.string[caption.end() :].lstrip()
        if caption["ours"]:
            anchor = anchor_of("figure", caption["ours"])
        else:
            anchor = anchor_of("paper-fig", caption["papers"])
        self._anchors[anchor] += 1
        if self._anchors[anchor] > 1:  # the paper's figures are drawn in more than one way
            anchor += f"-{self._anchors[anchor]}"
        notes = piece("figure_notes", picture, anchor, is_live)
        words = within("<figcaption>", [caption[0], notes], "</figcaption>")
        return within(f'<figure id="{anchor}">', [*blocks, *words], "</figure>")

    def _add_solution(self, blocks: list[str], index: int, number: str) -> None:
        """A solution's code, and all that it prints, go inside the fold of its text."""
        kind = "solution" if _answer_label(number) else "solution of-function"
        opening = f'<details class="{kind}" data-solves="{number}">'
        if index in self._texts:
            if self._texts[index]:  # it may have been all caption
                blocks.append(self._texts[index].replace("<details>", opening))
            return
        if blocks[-1].rstrip().endswith(_END):
            blocks[-1] = blocks[-1].rstrip().removesuffix(_END)
        else:
            blocks.append(raw(f"{opening}<summary>The solution in code</summary>"))
        code = fenced("python", self._cells[index].source.replace(_UNFOLD, ""))
        blocks += [code, *self._outputs(index, _answer_label(number)), _END]

    def _keep_still(self, index: int) -> None:
        for cell in self._cells[index + 1 :]:
            if shows_explorer(cell):
                break
            if is_still(cell):
                pictures = (o for o in cell.outputs if "image/png" in o.get("data", {}))
                self.stills.append(self._picture(next(pictures)))
                return
        where = f"{self.path.name}, cell {index + 1}"
        raise BookError(f"the explorer of {where} needs a still, for readers without scripts")

    def _code(self, index: int) -> list[str]:
        cell = self._cells[index]
        if has_tag(cell, "hide-input"):
            outputs = self._outputs(index)
            if not outputs and _ONLY_CHECKS.match(cell.source):
                return []  # it has nothing to say, or the build would have stopped
            checks = _checks("".join(output.get("text", "") for output in cell.outputs))
            if checks and outputs == [piece("passed", check) for check in checks]:
                # All that it shows is that it passed, so that line is its fold's title.
                code = fenced("python", cell.source.replace(_UNFOLD, ""))
                return [piece("checks_fold", checks), code, raw(_END)]
            return outputs + _folded(cell.source)
        set_up = _SET_UP.findall(cell.source + "\n")[0]
        rest = cell.source[len(set_up) :]
        blocks = _folded(f"# Imports\n{set_up.strip()}") if set_up else []
        if rest:
            blocks.append(fenced("python", rest))
        return blocks + self._outputs(index)

    def _outputs(self, index: int, answer_label: str = "") -> list[str]:
        blocks = []
        for output in self._cells[index].outputs:
            data = output.get("data", {})
            if "image/png" in data:
                picture = self._picture(output)
                blocks += self._figure(index, picture, [piece("picture", picture, "../")])
            elif "text/markdown" in data:
                blocks.append(data["text/markdown"])
            elif "text/html" in data:
                blocks.append(_displayed(data["text/html"], answer_label))
            elif data.get("text/plain") != PLACEHOLDER:
                blocks += _printed(output.get("text", data.get("text/plain", "")))
        return blocks

    def _picture(self, output: Any) -> dict[str, Any]:
        name = output.data["text/plain"].removeprefix("<Figure ").removesuffix(">")
        if name not in self._redrawn:
            raise BookError(f"{self.path.name} no longer draws {name}; run make chapter")
        file = f"{name}.png"
        self.pictures[file] = base64.b64decode(output.data["image/png"])
        with Image.open(io.BytesIO(self.pictures[file])) as image:
            saved = {"file": file, "size": image.size, "alt_text": _alt_text(output)}
        return saved | self._redrawn[name]


def _alt_text(output: Any) -> str:
    return output.metadata.get("image/png", {}).get("alt", "").strip()


def _answer_label(number: str) -> str:
    """What stands before a solution's result; nothing for a function, which has none."""
    task = ANSWERS.get(number)
    if isinstance(task, Design):
        return f"One design that works ({', '.join(part.name for part in task.parameters)})"
    return f"Answer, {task.unit}" if isinstance(task, Question) else ""


def _prose(text: str, next_explorer: str, last_explorer: str) -> list[str]:
    """A vote and its answer name their explorer. The link to the next chapter is not for print."""
    if next_explorer and text.startswith("**Predict first.**"):
        return within(f'<div class="vote" data-explorer="{next_explorer}">', [text], "</div>")
    text = _FINDING.sub(f'<details class="finding" data-explorer="{last_explorer}">', text)
    if not text:
        return []
    return [_ONWARD.sub(r'<div class="screen-only">\n\n\g<0>\n\n</div>', text)]


def _displayed(markup: str, answer_label: str) -> str:
    """A solution's result is folded. In the page the whole solution is, so one fold will do."""
    fold = re.fullmatch(f"<details><summary>.*</summary>(.*){_END}", markup)
    if answer_label and fold:
        return piece("result", answer_label, html.unescape(fold[1]))
    return raw(markup)


def _checks(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.startswith(PASSED)]


def _printed(text: str) -> list[str]:
    blocks = []
    for is_check, lines in groupby(text.splitlines(), lambda line: line.startswith(PASSED)):
        run = "\n".join(lines)
        if is_check:
            blocks += [piece("passed", check) for check in _checks(run)]
        elif run.strip():
            blocks.append(piece("printed", run))
    return blocks


def _folded(code: str) -> list[str]:
    """The code, folded under the words of its opening comment."""
    title = ""
    if comment := re.match(r"# (.*?)(?: \(click to unfold\))?\n", code):
        title, code = comment[1], code[comment.end() :]
    summary = f"Code: {title[0].lower()}{title[1:]}" if title else "Code"
    opening = f'<details class="code"><summary>{html.escape(summary)}</summary>'
    return within(opening, [fenced("python", code)], _END)
