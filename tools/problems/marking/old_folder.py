"""What the folders of earlier releases lack: 0.2.0 kept no record, and 0.3.0 no typed mark."""

from dataclasses import replace
from itertools import islice
from pathlib import Path

from .. import ProblemError
from ..record import Record, Scheme, Sheet, schemes
from ..setting.roster import Student
from ..tables import read_table
from ..writing.draws import draws
from ..writing.problem import BANK, read_problem
from .ledger import Entry, Ledger
from .marks_table import Copy, as_marks
from .scoring import Outcome

_COLUMNS = ("sheet", "problem", "name", "part", "marks", "answer", "unit", "tolerance")


def _from_table(path: Path) -> Record:
    table = read_table(path, lambda row: set(_COLUMNS) <= set(row), max_rows=1_000_000)
    if table is None or not table.rows:
        raise ProblemError(f"{path} is not a set's table of answers; give the set's folder first")
    problems: dict[str, str] = {}
    parts: dict[str, Scheme] = {}
    sheets: dict[int, Sheet] = {}
    for number, row in table.rows.items():
        try:
            cells = [row[table.headings.index(column)] for column in _COLUMNS]
            n, label, name, letter, marks, answer, unit, tolerance = cells
            problems[label] = name
            part = Scheme(label, letter, int(marks), letter if answer else "", unit)
            parts.setdefault(part.heading, part)
            sheet = sheets.setdefault(int(n), Sheet(Student(), {}, {}))
            if answer:
                sheet.answers[part.heading] = [
                    float(x.replace(",", ".")) for x in (answer, tolerance)
                ]
        except (IndexError, ValueError):
            raise ProblemError(f"{path}, row {number}, is not as it was written") from None
    numerical = {heading for heading, part in parts.items() if part.answer}
    for place in range(1, len(sheets) + 1):
        if place not in sheets or sheets[place].answers.keys() != numerical:
            raise ProblemError(f"{path} lacks rows of sheet {place}; restore it")
    return Record("", "", "", problems, list(parts.values()), [sheets[n] for n in sorted(sheets)])


def _add_working(record: Record, label: str, seed: str) -> None:
    """The sheets' numbers and the formulas. The marks and the tolerances stay the table's."""
    problem = read_problem(BANK / f"{record.problems[label]}.toml")
    todays = {part.heading: part for part in schemes(label, problem)}
    drawn = list(islice(draws(problem, seed), len(record.sheets)))
    for sheet, values in zip(record.sheets, drawn, strict=True):
        sheet.numbers[label] = {name: values[name] for name in sorted(problem.stated)}
    for place, part in enumerate(record.parts):
        if (today := todays.get(part.heading)) is None:
            continue
        part = replace(part, work=today.work, answer=today.answer if part.answer else "")
        if part.answer:
            keys = [sheet.answers[part.heading] for sheet in record.sheets]
            for key, values in zip(keys, drawn, strict=True):
                if abs(values[part.answer] - key[0]) > 1e-4 * abs(key[0]):
                    raise ProblemError(
                        f"--seed does not give this folder's {part.heading}; check it"
                    )
                key[0] = values[part.answer]
            answer, tolerance = keys[0]
            is_fixed = len({key[1] for key in keys}) == 1 and (today.within or len(keys) > 5)
            percent = float(f"{100 * tolerance / abs(answer):.2g}")
            part = replace(part, percent=percent, within=tolerance if is_fixed else None)
        record.parts[place] = part


def old_record(folder: Path, seed: str | None) -> Record:
    """Of a folder from 0.2.0, made from its answers.csv and perhaps its seed."""
    record = _from_table(folder / "answers.csv")
    if seed is not None:
        for label in record.problems:
            _add_working(record, label, seed)
    return record


def complete_old_ledger(ledger: Ledger, record: Record, marks: Copy | None) -> None:
    """0.3.0 kept only the marks that it gave. Add the rest of each row that it wrote."""

    def added(cells: dict[str, str]) -> float:
        return sum(as_marks(cells.get(part.heading, "")) or 0 for part in record.parts)

    rows = {row.sheet: row.cells for row in marks.rows} if marks else {}
    for sheet, script in ledger.scripts.items():
        shown, cells = script.shown[1], rows.get(sheet, {})
        is_altered = any(as_marks(cells.get(x, "")) != float(shown[x]) for x in shown)
        # The last run's total held all its own marks, and none that were typed since.
        in_row = as_marks(cells.get("total", "")) or 0
        is_older_copy = in_row < added(shown) or (is_altered and in_row == added(cells))
        if is_older_copy:
            shown["total"] = f"{added(cells | shown):g}"
        else:
            shown |= {key: cells.get(key, "") for key in ("total", "unmarked")}
        if script.submissions:
            shown |= {"id": script.submissions[-1].id, "name": script.submissions[-1].name}
        if (total := as_marks(shown["total"])) is not None:
            shown["total"] = f"{total:g}"  # with a decimal point, like all that is recorded


def keep_given_marks(
    ledger: Ledger, record: Record, sheet: int, found: dict[str, Outcome], marks: Copy | None
) -> None:
    """0.3.0 followed some errors that are no longer followed. What it gave stands, as if typed."""
    script = ledger.scripts[sheet]
    cells = next((row.cells for row in marks.rows if row.sheet == sheet), {}) if marks else {}
    for part in record.parts:
        given = script.row_at(1).get(part.heading)
        if not given or part.heading not in found:
            continue
        cell = cells.get(part.heading) or given
        is_typed_over = as_marks(cell) != float(given)
        if float(given) > (found[part.heading].marks(part) or 0) and not is_typed_over:
            script.entries.append(Entry(part.heading, given, 1, ledger.run, "version 0.3.0"))
