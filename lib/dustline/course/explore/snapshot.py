"""Copy a notebook's function together with all that it refers to.

A function looks its global names up each time it runs, so any later cell could change it.
"""

import builtins
import dis
import functools
import io
import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import ipywidgets
import numpy as np
from matplotlib.artist import Artist

_CACHED: Any = type(functools.cache(abs))
# These stand for something outside the notebook's names, so a copy would be wrong.
_SHARED = (type, ModuleType, ipywidgets.Widget, Artist)
_NOT_PICKLED = (FunctionType, np.vectorize, _CACHED, *_SHARED)


def _names(code: CodeType) -> Iterator[str]:
    """The global names that the code uses; `co_names` would add those of attributes."""
    for instruction in dis.get_instructions(code):
        if "GLOBAL" in instruction.opname or instruction.opname == "LOAD_NAME":
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_notebooks(function: FunctionType) -> bool:
    return function.__globals__.get("__name__", "__main__") == "__main__"


class _Copier:
    """Deep copies by way of pickle, which, unlike deepcopy, lets `stand_in` replace functions.

    One pickler serves every call, so an object with two names is still one object in the copy.
    """

    def __init__(self, stand_in: Callable[[Any], Any]) -> None:
        set_aside: list[Any] = []

        class Writer(pickle.Pickler):
            def persistent_id(self, part: Any) -> int | None:
                is_marker = type(part) is object  # known by its identity alone
                if not (is_marker or isinstance(part, _NOT_PICKLED)):
                    return None
                set_aside.append(stand_in(part))
                return len(set_aside) - 1

        class Reader(pickle.Unpickler):
            def persistent_load(self, index: int) -> Any:
                return set_aside[index]

        self._stream = io.BytesIO()
        self._writer = Writer(self._stream)
        self._reader = Reader(self._stream)

    def __call__(self, value: Any) -> Any:
        start = self._stream.seek(0, io.SEEK_END)
        self._writer.dump(value)
        self._stream.seek(start)
        return self._reader.load()


class _Snapshot:
    """Functions and classes are made empty and filled afterwards, for they may name each other."""

    def __init__(self) -> None:
        # Each original is kept too, so that its id cannot pass to another object.
        self._twins: dict[int, tuple[Any, Any]] = {}
        self._copier = _Copier(self._twin)
        self._to_fill: list[Callable[[], None]] = []

    def whole(self, value: Any) -> Any:
        copy = self._copy(value)
        while self._to_fill:
            self._to_fill.pop()()
        return copy

    def _copy(self, value: Any) -> Any:
        try:
            _Copier(lambda part: part)(value)  # a trial, since a failure would spoil the pickler
        except (pickle.PicklingError, TypeError, AttributeError, ValueError):
            return value  # an open file, say; its name is still fixed
        return self._copier(value)

    def _once(self, original: Any, make: Callable[[], Any]) -> Any:
        if id(original) not in self._twins:
            self._twins[id(original)] = original, make()
        return self._twins[id(original)][1]

    def _twin(self, part: Any) -> Any:
        return self._once(part, lambda: self._new_twin(part))

    def _new_twin(self, part: Any) -> Any:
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
        ours = self._once(theirs, lambda: empty) if _is_notebooks(function) else theirs
        old_cells = function.__closure__ or ()
        cells = tuple(self._once(old, CellType) for old in old_cells)
        twin = FunctionType(code, ours, function.__name__, closure=cells)
        # A library's decorator keeps its own state, and only the function inside it is replaced.
        copy = self._twin if ours is theirs else self._copy

        def fill() -> None:
            if ours is not theirs:
                for name in _names(code):
                    if name in theirs:
                        ours[name] = copy(theirs[name])
            for name, new, old in zip(code.co_freevars, cells, old_cells, strict=True):
                with suppress(ValueError):  # a cell may be empty
                    content = old.cell_contents
                    new.cell_contents = content if name == "__class__" else copy(content)
            for name in ("__defaults__", "__kwdefaults__", "__dict__"):
                setattr(twin, name, copy(getattr(function, name)))

        self._to_fill.append(fill)
        return twin

    def _class(self, original: type) -> type:
        parents = [self._twin(base) for base in original.__bases__ if self._twin(base) is not base]
        twin = type(original.__name__, (*parents, original), {})

        def fill() -> None:
            for name, member in vars(original).items():
                if isinstance(member, property):
                    parts = member.fget, member.fset, member.fdel
                    setattr(twin, name, property(*map(self._twin, parts)))
                elif isinstance(member, staticmethod | classmethod):
                    setattr(twin, name, type(member)(self._twin(member.__func__)))
                elif isinstance(member, FunctionType) or not name.startswith("__"):
                    setattr(twin, name, self._copy(member))

        self._to_fill.append(fill)
        return twin


def snapshot(*values: Any) -> list[Any]:
    """The values as they are now, sharing among themselves all that the originals share."""
    shared = _Snapshot()
    return [shared.whole(value) for value in values]
