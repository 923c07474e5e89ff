"""Pieces of a page, as MyST Markdown."""

import re
from typing import Any
from urllib.parse import unquote

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape
from myst_parser.mdit_to_docutils.base import default_slugify

from .. import HERE
from ..extensions.citations import anchor_of, equation_numbers

_TEMPLATES = Environment(
    loader=FileSystemLoader(HERE / "templates"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def filled(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)


def fenced(language: str, text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def raw(html: str) -> str:
    return fenced("{raw} html", html)


def piece(macro: str, *arguments: Any, template: str = "pieces.html") -> str:
    """One of the macros of a template."""
    return raw(getattr(_TEMPLATES.get_template(template).module, macro)(*arguments))


def within(opening: str, blocks: list[str], closing: str) -> list[str]:
    return [raw(opening), *blocks, raw(closing)]


def outline(markdown: str) -> str:
    """A page that a preview leaves out. It keeps the places to which other pages may link."""
    markdown = re.sub(r"(?ms)^```.*?^```", "", markdown)
    title, *headings = re.findall(r"(?m)^#+ .*", markdown)
    anchors = [anchor_of("eq", number) for number in equation_numbers(markdown)]
    anchors += [anchor_of("figure", n) for n in re.findall(r"\*\*Figure (\w+\.\d+)\.", markdown)]
    targets = "".join(f'<span class="cited" id="{anchor}"></span>' for anchor in anchors)
    note = raw(f"<p>{targets}This preview has only the headings of this page.</p>")
    return "\n\n".join([title, note, *headings]) + "\n"


def with_page_links(markdown: str) -> str:
    """A link to a notebook leads to its page, and Jupyter's anchor of a heading to that heading."""
    markdown = re.sub(r"(\]\([^):\s]+)\.ipynb(?=[#)])", r"\1.md", markdown)
    anchored = r"(\]\((?:[^):\s]+\.md)?#)([^)\s]+)"
    return re.sub(anchored, lambda link: link[1] + default_slugify(unquote(link[2])), markdown)
