"""Read what was handed in: the files that sheets save, and the tables that forms export."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...common.number_parser import MAX_CHARACTERS
from .. import ProblemError
from ..command import listed
from ..record import Record, read_stored
from ..setting.roster import Finder, Student, columns, id_columns, id_key, is_cut_short, name_in
from ..tables import Table, heading_key, read_table

MAX_FILE_BYTES = 200_000
STAMP = "run stamp"  # the column by which a row of marks.csv tells which run wrote it
_SCANS = (".pdf", ".jpg", ".jpeg", ".png", ".heic", ".docx")
_SHEET = r"sheet(number|no)?"


class Submission(NamedTuple):
    source: str
    sheet: int
    answers: dict[str, str]  # as typed, by heading
    id: str = ""
    name: str = ""


class Query(NamedTuple):
    """Something for a person to look at."""

    kind: str
    detail: str
    sheet: int = 0
    part: str = ""


class _RefusedError(Exception):
    """Its arguments are those of a Query."""


class MarksError(ProblemError):
    """The file is a marker's, and no student's."""


def on_sheet(sheet: int, student: Student) -> str:
    return f"sheet {sheet}, {student}".rstrip(", ")


def part_heading(text: str) -> str:
    """P2.3(b), from that or from such as "p2.3 b, in mm"; empty if it is no part's heading."""
    text = unicodedata.normalize("NFKC", text).lower()
    found = re.match(r"\s*p\s*(\d+)[._](\d+)[\s._]*\(?\s*([a-z])\b(?!.*\[(score|feedback)\])", text)
    return f"P{found[1]}.{found[2]}({found[3]})" if found else ""


def sheet_number(text: str) -> int:
    found = re.fullmatch(r"(?:sheet)?[\s_-]*([0-9]{1,6})(?:[.,]0+)?", text.strip().lower())
    return int(found[1]) if found else 0


def _cell(row: list[str], columns: list[int]) -> str:
    """In the first of these columns, if there is one."""
    return row[columns[0]] if columns and columns[0] < len(row) else ""


