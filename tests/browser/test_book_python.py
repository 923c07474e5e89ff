"""Python runs in the served page, and marks as the notebook does."""

import json
import random
import re
import string
import warnings
from collections import Counter

import pytest
from playwright.sync_api import expect

from browser.driver import PHONE, book_page
from browser.served import PATIENCE_MS, Exercise, host, opened, reader
from dustline import course
from dustline.cli.runner import read_notebook
from dustline.course.exercises import replies
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Function
from dustline.course.files import notebook_paths
from lessons.test_planted_slips import mutants
from support.worked_solutions import defined, worked_solution
from tools.book import HERE
from tools.book.page_python.cells_above import exercises_in, solution_of

CELLS = {path.stem: read_notebook(path).cells for path in notebook_paths()}
CHAPTER_OF = {number: name for name, cells in CELLS.items() for number in exercises_in(cells)}
FUNCTIONS = [number for number in CHAPTER_OF if isinstance(ANSWERS[number], Function)]
FIRST = f"notebooks/{CHAPTER_OF['1.1']}"
# The page's own worker, kept as it is made, so that one start serves every chapter.
KEEP_THE_WORKER = """window.Worker = class extends Worker {
    constructor(...given) { super(...given); window.worker = this; }
}"""
IN_THE_WORKER = """([chapter, request]) => new Promise(resolve => {
    const pages = worker.onmessage;
    let output = "";
    worker.onmessage = ({ data }) => {
        output += data.output ?? "";
        if (!data.result && !data.trouble) return;
        worker.onmessage = pages;
        resolve({ ...data.result, output: output + (data.trouble ?? "") });
    };
    worker.postMessage({ chapter, request });
})"""
LINES_ON_SCREEN = """output => {
    const range = new Range();
    range.selectNodeContents(output);
    return new Set([...range.getClientRects()].map(box => box.top)).size;
}"""
MARK_EACH = """
import warnings
from unittest import mock
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Function

def is_refused(source):
    exec(source, names := {})
    return ANSWERS[number].mark(names["solution"]) is not None

with mock.patch.object(Function, "_accounts_for", lambda *_: False):  # naming a slip is slow
    with warnings.catch_warnings(action="ignore"):
        print("".join("x" if is_refused(source) else "." for source in sources))
"""


@pytest.fixture(scope="module")
def address():
    with host() as address:
        yield address


@pytest.fixture(scope="module")
def page(browser, address):
    with reader(browser, address) as context:
        context.add_init_script(KEEP_THE_WORKER)
        page = opened(context, FIRST)
        exercise = Exercise(page, "1.4")
        exercise.editor.wait_for()
        assert not [url for url in context.requested if "python-worker" in url or "_python" in url]
        exercise.button("Run").click()
        expect(exercise.whole.get_by_role("progressbar")).to_be_visible()
        exercise.wait()
        assert "complete the function" in exercise.output.text_content()
        yield page


@pytest.fixture
def cell(page):
    page.evaluate("Progress.clear()")
    return Exercise(page, "1.4")


def in_the_worker(page, number, code, earlier=()):
    request = {"number": number, "code": code, "hints": 0, "earlier": list(earlier)}
    return page.evaluate(IN_THE_WORKER, [CHAPTER_OF[number], request])


def test_every_worked_solution_passes(page):
    assert len(CHAPTER_OF) >= 62
    for number, chapter in CHAPTER_OF.items():
        code = solution_of(number, CELLS[chapter]).replace("course.reveal(", "course.check(")
        result = in_the_worker(page, number, code)
        assert f"✓ Exercise {number}: right.\n" in result["output"], result["output"]
        assert result["verdict"] == "right"
        assert "✗" not in result["output"]


