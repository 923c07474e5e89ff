"""Mark the numerical answers to a set, take in the markers' marks, and write the feedback."""

import argparse
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import NamedTuple

from dustline.cli.console import say

from . import ProblemError
from .command import Parser, listed, one_line, path, run
from .folder import content_if_any, exchanged, is_unfinished, locked, replacing
from .marking.copying import OtherSheets
from .marking.intake import EARLIER, judged, read_given, receive
from .marking.ledger import LEDGER, Ledger, digest, read_ledger
from .marking.marks_table import MARKS, Copy, marks_csv, read_copy
from .marking.merging import lay_out, merge
from .marking.old_folder import complete_old_ledger, keep_given_marks, old_record
from .marking.queries import (
    CHANGES,
    QUERIES,
    about_files,
    about_parts,
    about_penalties,
    about_script,
    changes_csv,
    queries_csv,
    tell_changes,
    tell_queries,
)
from .marking.scoring import Outcome
from .marking.submissions import Query, on_sheet, sheet_number
from .marking.totals import Result, change_in, note_outcomes, settled
from .record import RECORD, Record, read_record, record_files, set_code
from .setting.platforms import Finished, marks_to_upload
from .setting.roster import Student, is_cut_short, name_in
from .tables import read_table

_ATTEMPTS = 5


class _Marked(NamedTuple):
    results: list[Result]
    queries: list[Query]
    files: dict[str, bytes]  # all that is to be written, but marks.csv
    notes: list[str]


def _parser() -> Parser:
    parser = Parser("tools.problems.mark", __doc__)
    add = parser.add_argument
    add("folder", type=path, metavar="SET_FOLDER")
    add(
        "paths",
        type=path,
        nargs="*",
        metavar="FILE_OR_FOLDER",
        help="answers, or a marker's copy of marks.csv; none: only add up again",
    )
    add("--seed", metavar="WORD", help="to follow errors through in a folder written by 0.2.0")
    return parser


def _record(folder: Path, seed: str | None) -> Record:
    if (folder / RECORD).exists():
        record = read_record(folder)
        if seed and record.code and set_code(seed, record.problems.values()) != record.code:
            raise ProblemError(f"--seed is not that of set {record.code}, which needs none")
        return record
    return old_record(folder, seed)


def _name_the_sheets(record: Record, path: Path) -> None:
    """A set without a roster has the ids and names that the lecturer puts in class.csv."""
    table = read_table(path, lambda row: {"id", "sheet"} <= set(map(str.lower, row)))
    if table is None:
        raise ProblemError(f"{path} needs the columns id, name and sheet")
    sheets: set[int] = set()
    ids: set[str] = set()
    for number, cells in table.rows.items():
        row = dict(zip(map(str.lower, table.headings), cells, strict=False))
        sheet, id_ = sheet_number(row.get("sheet", "")), row.get("id", "")
        if is_cut_short(id_):
            fault = f"has the id {id_}, cut by a spreadsheet; make that column text"
            raise ProblemError(f"{path}, row {number}, {fault}")
        if not 1 <= sheet <= len(record.sheets) or sheet in sheets or id_.lower() in ids:
            fix = f"give each id a sheet of its own, from 1 to {len(record.sheets)}"
            raise ProblemError(f"{path}, row {number}: {fix}")
        sheets.add(sheet)
        if id_:
            ids.add(id_.lower())
        record.sheets[sheet - 1].student = Student(id_, name_in(cells, table.headings))


def _take_typed(main: Copy | None, given: list[Copy], record: Record, ledger: Ledger) -> list[str]:
    """Gives what there is to say of it."""
    notes = []
    lay_out(main, given, record, ledger)
    for copy in [main, *given] if main else given:
        news = merge(copy, record, ledger)
        if copy is not main:
            notes.append(f"Cells that are new in {copy.path}: {news}.")
            if (copy_digest := digest(copy.path.read_bytes())) not in ledger.copies:
                ledger.copies.append(copy_digest)
        if not ledger.is_old and ledger.runs and not all(row.run for row in copy.rows):
            guess = "Each was compared with the run that it is most like, and emptied no cell"
            notes.append(f"{copy.path} has rows with no run stamp of this folder's. {guess}.")
    return notes


def _fitting_others(
    record: Record, results: list[Result], found: Iterable[dict[str, Outcome]]
) -> list[Query]:
    others, queries = OtherSheets(record), []
    for result, their_outcomes in zip(results, found, strict=True):
        if fit := others.fitting(their_outcomes):
            sheet, headings = fit
            owner = on_sheet(sheet, results[sheet - 1].student)
            detail = f"{listed(headings, 12)} are wrong here, and right on {owner}"
            queries.append(Query("another sheet's answers", detail, result.sheet))
    return queries


