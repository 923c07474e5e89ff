"""The look of every picture."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import matplotlib as mpl
import matplotlib.style
from IPython.core.getipython import get_ipython
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Annotation

from .. import checks
from ..explore.watch import follow_cells
from ..folded import guard_folded_cells

# Okabe and Ito's colour-blind safe set as matplotlib ships it, the most distinct colours first.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9"]

# On top of matplotlib's defaults, so that nothing of a reader's matplotlibrc gets through.
_STYLE: Any = [
    "default",
    {
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.grid": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": "medium",
        "axes.xmargin": 0.01,
        "axes.ymargin": 0.07,
        "grid.color": "0.9",
        "figure.constrained_layout.use": True,
        "figure.figsize": (7.5, 3.4),
        "figure.titlesize": "large",
        "legend.frameon": False,
        "legend.fontsize": 9,
        "pdf.fonttype": 42,
    },
]
# An explorer is projected in a lecture room.
_LARGE: Any = {"font.size": 13, "legend.fontsize": 12, "lines.linewidth": 2.2}


def use_style(*, quiet: bool = False) -> None:
    """Give every later figure the course's look, whatever matplotlib's settings were.

    With `quiet`, the checks of pictures, quoted numbers and solutions speak only when they fail.
    In a notebook, an error in a later folded cell becomes one ✗ line.
    """
    checks.is_quiet = quiet
    mpl.style.use(_STYLE)
    shell = get_ipython()
    if shell is not None:
        guard_folded_cells(shell)
        follow_cells(shell)


@contextmanager
def course_style() -> Iterator[None]:
    with mpl.style.context(_STYLE):
        yield


def explorer_style() -> AbstractContextManager[None]:
    return mpl.style.context([*_STYLE, _LARGE])


def label(axes: Axes, x: float, y: float, text: str, colour: str = "black") -> None:
    """Name a curve or a region where it is, with `text` centred on the point (x, y)."""
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1.5}
    axes.text(x, y, text, color=colour, ha="center", va="center", fontsize="large", bbox=backing)


def arrow(
    axes: Axes,
    start: tuple[float, float],
    end: tuple[float, float],
    colour: str = "black",
    style: str = "->",
) -> None:
    """Draw an arrow of a sketch; a `style` of "<->" gives it two heads."""
    look = {"arrowstyle": style, "color": colour, "lw": 1.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


def write(
    axes: Axes, x: float, y: float, text: str, colour: str = "black", size: float = 11
) -> None:
    """Put words in a sketch, centred on (x, y). Unlike a `label`, they hide nothing behind them."""
    axes.text(x, y, text, color=colour, fontsize=size, ha="center", va="center")


def drop_stray_labels(figure: Figure) -> None:
    """A narrower range leaves labels far outside the axes, and room for them would crush it."""
    for axes in figure.axes:
        axes.get_xlim()  # which settles the automatic limits
        near = axes.bbox.expanded(1.3, 1.3)
        for text in axes.texts:
            # An arrow's own coordinates are settled only when its extent is asked for.
            is_seen = text.get_window_extent().width > 0
            place = text.get_transform().transform(text.get_unitless_position())
            if is_seen and not near.contains(*place):
                clipped = {"in_layout": False, "clip_on": True, "clip_box": axes.bbox}
                text.set(**clipped)
                if isinstance(text, Annotation) and text.arrow_patch is not None:
                    text.arrow_patch.set(**clipped)
