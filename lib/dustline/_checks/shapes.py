"""The shape of a sweep, found before any memory is spent on it."""

import math
from typing import Any

import numpy as np

from .containers import PLAIN_NUMBERS, refuse_units_and_masks

Shape = tuple[int, ...]
MAX_POINTS = 50_000_000


def limit_size(name: str, points: int) -> None:
    if points > MAX_POINTS:
        raise ValueError(
            f"{name}: a sweep of {points:,} points is over the limit of {MAX_POINTS:,}; "
            "use a coarser grid or solve it in parts"
        )


def shape_of(name: str, value: Any) -> Shape:
    """The shape of an input, found without copying an array."""
    if type(value) in PLAIN_NUMBERS:
        return ()
    refuse_units_and_masks(name, value)
    if isinstance(value, range):
        return (len(value),)
    try:
        return np.shape(value)
    except ValueError:
        raise ValueError(f"{name} is ragged; give every row the same length") from None


def sweep_shape(shapes: dict[str, Shape]) -> Shape:
    """The shape to which named inputs broadcast, refused if there is none or it is too large."""
    arrays = {name: shape for name, shape in shapes.items() if shape}
    if not arrays:
        return ()
    sizes = [1] * max(map(len, arrays.values()), default=0)
    # By hand, because np.broadcast_shapes cannot report a size that overflows.
    for shape in set(arrays.values()):
        for axis in range(-len(shape), 0):
            if sizes[axis] == 1:
                sizes[axis] = shape[axis]
            elif shape[axis] not in (1, sizes[axis]):
                listed = ", ".join(f"{name} {shape}" for name, shape in arrays.items())
                raise ValueError(
                    f"shapes do not broadcast: {listed}; give them one length, "
                    "or give each its own axis, as in x[:, None]"
                )
    limit_size(" by ".join(arrays), math.prod(sizes))
    return tuple(sizes)


def shapes_of(**values: Any) -> dict[str, Shape]:
    return {name: shape_of(name, value) for name, value in values.items()}
