"""The page marks a number as the notebook does, however it is typed."""

import re
from collections import Counter

import pytest

from browser.driver import SCREENS, book_page
from dustline import course
from dustline.cli.runner import read_notebook
from dustline.course.exercises import replies as exercises
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Question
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
    return {number: ANSWERS[number] for number in re.findall(r'course\.check\(\s*"(.*?)"', code)}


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
                assert words in form.get_by_role("status").inner_text()


@every_lesson
def test_the_page_replies_as_the_notebook_does(browser, path, capsys, monkeypatch):
    monkeypatch.setattr(exercises, "_hints_given", Counter())
    with book_page(browser, f"notebooks/{path.stem}") as page:
        for number, question in questions_of(path).items():
            # Just inside and just outside each band, in four directions.
            offsets = [part * way for part in (0.99, 1.01) for way in (1, -1, 1j, -1j)]
            answers = [b.centre + offset * b.radius for b in question.bands() for offset in offsets]
            form = page.locator(f'[data-exercise="{number}"]')
            replies = form.evaluate(SUBMIT, [typed(answer) for answer in answers])
            assert {outcome for outcome, _ in replies} == {"right", "wrong"}
            for answer, (outcome, hint) in zip(answers, replies, strict=True):
                course.check(number, answer)
                right, wrong = f"✓ Exercise {number}: right.", f"Exercise {number}: not yet. {hint}"
                printed = capsys.readouterr().out.split()
                assert printed == (right if outcome == "right" else wrong).split(), answer
        for number in tasks_of(path).keys() - questions_of(path).keys():
            link = page.locator(f'[data-exercise="{number}"] a[download]')
            assert link.get_attribute("href") == link.get_attribute("download") == path.name


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (6 - 1.5j, ["6-1.5j", "6 − j1.5", "6 – 1,5 i", "(6-1.5J)", "-1.5j + 6", "6 - j*1.5"]),
        (1.5, ["1,5", " +1.5 ", "1.500", "1,50", "3/2", "１.５", "150 %", "1.5 mm", "1,5mm"]),
        (2e-3, ["2e-3", "2E−3", "0,002", ".002", "2×10^-3", "2 * 10**-3", "2·10⁻³", "0.2%"]),
        (0.66, ["66%", "66,0 %"]),
        (8 / 9, ["8/9", "8 / 9"]),
        (-0.5, ["−0.5", "- 0,5", "-1/2", "−½"]),
        (1500, ["1500", "1500.", "1,500.0", "1.5e+3"]),
        (1.5e6, ["1,500,000"]),
        (-1e-3, ["-10^-3"]),
        (-1j, ["-j", "-1i", "0 - i"]),
    ],
)
def test_a_number_is_read_as_people_type_it(lesson, value, texts):
    for text in texts:
        read = lesson.evaluate(READ, [text, "in mm"])
        assert read == pytest.approx({"re": value.real, "im": value.imag}, rel=1e-12), text


def test_the_exercises_own_unit_may_follow(lesson):
    for text, unit in [("25°", "in degrees"), ("25 %", "in percent"), ("25 um", "in µm")]:
        assert lesson.evaluate(READ, [text, unit]) == {"re": 25, "im": 0}


@pytest.mark.parametrize(
    ("advice", "texts"),
    [
        ("Type 1.500 or 1500", ["1,500", "6 - 1,500j"]),
        ("Give the number alone, in mm", ["3 cm", "3m", "25°"]),
        ("Give one number", ["", " ", "-", ".", "%", "1 1/2", "1½", "1, 5", "1.2.3", "1,2,3"]),
        ("Give one number", ["1+2", "2*3", "1/0", "1e999", "NaN", "Infinity", "0x10", "2²"]),
        ("Give one number", ["1/2j", "j2j", "jj", "--1", "1+", "sqrt(2)", "1.500,5"]),
    ],
)
def test_what_is_no_number_gets_advice(lesson, advice, texts):
    for text in texts:
        assert advice in lesson.evaluate(READ, [text, "in mm"]), text


def test_what_is_typed_is_neither_run_nor_made_into_markup(lesson):
    form = lesson.locator(".question").first
    elements = form.locator("*").count()
    for text in ["window.wasRun = 1", "<b>1</b>", "<img src=x onerror='wasRun=1'>"]:
        assert form.evaluate(SUBMIT, [text]) == [["unread", ""]]
    assert form.locator("*").count() == elements
    assert lesson.evaluate("window.wasRun") is None
