"""Print the whole course as build/dustline.pdf, from the pages of the web edition."""

import argparse
import html
import io
import re
import sys
import tomllib
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from pypdf import PdfReader, PdfWriter

from dustline.cli.runner import NotebookError
from dustline.course.files import notebook_paths, write_whole

from ..common import BrowserError
from ..common.browser import chromium, chromium_path
from . import BOOK, HERE, ROOT, BookError
from .__main__ import build
from .output_folder import has_solutions
from .pages.markup import filled
from .pages.notices import notices
from .pages.sources import in_parts

PDF = ROOT / "build" / "dustline.pdf"
TITLE = "Waves in layered media"
_GLOSSARY = "B_glossary"  # its links get page numbers, so that it serves as an index
_OLDEST_CHROMIUM = 131  # the first that prints page numbers and running heads
_MOST_PASSES = 4
# Python answers every request itself, with no server, since a confined Chromium reads few folders.
_ADDRESS = "http://localhost/"
# A link to what is not printed would lead nowhere.
_DROP_DEAD_LINKS = """() => {
    const isDead = link => !document.getElementById(link.hash.slice(1))?.checkVisibility();
    [...document.links].filter(link => link.origin == location.origin && isDead(link))
        .forEach(link => link.removeAttribute('href'));
}"""
_NUMBER_LINKS = """pages => document
    .querySelectorAll(':is(.toc, .indexed, .to-answer, .answers h3) a[href^="#"]')
    .forEach(link => link.dataset.page = pages[link.hash.slice(1)] ?? '000')"""


def _words(markup: str) -> str:
    return html.unescape(re.sub(r'<a class="headerlink".*?</a>|<[^>]*>', "", markup))


class _Chapter:
    """A chapter's page, with ids and links that hold among all the others in one document."""

    def __init__(self, path: Path, stems: list[str]) -> None:
        self.path, self.anchor, self._stems = path, path.stem, stems
        page = path.read_text(encoding="utf-8")
        body = re.findall(r"<article[^>]*>(.*)</article>", page, re.DOTALL)[0]
        body = re.sub(r' id="(?!MJX-)', f' id="{self.anchor}-', body)
        body = re.sub(r'(<a\b[^>]*?) href="([^"]*)"', self._link, body)
        self.body = body.replace(' src="../', ' src="')
        self.title = _words(re.findall("<h1>(.*?)</h1>", body)[0])
        self.css_title = '"' + "".join(f"\\{ord(letter):06x}" for letter in self.title) + '"'
        sections = re.findall(
            r'<section id="([^"]+)">\s*(?:<span[^>]*></span>)*<h2>(.*)</h2>', body
        )
        # The glossary's letters would only lengthen the contents.
        self.sections = {
            anchor: _words(words) for anchor, words in sections if len(_words(words)) > 1
        }

    def _link(self, link: re.Match[str]) -> str:
        """A link to any other file of the folder is dropped, since the PDF travels alone."""
        if re.match("https?:|mailto:", link[2]):
            return link[0]
        file, _, place = link[2].partition("#")
        stem = file.removesuffix(".html") or self.anchor
        target = f"{stem}-{place}" if place else stem
        return f'{link[1]} href="#{target}"' if stem in self._stems else link[1]


def _document(book: Path, chapters: list[_Chapter]) -> str:
    front = (book / "index.html").read_text(encoding="utf-8")
    styles = re.findall(r'<link rel="stylesheet".*?>|<style>.*?</style>', front, re.DOTALL)
    cover = re.findall(r'<a class="picture" href="([^"]+)"', front)[0]
    return filled(
        "print.html",
        title=TITLE,
        version=tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"],
        styles="\n".join(styles),
        cover=cover,
        chapters=chapters,
        parts=in_parts(chapters),
        glossary=_GLOSSARY,
        notices=[notice for notice in notices() if notice.is_in_print],
    )


def _answer(route: Any, book: Path, document: str) -> None:
    name = unquote(urlsplit(route.request.url).path).removeprefix("/")
    if not name:
        route.fulfill(body=document, content_type="text/html")
    elif (book / name).is_file():
        route.fulfill(path=book / name)
    else:
        route.abort()


def _printed(page: Any) -> tuple[PdfReader, dict[str, int]]:
    """Only printing tells where a heading falls, so print until the page numbers hold."""
    numbers: dict[str, int] = {}
    for _ in range(_MOST_PASSES):
        page.evaluate(_NUMBER_LINKS, numbers)
        printed = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
        found = {
            name.removeprefix("/"): (printed.get_destination_page_number(place) or 0) + 1
            for name, place in printed.named_destinations.items()
        }
        if found == numbers:
            return printed, numbers
        numbers = found
    raise BookError(f"the page numbers still moved after {_MOST_PASSES} printings")


def pdf_of(browser: Any, book: Path, stems: list[str]) -> bytes:
    """These chapters of the web edition in the folder `book`, as one PDF."""
    if int(browser.version.partition(".")[0]) < _OLDEST_CHROMIUM:
        advice = f"set CHROMIUM to one of version {_OLDEST_CHROMIUM} or later"
        raise BookError(f"Chromium {browser.version} cannot number pages; {advice}")
    chapters = [_Chapter(book / "notebooks" / f"{stem}.html", stems) for stem in stems]
    document = _document(book, chapters)
    with browser.new_context(offline=True) as context:
        context.route(f"{_ADDRESS}**", lambda route: _answer(route, book, document))
        page = context.new_page()
        page.emulate_media(media="print")
        page.goto(_ADDRESS, timeout=0)
        page.evaluate((HERE / "answers.js").read_text(encoding="utf-8"))
        page.evaluate(_DROP_DEAD_LINKS)
        printed, numbers = _printed(page)

    writer = PdfWriter(printed, incremental=True)
    writer.add_outline_item(title="Contents", page_number=1)
    for chapter in chapters:
        index = numbers[chapter.anchor] - 1
        mark = writer.add_outline_item(title=chapter.title, page_number=index, is_open=False)
        for anchor, heading in chapter.sections.items():
            writer.add_outline_item(title=heading, page_number=numbers[anchor] - 1, parent=mark)
    writer.add_outline_item(title="Answers", page_number=numbers["answers"] - 1)
    writer.page_mode = "/UseOutlines"
    writer.write(content := io.BytesIO())
    return content.getvalue()


def _is_book_stale() -> bool:
    front = BOOK / "index.html"
    sources = [
        *notebook_paths(),
        *HERE.glob("*.py"),
        *HERE.glob("*/*.py"),
        *HERE.glob("*/*.css"),
        *HERE.glob("*/*.html"),
    ]
    return not front.exists() or any(p.stat().st_mtime > front.stat().st_mtime for p in sources)


def main() -> int:
    argparse.ArgumentParser(prog="python -m tools.book.pdf", description=__doc__).parse_args()
    chromium_path()  # before the minutes that a build takes
    if _is_book_stale() and (status := build(with_solutions=has_solutions(BOOK))):
        return status
    with chromium() as browser:
        content = pdf_of(browser, BOOK, [path.stem for path in notebook_paths()])
    write_whole(PDF, content)
    pages = len(PdfReader(PDF).pages)
    print(f"Wrote {PDF.relative_to(ROOT)} ({pages} pages, {len(content) / 1e6:.0f} MB).")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BookError, BrowserError, NotebookError, OSError) as error:
        sys.exit(f"The PDF was not written: {error}")
