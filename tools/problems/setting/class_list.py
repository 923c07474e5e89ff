"""Read a class list as a registry, Moodle or Canvas exports it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .. import ProblemError
from ..command import listed
from ..tables import Table, heading_key, read_table
from .gradebook import (
    CANVAS,
    MOODLE,
    Gradebook,
    canvas_students,
    is_canvas,
    is_points_row,
    moodle_gradebook,
    participant,
    worksheet_columns,
)
from .roster import (
    EMAILS,
    IDS,
    MAX_STUDENTS,
    Student,
    columns,
    id_columns,
    id_key,
    is_cut_short,
    name_columns,
    name_in,
    plain_name,
    with_ids,
)

ROLES = ("id", "name", "email", "grade", "modified")
_NO_ID = r"^\W*$|\w\s+[^\W\d]{4}|:\s|^(?i:totals?|sum):?$"  # as in a note below the table
_ADDRESS = re.compile(r"[^\s@,;|]+@[^\s@,;|]+\.[^\s@,;|]+")

Named = Sequence[tuple[str, str]]  # roles, each with the heading that the lecturer gave it


class ClassList(NamedTuple):
    students: list[Student]
    table: Table
    platform: str  # empty for any other list
    worksheet: Gradebook | None  # Moodle's. Canvas's gradebook depends on the assignment
    summary: str  # how it was read, for the lecturer to check


class _Layout(NamedTuple):
    """Which columns hold what."""

    platform: str
    ids: list[int]  # the first that is filled goes on the sheet
    email: int | None
    names: list[int]  # only if the usual headings do not give them
    number: int | None  # Moodle's Identifier, or Canvas's ID


def _by_addresses(path: Path) -> Table:
    """Under headings that are unknown, or under none, a column of addresses is still plain."""
    table = read_table(path, lambda row: any(map(_ADDRESS.fullmatch, row)))
    if table is None:
        fix = "head one id or email, or name it with --columns id=HEADING"
        raise ProblemError(f"{path} has no column of ids or addresses; {fix}")
    grid = dict(enumerate([*table.above, table.headings], 1)) | table.rows
    first = min(n for n, row in grid.items() if any(map(_ADDRESS.fullmatch, row)))
    width = len(grid[first])
    headings = _padded(grid.get(first - 1, []), width)[:width]
    headings[next(n for n, cell in enumerate(grid[first]) if _ADDRESS.fullmatch(cell))] = "email"
    return Table([], headings, {n: row for n, row in grid.items() if n >= first and any(row)})


def _padded(row: list[str], width: int) -> list[str]:
    return row + [""] * (width - len(row))


def _table(path: Path, named: Named) -> Table:
    """Each row has one cell for each heading."""
    wanted = {heading_key(heading) for _, heading in named}

    def is_heading(row: list[str]) -> bool:
        if wanted:
            return bool(wanted & set(map(heading_key, row)))
        return bool(id_columns(row) or worksheet_columns(row))

    table = read_table(path, is_heading)
    if table is None and named:
        raise ProblemError(f"{path} has no column {named[0][1]!r}, which --columns names")
    table = table or _by_addresses(path)
    width = len(table.headings)
    for number, row in table.rows.items():
        if any(row[width:]):
            fault = "has more cells than headings; quote a name with a comma"
            raise ProblemError(f"{path}, row {number}, {fault}")
    return table._replace(rows={n: _padded(row, width)[:width] for n, row in table.rows.items()})


def _named_columns(path: Path, headings: list[str], named: Named) -> dict[str, list[int]]:
    keys = [heading_key(heading) for heading in headings]
    roles: dict[str, list[int]] = {role: [] for role in ROLES}
    for role, heading in named:
        if heading in headings:
            roles[role].append(headings.index(heading))
        elif heading_key(heading) in keys:
            roles[role].append(keys.index(heading_key(heading)))
        else:
            known = listed(map(repr, headings), 20)
            raise ProblemError(f"{path} has no column {heading!r} for --columns; it has {known}")
    return roles


def _worksheet(path: Path, table: Table, roles: dict[str, list[int]]) -> Gradebook | None:
    """None unless it is Moodle's, which starts each row with the participant."""
    named = roles["grade"][:1] + roles["modified"][:1]
    if len(named) == 1:
        raise ProblemError("--columns needs both grade= and modified= for Moodle's worksheet")
    found = named or worksheet_columns(table.headings)
    # A student number such as AB123 looks like a participant, but has another heading.
    has_own_ids = 0 in id_columns(table.headings) and heading_key(table.headings[0]) != "id"
    strangers = [number for number, row in table.rows.items() if not participant(row[0])]
    if not named and (not found or has_own_ids or len(strangers) == len(table.rows)):
        return None
    if strangers:
        fault = "does not start with one of Moodle's participants; export the worksheet again"
        raise ProblemError(f"{path}, row {strangers[0]}, {fault}")
    return moodle_gradebook(table, *found) if found else None


