"""The three ways to set homework: a new set, more sheets for a set, and a set written again."""

import argparse
import re
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from .. import ProblemError
from ..command import listed
from ..marking.ledger import LEDGER, has_typed_marks
from ..marking.marks_table import MARKS
from ..record import RECORD, Record, Scheme, read_record, schemes, set_code
from ..writing.draws import draws
from ..writing.problem import Part, Problem
from .class_list import ClassList
from .gradebook import CANVAS, Gradebook, canvas_column, canvas_gradebook
from .joining import joined
from .pages import Item
from .platforms import FEEDBACK_ARCHIVE, GRADES, SHEETS_ARCHIVE
from .roster import MAX_STUDENTS, Student

_OWN = rf"{SHEETS_ARCHIVE}|(sheets/sheet|keys/key)-\d+\.(html|pdf)|(answers|class)\.csv|set\.json"
_MARKING = r"feedback/feedback-\d+\.html|(queries|changes)\.csv|marked\.json"
_MARKS_TO_UPLOAD = "|".join([FEEDBACK_ARCHIVE, *GRADES.values()])
_ELSEWHERE = "choose another --out, or add --overwrite"

Problems = dict[str, Problem]  # by label


@dataclass
class Plan:
    """What the set's folder is to hold. Nothing has been written yet."""

    record: Record
    sheets: list[list[Item]]
    kept: list[str] = field(default_factory=list)  # files whose pages are not written again
    stale: list[str] = field(default_factory=list)  # files to remove
    notes: list[str] = field(default_factory=list)  # for the lecturer


def _files(out: Path, pattern: str) -> list[str]:
    paths = [*out.glob("*"), *out.glob("*/*")]
    names = (path.relative_to(out).as_posix() for path in paths)
    return sorted(name for name in names if re.fullmatch(pattern, name))


def _code(seed: str, problems: Problems) -> str:
    return set_code(seed, (problem.name for problem in problems.values()))


def _draw_sheets(
    record: Record, problems: Problems, seed: str, students: list[Student]
) -> list[list[Item]]:
    """Adds each student's sheet to `record`, which has none yet."""
    drawn = {
        label: list(islice(draws(problem, seed), len(students)))
        for label, problem in problems.items()
    }
    sheets = []
    for n, student in enumerate(students):
        items = [Item(label, problem, drawn[label][n]) for label, problem in problems.items()]
        record.add_sheet(student, {item.label: (item.problem, item.values) for item in items})
        sheets.append(items)
    return sheets


def _joined(
    earlier: Record, roster: list[Student], *, renew: bool
) -> tuple[list[Student], list[str]]:
    """The students by sheet, and a note of any who have left."""
    students, gone = joined(earlier.students, roster, renew=renew)
    if len(students) > MAX_STUDENTS:
        raise ProblemError(f"--roster would take the set past {MAX_STUDENTS:,} sheets")
    if gone:
        return students, [f"No longer on the roster, but keeping their sheets: {listed(gone)}."]
    return students, []


def _new(asked: argparse.Namespace, problems: Problems, students: list[Student]) -> Plan:
    names = {label: problem.name for label, problem in problems.items()}
    parts = [part for label, problem in problems.items() for part in schemes(label, problem)]
    code = _code(asked.seed, problems)
    record = Record(code, asked.title or "", asked.due or "", names, parts, [])
    return Plan(record, _draw_sheets(record, problems, asked.seed, students))


def _to_extend(asked: argparse.Namespace, problems: Problems, existing: list[str]) -> Record:
    """The folder's record, if it is of this same set and its sheets have names."""
    out = asked.out
    record = read_record(out) if RECORD in existing else None
    if not (record and asked.roster and record.students[0].id):
        raise ProblemError(f"{out / existing[0]} exists; {_ELSEWHERE}")
    if record.code != (code := _code(asked.seed, problems)):
        held = f"set {record.code} ({listed(record.problems)})"
        fault = f"this --seed and these problems make set {code}"
        raise ProblemError(f"{out} holds {held}, but {fault}; correct them, {_ELSEWHERE}")
    for flag in ("title", "due"):
        if getattr(asked, flag) not in (None, was := getattr(record, flag)):
            raise ProblemError(f"the sheets in {out} have --{flag} {was!r}; {_ELSEWHERE}")
    return record


def _as_recorded(label: str, problem: Problem, record: Record) -> Problem:
    """With the folder's marks and tolerances, whatever the problem's file now says."""

    def kept(part: Part, was: Scheme) -> Part:
        steps = part.steps
        if part.marks != was.marks:
            unmarked = [replace(step, marks=0) for step in steps[:-1]]
            steps = (*unmarked, replace(steps[-1], marks=was.marks))
        part = replace(part, steps=steps, percent=was.percent, within=was.within)
        if was.figures is not None:
            part = replace(part, figures=was.figures, wraps=was.wraps)
        return replace(part, by_working=was.by_working, answer=part.answer if was.answer else "")

    parts = [part for part in record.parts if part.problem == label]
    pairs = list(zip(problem.parts, parts, strict=False))
    if len(parts) != len(problem.parts) or any(was.answer and not x.answer for x, was in pairs):
        raise ProblemError(f"{problem.name}.toml has other parts than the set; {_ELSEWHERE}")
    return replace(problem, parts=tuple(kept(*pair) for pair in pairs))