def _marked(asked: argparse.Namespace, record: Record, ledger: Ledger) -> _Marked:
    """Brings `ledger` up to date, and writes nothing."""
    from .marking.feedback import feedback

    def found_on(sheet: int) -> dict[str, Outcome]:
        script = ledger.scripts[sheet]
        return judged(record, sheet, script) if script.submissions else {}

    folder, sheets = asked.folder, range(1, len(record.sheets) + 1)
    main = read_copy(folder / MARKS, record, ledger) if (folder / MARKS).exists() else None
    if ledger.is_old:
        complete_old_ledger(ledger, record, main)
        for sheet in sheets:
            earned = found_on(sheet)
            note_outcomes(ledger.scripts[sheet], record, earned, run=1)
            keep_given_marks(ledger, record, sheet, earned, main)
    given = read_given(folder, asked.paths, record, ledger)
    notes = _take_typed(main, given.copies, record, ledger)
    with_news = receive(record, ledger, given.submissions)

    found = {sheet: found_on(sheet) for sheet in sheets}
    results, queries, files, finished = [], [], {}, {}
    for sheet in sheets:
        script = ledger.scripts[sheet]
        note_outcomes(script, record, found[sheet], ledger.run)
        result = settled(record, ledger, sheet, found[sheet])
        if change := change_in(record, ledger, result, sheet in with_news):
            ledger.changes.append(change)
        script.show(ledger.run, result.cells)
        results.append(result)
        queries += result.queries
        queries += about_script(record, result, script)
        queries += about_parts(record, result, found[sheet])
        page = feedback(record, result, found[sheet])
        files[f"feedback/feedback-{sheet:02}.html"] = page
        if result.is_complete:
            finished[sheet] = Finished(result.total, page)
    ledger.end_run()

    queries += _fitting_others(record, results, found.values())
    queries += about_files(folder, ledger)
    queries += about_penalties(ledger, results)
    if not all(sheet.numbers for sheet in record.sheets):
        detail = "no error was followed through; this folder is from 0.2.0, so add its --seed"
        queries.append(Query("seed needed", detail))
    queries.sort(key=lambda query: (query.kind, query.sheet))

    students, upload = [result.student for result in results], marks_to_upload(record, finished)
    files |= upload.files
    files[QUERIES] = queries_csv(students, queries, ledger.layout.form)
    files[CHANGES] = changes_csv(students, ledger.changes, ledger.layout.form)
    files[LEDGER] = ledger.content()
    return _Marked(results, queries, files, notes + upload.notes)


def _write(folder: Path, files: dict[str, bytes]) -> None:
    changed = [name for name, content in files.items() if content != content_if_any(folder / name)]
    with replacing(folder, changed) as new:
        for name in changed:
            (new / name).write_bytes(files[name])


def _show(folder: Path, read: bytes | None, content: bytes) -> bool:
    """Write marks.csv, unless it has been saved since it was `read`."""
    if content == read:
        return content_if_any(folder / MARKS) == read
    places = (folder / EARLIER / f"marks-{n:03}.csv" for n in count(1))
    kept = next(place for place in places if not place.exists())
    return exchanged(folder / MARKS, read, content, kept)


def _report(folder: Path, ledger: Ledger, marked: _Marked, first_run: int) -> None:
    students = [result.student for result in marked.results]
    done = sum(bool(ledger.scripts[result.sheet].submissions) for result in marked.results)
    say(f"Marked {done} of {len(students)} sheets: {folder / MARKS}, {folder / 'feedback'}.")
    if complete := sum(result.is_complete for result in marked.results):
        say(f"Sheets with a mark for every part: {complete}.")
    for note in marked.notes:
        say(one_line(note))
    tell_changes(folder, students, [x for x in ledger.changes if x.run >= first_run])
    tell_queries(folder, students, marked.queries)


def _mark_locked(asked: argparse.Namespace) -> None:
    """The record is written first. Should marks.csv not follow, it is only an older copy."""
    folder = asked.folder
    record, record_file = _record(folder, asked.seed), {}
    if asked.seed and not (folder / RECORD).exists():  # so that a later run needs no seed
        record_file = {RECORD: record_files(record)[RECORD]}
    if not record.students[0].id and (folder / "class.csv").exists():
        _name_the_sheets(record, folder / "class.csv")

    first_run = 0
    for _ in range(_ATTEMPTS):
        read, ledger = content_if_any(folder / MARKS), read_ledger(folder)
        first_run = first_run or ledger.run
        marked = _marked(asked, record, ledger)
        if content_if_any(folder / MARKS) != read:
            continue
        _write(folder, marked.files | record_file)
        try:
            is_shown = _show(folder, read, marks_csv(record, ledger))
        except PermissionError:
            _report(folder, ledger, marked, first_run)
            fix = "close it and run again. All that it holds is recorded"
            raise ProblemError(f"{folder / MARKS} cannot be brought up to date; {fix}") from None
        if is_shown:
            _report(folder, ledger, marked, first_run)
            return
    raise ProblemError(f"{folder / MARKS} keeps being saved; close it, and run again")


def mark(asked: argparse.Namespace) -> None:
    folder = asked.folder
    is_set = (folder / RECORD).exists() or (folder / "answers.csv").is_file()
    if not (is_set or is_unfinished(folder)):  # any other folder is to get no lock
        raise ProblemError(f"{folder} holds no set; give first the folder that --out named")
    with locked(folder):
        _mark_locked(asked)


if __name__ == "__main__":
    run(_parser(), mark)
