"""Copy a notebook's function together with all that it refers to.

A function looks its global names up each time it runs, so any later cell could change it.
"""

import builtins
import functools
import io
import pickle
from collections.abc import Iterator
from contextlib import suppress
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import ipywidgets
import numpy as np
from matplotlib.artist import Artist

_CACHED: Any = type(functools.cache(abs))
# These stand for something outside the notebook's names, so a copy would be wrong.
_SHARED = (type, ModuleType, ipywidgets.Widget, Artist)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_notebooks(function: FunctionType) -> bool:
    return function.__globals__.get("__name__", "__main__") == "__main__"


class _Snapshot:
    def __init__(self) -> None:
        # Each original is kept too, so that its id cannot pass to another object.
        self._twins: dict[int, tuple[Any, Any]] = {}

    def copy(self, value: Any) -> Any:
        """A deep copy by way of pickle, which, unlike deepcopy, lets us copy functions too."""
        stream, set_aside = io.BytesIO(), []

        def persistent_id(part: Any) -> int | None:
            is_marker = type(part) is object  # known by its identity alone
            if not (is_marker or isinstance(part, (FunctionType, np.vectorize, _CACHED, *_SHARED))):
                return None
            set_aside.append(self._twin(part))
            return len(set_aside) - 1

        hooks = {"persistent_id": staticmethod(persistent_id)}
        loader = {"persistent_load": staticmethod(set_aside.__getitem__)}
        try:
            type("Out", (pickle.Pickler,), hooks)(stream).dump(value)
            return type("In", (pickle.Unpickler,), loader)(io.BytesIO(stream.getvalue())).load()
        except (pickle.PicklingError, TypeError, AttributeError, ValueError):
            return value  # an open file, say; its name is still fixed

    def _twin(self, part: Any) -> Any:
        if id(part) in self._twins:
            return self._twins[id(part)][1]
        if isinstance(part, np.vectorize):
            options = {name: getattr(part, name) for name in ("otypes", "excluded", "signature")}
            return np.vectorize(self._twin(part.pyfunc), **options)
        if isinstance(part, _CACHED):
            return functools.lru_cache(**part.cache_parameters())(self._twin(part.__wrapped__))
        if isinstance(part, FunctionType) and (_is_notebooks(part) or hasattr(part, "__wrapped__")):
            return self._function(part)
        if type(part) is type and part.__module__ == "__main__":
            return self._class(part)
        return part

    def _function(self, function: FunctionType) -> FunctionType:
        code, theirs = function.__code__, function.__globals__
        empty = {"__name__": "__main__", "__builtins__": builtins}
        ours = empty if _is_notebooks(function) else theirs
        cells = tuple(CellType() for _ in code.co_freevars)
        twin = FunctionType(code, ours, function.__name__, closure=cells)
        self._twins[id(function)] = function, twin  # first, for a function may call itself
        # A library's decorator keeps its own state, and only the function inside it is replaced.
        copy = self._twin if ours is theirs else self.copy
        if ours is not theirs:
            ours.update({name: self.copy(theirs[name]) for name in {*_names(code)} & {*theirs}})
        for name, new, old in zip(code.co_freevars, cells, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # a cell may be empty
                new.cell_contents = (
                    old.cell_contents if name == "__class__" else copy(old.cell_contents)
                )
        for name in ("__defaults__", "__kwdefaults__", "__dict__"):
            setattr(twin, name, copy(getattr(function, name)))
        return twin

    def _class(self, original: type) -> type:
        twin = type(original.__name__, (original,), {})
        self._twins[id(original)] = original, twin
        ancestors = [kind for kind in original.__mro__[::-1] if kind.__module__ == "__main__"]
        for name, member in {n: m for kind in ancestors for n, m in vars(kind).items()}.items():
            if isinstance(member, property) and member.fset is None:
                setattr(twin, name, property(self._twin(member.fget)))
            elif isinstance(member, staticmethod | classmethod):
                setattr(twin, name, type(member)(self._twin(member.__func__)))
            elif isinstance(member, FunctionType) or not name.startswith("__"):
                setattr(twin, name, self.copy(member))
        return twin


def snapshot(value: Any) -> Any:
    """`value` as it is now: nothing that the notebook does afterwards can reach the copy."""
    return _Snapshot().copy(value)
