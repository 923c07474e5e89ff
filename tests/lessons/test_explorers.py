import contextlib
import io
from itertools import product

import ipywidgets as widgets
import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image

from dustline import course
from dustline.cli.runner import read_notebook
from dustline.course import checks
from dustline.course.exercises.marking.answer import rounded
from dustline.course.figures import check
from dustline.course.files import notebook_paths

LESSONS = [path for path in notebook_paths() if "01" <= path.name < "A"]


def ends(control):
    if isinstance(control, widgets.Dropdown):
        return control.options[0], control.options[-1]
    if isinstance(control, widgets.FloatLogSlider):
        return 10**control.min, 10**control.max
    return control.min, control.max


def as_a_browser_opens(slider):
    """On the whole step that is nearest to its value. tests/browser has a real one."""
    is_log = isinstance(slider, widgets.FloatLogSlider)
    place = np.log10(slider.value) if is_log else slider.value
    place = slider.min + slider.step * round((place - slider.min) / slider.step)
    return 10**place if is_log else place


def run(cells, names):
    printed = io.StringIO()
    with mpl.rc_context(), contextlib.redirect_stdout(printed):
        for cell in cells:
            exec(cell.source, names)
    return printed.getvalue()


@pytest.fixture(scope="module", params=LESSONS, ids=lambda path: path.stem)
def lesson(request):
    """The names that the students' copy leaves, and the solutions that it lacks.

    It runs here, not in a kernel, so that a fault in a callback reaches the test.
    """
    code = [cell for cell in read_notebook(request.param).cells if cell.cell_type == "code"]
    solutions = [cell for cell in code if "solution" in cell.metadata.get("tags", [])]
    names = {"__name__": "__main__"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(check, "_screen_png", lambda figure: b"")
        assert "✗" not in run([cell for cell in code if cell not in solutions], names)
    return names, solutions


def explorers_of(names):
    found = [value for value in names.values() if isinstance(value, course.Explorer)]
    assert found
    return found


def test_each_solution_stands_alone_and_passes_rounded_to_three_figures(lesson, monkeypatch):
    names, solutions = lesson

    def check_rounded(exercise, answer):
        course.check(
            exercise, answer if callable(answer) else [rounded(v, 3) for v in np.ravel(answer)]
        )

    monkeypatch.setattr(course, "reveal", check_rounded)
    for cell in solutions:
        assert run([cell], dict(names)).splitlines()[-1].startswith("✓"), cell.source


def test_every_control_changes_the_picture_and_every_corner_is_finite(lesson):
    for explorer in explorers_of(lesson[0]):
        for control in explorer.controls.values():
            opening, before = control.value, explorer._image.value
            for end in ends(control):
                control.value = end
                assert end == opening or explorer._image.value != before, control.description
            control.value = opening
        for corner in product(*map(ends, explorer.controls.values())):
            caption, *panels = explorer.model(**dict(zip(explorer.controls, corner, strict=True)))
            for item in (item for panel in panels for item in panel.values()):
                numbers = [item.values] if isinstance(item, course.Map) else item[:2]
                assert all(np.isfinite(part).all() for part in numbers), corner
            assert "nan" not in caption.lower().split()


def test_each_slider_opens_on_a_step_and_so_on_the_texts_number(lesson):
    for explorer in explorers_of(lesson[0]):
        for control in explorer.controls.values():
            if not isinstance(control, widgets.Dropdown):
                assert as_a_browser_opens(control) == pytest.approx(control.value, rel=1e-9)


def test_no_later_cell_can_change_a_lessons_explorer(lesson):
    names, _ = lesson
    explorers, kept = explorers_of(names), dict(names)
    arrays = [v for v in names.values() if isinstance(v, np.ndarray) and v.flags.writeable]
    contents = [array.copy() for array in arrays]
    before = [(explorer._caption.value, explorer._image.value) for explorer in explorers]
    try:
        names.update(dict.fromkeys([*names, "abs", "round", "zip"], 10))
        for array in arrays:
            array[...] = 7
        for explorer in explorers:
            explorer._redraw()
    finally:
        names.clear()
        names.update(kept)
        for array, content in zip(arrays, contents, strict=True):
            array[...] = content
    assert before == [(explorer._caption.value, explorer._image.value) for explorer in explorers]


WAYS_TO_REACH_A_NAME = """
import functools, threading, numpy as np, dustline as dl
gain, table, lock = 2, {"gain": [2]}, threading.Lock()
def helper(x): return gain * x
def recursive(n): return gain if n < 1 else recursive(n - 1)
def closure():
    inner = table
    return lambda: inner["gain"][0]
class Base:
    def of(self, x): return gain * x
class Line(Base):
    factor = [2]
    @property
    def slope(self): return gain
    @staticmethod
    def fixed(x): return gain * x
@np.errstate(all="ignore")
def decorated(x): return gain * x
def default(x, scale=table): return scale["gain"][0] * x
cached, vector = functools.cache(helper), np.vectorize(helper, otypes=[float])
partial, closed, line, boxed = functools.partial(helper), closure(), Line(), [helper]
medium = dl.Dispersive(lambda ghz: gain + 0 * ghz)
vector(1)
def model(x):
    with lock:
        values = [helper(x), recursive(3) * x, closed() * x, line.slope * x, Line.fixed(x)]
    values += [cached(x), vector(x), partial(x), decorated(x), default(x), boxed[0](x)]
    values += [line.factor[0] * x, medium.complex_permittivity(1).real * x]
    values += [line.of(x), *[gain * x for _ in "a"]]
    return str([float(value) for value in values]), {"y": ([0, 1], [0, x])}
"""


def test_no_way_to_reach_a_name_lets_a_change_through():
    names, control = {"__name__": "__main__"}, course.slider("x (m)", 0, 3, value=0, step=1)
    exec(WAYS_TO_REACH_A_NAME, names)
    explorer = course.Explorer(names["model"], [{}], x=control)
    exec("gain = table['gain'][0] = Line.factor[0] = 5; boxed.clear(); del helper", names)
    control.value = 3
    assert explorer._caption.value == str([6.0] * 15)
    assert names["line"].slope == 5, "the reader's own objects stay live"


@pytest.mark.parametrize("is_map", [False, True])
def test_a_nan_in_a_model_is_an_error_that_the_reader_sees(is_map):
    def model(x):
        y = [0, np.nan if x else 1]
        return "", {"y": course.Map([0, 1], [0, 1], [y, y], -1, 1) if is_map else ([0, 1], y)}

    control = course.slider("x (m)", 0, 1, value=0, step=0.5)
    explorer = course.Explorer(model, [{}], x=control)
    with pytest.raises(ValueError, match="NaN"):
        control.value = 1
    assert "NaN" in explorer._caption.value


def test_a_map_follows_its_slider_and_lies_under_its_boundaries():
    def model(level):
        return "", {"E (V/m)": course.Map([0, 1], [0, 1], np.full((2, 2), level), -1, 1)}

    control = course.slider("level (V/m)", -1, 1, value=-1, step=1)
    panel = {"backdrop": lambda axes: axes.axvline(0.5, color="lime", linewidth=20)}
    explorer = course.Explorer(model, [panel], level=control)
    for level, strongest in [(1, 0), (-1, 2)]:  # red, then blue
        control.value = level
        picture = Image.open(io.BytesIO(explorer._image.value))
        axes = explorer._canvas.figure.axes[0]
        (beside, y), (line, _) = axes.transData.transform([(0, 0.5), (0.5, 0.5)])
        assert np.argmax(picture.getpixel((beside, picture.height - y))) == strongest
        assert np.argmax(picture.getpixel((line, picture.height - y))) == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"x": [0, 1, 3]}, "x must rise in even steps"),
        ({"y": [1, 0]}, "y must rise in even steps"),
        ({"values": np.zeros((3, 2))}, "one row for each y"),
        ({"values": np.zeros((2, 3), complex)}, "values is complex"),
        ({"low": 1}, "must be less than high"),
    ],
)
def test_a_map_that_would_be_drawn_wrongly_is_refused(change, words):
    valid = {"x": [0, 1, 2], "y": [0, 1], "values": np.zeros((2, 3)), "low": -1, "high": 1}
    with pytest.raises((ValueError, TypeError), match=words):
        course.Map(**valid | change)


