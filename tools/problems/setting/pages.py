"""A sheet or its key as one HTML file, and the table of answers."""

from decimal import Decimal
from functools import cache
from string import ascii_lowercase
from typing import NamedTuple

from markupsafe import Markup

from ...common import COMMON, MATHJAX_LICENCE
from ...common.number_parser import MAX_CHARACTERS, in_words
from ...common.typeset import GLYPH_NOTICE, glyphs
from .. import HERE
from ..tables import csv_bytes
from ..templates import TEMPLATES
from ..writing.draws import FIGURES, rounded
from ..writing.formulas import Values
from ..writing.problem import Part, Problem
from ..writing.to_html import text, title, written
from .roster import Student


class Head(NamedTuple):
    """What stands at the top of a sheet."""

    code: str
    title: str
    due: str
    sheet: int
    student: Student


class Item(NamedTuple):
    """A problem as one sheet sets it."""

    label: str
    problem: Problem
    values: Values


def accepted(part: Part, answer: float) -> str:
    """The answer, and the range that earns its mark. A count must be exact."""
    unit = part.unit if part.unit in ("", "°", "%") else f" {part.unit}"
    tolerance = part.tolerance(answer)
    if isinstance(answer, int) and tolerance < 1:
        return f"Answer: {written(answer, None, in_tex=False)}{unit}."
    figures = max(FIGURES, Decimal(answer).adjusted() - Decimal(tolerance).adjusted() + 2)
    value, low, high = (
        written(answer + side * tolerance, figures, in_tex=False) for side in (0, -1, 1)
    )
    line = f"Answer: {value}{unit}. Accept {low}{unit} to {high}{unit}"
    if abs(rounded(answer, part.figures) - answer) > tolerance:
        line += f", or {written(answer, part.figures, in_tex=False)}{unit}"
    if part.wraps:
        line += f", give or take any multiple of {part.wraps:g}{unit}"
    return f"{line}."


@cache
def _included() -> dict[str, object]:
    scripts = (
        COMMON / "static" / "number.js",
        COMMON / "answer_parser.js",
        HERE / "setting" / "sheet.js",
    )
    return {
        "scripts": [Markup(path.read_text("utf-8")) for path in scripts],
        "licence": MATHJAX_LICENCE.read_text("utf-8"),
    }


def page(head: Head, items: list[Item], *, is_key: bool) -> str:
    html = TEMPLATES.get_template("setting/page.html").render(
        head=head,
        items=items,
        is_key=is_key,
        has_boxes=not is_key and any(part.answer for x in items for part in x.problem.parts),
        text=lambda markdown, item: text(markdown, item.problem, item.values),
        title=title,
        accepted=accepted,
        in_words=in_words,
        max_characters=MAX_CHARACTERS,
        letters=ascii_lowercase,
        notice=GLYPH_NOTICE,
        **_included(),
    )
    return html.replace("</body>", f"{glyphs(html)}</body>")


def answers_csv(sheets: list[list[Item]]) -> bytes:
    rows: list[list[object]] = [
        ["sheet", "problem", "name", "part", "marks", "answer", "unit", "tolerance", "verdict"]
    ]
    for sheet, items in enumerate(sheets, 1):
        for label, problem, values in items:
            for letter, part in zip(ascii_lowercase, problem.parts, strict=False):
                number = ["", "", ""]
                if part.answer:
                    answer = values[part.answer]
                    number = [f"{answer:.5g}", part.unit, f"{part.tolerance(answer):.3g}"]
                verdict = part.verdict(values)
                rows.append([sheet, label, problem.name, letter, part.marks, *number, verdict])
    return csv_bytes(rows)
