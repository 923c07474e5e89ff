"""A sheet's boxes and its Save button, with real keys and a real mouse."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.problems.setting.pages import Head, Item, page
from tools.problems.setting.roster import Student
from tools.problems.writing.draws import draws
from tools.problems.writing.problem import read_bank

DATA = Path(__file__).parents[1] / "data"
READ = """({text, unit, others}) => {
    try { return readAnswer(text, unit, decimalMarkIn([text, ...others])); }
    catch (error) { return error.message; }
}"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    problem = read_bank()["P2.4"]
    items = [Item("P2.4", problem, next(draws(problem, "test")))]
    path = tmp_path_factory.mktemp("sheet") / "sheet-01.html"
    path.write_text(page(Head("ABCDE", "", "", 1, Student()), items, is_key=False), "utf-8")
    return path.as_uri()


@pytest.fixture
def new_tab(browser, address):
    def opened(script=""):
        tab = context.new_page()
        tab.add_init_script(script)
        tab.goto(address)
        return tab

    with browser.new_context(has_touch=True) as context:
        yield opened


def type_in(tab, label, text):
    tab.get_by_label(label).click()
    tab.keyboard.press("ControlOrMeta+A")
    tab.keyboard.type(text)


def saved(tab, with_finger=False):
    """One press, near the button's top edge, which a note of one line would move away."""
    button = tab.get_by_role("button", name="Save my answers")
    button.scroll_into_view_if_needed()
    box = button.bounding_box()
    press = tab.touchscreen.tap if with_finger else tab.mouse.click
    with tab.expect_download() as download:
        press(box["x"] + 20, box["y"] + 4)
    return json.loads(download.value.path().read_bytes())


@pytest.mark.parametrize("with_finger", [False, True])
def test_the_first_press_saves_though_the_last_box_gains_a_note(new_tab, with_finger):
    tab = new_tab()
    type_in(tab, "P2.4(e)", "23.4 dB")
    assert saved(tab, with_finger)["answers"]["P2.4(e)"] == "23.4 dB"
    expect(tab.locator("output").last).to_have_text("Read as 23.4.")
    expect(tab.locator("#status")).to_contain_text("Look for answers-ABCDE-01.json")


@pytest.mark.parametrize("is_asleep", [False, True])
def test_an_older_tab_saves_what_was_typed_in_a_newer_one(new_tab, is_asleep):
    deaf = "addEventListener('storage', event => event.stopImmediatePropagation())"
    older = new_tab(deaf if is_asleep else "")
    type_in(older, "P2.4(a)", "0.1")
    type_in(older, "P2.4(c)", "5")
    newer = new_tab()
    type_in(newer, "P2.4(a)", "0.4355")
    type_in(newer, "P2.4(c)", "")
    newer.keyboard.press("Delete")
    type_in(newer, "Name", "Zoe")
    older.wait_for_function("Object.values(localStorage).includes('Zoe')")
    expect(older.get_by_label("P2.4(a)")).to_have_value("0.1" if is_asleep else "0.4355")
    file = saved(older)
    assert file["name"] == "Zoe"
    assert (file["answers"]["P2.4(a)"], file["answers"]["P2.4(c)"]) == ("0.4355", "")


def test_what_is_typed_is_saved_when_the_browser_can_store_no_more(new_tab):
    tab = new_tab()
    type_in(tab, "P2.4(a)", "0.1")
    tab.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    type_in(tab, "P2.4(a)", "0.4355")
    assert saved(tab)["answers"]["P2.4(a)"] == "0.4355"
    expect(tab.locator("#kept")).to_have_text("Closing this page empties the boxes.")


def test_the_notes_say_how_the_marking_will_read_each_box(new_tab):
    tab = new_tab()
    type_in(tab, "P2.4(d)", "2,806")
    type_in(tab, "P2.4(c)", "۱۳۱")
    expect(tab.locator("output").nth(2)).to_contain_text("ambiguous")
    type_in(tab, "P2.4(e)", "23,4 dB, passes")
    tab.keyboard.press("Tab")
    notes = ["", "Read as 131.", "Read as 2.806.", "Read as 23.4."]
    expect(tab.locator("output")).to_have_text(notes)
    expect(tab.get_by_text("Give your conclusion with your working.")).to_have_count(1)
    for case in json.loads((DATA / "typed_answers.json").read_bytes()):
        assert tab.evaluate(READ, case) == case["reading"], case
