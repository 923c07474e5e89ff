import csv
import shutil
import subprocess
import sys

import matplotlib as mpl
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

from dustline import course
from dustline.cli.runner import read_notebook
from dustline.course.figures import look as figure_look
from dustline.course.figures import numbers as figure_numbers
from dustline.course.files import course_root, write_whole

CHANGED = "✗ mine is no longer the book's picture"


@pytest.fixture
def checkout(tmp_path):
    """A copy of the references, and of chapter 6 as far as the paper's Fig. 7."""
    shutil.copytree(course_root() / "figures" / "reference", tmp_path / "figures" / "reference")
    notebook = read_notebook(course_root() / "notebooks" / "06_replication.ipynb")
    last = next(i for i, cell in enumerate(notebook.cells) if '"fig7"' in cell.source)
    notebook.cells = notebook.cells[: last + 1]
    (tmp_path / "notebooks").mkdir()
    nbformat.write(notebook, tmp_path / "notebooks" / "06.ipynb")
    return tmp_path


def nbval(checkout):
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "notebooks"]
    return subprocess.run(command, cwd=checkout, capture_output=True, encoding="utf-8")


def test_moving_one_point_by_a_thousandth_fails_nbval(checkout):
    path = checkout / "figures" / "reference" / "fig7.csv"
    rows = list(csv.reader(path.read_text().splitlines()))
    rows[300][3] = str(float(rows[300][3]) * 1.001)
    path.write_text("\n".join(map(",".join, rows)))
    run = nbval(checkout)
    assert run.returncode == 1
    assert "1 failed" in run.stdout
    assert 'course.show(fig, "fig7"' in run.stdout
    assert "Unexpected output fields from running code: {'stdout'}" in run.stdout


SETTINGS = {
    "figure.autolayout": True,
    "text.usetex": True,
    "font.family": "serif",
    "font.size": 20,
    "lines.linewidth": 5,
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "axes.autolimit_mode": "round_numbers",
    "image.origin": "upper",
}


def test_the_readers_matplotlib_settings_change_no_pixel():
    def picture(settings):
        with mpl.rc_context(settings):
            course.use_style()
            figure, axes = plt.subplots()
            draw(axes)
            plt.close(figure)
            return course.figures.check._screen_png(figure)

    assert picture(SETTINGS) == picture({})


@pytest.fixture
def notice(checkout, monkeypatch, capsys):
    """Show a figure as a reader's notebook would, and return the one line printed under it."""
    monkeypatch.chdir(checkout / "notebooks")
    shown = []
    monkeypatch.setattr(
        course.figures.check, "display", lambda bundle, **options: shown.append(bundle)
    )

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


def store(draw, folder):
    figure, axes = plt.subplots()
    draw(axes)
    plt.close(figure)
    write_whole(folder / "mine.csv", figure_numbers.to_csv(figure_numbers.plotted_numbers(figure)))
    write_whole(folder / "mine.json", figure_look.to_json(figure_look.look(figure)))


def test_an_edit_gives_a_picture_and_a_notice_and_writes_nothing(notice, checkout):
    (checkout / "figures" / "reference" / "mine.csv").write_text("x,line_y\n0,1\n1,2\n")
    assert notice(lambda axes: axes.plot([1, 2])) == "✓ mine matches its reference"
    assert "point 2 of line_y is 2.002" in notice(lambda axes: axes.plot([1, 2.002]))
    assert "3 points, not 2" in notice(lambda axes: axes.plot([1, 2, 3]))
    assert "labels are not the same" in notice(lambda axes: axes.plot([1, 2], label="new"))
    assert "no reference" in notice(lambda axes: axes.plot([1, 2]), name="unknown")


def test_what_the_check_cannot_read_does_not_pass(notice):
    assert "PathCollection" in notice(lambda axes: axes.scatter([1], [2]))
    assert "no map of one quantity" in notice(lambda axes: axes.imshow([[[1.0, 0, 0]]]))
    assert "NaN" in notice(lambda axes: axes.imshow([[1, np.nan]]))
    assert "NaN" in notice(lambda axes: axes.plot([1, np.nan]))
    assert "AxLine" in notice(lambda axes: axes.axline((0, 0), slope=2))
    assert "PolarAxes" in notice(lambda axes: axes.figure.add_subplot(projection="polar"))
    turn = mpl.transforms.Affine2D().rotate_deg(30)
    assert "transform" in notice(lambda axes: axes.plot([1, 2], transform=turn + axes.transData))
    assert "transform" in notice(lambda axes: axes.annotate("a", (0, 0), xycoords=turn))


@pytest.mark.parametrize(
    "places", [["sand", "silt", "clay"], np.arange("2020-01", "2020-04", dtype="datetime64[M]")]
)
def test_text_on_an_axis_of_categories_or_dates_is_read(notice, checkout, places):
    def labelled(axes, at=0, places=places):
        axes.plot(places[:2], [1, 2])
        axes.text(places[at], 1, "here")
        axes.annotate("there", (places[1], 2), (places[0], 2))

    store(labelled, checkout / "figures" / "reference")
    assert notice(labelled).startswith("✓")
    assert CHANGED in notice(lambda axes: labelled(axes, at=1))
    assert CHANGED in notice(lambda axes: labelled(axes, places=[places[2], places[1]]))


