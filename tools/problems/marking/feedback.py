"""A student's page of feedback. It says nothing of any other student."""

from ..record import Record, Scheme
from ..templates import TEMPLATES
from .scoring import Outcome
from .totals import Result

_REMARKS = {
    "right": "Right.",
    "followed": "Right for your own answer to {note}: that error is followed through.",
    "wrong": "Not right.",
    "empty": "No answer.",
    "unread": "This could not be read as a number, so it goes to your marker. {note}",
    "unsure": "This may follow from your {note}, so it goes to your marker.",
    "twice": "You handed in different answers, so this goes to your marker.",
    "absent": "No answer to this part was received.",
}
_ONCE_MARKED = {
    "unread": "This could not be read as a number, so your marker marked it.",
    "unsure": "Your marker checked whether this follows from your {note}.",
    "twice": "You handed in different answers, so your marker marked this.",
    "absent": "No number was received for this part. The mark is your marker’s.",
}


def _remark(part: Scheme, outcome: Outcome | None, key: list[float], marks: float | None) -> str:
    if outcome is None:
        if marks is not None:
            return "Marked by your marker." if part.answer else "A written part."
        return "" if part.answer else "A written part, for your marker."
    remarks = _REMARKS if marks is None else _REMARKS | _ONCE_MARKED
    remark = remarks[outcome.kind].format(note=outcome.note)
    if outcome.kind == "right" and outcome.has_verdict:
        remark = "The number is right."  # and nobody has judged the conclusion beside it
    if outcome.kind in ("followed", "wrong", "empty"):
        answer, tolerance = key
        unit = part.unit if part.unit in ("", "°", "%") else f"\N{NO-BREAK SPACE}{part.unit}"
        figures = 4 if tolerance > abs(answer) / 200 else 6
        numbers = f"{answer:.{figures}g}{unit}, to within {tolerance:.2g}{unit}"
        remark += f" Your sheet’s answer is {numbers}."
    if part.by_working:
        return f"{remark} The marks are for your working."
    if marks is None and outcome.marks(part) is not None:
        return f"{remark} Your marker has yet to settle this mark."
    is_changed = None not in (marks, outcome.marks(part)) and marks != outcome.marks(part)
    return f"{remark} Your marker changed this mark." if is_changed else remark


def feedback(record: Record, result: Result, outcomes: dict[str, Outcome]) -> bytes:
    sheet, marks = result.sheet, result.marks
    rows = []
    for part in record.parts:
        outcome, earned = outcomes.get(part.heading), marks.get(part.heading)
        key = record.sheets[sheet - 1].answers.get(part.heading, [])
        remark = _remark(part, outcome, key, earned)
        rows.append((part, outcome.typed if outcome else "", remark, earned))
    html = TEMPLATES.get_template("marking/feedback.html").render(
        record=record,
        sheet=sheet,
        student=result.student,
        rows=rows if outcomes or marks or result.adjustment else [],
        total=result.total,
        earned=sum(marks.values()),
        adjustment=result.adjustment,
        waiting=sum(part.marks for part in record.parts if part.heading not in marks),
        comment=result.cells["comment"],
    )
    return html.encode(errors="replace")
