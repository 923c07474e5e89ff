import re

import pytest
from playwright.sync_api import expect

from browser.driver import (
    HANDLE,
    LESSONS,
    PICTURE,
    STAYS_IDLE,
    explorer_cells,
    in_view,
    jupyterlab,
    run_lesson,
)
from dustline.cli.runner import printed_lines, read_notebook

# The first lesson with a moving map has curves as well.
LESSON = next(
    p for p in LESSONS if re.search(r"(?s)course\.Map.*course\.clock", p.read_text("utf-8"))
)


@pytest.fixture(scope="module")
def lesson(browser, tmp_path_factory):
    with (
        jupyterlab(tmp_path_factory.mktemp("lab")) as address,
        run_lesson(browser, address(LESSON.name)) as page,
    ):
        yield page


def assert_picture_changes(cell, action):
    picture = cell.locator(PICTURE)
    pixels, source = picture.screenshot(), picture.get_attribute("src")
    action()
    cell.page.wait_for_function(
        "([picture, old]) => picture.src != old && picture.complete",
        arg=[picture.element_handle(), source],
    )
    assert picture.screenshot() != pixels


def test_a_lesson_runs_with_its_solutions_folded(lesson):
    checks = [line for line in printed_lines(read_notebook(LESSON)) if line.startswith("✓")]
    expect(lesson.locator(".jp-Notebook")).to_contain_text(checks[-1], timeout=30_000)
    outputs = "".join(lesson.locator(".jp-OutputArea").all_text_contents())
    assert [line for line in checks if line not in outputs] == []
    assert "✗" not in outputs
    assert not lesson.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count()
    assert lesson.locator("details").count() >= 3
    assert not lesson.locator("details[open]").count()
    assert "course.reveal" not in "".join(lesson.locator(".cm-content").all_text_contents())


@pytest.mark.parametrize("index", explorer_cells(LESSON))
def test_a_slider_changes_the_picture(lesson, index):
    cell = in_view(lesson, index)
    assert_picture_changes(cell, lambda: cell.locator(HANDLE).first.press("PageUp"))


def test_the_play_button_moves_the_wave(lesson):
    cells = read_notebook(LESSON).cells
    cell = in_view(lesson, next(i for i in explorer_cells(LESSON) if "clock(" in cells[i].source))
    assert_picture_changes(cell, cell.locator(".widget-play button").first.click)


def test_a_playing_explorer_stops_when_its_cell_is_rerun_or_cleared(lesson):
    cells = read_notebook(LESSON).cells
    index = next(i for i in explorer_cells(LESSON) if "clock(" in cells[i].source)

    def run(menu, command):
        lesson.get_by_role("menuitem", name=menu, exact=True).click()
        lesson.locator(f'.lm-Menu-item[data-command="{command}"]').click()

    for step in (("Run", "runmenu:run-all"), ("Edit", "editmenu:clear-all")):
        cell = in_view(lesson, index)
        if not cell.locator(".widget-play .fa-pause").count():
            assert_picture_changes(cell, cell.locator(".widget-play button").first.click)
        run(*step)
        lesson.evaluate("window.lastBusy = 0")
        lesson.wait_for_function(STAYS_IDLE, polling=10, timeout=90_000)