def test_a_copied_model_can_import_as_numpy_does_on_first_use():
    names = {"__name__": "__main__", "time": __import__("time")}
    exec("def model(): return time.strptime('7', '%H') and 'ran', {'y': ([0], [0])}", names)
    assert course.Explorer(names["model"], [{}])._caption.value == "ran"


WAYS_TO_SHARE = {
    "a list": ("box = [0]", "box[0] = x", "box[0]"),
    "a dict": ("box = {}", "box['x'] = x", "box['x']"),
    "an array": ("box = __import__('numpy').zeros(1)", "box[0] = x", "box[0]"),
    "a global": ("level = 0", "global level; level = x", "level"),
    "a new global": ("", "global level; level = x", "level"),
    "two names": ("box = alias = [0]", "box[0] = x", "alias[0]"),
    "a part": ("box = [0]; outer = {'in': box}", "box[0] = x", "outer['in'][0]"),
    "a default": ("box = [0]\ndef get(b=box): return b[0]", "box[0] = x", "get()"),
    "a class": ("class A: level = 0\nclass B(A): pass", "A.level = x", "B().level"),
    "a subclass": ("class A: pass\nclass B(A): pass\nb = B()", "b.x = x", "isinstance(b, A) * b.x"),
    "a closure": (
        "def pair():\n v = 0\n def put(x):\n  nonlocal v; v = x\n return put, lambda: v\n"
        "put, get = pair()",
        "put(x)",
        "get()",
    ),
}


