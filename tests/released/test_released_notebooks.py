"""Students keep their notebooks, so every release's must run on today's library."""

import json
import re
from pathlib import Path

import pytest

from dustline.cli.runner import printed_lines, run_and_check
from dustline.course.checks import Result

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/version.txt"))
# Each kernel runs this first. A picture is still drawn and checked, but not packed into files.
DRAW_ONLY = """
from unittest import mock
from matplotlib.backends.backend_agg import FigureCanvasAgg

def draw(figure, canvas=FigureCanvasAgg):
    canvas(figure).draw()
    return b""

mock.patch("dustline.course.figures.check._screen_png", draw).start()
mock.patch("dustline.course.figures.check._stage").start()
del mock, FigureCanvasAgg, draw
"""


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_they_run_with_no_exception_no_warning_and_no_cross(release, tmp_path, monkeypatch):
    (tmp_path / "start.py").write_text(DRAW_ONLY)
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "start.py"))
    notebooks, results = run_and_check(sorted(release.glob("*.ipynb")), tmp_path)
    cells = [cell for notebook in notebooks for cell in notebook.cells if "outputs" in cell]
    outputs = [output for cell in cells for output in cell.outputs]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    lines = [line for notebook in notebooks for line in printed_lines(notebook)]
    assert not [line for line in lines if "✗" in line]
    matched = {result.figure for result in results if result.figure and result.has_passed}
    references = json.loads((release / "references.json").read_bytes())
    # A sketch is stored, so it is not checked; the picture must be there.
    for cell in (cell for cell in cells if "course.sketch(" in cell.source):
        (picture,) = (output.data for output in cell.outputs)
        assert picture["image/png"]
        matched.add(picture["text/plain"].removeprefix("<Figure ")[:-1])
    assert matched == {Path(name).stem for name in references}
    solutions = [cell for cell in cells if "course.reveal(" in cell.source]
    assert solutions
    for cell in solutions:
        for number in re.findall(r'course\.reveal\(\s*"(.*?)"', cell.source):
            assert Result(True, f"Solution {number} passes its check") in results
