"""Write homework sheets, each with its own numbers, and their keys and answers."""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice
from multiprocessing import get_context
from pathlib import Path
from typing import NoReturn

from dustline.cli.console import complain, say, tolerant_streams
from dustline.course.files import write_whole

from . import ProblemError
from .draws import draws
from .problem import Problem, read_bank

MAX_COPIES = 999


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        complain(f"error: {message}", program=self.prog)
        sys.exit(2)


def _parser() -> _Parser:
    parser = _Parser(prog="python -m tools.problems", description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--seed", required=True, metavar="WORD", help="keep it, and keep it private"
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--chapters", type=int, nargs="+", metavar="N", help="default: all")
    which.add_argument("--problems", nargs="+", metavar="P", help="labels such as P2.3, or names")
    parser.add_argument("--copies", type=int, default=1, metavar="N", help="default: 1")
    parser.add_argument("--out", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--overwrite", action="store_true", help="replace files that are there")
    return parser


def _chosen(chapters: list[int] | None, names: list[str] | None) -> dict[str, Problem]:
    bank = read_bank()
    if names:
        for name in sorted(set(names) - {*bank, *(problem.name for problem in bank.values())}):
            raise ProblemError(
                f"--problems {name} is unknown; give a label, such as P2.3, or a name"
            )
        return {label: p for label, p in bank.items() if {label, p.name} & set(names)}
    bank = {label: problem for label, problem in bank.items() if not problem.only_if_named}
    known = sorted({problem.chapter for problem in bank.values()})
    for chapter in sorted(set(chapters or known) - set(known)):
        raise ProblemError(f"--chapters {chapter} has no problems; choose from {str(known)[1:-1]}")
    return {label: p for label, p in bank.items() if p.chapter in (chapters or known)}


def write(asked: argparse.Namespace) -> None:
    if not asked.seed.strip():
        raise ProblemError("--seed is empty; give a few words that no student could guess")
    if not 1 <= asked.copies <= MAX_COPIES:
        raise ProblemError(f"--copies {asked.copies} is out of range; give 1 to {MAX_COPIES}")
    problems, out = _chosen(asked.chapters, asked.problems), asked.out
    existing = [*out.glob("sheets/sheet-*"), *out.glob("keys/key-*"), *out.glob("answers.csv")]
    if existing and not asked.overwrite:
        raise ProblemError(f"{min(existing)} exists; choose another --out, or add --overwrite")
    from .pages import Set, answers_csv, page

    numbers = range(1, asked.copies + 1)
    drawn = {
        label: list(islice(draws(p, asked.seed), asked.copies)) for label, p in problems.items()
    }
    for folder in ("sheets", "keys"):  # learn now if they cannot be made
        (out / folder).mkdir(parents=True, exist_ok=True)
    sheets = [
        [Set(label, p, drawn[label][n - 1]) for label, p in problems.items()] for n in numbers
    ]

    # Nothing is written until every page has been made, so a fault leaves no half of a set.
    files = {out / "answers.csv": answers_csv(sheets)}
    workers = min(os.cpu_count() or 1, asked.copies, 8)
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        for kind in ("sheet", "key"):
            pages = pool.map(partial(page, is_key=kind == "key"), numbers, sheets)
            paths = (out / f"{kind}s" / f"{kind}-{n:02}.html" for n in numbers)
            files |= zip(paths, pages, strict=True)
    for path, content in files.items():
        write_whole(path, content)
    say(f"Hand out {out / 'sheets'}. Keep {out / 'keys'} and {out / 'answers.csv'} to yourself.")
    if left := sorted(path.name for path in set(existing) - set(files)):
        say(f"These are left from before, and are not in answers.csv: {', '.join(left)}")


if __name__ == "__main__":
    parser = _parser()
    with tolerant_streams():
        try:
            write(parser.parse_args())
        except ProblemError as error:
            parser.error(str(error))
        except ModuleNotFoundError as error:
            parser.error(f'it needs {error.name}; run pip install -e ".[book]", or use make sheets')
        except OSError as error:
            parser.error(f"cannot use {error.filename}: {error.strerror}; choose another --out")
        except KeyboardInterrupt:
            sys.exit(130)
