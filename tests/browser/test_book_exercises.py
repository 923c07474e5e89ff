"""The page marks a number as the notebook does, however it is typed."""

import json
from collections import Counter
from pathlib import Path

import pytest
from playwright.sync_api import expect

from browser.driver import SCREENS, book_page
from browser.served import Exercise
from dustline import course
from dustline.cli.runner import read_notebook
from dustline.course.exercises import replies as exercises
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Question
from dustline.course.exercises.replies import CHECK_CALL
from dustline.course.files import notebook_paths

READ = """([text, unit]) => {
    try { return readNumber(text, unit); } catch (error) { return error.message; }
}"""
SUBMIT = """(form, answers) => answers.map(answer => {
    form.querySelector('input').value = answer;
    form.requestSubmit();
    return [form.dataset.outcome, form.querySelector('.hint').textContent];
})"""


def tasks_of(path):
    """ANSWERS also holds exercises that only released notebooks set."""
    code = "\n".join(cell.source for cell in read_notebook(path).cells if cell.cell_type == "code")
    return {number: ANSWERS[number] for number in CHECK_CALL.findall(code)}


every_lesson = pytest.mark.parametrize(
    "path", [path for path in notebook_paths() if tasks_of(path)], ids=lambda path: path.stem
)


def questions_of(path):
    return {n: task for n, task in tasks_of(path).items() if isinstance(task, Question)}


def typed(number):
    return repr(complex(number) if number.imag else float(number.real))


@pytest.fixture(scope="module")
def lesson(browser):
    with book_page(browser, f"notebooks/{notebook_paths()[1].stem}") as page:
        yield page


@pytest.mark.parametrize("screen", SCREENS)
def test_a_wrong_and_a_right_answer_by_keyboard_and_by_touch(browser, screen):
    path = notebook_paths()[1]
    with book_page(browser, f"notebooks/{path.stem}", SCREENS[screen]) as page:
        for number, question in questions_of(path).items():
            form, right = page.locator(f'[data-exercise="{number}"]'), complex(question.expected())
            for answer, words in [(right * 777, "not yet.\n\nHint 1 of"), (right, "is right")]:
                form.get_by_label(f"Your answer to {number}").fill(typed(answer))
                if screen == "phone":
                    form.get_by_role("button", name="Check").tap()
                else:
                    page.keyboard.press("Enter")
                reply = form.get_by_role("status")
                expect(reply).to_contain_text(words.partition("\n")[0])
                assert words in reply.inner_text()


@every_lesson
def test_the_page_replies_as_the_notebook_does(browser, path, capsys, monkeypatch):
    monkeypatch.setattr(exercises, "_hints_given", Counter())
    with book_page(browser, f"notebooks/{path.stem}") as page:
        for number, question in questions_of(path).items():
            # Just inside and just outside each band, in four directions.
            offsets = [part * way for part in (0.99, 1.01) for way in (1, -1, 1j, -1j)]
            answers = [b.centre + offset * b.radius for b in question.bands() for offset in offsets]
            answers = list(dict.fromkeys(answers))  # the same one twice would be a double click
            form = page.locator(f'[data-exercise="{number}"] form')
            replies = form.evaluate(SUBMIT, [typed(answer) for answer in answers])
            assert {outcome for outcome, _ in replies} == {"right", "wrong"}
            for answer, (outcome, hint) in zip(answers, replies, strict=True):
                course.check(number, answer)
                right, wrong = f"✓ Exercise {number}: right.", f"Exercise {number}: not yet. {hint}"
                printed = capsys.readouterr().out.split()
                assert printed == (right if outcome == "right" else wrong).split(), answer
        for number in tasks_of(path).keys() - questions_of(path).keys():
            link = page.locator(f'[data-exercise="{number}"] a[download]').first
            assert link.get_attribute("href") == link.get_attribute("download") == path.name


def test_a_number_is_read_as_people_type_it_or_gets_advice(lesson):
    cases = json.loads((Path(__file__).parents[1] / "data" / "typed_numbers.json").read_bytes())
    for case in cases:
        wanted = case.get("refusal") or pytest.approx({"re": case["re"], "im": case["im"]}, 1e-12)
        assert lesson.evaluate(READ, [case["text"], case["unit"]]) == wanted, case["text"]


def test_a_double_click_earns_one_hint_and_a_later_click_the_next(lesson):
    exercise = Exercise(lesson, "1.2")
    exercise.box.fill("777")
    exercise.button("Check").dblclick()
    assert "Hint 1 of" in exercise.reply.inner_text()
    lesson.wait_for_timeout(700)
    exercise.button("Check").click()
    assert "Hint 2 of" in exercise.reply.inner_text()


@pytest.mark.parametrize(
    ("chapter", "number", "inside", "outside"),
    [(1, "1.1", ["-0.49", "-0.51"], "-0.4899"), (8, "8.1", ["0.204", "0.196"], "0.2041")],
)
def test_an_answer_exactly_two_percent_off_is_right(browser, chapter, number, inside, outside):
    with book_page(browser, f"notebooks/{notebook_paths()[chapter].stem}") as page:
        exercise = Exercise(page, number)
        for text in inside:
            assert "is right" in exercise.answer(text)
        assert "not yet" in exercise.answer(outside)


def test_what_is_typed_is_neither_run_nor_made_into_markup(lesson):
    form = lesson.locator(".question").first
    elements = form.locator("*").count()
    for text in ["window.wasRun = 1", "<b>1</b>", "<img src=x onerror='wasRun=1'>"]:
        assert form.evaluate(SUBMIT, [text]) == [["unread", ""]]
    assert form.locator("*").count() == elements
    assert lesson.evaluate("window.wasRun") is None
