"""Run an explorer's own model over a grid of its controls, and store what it returns."""

from itertools import islice, product
from math import ceil, prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dustline.course import Explorer, Map
from dustline.course.explore.controls import Clock

from .. import BookError
from ..pages.notebook_cells import explorers_in, has_tag, is_stand_in
from ..pictures.redraw import redraw
from .grid import CLOCK_FRAMES, choose_stops, opening_stop, required_stops
from .packing import Frame, script_of
from .panels import CURVE_STEPS, LAYOUTS, Panel

# Sliders get more than seven stops only within these limits, of time and of space.
_AFFORDABLE_RUNS, _AFFORDABLE_NUMBERS = 5000, 20_000_000
# A file this small loads and unpacks within one move of a slider.
_FILE_NUMBERS, _FILE_FRAMES = 100_000, 240


class Recording(NamedTuple):
    replays: list[dict[str, Any]]  # one for each explorer
    redrawn: dict[str, Any]  # one for each figure, by its name


def _kind_of(control: Any) -> str:
    if isinstance(control, Clock):
        return "clock"
    return "slider" if "readout" in control.keys else "choice"


def _control(name: str, control: Any, stops: list[Any]) -> dict[str, Any]:
    kind = _kind_of(control)
    return {
        "name": name,
        "label": control.description,
        "kind": kind,
        "stops": [str(stop) if kind == "choice" else f"{stop:g}" for stop in stops],
        "opening": stops.index(opening_stop(control)),
    }


def record(explorer: Explorer, folder: Path, *, is_cover: bool = False) -> dict[str, Any]:
    """Write an explorer's files, and return what its template needs.

    The cover has the first panel alone, and no control but the clock.
    """
    controls = explorer.controls
    settings = explorer.panels[:1] if is_cover else explorer.panels
    opening = {name: opening_stop(control) for name, control in controls.items()}
    panels = list(map(Panel, settings, explorer.model(**opening)[1:]))

    def frame(values: dict[str, Any]) -> Frame:
        try:
            caption, *contents = explorer.model(**values)
            drawn = zip(panels, contents, strict=not is_cover)
            return caption, [array for panel, items in drawn for array in panel.quantised(items)]
        except Exception as error:
            raise BookError(f"the model of {folder.name} fails at {values}: {error!r}") from error

    numbers = sum(map(np.size, frame(opening)[1]))
    if is_cover:
        grid = {name: required_stops(c) for name, c in controls.items() if isinstance(c, Clock)}
    else:
        grid = choose_stops(controls, min(_AFFORDABLE_RUNS, _AFFORDABLE_NUMBERS // numbers))
    together = CLOCK_FRAMES if _has_clock(explorer) else 1
    per_file = max(1, min(_FILE_FRAMES, _FILE_NUMBERS // numbers) // together) * together
    states = (opening | dict(zip(grid, stops, strict=True)) for stops in product(*grid.values()))
    folder.mkdir(parents=True)
    frame_count = prod(len(stops) for stops in grid.values())
    for number in range(ceil(frame_count / per_file)):
        script = script_of(map(frame, islice(states, per_file)))
        (folder / f"{number}.js").write_text(script, encoding="ascii")

    described = [panel.description() for panel in panels]
    for number, panel in enumerate(panels):
        for name in LAYOUTS if len(panels) == 1 else ["narrow"]:
            path = folder / f"axes{number}-{name}.svg"
            described[number][name] = panel.save_axes(path, LAYOUTS[name]) | {"file": path.name}
    return {
        "name": folder.name,
        "controls": [_control(name, controls[name], stops) for name, stops in grid.items()],
        "panels": described,
        "frames_per_file": per_file,
        "curve_steps": CURVE_STEPS,
    }


def _has_clock(explorer: Explorer) -> bool:
    return any(isinstance(control, Clock) for control in explorer.controls.values())


def _is_moving_map(explorer: Explorer) -> bool:
    first_panel = explorer.model(**explorer.opening)[1]
    return _has_clock(explorer) and any(isinstance(item, Map) for item in first_panel.values())


def record_chapter(path: Path, html: Path, with_solutions: bool = True) -> Recording:
    """Run a notebook. An explorer that could be the book's cover is recorded as that too."""
    replays, redrawn, folder = [], {}, html / "_explorers"

    def keep(figure: Any, name: str, cell: Any) -> None:
        if with_solutions or not has_tag(cell, "solution"):
            pictures = html / "_pictures"
            redrawn[name] = redraw(figure, name, pictures, for_phone=not is_stand_in(cell))

    for number, explorer in enumerate(explorers_in(path, keep), start=1):
        name = f"{path.stem}-{number}"
        replays.append(record(explorer, folder / name))
        if _is_moving_map(explorer):
            replays[-1]["cover"] = record(explorer, folder / f"{name}-cover", is_cover=True)
    return Recording(replays, redrawn)
