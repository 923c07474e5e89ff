"""What a lesson prints. nbval compares these lines, so a check that fails here fails there."""

import io
import os
import re
from pathlib import Path
from types import ModuleType
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from .._checks import optional_package
from . import figure_check
from .files import reference_dir

# Set by the runner to a folder of its own. Without it, a notebook writes no file.
STAGING_VARIABLE = "DUSTLINE_STAGING"
PASSED, FAILED = "✓", "✗"
# The colour-blind safe set that ships with matplotlib, with its most distinct colours first.
_PALETTE = plt.style.library["seaborn-v0_8-colorblind"]["axes.prop_cycle"].by_key()["color"]
COLOURS = [_PALETTE[index] for index in (0, 2, 1, 3, 5)]


def use_style() -> None:
    """Give every later figure the course's look."""
    style: Any = {
        "axes.prop_cycle": plt.cycler(color=COLOURS),
        "axes.grid": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": "medium",
        "axes.xmargin": 0.01,
        "axes.ymargin": 0.07,
        "grid.color": "0.9",
        "figure.constrained_layout.use": True,
        "figure.figsize": (7.5, 3.4),
        "legend.frameon": False,
        "legend.fontsize": 9,
        "pdf.fonttype": 42,
    }
    mpl.rcParams.update(style)


def is_paper_figure(name: str) -> bool:
    return re.fullmatch(r"fig\d", name) is not None


def _screen_png(figure: Figure) -> bytes:
    """A palette PNG, a third of the size of a full-colour one."""
    drawn, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(drawn, format="png", dpi=110, pil_kwargs={"compress_level": 0})
    with Image.open(drawn) as image:
        image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(packed, "png")
    return packed.getvalue()


def _stage(figure: Figure, name: str, columns: dict[str, figure_check.Column]) -> None:
    folder = os.environ.get(STAGING_VARIABLE)
    if folder is None:
        return
    Path(folder, f"{name}.csv").write_bytes(figure_check.to_csv(columns))
    if is_paper_figure(name):
        figure.set_layout_engine("none")  # already laid out
        figure.savefig(Path(folder, f"{name}.png"), dpi=300, metadata={"Software": None})
        undated = {"CreationDate": None, "Creator": None, "Producer": None}
        figure.savefig(Path(folder, f"{name}.pdf"), metadata=undated)


def show(figure: Figure, name: str) -> None:
    """Display a figure, and say in one line whether its numbers match the reference `name`."""
    if not re.fullmatch(r"[\w-]+", name):
        raise ValueError(f"name = {name!r} is a file's name; use letters, digits, _ and - only")
    plt.close(figure)  # or the notebook would show it a second time, unchecked
    display({"image/png": _screen_png(figure), "text/plain": f"<Figure {name}>"}, raw=True)
    try:
        columns = figure_check.plotted_numbers(figure)
        _stage(figure, name, columns)
        difference = figure_check.difference(columns, reference_dir() / f"{name}.csv")
    except figure_check.UnreadableError as error:
        print(f"{FAILED} {name} was not checked: {error}")
        return
    if difference:
        print(f"{FAILED} {name} differs from its reference, as it will after an edit: {difference}")
    else:
        print(f"{PASSED} {name} matches its reference")


def agree(subject: str, first: ArrayLike, second: ArrayLike, within: float = 1e-9) -> None:
    """Say whether two routes to a quantity agree, `within` that part of its largest value."""
    gap, size = np.max(abs(np.subtract(first, second))), np.max(np.abs(second))
    if gap <= within * size:
        print(f"{PASSED} {subject}: they agree to {within:g}")
    else:
        print(f"{FAILED} {subject}: they differ by {gap:.3g} in {size:.3g}")


def need(module: str) -> ModuleType:
    """Import a package of the `course` extra, or say how to get it."""
    return optional_package(module, "This chapter")


def markdown(text: str) -> None:
    """Display computed Markdown, such as a table."""
    display({"text/markdown": text}, raw=True)
