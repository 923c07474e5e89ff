"""What the notebooks call: plot style, checks, explorers and exercises. No physics."""

from .checks import agree, quoted
from .exercises.replies import check, reveal
from .explore.controls import choice, clock, slider
from .explore.explorer import Explorer
from .figures.check import show
from .figures.maps import Map
from .figures.sketches import sketch
from .figures.style import label, use_style
from .files import measurement
from .notebook import markdown, need

__all__ = [
    "Explorer",
    "Map",
    "agree",
    "check",
    "choice",
    "clock",
    "label",
    "markdown",
    "measurement",
    "need",
    "quoted",
    "reveal",
    "show",
    "sketch",
    "slider",
    "use_style",
]
