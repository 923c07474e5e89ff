"""What a set's folder keeps for its marking. docs/homework-files.md gives the formats."""

import hashlib
import json
import unicodedata
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from . import ProblemError
from .setting.gradebook import Gradebook
from .setting.roster import Student
from .tables import content_of, csv_bytes, decoded
from .writing.formulas import Values
from .writing.problem import Problem

RECORD = "set.json"
VERSION = 1
_LETTERS = "23456789ABCDEFGHJKMNPQRSTVWXYZ"  # none that looks like another


@dataclass(frozen=True)
class Scheme:
    """How one part is marked."""

    problem: str
    letter: str
    marks: int
    answer: str = ""  # its name in `work`; empty for a part in words or algebra
    unit: str = ""
    percent: float = 2
    within: float | None = None
    by_working: bool = False
    work: list[list[str]] = field(default_factory=list)  # each a name and its formula
    figures: int | None = None  # an answer rounded to so many passes; None before 0.4.0
    wraps: float | None = None  # the period of an angle, in its unit

    @property
    def heading(self) -> str:
        return f"{self.problem}({self.letter})"

    def tolerance(self, answer: float) -> float:
        return self.within or abs(answer) * self.percent / 100


@dataclass
class Sheet:
    student: Student
    numbers: dict[str, Values]  # those that the sheet states, by problem
    answers: dict[str, list[float]]  # an answer and its tolerance, by heading


@dataclass
class Record:
    code: str
    title: str
    due: str
    problems: dict[str, str]  # names, by label
    parts: list[Scheme]
    sheets: list[Sheet]
    gradebook: Gradebook | None = None  # if the class list was Moodle's or Canvas's

    @property
    def students(self) -> list[Student]:
        return [sheet.student for sheet in self.sheets]

    def add_sheet(self, student: Student, drawn: dict[str, tuple[Problem, Values]]) -> None:
        numbers = {
            label: {name: values[name] for name in sorted(problem.stated)}
            for label, (problem, values) in drawn.items()
        }
        answers = {}
        for part in self.parts:
            if not part.answer:
                continue
            problem, values = drawn[part.problem]
            answer = values[problem.parts[ascii_lowercase.index(part.letter)].answer]
            answers[part.heading] = [answer, part.tolerance(answer)]
        self.sheets.append(Sheet(student, numbers, answers))


def set_code(seed: str, names: Iterable[str]) -> str:
    """So slow to work out that it is no help in guessing the seed."""
    secret = unicodedata.normalize("NFC", seed).encode(errors="surrogatepass")
    digest = hashlib.pbkdf2_hmac("sha256", secret, " ".join(sorted(names)).encode(), 200_000)
    return "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest[:5])


def schemes(label: str, problem: Problem) -> list[Scheme]:
    return [
        Scheme(
            problem=label,
            letter=letter,
            marks=part.marks,
            answer=part.answer,
            unit=part.unit,
            percent=part.percent,
            within=part.within,
            by_working=part.by_working,
            work=[[name, formula.text] for name, formula in part.work],
            figures=part.figures,
            wraps=part.wraps,
        )
        for letter, part in zip(ascii_lowercase, problem.parts, strict=False)
    ]


def stored(kind: str, content: dict[str, Any]) -> bytes:
    """A line for each key, and for each entry of a list. JSON has no complex number of its own."""

    def dumped(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, default=lambda z: {"re": z.real, "im": z.imag})

    def laid_out(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(map(dumped, value)) + "\n]"
        return dumped(value)

    content = {"format": f"dustline-{kind}", "version": VERSION} | content
    lines = ",\n".join(f'"{key}": {laid_out(value)}' for key, value in content.items())
    return f"{{\n{lines}\n}}\n".encode(errors="backslashreplace")


def read_json(path: Path, limit: int, **options: Any) -> Any:
    try:
        return json.loads(decoded(content_of(path, limit), path), **options)
    except ProblemError:
        raise
    except (ValueError, RecursionError) as error:
        raise ProblemError(f"{path} is damaged, or is not JSON ({error})") from None


def read_stored(path: Path, kind: str, limit: int = 200_000_000, **options: Any) -> dict[str, Any]:
    content = read_json(path, limit, **options)
    if not isinstance(content, dict) or content.get("format") != f"dustline-{kind}":
        raise ProblemError(f"{path} is not a dustline-{kind} file")
    if (version := content.get("version")) not in (VERSION, f"{VERSION}", f"{VERSION}.0"):
        raise ProblemError(f"{path} has version {version!s:.20}, not {VERSION}; update the course")
    return content


def _stored_student(student: Student) -> dict[str, Any]:
    always = ("id", "name", "email")
    return {key: value for key, value in student._asdict().items() if value or key in always}


def _read_student(fields: dict[str, Any]) -> Student:
    student = Student(**fields)
    return student._replace(other_ids=tuple(student.other_ids))


def record_files(record: Record) -> dict[str, bytes]:
    sheets = [vars(sheet) | {"student": _stored_student(sheet.student)} for sheet in record.sheets]
    content = vars(record) | {"parts": list(map(asdict, record.parts)), "sheets": sheets}
    del content["gradebook"]
    if record.gradebook:
        content["gradebook"] = asdict(record.gradebook)
    rows = [(student.id, student.name, n) for n, student in enumerate(record.students, 1)]
    return {
        "class.csv": csv_bytes([("id", "name", "sheet"), *rows]),
        RECORD: stored("set", content),
    }


def read_record(folder: Path) -> Record:
    def number(table: dict[str, Any]) -> Any:
        return complex(table["re"], table["im"]) if table.keys() == {"re", "im"} else table

    content = read_stored(folder / RECORD, "set", object_hook=number)
    try:
        parts = [Scheme(**part) for part in content["parts"]]
        sheets = [
            Sheet(_read_student(sheet["student"]), sheet["numbers"], sheet["answers"])
            for sheet in content["sheets"]
        ]
        code, title, due, problems = (content[key] for key in ("code", "title", "due", "problems"))
        gradebook = Gradebook(**content["gradebook"]) if "gradebook" in content else None
        return Record(code, title, due, problems, parts, sheets, gradebook)
    except (KeyError, TypeError) as error:
        fix = "restore it, or write the set again with --overwrite"
        raise ProblemError(f"{folder / RECORD} is damaged ({error}); {fix}") from None