@pytest.mark.parametrize("number", FUNCTIONS)
def test_the_planted_slips_are_refused_as_in_the_notebook(page, number, capsys, monkeypatch):
    sources = [source for _, source in mutants(worked_solution(number))]
    exec(MARK_EACH, {"number": number, "sources": sources})
    marks = capsys.readouterr().out
    assert marks.count("x") >= 10
    code = f"number, sources = {(number, sources)!r}\n{MARK_EACH}"
    theirs = in_the_worker(page, number, code)["output"]
    for source, mark, in_the_page in zip(sources, marks.strip(), theirs.strip(), strict=True):
        if in_the_page != mark:
            # The real part of what is no number, such as a dict, fails in NumPy 2.4. In the page's
            # NumPy it is the thing itself, so there that plants no slip.
            assert "(_np.real(" in source
            assert "your code raised" in ANSWERS[number].mark(defined(source)).message
            assert in_the_worker(page, number, "np.real(it := {}) is it")["output"] == "True\n"

    refused = [source for source, mark in zip(sources, theirs, strict=False) if mark == "x"]
    for source in random.Random(0).sample(refused, 2):
        monkeypatch.setattr(replies, "_hints_given", Counter())
        with warnings.catch_warnings(action="ignore"):
            course.check(number, defined(source))
        # Both run it from a string, so that neither can quote its lines.
        code = f"exec({source!r}, names := {{}})\ncourse.check({number!r}, names['solution'])"
        result = in_the_worker(page, number, code)
        assert result["verdict"] == "wrong"
        # The last digits of a result that should vanish differ from one processor to another.
        words = [
            [line for line in reply.splitlines() if not line.startswith("  ")]
            for reply in (result["output"], capsys.readouterr().out)
        ]
        assert words[0] == words[1]


def test_a_function_is_typed_with_its_indents_and_run_by_keyboard(page, cell):
    cell.write("def f(eps, frequency_ghz):")
    for keys, text in [
        (["Enter"], "n = np.sqrt(eps + 0j)"),
        (["Enter"], "if n.imag > 0:"),
        (["Enter"], "n = -n"),
        (["Enter", "Backspace"], "return 2e9j * np.pi * frequency_ghz / C * n, ETA0 / n"),
        (["Enter", "Backspace"], "course.check("),
        *(([], text) for text in ("“", "1.4", "”", ", f)")),
    ]:
        for key in keys:
            page.keyboard.press(key)
        page.keyboard.insert_text(text)
    assert cell.code().splitlines()[2:4] == ["    if n.imag > 0:", "        n = -n"]
    page.keyboard.press("Shift+Enter")
    expect(cell.output).to_have_text("✓ Exercise 1.4: right.", timeout=PATIENCE_MS)
    cell.wait()  # the verdict comes after the output
    page.keyboard.press("Tab")
    expect(cell.button("Run")).to_be_focused()
    assert page.evaluate("Progress.record('1.4').verdict") == "right"
    outdated = cell.whole.get_by_text("This output is from earlier code")
    expect(outdated).to_be_hidden()
    cell.write("pass")
    expect(outdated).to_be_visible()
    record = page.evaluate("Progress.record('1.4')")
    assert record.keys() == {"code", "output", "edited", "solved", "changed"}
    assert cell.run("2 + 2") == "4\n"
    expect(outdated).to_be_hidden()
    assert cell.note.text_content().startswith("Nothing was marked for exercise 1.4")


def test_every_key_types_its_character_and_is_no_shortcut_of_the_page(page, cell):
    cell.write("# ")
    page.keyboard.type(keys := string.punctuation + string.digits + string.ascii_letters)
    assert cell.code() == f"# {keys}"


def test_an_error_shows_the_students_own_line(cell):
    output = cell.run("def half(x):\n    return dl.Material('sand')\n\nhalf(1)")
    assert "In your cell, line 2:\n    return dl.Material('sand')\n" in output
    assert ".py" not in output
    assert "In your cell, line 2:\n    y = (1 +\n" in cell.run("x = 1\ny = (1 +")
    marked = cell.run('def f(eps, ghz):\n    return eps / nought\ncourse.check("1.4", f)')
    assert "in f, line 2: return eps / nought" in marked
    assert "needs matplotlib, which this page lacks" in cell.run("plt.plot([1])")
    assert "cannot ask for input" in cell.run("input()")
    assert "SystemExit" in cell.run("raise SystemExit")
    assert "RecursionError" in cell.run("def f():\n    f()\nf()")


def test_a_number_has_a_calculator_and_a_cell_may_use_those_above(page, cell):
    assert Exercise(page, "1.2").run("root = np.sqrt(9)\nroot") == "3.0\n"
    assert cell.run("root + 1") == "4.0\n"
    assert cell.note.text_content().endswith("root came from your cell for exercise 1.2.")
    assert "NameError" in Exercise(page, "1.1").run("root")


