"""The homework's pages, as a browser and a printer see them."""

import json
import re

import pypdf
import pytest

from support.setting_homework import ROSTER, STORED, command, rows, run

PRINTED_WIDTH_PX = 657  # of A4, less its margins; Letter is wider


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    folder = tmp_path_factory.mktemp("term")
    done = command(folder, "--copies", "2")
    assert (done.returncode, done.stderr) == (0, "")
    return folder


@pytest.mark.parametrize("name", ["sheets/sheet-02", "keys/key-02"])
def test_a_page_is_one_file_with_its_formulas_typeset_and_within_the_margins(browser, term, name):
    with browser.new_page(viewport={"width": PRINTED_WIDTH_PX, "height": 900}) as page:
        requested = []
        page.on("request", lambda request: requested.append(request.url))
        page.emulate_media(media="print")
        page.goto((term / f"{name}.html").as_uri())
        assert requested == [page.url]
        assert not re.findall(r".*(?:\$|\\|<<|\*\*).*", page.locator("main").inner_text())
        assert page.locator("main svg").count() > 300
        assert page.evaluate(
            """[...document.querySelectorAll('use')]
                .every(use => document.getElementById(use.getAttribute('href').slice(1)))"""
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH_PX
        shrunk = page.evaluate(
            """[...document.querySelectorAll('div.math > svg')]
                .filter(svg => svg.width.baseVal.value > 1.1 * svg.parentNode.clientWidth)
                .map(svg => svg.parentNode.textContent)"""
        )
        assert not shrunk
        assert not page.locator(".entry:visible, button:visible").count()

        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 320, "height": 640})
        assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_the_manuals_sheet_is_filled_in_and_saves_the_stored_format(browser, tmp_path):
    words = ["--problems", "P2.3", "P2.4", "--roster", ROSTER, "--title", "Week 3", "--pdf"]
    run(tmp_path, *words, "--due", "Friday at 17:00", seed="sample seed")
    assert rows(tmp_path, "class.csv") == rows(STORED / "set-1", "class.csv")
    printed = pypdf.PdfReader(tmp_path / "sheets" / "sheet-05.pdf").pages[0].extract_text()
    for words in ("Week 3", "SAMPLE-005", "Set DD8S3", "Due Friday at 17:00"):
        assert words in " ".join(printed.split())
    sample = json.loads((STORED / "answers-1.json").read_bytes())
    with browser.new_page() as page:
        page.goto((tmp_path / "sheets" / "sheet-05.html").as_uri())
        page.get_by_label("P2.3(a)").fill("2,468")
        page.keyboard.press("Tab")
        assert "ambiguous" in page.locator("output").first.inner_text()
        for heading, typed in sample["answers"].items():
            page.get_by_label(heading).fill(typed)
        page.reload()
        with page.expect_download() as download:
            page.get_by_role("button", name="Save my answers").click()
        assert download.value.suggested_filename == "answers-DD8S3-05.json"
        download.value.save_as(tmp_path / "saved.json")
        assert json.loads((tmp_path / "saved.json").read_bytes()) == sample
        assert "Still empty: P2.4(d)." in page.locator("#status").inner_text()
