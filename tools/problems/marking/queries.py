"""Gather what a person must look at, and tell them of it and of the totals that changed."""

import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from dustline.cli.console import say

from ..command import listed, one_line
from ..record import Record
from ..setting.roster import Student
from ..tables import Form, csv_bytes, heading_key
from .ledger import Change, Ledger, Script, digest
from .marks_table import ADJUSTMENT, MARKS, as_number, is_markers
from .scoring import Outcome, second_looks
from .submissions import Query, on_sheet
from .totals import Result

QUERIES, CHANGES = "queries.csv", "changes.csv"
_MOST_SHOWN = 20
_PENALTIES = ("penalt", "bonus", "deduct")


def about_parts(record: Record, result: Result, found: dict[str, Outcome]) -> Iterator[Query]:
    """A query about a part goes once a person has typed in its cell."""
    sheet = result.sheet
    unsettled = {x: found[x] for x in found if x not in result.marks and x not in result.typed}
    absent = [heading for heading, outcome in unsettled.items() if outcome.kind == "absent"]
    if absent:
        yield Query("missing part", f"nothing handed in has {listed(absent)}", sheet)
    for part in record.parts:
        if part.heading not in unsettled:
            continue
        outcome = unsettled[part.heading]
        typed, note = f"{outcome.typed!r:.80}", outcome.note
        if outcome.kind == "unread":
            yield Query("not a number", f"{typed}. {note}", sheet, part.heading)
        elif outcome.kind == "unsure":
            detail = f"{typed} is wrong, but may follow from {note}"
            yield Query("may follow", detail, sheet, part.heading)
        elif outcome.kind == "twice":
            yield Query("two answers", note, sheet, part.heading)
        elif outcome.kind in ("right", "followed", "wrong"):  # and marked by its working
            verdict = f"right for their own {note}" if outcome.kind == "followed" else outcome.kind
            yield Query("mark the working", f"{typed} is {verdict}", sheet, part.heading)
    for look in second_looks(record, found):
        if result.typed.isdisjoint(look.headings):
            yield Query("check the working", look.detail, sheet, look.problem)


def about_script(record: Record, result: Result, script: Script) -> Iterator[Query]:
    sheet = result.sheet
    is_unmarked = any(x.answer and x.heading not in result.marks for x in record.parts)
    if not script.submissions and (is_unmarked or not result.marks):
        yield Query("missing student", "no answers were read", sheet)
    counts = Counter(heading for one in script.submissions for heading in one.answers)
    rivals = [x for x in script.submissions if any(counts[heading] > 1 for heading in x.answers)]
    if rivals:
        alike = "the same" if all(x.answers == rivals[0].answers for x in rivals) else "different"
        sources = listed(x.source for x in rivals)
        yield Query("second submission", f"{alike} answers in {sources}", sheet)
    if script.replaced:
        sources = listed(script.replaced)
        yield Query("second submission", f"replaces other answers, from {sources}", sheet)


def about_files(folder: Path, ledger: Ledger) -> Iterator[Query]:
    scans = []
    for file, queries in ledger.files.items():
        for query in queries:
            if query.kind == "scan":
                scans.append(file)
            else:
                yield query
    if len(scans) == 1:
        yield Query("scan", f"{scans[0]} is for a person to read")
    elif scans:
        one_disk = len({Path(scan).anchor for scan in scans}) == 1
        place = f" in {os.path.commonpath(scans)}" if one_disk else ""
        yield Query("scan", f"{len(scans)} files{place} are for a person to read")

    for copy in sorted(folder.glob("marks*.*")):  # as a spreadsheet or a shared drive leaves them
        is_table = copy.suffix.lower() in (".csv", ".xlsx", ".xls", ".ods", ".numbers")
        if copy.name == MARKS or not (is_table and copy.is_file()):
            continue
        if digest(copy.read_bytes()) not in ledger.copies:
            fix = "to count what was typed in it, give it to the command as CSV or .xlsx"
            yield Query("not read", f"{copy}; {fix}")


def about_penalties(ledger: Ledger, results: list[Result]) -> Iterator[Query]:
    """A column of the marker's own counts for nothing, whatever its heading says."""
    for key, heading in ledger.layout.columns.items():
        if not (is_markers(key) and any(word in heading_key(heading) for word in _PENALTIES)):
            continue
        if any(as_number(x.cells[key]) and ADJUSTMENT not in x.typed for x in results):
            fix = f"put what counts under {ADJUSTMENT}, as -2 for a penalty of 2"
            yield Query("not counted", f"the column {heading!r} changes no total; {fix}")


def queries_csv(students: list[Student], queries: list[Query], form: Form) -> bytes:
    rows: list[tuple[object, ...]] = [("kind", "id", "name", "sheet", "part", "detail")]
    for kind, detail, sheet, part in queries:
        student = students[sheet - 1] if sheet else Student()
        rows.append((kind, student.id, student.name, sheet or "", part, one_line(detail)))
    return csv_bytes(rows, form)


def changes_csv(students: list[Student], changes: list[Change], form: Form) -> bytes:
    rows: list[tuple[object, ...]] = [("run", "id", "name", "sheet", "before", "after", "why")]
    for run, sheet, before, after, why in changes:
        student = students[sheet - 1] if sheet <= len(students) else Student()
        totals = [x if as_number(x) is None else as_number(x) for x in (before, after)]
        rows.append((run, student.id, student.name, sheet, *totals, one_line(why)))
    return csv_bytes(rows, form)


def tell_changes(folder: Path, students: list[Student], changes: list[Change]) -> None:
    def has_fallen(change: Change) -> bool:
        return (as_number(change.after) or 0) < (as_number(change.before) or 0)

    changes = [change for change in changes if change.run > 1]  # the first has only first totals
    if not changes:
        return
    say(f"Totals that changed, in {folder / CHANGES}:")
    for _, sheet, before, after, why in sorted(changes, key=has_fallen, reverse=True)[:_MOST_SHOWN]:
        totals = f"from {before or 'none'} to {after or 'none'}"
        say(one_line(f"  {on_sheet(sheet, students[sheet - 1])}: {totals}; {why}"))
    if len(changes) > _MOST_SHOWN:
        say(f"  {len(changes) - _MOST_SHOWN} more")


def tell_queries(folder: Path, students: list[Student], queries: list[Query]) -> None:
    if not queries:
        return
    say(f"For you to look at, in {folder / QUERIES}:")
    counts = Counter(query.kind for query in queries)
    most, shown = max(3, _MOST_SHOWN // len(counts)), Counter[str]()
    for kind, detail, sheet, part in queries:
        shown[kind] += 1
        who = on_sheet(sheet, students[sheet - 1]) if sheet else ""
        if shown[kind] <= most:
            say(one_line("  " + ": ".join(filter(None, [kind, who, part, detail]))))
        elif shown[kind] == counts[kind]:
            say(f"  {kind}: {counts[kind] - most} more")