def _require_same_sheets(record: Record, earlier: Record) -> None:
    for sheet, was in zip(record.sheets, earlier.sheets, strict=False):
        for part in record.parts:
            now, then = (x.answers.get(part.heading, [0, 0]) for x in (sheet, was))
            is_same = sheet.numbers[part.problem] == was.numbers[part.problem]
            if not is_same or abs(now[0] - then[0]) > then[1] / 1000:
                name = record.problems[part.problem]
                raise ProblemError(f"{name}.toml gives other numbers than it did; {_ELSEWHERE}")


def _extend(
    asked: argparse.Namespace, problems: Problems, students: list[Student], existing: list[str]
) -> Plan:
    """Sheets for the newcomers. No sheet that is there changes."""
    earlier = _to_extend(asked, problems, existing)
    students, notes = _joined(earlier, students, renew=False)
    by_name = {problem.name: problem for problem in problems.values()}
    problems = {
        label: _as_recorded(label, by_name[name], earlier)
        for label, name in earlier.problems.items()
    }
    record = replace(earlier, sheets=[])
    sheets = _draw_sheets(record, problems, asked.seed, students)
    _require_same_sheets(record, earlier)
    for sheet, was in zip(record.sheets, earlier.sheets, strict=False):
        sheet.numbers, sheet.answers = was.numbers, was.answers

    everyone = [f"sheet {n} for {student}" for n, student in enumerate(students, 1)]
    added = everyone[len(earlier.sheets) :]
    notes.append(f"Added {listed(added)}." if added else "Nobody is new.")
    return Plan(record, sheets, kept=existing, notes=notes)


def _marks_in(out: Path) -> Path | None:
    """The file that holds marks. The record has what was typed, even once marks.csv is gone."""
    if (out / MARKS).exists():
        return out / MARKS
    return out / LEDGER if has_typed_marks(out) else None


def _redrawn(record: Record, earlier: Record, out: Path) -> list[int]:
    """The sheets that --overwrite gives other numbers, as a mere change of tolerance can."""
    pairs = enumerate(zip(record.sheets, earlier.sheets, strict=False), 1)
    redrawn = [n for n, (sheet, was) in pairs if sheet.numbers != was.numbers]
    fault = ""
    if len(record.sheets) < len(earlier.sheets):
        fault = f"there would be {len(record.sheets)} of the {len(earlier.sheets)} sheets"
    elif {x.heading for x in record.parts} != {x.heading for x in earlier.parts}:
        fault = "a problem has other parts than it had"
    elif redrawn:
        fault = f"a problem's file now gives other numbers on sheet {listed(redrawn)}"
    if fault and (marks := _marks_in(out)):
        fix = "undo that, or choose another --out"
        raise ProblemError(f"{marks} would no longer fit, since {fault}; {fix}")
    return redrawn


def _overwrite(
    asked: argparse.Namespace, problems: Problems, students: list[Student], existing: list[str]
) -> Plan:
    """The same set keeps its labels, its marking and each student's sheet. Another set goes."""
    out = asked.out
    try:
        earlier = read_record(out) if RECORD in existing else None
    except ProblemError:
        earlier = None
    if earlier is None or earlier.code != _code(asked.seed, problems):
        if marks := _marks_in(out):
            fix = "choose another --out, or move that file away"
            raise ProblemError(f"{marks} has the marks of another set; {fix}")
        marking = _files(out, f"{_MARKING}|{_MARKS_TO_UPLOAD}")
        return replace(_new(asked, problems, students), stale=existing + marking)

    notes: list[str] = []
    if earlier.students[0].id:
        if not asked.roster:
            raise ProblemError(f"the sheets in {out} have names; give --roster, or another --out")
        students, notes = _joined(earlier, students, renew=True)
    # A new file in --bank moves the labels, by which answers and marks are headed.
    labels = {name: label for label, name in earlier.problems.items()}
    problems = {labels[problem.name]: problem for problem in problems.values()}
    plan = replace(_new(asked, problems, students), stale=existing, notes=notes)
    plan.record.gradebook = earlier.gradebook
    if redrawn := _redrawn(plan.record, earlier, out):
        sheets = listed(redrawn, 20)
        plan.notes.append(f"These sheets now have other numbers, so hand them out again: {sheets}.")
    return plan


def planned(asked: argparse.Namespace, problems: Problems, students: list[Student]) -> Plan:
    """Refuses to replace anything unasked."""
    existing = _files(asked.out, _OWN)
    own = [(asked.out / name).resolve() for name in existing]
    if asked.roster and asked.roster.resolve() in own and RECORD not in existing:
        raise ProblemError(f"the set would replace --roster {asked.roster}; rename that file")
    if asked.overwrite:
        return _overwrite(asked, problems, students, existing)
    if existing:
        return _extend(asked, problems, students, existing)
    return _new(asked, problems, students)


def _gradebook(asked: argparse.Namespace, roster: ClassList, record: Record) -> Gradebook | None:
    earlier = record.gradebook
    if roster.platform != CANVAS:
        return roster.worksheet or earlier
    heading = earlier.headings[-1] if earlier and earlier.headings else ""
    column = canvas_column(roster.table, asked.assignment, record.title, heading)
    return canvas_gradebook(roster.table, column)


def take_gradebook(asked: argparse.Namespace, roster: ClassList, plan: Plan) -> None:
    """The latest export counts. Marks that were written for an earlier one must not be uploaded."""
    gradebook = _gradebook(asked, roster, plan.record)
    outdated = [name for name in _files(asked.out, _MARKS_TO_UPLOAD) if name not in plan.stale]
    if outdated and gradebook != plan.record.gradebook:
        plan.stale += outdated
        plan.notes.append(f"Run the marking again, to write {listed(outdated)} for this export.")
    plan.record.gradebook = gradebook
