"""The notebooks and the wheel download, from a file and from a server."""

import io
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest

from browser.driver import LESSONS
from dustline.cli.notebooks import copies
from tools.book import BOOK
from tools.book.pages.downloads import WHEEL


@pytest.fixture(params=["file", "http"])
def address(request):
    if request.param == "file":
        yield BOOK.as_uri()
        return
    # From the folder above, since GitHub Pages too serves a project below the root.
    handler = partial(SimpleHTTPRequestHandler, directory=BOOK.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/{BOOK.name}"
        server.shutdown()


def test_a_click_on_any_link_to_the_notebook_downloads_it(browser, address):
    path = LESSONS[0]
    lesson = f"{address}/notebooks/{path.stem}.html"
    students_copy = dict(copies(with_solutions=False))[path.name]
    with browser.new_context(reduced_motion="reduce") as context:
        page = context.new_page()
        page.goto(lesson)
        links = page.locator('a[href$=".ipynb"]:visible').all()
        assert links
        for link in links:
            with page.expect_download() as download:
                link.click()
            assert download.value.suggested_filename == path.name
            assert Path(download.value.path()).read_bytes() == students_copy
            assert page.url == lesson


def test_the_front_page_offers_the_wheel_and_the_students_notebooks(browser, address):
    notebooks, downloaded = dict(copies(with_solutions=False)), {}
    with browser.new_context(reduced_motion="reduce") as context:
        page = context.new_page()
        page.goto(f"{address}/index.html")
        assert f'pip install "./{WHEEL}[course]"' in page.locator("article").inner_text()
        assert page.locator('a[download$=".ipynb"]').count() == len(notebooks)
        for name in (WHEEL, LESSONS[0].name):
            with page.expect_download() as download:
                page.locator(f'a[download="{name}"]').click()
            downloaded[download.value.suggested_filename] = Path(download.value.path()).read_bytes()
    assert downloaded[LESSONS[0].name] == notebooks[LESSONS[0].name]
    packed = zipfile.ZipFile(io.BytesIO(downloaded[WHEEL])).namelist()
    assert {f"dustline/course/data/notebooks/{name}" for name in notebooks} <= set(packed)
