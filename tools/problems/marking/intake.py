"""Take in the files that the command was given, and judge the answers that count."""

import os
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from .. import ProblemError
from ..command import listed
from ..folder import files_in
from ..record import RECORD, Record
from ..setting.platforms import UPLOAD
from ..setting.roster import downloaded
from .ledger import LEDGER, Ledger, Script
from .marks_table import MARKS, Copy, read_copy
from .queries import CHANGES, QUERIES
from .scoring import Outcome, outcomes
from .submissions import MarksError, Query, Reader, Submission

EARLIER = "earlier"
_OWN = {RECORD, LEDGER, MARKS, QUERIES, CHANGES, "answers.csv", "class.csv"}
_OWN |= {"sheets", "keys", "feedback", UPLOAD}


class Given(NamedTuple):
    """What the command's files hold."""

    submissions: list[Submission]
    copies: list[Copy]


def _handed_in(folder: Path, paths: list[Path]) -> list[Path]:
    def is_own(file: Path) -> bool:
        place = file.resolve()
        if not place.is_relative_to(home):
            return False
        top = place.relative_to(home).parts[0]
        return top in _OWN or (top == EARLIER and file not in paths)

    home = folder.resolve()
    files = [file for file in files_in(paths) if not is_own(file)]
    if not files and any(given.resolve() != home / MARKS for given in paths):
        raise ProblemError(f"there are no students' answers in {listed(paths)}")
    return files


def read_given(folder: Path, paths: list[Path], record: Record, ledger: Ledger) -> Given:
    reader, given = Reader(record), Given([], [])
    for file in _handed_in(folder, paths):
        try:
            entries = reader.read(file)
        except MarksError as error:
            if file in paths and not downloaded(file):
                given.copies.append(read_copy(file, record, ledger))
                entries = []
            else:  # in a folder of answers, or in a platform's download, it may be a student's
                entries = [Query("not read", str(error))]
        ledger.files[str(file.resolve())] = [x for x in entries if isinstance(x, Query)]
        given.submissions.extend(x for x in entries if isinstance(x, Submission))
    ledger.files = {x: them for x, them in ledger.files.items() if them and os.path.exists(x)}
    return given


def judged(record: Record, sheet: int, script: Script) -> dict[str, Outcome]:
    """Each submission is marked, and a part on which they earn different marks is left open."""
    joined: dict[str, str] = {}
    for submission in script.submissions:
        joined |= submission.answers
    found = outcomes(record, record.sheets[sheet - 1], joined)
    versions = [joined | submission.answers for submission in script.submissions]
    if all(version == joined for version in versions):
        return found

    each = [outcomes(record, record.sheets[sheet - 1], version) for version in versions]
    for part in record.parts:
        if not part.answer:
            continue
        rivals = dict.fromkeys(one[part.heading] for one in each)
        verdicts = {x.kind if part.by_working else x.marks(part) for x in rivals}
        if len(verdicts) > 1:
            note = " or ".join(f"{x.typed!r:.40} ({x.kind})" for x in rivals)
            found[part.heading] = Outcome("twice", note=note)
    return found


def receive(record: Record, ledger: Ledger, submissions: list[Submission]) -> set[int]:
    """Gives the sheets whose answers have changed."""

    def right_on(sheet: int, answers: dict[str, str]) -> int:
        found = outcomes(record, record.sheets[sheet - 1], answers)
        return sum(outcome.kind == "right" for outcome in found.values())

    def has_moved(old: Submission) -> bool:
        """The same row under another id is either corrected or a copy. The sheet it fits tells."""
        now = by_source.get(old.source)
        if now is None or now.answers != old.answers:
            return False
        if now.sheet == old.sheet:
            return True
        return right_on(now.sheet, now.answers) > right_on(old.sheet, old.answers)

    by_source = {submission.source: submission for submission in submissions}
    by_sheet = defaultdict(list)
    for submission in submissions:
        by_sheet[submission.sheet].append(submission)
    changed = set()
    for sheet in range(1, len(record.sheets) + 1):
        script = ledger.scripts[sheet]
        before = [submission.answers for submission in script.submissions]
        script.receive(by_sheet[sheet], has_moved)
        if before != [submission.answers for submission in script.submissions]:
            changed.add(sheet)
    return changed
