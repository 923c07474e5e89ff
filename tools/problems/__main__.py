"""Write homework sheets, each with its own numbers, and their keys and answers."""

import argparse

from dustline.cli.console import say

from . import ProblemError
from .choice import chosen
from .command import Parser, listed, one_line, path, run
from .folder import recover
from .roster import MAX_STUDENTS, Student, read_roster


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
    add("--title", metavar="TEXT", help="heads each page")
    add("--due", metavar="TEXT", help="when to hand in, printed as you give it")
    add("--pdf", action="store_true", help="a PDF beside each page; needs Chromium")
    add("--out", type=path, required=True, metavar="FOLDER")
    add("--overwrite", action="store_true", help="replace the set that is there")
    return parser


def _students(asked: argparse.Namespace) -> list[Student]:
    if asked.roster:
        return read_roster(asked.roster)
    copies = 1 if asked.copies is None else asked.copies
    if not 1 <= copies <= MAX_STUDENTS:
        raise ProblemError(f"--copies {copies} is out of range; give 1 to {MAX_STUDENTS}")
    return [Student()] * copies


def write(asked: argparse.Namespace) -> None:
    if not asked.seed.strip():
        raise ProblemError("--seed is empty; give a few words that no student could guess")
    if (out := asked.out).exists() and not out.is_dir():
        raise ProblemError(f"--out {out} is a file; give a folder")
    problems, students = chosen(asked.chapters, asked.problems, asked.bank), _students(asked)
    # Not before now, so that a missing package is reported in one line.
    from .printing import write_set
    from .setting import planned

    recover(out)
    plan = planned(asked, problems, students)
    write_set(plan, out, pdf=asked.pdf)

    sheets = "1 sheet" if len(plan.sheets) == 1 else f"{len(plan.sheets)} sheets"
    say(f"Set {plan.record.code}: {listed(plan.record.problems, 8)}, on {sheets}.")
    for note in plan.notes:
        say(one_line(note))
    by_list = f", as {out / 'class.csv'} says" if asked.roster else ""
    say(f"Hand out {out / 'sheets'}{by_list}. Keep the rest of {out} to yourself.")


if __name__ == "__main__":
    run(_parser(), write)
