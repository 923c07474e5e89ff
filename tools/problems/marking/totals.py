"""Settle one student's row from what their answers earn and what people typed, and add it up."""

from collections import defaultdict
from dataclasses import dataclass, field

from ..command import listed
from ..record import Record, Scheme
from ..setting.roster import Student
from .ledger import Cells, Change, Entry, Ledger, Script
from .marks_table import ADJUSTMENT, as_marks, as_number, is_markers, mark_columns
from .merging import is_same
from .scoring import Outcome
from .submissions import Query


@dataclass
class Result:
    sheet: int
    student: Student
    cells: Cells = field(default_factory=dict)
    marks: dict[str, float] = field(default_factory=dict)  # of the parts that are settled
    typed: set[str] = field(default_factory=set)  # the columns in which a person's entry stands
    adjustment: float | None = 0  # None while it is not settled
    queries: list[Query] = field(default_factory=list)

    @property
    def total(self) -> float:
        return max(0.0, round(sum(self.marks.values()) + (self.adjustment or 0), 9))

    @property
    def is_complete(self) -> bool:
        return self.cells["unmarked"] == "0" and self.adjustment is not None

    def ask(self, kind: str, detail: str, part: str = "") -> None:
        self.queries.append(Query(kind, detail, self.sheet, part))


def note_outcomes(script: Script, record: Record, found: dict[str, Outcome], run: int) -> None:
    """Keep when each part's answer, or what it earns, last changed."""
    for part in record.parts:
        outcome = found.get(part.heading)
        if outcome is None or outcome.kind == "absent":
            script.judged.pop(part.heading, None)
            script.judged_in.pop(part.heading, None)
            continue
        answer = (outcome.typed or outcome.note) if outcome.number is None else outcome.number
        judged = f"{answer}: {outcome.marks(part)}"
        if script.judged.get(part.heading) != judged:
            script.judged[part.heading], script.judged_in[part.heading] = judged, run


def _different(entries: list[Entry]) -> list[Entry]:
    different: list[Entry] = []
    for entry in entries:
        if not any(is_same(other.text, entry.text) for other in different):
            different.append(entry)
    return different


def _settle_text(result: Result, column: str, heading: str, entries: list[Entry]) -> None:
    texts = [entry.text for entry in _different(entries)]
    result.cells[column] = " | ".join(texts)
    if len(texts) > 1:
        detail = f"two copies differ in {heading!r}, and both texts are kept; edit the cell"
        result.ask("two comments", detail)


def _typed_number(result: Result, column: str, entries: list[Entry], most: float) -> float | None:
    """None, with a query, unless all the entries give one number that can be counted."""
    rivals = _different(entries)
    cell = result.cells[column] = " or ".join(entry.text for entry in rivals)
    if len(rivals) > 1:
        claims = " and ".join(f"{x.text:.20} ({x.source}, run {x.run})" for x in rivals)
        result.ask("two marks", f"{claims}; type the one that stands", column)
        return None
    least = -most if column == ADJUSTMENT else 0
    number = as_number(cell)
    if number is None or not least <= number <= most:
        detail = f"marks.csv has {cell!r:.40}, which is not counted; give {least} to {most}"
        result.ask("not a mark", detail, column)
        return None
    return number


def _settle_parts(
    result: Result, parts: list[Scheme], script: Script, found: dict[str, Outcome]
) -> dict[str, tuple[float, int | None]]:
    """Gives the marks that were typed for other answers than today's, with what those earn."""
    standing, overtaken = script.standing(), {}
    for part in parts:
        heading = part.heading
        earned = found[heading].marks(part) if heading in found else None
        entries = standing.get(heading)
        if not entries:
            result.cells[heading] = "" if earned is None else str(earned)
            if earned is not None:
                result.marks[heading] = earned
            continue
        typed = _typed_number(result, heading, entries, part.marks)
        if typed is None:
            continue
        is_unseen = script.judged_in.get(heading, 0) > max(entry.seen for entry in entries)
        if is_unseen and typed != earned and not part.by_working:
            result.cells[heading] += f" or {'?' if earned is None else earned}"
            overtaken[heading] = (typed, earned)
        else:
            result.marks[heading] = typed
    return overtaken


