"""An explorer in the lecture room and on a phone, and a picture taken for a slide."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

from browser.driver import PHONE, SETTLED, book_page
from browser.test_book import TWO_FRAMES, assert_accessible

LESSON = "notebooks/04_maxwell_garnett"
PROJECTOR = {"viewport": {"width": 1280, "height": 720}}
SHOWN = """root => [...root.querySelectorAll('.value, option:checked, .caption')]
    .map(node => node.textContent)"""
# Whole within the window, with nothing on top of its middle.
IS_IN_VIEW = """nodes => nodes.map(node => {
    const {left, top, right, bottom} = node.getBoundingClientRect();
    const onTop = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
    const isWithin = left >= 0 && top >= 0 && right <= innerWidth + 1 && bottom <= innerHeight + 1;
    return isWithin && node.contains(onTop);
})"""


def shown(root):
    root.page.wait_for_function(SETTLED)
    return root.evaluate(SHOWN)


def test_a_lecture_goes_from_vote_to_picture_to_answer_and_its_link_reopens_it(browser):
    with book_page(browser, LESSON, PROJECTOR) as page:
        root, lecture = page.locator("#explorer-4-1"), page.get_by_role("dialog")
        opening = shown(root)
        root.get_by_role("button", name="Full screen").click()
        page.wait_for_function("document.fullscreenElement")
        choices = lecture.locator("li:visible")
        assert [words[:2] for words in choices.all_inner_texts()][:3] == ["A.", "B.", "C."]
        assert all(choices.evaluate_all(IS_IN_VIEW))
        assert all(root.locator(".plot").evaluate_all(IS_IN_VIEW))
        assert not root.locator(".controls").is_visible()

        page.keyboard.press("PageDown")
        slider = root.locator("input").first
        stop = int(slider.input_value())
        for steps in (1, 2):  # the second press goes to the slider itself
            page.keyboard.press("ArrowRight")
            assert int(slider.input_value()) == stop + steps
        lecture.get_by_role("button", name="Reset").click()
        assert shown(root) == opening
        root.locator("input").first.press("End")
        moved = shown(root)
        assert moved != opening
        assert all(root.locator(".control, .plot, .legend, .caption").evaluate_all(IS_IN_VIEW))
        assert root.locator("label").first.bounding_box()["height"] > 720 / 35
        lecture.get_by_role("button", name="Copy link").click()
        page.wait_for_url(lambda url: "lecture-step" in url)
        link = page.url
        page.keyboard.press("PageDown")
        assert lecture.locator(".right:visible").inner_text() in choices.page.inner_text(".vote")

        lecture.get_by_role("button", name="Close").click()
        page.locator(".lecture").wait_for(state="detached")
        page.locator("figure .moved:visible").wait_for()
        assert shown(root) == moved
        root.get_by_role("button", name="Reset").click()
        assert shown(root) == opening
        assert not page.locator(".moved:visible").count()

        page.goto(link)
        assert lecture.locator(".explorer").is_visible()
        assert shown(root) == moved
        name = root.locator("input").first.get_attribute("name")
        page.goto(link.replace(f"{name}=", f"{name}=<b>"))
        assert shown(root) == opening
        assert "not offered" in lecture.locator(".bar").inner_text()
        assert_accessible(page)


def test_a_lecture_opened_by_its_link_obeys_the_remote_control_and_escape(browser):
    with book_page(browser, LESSON, PROJECTOR) as page:
        link = f"{page.url}?lecture-step=explore#explorer-4-1"
        lecture = page.get_by_role("dialog")
        page.goto(link)
        page.evaluate(TWO_FRAMES)  # the jump to the link's anchor takes the focus away
        page.keyboard.press("Escape")
        page.locator(".lecture").wait_for(state="detached")

        page.goto(link)
        lecture.get_by_role("button", name="Full screen").click()
        page.wait_for_function("document.fullscreenElement")
        page.wait_for_function("document.activeElement == document.body")
        page.keyboard.press("PageDown")
        lecture.get_by_role("button", name="What you should find", pressed=True).wait_for()


def test_a_link_works_in_the_tab_that_copied_it(browser):
    with book_page(browser, LESSON) as page:
        root = page.locator("#explorer-4-1")
        root.locator("input").first.press("End")
        copied = shown(root)
        root.get_by_role("button", name="Copy link").click()
        page.wait_for_url(lambda url: "?" in url)
        link = page.url
        for _ in range(2):  # the second time, the page has been opened by that link
            root.locator("input").first.press("Home")
            assert shown(root) != copied
            page.goto(link)
            assert shown(root) == copied


@pytest.mark.parametrize("size", [(390, 664), (844, 390)], ids=["upright", "on its side"])
def test_on_a_phone_the_controls_and_their_result_stay_in_view_beside_each_panel(browser, size):
    screen = PHONE | {"viewport": dict(zip(["width", "height"], size, strict=True))}
    with book_page(browser, "notebooks/02_cascade", screen) as page:
        for root in page.locator(".explorer").all():
            for axes in root.locator("svg.axes").all():
                axes.evaluate("axes => axes.scrollIntoView({block: 'end', behavior: 'instant'})")
                page.evaluate(TWO_FRAMES)  # the theme hides its button when it hears of the scroll
                page.evaluate("document.documentElement.classList.add('show-back-to-top')")
                assert all(root.locator("input, select, .caption").evaluate_all(IS_IN_VIEW))
                assert all(axes.evaluate_all(IS_IN_VIEW))
        assert all(page.locator(".back-to-top").evaluate_all(IS_IN_VIEW))


def test_a_citation_leads_to_its_figure_which_downloads_as_line_art(browser):
    with book_page(browser, LESSON, PHONE) as page:
        citation = page.locator('a[href^="#figure-"]:not(figcaption *):visible').first
        citation.click()
        figure = page.locator("figure:target")
        assert figure.locator("figcaption").inner_text().startswith(citation.inner_text() + ".")
        picture = page.locator("figure > .picture img").first
        assert picture.evaluate("picture => picture.currentSrc").endswith("-narrow.svg")
        with page.expect_download() as download:
            page.locator("#figure-4-1 a[download]").click()
        assert download.value.suggested_filename == "figure-4-1.svg"
        drawing = ElementTree.parse(Path(download.value.path()))
        assert drawing.findall(".//{*}path")
        assert not drawing.findall(".//{*}image")
