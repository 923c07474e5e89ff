"""The web edition's pages, opened from their files with the network off."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect

from browser.driver import DESKTOP, LESSONS, PHONE, book_page, explorer_cells
from dustline.cli.notebooks import copies
from dustline.cli.runner import read_notebook
from dustline.course.files import APPENDICES, notebook_paths
from tools.book import BOOK, HERE, ROOT

CHAPTERS = [f"notebooks/{path.stem}" for path in notebook_paths()]
MANUAL = [f"docs/{path.stem}" for path in sorted(ROOT.glob("docs/*.md"))]
PAGES = ["index", "README", "notices", "manual", "search", *CHAPTERS, *MANUAL]
AXE = HERE / "node_modules" / "axe-core" / "axe.min.js"

UNFOLD = "document.querySelectorAll('details').forEach(fold => fold.open = true)"
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('pre, code, .math, .equation').forEach(node => node.remove());
    return article.textContent;
}"""
SERIOUS = """async () => (await axe.run({resultTypes: ['violations'], preload: false})).violations
    .filter(rule => ['serious', 'critical'].includes(rule.impact))
    .flatMap(rule => rule.nodes.slice(0, 3).map(node => `${rule.id}: ${node.html.slice(0, 150)}`))
"""
# Most of axe's time would go on the insides of formulas, and on code whose colours it has seen.
THIN_OUT = """() => {
    document.querySelectorAll('svg[aria-hidden] > g, math > *').forEach(node => node.remove());
    const seen = new Set();
    for (const token of document.querySelectorAll('.highlight pre > span[class]:not(.w)')) {
        const kind = `${token.className} in ${token.closest('details')?.className}`;
        if (seen.has(kind)) token.replaceWith(token.textContent);
        seen.add(kind);
    }
}"""
TOO_WIDE = """() => {
    const found = [];
    for (const svg of document.querySelectorAll('.math > svg')) {
        const shrunk = svg.getBoundingClientRect().width / svg.width.baseVal.value;
        if (shrunk && shrunk < 0.7) found.push(`too small to read: ${svg.parentNode.dataset.tex}`);
    }
    const exempt = 'svg *, .visually-hidden, .visually-hidden *, [tabindex="0"] *, canvas';
    for (const node of document.querySelectorAll(`article :not(${exempt}, .headerlink)`)) {
        const box = node.getBoundingClientRect();
        const sticksOut = box.width && (box.right > innerWidth || box.left < 0);
        const isClipped = node.scrollWidth > node.clientWidth + 1 && node.tabIndex < 0
            && getComputedStyle(node).overflowX != 'visible' && !node.matches('.axes');
        if (sticksOut || isClipped) found.push(node.dataset.tex ?? node.outerHTML.slice(0, 100));
    }
    return found;
}"""

SCROLLING = """() => [...document.querySelectorAll('.formula')]
    .filter(formula => formula.scrollWidth > formula.clientWidth)
    .map(formula => formula.parentNode.dataset.tex)"""
# scroll.js learns of a new width one frame later.
TWO_FRAMES = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def unfold(page):
    page.evaluate(UNFOLD)
    page.evaluate(TWO_FRAMES)


def file_of(address):
    assert urlsplit(address).scheme == "file", address
    return Path(url2pathname(urlsplit(address).path))


@cache
def text_of(address):
    return file_of(address).read_text("utf-8")


def assert_accessible(page):
    unfold(page)
    page.evaluate(THIN_OUT)
    page.add_script_tag(path=AXE)
    findings = page.evaluate(SERIOUS)
    assert not findings, "\n".join(findings)


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_light_and_accessible_and_fits_a_phone(browser, name):
    """A lesson is slow to load, so each visit checks all that it can."""
    with book_page(browser, name) as page:
        assert sum(file_of(address).stat().st_size for address in set(page.requested)) < 3e6
        assert not page.locator("details[open]").count()
        assert page.locator("footer").get_by_role("link", name="Licences and notices").is_visible()
        assert not re.findall(r".{0,30}(?:[$\\]|\*\*\S|\| --- \|).{0,30}", page.evaluate(PROSE))
        assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
        glyphs = page.eval_on_selector_all("article use", "all => all.map(use => use.href.baseVal)")
        assert page.evaluate("ids => ids.every(id => document.querySelector(id))", [*{*glyphs}])

        for link in set(page.evaluate("[...document.links].map(link => link.href)")):
            if link.startswith("file:"):
                assert file_of(link).is_file(), link
                if fragment := unquote(urlsplit(link).fragment):
                    assert f'id="{fragment}"' in text_of(link.partition("#")[0]), link
        unfold(page)
        assert page.evaluate(SCROLLING) == []

        page.set_viewport_size(PHONE["viewport"])
        page.evaluate(TWO_FRAMES)
        offenders = page.evaluate(TOO_WIDE)
        assert not offenders, "\n".join(["these are too wide for 390 px:", *offenders])
        assert len(page.evaluate(SCROLLING)) <= page.locator(".formula").count() / 10
        assert_accessible(page)