class Reader:
    def __init__(self, record: Record) -> None:
        self.record, self.students = record, record.students
        self.finder = Finder(self.students)
        self.headings = {part.heading for part in record.parts}

    def _owner(self, sheet: int) -> str:
        return on_sheet(sheet, self.students[sheet - 1])

    def _by_ids(self, source: str, ids: list[str]) -> tuple[str, int]:
        """A form may have both a typed id and the address that signed in. They must agree."""
        known = [(id_, sheet) for id_ in ids if (sheet := self.finder.by_id(id_))]
        if not known:
            return ids[0], 0
        first_id, first = known[0]
        for id_, sheet in known:
            if sheet != first:
                both = f"{first_id}, of {self._owner(first)}, and {id_}, of {self._owner(sheet)}"
                raise _RefusedError("two students", f"{source} has both {both}")
        return first_id, first

    def _sheet(self, source: str, code: str, ids: list[str], sheet: str) -> int:
        if code and code.upper() != self.record.code:
            this = self.record.code or "this one"
            raise _RefusedError("another set", f"{source} is for set {code:.20}, not {this}")
        by_number = sheet_number(sheet)
        if sheet and not 1 <= by_number <= len(self.students):
            raise _RefusedError("unknown sheet", f"{source} names sheet {sheet!r:.30}")
        id_, by_id = self._by_ids(source, ids)
        is_nameless = by_number and not self.students[by_number - 1].id
        if id_ and not by_id and not is_nameless:
            detail = f"{source} has the id {id_!r:.80}"
            if not any(student.id for student in self.students):
                detail += "; this set has no ids until you put them in class.csv"
            raise _RefusedError("unknown id", detail)
        if by_id and by_number and by_id != by_number:
            fault = f"{source} names {self._owner(by_number)}, but {id_} has sheet {by_id}"
            raise _RefusedError("id and sheet differ", fault, by_id)
        if not (by_id or by_number):
            raise _RefusedError("unknown id", f"{source} has neither an id nor a sheet")
        return by_id or by_number

    def _submission(
        self, source: str, code: str, who: Student, sheet: str, answers: dict[str, str]
    ) -> Submission | Query:
        try:
            number = self._sheet(source, code, [who.id, *who.other_ids], sheet)
        except _RefusedError as refusal:
            return Query(*refusal.args)
        # One character too many is kept, so that what was too long to read stays so.
        cut = {x: answers[x][: MAX_CHARACTERS + 1] for x in answers if x in self.headings}
        id_ = "" if is_cut_short(who.id) else who.id
        return Submission(source, number, cut, id_[:MAX_CHARACTERS], who.name[:MAX_CHARACTERS])

    def _if_their_own(self, path: Path, entry: Submission | Query) -> Submission | Query:
        """The name of a platform's download says who uploaded it."""
        uploader = self.finder.by_file(path)
        if isinstance(entry, Query) or uploader in (0, entry.sheet):
            return entry
        detail = f"they uploaded {entry.source}, which is for {self._owner(entry.sheet)}"
        return Query("two students", detail, uploader)

    def _strangers(self, path: Path, headings: list[str]) -> Iterator[Query]:
        if others := [f"{x:.30}" for x in headings if x not in self.headings]:
            yield Query("unknown part", f"{path} has {listed(others)}, which this set has not")

    def _saved(self, path: Path) -> Iterator[Submission | Query]:
        # Numbers stay as they were written, for the one reader of numbers.
        as_text = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), str)
        content = read_stored(path, "answers", MAX_FILE_BYTES, **as_text)
        answers = content.get("answers")
        fields = [content.get(key) or "" for key in ("set", "sheet", "id", "name")]
        if not (fields[0] and isinstance(answers, dict) and all(type(x) is str for x in fields)):
            raise ProblemError(f"{path} lacks its set, sheet or answers; ask for it again")
        code, sheet, id_, name = (x.strip() for x in fields)
        typed = {
            part_heading(key) or key: "" if value is None else str(value).strip()
            for key, value in answers.items()
        }
        found = self._submission(str(path), code, Student(id_, name), sheet, typed)
        yield found
        if isinstance(found, Submission):
            yield from self._strangers(path, list(typed))

    def _merit(self, table: Table, column: int) -> tuple[bool, int]:
        """As the column of ids. A form may have one of its own, "ID", that only counts its rows."""
        cells = [id_key(_cell(row, [column])) for row in table.rows.values()]
        known = sum(bool(self.finder.by_id(cell)) for cell in cells)
        return known > 0 and cells != [str(n + 1) for n in range(len(cells))], known

    def _id_columns(self, table: Table) -> list[int]:
        """The likeliest, and after it any other that names students."""
        ids = id_columns(table.headings)
        if list(map(heading_key, table.headings[:2])) == ["id", "starttime"]:
            # Microsoft Forms counts its rows there, and numbers a question of the same name.
            ids = [*columns(table.headings, r"id\d"), *(n for n in ids if n)]
        merits = {column: self._merit(table, column) for column in ids}
        ids.sort(key=merits.__getitem__, reverse=True)
        return ids[:1] + [column for column in ids[1:] if merits[column][0]]

    def _looks_like_marks(self, table: Table, parts: dict[int, str]) -> bool:
        """A marker's table that has lost its telling columns must not replace the answers."""
        schemes = {part.heading: part for part in self.record.parts}
        ours = {column: schemes[x] for column, x in parts.items() if x in schemes}
        keys = set(map(heading_key, table.headings))
        has_written_part = any(not part.answer for part in ours.values())
        if not (has_written_part or keys & {"total", "comment", "adjustment"}):
            return False
        are_marks = []
        for row in table.rows.values():
            for column, part in ours.items():
                if cell := _cell(row, [column]):
                    found = re.fullmatch(r"(\d{1,3})([.,][05]0?)?", cell)
                    are_marks.append(found is not None and int(found[1]) <= part.marks)
        return bool(are_marks) and all(are_marks)

    def _exported(self, path: Path) -> Iterator[Submission | Query]:
        def is_heading(row: list[str]) -> bool:
            names_students = bool(id_columns(row) + columns(row, _SHEET))
            return STAMP in row or (names_students and any(map(part_heading, row)))

        table = read_table(path, is_heading)
        if table is None:
            wanted = f"a column id or sheet, and others headed as in {min(self.headings)}"
            raise ProblemError(f"{path} is neither a sheet's saved file nor a table with {wanted}")
        headings = table.headings
        parts = {n: part_heading(x) for n, x in enumerate(headings) if part_heading(x)}
        if STAMP in headings or "unmarked" in headings or self._looks_like_marks(table, parts):
            fix = "if it is a marker's, give the command that file by its own name"
            raise MarksError(f"{path} is a table of marks, not of answers; {fix}")
        if not table.rows:
            raise ProblemError(f"{path} has headings, and no rows below them")
        if twice := [x for x, count in Counter(parts.values()).items() if count > 1]:
            raise ProblemError(f"{path} has two columns for {listed(twice)}; delete one")
        if not self.headings & set(parts.values()):
            yield Query("another set", f"{path} has {listed(parts.values())}, and no part of ours")
            return
        yield from self._strangers(path, list(parts.values()))

        ids = self._id_columns(table)
        sheets, codes = columns(headings, _SHEET), columns(headings, "set(code)?")
        for number, row in table.rows.items():
            source = f"row {number} of {path}"
            if any(row[len(headings) :]) or len(row) <= max(parts):
                fault = f"has {len(row)} cells under {len(headings)} headings"
                yield Query("not read", f"{source} {fault}; is a comma missing, or not quoted?")
                continue
            cells = [_cell(row, [column]) for column in ids]
            filled = [cell for cell in cells if cell not in ("", "anonymous")]
            id_, *other_ids = filled or [""]
            who = Student(id_, name_in(row, headings), other_ids=tuple(other_ids))
            answers = {heading: row[column] for column, heading in parts.items()}
            yield self._submission(source, _cell(row, codes), who, _cell(row, sheets), answers)

    def read(self, path: Path) -> list[Submission | Query]:
        """One bad file must not stop the marking of the others. Only a MarksError is raised."""
        if path.suffix.lower() in _SCANS:
            return [Query("scan", f"{path} is for a person to read")]
        try:
            with path.open("rb") as file:
                start = file.read(100).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
            if path.suffix.lower() == ".zip":
                raise ProblemError(f"{path} is an archive; unpack it")
            if start.lower().startswith((b"<!doctype", b"<html")):
                raise ProblemError(f'{path} is a page; ask for the file from "Save my answers"')
            is_saved = start.startswith(b"{") or path.suffix.lower() == ".json"
            entries = self._saved(path) if is_saved else self._exported(path)
            return [self._if_their_own(path, entry) for entry in entries]
        except MarksError:
            raise
        except ProblemError as error:
            return [Query("not read", str(error))]
        except OSError as error:
            return [Query("not read", f"{path}: {error.strerror}")]
