"""A student's identifiers, the headings that hold them, and how to find a student by one."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..tables import heading_key
from .gradebook import CANVAS, MOODLE

MAX_STUDENTS = 2000
# Headings as `heading_key` gives them, the likeliest first.
IDS = r"""(student|candidate|registration|matric(ulation)?|roll|enroll?ment)(id|number|no|nr)
    id idnum[bm]er (sis|org)?(user|defined)id matrikel(nummer|nr)
    (sis)?(username|login(id)?|netid) anmeldename"""
EMAILS = r"(student|university)?e?mail(address|adresse)?"
_NAMES = r"(student|full|display|candidate|vollstandiger)?name student nom(bre|e)?(completo?)?"
_GIVEN_NAMES = r"(first|given|fore)names? vorname prenom"
_FAMILY_NAMES = r"(last|family|sur)names? nachname apellidos?"
_FROM_MOODLE = re.compile(r"(?P<name>.*?)_(?P<number>\d+)_assignsubmission_")
_FROM_CANVAS = re.compile(r"(?P<name>([^\W\d_]|-)+)(_LATE|_late)?_(?P<number>\d+)_\d{3,}_.")
_FROM_CANVAS_ANONYMOUS = re.compile(r"(LATE_)?(?P<name>anon_[0-9A-Za-z]+)_\d+_.")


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


def is_cut_short(id_: str) -> bool:
    """As a spreadsheet shows a long number: 2.02512E+11."""
    return bool(re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", id_))


def with_ids(student: Student, identifiers: Iterable[str]) -> Student:
    """With those of `identifiers` that are not already its id or address as its other ids."""
    others: dict[str, str] = {}
    for identifier in identifiers:
        if id_key(identifier) not in ("", id_key(student.id), id_key(student.email)):
            others.setdefault(id_key(identifier), identifier)
    return student._replace(other_ids=tuple(others.values()))


def unshared(identifiers: Iterable[Iterable[str]]) -> dict[str, int]:
    """From each sheet's identifiers to the sheet; to 0 for one that two students have."""
    sheets: dict[str, int] = {}
    for sheet, own in enumerate(identifiers, 1):
        for key in set(map(id_key, own)) - {""}:
            sheets[key] = 0 if key in sheets else sheet
    return sheets


def sheets_by_id(students: list[Student]) -> dict[str, int]:
    """By `id_key` of any identifier that is one student's alone. An id on a sheet comes first."""
    sheets = unshared([x.canvas_id, x.participant] for x in students)
    sheets |= unshared([x.email, *x.other_ids] for x in students)
    sheets |= unshared([x.id] for x in students)
    return {key: sheet for key, sheet in sheets.items() if sheet}


class Download(NamedTuple):
    """Who handed in a file, by the name that a platform gave it."""

    platform: str
    name: str  # as the platform spells it
    number: str  # the participant's number, or Canvas's ID unless the marking is anonymous


def downloaded(path: Path) -> Download | None:
    """None unless the file, or a folder above it, is named as in a platform's download."""
    for part in path.parts:  # the outermost first, since a student names what is inside
        if found := _FROM_MOODLE.match(part):
            return Download(MOODLE, found["name"], found["number"])
    for part in path.parts[-3:]:  # not far up, where any folder could have such a name
        if found := _FROM_CANVAS_ANONYMOUS.match(part):
            return Download(CANVAS, found["name"], "")
        if found := _FROM_CANVAS.match(part):
            return Download(CANVAS, found["name"], found["number"])
    return None


def _name_key(name: str) -> str:
    """The same for "Sample, Zoë" and "Zoe Sample"."""
    return " ".join(sorted(heading_key(word) for word in name.replace(",", " ").split()))


class Finder:
    """Finds a student's sheet. It gives 0 for nobody, and for what fits two students."""

    def __init__(self, students: list[Student]) -> None:
        self._by_id = sheets_by_id(students)
        self._by_name = unshared([_name_key(x.name)] for x in students)
        self._by_number = {
            MOODLE: unshared([x.participant] for x in students),
            CANVAS: unshared([x.canvas_id] for x in students),
        }

    def by_id(self, text: str) -> int:
        return self._by_id.get(id_key(text), 0)

    def by_file(self, path: Path) -> int:
        """Who uploaded it."""
        download = downloaded(path)
        if download is None:
            return 0
        sheet = self._by_number[download.platform].get(id_key(download.number), 0)
        if not sheet and download.platform == MOODLE:  # whose list of participants has no numbers
            sheet = self._by_name.get(_name_key(download.name), 0)
        return sheet


def columns(headings: list[str], patterns: str) -> list[int]:
    keys = list(enumerate(map(heading_key, headings)))
    return [n for pattern in patterns.split() for n, key in keys if re.fullmatch(pattern, key)]


def id_columns(headings: list[str]) -> list[int]:
    return columns(headings, f"{IDS} {EMAILS}")


def name_columns(headings: list[str]) -> list[int]:
    return columns(headings, f"{_GIVEN_NAMES} {_NAMES} {_FAMILY_NAMES}")


def plain_name(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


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
    return plain_name(whole)
