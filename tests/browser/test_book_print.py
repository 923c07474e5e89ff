"""A chapter prints as a book does, and the PDF finds its own pages."""

import io
import re
import unicodedata
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

from browser.driver import LESSONS, book_page, explorer_cells
from dustline.cli.runner import read_notebook
from dustline.course.exercises.answers import ANSWERS
from dustline.course.files import notebook_paths
from tools.book import BOOK
from tools.book.pdf import pdf_of
from tools.common.browser import chromium_path, launch

WITHIN_A4_MARGINS = {"viewport": {"width": 642, "height": 960}}
BOUND = ["01_interfaces", "02_cascade", "B_glossary"]
CUT = """() => [...document.querySelectorAll('article :not(svg *, .glyphs)')]
    .filter(node => node.checkVisibility())
    .filter(node => {
        const {left, right} = node.getBoundingClientRect();
        const hides = getComputedStyle(node).overflowX != 'visible';
        return left < -1 || right > innerWidth + 1 || hides && node.scrollWidth > node.clientWidth;
    })
    .map(node => node.outerHTML.slice(0, 150))"""
LIGHTEST_INK = """() => Math.max(...[...document.querySelectorAll('article :not(svg *)')]
    .filter(node => node.checkVisibility())
    .map(node => Math.min(...getComputedStyle(node).color.match(/[\\d.]+/g).slice(0, 3))))"""
# Words that take no room, at the top and the end of each thing that must stay on one page.
MARK_ENDS = """() => {
    const shown = (selector, within = document) =>
        [...within.querySelectorAll(selector)].filter(node => node.checkVisibility());
    const mark = (node, words, side) => {
        const label = Object.assign(document.createElement('span'), {textContent: words});
        label.style.cssText = `position: absolute; left: 0; ${side}: 4px; font: 4px/1 monospace`;
        node.style.position = 'relative';
        node.append(label);
    };
    const pairs = shown('.equation, .picture').map(node => [node, node, 'bottom']);
    for (const heading of shown('article :is(h2, h3)'))
        pairs.push([heading, shown('p, pre, h3, .equation, .picture', heading.parentNode)
            .find(node => node != heading), 'top']);
    pairs.forEach(([first, last, side], n) => {
        mark(first, `[top${n}]`, 'top');
        mark(last, `[end${n}]`, side);
    });
    return pairs.length;
}"""


def squeezed(text):
    """A PDF's text keeps its ligatures, and has its spaces where the reader guesses them."""
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


def texts_of(pdf):
    return [squeezed(page.extract_text()) for page in pdf.pages]


@pytest.mark.parametrize("path", notebook_paths(), ids=lambda path: path.stem)
def test_a_chapter_prints_its_lesson_and_nothing_else_even_from_the_dark_theme(browser, path):
    cells = [c for c in read_notebook(path).cells if "solution" not in c.metadata.get("tags", [])]
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    text = "".join(cell.source for cell in cells if cell.cell_type == "markdown")
    folds = text.count("<details>") - text.count("<summary>What you should find")
    with book_page(
        browser, f"notebooks/{path.stem}", WITHIN_A4_MARGINS, color_scheme="dark"
    ) as page:
        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        page.emulate_media(media="print")
        assert not page.locator(":is(input, select, button, label, aside, footer):visible").count()
        assert not page.locator("details.code pre:visible").count()
        words = page.locator("body").inner_text()
        unwanted = ["Skip to content", "Download this", "Worked solution", "Hint 1 of", "Code:"]
        unwanted += ["What you should find", "Download for"] * (path in LESSONS)
        assert [phrase for phrase in unwanted if phrase in words] == []

        assert page.locator(".still img:visible").count() >= len(explorer_cells(path))
        loaded = page.locator("img:visible").evaluate_all("all => all.map(i => i.naturalWidth > 0)")
        assert loaded == [True for data in outputs if "image/png" in data]
        is_read = "all => all.map(fold => fold.lastElementChild.checkVisibility())"
        assert page.locator("details:not(.code):visible").evaluate_all(is_read) == [True] * folds
        assert page.evaluate(CUT) == []
        assert page.evaluate(LIGHTEST_INK) < 140


def test_no_equation_or_picture_is_split_and_no_heading_is_left_behind(browser):
    with book_page(browser, f"notebooks/{LESSONS[1].stem}") as page:
        page.emulate_media(media="print")
        count = page.evaluate(MARK_ENDS)
        texts = texts_of(PdfReader(io.BytesIO(page.pdf(format="Letter"))))
    assert count > 20
    assert not any("Skiptocontent" in text for text in texts)
    for n in range(count):
        assert [f"[end{n}]" in text for text in texts if f"[top{n}]" in text] == [True], n


@pytest.fixture(scope="module")
def pdf(browser):
    """Printed by the user's Chromium, which may read no file, as a confined one may not."""

    def new_context(**options):
        context = printer.new_context(**options)
        context.route("file://**", lambda route: route.abort())
        return context

    with launch(browser.browser_type, chromium_path()) as printer:
        confined = SimpleNamespace(version=printer.version, new_context=new_context)
        return PdfReader(io.BytesIO(pdf_of(confined, BOOK, BOUND)))


def test_the_answers_stand_at_the_back_and_each_question_says_where(pdf):
    texts, back = texts_of(pdf), pdf.get_destination_page_number(pdf.outline[-1])
    lessons, answers = "".join(texts[:back]), "".join(texts[back:])
    task = ANSWERS["1.1"]
    answer = rf"Exercise1\.1p\.\d+Answer,{re.escape(squeezed(task.unit))}:(-?[\d.]+)"
    assert task.mark(float(re.search(answer, answers)[1])) is None
    assert "Answer," not in lessons
    assert "Whatyoushouldfind" not in lessons
    pointers = re.findall(r"Answeronp\.(\d+)", lessons)
    assert len(pointers) == len(re.findall(r"(?:Exercise\d\.\d+|Predictfirst)p\.\d", answers)) > 10
    assert "Predictfirst" in texts[back]


def test_the_contents_and_the_bookmarks_give_each_heading_its_page(pdf):
    texts = texts_of(pdf)
    assert texts[0].startswith("Wavesinlayeredmedia")
    marks = [mark for item in pdf.outline for mark in (item if isinstance(item, list) else [item])]
    headings = [
        heading
        for path in notebook_paths()
        for cell in read_notebook(path).cells
        if path.stem in BOUND and cell.cell_type == "markdown"
        for heading in re.findall(r"(?m)^##? (..+)", cell.source)
    ]
    assert [mark.title.replace("’", "'") for mark in marks] == ["Contents", *headings, "Answers"]
    contents = "".join(texts[1 : pdf.get_destination_page_number(marks[1])])
    for mark in marks[1:]:
        index = pdf.get_destination_page_number(mark)
        assert squeezed(mark.title) in texts[index]
        assert squeezed(f"{mark.title}{index + 1}") in contents
        assert str(index + 1) in pdf.pages[index].extract_text().splitlines()[:2]  # head and foot


def test_every_link_leads_within_the_pdf_or_to_the_web(pdf):
    links = [link.get_object() for page in pdf.pages for link in page.get("/Annots", [])]
    inner = {link["/Dest"] for link in links if "/Dest" in link}
    assert any("-eq-" in name for name in inner)
    assert inner <= set(pdf.named_destinations)
    outer = [link["/A"]["/URI"] for link in links if "/Dest" not in link]
    assert [address for address in outer if not re.match("https?://(?!localhost)", address)] == []
    assert pdf.metadata.title == "Waves in layered media"
    assert b"file:" not in pdf.stream.getvalue()
