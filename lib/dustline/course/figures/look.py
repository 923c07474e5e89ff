"""Read what a figure says about its numbers: its words, its legends, and how each thing is drawn.

Only what the notebook chose is read. Fonts, and the limits, ticks and places that matplotlib
chooses, are left out, since they change with its version.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.category import StrCategoryFormatter
from matplotlib.colors import to_hex, to_rgba
from matplotlib.dates import AutoDateFormatter
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from .numbers import UnreadableError, panels, with_subfigures

Look = dict[str, dict[str, Any]]
_PLAIN_TICKS = (ticker.ScalarFormatter, ticker.LogFormatter, AutoDateFormatter)


def _colour(colour: Any, alpha: Any = None) -> str:
    return to_hex(to_rgba(colour, alpha), keep_alpha=True)


def _rounded(numbers: Any) -> list[float]:
    return [float(f"{number:.5g}") for number in numbers]


def _words(text: Text) -> str:
    is_seen = text.get_visible() and to_rgba(text.get_color(), text.get_alpha())[3] > 0
    return text.get_text() if is_seen else ""


def _colour_bar(image: AxesImage) -> str | bool | None:
    """Its label; False if it is hidden, and None if there is no bar."""
    if image.colorbar is None:
        return None
    bar = image.colorbar.ax
    if not bar.get_visible():
        return False
    return bar.get_xlabel() + bar.get_ylabel()


def _drawing(artist: Any) -> dict[str, Any]:
    """How one thing is drawn, on the axes or in a legend."""
    drawing: dict[str, Any] = {"visibility": artist.get_visible()}
    if isinstance(artist, Line2D):
        drawing |= {
            "colour": _colour(artist.get_color(), artist.get_alpha()),
            "line": f"{artist.get_linestyle()} {artist.get_linewidth():g} {artist.get_drawstyle()}",
            "marker": str(artist.get_marker()),
        }
        if drawing["marker"] != "None":
            fill = _colour(artist.get_markerfacecolor())
            drawing["marker"] += f" {artist.get_markersize():g} {fill} {artist.get_markevery()}"
    elif isinstance(artist, Patch):
        drawing |= {
            "colour": _colour(artist.get_facecolor()),
            "edge": f"{_colour(artist.get_edgecolor())} {artist.get_linewidth():g}",
            "hatching": artist.get_hatch(),
            "angle": getattr(artist, "angle", 0),
        }
    elif isinstance(artist, Text):
        drawing |= {
            "wording": _words(artist),
            "colour": _colour(artist.get_color(), artist.get_alpha()),
            "alignment": f"{artist.get_horizontalalignment()} {artist.get_verticalalignment()}",
            "angle": artist.get_rotation(),
        }
        if arrow := getattr(artist, "arrow_patch", None):
            tip = type(arrow.get_arrowstyle()).__name__
            drawing["arrow"] = f"{tip} {_colour(arrow.get_edgecolor())} {arrow.get_visible()}"
    elif isinstance(artist, AxesImage):
        drawing |= {
            "colour map": artist.get_cmap().name,
            "colour scale": [type(artist.norm).__name__, *_rounded(artist.get_clim())],
            "opacity": artist.get_alpha(),
            "colour bar": _colour_bar(artist),
        }
    else:
        raise UnreadableError(f"it has a {type(artist).__name__}, which the check cannot read")
    return drawing


def _coordinates(artist: Any, axes: Axes) -> str:
    unreadable = UnreadableError("it has a transform of its own, which the check cannot read")
    if hasattr(artist, "xycoords"):
        if not all(isinstance(system, str) for system in (artist.xycoords, artist.anncoords)):
            raise unreadable
        return f"{artist.xycoords} {artist.anncoords}"
    used = artist.get_data_transform() if isinstance(artist, Patch) else artist.get_transform()
    known = {
        "data": axes.transData,
        "axes": axes.transAxes,
        "x only": axes.get_xaxis_transform(),
        "y only": axes.get_yaxis_transform(),
    }
    for name, transform in known.items():
        if used == transform:
            return name
    raise unreadable


def _axis(axes: Axes, letter: str) -> dict[str, Any]:
    axis = getattr(axes, f"{letter}axis")
    is_automatic = getattr(axes, f"get_autoscale{letter}_on")() or (
        axes.get_adjustable() == "datalim" and axes.get_aspect() != "auto"
    )
    locator, formatter = axis.get_major_locator(), axis.get_major_formatter()
    is_fixed = isinstance(locator, ticker.FixedLocator)
    ticks = _rounded(locator.locs) if is_fixed else None
    scale = axis.get_scale()
    if axis.get_inverted():
        scale += " reversed"
    limits: str | list[float] = _rounded(axis.get_view_interval())
    if is_automatic:
        margins: Any = axes.margins()
        limits = f"margin {margins['xy'.index(letter)]:g}"
    said = {
        "visibility": axis.get_visible() and axes.axison,
        "label": _words(axis.label),
        "scale": scale,
        "range": limits,
        "ticks": ticks,
        "tick labels": _tick_labels(axis, ticks),
    }
    if isinstance(formatter, StrCategoryFormatter):
        said["categories"] = formatter.format_ticks(locator())
    return said


def _tick_labels(axis: Any, ticks: list[float] | None) -> bool | list[str]:
    """False if there are none, True if they are matplotlib's own, and otherwise a sample."""
    formatter = axis.get_major_formatter()
    is_visible = axis.get_major_ticks(1)[0].label1.get_visible()
    if not is_visible or isinstance(formatter, ticker.NullFormatter):
        return False
    if isinstance(formatter, _PLAIN_TICKS):
        return True
    return formatter.format_ticks(ticks or [1, 2, 10])


