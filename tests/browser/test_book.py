"""The HTML edition, opened from its files with the network off."""

from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest

from browser.driver import chromium_page
from dustline.course.files import notebook_paths

ROOT = Path(__file__).parents[2]
BOOK = ROOT / "build" / "book"
PAGES = ["index", *(f"notebooks/{path.stem}" for path in notebook_paths())]
PAGES += [f"docs/{path.stem}" for path in sorted((ROOT / "docs").glob("*.md"))]

PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('pre, code, mjx-container').forEach(node => node.remove());
    return article.textContent;
}"""
# MathJax draws an unknown command in red, and a formula that it cannot parse as an merror.
BROKEN = 'mjx-container [data-mml-node="merror"], mjx-container [fill="red"]'


@pytest.fixture(scope="module")
def page():
    with chromium_page() as page:
        page.context.set_offline(True)
        yield page


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole(page, name):
    failed = []
    page.on("requestfailed", lambda request: failed.append(request.url))
    page.goto((BOOK / f"{name}.html").as_uri())
    page.evaluate("() => window.MathJax?.startup?.promise")
    assert not failed

    assert page.locator(".math").count() == page.locator(".math:has(mjx-container svg)").count()
    assert not page.locator(BROKEN).count()
    assert not {"$", "\\"} & set(page.evaluate(PROSE))
    assert "| --- |" not in page.locator("article").text_content()
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert not page.locator("details[open]").count()

    for link in set(page.evaluate("[...document.links].map(link => link.href)")):
        address = urlsplit(link)
        if address.scheme == "file":
            target = Path(url2pathname(address.path))
            assert target.is_file(), link
            if address.fragment:
                assert f'id="{unquote(address.fragment)}"' in target.read_text("utf-8"), link


def test_search_finds_a_lesson(page):
    page.goto((BOOK / "index.html").as_uri())
    page.get_by_placeholder("Search").fill("Bruggeman")
    page.keyboard.press("Enter")
    page.locator('#search-results a[href*="07_grains"]').first.click()
    assert "mixing rule" in page.locator("h1").inner_text()
