"""Read a copy of marks.csv, however a spreadsheet and a person have left it, and write one."""

import re
import unicodedata
from collections import Counter
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from .. import ProblemError
from ..record import Record
from ..setting.roster import Finder
from ..tables import Table, csv_bytes, heading_key, read_table
from .ledger import Cells, Ledger
from .submissions import STAMP, part_heading, sheet_number

MARKS = "marks.csv"
ADJUSTMENT = "adjustment"
_NUMBER = r"[+-]?\d*[.,]?\d+(?:[eE][+-]?\d{1,2})?"
_STAMPED = re.compile(r"r(?P<run>\d{1,6})-s(?P<sheet>\d{1,6})-(?P<code>\w*)-(?P<check>\w{4})")
# A part's heading as `heading_key` gives it, perhaps with its marks: "P2.3(c) [2 marks]", "/2".
_PLAIN_PART = r"p\d+[a-z](outof|max|marks?)?(\d+(marks?|points?|pts)?)?"


class Row(NamedTuple):
    sheet: int
    run: int  # the one that wrote it; 0 if it has no stamp of this folder's
    cells: Cells


class Copy(NamedTuple):
    path: Path
    table: Table
    columns: dict[str, str]  # headings in order, by key
    rows: list[Row]
    others: list[Cells]  # the rows that are no student's


def as_number(cell: str) -> float | None:
    """Stricter than for an answer, since here 1/2 may mean one mark of two."""
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    return float(cell.replace(",", ".")) if re.fullmatch(_NUMBER, cell) else None


def as_marks(cell: str) -> float | None:
    number = as_number(cell)
    return None if number is None or number < 0 else number


def with_decimal(cell: str, decimal: str) -> str:
    """A mark, or two rival marks, with this decimal mark. Any other text stays as it is."""
    if re.fullmatch(rf"{_NUMBER}( or ({_NUMBER}|\?))*", cell):
        return re.sub("[.,]", decimal, cell)
    return cell


def mark_columns(record: Record) -> list[str]:
    return [*(part.heading for part in record.parts), ADJUSTMENT]


def our_columns(record: Record) -> list[str]:
    return ["id", "name", "sheet", *mark_columns(record), "total", "unmarked", "comment", STAMP]


def is_markers(key: str) -> bool:
    return key.startswith("own ")


def _meaning(heading: str) -> str:
    """The column of ours that a heading may stand for."""
    key = heading_key(heading)
    if re.fullmatch(_PLAIN_PART, key):
        return part_heading(heading)
    return {"comments": "comment", "adjustments": ADJUSTMENT, "runstamp": STAMP}.get(key, key)


def _keyed(path: Path, headings: list[str], ours: list[str], known: Cells) -> dict[str, str]:
    """Each of our columns is found once. A marker's own has a key made from its heading."""
    theirs = {heading for key, heading in known.items() if is_markers(key)}
    meanings = ["" if heading in theirs else _meaning(heading) for heading in headings]
    keys: dict[int, str] = {}
    for key in ours:
        exact = [n for n, heading in enumerate(headings) if heading in (key, known.get(key))]
        places = exact or [n for n, meaning in enumerate(meanings) if meaning == key]
        if len(places) > 1:
            first, second = (headings[n] for n in places[:2])
            fault = f"has two columns for {key}, {first!r} and {second!r}"
            raise ProblemError(f"{path} {fault}; give one of them another heading")
        if places:
            keys[places[0]] = key
    columns, counts = {}, Counter[str]()
    for n, heading in enumerate(headings):
        counts[heading] += 1
        columns[keys.get(n, f"own {counts[heading]} {heading}")] = heading
    return columns


def _require_headings(path: Path, columns: dict[str, str], record: Record, known: Cells) -> None:
    """A column of marks under a heading that is not understood would be left out of the totals."""
    parts = [part.heading for part in record.parts]
    new = [key for key in columns if is_markers(key) and key not in known and columns[key]]
    suspects = [(key, part_heading(columns[key])) for key in new]
    before, now = list(known), list(columns)
    for kind, start, end, new_start, new_end in SequenceMatcher(None, before, now).get_opcodes():
        if kind == "replace" and new_end - new_start >= end - start:  # they took others' places
            suspects += zip(now[new_start:new_end], before[start:end], strict=False)

    typed_in = [*parts, "comment", ADJUSTMENT] if STAMP in columns else [*parts, "comment"]
    for key, lost in suspects:
        if key in new and lost in typed_in and lost not in columns:
            fault = f"has a column {columns[key]!r} and none headed {lost}"
            raise ProblemError(f"{path} {fault}; give that column of ours its heading back")
    foreign = [columns[key] for key in new if part_heading(columns[key])]
    if foreign and not columns.keys() & parts:
        raise ProblemError(f"{path} has {foreign[0]} and no part of this set; it is another set's")