def test_a_lesson_with_a_marked_answer_is_accessible_on_a_desktop_in_the_dark(browser):
    with book_page(browser, CHAPTERS[1], color_scheme="dark") as page:
        ground = page.evaluate("getComputedStyle(document.body).backgroundColor")
        assert max(map(int, re.findall(r"\d+", ground))) < 50
        page.locator(".question input").first.fill("12345")
        page.keyboard.press("Enter")
        assert_accessible(page)


def test_what_is_too_wide_would_be_found(browser):
    with book_page(browser, CHAPTERS[1], PHONE) as page:
        assert not page.evaluate(TOO_WIDE)
        formula = page.locator(".math:not(.long)").first
        formula.evaluate("math => math.firstChild.setAttribute('width', '70ex')")
        assert page.evaluate(TOO_WIDE) == [
            f"too small to read: {formula.get_attribute('data-tex')}"
        ]
        page.locator("h1").evaluate("heading => heading.style.width = '500px'")
        assert any(found.startswith("<h1") for found in page.evaluate(TOO_WIDE))


def test_a_missing_file_would_be_found(browser):
    show = "new Promise(done => Object.assign(new Image(), {onerror: done, src: 'lost.svg'}))"
    with (
        pytest.raises(AssertionError, match=r"lost\.svg: net::ERR_FILE_NOT_FOUND"),
        book_page(browser, "manual") as page,
        page.expect_event("requestfailed"),
    ):
        page.evaluate(show)


def test_a_page_may_be_left_before_its_icon_has_loaded(browser):
    with book_page(browser, "manual") as page:
        for name in ["notices", "manual"] * 5:
            page.goto((BOOK / f"{name}.html").as_uri())
        assert page.locator("h1").inner_text().startswith("Manual")


def test_a_wide_equation_scrolls_by_keyboard_and_says_so(browser):
    cue = "formula => getComputedStyle(formula.parentNode, '::after').content"
    with book_page(browser, CHAPTERS[3], {"viewport": {"width": 240, "height": 600}}) as page:
        page.evaluate(TWO_FRAMES)
        wide = page.locator('.formula[tabindex="0"]:visible').first
        assert "scroll" in wide.evaluate(cue)
        assert page.locator(".formula:not([tabindex])").first.evaluate(cue) == "none"
        wide.press("ArrowRight")
        page.wait_for_function("formula => formula.scrollLeft > 0", arg=wide.element_handle())
        assert page.evaluate("scrollX") == 0

        page.set_viewport_size(DESKTOP["viewport"])
        expect(page.locator(".formula[tabindex]:visible")).to_have_count(0)


@pytest.mark.parametrize("path", notebook_paths(), ids=lambda path: path.stem)
def test_a_chapter_reads_without_scripts_and_without_its_plumbing(browser, path):
    outputs = [out for cell in read_notebook(path).cells for out in cell.get("outputs", [])]
    text = "\n".join(cell.source for cell in read_notebook(path).cells)
    described = [
        out.metadata["image/png"]["alt"] for out in outputs if "image/png" in out.get("data", {})
    ]
    with book_page(browser, f"notebooks/{path.stem}", PHONE, java_script_enabled=False) as page:
        pictures = page.locator(".picture img")
        assert [picture.get_attribute("alt") for picture in pictures.all()] == described
        assert page.locator(".still img:visible").count() >= len(explorer_cells(path))
        assert page.locator(".math > svg:visible").count() or path.stem in APPENDICES
        assert not page.locator("article :is(input, select, button):visible").count()

        assert "✓" not in "".join(page.locator(".printed").all_text_contents())
        said = "".join(out.get("text", "") for out in outputs)
        passed = re.findall(r"✓ .*: (?:they agree to .*|the numbers listed .*)", said)
        assert page.locator(".check").all_text_contents() == passed
        assert not page.locator(".check:not(details.solution *):not(:visible)").count()
        shown = "".join(page.locator("article pre:visible").all_text_contents())
        plumbing = ["The controls appear", "put your answer", "answer = None", "course.Explorer"]
        plumbing += ["course.reveal", "click to unfold", "import dustline"]
        assert [words for words in plumbing if words in shown] == []

        captions = re.findall(r"(?m)^\*\*(?:Figure \w+\.\d+|The paper's Fig\. \d[^*]*)\.\*\*", text)
        assert page.locator("figure:has(img):has(figcaption a[download])").count() == len(captions)
        download = file_of(page.locator("a[download]").first.evaluate("link => link.href"))
        assert download.read_bytes() == dict(copies(with_solutions=False))[path.name]


