"""A Sphinx extension that lists each section, figure and equation for static/search.js."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx

_UNSEARCHED_PAGES = ("index", "manual", "notices", "search")
# What is no part of the text. Folds are left out too, since an excerpt must give no answer away.
_UNSEARCHED = {"headerlink", "screen-only", "explorer", "stub", "glyphs", "check"}
_JOINERS = {"mfrac": ["/"], "msub": ["_"], "msup": ["^"], "msubsup": ["_", "^"]}


def _enclosed(part: str) -> str:
    return part if re.fullmatch(r".|[\d.]+|[A-Za-z]+|\([^()]*\)", part) else f"({part})"


def _in_one_line(node: Any) -> str:
    """MathML as one might type it."""
    if not (children := node.find_all(recursive=False)):
        return node.get_text()
    parts = [_in_one_line(child) for child in children]
    if node.name == "mover":
        return parts[0]
    if node.name not in (*_JOINERS, "msqrt"):
        return "".join(parts)
    if node.name == "msqrt":
        return f"√{_enclosed(''.join(parts))}"
    first = _enclosed(parts[0]) if re.search(r".[-+−/]", parts[0]) else parts[0]
    rest = ""
    for joiner, part in zip(_JOINERS[node.name], parts[1:], strict=True):
        rest += joiner + _enclosed(part)
    return first + re.sub(r"\^(?=[′″∘])", "", rest).replace("∘", "°")


def _words(node: Any) -> str:
    return " ".join(node.get_text().split())


def _entries(body: str) -> Iterator[tuple[str, str, str]]:
    """Anchor, title and text. The first is the page's own."""
    body = re.sub(r'<svg (?:class="narrow" )?aria-hidden="true".*?</svg>(?=<span)', "", body)
    page: Any = BeautifulSoup(body, "html.parser")
    for node in page.find_all(True):
        if node.name == "details" or _UNSEARCHED.intersection(node.get("class", ())):
            node.extract()
    for formula in page.find_all("math"):
        formula.replace_with(_in_one_line(formula))
    numbered = []
    for equation in page.find_all(class_="equation"):
        if number := equation.find(class_="number"):
            title = "Eq. " + _words(number).replace(" paper ", ", the paper's Eq. ")
            anchor = equation.find(class_="anchor")["id"]
            numbered.append((anchor, title, _words(equation.find(class_="formula"))))
            number.extract()
        equation.append(" ")
    for figure in [figure for figure in page.find_all("figure") if figure.strong]:
        title = _words(figure.figcaption.strong.extract()).removesuffix(".")
        numbered.append((figure["id"], title, _words(figure.extract().figcaption)))
    sections = page.find_all("section")
    for section in [section.extract() for section in sections]:
        title = _words(section.find(re.compile(r"h\d")).extract())
        if len(title) > 1:
            yield section["id"], title, _words(section)
        else:  # a letter of the glossary
            for entry in section.find_all("li"):
                yield entry["id"], _words(entry.strong.extract()).rstrip("."), _words(entry)
    yield from numbered


def _note_page(app: Sphinx, name: str, _template: str, context: Any, _tree: Any) -> None:
    if name not in _UNSEARCHED_PAGES and "body" in context:
        vars(app.builder).setdefault("searched", {})[name] = list(_entries(context["body"]))


def _give_terms_anchors(_app: Sphinx, tree: nodes.document) -> None:
    for section in tree.findall(nodes.section):
        if len(section[0].astext()) > 1:  # so it is no letter of the glossary
            continue
        for entry in section.findall(nodes.list_item):
            term = entry.next_node(nodes.strong).astext()
            entry["ids"].append(nodes.make_id(f"term {term}"))


def _spare_sphinxs_index(app: Sphinx, _tree: Any) -> None:
    app.env.metadata[app.env.docname]["nosearch"] = ""


def _write_index(app: Sphinx, error: Exception | None) -> None:
    """In place of Sphinx's own, and a script, since a page from file:// may load nothing else."""
    if not error:
        pages = json.dumps(vars(app.builder).get("searched", {}), sort_keys=True)
        script = f"const SEARCHED_PAGES = {pages};\n"
        Path(app.outdir, "searchindex.js").write_text(script, encoding="ascii")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _give_terms_anchors)
    app.connect("doctree-read", _spare_sphinxs_index)
    app.connect("html-page-context", _note_page)
    app.connect("build-finished", _write_index)