def test_a_released_drawing_passes_but_not_in_todays_chapters(notice, checkout, monkeypatch):
    old, new = (lambda axes: axes.plot([1, 2])), (lambda axes: axes.plot([1, 3]))
    store(old, checkout / "figures" / "released" / "first")
    store(new, checkout / "figures" / "reference")
    assert CHANGED in notice(old)
    monkeypatch.delenv(course.figures.check.TODAY_ONLY_VARIABLE)
    assert notice(old) == notice(new) == "✓ mine matches its reference"
    assert notice(lambda axes: axes.plot([1, 4])).endswith(
        "its curves or their names have changed."
    )
    assert notice(lambda axes: axes.plot([1, 3], "r")).endswith("colours or axes have changed.")


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_a_label_outside_a_narrowed_range_does_not_crush_the_picture(notice, scale):
    drawn = []

    def narrowed(axes):
        drawn.append(axes)
        axes.figure.set_layout_engine("constrained")
        axes.plot([1, 10], [1, 2])
        axes.set_xscale(scale)
        course.label(axes, 5, 1.5, "inside")
        course.label(axes, 6000, 1.5, "far to the right")
        axes.annotate("far below", (5, 1.5), (5, -40), arrowprops={"arrowstyle": "->"})

    notice(narrowed)
    assert min(drawn[0].get_position().size) > 0.7
    assert not drawn[0].texts[0].get_clip_on()


@pytest.mark.parametrize(
    ("content", "start"),
    [
        (b"\xef\xbb\xbfx,line_y\r\n0,1\r\n1,2\r\n\r\n", "✓"),
        (b"x,line_y\n0,1\n1,nan\n", CHANGED),
        (b"x;line_y\n0;1\n1;2\n", "✗ mine was not checked"),
        ("x,line_y\n0,1\n1,2\n".encode("utf-16"), "✗ mine was not checked"),
        (b"", "✗ mine was not checked"),
    ],
)
def test_a_reference_saved_by_another_program(notice, checkout, content, start):
    (checkout / "figures" / "reference" / "mine.csv").write_bytes(content)
    assert notice(lambda axes: axes.plot([1, 2])).startswith(start)


def draw(axes):
    course.Map([0, 1, 2], [0, 1], np.array([[0, 1e-17, 0], [-1, 0.5, 1]]), -1, 1).draw(axes, "E")
    axes.plot([0, 1], [0, 1], label="TM")
    axes.plot([0, 1], [1, 0], label="TE")
    axes.axvspan(0, 0.2, alpha=0.2)
    axes.annotate("here", (0, 0), (1, 1), arrowprops={"arrowstyle": "->"})
    axes.set(xlabel="z (mm)", ylabel="x (mm)", title="A point", xticks=[0, 1])
    axes.figure.suptitle("Over all")
    axes.legend()


@pytest.fixture
def after(notice, checkout):
    """Store the references of `draw`, and return the notice for it after a change."""
    store(draw, checkout / "figures" / "reference")
    return lambda change: notice(lambda axes: (draw(axes), change(axes)))


CHANGES = {
    "swapped legend": lambda axes: axes.legend(axes.lines, ["TE", "TM"]),
    "swapped handles": lambda axes: axes.legend(axes.lines[::-1], ["TM", "TE"]),
    "no legend": lambda axes: axes.get_legend().remove(),
    "hidden curve": lambda axes: axes.lines[0].set_visible(False),
    "clear curve": lambda axes: axes.lines[0].set_alpha(0),
    "white curve": lambda axes: axes.lines[0].set_color("white"),
    "no width": lambda axes: axes.lines[0].set_linewidth(0),
    "no line": lambda axes: axes.lines[0].set_linestyle("none"),
    "steps": lambda axes: axes.lines[0].set_drawstyle("steps"),
    "under the map": lambda axes: axes.lines[0].set_zorder(-1),
    "other coordinates": lambda axes: axes.lines[0].set_transform(axes.transAxes),
    "opaque box": lambda axes: axes.patches[0].set_alpha(1),
    "title": lambda axes: axes.set_title("Another point"),
    "overall title": lambda axes: axes.figure.suptitle("Under all"),
    "unit's case": lambda axes: axes.set_xlabel("z (Mm)"),
    "words": lambda axes: axes.texts[0].set_text("there"),
    "arrow": lambda axes: axes.texts[0].arrow_patch.set_arrowstyle("<-"),
    "cropped": lambda axes: axes.set_xlim(0, 0.5),
    "reversed": lambda axes: axes.invert_yaxis(),
    "scale": lambda axes: axes.set_yscale("symlog"),
    "tick labels": lambda axes: axes.set_xticklabels(["10", "20"]),
    "hidden axes": lambda axes: axes.set_visible(False),
    "aspect": lambda axes: axes.set_aspect(3),
    "colour range": lambda axes: axes.images[0].set_clim(-2, 2),
    "colours reversed": lambda axes: axes.images[0].set_cmap("RdBu"),
    "bar's label": lambda axes: axes.images[0].colorbar.set_label("H"),
    "one cell": lambda axes: axes.images[0].set_data([[0, 0, 0], [-1, 0.5005, 1]]),
    "map upside down": lambda axes: setattr(axes.images[0], "origin", "upper"),
    "map moved": lambda axes: axes.images[0].set_extent((0, 3, -0.5, 1.5)),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_in_what_a_picture_says_is_noticed(after, change):
    assert after(CHANGES[change]).startswith(CHANGED)


def test_fonts_sizes_and_rounding_are_not_noticed(after):
    def restyle(axes):
        axes.figure.set_size_inches(4, 3)
        axes.images[0].set_data([[3e-17, 0, 0], [-1, 0.5, 1]])
        for text in axes.figure.findobj(mpl.text.Text):
            text.set(fontfamily="serif", fontsize=7)

    assert after(restyle) == "✓ mine matches its reference"


@pytest.mark.parametrize("content", [b"", b"[]", b'{"figure": 1}', b"\xff"])
def test_a_damaged_look_is_not_a_pass(after, checkout, content):
    (checkout / "figures" / "reference" / "mine.json").write_bytes(content)
    assert "mine.json is damaged" in after(lambda axes: None)
