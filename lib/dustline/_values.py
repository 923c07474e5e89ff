"""Equality for objects that hold arrays: one bool, where NumPy would give an array of them."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _same(first: Any, second: Any) -> bool:
    if hasattr(first, "__array__") or hasattr(second, "__array__"):
        return bool(np.array_equal(first, second))
    return bool(first == second)


def _hashable(part: Any) -> Any:
    """An array counts by its shape alone, since a result's arrays may be changed in place."""
    if isinstance(part, np.ndarray):
        return part.shape if part.ndim else part.item()
    return part


def _unlike(other: Any) -> Any:
    # Left to answer for itself, an array would compare element by element.
    return False if hasattr(other, "__array__") else NotImplemented


def tuple_equals(parts: Sequence[Any], other: Any) -> Any:
    if not isinstance(other, tuple):
        return _unlike(other)
    return len(parts) == len(other) and all(map(_same, parts, other))


def tuple_differs(parts: Sequence[Any], other: Any) -> Any:
    equal = tuple_equals(parts, other)
    return equal if equal is NotImplemented else not equal


def tuple_hash(parts: Sequence[Any]) -> int:
    return hash(tuple(map(_hashable, parts)))


class Value:
    """A base for `@dataclass(eq=False)`: equal when the class and every field are."""

    def _parts(self: Any) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in dataclasses.fields(self))

    def __eq__(self, other: Any) -> bool:
        if type(other) is not type(self):
            return _unlike(other)
        return tuple_equals(self._parts(), other._parts())

    def __hash__(self) -> int:
        return tuple_hash(self._parts())


class CheckedValue(Value):
    """A value whose arrays were checked, and so are read-only in a copy or a pickle too."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for part in state.values():
            if isinstance(part, np.ndarray):
                part.flags.writeable = False
        vars(self).update(state)


def frozen(array: NDArray[Any]) -> Any:
    """A plain number or a read-only copy, so that a checked value stays checked."""
    if array.ndim == 0:
        return array.item()
    copy = array.copy()
    copy.flags.writeable = False
    return copy
