"""Tabulate who has done which exercises, from saved notebooks and progress files.

No code in them is run. A student can edit either, so this records practice and proves nothing.
"""

import argparse
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dustline.cli.console import say
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.replies import CHECK_CALL
from dustline.course.files import APPENDICES, CHAPTERS, write_whole

from . import ProblemError
from .command import Parser, listed, one_line, path, run
from .folder import files_in
from .record import read_json, read_stored
from .setting.roster import downloaded
from .tables import csv_bytes

MAX_NOTEBOOK_BYTES = 50_000_000
MAX_PROGRESS_BYTES = 2 * 1024**2
_REPLY = re.compile(r"^(?:\S+ )?Exercise (\d+\.\d+): (right|not yet)\.", re.MULTILINE)
# What a file is called before a student or a learning platform adds a name to it.
_GIVEN_NAME = "|".join([*CHAPTERS, *APPENDICES, r"(dustline[-_ ])?progress(-\d{4}-\d\d-\d\d)?"])
_NOBODYS_FOLDER = re.compile(r"notebooks|submissions?([\W_].*)?", re.IGNORECASE)


def _parser() -> Parser:
    parser = Parser("tools.problems.practice", __doc__)
    parser.add_argument("paths", type=path, nargs="+", metavar="FILE_OR_FOLDER")
    parser.add_argument("--out", type=path, default="practice.csv", metavar="FILE")
    parser.add_argument("--overwrite", action="store_true", help="replace the table that is there")
    return parser


def _own_words(file: Path) -> str:
    """What is the student's in a file's name."""
    return re.sub(rf"{_GIVEN_NAME}|-Copy\d+$", "", file.stem).strip("-_. ")


def _folders(file: Path) -> list[str]:
    return [name for name in file.parts[:-1] if not _NOBODYS_FOLDER.fullmatch(name)]


def _student(file: Path, root: Path) -> str:
    """As a platform names them; or the folder below `root`; or what the file's name adds."""
    if download := downloaded(root.name / file.relative_to(root)):
        return f"{download.name} ({download.number})" if download.number else download.name
    if folders := _folders(file.relative_to(root)):
        return folders[0]
    own = _own_words(file)
    if own.startswith("("):  # a second download of one name may be another student's
        return file.stem
    return own or _folders(file.absolute())[-1]


def _students(files: list[Path], root: Path) -> dict[Path, str]:
    """A lone folder with several students in it, as an unpacked archive has, is no student."""
    students = {file: _student(file, root) for file in files}
    inner = root
    while len(set(students.values())) == 1 and inner not in files:
        tops = {inner / file.relative_to(inner).parts[0] for file in files}
        if len(tops) > 1:
            break
        inner = tops.pop()
        inside = {file: _student(file, inner) for file in files}
        if len(set(inside.values())) > 1:
            return inside
    return students


def _crowded(students: dict[Path, str]) -> list[str]:
    """Those who have one notebook in several places or under several names, as a class would."""
    places = defaultdict(set)
    for file, student in students.items():
        given_name = re.search("|".join(CHAPTERS), file.stem) or re.search("progress", file.stem)
        if given_name and not downloaded(file):
            words = re.sub(r"\s*\(\d+\)$", "", _own_words(file))
            places[student, given_name[0]].add((*_folders(file), words))
    return sorted({student for (student, _), found in places.items() if len(found) > 1})


def _joined(text: Any) -> str:
    return "".join(text)  # a notebook may store text whole, or as a list of lines


def _in_notebook(file: Path) -> Iterator[tuple[str, bool]]:
    for cell in read_json(file, MAX_NOTEBOOK_BYTES)["cells"]:
        for output in cell.get("outputs", []):
            for exercise, reply in _REPLY.findall(_joined(output.get("text", ""))):
                yield exercise, reply == "right"
            if output.get("output_type") == "error":
                for exercise in CHECK_CALL.findall(_joined(cell["source"])):
                    yield exercise, False


def _in_progress(file: Path) -> Iterator[tuple[str, bool]]:
    for exercise, work in read_stored(file, "progress", MAX_PROGRESS_BYTES)["exercises"].items():
        is_right = work.get("solved") is True or work.get("verdict") == "right"
        if is_right or any(work.get(key) for key in ("answer", "code", "verdict", "hints")):
            yield exercise, is_right


_READERS = {".ipynb": _in_notebook, ".json": _in_progress}


def _handed_in(paths: list[Path]) -> dict[Path, str]:
    """Each file, with its student."""
    by_path = defaultdict(list)
    for file, given in files_in(paths).items():
        # A student's copy of the course has a JSON file for each picture.
        if file.suffix.lower() in _READERS and "figures" not in file.relative_to(given).parts:
            by_path[given].append(file)
    if not by_path:
        raise ProblemError(f"there is no .ipynb or .json file in {listed(paths)}")
    students: dict[Path, str] = {}
    for given, files in by_path.items():
        students |= _students(files, given)
    return students


def tabulate(asked: argparse.Namespace) -> None:
    if asked.out.exists() and not asked.overwrite:
        raise ProblemError(f"{asked.out} exists; choose another --out, or add --overwrite")
    students = _handed_in(asked.paths)
    done: dict[str, dict[str, bool]] = defaultdict(dict)
    unread: dict[str, list[str]] = defaultdict(list)
    for file, student in students.items():
        work = done[student]
        try:
            for exercise, is_right in list(_READERS[file.suffix.lower()](file)):
                if exercise in ANSWERS:
                    work[exercise] = is_right or work.get(exercise, False)
        except (ProblemError, OSError, AttributeError, KeyError, TypeError) as error:
            fault = error if isinstance(error, ProblemError | OSError) else f"{file} is damaged"
            say(one_line(f"Not read: {fault}"))
            unread[student].append(file.name)
    if crowded := _crowded(students):
        doubt = f"Counted as one student each, but with several copies of a file: {listed(crowded)}"
        say(one_line(f"{doubt}. If these are folders of students, give those folders instead."))

    chapters = {exercise.partition(".")[0] for work in done.values() for exercise in work}
    exercises = [x for x in ANSWERS if x.partition(".")[0] in chapters]
    exercises.sort(key=lambda x: list(map(int, x.split("."))))
    # With a word before it, since a spreadsheet may take 1.2 for a date.
    rows: list[list[object]] = [
        ["student", *(f"Ex {x}" for x in exercises), "right", "tried", "not read"]
    ]
    for student, work in sorted(done.items()):
        words = {x: "right" if is_right else "tried" for x, is_right in work.items()}
        cells = [words.get(x, "") for x in exercises]
        counts = cells.count("right"), cells.count("tried")
        rows.append([student, *cells, *counts, listed(unread[student])])
    write_whole(asked.out, csv_bytes(rows))
    say(f"Wrote {asked.out}, with a row for each of {len(done)}. It records practice only.")


if __name__ == "__main__":
    run(_parser(), tabulate)
