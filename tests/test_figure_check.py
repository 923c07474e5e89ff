import csv
import os
import shutil
import subprocess
import sys

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

from dustline import course
from dustline.course.files import course_root
from dustline.course.runner import read_notebook


@pytest.fixture
def checkout(tmp_path):
    """A copy of the references, and of chapter 6 as far as Fig. 2."""
    shutil.copytree(course_root() / "figures" / "reference", tmp_path / "figures" / "reference")
    notebook = read_notebook(course_root() / "notebooks" / "06_replication.ipynb")
    last = next(i for i, cell in enumerate(notebook.cells) if '"fig2"' in cell.source)
    notebook.cells = notebook.cells[: last + 1]
    (tmp_path / "notebooks").mkdir()
    nbformat.write(notebook, tmp_path / "notebooks" / "06.ipynb")
    return tmp_path


def nbval(checkout, **env):
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "notebooks"]
    return subprocess.run(
        command, cwd=checkout, env=os.environ | env, capture_output=True, encoding="utf-8"
    )


def test_moving_one_point_by_a_thousandth_fails_nbval(checkout):
    path = checkout / "figures" / "reference" / "fig2.csv"
    rows = list(csv.reader(path.read_text().splitlines()))
    rows[300][3] = str(float(rows[300][3]) * 1.001)
    path.write_text("\n".join(map(",".join, rows)))
    run = nbval(checkout)
    assert run.returncode == 1
    assert "1 failed" in run.stdout
    assert "point 300 of" in run.stdout


def test_another_font_passes_nbval(checkout):
    (checkout / "fonts.rc").write_text("font.family: serif\nfont.size: 12\n")
    run = nbval(checkout, MATPLOTLIBRC=str(checkout / "fonts.rc"))
    assert run.returncode == 0, run.stdout


@pytest.fixture
def notice(checkout, monkeypatch, capsys):
    """Show a figure as a reader's notebook would, and return the one line printed under it."""
    monkeypatch.chdir(checkout / "notebooks")
    shown = []
    monkeypatch.setattr(course.output, "display", lambda bundle, raw: shown.append(bundle))

    def notice(draw, name="mine"):
        before = {path: path.read_bytes() for path in checkout.rglob("*.*")}
        figure, axes = plt.subplots()
        draw(axes)
        course.show(figure, name)
        assert shown.pop()["image/png"].startswith(b"\x89PNG")
        assert before == {path: path.read_bytes() for path in checkout.rglob("*.*")}
        (line,) = capsys.readouterr().out.splitlines()
        return line

    return notice


def test_an_edit_gives_a_picture_and_a_notice_and_writes_nothing(notice, checkout):
    (checkout / "figures" / "reference" / "mine.csv").write_text("x,line_y\n0,1\n1,2\n")
    assert notice(lambda axes: axes.plot([1, 2])) == "✓ mine matches its reference"
    assert "point 2 of line_y is 2.002" in notice(lambda axes: axes.plot([1, 2.002]))
    assert "3 points, not 2" in notice(lambda axes: axes.plot([1, 2, 3]))
    assert "labels are not the same" in notice(lambda axes: axes.plot([1, 2], label="new"))
    assert "no reference" in notice(lambda axes: axes.plot([1, 2]), name="unknown")


def test_what_the_check_cannot_read_does_not_pass(notice):
    assert "PathCollection" in notice(lambda axes: axes.scatter([1], [2]))
    assert "AxesImage" in notice(lambda axes: axes.imshow([[1]]))
    assert "NaN" in notice(lambda axes: axes.plot([1, np.nan]))


@pytest.mark.parametrize(
    ("content", "start"),
    [
        (b"\xef\xbb\xbfx,line_y\r\n0,1\r\n1,2\r\n\r\n", "✓"),
        (b"x,line_y\n0,1\n1,nan\n", "✗ mine differs"),
        (b"x;line_y\n0;1\n1;2\n", "✗ mine was not checked"),
        ("x,line_y\n0,1\n1,2\n".encode("utf-16"), "✗ mine was not checked"),
        (b"", "✗ mine was not checked"),
    ],
)
def test_a_reference_saved_by_another_program(notice, checkout, content, start):
    (checkout / "figures" / "reference" / "mine.csv").write_bytes(content)
    assert notice(lambda axes: axes.plot([1, 2])).startswith(start)
