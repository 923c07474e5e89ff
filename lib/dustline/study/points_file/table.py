"""Split a text file into rows of cells, and find its heading."""

import codecs
import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..comparison.points import MAX_POINTS
from . import units
from .numbers import is_number

MAX_BYTES = 200_000_000
_SAMPLE_LETTERS = 50_000
_OTHER_KINDS = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a workbook or an archive; save the sheet as CSV",
    (b"\x89PNG", b"%PDF", b"\xff\xd8\xff"): "a picture; read its curve off with a digitizer first",
    (b'{"',): "JSON; export the points as CSV",
}
# With decimal commas, a digitizer writes "1,73, 1,18": only the space shows which comma separates.
_SPACED_COMMAS = re.compile(r"\d,\d+, +-?\d|\d, +-?\d+,\d")
_TIME_OR_GAP = re.compile(r"\d+[-/.]\d+[-/.]\d|\d+:\d\d|(#?n/?a|nan|null|-+)$", re.IGNORECASE)


class FileError(ValueError):
    """Its message follows the file's name."""


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell.strip() for cell in self.cells if cell.strip()]


@dataclass(frozen=True)
class Table:
    """`curves` has the name of each curve of a digitizer's project, by the column of its x."""

    headings: list[str]
    curves: dict[int, str]
    rows: list[Row]
    separator: str


def _text(path: Path) -> str:
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise FileError(
            f"is over {MAX_BYTES // 10**6} MB; keep only the two columns, or fewer rows"
        )
    for openings, kind in _OTHER_KINDS.items():
        if content.startswith(openings):
            raise FileError(f"is {kind}")
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")  # Excel's plain CSV, on Windows
    if "\0" in text:
        raise FileError("is not plain text; save it as CSV in UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _split(text: str, separator: str) -> list[Row]:
    if separator == " ":
        # A unit in brackets belongs to the word before it.
        lines = [re.split(r"\s+(?![\s(\[])", line.strip("# \t")) for line in text.split("\n")]
        return [Row(number, cells) for number, cells in enumerate(lines, start=1)]
    if separator == ", ":
        text, separator = re.sub(r",(?![\d+-])", "\t", text), "\t"
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    line = 1
    try:
        for cells in reader:
            rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise FileError(f"has a quotation mark without its partner, from line {line}") from None
    return rows


def _holds_a_point(row: Row) -> bool:
    return sum(map(is_number, row.cells)) >= 2


def _separator(text: str) -> str:
    """The one that finds two numbers in most lines. A comma comes last, as it may be decimal."""
    sample = text[:_SAMPLE_LETTERS]

    def points_found(separator: str) -> int:
        count = 0
        for line in sample.split("\n"):
            try:
                count += any(map(_holds_a_point, _split(line, separator)))
            except FileError:
                continue  # a cell in quotes may go on in the next line
        return count

    separators = ["\t", ";", "|", " ", ","]
    if _SPACED_COMMAS.search(sample):
        separators.insert(-1, ", ")
    return max(separators, key=points_found)


def _is_heading(row: Row) -> bool:
    """A title has one cell, and a logger's row has its time even where it has no readings."""
    has_data = any(is_number(cell) or _TIME_OR_GAP.match(cell) for cell in row.filled)
    is_of_units = bool(row.filled) and all(map(units.is_unit, row.filled))
    return not has_data and (len(row.filled) >= 2 or is_of_units)


def _heading_index(rows: list[Row], first_point: int) -> int | None:
    for index in reversed(range(first_point)):
        if _is_heading(rows[index]):
            return index
    # The curves may be named by numbers, as in "Angle, 10, 37, 94".
    for index in range(first_point + 1):
        cells, below = rows[index].filled, rows[min(first_point + 1, len(rows) - 1)].filled
        if len(cells) >= 2 and units.axis_named(cells[0]) and below and is_number(below[0]):
            return index
    return None


def _cleaned(row: Row) -> list[str]:
    return [" ".join(cell.strip().lstrip("#").split()) for cell in row.cells]


def _with_heading(rows: list[Row], index: int, separator: str) -> Table:
    headings = _cleaned(rows[index])
    above = _cleaned(rows[index - 1]) if index else []
    above += [""] * (len(headings) - len(above))
    filled = [heading.upper() for heading in headings if heading]
    curves = {}
    if filled == ["X", "Y"] * (len(filled) // 2):
        curves = {column: above[column] for column in range(0, len(filled), 2)}
    elif all(map(units.is_unit, filled)):
        headings = [f"{name} {unit}".strip() for name, unit in zip(above, headings, strict=False)]
    return Table(headings, curves, rows[index + 1 :], separator)


def _without_heading(rows: list[Row], first_point: int, separator: str) -> Table:
    """Titles are passed over. A row with a number in it is kept, to be named if it is faulty."""
    start = first_point
    for index in reversed(range(first_point)):
        cells = rows[index].filled
        if any(map(is_number, cells)) and len(cells) <= len(rows[first_point].filled):
            start = index
        elif units.has_unit_in_brackets(" ".join(cells)):
            raise FileError(
                f"has a unit in line {rows[index].line}, but not over a column; "
                "separate the headings as the numbers are separated"
            )
    return Table([], {}, rows[start:], separator)


def read_table(path: Path) -> Table:
    text = _text(path)
    if text.count("\n") > MAX_POINTS + 100:
        raise FileError(f"has over {MAX_POINTS:,} rows; give a part of it")
    if not text.strip():
        raise FileError("is empty")
    separator = _separator(text)
    rows = _split(text, separator)
    first_point = next((index for index, row in enumerate(rows) if _holds_a_point(row)), None)
    if first_point is None:
        raise FileError(
            "has no row with two numbers; give an x and a y in each row, and units in the heading"
        )
    index = _heading_index(rows, first_point)
    if index is None:
        return _without_heading(rows, first_point, separator)
    if separator == " " and len(rows[index].cells) != len(rows[first_point].cells):
        return _without_heading(rows, first_point, separator)  # those words were a title
    return _with_heading(rows, index, separator)
