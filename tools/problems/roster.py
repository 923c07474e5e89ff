"""Read a class list, and find a student in it."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from . import ProblemError
from .tables import Table, heading_key, read_table

MAX_STUDENTS = 2000
# Headings as `heading_key` gives them, the likeliest first.
_IDS = r"""(student|candidate|registration|matric(ulation)?|roll|enroll?ment)(id|number|no|nr)
    id idnumber (sis|org)?(user|defined)id matrikel(nummer|nr) (sis)?(username|login(id)?|netid)"""
_EMAILS = r"(student|university)?e?mail(address|adresse)?"
_NAMES = r"(student|full|display|candidate)?name student nom(bre)?"
_GIVEN_NAMES = r"(first|given|fore)names? vorname prenom"
_FAMILY_NAMES = r"(last|family|sur)names? nachname apellidos?"
_NO_ID = r"^\W*$|\w\s+[^\W\d]{4}|^#\D|:\s|^(?i:totals?|sum):?$"  # as in a note below the table
_ADDRESS = re.compile(r"[^\s@,;|]+@[^\s@,;|]+\.[^\s@,;|]+")
_FROM_MOODLE = re.compile(r"(?P<name>.*?)_(?P<number>\d+)_assignsubmission_")
_FROM_CANVAS = re.compile(r"(?P<name>[^\W\d_]+)(_LATE|_late)?_(?P<number>\d+)_\d{3,}_.")


class Student(NamedTuple):
    id: str = ""  # the one on their sheet: the student number, if the list has one
    name: str = ""
    email: str = ""
    other_ids: tuple[str, ...] = ()  # such as a login
    canvas_id: str = ""
    participant: str = ""  # Moodle's number for this student in this assignment

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id else self.name or self.id


def id_key(text: str) -> str:
    """The same whatever the case, and after a spreadsheet has taken the id for a number."""
    text = unicodedata.normalize("NFKC", text).strip().casefold().removeprefix("#").lstrip()
    return re.sub(r"^0*(\d+)(\.0+)?$", r"\1", text)


def _unshared(identifiers: Iterable[Iterable[str]]) -> dict[str, int]:
    """From each sheet's identifiers to the sheet; to 0 for one that two students have."""
    sheets: dict[str, int] = {}
    for sheet, own in enumerate(identifiers, 1):
        for key in set(map(id_key, own)) - {""}:
            sheets[key] = 0 if key in sheets else sheet
    return sheets


def sheets_by_id(students: list[Student]) -> dict[str, int]:
    """By `id_key` of any identifier that is one student's alone. An id on a sheet comes first."""
    sheets = _unshared([x.canvas_id, x.participant] for x in students)
    sheets |= _unshared([x.email, *x.other_ids] for x in students)
    sheets |= _unshared([x.id] for x in students)
    return {key: sheet for key, sheet in sheets.items() if sheet}


class Download(NamedTuple):
    """Who handed in a file, by the name that a platform gave it."""

    platform: str
    name: str  # as the platform spells it
    number: str  # the participant's number, or Canvas's ID


def downloaded(path: Path) -> Download | None:
    """None unless the file, or a folder above it, is named as in a platform's download."""
    for part in path.parts[::-1]:
        if found := _FROM_MOODLE.match(part):
            return Download("Moodle", found["name"], found["number"])
    if found := _FROM_CANVAS.match(path.name):
        return Download("Canvas", found["name"], found["number"])
    return None


def _name_key(name: str) -> str:
    """The same for "Sample, Zoë" and "Zoe Sample"."""
    return " ".join(sorted(heading_key(word) for word in name.replace(",", " ").split()))


