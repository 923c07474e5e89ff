"""Hold the numbers in a chapter's text to its code. The build and tests/test_prose.py use this.

A number is vouched for by a cell that prints it, by a key of `course.quoted`, or by `given` in a
text cell's metadata. The last two must stand in the text near them. Later text may repeat any.
"""

import ast
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from .arithmetic import wrong_sums

TAG = r"\\tag\{(\w+\.\d+)(?:; paper (\d+(?:, \d+)*))?\}"
_NAMES = (
    r"(?:[Ee]xercises?|[Ee]xamples?|[Ss]olutions?|Figures?)"
    r"\s(\d+\.\d+(?:(?:, | and | or | to )\d+\.\d+)*)"
)
_NOT_VALUES = rf"{TAG}|{_NAMES}|Eqs?\.?\s(?:\(\w+\.\d+\)(?:, | and | or | to |-)?)+"
_DECIMAL = r"(?<![\d.])\d+\.\d+(?!\.?\d)"
_NUMBER = r"(?<![\d.])(\d+(?:\.\d+)?)(?!\.?\d)(?:\s*\\times\s*10\^\{?(-?\d+))?"
_THOUSANDS = r"(?<=\d)(?:\\,|\{,\}|[,\s])(?=\d{3}(?!\d))"
_KEY = r"[-+]?(\d+(?:\.\d+)?)(?:e([-+]?\d+))?"
_WORDS = ["two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
# Text and code take turns. Code is near the text on each side of it, and the next beyond that.
_NEAR_TURNS = 3


class _Voucher(NamedTuple):
    cell: int
    digits: str
    power: str = ""
    promise: str = ""  # if the text must have it, the words that say where it is listed


def _text(cell: Any) -> str:
    text = re.sub(rf"{_NOT_VALUES}|`[^`]*`|\]\([^)]*\)", " ", cell.source)
    return re.sub(rf"\b(?:{'|'.join(_WORDS)})\b", lambda word: str(_WORDS.index(word[0]) + 2), text)


def _quoted_keys(code: str) -> Iterator[re.Match[str]]:
    for node in ast.walk(ast.parse(code if "course.quoted(" in code else "")):
        for key in node.keys if isinstance(node, ast.Dict) else []:
            is_text = isinstance(key, ast.Constant) and isinstance(key.value, str)
            if key and is_text and (number := re.fullmatch(_KEY, ast.literal_eval(key))):
                yield number


def _vouchers(index: int, cell: Any) -> Iterator[_Voucher]:
    for number in cell.metadata.get("given", []):
        yield _Voucher(index, number, promise=f"lists {number} as given")
    for key in _quoted_keys(cell.source if cell.cell_type == "code" else ""):
        yield _Voucher(index, key[1], key[2] or "", f"checks {key[0]}")
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        shown = output.get("text", "") + data.get("text/markdown", "") + data.get("text/html", "")
        for number in re.findall(_DECIMAL, re.sub(_NOT_VALUES, " ", shown)):
            yield _Voucher(index, number)


def _has(text: str, voucher: _Voucher) -> bool:
    """The power of ten may be left to a unit or a table's heading, but it may not differ."""
    value = float(f"{voucher.digits}e{voucher.power or 0}")
    for digits, power in re.findall(_NUMBER, f"{text} ; {re.sub(_THOUSANDS, '', text)}"):
        is_same_value = float(f"{digits}e{power or 0}") == value
        if digits == voucher.digits and (is_same_value or not (power and voucher.power)):
            return True
        if voucher.power and is_same_value:
            return True
    return False


def faults_in(cells: Sequence[Any]) -> list[str]:
    """A sentence for each number on which the text and the code do not agree."""
    changes = (before.cell_type != cell.cell_type for before, cell in pairwise(cells))
    turns = list(accumulate(changes, initial=0))
    texts = {i: _text(cell) for i, cell in enumerate(cells) if cell.cell_type == "markdown"}
    vouchers = [voucher for i, cell in enumerate(cells) for voucher in _vouchers(i, cell)]

    def is_near(index: int, voucher: _Voucher) -> bool:
        return abs(turns[index] - turns[voucher.cell]) <= _NEAR_TURNS

    faults = []
    for index, text in texts.items():
        # The opening may announce any result of the chapter.
        known = {v.digits for v in vouchers if not index or v.cell < index or is_near(index, v)}
        faults += [
            f"cell {index + 1} says {number}, which no cell before or near it prints, checks "
            "with course.quoted or lists as given"
            for number in dict.fromkeys(re.findall(_DECIMAL, text))
            if number not in known
        ]
        faults += [
            f"cell {index + 1} says {equality}, which is not so"
            for equality in wrong_sums(cells[index].source)
        ]
    for voucher in vouchers:
        near = (text for index, text in texts.items() if is_near(index, voucher))
        if voucher.promise and not any(_has(text, voucher) for text in near):
            faults.append(f"cell {voucher.cell + 1} {voucher.promise}, which no text near it says")
    return faults