def _legends(owner: str, legends: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    for number, legend in enumerate(filter(None, legends), start=1):
        name = f"{owner} legend {number}"
        yield name, {"visibility": legend.get_visible(), "title": _words(legend.get_title())}
        entries = zip(legend.get_texts(), legend.legend_handles, strict=True)
        for entry, (text, handle) in enumerate(entries, start=1):
            yield f"{name}, entry {entry}", {"wording": _words(text), **_drawing(handle)}


def _panel(name: str, axes: Axes) -> Iterator[tuple[str, dict[str, Any]]]:
    titles = [axes.get_title("left"), _words(axes.title), axes.get_title("right")]
    place = None
    if cell := axes.get_subplotspec():
        place = [int(n) for n in cell.get_topmost_subplotspec().get_geometry()]
    whole = {
        "visibility": axes.get_visible(),
        "title": "|".join(titles).strip("|"),
        "place": place,
        "aspect": axes.get_aspect(),
        "background": _colour(axes.get_facecolor()),
    }
    yield name, whole
    for letter in "xy":
        yield f"{name} {letter} axis", _axis(axes, letter)
    kinds: dict[str, Any] = {
        "map": axes.images,
        "curve": axes.lines,
        "box": axes.patches,
        "text": axes.texts,
    }
    for kind, artists in kinds.items():
        for number, artist in enumerate(artists, start=1):
            where = {"layer": artist.get_zorder(), "coordinates": _coordinates(artist, axes)}
            yield f"{name} {kind} {number}", _drawing(artist) | where
    yield from _legends(name, [axes.get_legend()])


def look(figure: Figure) -> Look:
    """For each part of the figure, what can be said of it."""
    parts: Look = {}
    for depth, part in enumerate(with_subfigures(figure)):
        name = f"subfigure {depth}" if depth else "figure"
        parts[name] = {"visibility": part.get_visible(), "wording": [*map(_words, part.texts)]}
        parts.update(_legends(name, part.legends))
    for letter, axes in panels(figure):
        parts.update(_panel(f"panel {letter}".strip(), axes))
    return json.loads(to_json(parts))  # as it will be read back


def to_json(parts: Look) -> bytes:
    """A line for each part, so that a diff shows what changed."""

    def encoded(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, default=lambda number: number.item())

    lines = ",\n".join(f"{encoded(name)}: {encoded(said)}" for name, said in parts.items())
    return f"{{\n{lines}\n}}\n".encode()


def difference(parts: Look, reference_path: Path) -> str:
    """The first way in which the parts differ from the reference; empty if they match.

    A reference may be a CSV file alone, and then there is nothing here to compare.
    """
    try:
        reference = {
            name: dict(said) for name, said in json.loads(reference_path.read_bytes()).items()
        }
    except FileNotFoundError:
        return ""
    except (ValueError, TypeError, AttributeError):
        raise UnreadableError(f"{reference_path.name} is damaged; restore that file") from None
    for name in parts | reference:
        if name not in parts or name not in reference:
            return f"{name} is {'new' if name in parts else 'missing'}"
        for quality in parts[name] | reference[name]:
            now, before = parts[name].get(quality), reference[name].get(quality)
            # The references of the first two releases do not list categories.
            if now != before and (quality, before) != ("categories", None):
                return f"the {quality} of {name} is {now!r}, not {before!r}"
    return ""