def _ask_which(result: Result, overtaken: dict[str, tuple[float, int | None]]) -> None:
    rest = sum(result.marks.values()) + (result.adjustment or 0)
    as_typed = max(0, rest + sum(typed for typed, _ in overtaken.values()))
    as_earned = max(0, rest + sum(earned or 0 for _, earned in overtaken.values()))
    result.ask(
        "typed before the answers",
        f"the total is {as_typed:g} as typed, and {as_earned:g} by the answers that came since. "
        f"In {listed(overtaken, 3)}, type the mark again or empty the cell; "
        "and look again at the written parts",
    )


def _student(record: Record, sheet: int, script: Script) -> Student:
    """A sheet without a name takes the one that came with its answers."""
    student = record.sheets[sheet - 1].student
    if student.id:
        return student
    ids = [submission.id for submission in script.submissions if submission.id]
    names = [submission.name for submission in script.submissions if submission.name]
    return Student(ids[-1] if ids else "", student.name or (names[-1] if names else ""))


def settled(record: Record, ledger: Ledger, sheet: int, found: dict[str, Outcome]) -> Result:
    script = ledger.scripts[sheet]
    standing = script.standing()
    result = Result(sheet, _student(record, sheet, script), typed=set(standing))
    for key, heading in ledger.layout.columns.items():
        if key == "comment" or is_markers(key):
            _settle_text(result, key, heading, standing.get(key, []))
    for key in ("id", "name"):
        result.cells[key] = getattr(result.student, key)
        if key in standing and not getattr(record.sheets[sheet - 1].student, key):
            _settle_text(result, key, key, standing[key])
    result.student = result.student._replace(id=result.cells["id"], name=result.cells["name"])

    overtaken = _settle_parts(result, record.parts, script, found)
    result.cells[ADJUSTMENT] = ""
    if ADJUSTMENT in standing:
        most = sum(part.marks for part in record.parts)
        result.adjustment = _typed_number(result, ADJUSTMENT, standing[ADJUSTMENT], most)
    if overtaken:
        _ask_which(result, overtaken)
    result.cells["total"] = f"{result.total:.12g}" if result.marks or result.adjustment else ""
    result.cells["unmarked"] = str(len(record.parts) - len(result.marks))
    for entry in standing.get("total", []):
        if entry.run == ledger.run and not is_same(result.cells["total"], entry.text):
            detail = f"{entry.text!r:.20} is not counted; put the difference under {ADJUSTMENT}"
            result.ask("typed total", detail)
    return result


def change_in(record: Record, ledger: Ledger, result: Result, has_news: bool) -> Change | None:
    """What this run did to the total, or to anything that stood in the row.

    `has_news` is whether it read other answers for this sheet than it had.
    """
    script = ledger.scripts[result.sheet]
    before, now = script.row_at(len(ledger.runs)), result.cells
    sources = {entry.column: entry.source for entry in script.entries if entry.run == ledger.run}
    reasons, is_altered = defaultdict(list), False
    for key in [*mark_columns(record), "comment"]:
        old, new = before.get(key, ""), now[key]
        if old == new or (key == "comment" and new):
            continue
        if " or " in new and as_marks(new) is None:
            reason = "in question"
        elif key in sources:
            reason = f"{'typed' if key in result.typed else 'emptied'} in {sources[key]}"
        elif has_news:
            reason = "new answers" if script.submissions else "answers moved to another sheet"
        else:
            reason = "the same answers, marked afresh"
        if key == "comment":
            reasons[reason].append(key)
        elif old:
            reasons[reason].append(f"{key} from {old:.20} to {new or 'blank':.20}")
        else:
            reasons[reason].append(f"{key} {new:.20}")
        is_altered = is_altered or bool(old)
    if is_same(before.get("total", ""), now["total"]) and not is_altered:
        return None
    why = "; ".join(f"{reason}: {listed(cells, 4)}" for reason, cells in reasons.items())
    total = before.get("total", "")
    return Change(ledger.run, result.sheet, total, now["total"], why or "added up afresh")
