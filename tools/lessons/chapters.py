"""A chapter as the rules read it, and the form in which they report a fault."""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from dustline.cli.runner import read_notebook
from dustline.course.files import notebook_paths


class Chapter(NamedTuple):
    number: str  # as the text writes it: "4" or "A"
    file_name: str
    cells: Sequence[Any]

    @property
    def is_lesson(self) -> bool:
        """Chapter 0 and the appendices need no exercises, examples or explorers."""
        return self.number.isdecimal() and self.number != "0"

    def each(self, cell_type: str) -> Iterator[tuple[int, Any]]:
        """The "markdown" or the "code" cells, each with its index among all."""
        for index, cell in enumerate(self.cells):
            if cell.cell_type == cell_type:
                yield index, cell

    def source(self, cell_type: str) -> str:
        return "\n\n".join(cell.source for _, cell in self.each(cell_type))


Course = dict[str, Chapter]


def chapter_number(name: str) -> str:
    """The number in "04", "4", "a" or "04_maxwell_garnett.ipynb", as the text writes it."""
    start = name.partition("_")[0]
    return str(int(start)) if start.isdecimal() else start.upper()


def read_chapter(path: Path) -> Chapter:
    return Chapter(chapter_number(path.name), path.name, read_notebook(path).cells)


def read_course() -> Course:
    chapters = [read_chapter(path) for path in notebook_paths()]
    return {chapter.number: chapter for chapter in chapters}


def fault(cells: Sequence[Any], index: int, problem: str, *advice: str) -> str:
    """Jupyter shows no numbers beside text cells, so the cell's first words are given too."""
    beginning = textwrap.shorten(cells[index].source, 70, placeholder=" ...")
    return "\n    ".join([f"cell {index + 1} {problem}", f"The cell begins: {beginning}", *advice])