def _run_of(where: str, sheet: int, stamp: str, record: Record, ledger: Ledger) -> int:
    found = _STAMPED.fullmatch(stamp)
    if not found:
        return 0
    if found["code"] != record.code:
        fix = "take that file away, since this set's marks are safe without it"
        raise ProblemError(f"{where} is from set {found['code'] or 'of 0.2.0'}; {fix}")
    if int(found["sheet"]) != sheet:
        fault = f"is sheet {sheet}, but its {STAMP} is from the row of sheet {found['sheet']}"
        fix = "sort whole rows, or empty that cell if the row's marks are right"
        raise ProblemError(f"{where} {fault}; {fix}")
    run = int(found["run"])
    return run if ledger.runs[run - 1 : run] == [found["check"]] else 0


def _sheet_of(where: str, cells: Cells, record: Record, finder: Finder) -> int:
    """0 for a row that is no student's."""
    id_ = cells.get("id", "")
    sheet, by_id = sheet_number(cells.get("sheet", "")), finder.by_id(id_)
    if not 1 <= sheet <= len(record.sheets):
        stamp = _STAMPED.fullmatch(cells.get(STAMP, ""))
        sheet = int(stamp["sheet"]) if stamp else by_id
    if not 1 <= sheet <= len(record.sheets):
        return 0
    owner = record.sheets[sheet - 1].student.id
    if owner and by_id not in (0, sheet):  # as after sorting one column alone
        fault = f"gives sheet {sheet} to {id_}, but it is {owner}'s"
        raise ProblemError(f"{where} {fault}; correct the row")
    return sheet


def read_copy(path: Path, record: Record, ledger: Ledger) -> Copy:
    def is_heading(row: list[str]) -> bool:
        return bool({"sheet", "id", STAMP} & set(map(_meaning, row)))

    table = read_table(path, is_heading)
    if table is None:
        fix = "put it back"
        if ledger.runs and not ledger.is_old:
            fix += ", or move the file away: all that earlier runs read in it is recorded"
        raise ProblemError(f"{path} has lost its row of headings; {fix}")
    width = max(map(len, [table.headings, *table.rows.values()]))
    headings = table.headings + [""] * (width - len(table.headings))
    ours = our_columns(record)
    known = ledger.layout.columns or dict(zip(ours, ours, strict=True))
    columns = _keyed(path, headings, ours, known)
    _require_headings(path, columns, record, known)

    copy, finder = Copy(path, table, columns, [], []), Finder(record.students)
    runs: dict[int, int] = {}
    for number, row in table.rows.items():
        where = f"{path}, row {number},"
        cells = dict(zip(columns, row + [""] * (width - len(row)), strict=True))
        sheet = _sheet_of(where, cells, record, finder)
        if not sheet:
            copy.others.append({key: cell for key, cell in cells.items() if cell})
            continue
        has_stamp = any(map(_STAMPED.fullmatch, row))
        if STAMP in cells and has_stamp and not _STAMPED.fullmatch(cells[STAMP]):
            fix = "is a comma not quoted, or a cell inserted or deleted?"
            raise ProblemError(f"{where} has its {STAMP} under another heading; {fix}")
        run = _run_of(where, sheet, cells.get(STAMP, ""), record, ledger)
        if sheet in runs and not (run and runs[sheet]):
            raise ProblemError(f"{where} is sheet {sheet} again; keep one row")
        runs[sheet] = run
        copy.rows.append(Row(sheet, run, cells))
    return copy


def marks_csv(record: Record, ledger: Ledger) -> bytes:
    """The last run's rows, in the marker's layout."""
    layout, run = ledger.layout, len(ledger.runs)
    numerical = [*mark_columns(record), "total"]
    decimal = layout.form.number(0.5)[1]
    rows = []
    for sheet in range(1, len(record.sheets) + 1):
        row = ledger.scripts[sheet].row_at(run)
        row |= {key: with_decimal(row[key], decimal) for key in numerical if key in row}
        row |= {"sheet": str(sheet), STAMP: f"r{run}-s{sheet}-{record.code}-{ledger.runs[-1]}"}
        rows.append(row)
    lines = [[row.get(key, "") for key in layout.columns] for row in rows + layout.below]
    return csv_bytes([*layout.above, layout.columns.values(), *lines], layout.form)
