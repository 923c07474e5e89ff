"""A Sphinx extension that links each "Eq. (4.7)" and "Figure 4.2" to its place."""

import re
from collections.abc import Iterator
from itertools import groupby

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger
from sphinx.util.nodes import make_refnode

from ...common.typeset import units_joined

_NUMBER = r"\(\w+\.\d+\)|\b(?:\d+|[A-Z])\.\d+\b"
_AND = r"(?:,?\s(?:and|or|to)\s|,\s|[-–])"
_EQUATION, _FIGURE = r"\(\w+\.\d+\)", r"(?:\d+|[A-Z])\.\d+\b"
_CITATION = re.compile(
    rf"\bEqs?\.?\s{_EQUATION}(?:{_AND}{_EQUATION})*"
    rf"|\bFigures\s{_FIGURE}(?:{_AND}{_FIGURE})*|\bFigure\s{_FIGURE}"
)
_NOT_PROSE = (nodes.FixedTextElement, nodes.literal, nodes.math, nodes.reference, nodes.title)


def anchor_of(kind: str, number: str) -> str:
    return f"{kind}-{number.strip('()').replace('.', '-')}"


def equation_numbers(tex: str) -> list[str]:
    return re.findall(r"\\tag\{([^{};]*)", tex)


def _homes(app: Sphinx) -> dict[str, str]:
    """The page of each anchor."""
    return vars(app.env).setdefault("citation_homes", {})


def _note_homes(app: Sphinx, tree: nodes.document) -> None:
    displays = " ".join(node.astext() for node in tree.findall(nodes.math_block))
    anchors = [anchor_of("eq", number) for number in equation_numbers(displays)]
    for node in tree.findall(nodes.raw):
        anchors += re.findall(r'<(?:figure|span class="cited") id="([^"]+)"', node.astext())
    _homes(app).update(dict.fromkeys(anchors, app.env.docname))


def _linked(app: Sphinx, page: str, text: str) -> Iterator[nodes.Node]:
    done = 0
    for citation in _CITATION.finditer(text):
        kind, name = ("eq", "Eq.") if citation[0].startswith("Eq") else ("figure", "Figure")
        for count, cited in enumerate(re.compile(_NUMBER).finditer(text, *citation.span())):
            anchor = anchor_of(kind, cited[0])
            if (home := _homes(app).get(anchor)) is None:
                getLogger(__name__).warning(f"there is no {name} {cited[0]}", location=page)
                continue
            start = cited.start() if count else citation.start()
            words = nodes.Text(re.sub(r"\s", "\N{NO-BREAK SPACE}", text[start : cited.end()]))
            yield nodes.Text(text[done:start])
            yield make_refnode(app.builder, page, home, anchor, words)
            done = cited.end()
    yield nodes.Text(text[done:])


def _link_citations(app: Sphinx, element: nodes.Element, page: str) -> None:
    """Neighbouring runs of text are joined first, since a line may end within a citation."""
    children: list[nodes.Node] = []
    for is_text, run in groupby(element.children, lambda child: isinstance(child, nodes.Text)):
        if is_text:
            children += _linked(app, page, units_joined("".join(map(str, run))))
            continue
        for child in run:
            if isinstance(child, nodes.Element) and not isinstance(child, _NOT_PROSE):
                _link_citations(app, child, page)
            children.append(child)
    element[:] = children


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _note_homes)
    app.connect("doctree-resolved", _link_citations)