@pytest.mark.parametrize("way", WAYS_TO_SHARE)
def test_a_helper_sees_what_the_model_sets(way):
    set_up, write, read = WAYS_TO_SHARE[way]
    names, control = {"__name__": "__main__"}, course.slider("x (m)", 0, 3, value=1, step=1)
    exec(f"{set_up}\ndef helper(): return {read}", names)
    exec(f"def model(x):\n {write}\n return f'{{helper():g}}', {{'y': ([0], [x])}}", names)
    explorer = course.Explorer(names["model"], [{}], x=control)
    control.value = 3
    assert explorer._caption.value == names["model"](3)[0] == "3"


def playing_explorer():
    explorer = course.Explorer(lambda time: ("", {"y": ([0], [time])}), [{}], time=course.clock())
    play = explorer._box.children[0].children[1]
    (trait,) = {"playing", "_playing"} & {*play.trait_names()}
    play.set_state({trait: True, "_view_count": 1})
    return play, trait


def test_play_stops_when_its_explorer_is_replaced_or_leaves_the_page():
    old, trait = playing_explorer()
    new, _ = playing_explorer()
    assert (getattr(old, trait), getattr(new, trait)) == (False, True)
    new.set_state({"_view_count": 0})
    assert not getattr(new, trait)


@pytest.mark.parametrize(
    ("low", "high", "step", "second"),
    [
        (0, 1e-4, 1e-5, "0.00001"),
        (0, 1e-4, 2.5e-5, "0.000025"),
        (0, 1e-8, 1e-10, "1.00e-10"),
        (0.05, 10, 1, "1.05"),
        (0, 3e7, 1.5e6, "1.50e+06"),
        (0, 90, 10, "10"),
    ],
)
def test_a_slider_shows_its_value(low, high, step, second):
    assert format(low + step, course.slider("x", low, high, low, step).readout_format) == second


@pytest.mark.parametrize("value", [3, 3.01, 10, 37, 299, 300])
def test_a_logarithmic_slider_opens_on_any_value(value):
    assert as_a_browser_opens(course.slider("x", 3, 300, value)) == pytest.approx(value, rel=1e-9)


MODEL = """
gain = 2
def helper(x): return gain * x
def model(x, lift=0): return "a line", {"y": ([0, 1], [lift, helper(x)], "-")}
"""


@pytest.mark.parametrize(
    ("cell", "is_checked"),
    [
        ("", True),
        (f"# Only a comment is new.\n{MODEL}", True),
        (MODEL.replace("[0, 1]", "[0, 2]"), False),
        (MODEL.replace("lift=0", "lift=1"), False),
        (MODEL.replace('"y"', '"z"'), False),
        (MODEL.replace('"-"', '"--"'), False),
        (MODEL.replace("(x, lift", "(x, more, lift"), False),
        ("def helper(x): return 0", False),
        ("gain = 3", False),
    ],
)
def test_a_still_is_not_passed_once_its_model_is_edited(
    cell, is_checked, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(check, "_screen_png", lambda figure: b"")
    monkeypatch.setattr(check, "reference_dir", lambda: tmp_path)
    monkeypatch.setattr(checks, "is_quiet", False)
    names = {"__name__": "__main__"}
    exec(MODEL, names)
    explorer = course.Explorer(names["model"], [{}], x=course.slider("x (m)", 0, 3, 1, 1))
    with monkeypatch.context() as patch:  # the picture as it is staged is its own reference
        patch.setenv(checks.STAGING_VARIABLE, str(tmp_path))
        explorer.still("line")
    capsys.readouterr()
    exec(cell, names)
    explorer.still("line")
    out = capsys.readouterr().out
    assert ("✓" in out, "✗" in out, "Out of date" in out) == (is_checked, *[not is_checked] * 2)


@pytest.mark.parametrize(("step", "words"), [(None, "low = 0"), (0, "step = 0")])
def test_a_slider_that_cannot_work_is_refused(step, words):
    with pytest.raises(ValueError, match=words):
        course.slider("x", 0, 1, 0.5, step)
