"""Hold the numbers in a chapter's text to its code.

A number's source is a cell that prints it, a key of `course.quoted`, or `given` in a text cell's
metadata. The last two must stand in the text near them. Later text may repeat any.
"""

import ast
import json
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from .arithmetic import wrong_sums
from .chapters import fault
from .citations import CITED_EQUATIONS, TAG

_NAMES = (
    r"(?:[Ee]xercises?|[Ee]xamples?|[Ss]olutions?|Figures?)"
    r"\s(\d+\.\d+(?:(?:, | and | or | to )\d+\.\d+)*)"
)
_NOT_VALUES = rf"{TAG}|{_NAMES}|{CITED_EQUATIONS}"
_CODE_AND_LINKS = r"`[^`]*`|\]\([^)]*\)"
_DIGITS = r"\d+(?:\.\d+)?"
_DECIMAL = r"(?<![\d.])\d+\.\d+(?!\.?\d)"
_NUMBER = rf"(?<![\d.])({_DIGITS})(?!\.?\d)(?:\s*\\times\s*10\^\{{?(-?\d+))?"
_THOUSANDS = r"(?<=\d)(?:\\,|\{,\}|[,\s])(?=\d{3}(?!\d))"
_KEY = rf"[-+]?({_DIGITS})(?:e([-+]?\d+))?"
_WORDS = ["two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
# Text and code take turns. Code is near the text on each side of it, and the next beyond that.
_NEAR_TURNS = 3
_WHERE_METADATA_IS = (
    "JupyterLab shows a cell's metadata under the gears at the right, in Advanced Tools."
)


class _NumberSource(NamedTuple):
    kind: Literal["given", "quoted", "printed"]
    cell_index: int
    digits: str
    power: str = ""  # of ten
    key: str = ""  # as course.quoted has it


def _text(cell: Any) -> str:
    """Without the numbers that only name something, and with small numbers in digits."""
    text = re.sub(rf"{_NOT_VALUES}|{_CODE_AND_LINKS}", " ", cell.source)
    for number, word in enumerate(_WORDS, start=2):
        text = re.sub(rf"\b{word}\b", str(number), text)
    return text


def _is_list_of_digits(given: Any) -> bool:
    if not isinstance(given, list):
        return False
    return all(isinstance(entry, str) and re.fullmatch(_DIGITS, entry) for entry in given)


def _malformed_givens(cells: Sequence[Any]) -> Iterator[str]:
    for index, cell in enumerate(cells):
        given = cell.metadata.get("given", [])
        if _is_list_of_digits(given):
            continue
        written = json.dumps(given, ensure_ascii=False)
        meant = re.findall(rf"(?<![\d.e])(?<!e[-+]){_DIGITS}", written) or ["2.45"]
        yield fault(
            cells,
            index,
            f'has "given": {written} in its metadata',
            f'Write "given": {json.dumps(meant)}',
            "That is a list, with each number in quotes, in the text's own digits (last zeros "
            "too), and with no sign, unit or power of ten.",
        )


def _quoted_keys(code: str) -> Iterator[str]:
    """The text keys of every dict in a cell that calls `course.quoted`."""
    if "course.quoted(" not in code:
        return
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Dict):
            for key in node.keys:
                if isinstance(key, ast.Constant) and isinstance(key.value, str):
                    yield key.value


def _sources(index: int, cell: Any) -> Iterator[_NumberSource]:
    for digits in cell.metadata.get("given", []):
        yield _NumberSource("given", index, digits)
    if cell.cell_type != "code":
        return
    for key in _quoted_keys(cell.source):
        if number := re.fullmatch(_KEY, key):
            yield _NumberSource("quoted", index, number[1], number[2] or "", key)
    for output in cell.outputs:
        data = output.get("data", {})
        shown = output.get("text", "") + data.get("text/markdown", "") + data.get("text/html", "")
        for digits in re.findall(_DECIMAL, re.sub(_NOT_VALUES, " ", shown)):
            yield _NumberSource("printed", index, digits)


def _says(text: str, source: _NumberSource) -> bool:
    """The power of ten may be left to a unit or a table's heading, but it may not differ."""
    value = float(f"{source.digits}e{source.power or 0}")
    numbers = re.findall(_NUMBER, text) + re.findall(_NUMBER, re.sub(_THOUSANDS, "", text))
    for digits, power in numbers:
        if source.power and float(f"{digits}e{power or 0}") == value:
            return True
        if digits == source.digits and not (power and source.power):
            return True
    return False


def _turns(cells: Sequence[Any]) -> list[int]:
    """For each cell, how often text and code have changed places above it."""
    turns = [0]
    for before, cell in pairwise(cells):
        if cell.cell_type == before.cell_type:
            turns.append(turns[-1])
        else:
            turns.append(turns[-1] + 1)
    return turns


def _no_source_fault(cells: Sequence[Any], index: int, numbers: list[str]) -> str:
    given = [*cells[index].metadata.get("given", []), *numbers]
    keys = ", ".join(f'"{number}": value' for number in numbers)
    return fault(
        cells,
        index,
        f"says {', '.join(numbers)}, which no cell before or near it prints, checks or lists",
        f'For an input or a fact from a source, put in its metadata: "given": {json.dumps(given)}',
        f'For a result, put in the code beside it: course.quoted("What it is", {{{keys}}})',
        _WHERE_METADATA_IS,
    )


def _unsaid_fault(cells: Sequence[Any], source: _NumberSource) -> str:
    if source.kind == "given":
        problem = f"lists {source.digits} as given, which no text near it says"
        advice = f'Correct the text, or take "{source.digits}" out of "given" in its metadata.'
        return fault(cells, source.cell_index, problem, advice, _WHERE_METADATA_IS)
    problem = f"checks {source.key}, which no text near it says"
    advice = f'Correct the text, or take "{source.key}" out of course.quoted.'
    return fault(cells, source.cell_index, problem, advice)


def faults_in(cells: Sequence[Any]) -> list[str]:
    """What to do about each number on which the text and the code do not agree."""
    if malformed := list(_malformed_givens(cells)):
        return malformed  # any other fault might only follow from these

    turns = _turns(cells)
    texts: dict[int, str] = {}
    sources: list[_NumberSource] = []
    for index, cell in enumerate(cells):
        sources += _sources(index, cell)
        if cell.cell_type == "markdown":
            texts[index] = _text(cell)

    def is_near(index: int, source: _NumberSource) -> bool:
        return abs(turns[index] - turns[source.cell_index]) <= _NEAR_TURNS

    def may_use(index: int, source: _NumberSource) -> bool:
        is_opening = index == 0  # which may announce any result of the chapter
        return is_opening or source.cell_index < index or is_near(index, source)

    faults = []
    for index, text in texts.items():
        known = {source.digits for source in sources if may_use(index, source)}
        said = dict.fromkeys(re.findall(_DECIMAL, text))
        if unknown := [number for number in said if number not in known]:
            faults.append(_no_source_fault(cells, index, unknown))
        for equality in wrong_sums(cells[index].source):
            advice = "Correct it. A change of unit must show, as a power of ten or a prefix."
            faults.append(fault(cells, index, f"says {equality}, which is not so", advice))
    for source in sources:
        if source.kind == "printed":
            continue
        near = [text for index, text in texts.items() if is_near(index, source)]
        if not any(_says(text, source) for text in near):
            faults.append(_unsaid_fault(cells, source))
    return faults
