import re

import nbformat
import pytest
from playwright.sync_api import expect

from browser.driver import (
    DESKTOP,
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
from dustline.course.explore.explorer import WIDGET_VIEW

# The first lesson with a moving map has curves as well.
LESSON = next(
    p for p in LESSONS if re.search(r"(?s)course\.Map.*course\.clock", p.read_text("utf-8"))
)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """`dustline lab`: its folder of notebooks, and a function from a name to an address."""
    folder = tmp_path_factory.mktemp("lab")
    with jupyterlab(folder) as address:
        yield folder / "course", address


@pytest.fixture(scope="module")
def lesson(browser, lab):
    with run_lesson(browser, lab[1](LESSON.name)) as page:
        yield page


def choose(page, menu, command):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(f'.lm-Menu-item[data-command="{command}"]').click()


def assert_picture_changes(cell, action):
    picture = cell.locator(PICTURE)
    pixels, source = picture.screenshot(), picture.get_attribute("src")
    action()
    cell.page.wait_for_function(
        "([picture, old]) => picture.src != old && picture.complete",
        arg=[picture.element_handle(), source],
    )
    assert picture.screenshot() != pixels


SHORT_CHAPTER = [
    "from dustline import course",
    """
def model(far, near):
    return f"at {far:.9g} and {near:.9g}", {"y": ([0, 1], [far, near])}
far, near = course.slider("far (m)", 3, 300, 10), course.slider("near (m)", 0.05, 6, 0.51, 0.01)
course.Explorer(model, [{}], far=far, near=near)""",
    'course.check("1.1", None)',
]


def test_a_student_who_comes_back_is_told_the_one_step_that_restores_all(browser, lab):
    folder, address = lab
    kernel = {"kernelspec": read_notebook(LESSON).metadata.kernelspec}
    cells = [*map(nbformat.v4.new_code_cell, SHORT_CHAPTER)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "mine.ipynb")
    with run_lesson(browser, address("mine.ipynb")) as page:
        choose(page, "File", "docmanager:save")
        page.locator(".lm-TabBar-tab.jp-mod-dirty").wait_for(state="detached")
        saved = (folder / "mine.ipynb").read_text("utf-8")
        assert WIDGET_VIEW in saved
        page.reload()  # its kernel lives on, and so does the explorer
        page.locator(PICTURE).wait_for()

    (folder / "next_day.ipynb").write_text(saved, "utf-8")  # the same file, with no kernel
    with browser.new_page(**DESKTOP) as page:
        page.set_default_timeout(120_000)
        page.goto(address("next_day.ipynb"))
        page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
        _, explorer, exercise = (page.locator(".jp-Notebook .jp-Cell").nth(n) for n in range(3))
        note = explorer.get_by_text("For the controls, choose Run > Run All Cells")
        note.wait_for()
        page.reload()  # by now it has a kernel, but one that never made the explorer
        page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
        note.wait_for()
        exercise.locator(".cm-content").press("Control+Enter")
        exercise.get_by_text("spelt correctly, choose Run > Run All Cells").wait_for()
        assert "model not found" not in page.locator(".jp-Notebook").inner_text()
        choose(page, "Run", "runmenu:run-all")
        explorer.locator(PICTURE).wait_for()
        page.wait_for_function(STAYS_IDLE, polling=50)
        # The sliders have by now told the kernel where their handles came to rest.
        expect(explorer.locator(".widget-label").last).to_have_text("at 10 and 0.51")
        assert "NameError" not in exercise.inner_text()


def test_a_lesson_runs_with_its_solutions_folded(lesson):
    folds = LESSON.read_text("utf-8").count("<details")
    expect(lesson.locator("details")).to_have_count(folds)
    checks = [line for line in printed_lines(read_notebook(LESSON)) if line.startswith("✓")]
    expect(lesson.locator(".jp-Notebook")).to_contain_text(checks[-1])
    outputs = "".join(lesson.locator(".jp-OutputArea").all_text_contents())
    assert [line for line in checks if line not in outputs] == []
    assert "✗" not in outputs
    assert not lesson.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count()
    assert lesson.locator("details", has_text="Worked solution").count() >= 3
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

    for step in (("Run", "runmenu:run-all"), ("Edit", "editmenu:clear-all")):
        cell = in_view(lesson, index)
        if not cell.locator(".widget-play .fa-pause").count():
            assert_picture_changes(cell, cell.locator(".widget-play button").first.click)
        choose(lesson, *step)
        lesson.evaluate("window.lastBusy = 0")
        lesson.wait_for_function(STAYS_IDLE, polling=10, timeout=90_000)