def test_a_live_explorer_takes_the_place_of_its_still(browser):
    with book_page(browser, f"notebooks/{LESSONS[2].stem}") as page:
        assert page.locator(".explorer:visible").count() == len(explorer_cells(LESSONS[2]))
        assert page.locator("figure:has(.explorer) .still.stand-in").count()
        assert not page.locator(".stand-in:visible").count()


def test_the_front_page_leads_into_the_book(browser):
    with book_page(browser, "index") as page:
        links = [link.get_attribute("href") for link in page.locator(".sidebar-tree a").all()]
        assert links == [f"{name}.html" for name in CHAPTERS]
        entries = page.locator(".contents-list li").all_inner_texts()
        lessons = entries[1 : len(CHAPTERS) - len(APPENDICES)]
        assert [entry for entry in lessons if not entry.strip().endswith("?")] == []
        for words, chapter in [("Start here", 0), ("verdict on the paper", 6)]:
            page.locator(".ways-in").get_by_role("link", name=words).click()
            page.wait_for_url("**/notebooks/*")
            assert page.locator("h1").inner_text().startswith(f"{chapter}. ")
            page.go_back()
        page.locator("footer").get_by_role("link", name="Manual").click()
        page.wait_for_url("**/manual.html")
        links = [link.get_attribute("href") for link in page.locator("article li a").all()]
        assert sorted(links) == sorted(f"{name}.html" for name in MANUAL)
    with book_page(browser, "index", java_script_enabled=False) as page:
        assert page.locator(".cover .picture img").is_visible()
        assert not page.locator(".explorer").is_visible()


def test_on_a_phone_a_link_to_a_term_brings_it_onto_the_screen(browser):
    with book_page(browser, "notebooks/B_glossary", PHONE) as page:
        assert page.locator("article li").count() == page.locator("li[id^=term-]").count() > 150
        page.goto(f"{page.url}#term-skin-depth")
        expect(page.locator("li:target")).to_contain_text("Skin depth.")
        expect(page.locator("li:target")).to_be_in_viewport(ratio=1)
        assert page.locator("li:target").bounding_box()["y"] > 60  # below the header


def test_search_lands_on_the_place_with_an_excerpt_in_either_spelling(browser):
    with book_page(browser, "manual") as page:

        def found(query):
            page.locator(".sidebar-search").fill(query)
            with page.expect_navigation():
                page.keyboard.press("Enter")
            links = page.locator("#search-results a")
            return links.evaluate_all("all => all.map(link => link.href.split('/').at(-1))")

        assert found("Exercise 2.4")[0].startswith("02_cascade.html#exercise-2-4")
        assert found("fig. 4.2")[0] == "04_maxwell_garnett.html#figure-4-2"
        assert found("Eq. (2.5)")[0] == "02_cascade.html#eq-2-5"
        numbered = found("2.5")
        assert numbered[0].startswith("02_cascade.html#exercise-2-5")
        assert "02_cascade.html#eq-2-5" in numbered[:4]
        assert "B_glossary.html#term-skin-depth" in found("skin depth")[:2]
        assert found("polarisation") == found("polarization") != []
        assert found("Fabry-Perot") == found("fabry pérot")
        assert found("<img src=x onerror=alert(1)> zzzz") == []
        assert "No places" in page.locator("#search-count").inner_text()
        assert re.match(r"(07_grains|B_glossary)\.html#.", found("Bruggem")[0])
        assert page.locator("#search-results mark").first.inner_text() == "Bruggeman"
        assert_accessible(page)
    lessons = (BOOK / "searchindex.js").read_text("ascii").partition('"notebooks/00')[2]
    assert "Exercise 2.4" in lessons
    assert not re.findall(r"Worked solution \d|What you should find [A-D]\.", lessons)