class Finder:
    """Finds a student's sheet. It gives 0 for nobody, and for what fits two students."""

    def __init__(self, students: list[Student]) -> None:
        self._by_id = sheets_by_id(students)
        self._by_name = _unshared([_name_key(x.name)] for x in students)
        self._by_number = {
            "Moodle": _unshared([x.participant] for x in students),
            "Canvas": _unshared([x.canvas_id] for x in students),
        }

    def by_id(self, text: str) -> int:
        return self._by_id.get(id_key(text), 0)

    def by_file(self, path: Path) -> int:
        """Who uploaded it."""
        download = downloaded(path)
        if download is None:
            return 0
        sheet = self._by_number[download.platform].get(id_key(download.number), 0)
        if not sheet and download.platform == "Moodle":  # whose list of participants has no numbers
            sheet = self._by_name.get(_name_key(download.name), 0)
        return sheet


def columns(headings: list[str], patterns: str) -> list[int]:
    keys = list(enumerate(map(heading_key, headings)))
    return [n for pattern in patterns.split() for n, key in keys if re.fullmatch(pattern, key)]


def id_columns(headings: list[str]) -> list[int]:
    return columns(headings, f"{_IDS} {_EMAILS}")


def _holds(whole: str, half: str) -> bool:
    """Martina does not hold Martin. A script with no capitals may have no spaces either."""
    edge = r"\b" if half.lower() != half.upper() else ""
    return bool(re.search(f"{edge}{re.escape(half.strip('.'))}{edge}", whole))


def name_in(row: list[str], headings: list[str]) -> str:
    def cell(patterns: str) -> str:
        return next((row[n] for n in columns(headings, patterns) if n < len(row) and row[n]), "")

    given, family, whole = cell(_GIVEN_NAMES), cell(_FAMILY_NAMES), cell(_NAMES)
    if given and family:
        whole = f"{given} {family}"
    elif not _holds(whole, given or family):  # "Name" stands beside the other half
        whole = f"{given} {whole} {family}"
    return unicodedata.normalize("NFC", " ".join(whole.split()))


def _by_addresses(path: Path) -> Table:
    """Under headings that are unknown, or under none, a column of addresses is still plain."""
    table = read_table(path, lambda row: any(map(_ADDRESS.fullmatch, row)))
    if table is None:
        raise ProblemError(f"{path} has no column of ids or addresses; head one id or email")
    grid = dict(enumerate([*table.above, table.headings], 1)) | table.rows
    first = min(n for n, row in grid.items() if any(map(_ADDRESS.fullmatch, row)))
    headings = [*grid.get(first - 1, []), *[""] * len(grid[first])][: len(grid[first])]
    headings[next(n for n, cell in enumerate(grid[first]) if _ADDRESS.fullmatch(cell))] = "email"
    return Table([], headings, {n: row for n, row in grid.items() if n >= first and any(row)})


def read_roster(path: Path) -> list[Student]:
    table = read_table(path, lambda row: bool(id_columns(row))) or _by_addresses(path)

    def filled(patterns: str) -> list[int]:
        found = columns(table.headings, patterns)
        return [n for n in found if any(any(row[n : n + 1]) for row in table.rows.values())][:1]

    ids, emails = filled(_IDS), filled(_EMAILS)
    students: dict[str, Student] = {}
    for number, row in table.rows.items():
        where = f"{path}, row {number},"
        if any(row[len(table.headings) :]):
            raise ProblemError(f"{where} has more cells than headings; quote a name with a comma")
        email = "".join(cell for n in emails for cell in row[n : n + 1])
        id_ = "".join(cell for n in ids for cell in row[n : n + 1]) or email
        student = Student(id_, name_in(row, table.headings), email)
        if student.name == "Points Possible" and not id_:  # under the headings of a gradebook
            continue
        if re.search(_NO_ID, id_):
            found = f"has {id_!r}, which is no id" if id_ else "has no id"
            raise ProblemError(f"{where} {found}; give it one, or delete the row")
        if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", id_):
            raise ProblemError(f"{where} has the id {id_}, cut by a spreadsheet; export it again")
        if (first := students.setdefault(id_key(id_), student)).name != student.name:
            raise ProblemError(f"{where} gives {student} the id of {first}; give each their own")
    if not 1 <= len(students) <= MAX_STUDENTS:
        raise ProblemError(f"{path} lists {len(students)} students; give 1 to {MAX_STUDENTS:,}")
    return list(students.values())
