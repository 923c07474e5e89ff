"""Choose the values of each control at which a model is run."""

from itertools import chain, pairwise
from math import floor, log10, prod
from typing import Any

import ipywidgets as widgets
import numpy as np

from dustline.course.explore.controls import Clock

FEWEST_STOPS, MOST_STOPS, CLOCK_FRAMES = 7, 61, 12
_DECADES = [
    (1,),
    (1, 3),
    (1, 2, 5),
    (1, 1.5, 2, 3, 5, 7),
    (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
    tuple(np.arange(1, 10, 0.1)),
]


def _tidied(value: float) -> float:
    """The number that the page prints, so that the model gets that very number."""
    return float(f"{value:g}")


def _is_log(slider: Any) -> bool:
    return isinstance(slider, widgets.FloatLogSlider)


def _scales(slider: Any) -> list[list[float]]:
    """Sets of round, evenly spread values within a slider's range, the coarsest first."""
    if _is_log(slider):
        powers = range(floor(slider.min), floor(slider.max) + 1)
        scales = [[digit * 10.0**power for power in powers for digit in row] for row in _DECADES]
        low, high = 10**slider.min, 10**slider.max
    else:
        low, high, top = slider.min, slider.max, floor(log10(slider.max - slider.min))
        steps = np.arange(low, high, slider.step).round(12)
        units = np.outer(10.0 ** np.arange(top, top - 6, -1), (1, 0.5, 0.25, 0.2)).ravel()
        scales = [steps[abs(steps / unit - (steps / unit).round()) < 1e-6] for unit in units]
        scales = sorted([*scales, list(steps)], key=len)
    return [[_tidied(value) for value in scale if low <= value <= high] for scale in scales]


def _fewest_stops(slider: Any) -> list[float]:
    """Split the widest gap, at a round value near its middle, until there are enough."""
    place = log10 if _is_log(slider) else float
    stops = required_stops(slider)
    roundest_first = dict.fromkeys(chain(*_scales(slider)))
    while len(stops) < FEWEST_STOPS:
        splits = []
        for low, high in pairwise(stops):
            middle, width = (place(low) + place(high)) / 2, place(high) - place(low)
            inside = [value for value in roundest_first if low < value < high]
            central = [value for value in inside if abs(place(value) - middle) <= width / 4.9]
            if inside:
                splits.append((width, (central or inside)[0]))
        if not splits:
            break
        stops = sorted([*stops, max(splits)[1]])
    return stops


def required_stops(control: Any) -> list[Any]:
    if isinstance(control, Clock):
        return list(range(0, 360, 360 // CLOCK_FRAMES))
    if isinstance(control, widgets.Dropdown):
        return list(control.options)
    ends = [10**end if _is_log(control) else end for end in (control.min, control.max)]
    return sorted({_tidied(value) for value in (*ends, control.value, *control.stops)})


def opening_stop(control: Any) -> Any:
    return _tidied(control.value) if isinstance(control.value, float) else control.value


def choose_stops(controls: dict[str, Any], affordable_states: int) -> dict[str, list[Any]]:
    """Every slider gets seven stops, and then finer scales while the grid stays affordable.

    The clock comes last, so that the frames of one wave are stored together.
    """
    in_order = sorted(controls, key=lambda name: isinstance(controls[name], Clock))
    grid = {name: required_stops(controls[name]) for name in in_order}
    sliders = {name: control for name, control in controls.items() if hasattr(control, "stops")}
    finer = {
        name: [sorted({*grid[name], *scale}) for scale in _scales(slider)]
        for name, slider in sliders.items()
    }
    grid |= {name: _fewest_stops(slider) for name, slider in sliders.items()}
    while finer:
        # A slider that its author gave finer steps is one on which more depends.
        name = min(finer, key=lambda name: len(grid[name]) / len(finer[name][-1]) ** 0.5)
        room = min(MOST_STOPS, affordable_states * len(grid[name]) / prod(map(len, grid.values())))
        if stops := next((s for s in finer[name] if len(grid[name]) < len(s) <= room), None):
            grid[name] = stops
        else:
            del finer[name]
    return grid
