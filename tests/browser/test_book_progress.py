"""The reader's work outlasts the page, travels in a file, and is never dropped unasked."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from browser.served import Exercise, host, opened, reader

SAMPLE = Path(__file__).parents[1] / "data" / "progress-1.json"
STORED = json.loads(SAMPLE.read_bytes())
FIRST = "notebooks/01_interfaces"
BLOCK = "Object.defineProperty(window, 'localStorage', { get() { throw new Error('denied'); } })"
FILL = "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }; 0"


@pytest.fixture(scope="module")
def address():
    with host() as address:
        yield address


@pytest.fixture
def context(browser, address):
    with reader(browser, address) as context:
        yield context


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def load(page, content):
    """Gives what the page says of the file."""
    status = page.locator("#progress").get_by_role("status")
    status.evaluate("status => status.textContent = ''")
    content = content if isinstance(content, bytes) else json.dumps(content).encode()
    with page.expect_file_chooser() as chooser:
        press(page, "Load a file")
    chooser.value.set_files({"name": "mine.json", "mimeType": "text/plain", "buffer": content})
    return status.filter(has_text=".").inner_text()


def saved(page):
    with page.expect_download() as download:
        press(page, "Save to a file")
    return json.loads(Path(download.value.path()).read_bytes())


def with_records(records):
    return {"format": "dustline-progress", "version": 1, "exercises": records}


def test_work_survives_a_reload_and_the_contents_show_it(context):
    page = opened(context, FIRST)
    right, wrong, function = (Exercise(page, number) for number in ("1.1", "1.2", "1.4"))
    right.answer("r = -0.5")
    replies = [wrong.answer("777"), wrong.answer("778")]
    function.whole.get_by_text("Hint 1 of").click()
    page.wait_for_function("Progress.record('1.4').hints")
    function.write("x = 1  # σ")
    page.reload()
    assert (right.box.input_value(), right.reply.inner_text()) == ("r = -0.5", "−0.5 is right.")
    assert wrong.reply.inner_text() == replies[1]
    assert "Hint 2 of" in replies[1]
    assert replies[0].partition("Hint 1 of")[2].partition(": ")[2] in wrong.whole.inner_text()
    assert function.code() == "x = 1  # σ"
    assert function.whole.locator(".hint[open]").count() == 1
    assert page.locator(".toc-tree .done").count() == 1
    expect(page.locator(".sidebar-tree .done")).to_have_text("1/5")

    # At once, since a smooth scroll saves each place that it passes.
    heading = page.locator("article h2").nth(1)
    heading.evaluate("h2 => h2.scrollIntoView({behavior: 'instant'})")
    is_noted = "h2 => h2.parentNode.contains(document.getElementById(Progress.place().anchor))"
    page.wait_for_function(is_noted, arg=heading.element_handle())
    anchor = page.evaluate("Progress.place().anchor")
    page.goto("index.html")
    expect(page.locator(".contents-list .done")).to_have_text("1/5")
    assert page.locator(".resume a").get_attribute("href").endswith(f"{FIRST}.html#{anchor}")


def test_the_sample_loads_whole_and_is_saved_as_it_came(context):
    front = opened(context, "index")
    assert load(front, SAMPLE.read_bytes()) == "Loaded mine.json, which has work on 5 exercises."
    assert saved(front) == STORED
    assert "You have solved 3 of" in front.locator("#progress").inner_text()
    for encoding in ("utf-8-sig", "utf-16"):
        assert "Loaded" in load(front, SAMPLE.read_text("utf-8").encode(encoding))
        assert saved(front) == STORED

    page = opened(context, FIRST)
    for number in ("1.1", "1.2"):
        exercise, record = Exercise(page, number), STORED["exercises"][number]
        expect(exercise.box).to_have_value(record["answer"])
        assert exercise.reply.inner_text().split() == record["reply"].split()
    assert (exercise.code(), exercise.output.text_content()) == (record["code"], record["output"])

    press(front, "Clear")
    press(front, "Cancel")
    assert saved(front)["exercises"] == STORED["exercises"]
    press(front, "Clear")
    press(front, "Yes, clear it all")
    assert saved(front) == with_records({})
    expect(exercise.box).to_have_value("")


def test_loading_keeps_right_work_asks_about_each_other_clash_and_can_be_undone(context):
    page = opened(context, "index")
    wrong = {"answer": "3", "reply": "3: not yet.", "verdict": "wrong"}
    right = {"answer": "3.3", "reply": "3.3 is right.", "verdict": "right", "solved": True}
    right_code = {"code": "good", "output": "right", "verdict": "right", "solved": True}
    here = {"1.2": wrong, "1.4": right_code, "2.4": {"code": "ours"}, "3.4": {"code": "ours"}}
    there = {"1.2": right, "1.4": {"code": "bad"}, "99.1": {"code": "a later one"}}
    there |= {"2.4": {"code": "theirs"}, "3.4": {"code": "theirs", "hints": 1}}
    load(page, with_records(here))

    assert "Exercise 2.4 has different code" in load(page, with_records(there))
    assert page.locator(".clash pre:not(.said)").all_text_contents() == ["ours", "theirs"]
    press(page, "Take the file's")
    press(page, "Cancel")
    assert saved(page)["exercises"] == here

    load(page, with_records(there))
    press(page, "Take the file's")
    expect(page.locator("#progress").get_by_role("status")).to_contain_text("Exercise 3.4")
    press(page, "Keep this browser's")
    ours = {"1.4": right_code, "3.4": {"code": "ours", "hints": 1}}
    assert saved(page)["exercises"] == there | ours

    page.reload()
    page.evaluate("Progress.change('99.1', {code: 'newer'})")
    press(page, "Undo the last load")
    records = saved(page)["exercises"]
    assert records.pop("99.1")["code"] == "newer"
    assert records == here


def test_the_browser_is_asked_to_keep_the_work_and_the_student_to_save_it(context):
    page = opened(context, FIRST)
    page.evaluate("navigator.storage.persist = async () => (window.wasAsked = true); 0")
    exercise = Exercise(page, "1.1")
    exercise.answer("-0.5")
    assert page.evaluate("window.wasAsked")
    expect(exercise.whole).to_contain_text("Save it to a file")
    assert saved(page)["exercises"]["1.1"]["solved"]


def test_a_wrong_or_huge_file_gets_one_sentence_and_changes_nothing(context):
    page = opened(context, "index")
    sound = {"1.1": {"answer": "1"}}
    for content, words in [
        (b"", "is not a progress file"),
        (b"\x89PNG\r\n", "is not a progress file"),
        (b"null", "is not a progress file"),
        ({"cells": []}, "is not a progress file"),
        (SAMPLE.read_bytes()[:200], "is cut short or damaged"),
        (b" " * 2_000_001, "is over 2 MB"),
        (STORED | {"version": 2}, "comes from a later edition"),
        (with_records([]), "is damaged"),
        (with_records(sound | {"1.2": {"hints": -1}}), "is damaged at exercise 1.2"),
        (with_records(sound | {"1.2": {"code": ["x"]}}), "is damaged at exercise 1.2"),
    ]:
        assert load(page, content).startswith(f"Nothing was loaded: mine.json {words}")
    assert saved(page) == with_records({})


def test_what_is_loaded_is_neither_run_nor_made_into_markup(context):
    markup = "<img src=x onerror='window.wasRun = 1'>"
    record = dict.fromkeys(("answer", "reply", "code", "output"), markup)
    page = opened(context, "index")
    load(page, with_records({"1.1": record}) | {"place": {"page": "javascript:wasRun=1//"}})
    assert not page.locator(".resume a").count()
    load(page, with_records({}) | {"place": {"page": FIRST, "anchor": markup, "heading": markup}})
    assert page.locator(".resume a").inner_text().endswith(markup)
    page.locator(".resume a").click()
    exercise = Exercise(page, "1.1")
    assert (
        exercise.code() == exercise.output.text_content() == exercise.reply.inner_text() == markup
    )
    assert not page.locator('img[src="x"]').count()
    assert not [url for url in context.requested if "python-worker" in url]


def test_two_tabs_and_two_books_do_not_undo_each_other(context):
    one, other = opened(context, FIRST), opened(context, FIRST)
    Exercise(one, "1.1").answer("-0.5")
    Exercise(other, "1.2").answer("3.3")
    expect(Exercise(other, "1.1").reply).to_contain_text("is right")  # storage takes a moment
    Exercise(other, "1.1").write("2 + 2")
    expect(Exercise(one, "1.1").editor).to_have_text("2 + 2")
    expect(Exercise(other, "1.1").reply).to_contain_text("is right")
    other.goto("../two/index.html")
    assert saved(other) == with_records({})
    press(other, "Clear")
    press(other, "Yes, clear it all")
    other.goto("index.html")
    records = saved(other)["exercises"]
    assert [record["verdict"] for record in records.values()] == ["right", "right"]
    assert records["1.1"]["code"] == "2 + 2"


def test_an_old_undo_does_not_replace_what_another_tab_has_written_since(context):
    one, other = (Exercise(opened(context, FIRST), "1.4") for _ in range(2))
    one.write("old")
    expect(other.editor).to_have_text("old")
    one.button("Reset").click()
    expect(other.editor).to_contain_text("def ")
    expect(one.button("Undo reset")).to_be_visible()
    other.write("new")
    expect(one.editor).to_have_text("new")
    expect(one.button("Undo reset")).to_be_hidden()


@pytest.mark.parametrize("storage", ["blocked", "full"])
def test_without_storage_the_page_works_and_says_that_it_cannot_save(context, storage):
    if storage == "blocked":
        context.add_init_script(BLOCK)
    page = opened(context, FIRST)
    if storage == "full":
        page.evaluate(FILL)
    exercise = Exercise(page, "1.2")
    assert "is right" in exercise.answer("3.3")
    assert "cannot save your work" in exercise.whole.inner_text()
    assert saved(page)["exercises"]["1.2"]["solved"]
    # The theme and Sphinx let the refusal escape, which does no harm. Our scripts may not.
    context.errors[:] = [e for e in context.errors if "denied" not in e or "/progress" in e]
