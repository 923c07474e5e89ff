import contextlib
import io
from itertools import product

import ipywidgets as widgets
import matplotlib as mpl
import numpy as np
import pytest

from dustline import course
from dustline.course.files import notebook_paths
from dustline.course.runner import read_notebook

LESSONS = [path for path in notebook_paths() if path.name[:2] not in ("00", "06")]


def ends(control):
    if isinstance(control, widgets.Dropdown):
        return control.options[0], control.options[-1]
    if isinstance(control, widgets.FloatLogSlider):
        return 10**control.min, 10**control.max
    return control.min, control.max


@pytest.fixture(params=LESSONS, ids=lambda path: path.stem)
def explorers(request, monkeypatch):
    """Run a lesson here, without its solutions, so that a fault in a callback reaches the test."""
    monkeypatch.setattr(course.output, "_screen_png", lambda figure: b"")
    names = {}
    with mpl.rc_context(), contextlib.redirect_stdout(io.StringIO()):
        for cell in read_notebook(request.param).cells:
            if cell.cell_type == "code" and "solution" not in cell.metadata.get("tags", []):
                exec(cell.source, names)
    return [value for value in names.values() if isinstance(value, course.Explorer)]


def test_every_control_reaches_both_ends_and_changes_the_picture(explorers):
    assert explorers
    for explorer in explorers:
        controls = list(explorer._controls.values())
        for control in controls:
            assert control.description.endswith(")"), "a control names its unit in brackets"
            opening = control.value
            for end in ends(control):
                before, was = explorer._image.value, control.value
                control.value = end
                assert was == end or explorer._image.value != before, control.description
            control.value = opening
        for corner in product(*map(ends, controls)):
            for control, end in zip(controls, corner, strict=True):
                control.value = end
            assert "nan" not in explorer._caption.value.lower()


def test_a_nan_in_a_model_is_an_error_that_the_reader_sees():
    control = course.slider("x (m)", 0, 1, value=0, step=0.5)
    explorer = course.Explorer(
        lambda x: ("", {"y": ([0, 1], [0, np.nan if x else 1])}), [{}], x=control
    )
    with pytest.raises(ValueError, match="NaN"):
        control.value = 1
    assert "NaN" in explorer._caption.value
