"""Notice when a cell above an explorer is rerun, and changes something that the explorer uses."""

import pickle
from collections.abc import Callable, Iterable
from types import FunctionType
from typing import Any

# A kernel is not told where a cell stands, so its place is the order in which it was first run.
_places: dict[str, int] = {}
_watches: list["Watch"] = []


def _fingerprint(value: Any) -> Any:
    """Equal for a value that has been made again in the same way."""
    if isinstance(value, FunctionType) and not value.__closure__:
        return value.__code__, _fingerprint((value.__defaults__, value.__kwdefaults__))
    if isinstance(value, FunctionType | type):  # pickle would record only its name
        return value
    try:
        return pickle.dumps(value)
    except Exception:  # a module or an open file, say
        return id(value)


class Watch:
    """Tells `report` which of `names` a cell above has changed in the notebook's `variables`."""

    def __init__(
        self, variables: dict[str, Any], names: Iterable[str], report: Callable[[list[str]], None]
    ) -> None:
        self._variables, self._names, self._report = variables, sorted(names), report
        self._at_first = self._last_seen = self._look()
        self._changed: set[str] = set()
        self._is_new = True
        self.place: int | None = None

    def _look(self) -> dict[str, Any]:
        return {name: _fingerprint(self._variables.get(name)) for name in self._names}

    def after_cell(self, place: int | None) -> None:
        """`place` is None where cells have no ids, and then any cell may be one above."""
        before, now = self._last_seen, self._look()
        self._last_seen = now
        if self._is_new:  # the cell that made the explorer
            self._is_new, self.place = False, place
            return
        if place is not None and self.place is not None and place > self.place:
            return  # a later cell is free to use the same names
        touched = {name for name in self._names if now[name] != before[name]}
        if touched:
            self._changed -= touched
            self._changed |= {name for name in touched if now[name] != self._at_first[name]}
            self._report(sorted(self._changed))


def _after_cell(result: Any) -> None:
    place = None
    cell_id = getattr(getattr(result, "info", None), "cell_id", None)
    if cell_id:
        place = _places.setdefault(cell_id, len(_places))
        # A cell that is rerun has replaced the explorers that it made before.
        _watches[:] = [watch for watch in _watches if watch.place != place]
    for watch in _watches:
        watch.after_cell(place)


def follow_cells(shell: Any) -> None:
    if _after_cell not in shell.events.callbacks["post_run_cell"]:
        shell.events.register("post_run_cell", _after_cell)


def start(watch: Watch, shell: Any) -> None:
    follow_cells(shell)
    _watches.append(watch)
