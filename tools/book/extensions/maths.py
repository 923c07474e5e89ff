"""A Sphinx extension that typesets each formula, and a wide one again for a phone."""

import html
import re
from typing import Any

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

from ...common.typeset import TexError, formulas_joined, glyphs, typeset
from .citations import anchor_of
from .linebreak import broken

_TAG = re.compile(r"\\tag\{([^{};]*)(?:; *([^{}]*))?\}")  # ours, and then the paper's
_PHONE_EX, _PHONE_DISPLAY_EX = 36, 40  # the room on a phone: within a line, and for a display


def _typeset(tex: str, node: nodes.Element, *, is_display: bool) -> str:
    try:
        return typeset(tex, is_display=is_display)
    except TexError as error:
        getLogger(__name__).warning(str(error), location=node)
        return ""


def _after_each_equals(tex: str) -> list[str]:
    """The formula, cut where a typesetter would end a line: outside every bracket."""
    pieces, depth = [""], 0
    for character in tex:
        depth += (character in "{([") - (character in "})]")
        pieces[-1] += character
        if character == "=" and not depth:
            pieces[-1] += "{}"  # keeps the space after the sign
            pieces.append("")
    return pieces


def _width_ex(formula: str) -> float:
    width = re.search(r'width="([\d.]+)ex"', formula)
    return float(width[1]) if width else 0


def _is_long(formula: str) -> bool:
    return _width_ex(formula) > _PHONE_EX


def _fits_a_phone(tex: str) -> bool:
    return _width_ex(typeset(tex, is_display=True)) <= _PHONE_DISPLAY_EX


def _shrinkable(formula: str) -> str:
    """The style sheet needs its natural width."""
    return formula.replace('style="', f'style="--width: {_width_ex(formula)}ex; ', 1)


def _with_narrow_form(tex: str, formula: str) -> str:
    """The style sheet shows one of the two drawings. They share the MathML."""
    try:
        if _fits_a_phone(tex):
            return _shrinkable(formula)
        narrow = typeset(broken(tex, _fits_a_phone), is_display=True)
    except TexError:
        return formula  # some of its parts cannot stand alone, so it scrolls
    if _width_ex(narrow) >= _width_ex(formula):
        return _shrinkable(formula)
    narrow = narrow.partition('<span class="visually-hidden">')[0]
    return _shrinkable(narrow).replace("<svg", '<svg class="narrow"', 1) + formula


def _inline(writer: Any, node: nodes.math) -> None:
    """One that is too long for a phone may break, and a piece that is still too long scrolls."""
    whole, spans = node.astext(), []
    may_break = _is_long(_typeset(whole, node, is_display=False)) and r"\left" not in whole
    for tex in _after_each_equals(whole) if may_break else [whole]:
        formula = _typeset(tex, node, is_display=False)
        kind = "math long" if _is_long(formula) else "math"
        spans.append(f'<span class="{kind}" data-tex="{html.escape(tex)}">{formula}</span>')
    writer.body.append("<wbr>".join(spans))
    raise nodes.SkipNode


def _display(writer: Any, node: nodes.math_block) -> None:
    """A lone equation number is set apart, so that it stays in view while its formula scrolls."""
    tex, number = node.astext().strip(), ""
    tags = _TAG.findall(tex)
    if len(tags) == 1:
        ours, theirs = map(html.escape, tags[0])
        aside = f" <small>{theirs}</small>" if theirs else ""
        tex, number = _TAG.sub("", tex), f'<span class="number">({ours}){aside}</span>'
    names = (anchor_of("eq", ours) for ours, _ in tags)
    anchors = "".join(f'<span class="anchor" id="{name}"></span>' for name in names)
    formula = _with_narrow_form(tex, _typeset(tex, node, is_display=True))
    writer.body.append(f'<span class="equation" data-tex="{html.escape(tex)}">{anchors}')
    writer.body.append(f'<span class="formula">{formula}</span>{number}</span>')
    raise nodes.SkipNode


def _finish_page(_app: Sphinx, _name: str, _template: str, context: Any, _tree: Any) -> None:
    """Keep punctuation on its formula's line, and add the outlines of the glyphs in use."""
    if "body" not in context:
        return
    body = formulas_joined(context["body"])
    context["body"] = body + glyphs(body)


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("svg", (_inline, None), (_display, None))
    app.connect("html-page-context", _finish_page)
