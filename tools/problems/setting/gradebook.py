"""Recognise Moodle's grading worksheet and Canvas's gradebook, and keep what an import needs."""

import re
import unicodedata
from dataclasses import dataclass

from .. import ProblemError
from ..command import listed
from ..tables import Table, heading_key

MOODLE, CANVAS = "Moodle", "Canvas"
# A word in the site's language, and then the number.
_PARTICIPANT = re.compile(r"[^\W\d]\D*(?P<number>[0-9]+)")
_ASSIGNMENT = re.compile(r"(?P<title>.+) \((?P<number>\d+)\)")
_CANVAS_TOTAL = re.compile(r"(Current|Final|Override) (Score|Points|Grade)")


@dataclass
class Gradebook:
    """The columns that the importer needs, as they were exported. It would act on any other."""

    platform: str
    headings: list[str]  # the last is the grade's; empty if that column is not known
    rows: dict[str, list[str]]  # by the participant's number, or by Canvas's ID
    maximum: float | None = None


def as_grade(cell: str) -> float | None:
    """Both platforms write a number as the reader's language does, with decimals."""
    found = re.fullmatch(r"([0-9][0-9.,\s']*?)(?:[.,]([0-9]+))?", cell)
    if found is None:
        return None
    whole = re.sub(r"\D", "", found[1])
    return float(f"{whole}.{found[2] or 0}")


def participant(identifier: str) -> str:
    """The number in such as "Participant 123"; empty if there is none."""
    found = _PARTICIPANT.fullmatch(identifier)
    return found["number"] if found else ""


def worksheet_columns(headings: list[str]) -> tuple[int, int] | None:
    """Where Moodle has "Grade" and "Last modified (grade)", whose words repeat in any language."""
    keys = [heading_key(heading) for heading in headings]
    for modified in reversed(range(len(headings))):
        bracket = re.search(r"\((.+)\)$", unicodedata.normalize("NFKC", headings[modified]))
        if bracket and heading_key(bracket[1]) in keys[1:modified]:
            return keys.index(heading_key(bracket[1]), 1), modified
    return None


def moodle_gradebook(table: Table, grade: int, modified: int) -> Gradebook:
    kept = (0, modified, grade)
    rows = {participant(row[0]): [row[n] for n in kept] for row in table.rows.values()}
    # The next column has the maximum, unless the assignment is graded on a scale of words.
    maxima = {as_grade("".join(row[grade + 1 : grade + 2])) for row in table.rows.values()}
    maximum = maxima.pop() if len(maxima) == 1 else None
    return Gradebook(MOODLE, [table.headings[n] for n in kept], rows, maximum)


def is_points_row(row: list[str]) -> bool:
    return "Points Possible" in row


def is_canvas(table: Table) -> bool:
    if "ID" not in table.headings:
        return False
    has_points = any(map(is_points_row, table.rows.values()))
    has_sis = "SIS User ID" in table.headings or "SIS Login ID" in table.headings
    return has_sis or (has_points and "Section" in table.headings)


def canvas_students(table: Table) -> dict[int, list[str]]:
    """The rows, less those that describe the assignments and that of Canvas's test student."""
    points_at = min((n for n, row in table.rows.items() if is_points_row(row)), default=0)
    students = {}
    for number, row in table.rows.items():
        is_posting = all(re.fullmatch(r"(Muted|Manual Posting.*)?", cell) for cell in row)
        is_above_students = number <= points_at and not row[table.headings.index("ID")]
        if not (is_posting or is_above_students or _is_test_student(table.headings, row)):
            students[number] = row
    return students


def _canvas_name(cells: dict[str, str]) -> str:
    return cells.get("Student") or f"{cells.get('LastName', '')}, {cells.get('FirstName', '')}"


def _is_test_student(headings: list[str], row: list[str]) -> bool:
    """Nothing flags it. It has no student number, and its name may be translated."""
    cells = dict(zip(headings, row, strict=True))
    if cells.get("SIS User ID"):
        return False
    has_random_login = re.fullmatch("[0-9a-f]{40}", cells.get("SIS Login ID", ""))
    return _canvas_name(cells) in ("Student, Test", "Test Student") or bool(has_random_login)


def _assignments(headings: list[str]) -> dict[int, re.Match[str]]:
    """By column: the title and the number in such as "Week 3 (4411)"."""
    assignments = {}
    for column, heading in enumerate(headings):
        found = _ASSIGNMENT.fullmatch(heading)
        if found and not _CANVAS_TOTAL.search(heading):
            assignments[column] = found
    return assignments


def _called(headings: list[str], name: str) -> list[int]:
    """The assignments with this heading, title or number. "1.2" is not "12"."""
    wanted = name.casefold().split()
    columns = []
    for column, found in _assignments(headings).items():
        names = [text.casefold().split() for text in (found[0], *found.groups())]
        if wanted in names:
            columns.append(column)
    return columns


def canvas_column(table: Table, assignment: str | None, title: str, earlier: str) -> int | None:
    """The set's own column. A wrong guess would overwrite another week's scores.

    `earlier` is the heading that an earlier run chose for this set, if any.
    """
    assignments = _assignments(table.headings)
    if assignment:
        called = _called(table.headings, assignment)
        if len(called) != 1:
            known = listed((repr(found[0]) for found in assignments.values()), 20) or "none"
            fault = "fits several assignments" if called else "is not in the class list"
            raise ProblemError(f"--assignment {assignment!r} {fault}; it has {known}")
        return called[0]
    if found := _ASSIGNMENT.fullmatch(earlier):
        called = _called(table.headings, found["number"])
    elif title:
        called = _called(table.headings, title)
    else:
        called = list(assignments)
        if called and any(row[called[0]] for row in canvas_students(table).values()):
            return None  # it has scores already
    return called[0] if len(called) == 1 else None


def canvas_gradebook(table: Table, column: int | None) -> Gradebook:
    if column is None:
        return Gradebook(CANVAS, [], {})
    rows = {}
    for row in canvas_students(table).values():
        cells = dict(zip(table.headings, row, strict=True))
        if cells["ID"]:
            rows[cells["ID"]] = [
                _canvas_name(cells),
                cells["ID"],
                cells.get("Section", ""),
                row[column],
            ]
    points = [row[column] for row in table.rows.values() if is_points_row(row)]
    headings = ["Student", "ID", "Section", table.headings[column]]
    return Gradebook(CANVAS, headings, rows, as_grade(points[0]) if points else None)