def _layout(table: Table, roles: dict[str, list[int]], platform: str) -> _Layout:
    def cells(column: int) -> list[str]:
        return [row[column] for row in table.rows.values() if row[column]]

    def counts_rows(column: int) -> bool:
        return set(cells(column)) == {str(n + 1) for n in range(len(table.rows))}

    number = None
    if platform:
        number = 0 if platform == MOODLE else table.headings.index("ID")
    emails = roles["email"] + [n for n in columns(table.headings, EMAILS) if cells(n)]
    names = roles["name"]
    if platform == MOODLE:  # whose headings may be in any language, but keep their order
        emails += [n for n, cell in enumerate(_first_row(table)) if _ADDRESS.fullmatch(cell)]
        may_be_name = emails and emails[0] > 1 and 1 not in id_columns(table.headings)
        if may_be_name and not names and not name_columns(table.headings):
            names = [1]
    ids = roles["id"] + [n for n in columns(table.headings, IDS) if cells(n) and n != number]
    ids = ids[:1] + [n for n in ids[1:] if not counts_rows(n)]
    # An address stands in for a missing id. A login is the next choice.
    ids = ids[:1] + emails[:1] + ids[1:] + emails[1:]
    return _Layout(platform, list(dict.fromkeys(ids)), next(iter(emails), None), names, number)


def _first_row(table: Table) -> list[str]:
    return next(iter(table.rows.values()), [])


def _student(row: list[str], headings: list[str], layout: _Layout) -> Student:
    name = plain_name(" ".join(row[n] for n in layout.names)) or name_in(row, headings)
    email = "" if layout.email is None else row[layout.email]
    ids = [row[n].removeprefix("#") for n in layout.ids if id_key(row[n])]
    number = "" if layout.number is None else row[layout.number]
    student = Student(ids[0] if ids else number, name, email)
    if layout.platform == MOODLE:
        return with_ids(student._replace(participant=participant(number)), [*ids, number])
    return with_ids(student._replace(canvas_id=number), ids)


def _require_id(where: str, id_: str) -> None:
    if re.match(r"=[A-Za-z]", id_):
        raise ProblemError(f"{where} has a formula with no value; save it in a spreadsheet")
    if re.search(_NO_ID, id_):
        found = f"has {id_!r}, which is no id" if id_ else "has no id"
        raise ProblemError(f"{where} {found}; give it one, or delete the row")
    if is_cut_short(id_):
        raise ProblemError(f"{where} has the id {id_}, cut by a spreadsheet; export it again")


def _students(path: Path, table: Table, layout: _Layout) -> list[Student]:
    rows = canvas_students(table) if layout.platform == CANVAS else table.rows
    rows = {number: row for number, row in rows.items() if not is_points_row(row)}
    has_hashes = all(row[0].startswith("#") for row in rows.values())
    students: dict[str, Student] = {}
    for number, row in rows.items():
        where = f"{path}, row {number},"
        if re.match(r"#\D", row[0]) and not has_hashes and not any(row[1:]):
            raise ProblemError(f"{where} has {row[0]!r}, which is no id; delete the row")
        student = _student(row, table.headings, layout)
        if not student.participant or student.id != row[0]:  # which may have several words
            _require_id(where, student.id)
        first = students.setdefault(id_key(student.id), student)
        accounts = {(x.name, x.canvas_id, x.participant) for x in (first, student)}
        if len(accounts) > 1:
            raise ProblemError(f"{where} gives {student} the id of {first}; give each their own")
    if not 1 <= len(students) <= MAX_STUDENTS:
        raise ProblemError(f"{path} lists {len(students)} students; give 1 to {MAX_STUDENTS:,}")
    return list(students.values())


def _summary(headings: list[str], layout: _Layout, students: list[Student]) -> str:
    kinds = {MOODLE: "Moodle's worksheet", CANVAS: "Canvas's gradebook", "": "the class list"}
    ids = headings[layout.ids[0] if layout.ids else layout.number or 0]
    read = f"Read {len(students)} from {kinds[layout.platform]}, with ids from {ids!r}"
    if not any(student.name for student in students):
        if layout.platform == MOODLE and not layout.ids:
            return f"{read}. It seems to be anonymous; if not, add --columns name=HEADING."
        return f"{read} and no names. If it has names, add --columns name=HEADING."
    names = [repr(headings[n]) for n in layout.names or name_columns(headings)]
    return f"{read} and names from {listed(names)}."


def read_class_list(path: Path, named: Named = ()) -> ClassList:
    table = _table(path, named)
    roles = _named_columns(path, table.headings, named)
    worksheet = None
    if is_canvas(table):
        platform = CANVAS
    else:
        worksheet = _worksheet(path, table, roles)
        platform = MOODLE if worksheet else ""
    layout = _layout(table, roles, platform)
    if table.rows and not layout.ids and not platform:
        fix = "name one with --columns id=HEADING"
        raise ProblemError(f"{path} has no column with ids or addresses in it; {fix}")
    students = _students(path, table, layout)
    return ClassList(
        students, table, platform, worksheet, _summary(table.headings, layout, students)
    )
