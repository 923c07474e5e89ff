"""What a reader is told after changing a notebook, in a real IPython shell."""

import builtins
import sys

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from dustline import course
from dustline.course import checks
from dustline.course.explore import watch
from dustline.course.figures import check

FOLDED = "# Check the text (click to unfold)\n"


@pytest.fixture
def shell(monkeypatch, tmp_path):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv(checks.TODAY_ONLY_VARIABLE)
    monkeypatch.setattr(watch, "_places", {})
    monkeypatch.setattr(watch, "_watches", [])
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # the shell takes it
    with mpl.rc_context():
        yield InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    InteractiveShell.clear_instance()
    del builtins.__IPYTHON__, builtins.display  # or astropy would look for the shell later


def run(shell, source, cell_id=None):
    return shell.run_cell(source, store_history=True, cell_id=cell_id)


def start(shell):
    run(shell, "from dustline import course; course.use_style()", "first").raise_error()


def test_an_error_in_a_folded_cell_is_one_line_and_leaves_no_half_drawn_picture(shell, capsys):
    start(shell)
    figures = plt.get_fignums()
    with checks.recording() as results:
        assert run(shell, f"{FOLDED}import matplotlib.pyplot as plt; plt.figure(); [][0]").success
    (line,) = capsys.readouterr().out.splitlines()
    assert line.startswith('✗ The folded cell "Check the text" stopped (IndexError')
    assert [(result.has_passed, result.line) for result in results] == [(False, line)]
    assert plt.get_fignums() == figures


def test_the_line_names_the_readers_own_code_if_that_is_at_fault(shell, capsys):
    start(shell)
    run(shell, "def loss(x):\n    return x * tpyo")
    assert run(shell, f"{FOLDED}loss(1)").success
    assert capsys.readouterr().out.endswith("called loss, and reached this line: return x * tpyo\n")


def test_an_open_cell_still_raises_and_a_folded_one_still_shows_its_value(shell, capsys):
    start(shell)
    run(shell, f"{FOLDED}six = 6\nsix * 7")
    assert "42" in capsys.readouterr().out
    assert not shell.run_cell("six / 0", silent=True).success
    assert isinstance(run(shell, "six / 0").error_in_exec, ZeroDivisionError)


def test_the_courses_own_tests_get_the_error(shell, monkeypatch):
    monkeypatch.setenv(checks.TODAY_ONLY_VARIABLE, "1")
    start(shell)
    assert isinstance(run(shell, f"{FOLDED}[][0]").error_in_exec, IndexError)


MODEL = """
def helper(x): return gain * x
def model(x): return "", {"y": ([0, 1], [0, helper(x)])}
"""
EXPLORER = 'explorer = course.Explorer(model, [{}], x=course.slider("x (m)", 0, 3, 1, 1))'


@pytest.mark.parametrize(
    ("reruns", "changed"),
    [
        ([("input", "gain = 3")], "gain"),
        ([("model", MODEL.replace("gain * x", "gain + x"))], "helper"),
        ([("model", MODEL.replace("[0, 1]", "[0, 2]"))], "model"),
        ([("input", "gain = 2"), ("model", MODEL)], None),
        ([("input", "gain = 3"), ("input", "gain = 2")], None),
        ([("input", "gain = 3"), ("explorer", EXPLORER)], None),
        ([("exercise", "gain = 3")], None),
    ],
)
def test_an_explorer_is_out_of_date_only_while_a_cell_above_differs(shell, reruns, changed):
    start(shell)
    for cell_id, source in [("input", "gain = 2"), ("model", MODEL), ("explorer", EXPLORER)]:
        run(shell, source, cell_id).raise_error()
    for cell_id, source in reruns:
        run(shell, source, cell_id).raise_error()
    notice = shell.user_ns["explorer"]._notice
    if changed:
        assert f"still uses the old {changed}." in notice.value
        assert notice.layout.display is None
    else:
        assert notice.layout.display == "none"


@pytest.mark.parametrize("labels", [["y", "new"], [], ["renamed"]])
def test_a_model_whose_curves_change_gives_no_new_picture_and_says_why(labels):
    def model(x):
        return f"x = {x}", dict.fromkeys(labels if x else ["y"], ([0, 1], [0, x]))

    control = course.slider("x (m)", 0, 1, value=0, step=1)
    explorer = course.Explorer(model, [{}], x=control)
    with pytest.raises(ValueError, match="same labels"):
        control.value = 1
    assert explorer._caption.value.startswith("No new picture: the model's curves were [['y']]")
    control.value = 0
    assert explorer._caption.value == "x = 0.0"


@pytest.mark.parametrize(
    ("text", "value", "words"),
    [
        ("261", 51.5812, "gives 51.58."),
        ("0.99990", 0.999912, "gives 0.999912."),
        ("1.5", float("nan"), "finds none."),
        ("75", None, "finds none."),
    ],
)
def test_a_notice_calls_neither_number_the_right_one(text, value, words, capsys):
    course.quoted("Peak", {text: value})
    assert capsys.readouterr().out == f"✗ Peak: The text has {text}; this run {words}\n"


def test_tools_get_each_result_quiet_or_not(tmp_path, monkeypatch):
    monkeypatch.setenv(checks.STAGING_VARIABLE, str(tmp_path))
    monkeypatch.setattr(check, "_screen_png", lambda figure: b"")
    with checks.recording() as results:
        course.agree("ε", 1, 1, quiet=True)
        course.agree("ρ", 1, 1)
        course.quoted("τ", {"2": 1})
        course.show(plt.subplots()[0], "unknown")
    found = [(result.has_passed, result.figure) for result in results]
    assert found == [(True, ""), (True, ""), (False, ""), (False, "unknown")]
    assert checks.staged_results(tmp_path) == results


def test_the_papers_figures_are_known_in_both_readings():
    names = ["fig1", "fig2", "fig8", "fig9", "fig2_printed", "fig8_printed", "fig2_other"]
    known = [name for name in names if check.is_paper_figure(name)]
    assert known == ["fig2", "fig8", "fig2_printed", "fig8_printed"]
