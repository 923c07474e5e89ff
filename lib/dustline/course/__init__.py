"""What the notebooks call: plot style, checks, explorers and exercises. No physics."""

from importlib import import_module
from typing import Any

# Each is imported on first use, since a web page marks exercises without matplotlib or IPython.
_HOMES = {
    "checks": ("agree", "quoted"),
    "exercises.replies": ("check", "reveal"),
    "explore.controls": ("choice", "clock", "slider"),
    "explore.explorer": ("Explorer",),
    "figures.check": ("show",),
    "figures.maps": ("Map",),
    "figures.sketches": ("sketch",),
    "figures.style": ("arrow", "label", "use_style", "write"),
    "files": ("measurement",),
    "notebook": ("markdown", "need"),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
