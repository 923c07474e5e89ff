"""marked.json: what was handed in, all that people typed, and what each run showed them.

marks.csv is only a view of this. Nothing typed is ever taken out of it: a cell's entry stands until
someone who has seen that entry types over it.
"""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from .. import ProblemError
from ..record import read_json, stored
from ..tables import PLAIN, Form
from .submissions import Query, Submission

LEDGER = "marked.json"
_VERSION = 2
_MAX_BYTES = 200_000_000
Cells = dict[str, str]  # a row of marks.csv, by the keys of its columns


class Entry(NamedTuple):
    """What a person typed in one cell."""

    column: str
    text: str  # empty if they emptied the cell
    seen: int  # the run that wrote the row they typed in; 0 if that is not known
    run: int  # the run that read it
    source: str


class Change(NamedTuple):
    run: int
    sheet: int
    before: str
    after: str
    why: str


@dataclass
class Script:
    """All that is known of one sheet."""

    submissions: list[Submission] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)  # the sources of answers marked before
    entries: list[Entry] = field(default_factory=list)
    shown: dict[int, Cells] = field(default_factory=dict)  # by run, the cells that it changed
    judged: dict[str, str] = field(default_factory=dict)  # by part, the answer and what it earns
    judged_in: dict[str, int] = field(default_factory=dict)  # by part, the run that changed that

    def receive(self, new: list[Submission], has_moved: Callable[[Submission], bool]) -> None:
        """This run's files replace earlier ones, for the parts that they answer."""
        parts = {heading for submission in new for heading in submission.answers}
        kept = []
        for old in self.submissions:
            if has_moved(old):
                continue
            both = {x: typed for x, typed in old.answers.items() if x in parts}
            is_repeated = any(both.items() <= x.answers.items() for x in new)
            if both and not is_repeated and old.source not in self.replaced:
                self.replaced.append(old.source)
            if rest := {x: typed for x, typed in old.answers.items() if x not in parts}:
                kept.append(old._replace(answers=rest))
        self.submissions = kept + new

    def row_at(self, run: int) -> Cells:
        row: Cells = {}
        for earlier, cells in self.shown.items():
            if earlier <= run:
                row |= cells
        return row

    def show(self, run: int, row: Cells) -> None:
        before = self.row_at(run)
        if changed := {x: cell for x, cell in row.items() if cell != before.get(x, "")}:
            self.shown[run] = changed

    def standing(self) -> dict[str, list[Entry]]:
        """By column, the entries that nobody has seen and typed over."""
        last_seen: dict[str, int] = defaultdict(int)
        for entry in self.entries:
            last_seen[entry.column] = max(last_seen[entry.column], entry.seen)
        standing = defaultdict(list)
        for entry in self.entries:
            if entry.text and entry.run > last_seen[entry.column]:
                standing[entry.column].append(entry)
        return standing


@dataclass
class Layout:
    """How the marker last left marks.csv."""

    columns: dict[str, str] = field(default_factory=dict)  # headings in order, by key
    above: list[list[str]] = field(default_factory=list)
    below: list[Cells] = field(default_factory=list)  # rows that are no student's
    removed: list[Cells] = field(default_factory=list)  # such rows that were once there
    form: Form = PLAIN


@dataclass
class Ledger:
    runs: list[str] = field(default_factory=list)  # each one's check, which its stamps carry
    scripts: dict[int, Script] = field(default_factory=lambda: defaultdict(Script))
    layout: Layout = field(default_factory=Layout)
    files: dict[str, list[Query]] = field(default_factory=dict)  # those with a fault
    copies: list[str] = field(default_factory=list)  # the digests of those given to the command
    changes: list[Change] = field(default_factory=list)
    is_old: bool = False  # as 0.3.0 wrote it, when only marks.csv had what was typed

    @property
    def run(self) -> int:
        """The number of the run that is under way."""
        return len(self.runs) + 1

    def end_run(self) -> None:
        """A run that changes nothing gets no number, and so leaves marks.csv as it was."""
        news = []
        for sheet, script in sorted(self.scripts.items()):
            entries = [entry for entry in script.entries if entry.run == self.run]
            if entries or self.run in script.shown or self.run in script.judged_in.values():
                news.append((sheet, entries, script.shown.get(self.run), script.judged))
        if news:
            # It tells this run from one of the same number in a copy of the folder.
            self.runs.append(digest(ascii((self.runs, news)).encode())[:4])

    def content(self) -> bytes:
        scripts = []
        for sheet, script in sorted(self.scripts.items()):
            submissions = [submission._asdict() for submission in script.submissions]
            entries = [entry._asdict() for entry in script.entries]
            lists = {"submissions": submissions, "entries": entries}
            scripts.append({"sheet": sheet} | vars(script) | lists)
        files = [
            {"file": file, "queries": [query._asdict() for query in queries]}
            for file, queries in self.files.items()
        ]
        content = {
            "version": _VERSION,
            "runs": self.runs,
            "scripts": scripts,
            "layout": vars(self.layout),
            "files": files,
            "copies": self.copies,
            "changes": [change._asdict() for change in self.changes],
        }
        return stored("marked", content)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _script(fields: dict[str, Any], is_old: bool) -> Script:
    script = Script([Submission(**x) for x in fields["submissions"]], fields["replaced"])
    if is_old:  # its own cells of marks.csv become what a first run showed
        script.shown[1] = {heading: str(marks) for heading, marks in fields["written"].items()}
    else:
        script.entries = [Entry(**entry) for entry in fields["entries"]]
        script.shown = {int(run): cells for run, cells in fields["shown"].items()}
        script.judged, script.judged_in = fields["judged"], fields["judged_in"]
    return script


def _ledger(content: dict[str, Any]) -> Ledger:
    ledger = Ledger(is_old=content["version"] == 1)
    for fields in content["scripts"]:
        ledger.scripts[fields["sheet"]] = _script(fields, ledger.is_old)
    for fields in content["files"]:
        ledger.files[fields["file"]] = [Query(**query) for query in fields["queries"]]
    if ledger.is_old:
        ledger.runs = ["none"]
    else:
        ledger.runs, ledger.copies = content["runs"], content["copies"]
        ledger.layout = Layout(**content["layout"] | {"form": Form(*content["layout"]["form"])})
        ledger.changes = [Change(**change) for change in content["changes"]]
    return ledger


def read_ledger(folder: Path) -> Ledger:
    path = folder / LEDGER
    if not path.exists():
        return Ledger()
    fix = "restore it, or move it away and mark all the files again beside the last marks.csv"
    try:
        content = read_json(path, _MAX_BYTES)
    except ProblemError as error:
        raise ProblemError(f"{error}; {fix}") from None
    if not isinstance(content, dict) or content.get("format") != "dustline-marked":
        raise ProblemError(f"{path} is not a dustline-marked file; {fix}")
    if (version := content.get("version")) not in (1, _VERSION):
        raise ProblemError(f"{path} has version {version!s:.20}, not {_VERSION}; update the course")
    try:
        return _ledger(content)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise ProblemError(f"{path} is damaged ({error}); {fix}") from None


def has_typed_marks(folder: Path) -> bool:
    """Whether the folder's record holds anything that a person typed."""
    return any(script.entries for script in read_ledger(folder).scripts.values())
