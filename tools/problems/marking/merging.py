"""Take into the record what a person changed in a copy of marks.csv, whichever run wrote it."""

import re

from ..record import Record
from ..setting.roster import is_cut_short
from ..tables import decimal_mark
from .ledger import Cells, Entry, Layout, Ledger, Script
from .marks_table import Copy, Row, as_number, is_markers, mark_columns, our_columns, with_decimal

_SUMS = ("total", "unmarked")


def is_same(shown: str, cell: str) -> bool:
    """Whether a spreadsheet, unasked, could have made the one from the other."""
    if shown == cell:
        return True
    if shown.isdigit() and len(shown) > 11:
        is_rounded = len(shown) == len(cell) > 15 and shown[:14] == cell[:14]
        if is_rounded or is_cut_short(cell):
            return True
    if as_number(shown) is not None:
        return as_number(shown) == as_number(cell)
    western = shown.encode("cp1252", errors="replace").decode("cp1252")
    return with_decimal(cell, ".").split() in (shown.split(), western.split())


def _likeliest_run(script: Script, cells: Cells) -> tuple[int, bool]:
    """For a row with no stamp: the run whose row it is most like, and whether its sums agree.

    Nobody types in the sums, so they count first. Of equals the oldest is taken, since a mark
    typed there overrules the least.
    """

    def misfit(run: int) -> tuple[bool, int, int]:
        shown = script.row_at(run)
        differing = {key for key, cell in cells.items() if not is_same(shown.get(key, ""), cell)}
        return not differing.isdisjoint(_SUMS), len(differing), run

    sums_differ, _, run = min(map(misfit, script.shown), default=(True, 0, 0))
    return run, not sums_differ


def _is_typed_total(record: Record, shown: Cells, cells: Cells) -> bool:
    """Not if a formula of the marker's has only added up the row."""
    row = shown | cells
    added = sum(as_number(row.get(key, "")) or 0 for key in mark_columns(record))
    total = as_number(row.get("total", ""))
    return total is None or abs(total - added) > 1e-9


def _changed(record: Record, row: Row, shown: Cells) -> Cells:
    """The cells that a person has changed since they were `shown`."""
    marks, student = set(mark_columns(record)), record.sheets[row.sheet - 1].student
    changed = {}
    for key, cell in row.cells.items():
        # Without a stamp, an empty cell may be from before anything was typed in it.
        if is_same(shown.get(key, ""), cell) or not (cell or row.run):
            continue
        if key in marks:
            number = as_number(cell)
            changed[key] = cell if number is None else f"{number + 0:.12g}"
        elif key == "comment" or is_markers(key):
            changed[key] = re.sub(r"\r\n?", "\n", cell)
        elif key in ("id", "name"):
            if not getattr(student, key) and not is_cut_short(cell):  # else the record's stands
                changed[key] = cell
        elif key == "total" and cell and row.run and _is_typed_total(record, shown, row.cells):
            changed[key] = cell
    return changed


def merge(copy: Copy, record: Record, ledger: Ledger) -> int:
    """Gives the number of cells that were news. To merge a copy twice adds nothing."""
    count = 0
    for row in copy.rows:
        script = ledger.scripts[row.sheet]
        run, is_sure = (row.run, True) if row.run else _likeliest_run(script, row.cells)
        seen = run if is_sure else 0
        for column, text in _changed(record, row, script.row_at(run)).items():
            earlier = [entry for entry in script.entries if entry.column == column]
            is_known = any(x.seen >= seen and is_same(x.text, text) for x in earlier)
            empties_nothing = not text and not any(x.run <= seen for x in earlier)
            if not (is_known or empties_nothing):
                script.entries.append(Entry(column, text, seen, ledger.run, copy.path.name))
                count += 1
    return count


def _take_other_rows(layout: Layout, copy: Copy, may_remove: bool) -> None:
    if may_remove:
        layout.removed += [row for row in layout.below if row not in copy.others]
        layout.below = copy.others
    else:
        layout.below += [row for row in copy.others if row not in layout.below + layout.removed]


def _decimal(copy: Copy, record: Record, ledger: Ledger) -> str:
    """A spreadsheet leaves the other decimal mark alone, as text, so fresh marks count first."""
    fresh, every = [], []
    for row in copy.rows:
        shown = ledger.scripts[row.sheet].row_at(row.run)
        for key in copy.columns.keys() & {*mark_columns(record), "total"}:
            every.append(row.cells[key])
            if not is_same(shown.get(key, ""), row.cells[key]):
                fresh.append(row.cells[key])
    delimiter, form = copy.table.form.delimiter, ledger.layout.form
    if delimiter == ";" and any(decimal_mark([cell]) == "," for cell in fresh):
        return ","  # whatever points are left from before the spreadsheet had the file
    last = form.decimal if form.delimiter == delimiter else ""
    return decimal_mark(fresh) or decimal_mark(every) or last


def _with_lost_columns(columns: dict[str, str], wanted: dict[str, str]) -> dict[str, str]:
    """Each one that is wanted and missing comes back after the one that it followed."""
    keys, place = list(columns), 0
    for key in wanted:
        if key not in keys:
            keys.insert(place, key)
        place = keys.index(key) + 1
    headings = wanted | columns
    return {key: headings[key] for key in keys}


def lay_out(main: Copy | None, others: list[Copy], record: Record, ledger: Ledger) -> None:
    """The layout is that of marks.csv, and no column or row that holds anything is dropped."""
    layout, ours = ledger.layout, our_columns(record)
    if main:
        latest = {row.sheet for row in main.rows if row.run == len(ledger.runs)}
        is_whole = len(latest) == len(record.sheets) and main.columns.keys() >= set(layout.columns)
        _take_other_rows(layout, main, may_remove=is_whole)
        if is_whole or main.table.above:
            layout.above = main.table.above
        layout.form = main.table.form._replace(decimal=_decimal(main, record, ledger))

        used = {key for script in ledger.scripts.values() for key in script.standing()}
        used |= {key for row in layout.below for key in row} | set(ours)
        wanted = {key: heading for key, heading in layout.columns.items() if key in used}
        layout.columns = _with_lost_columns(main.columns, wanted)
    layout.columns = _with_lost_columns(layout.columns, dict(zip(ours, ours, strict=True)))
    for copy in others:
        _take_other_rows(layout, copy, may_remove=False)
        layout.columns |= {key: x for key, x in copy.columns.items() if key not in layout.columns}
