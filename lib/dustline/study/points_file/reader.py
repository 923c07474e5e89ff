"""Choose a table's two columns, and turn them into points."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ..._checks import Real
from ..curves import Curve
from . import units
from .numbers import SIGNS_OF_UNITS, number, shown_decimal_mark
from .table import FileError, Row, Table, read_table

_MOST_ROWS_NAMED = 5
_CELLS_THAT_VOTE = 20_000


@dataclass(frozen=True)
class PointsFile:
    """`lines` has each point's line in the file. `notes` say how it was read, and what was not."""

    x: Real
    y: Real
    lines: Real
    skipped_blank: int
    skipped_zero: int
    notes: list[str]


def _heading(table: Table, column: int) -> str:
    return table.headings[column] if column < len(table.headings) else ""


def _name(table: Table, column: int) -> str:
    heading = _heading(table, column)
    return f"column {column + 1} ({heading!r})" if heading else f"column {column + 1}"


def _used_columns(table: Table) -> list[int]:
    """A spreadsheet may save empty columns on either side."""
    used = {column for column, heading in enumerate(table.headings) if heading}
    for row in table.rows[:100]:
        used |= {column for column, cell in enumerate(row.cells) if cell.strip()}
    return sorted(used)


def _choices(table: Table) -> str:
    if table.curves and all(table.curves.values()):
        return "name one curve with --columns: " + ", ".join(map(repr, table.curves.values()))
    listed = ", ".join(_name(table, column) for column in _used_columns(table)[:30])
    return f"give x and y with --columns, by heading or by number, from {listed}"


def _column_called(table: Table, text: str) -> int:
    """By its whole heading, else by its number, else by a part of its heading."""
    wanted = " ".join(text.casefold().split())
    headings = [heading.casefold() for heading in table.headings]
    found = [column for column, heading in enumerate(headings) if heading == wanted]
    if not found and wanted.isdecimal():
        found = [column for column in _used_columns(table) if column + 1 == int(wanted)]
    elif not found:
        found = [column for column, heading in enumerate(headings) if wanted in heading]
    if len(found) != 1:
        count = "several columns" if found else "no column"
        raise FileError(f"has {count} called {text!r}; {_choices(table)}")
    return found[0]


def _named_columns(table: Table, names: Sequence[str]) -> tuple[int, int]:
    if len(names) == 1:
        curves = [c for c, name in table.curves.items() if name.casefold() == names[0].casefold()]
        if len(curves) == 1:
            return curves[0], curves[0] + 1
        names = names[0].split(",")
    if len(names) != 2:
        raise FileError(f"has no one curve called {' '.join(names)!r}; {_choices(table)}")
    x, y = (_column_called(table, name) for name in names)
    if x == y:
        raise FileError(f"cannot give both x and y in {_name(table, x)}; {_choices(table)}")
    return x, y


def _only_columns(table: Table, axis: str) -> tuple[int, int]:
    used = _used_columns(table)
    if len(used) != 2:
        raise FileError(f"has {len(used)} columns; {_choices(table)}")
    first, second = used
    names_axis = [units.axis_named(_heading(table, column)) == axis for column in used]
    if names_axis == [False, True]:
        return second, first
    return first, second


def _lines_in_words(lines: Sequence[int]) -> str:
    if len(lines) <= 1:
        return ""
    words = ", ".join(map(str, lines[1:_MOST_ROWS_NAMED]))
    more = f" and {len(lines) - _MOST_ROWS_NAMED:,} more" if len(lines) > _MOST_ROWS_NAMED else ""
    return f". Also faulty: line {words}{more}"


def _check_widths(table: Table) -> None:
    """A comma too many shifts a row's numbers into the wrong columns."""
    filled_rows = [row for row in table.rows[:100] if row.filled]
    width = len(table.headings) or int(np.median([len(row.cells) for row in filled_rows]))
    wide = [row.line for row in table.rows if "".join(row.cells[width:]).strip()]
    if wide:
        raise FileError(
            f"has more than {width} cells in line {wide[0]}; if its commas are decimal, separate "
            f"the columns with semicolons{_lines_in_words(wide)}"
        )


def _cells(rows: list[Row], column: int) -> list[str]:
    return [row.cells[column].strip() if column < len(row.cells) else "" for row in rows]