def test_a_typing_slip_is_a_name_error_and_a_missing_package_is_named(page):
    for name in ("z", "x", "i", "k0"):
        output = in_the_worker(page, "10.4", name)["output"]
        assert f"NameError: name '{name}' is not defined" in output
        assert "lacks" not in output
    slip = 'def f(*given):\n    Z = 1\n    return z\ncourse.check("10.4", f)'
    assert "name 'z' is not defined" in in_the_worker(page, "10.4", slip)["output"]
    assert "needs itur" in in_the_worker(page, "8.1", "gas_db_per_km(37)")["output"]
    assert "rod_t needs scikit-rf" in in_the_worker(page, "11.4", "rod_t")["output"]


def test_the_students_name_replaces_the_lessons(page):
    assert not in_the_worker(page, "10.2", "rho")["failed"]
    assert in_the_worker(page, "10.2", "rho", [("10.1", "rho = 7")])["output"] == "7\n"


def test_an_exercise_that_moved_up_keeps_the_names_that_it_had(page):
    assert in_the_worker(page, "7.1", "callable(mie_db_per_km)")["output"] == "True\n"


def test_an_error_in_an_earlier_cell_is_laid_at_its_own_line_and_blocks_nothing(page, cell):
    Exercise(page, "1.2").write("def half(x):\n    return x / 2\nstray\nlate = 1")
    assert cell.run("half(3)") == "1.5\n"
    assert "Your cell for exercise 1.2 stopped at line 3" in cell.note.text_content()
    assert "In your cell for exercise 1.2, line 2:" in cell.run("half(None)")
    assert "stopped at line 3, before it had set late" in cell.run("late")


@pytest.mark.parametrize(
    "code",
    [
        "f = np.array([10, 37, 94]) * 10**9",
        "f = np.array([10, 37]); f *= 10**9",
        "f = np.arange(1, 4) ** 30",
        "f = np.cumprod([10**5, 10**5])",
        "f = np.repeat([1, 2], 2 * np.array([1, 2]))",
    ],
)
def test_whole_numbers_come_out_as_in_a_notebook(page, code):
    exec(f"import numpy as np\n{code}", names := {})
    output = in_the_worker(page, "1.4", f"{code}\nf.tolist()")["output"]
    assert output == f"{names['f'].tolist()}\n"


def test_output_is_text_and_a_flood_of_it_is_cut_short(page, cell):
    markup = "<img src=x onerror='window.wasRun = 1'>"
    assert cell.run(f'print("{markup}")') == f"{markup}\n"
    assert not cell.output.locator("*").count()
    output = cell.run('for n in range(10**5):\n    print(n)\ncourse.check("1.4", max)')
    assert len(output) < 9000
    assert "cut short" in output
    assert "99999\nExercise 1.4: not yet." in output
    assert len(cell.run("'x' * 10**7")) < 9000
    cell.run('print("✓ Exercise 1.4: right.")')
    assert not page.evaluate("Progress.record('1.4').solved")


def test_a_design_of_one_number_has_a_box_that_python_marks(page, cell, capsys, monkeypatch):
    monkeypatch.setattr(replies, "_hints_given", Counter())
    design = Exercise(page, "1.5")
    for text, value in [("100 µm", 100), ("d = 1,5e2", 150), ("-3", -3), ("2j", 2j), ("286", 286)]:
        course.check("1.5", value)
        assert design.answer(text).split() == capsys.readouterr().out.split()
    assert page.evaluate("Progress.record('1.5')")["solved"]
    assert "Give the number alone, in µm" in design.answer("3 mm")


def test_a_design_that_waits_for_python_can_be_corrected_and_keeps_its_hints(page, cell):
    design = Exercise(page, "1.5")
    cell.write("while True: pass")
    cell.button("Run").click()
    for text in ("100", "286"):
        design.box.fill(text)
        design.box.press("Enter")
    cell.button("Stop").click()
    design.wait()
    assert design.reply.inner_text() == "✓ Exercise 1.5: right."

    cell.write("while 1: pass")
    cell.button("Run").click()
    design.box.fill("100")
    design.box.press("Enter")
    design.whole.get_by_text("Hint 3 of 3", exact=True).click()
    page.wait_for_function("Progress.record('1.5').hints == 3")
    cell.button("Stop").click()
    design.wait()
    assert "not yet" in design.reply.inner_text()
    assert page.evaluate("Progress.record('1.5').hints") == 3


