"""Write the files that Moodle and Canvas import.

Each has only the set's own column and the students who have a total, since an importer takes a
blank cell as an order to erase. Comments go in the pages of feedback, so none is overwritten.
"""

import io
import zipfile
from collections.abc import Iterable
from typing import NamedTuple

from ..command import listed, one_line
from ..record import Record
from ..tables import csv_bytes
from .gradebook import CANVAS, MOODLE, Gradebook, as_grade
from .roster import Student

UPLOAD = "upload"
SHEETS_ARCHIVE = f"{UPLOAD}/moodle-sheets.zip"
FEEDBACK_ARCHIVE = f"{UPLOAD}/moodle-feedback.zip"
GRADES = {MOODLE: f"{UPLOAD}/moodle-grades.csv", CANVAS: f"{UPLOAD}/canvas-grades.csv"}
_AGAIN = "run the setting command again with a new export as --roster"
_MORE_RECENT = (
    "Moodle skips a student whose grade or feedback files changed after the worksheet was "
    "exported, unless you allow it to update records that were modified more recently."
)


class Finished(NamedTuple):
    """A student whose marking is complete."""

    total: float
    feedback: bytes


class Upload(NamedTuple):
    files: dict[str, bytes]  # by their names in the set's folder
    notes: list[str]  # for the lecturer


def _account(book: Gradebook, student: Student) -> str:
    return student.participant if book.platform == MOODLE else student.canvas_id


def on_moodle(record: Record) -> dict[int, str]:
    """The participant's number for each sheet, if the latest class list was Moodle's worksheet."""
    book = record.gradebook
    if book is None or book.platform != MOODLE:
        return {}
    students = enumerate(record.students, 1)
    return {sheet: x.participant for sheet, x in students if x.participant in book.rows}


def moodle_archive(files: Iterable[tuple[str, str, bytes]]) -> bytes:
    """Of feedback files, each given as a participant's number, a file's name and its content."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for number, name, page in files:
            # Moodle splits this at each _ and ignores the first word, where a name could have one.
            entry = zipfile.ZipInfo(f"student_{number}_assignsubmission_file_{name}")
            entry.external_attr = 0o100644 << 16  # an ordinary file that anyone may read
            archive.writestr(entry, page, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _out_of(record: Record) -> int:
    return sum(part.marks for part in record.parts)


def _why_no_grades(book: Gradebook) -> str:
    """Empty if a file of grades can be written."""
    if not book.headings:
        fault = "it is not known which of its assignments is this set's"
        fix = f"make the assignment, and {_AGAIN} and --assignment TITLE"
    elif not book.maximum:
        fault = f"the export gave no maximum for {book.headings[-1]!r}"
        fix = f"grade the assignment in points, and {_AGAIN}"
    else:
        return ""
    return f"No grades are written for {book.platform}, since {fault}; {fix}."


def where_marks_will_go(record: Record) -> str:
    """For the lecturer to check when the set is written. Empty if there is no platform."""
    book = record.gradebook
    if book is None:
        return ""
    if why := _why_no_grades(book):
        return why
    column = f"{book.platform}'s column {book.headings[-1]!r}"
    if book.maximum == _out_of(record):
        return f"Totals will go to {column}, out of {book.maximum:g}."
    return f"Totals will go to {column}, scaled from {_out_of(record)} to its {book.maximum:g}."


def _grades(
    record: Record, book: Gradebook, maximum: float, finished: dict[int, Finished]
) -> Upload:
    rows, students, out_of = [], record.students, _out_of(record)
    unlisted, excused, limited, replaced = [], [], [], []
    for sheet, (total, _) in sorted(finished.items()):
        student = students[sheet - 1]
        exported = book.rows.get(_account(book, student))
        if exported is None:
            unlisted.append(student)
            continue
        *cells, was = exported
        if book.platform == CANVAS and was.upper() in ("EX", "N/A"):
            excused.append(student)
            continue
        if not 0 <= total <= out_of:
            limited.append(student)
        grade = round(total / out_of * maximum, 2)
        grade = min(max(0.0, grade), maximum)
        if was and as_grade(was) != grade:
            replaced.append(student)
        rows.append([*cells, grade])

    name = GRADES[book.platform]
    scale = "" if maximum == out_of else f", scaled from {out_of} to {maximum:g}"
    notes = [f"{name} has the {len(rows)} of {len(students)} totals that are complete{scale}."]
    for remark, who in (
        (f"Left out, as not in {book.platform}'s export", unlisted),
        ("Left out, as excused or not assigned in Canvas", excused),
        (f"Limited to the range 0 to {maximum:g}", limited),
        (f"It replaces another grade in {book.platform} for", replaced),
    ):
        if who:
            notes.append(f"  {remark}: {listed(who, 20)}.")
    if book.platform == MOODLE and rows:
        notes.append(f"  {_MORE_RECENT}")
    # Commas and decimal points, which both importers read whatever the site's language.
    return Upload({name: csv_bytes([book.headings, *rows])}, notes)


def marks_to_upload(record: Record, finished: dict[int, Finished]) -> Upload:
    """`finished` is by sheet. There are no files unless the class list was a platform's."""
    book = record.gradebook
    if book is None:
        return Upload({}, [])
    if book.maximum:
        files, notes = _grades(record, book, book.maximum, finished)
    else:
        files, notes = {}, [_why_no_grades(book)]
    if book.platform == MOODLE:
        pages = [
            (number, f"feedback-{sheet:02}.html", finished[sheet].feedback)
            for sheet, number in on_moodle(record).items()
            if sheet in finished
        ]
        files[FEEDBACK_ARCHIVE] = moodle_archive(pages)
        notes.append(f"{FEEDBACK_ARCHIVE} has the feedback of {len(pages)}.")
    return Upload(files, list(map(one_line, notes)))