def _decimal_mark(table: Table, distinct_cells: dict[str, None]) -> str:
    marked = (cell for cell in distinct_cells if "," in cell or "." in cell)
    sample = list(islice(marked, _CELLS_THAT_VOTE))
    if mark := shown_decimal_mark(sample):
        return mark
    usual = "," if table.separator in (";", ", ") else "."
    doubtful = [cell for cell in sample if usual not in cell and np.isfinite(number(cell, usual))]
    if doubtful:
        raise FileError(
            f"has {doubtful[0]!r}, whose mark may be decimal or may group thousands; "
            "save it with another number of decimals, and no grouping"
        )
    return usual


def _numbers(table: Table, columns: tuple[int, int]) -> tuple[Real, Real, Real, int]:
    """x, y and their lines, and the count of blank rows above the last point."""
    cells = [_cells(table.rows, column) for column in columns]
    distinct_cells = dict.fromkeys(cells[0] + cells[1])
    mark = _decimal_mark(table, distinct_cells)
    values = {cell: number(cell, mark) for cell in distinct_cells}
    x, y = (np.array([values[cell] for cell in column]) for column in cells)
    lines = np.array([row.line for row in table.rows])
    is_kept = np.array([bool(x_cell or y_cell) for x_cell, y_cell in zip(*cells, strict=True)])
    faulty = np.flatnonzero(is_kept & ~(np.isfinite(x) & np.isfinite(y)))
    if len(faulty):
        which = 1 if np.isfinite(x[faulty[0]]) else 0
        cell = cells[which][faulty[0]]
        found = repr(cell[:40]) if cell else "nothing"
        raise FileError(
            f"has {found} in line {lines[faulty[0]]}, {_name(table, columns[which])}, where a "
            f"number such as 1{mark}5 is needed; correct or delete that row"
            + _lines_in_words(lines[faulty].tolist())
        )
    rows_to_last_point = len(np.trim_zeros(is_kept, "b"))
    return x[is_kept], y[is_kept], lines[is_kept], rows_to_last_point - int(is_kept.sum())


def _with_sign_of_unit(table: Table, column: int) -> str:
    """The heading, and any % or ° that a spreadsheet has put after the column's numbers."""
    endings = {cell[-1] for cell in _cells(table.rows, column) if cell}
    signs = endings & set(SIGNS_OF_UNITS)
    if "%" in signs and len(endings) > 1:
        raise units.UnitError("has % after only some of its numbers; write them all alike")
    return " ".join([_heading(table, column), *signs])


def _read(path: Path, curve: Curve, names: Sequence[str], length_m: float | None) -> PointsFile:
    table = read_table(path)
    _check_widths(table)
    columns = _named_columns(table, names) if names else _only_columns(table, curve.axis)
    x, y, lines, blank = _numbers(table, columns)
    is_zero = (x == 0) & (curve.axis == "visibility_km")
    x, y, lines, zero = x[~is_zero], y[~is_zero], lines[~is_zero], int(is_zero.sum())

    x_name, y_name = (_name(table, column) for column in columns)
    try:
        x, x_unit = units.x_on_axis(x, _with_sign_of_unit(table, columns[0]), curve.axis)
    except units.UnitError as error:
        raise FileError(f"cannot be read: {x_name} {error}") from None
    try:
        heading = _with_sign_of_unit(table, columns[1])
        y, y_unit = units.y_as_quantity(y, heading, curve.quantity, length_m)
    except units.UnitError as error:
        raise FileError(f"cannot be read: {y_name} {error}") from None

    notes = [f"x is {x_name}, {x_unit}; y is {y_name}, {y_unit}."]
    if blank:
        notes.append(f"Blank rows skipped: {blank:,}.")
    if zero:
        notes.append(f"Rows skipped for a visibility of zero: {zero:,}.")
    return PointsFile(x, y, lines, blank, zero, notes)


def read_points(
    path: Path, curve: Curve, columns: Sequence[str] = (), length_m: float | None = None
) -> PointsFile:
    """`columns` names x and y, or one curve of a digitizer's project."""
    try:
        return _read(path, curve, columns, length_m)
    except FileError as error:
        raise ValueError(f"{path} {error}") from None