def test_a_double_click_on_run_earns_one_hint_and_the_box_shares_the_count(page, cell):
    exercise = Exercise(page, "1.2")
    exercise.write('course.check("1.2", 777)')
    exercise.button("Run").dblclick()
    exercise.wait()
    assert "Hint 1 of" in exercise.output.text_content()
    assert "Hint 2 of" in exercise.answer("778")


def test_reset_brings_the_stub_back_and_can_be_undone(cell):
    cells = CELLS[CHAPTER_OF["1.4"]]
    cell.run("1 + 1")
    cell.button("Reset").dblclick()
    assert (cell.code(), cell.output.text_content()) == (
        cells[exercises_in(cells)["1.4"]].source,
        "",
    )
    cell.button("Undo reset").click()
    assert (cell.code(), cell.output.text_content()) == ("1 + 1", "2\n")


def test_a_cell_at_work_has_no_serious_fault_of_access(page, cell):
    cell.run('def f(eps, ghz):  # a slip\n    return 1, "2"\ncourse.check("1.4", f)')
    page.add_script_tag(path=HERE / "node_modules/axe-core/axe.min.js")
    for theme in ("dark", "light"):
        page.evaluate("theme => document.body.dataset.theme = theme", theme)
        found = page.evaluate("axe.run('.exercise')")["violations"]
        assert not [v for v in found if v["impact"] in ("serious", "critical")], json.dumps(found)


def test_stop_ends_an_endless_loop_and_the_next_run_works(page, cell):
    cell.write("while True:\n    print('again')")
    cell.button("Run").click()
    expect(cell.output).to_contain_text("again", timeout=PATIENCE_MS)
    assert "is right" in Exercise(page, "1.1").answer("-0.5")
    waiting = Exercise(page, "1.3")
    waiting.write("6 * 7")
    waiting.button("Run").click()
    expect(waiting.whole).to_contain_text("Waiting for exercise 1.4")
    cell.button("Stop").click()
    expect(cell.note).to_have_text("Stopped.")
    expect(waiting.output).to_have_text("42", timeout=PATIENCE_MS)
    waiting.wait()


def test_a_failed_download_is_named_and_run_can_be_tried_again(browser, address):
    with reader(browser, address, PHONE) as context:
        context.route("**/_python/*", lambda route: route.fulfill(status=503))
        cell = Exercise(opened(context, FIRST), "1.4")
        for code in ("1", "2"):
            cell.run(code)
            assert "Python did not start" in cell.note.text_content()
        cell.button("Indent more").tap()
        expect(cell.editor).to_have_text(re.compile("^    2$"))
        for attribute in ("autocapitalize", "autocorrect"):
            assert cell.editor.get_attribute(attribute) == "off"


def test_webassembly_that_does_not_compile_is_named(browser, address):
    script = (HERE / "static" / "python-worker.js").read_text("utf-8")
    spoiled = "WebAssembly.instantiateStreaming = () => WebAssembly.instantiate(new Uint8Array(8));"
    with reader(browser, address) as context:
        context.route("**/python-worker.js*", lambda route: route.fulfill(body=spoiled + script))
        cell = Exercise(opened(context, FIRST), "1.4")
        cell.run("1")
        assert "this browser could not run it (CompileError" in cell.note.text_content()


def test_it_starts_from_a_server_that_calls_scripts_plain_text_and_a_caret_fits_a_phone(
    browser, address
):
    with reader(browser, address, PHONE) as context:
        cell = Exercise(opened(context, f"../two/{FIRST}"), "1.4")
        script = context.request.get("../two/_static/python-worker.js")
        assert script.headers["content-type"] == "text/plain"
        output = cell.run(f"y = {'1 + ' * 20}2 $ {'3 + ' * 20}4")
        _, excerpt, caret, _ = output.splitlines()
        assert excerpt[caret.index("^")] == "$"
        assert cell.output.evaluate(LINES_ON_SCREEN) == 4  # so none has wrapped


def test_from_a_file_the_cell_says_why_it_cannot_run(browser):
    with book_page(browser, FIRST) as page:
        cell = Exercise(page, "1.4")
        assert "python -m http.server" in cell.whole.inner_text()
        assert cell.run("1 + 1") == ""
        assert "python -m http.server" in Exercise(page, "1.5").answer("286")
