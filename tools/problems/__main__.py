"""Write homework sheets, each with its own numbers, and their keys and answers."""

import argparse
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dustline.cli.console import say

from . import ProblemError
from .command import Parser, listed, one_line, path, run
from .folder import LOCK, locked
from .setting.class_list import ROLES, ClassList, read_class_list
from .setting.gradebook import CANVAS
from .setting.platforms import SHEETS_ARCHIVE, on_moodle, where_marks_will_go
from .setting.roster import MAX_STUDENTS, Student
from .writing.choice import chosen


def _role_and_heading(text: str) -> tuple[str, str]:
    role, _, heading = text.partition("=")
    role, heading = role.strip().lower(), heading.strip()
    if role not in ROLES or not heading:
        roles = ", ".join(f"{role}=" for role in ROLES)
        raise argparse.ArgumentTypeError(f"{text!r} is not a heading after one of {roles}")
    return role, heading


def _parser() -> Parser:
    parser = Parser("tools.problems", __doc__)
    add = parser.add_argument
    add("--seed", required=True, metavar="WORD", help="keep it, and keep it private")
    add("--chapters", type=int, nargs="+", metavar="N", help="default: all")
    add("--problems", nargs="+", metavar="P", help="labels such as P2.3, or names, in order")
    add("--bank", type=path, metavar="FOLDER", help="your own problems, for --problems to name")
    who = parser.add_mutually_exclusive_group()
    who.add_argument("--roster", type=path, metavar="FILE", help="the class list: CSV or .xlsx")
    who.add_argument("--copies", type=int, metavar="N", help="sheets without names; default: 1")
    add(
        "--columns",
        type=_role_and_heading,
        nargs="+",
        action="extend",
        default=[],
        metavar="ROLE=HEADING",
        help="the class list's columns, if they are not found: id=, name=, email=",
    )
    add("--assignment", metavar="TITLE", help="the set's column in Canvas's gradebook")
    add("--title", metavar="TEXT", help="heads each page")
    add("--due", metavar="TEXT", help="when to hand in, printed as you give it")
    add("--pdf", action="store_true", help="a PDF beside each page; needs Chromium")
    add("--out", type=path, required=True, metavar="FOLDER")
    add("--overwrite", action="store_true", help="replace the set that is there")
    return parser


def _roster(asked: argparse.Namespace) -> ClassList | None:
    if asked.columns and not asked.roster:
        raise ProblemError("--columns names those of a class list; give it as --roster")
    roster = read_class_list(asked.roster, asked.columns) if asked.roster else None
    if asked.assignment and not (roster and roster.platform == CANVAS):
        raise ProblemError("--assignment names a column of Canvas's gradebook; give it as --roster")
    return roster


def _nameless(asked: argparse.Namespace) -> list[Student]:
    copies = 1 if asked.copies is None else asked.copies
    if not 1 <= copies <= MAX_STUDENTS:
        raise ProblemError(f"--copies {copies} is out of range; give 1 to {MAX_STUDENTS}")
    return [Student()] * copies


@contextmanager
def _reserved(out: Path) -> Iterator[None]:
    """Made and locked. A new folder in which nothing came to be written goes again."""
    is_new = not out.exists()
    out.mkdir(parents=True, exist_ok=True)
    try:
        with locked(out):
            yield
    finally:
        if is_new and all(file.name == LOCK for file in out.iterdir()):
            shutil.rmtree(out, ignore_errors=True)


def write(asked: argparse.Namespace) -> None:
    if not asked.seed.strip():
        raise ProblemError("--seed is empty; give a few words that no student could guess")
    if (out := asked.out).exists() and not out.is_dir():
        raise ProblemError(f"--out {out} is a file; give a folder")
    problems = chosen(asked.chapters, asked.problems, asked.bank)
    roster = _roster(asked)
    students = roster.students if roster else _nameless(asked)
    # Not before now, so that a missing package is reported in one line.
    from .setting.printing import write_set
    from .setting.sets import planned, take_gradebook

    with _reserved(out):
        plan = planned(asked, problems, students)
        if roster:
            take_gradebook(asked, roster, plan)
        write_set(plan, out, pdf=asked.pdf)

    sheets = "1 sheet" if len(plan.sheets) == 1 else f"{len(plan.sheets)} sheets"
    say(f"Set {plan.record.code}: {listed(plan.record.problems, 8)}, on {sheets}.")
    summary = roster.summary if roster else ""
    for note in filter(None, [summary, *plan.notes, where_marks_will_go(plan.record)]):
        say(one_line(note))
    if on_moodle(plan.record):
        hand_out = f"Upload {out / SHEETS_ARCHIVE} to Moodle as feedback files"
    elif roster:
        hand_out = f"Hand out {out / 'sheets'}, as {out / 'class.csv'} says"
    else:
        hand_out = f"Hand out {out / 'sheets'}"
    say(f"{hand_out}. Keep the rest of {out} to yourself.")


if __name__ == "__main__":
    run(_parser(), write)
