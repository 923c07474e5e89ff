"""Refuse what NumPy or `list` would drop in silence: a unit, a mask, an order or a key."""

import reprlib
from collections.abc import Iterable, KeysView, Mapping, Set
from typing import Any

import numpy as np

from .._values import CheckedValue
from .refusal import ArgumentError

PLAIN_NUMBERS = frozenset({int, float, complex, np.int64, np.float64, np.complex128})
_UNIT_ADVICE = "carries a unit; pass plain numbers in the unit that it names"
_MAX_AXES = 64  # NumPy's own limit, which also ends the search of a list that holds itself


def _has_unit(value: Any) -> bool:
    """Packages call it `unit` or `units`, and a labelled array may keep it among its `attrs`."""
    attrs = getattr(value, "attrs", None)
    units = [getattr(value, word, None) for word in ("unit", "units")]
    if isinstance(attrs, Mapping):
        units += [attrs.get(word) for word in ("unit", "units")]
    for unit in units:
        is_blank = unit is None or (isinstance(unit, str) and not unit)
        if not is_blank:
            return True
    return False


def _contents(value: Any) -> Iterable[Any]:
    """What NumPy would look into, if it were to make an array of `value`."""
    if isinstance(value, np.ndarray):
        return value.ravel().tolist() if value.dtype == object else ()
    if hasattr(value, "attrs"):  # pandas and xarray can wrap a quantity, or have it as their type
        wrapped = value.data if hasattr(value, "data") else getattr(value, "values", None)
        return [getattr(value, "dtype", None), wrapped]
    if isinstance(value, str | bytes | memoryview | range | Mapping) or hasattr(value, "__array__"):
        return ()
    is_sequence = hasattr(type(value), "__len__") and hasattr(type(value), "__getitem__")
    return value if is_sequence and not isinstance(value, np.dtype) else ()


def refuse_units_and_masks(name: str, value: Any, depth: int = 0) -> None:
    """NumPy drops both in silence, at any depth of a list."""
    if _has_unit(value):
        raise TypeError(f"{name} {_UNIT_ADVICE}")
    mask = getattr(value, "mask", None)
    if isinstance(mask, np.ndarray | np.bool_) and mask.dtype == bool and mask.any():
        raise ArgumentError(name, "has masked entries; fill or drop them")
    if depth > _MAX_AXES:
        raise ArgumentError(name, f"is nested too deeply; give at most {_MAX_AXES} axes")
    contents = _contents(value)
    if not PLAIN_NUMBERS.issuperset(map(type, contents)):
        for item in contents:
            refuse_units_and_masks(name, item, depth + 1)


def in_order(name: str, items: Any, wanted: str) -> list[Any]:
    """`items` as a list, unless making one would drop an order, a dictionary's values or a unit."""
    if type(items) in (list, tuple):
        return list(items)
    refuse_units_and_masks(name, items)
    axes = getattr(items, "ndim", None)
    is_unordered = isinstance(items, Set) and not isinstance(items, KeysView)
    # A dictionary or a data frame yields its keys. A column yields its values, but one that is
    # labelled by materials or layers is meant as a dictionary.
    is_keyed = hasattr(items, "keys") and (
        axes != 1 or any(isinstance(key, CheckedValue) for key in list(items.keys()))
    )
    is_single = not isinstance(items, Iterable) or isinstance(items, str | bytes) or axes == 0
    if is_unordered or is_keyed or is_single:
        raise TypeError(f"{name} must be {wanted}, not {reprlib.repr(items)}")
    return list(items)
