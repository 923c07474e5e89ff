import pytest

from browser.driver import HANDLE, PICTURE, chromium_page, jupyterlab, run_lesson


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lab")) as address, chromium_page() as page:
        run_lesson(page, address("01_interfaces.ipynb"))
        yield page


def assert_picture_changes(page, action):
    picture = page.locator(PICTURE)
    pixels, source = picture.screenshot(), picture.get_attribute("src")
    action()
    page.wait_for_function(
        "([picture, old]) => picture.src != old && picture.complete",
        arg=[picture.element_handle(), source],
    )
    assert picture.screenshot() != pixels


def test_a_lesson_runs_with_its_solutions_folded(lesson):
    outputs = "".join(lesson.locator(".jp-OutputArea").all_text_contents())
    assert "✓ 01_standing_wave matches" in outputs
    assert "✗" not in outputs
    assert not lesson.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count()
    assert lesson.locator("details").count() >= 3
    assert not lesson.locator("details[open]").count()
    assert "course.reveal" not in "".join(lesson.locator(".cm-content").all_text_contents())


def test_a_slider_changes_the_picture(lesson):
    assert_picture_changes(lesson, lambda: lesson.locator(HANDLE).first.press("PageUp"))


def test_the_play_button_moves_the_wave(lesson):
    assert_picture_changes(lesson, lesson.locator(".widget-play button").first.click)
