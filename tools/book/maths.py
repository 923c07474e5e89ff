"""A Sphinx extension that typesets each formula, and links each "Eq. (4.7)" to its equation."""

import html
import re
from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.logging import getLogger
from sphinx.util.nodes import make_refnode

from .typeset import TexError, formulas_joined, glyphs, typeset, units_joined

_TAG = re.compile(r"\\tag\{([^{};]*)(?:; *([^{}]*))?\}")  # ours, and then the paper's
_PHONE_EX = 36  # the room for a formula within a line of a phone
_NUMBER = r"\((\w+\.\d+)\)"
_CITATION = re.compile(rf"\bEqs?\.?\s{_NUMBER}(?:(?:,?\s(?:and|or|to)\s|,\s|[-–]){_NUMBER})*")
_NOT_PROSE = (nodes.FixedTextElement, nodes.literal, nodes.math, nodes.reference, nodes.title)


def _anchor(number: str) -> str:
    return f"eq-{number.replace('.', '-')}"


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


def _is_long(formula: str) -> bool:
    width = re.search(r'width="([\d.]+)ex"', formula)
    return bool(width and float(width[1]) > _PHONE_EX)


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
    anchors = "".join(f'<span class="anchor" id="{_anchor(ours)}"></span>' for ours, _ in tags)
    formula = _typeset(tex, node, is_display=True)
    writer.body.append(f'<span class="equation" data-tex="{html.escape(tex)}">{anchors}')
    writer.body.append(f'<span class="formula">{formula}</span>{number}</span>')
    raise nodes.SkipNode


def _homes(environment: BuildEnvironment) -> dict[str, str]:
    """The page of each numbered equation."""
    return vars(environment).setdefault("equation_homes", {})


def _note_equations(app: Sphinx, tree: nodes.document) -> None:
    for display in tree.findall(nodes.math_block):
        _homes(app.env).update(
            (ours, app.env.docname) for ours, _ in _TAG.findall(display.astext())
        )


def _linked(app: Sphinx, page: str, text: str) -> list[nodes.Node]:
    parts: list[nodes.Node] = []
    done = 0
    for citation in _CITATION.finditer(text):
        for cited in re.compile(_NUMBER).finditer(text, *citation.span()):
            if (home := _homes(app.env).get(cited[1])) is None:
                getLogger(__name__).warning(f"there is no Eq. {cited[0]}", location=page)
                continue
            is_first = cited.start(1) == citation.start(1)
            start = citation.start() if is_first else cited.start()
            words = nodes.Text(re.sub(r"\s", "\N{NO-BREAK SPACE}", text[start : cited.end()]))
            link = make_refnode(app.builder, page, home, _anchor(cited[1]), words)
            parts += [nodes.Text(text[done:start]), link]
            done = cited.end()
    return [*parts, nodes.Text(text[done:])]


def _link_citations(app: Sphinx, element: nodes.Element, page: str) -> None:
    """Neighbouring runs of text are joined first, since a line may end within a citation."""
    children: list[nodes.Node] = []
    for is_text, run in groupby(element.children, lambda child: isinstance(child, nodes.Text)):
        if is_text:
            children += _linked(app, page, units_joined("".join(run)))
            continue
        for child in run:
            if not isinstance(child, _NOT_PROSE):
                _link_citations(app, child, page)
            children.append(child)
    element[:] = children


def _finish_page(_app: Sphinx, _name: str, _template: str, context: Any, _tree: Any) -> None:
    """Keep punctuation on its formula's line, and add the outlines of the glyphs in use."""
    if "body" not in context:
        return
    body = formulas_joined(context["body"])
    context["body"] = body + glyphs(body)


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("svg", (_inline, None), (_display, None))
    app.connect("doctree-read", _note_equations)
    app.connect("doctree-resolved", _link_citations)
    app.connect("html-page-context", _finish_page)
