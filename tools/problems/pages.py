"""A sheet or its key as one HTML file, and the table of answers."""

import csv
import io
import re
from decimal import Decimal
from string import ascii_lowercase
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ..book import HERE as BOOK_TOOL
from ..book.typeset import GLYPH_NOTICE, TexError, formulas_joined, glyphs, typeset, units_joined
from . import HERE, ProblemError
from .draws import FIGURES, Values
from .problem import PLACEHOLDER, Part, Problem

_MARKDOWN = MarkdownIt("commonmark", {"html": False, "typographer": True})
_MARKDOWN.enable(["table", "smartquotes"])
_MARKDOWN.use(
    dollarmath_plugin,
    double_inline=True,
    allow_labels=False,
    renderer=lambda tex, options: typeset(tex, is_display=options["display_mode"]),
)
_TEMPLATES = Environment(
    loader=FileSystemLoader(HERE), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)


class Set(NamedTuple):
    """A problem as one sheet sets it."""

    label: str
    problem: Problem
    values: Values


def written(value: Any, figures: int | None, *, in_tex: bool) -> str:
    """A number as a book prints it: to so many `figures`, or in full."""
    if isinstance(value, complex):
        real, imag = (written(x, figures, in_tex=in_tex) for x in (value.real, abs(value.imag)))
        sign = "+" if value.imag >= 0 else "-" if in_tex else "−"
        return f"{real} {sign} j{imag}"
    if figures is None or isinstance(value, int) or not value:
        number = Decimal(repr(value + 0)).normalize()
    else:
        number = Decimal(f"{value:.{figures - 1}e}")
    if number and not -4 < (power := number.adjusted()) < 5:
        digits = f"{number.scaleb(-power):f}"
        return rf"{digits}\times10^{{{power}}}" if in_tex else rf"${digits}\times10^{{{power}}}$"
    return f"{number:f}" if in_tex else f"{number:f}".replace("-", "−")


def _text(markdown: str, item: Set) -> Markup:
    figures: dict[str, int | None] = dict.fromkeys(item.problem.choices)
    figures |= {name: stated for name, (_, stated) in item.problem.readings.items()}

    def filled(piece: str, in_tex: bool) -> str:
        piece = PLACEHOLDER.sub(
            lambda name: written(
                item.values[name[1]], figures.get(name[1], FIGURES), in_tex=in_tex
            ),
            piece,
        )
        return piece if in_tex else units_joined(piece)

    pieces = re.split(r"(\$\$.*?\$\$|\$[^$]*\$)", markdown, flags=re.DOTALL)
    try:
        html = _MARKDOWN.render("".join(filled(x, bool(i % 2)) for i, x in enumerate(pieces)))
    except TexError as error:
        raise ProblemError(f"{item.problem.name}.toml: {' '.join(str(error).split())}") from None
    return Markup(formulas_joined(html))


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
    return f"Answer: {value}{unit}. Accept {low}{unit} to {high}{unit}."


def page(sheet: int, items: list[Set], *, is_key: bool) -> bytes:
    html = _TEMPLATES.get_template("page.html").render(
        sheet=sheet,
        items=items,
        is_key=is_key,
        text=_text,
        accepted=accepted,
        letters=ascii_lowercase,
        notice=GLYPH_NOTICE,
        licence=(BOOK_TOOL / "licences" / "mathjax.txt").read_text("utf-8"),
    )
    return html.replace("</body>", f"{glyphs(html)}</body>").encode()


def answers_csv(sheets: list[list[Set]]) -> bytes:
    """With a byte-order mark, by which a spreadsheet knows how to read Ω, µ and °."""
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["sheet", "problem", "name", "part", "marks", "answer", "unit", "tolerance"])
    for sheet, items in enumerate(sheets, 1):
        for label, problem, values in items:
            for letter, part in zip(ascii_lowercase, problem.parts, strict=False):
                number = ["", "", ""]
                if part.answer:
                    answer = values[part.answer]
                    number = [f"{answer:.5g}", part.unit, f"{part.tolerance(answer):.3g}"]
                table.writerow([sheet, label, problem.name, letter, part.marks, *number])
    return text.getvalue().encode("utf-8-sig")
