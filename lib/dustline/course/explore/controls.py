"""The controls of an explorer."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np

_LOOK = {"style": {"description_width": "190px"}, "layout": {"width": "520px"}}


def slider(
    label: str,
    low: float,
    high: float,
    value: float,
    step: float | None = None,
    *,
    stops: Sequence[float] = (),
) -> Any:
    """A slider whose `label` gives its unit. Without a `step` it is logarithmic.

    The web edition offers only some of its values. `stops` are those that it must offer.
    """
    if not all(low <= stop <= high for stop in stops):
        raise ValueError(f"stops must lie between low = {low:g} and high = {high:g}")
    common = {"description": label, "value": value, **_LOOK}
    if step is None:
        ends = {"min": np.log10(low), "max": np.log10(high)}
        control = widgets.FloatLogSlider(step=0.02, readout_format=".3g", **ends, **common)
    else:
        decimals = len(f"{step:g}".partition(".")[2])
        control = widgets.FloatSlider(
            min=low, max=high, step=step, readout_format=f".{decimals}f", **common
        )
    control.stops = tuple(stops)
    return control


def choice(label: str, options: Sequence[str]) -> Any:
    return widgets.Dropdown(description=label, options=options, **_LOOK)


class Clock(widgets.IntSlider):
    """A slider that an explorer gives a play button."""


def clock() -> Any:
    """The phase ωt in degrees, with a button that sets it running."""
    return Clock(description="time ωt (°)", min=0, max=350, step=10, **_LOOK)


def row(control: Any) -> Any:
    if not isinstance(control, Clock):
        return control
    play = widgets.Play(min=0, max=control.max, step=control.step, interval=80, repeat=True)
    widgets.jslink((play, "value"), (control, "value"))
    return widgets.HBox([control, play])
