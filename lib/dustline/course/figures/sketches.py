"""The drawings that open the lessons, kept here so that the notebooks show only physics."""

from collections.abc import Callable, Sequence

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from numpy import cos, linspace, pi, sin

from .check import show
from .style import COLOURS

Point = tuple[float, float]
_BLUE, _ORANGE, _GREEN = COLOURS[:3]
_EARTHS = ("#f3e5c0", "#e3cfa3", "#cfb48a")


def _label(axes: Axes, x: float, y: float, text: str, colour: str = "black") -> None:
    axes.text(x, y, text, ha="center", va="center", color=colour)


def _arrow(axes: Axes, start: Point, end: Point, colour: str = "black", style: str = "->") -> None:
    look = {"arrowstyle": style, "color": colour, "lw": 1.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


def _slabs(axes: Axes, edges: Sequence[float], bottom: float = 0, height: float = 4) -> None:
    for left, right, colour in zip(edges, edges[1:], _EARTHS, strict=False):
        axes.add_patch(Rectangle((left, bottom), right - left, height, color=colour, lw=0))


def _circle(axes: Axes, x: float, y: float, radius: float) -> None:
    turn = linspace(0, 2 * pi, 61)
    axes.plot(x + radius * cos(turn), y + radius * sin(turn), color="#8a6d3b")


def _line_model(axes: Axes) -> None:
    _slabs(axes, [2.5, 4.8, 7.1, 9.4], 0.9, 2.3)
    for y in (1.2, 2.9):
        axes.plot([0.3, 11.2], [y, y], "k", [2.5, 4.8, 7.1, 9.4], [y] * 4, "ko")
    axes.plot([11.2, 11.2], [1.2, 2.9], "k")
    axes.add_patch(Rectangle((10.75, 1.7), 0.9, 0.7, fc="white", ec="black", zorder=3))
    _label(axes, 11.2, 2.05, r"$\eta_0$")
    for i, name in enumerate(["sand", "silt", "clay"], start=1):
        middle = 1.35 + 2.3 * i
        _label(axes, middle, 3.55, name)
        _label(axes, middle, 2.05, rf"$\eta_{i},\ \gamma_{i}$")
        _arrow(axes, (middle - 1.15, 0.6), (middle + 1.15, 0.6), style="<->")
        _label(axes, middle, 0.25, f"$l_{i}$")
    _label(axes, 1.3, 3.55, r"air, $\eta_0$")
    _label(axes, 10.5, 3.55, "air")
    for start, end, name, colour in [
        ((0.8, 2.4), (2.2, 2.4), "1", _BLUE),
        ((2.2, 1.7), (0.8, 1.7), "$r$", _ORANGE),
    ]:
        _arrow(axes, start, end, colour)
        _label(axes, 0.5, start[1], name, colour)
    _arrow(axes, (9.6, 2.05), (10.5, 2.05), _GREEN)
    _label(axes, 10, 2.4, "$t$", _GREEN)


def _boundary(axes: Axes) -> None:
    _slabs(axes, [6, 11.5], 0.6, 3.4)
    _label(axes, 3.5, 3.6, r"medium 1: $\eta_1,\ \gamma_1$")
    _label(axes, 8.7, 3.6, r"medium 2: $\eta_2,\ \gamma_2$")
    for start, end, text, colour in [
        ((2, 2.4), (5, 2.4), r"incident, $e^{-\gamma_1 z}$", _BLUE),
        ((5, 1.1), (2, 1.1), r"reflected, $r\,e^{+\gamma_1 z}$", _ORANGE),
        ((7.2, 1.8), (10.2, 1.8), r"transmitted, $t\,e^{-\gamma_2 z}$", _GREEN),
    ]:
        _arrow(axes, start, end, colour)
        _label(axes, (start[0] + end[0]) / 2, start[1] + 0.4, text, colour)
    _arrow(axes, (1, 0.6), (11.9, 0.6))
    _label(axes, 6, 0.25, "$z = 0$")
    _label(axes, 11.7, 0.25, "$z$")


def _echoes(axes: Axes) -> None:
    _slabs(axes, [4, 8])
    _arrow(axes, (1.5, 3.9), (4, 3.6), _BLUE)
    for k, name in enumerate(["one pass", "first echo", "second echo"]):
        y = 3.6 - 1.2 * k
        _arrow(axes, (4, y), (8, y - 0.6), _BLUE)
        _arrow(axes, (4, y), (2.2, y - 0.3), _ORANGE)
        _arrow(axes, (8, y - 0.6), (9.6, y - 0.85), _GREEN)
        _label(axes, 10.8, y - 0.85, name, _GREEN)
        if k < 2:
            _arrow(axes, (8, y - 0.6), (4, y - 1.2), _BLUE)
    _label(axes, 1.1, 2.1, "these add\nup to $r$", _ORANGE)
    _label(axes, 6, 0.25, r"slab: $\eta,\ \gamma,\ l$")


def _rays(axes: Axes) -> None:
    _slabs(axes, [6, 10])
    axes.plot([2.5, 10], [2, 2], "k:")
    _arrow(axes, (4, 0.1), (6, 2), _BLUE)
    _arrow(axes, (6, 2), (4, 3.9), _ORANGE)
    _arrow(axes, (6, 2), (9, 3.1), _GREEN)
    _label(axes, 5.1, 1.65, r"$\theta$")
    _label(axes, 5.1, 2.35, r"$\theta$")
    _label(axes, 8.1, 2.35, r"$\theta_1$")
    _arrow(axes, (4.4, 0.48), (3.55, 1.38))
    _label(axes, 4.05, 1.2, "$E$")
    axes.plot([3.55, 3.55, 4.4], [1.38, 0.48, 0.48], "k--", linewidth=0.8)
    _label(axes, 3.0, 0.93, r"$E\cos\theta$")
    _label(axes, 4.4, 0.48, "⊙")
    _label(axes, 4.8, 0.35, "$H$")
    _label(axes, 1.7, 3.4, "TM (drawn): $H$ out of the page")
    _label(axes, 1.7, 2.9, "TE: $E$ out of the page")
    _arrow(axes, (10.6, 1), (11.6, 1))
    _arrow(axes, (10.6, 1), (10.6, 2))
    _label(axes, 11.85, 1, "$z$")
    _label(axes, 10.6, 2.3, "$x$")


def _sphere(axes: Axes) -> None:
    _circle(axes, 6, 2, 1.4)
    for y in (0.8, 2, 3.2):
        _arrow(axes, (1.5, y), (3.9, y), _BLUE)
        _arrow(axes, (8.1, y), (10.5, y), _BLUE)
    for y, half_width in ((1.3, 0.95), (2, 1.15), (2.7, 0.95)):
        _label(axes, 6 - half_width, y, "−", _ORANGE)
        _label(axes, 6 + half_width, y, "+", _ORANGE)
    _arrow(axes, (5.4, 2), (6.6, 2), _BLUE)
    _label(axes, 2.7, 3.65, "applied field $E_0$", _BLUE)
    _label(axes, 6, 2.45, "weaker", _BLUE)
    _label(axes, 6, 3.75, r"grain, $\varepsilon_s$")
    _label(axes, 6, 0.25, "radius $a$")


def _power(axes: Axes) -> None:
    _slabs(axes, [3.5, 5.2, 6.9, 8.6], 0, 2.8)
    for start, end, text, colour in [
        ((0.7, 1.9), (3.3, 1.9), "incident", _BLUE),
        ((3.3, 0.6), (0.7, 0.6), "reflected", _ORANGE),
        ((8.8, 1.3), (11.4, 1.3), "transmitted", _GREEN),
    ]:
        _arrow(axes, start, end, colour)
        _label(axes, (start[0] + end[0]) / 2, start[1] + 0.35, text, colour)
    for x, name in zip((4.35, 6.05, 7.75), ("sand", "silt", "clay"), strict=True):
        _arrow(axes, (x, 1.6), (x, 3.3))
        _label(axes, x, 0.9, name)
    _label(axes, 6.05, 3.65, "heat")


def _grain(axes: Axes) -> None:
    x = linspace(0, 5, 101)
    for start, radius, text in [
        (0.3, 0.15, "small: one field throughout"),
        (6.7, 1.1, "large: the field varies across it"),
    ]:
        axes.plot(start + x, 2.2 + 0.8 * sin(2 * pi * x / 5), color=_BLUE)
        _circle(axes, start + 1.25 + radius, 2.2, radius)
        _label(axes, start + 2.5, 0.5, text)
    _arrow(axes, (0.3, 3.5), (5.3, 3.5), style="<->")
    _label(axes, 2.8, 3.8, r"$\lambda$")


def _link(axes: Axes) -> None:
    for step in range(8):
        box = Rectangle((2.4 + 0.4 * step, 0.6), 7.2 - 0.8 * step, 2.7, lw=0)
        box.set(color=_EARTHS[2], alpha=0.13)
        axes.add_patch(box)
    axes.plot([0.3, 11.7], [0.6, 0.6], "k")
    for x, marker, name in ((1.1, "<", "transmitter"), (10.9, ">", "receiver")):
        axes.plot([x, x], [0.6, 2.2], "k", [x], [2.2], f"k{marker}", markersize=12)
        _label(axes, x, 0.25, name)
    _arrow(axes, (1.6, 2.2), (10.4, 2.2), _BLUE)
    _label(axes, 6, 3.65, "a storm: dense in the middle, with no sharp edge")


_SKETCHES: dict[str, Callable[[Axes], None]] = {
    "00_line_model": _line_model,
    "01_boundary": _boundary,
    "02_echoes": _echoes,
    "03_rays": _rays,
    "04_sphere": _sphere,
    "05_power": _power,
    "07_grain": _grain,
    "08_link": _link,
}


def sketch(name: str, alt_text: str = "") -> None:
    """Show one of the course's drawings; `alt_text` is as for `show`."""
    if name not in _SKETCHES:
        raise ValueError(f"name = {name!r} is no sketch; give one of {list(_SKETCHES)}")
    figure, axes = plt.subplots(figsize=(7.5, 2.6))
    _SKETCHES[name](axes)
    axes.set(xlim=(0, 12), ylim=(0, 4), aspect="equal")
    axes.set_axis_off()
    show(figure, name, alt_text)
