"""What the notebooks lean on: plot style, checks, explorers and exercises. No physics."""

from .exercises import check, reveal
from .explorer import Explorer, choice, clock, slider
from .output import agree, markdown, need, show, use_style
from .sketches import sketch

__all__ = [
    "Explorer",
    "agree",
    "check",
    "choice",
    "clock",
    "markdown",
    "need",
    "reveal",
    "show",
    "sketch",
    "slider",
    "use_style",
]
