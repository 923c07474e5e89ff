"""The controls of an explorer."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Any
from weakref import WeakSet

import ipywidgets as widgets
import numpy as np

_LOOK = {"style": {"description_width": "190px"}, "layout": {"width": "520px"}}
# Colab has ipywidgets 7, which puts an underscore before these two traits.
_PLAYING, _REPEAT = (
    ("playing", "repeat") if hasattr(widgets.Play, "playing") else ("_playing", "_repeat")
)
_players: WeakSet[Any] = WeakSet()


def _last_digit(number: float) -> int:
    """The power of ten of the last digit that is not zero: -2 for 0.25, and 1 for 30."""
    return int(Decimal(f"{number:.6g}").normalize().as_tuple().exponent)


def _readout_format(low: float, high: float, step: float) -> str:
    """Enough digits to tell each value from the next, in a box about eight wide."""
    last = min(_last_digit(number) for number in (low, step) if number != 0)
    first = Decimal(f"{max(abs(low), abs(high)):g}").adjusted()
    if last >= -6 and first < 7:
        return f".{max(-last, 0)}f"
    return f".{max(first - last, 0)}e"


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
    if step is None and not low > 0:
        raise ValueError(f"low = {low:g} cannot start a logarithmic slider; give a step too")
    if step is not None and not 0 < step < np.inf:
        raise ValueError(f"step = {step:g} would not move the slider; give a step above 0")
    common = {"description": label, "value": value, **_LOOK}
    if step is None:
        ends = {"min": np.log10(low), "max": np.log10(high)}
        # The browser moves the handle to a whole step, so the opening value must lie on one.
        rise = np.log10(max(value, low) / low)
        step = 0.02
        if rise > 0:
            step = rise / max(round(rise / step), 1)
        control = widgets.FloatLogSlider(step=step, readout_format=".3g", **ends, **common)
    else:
        common["readout_format"] = _readout_format(low, high, step)
        control = widgets.FloatSlider(min=low, max=high, step=step, **common)
    control.stops = tuple(stops)
    return control


def choice(label: str, options: Sequence[str]) -> Any:
    return widgets.Dropdown(description=label, options=options, **_LOOK)


class Clock(widgets.IntSlider):
    """A slider that an explorer gives a play button."""


def clock() -> Any:
    """The phase ωt in degrees, with a button that sets it running."""
    return Clock(description="time ωt (°)", min=0, max=350, step=10, **_LOOK)


def pause_all() -> None:
    for play in _players:
        setattr(play, _PLAYING, False)


def _pause_if_unseen(views: Any) -> None:
    if not views.new:
        setattr(views.owner, _PLAYING, False)


def row(control: Any) -> Any:
    if not isinstance(control, Clock):
        return control
    play = widgets.Play(min=0, max=control.max, step=control.step, interval=80, **{_REPEAT: True})
    # The browser goes on playing after it has dropped the button, so have it count the buttons.
    play._view_count = 0
    play.observe(_pause_if_unseen, "_view_count")
    _players.add(play)
    widgets.jslink((play, "value"), (control, "value"))
    return widgets.HBox([control, play])
