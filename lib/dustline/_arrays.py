"""Let one formula be fast on a single point and on a sweep of millions.

NumPy's array functions cost microseconds however little they are given, and a whole sweep at
once overflows the processor's cache. Nothing here changes a value.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Temporary arrays of this size stay in the processor's cache and bound the memory used.
BLOCK_POINTS = 8192


def where(condition: Any, if_true: Any, if_false: Any) -> Any:
    """`np.where`, for two values that have no axis which the condition lacks."""
    if isinstance(condition, np.ndarray):
        return np.where(condition, if_true, if_false)
    chosen = if_true if condition else if_false
    return np.float64(chosen) if type(chosen) is float else chosen


def anywhere(values: Any) -> bool:
    """`np.any`."""
    return bool(values.any() if isinstance(values, np.ndarray) else values)


def from_parts(real: Any, imaginary: Any) -> Any:
    """real + 1j * imaginary, without the arithmetic."""
    if not isinstance(real, np.ndarray):
        return np.complex128(complex(real, imaginary))
    result = np.empty(real.shape, dtype=np.complex128)
    result.real, result.imag = real, imaginary
    return result


def filled(values: Any, shape: tuple[int, ...]) -> Any:
    """`values` at the sweep's full shape; a NumPy scalar when there is no sweep."""
    return np.broadcast_to(values, shape).copy()[()]


def spread(values: Any, shape: tuple[int, ...], dtype: Any) -> Any:
    """A new array of `values` over a whole sweep, or a NumPy scalar if there is no sweep."""
    return np.full(shape, values, dtype=dtype) if shape else dtype(values)


def in_blocks(
    formula: Callable[..., Sequence[Any]], inputs: Sequence[Any], out: Sequence[NDArray[Any]]
) -> Sequence[Any]:
    """`formula(*inputs)`, element by element. A large sweep is written into `out`.

    The first input and each of `out` have the sweep's shape. An input may also be in `out`.
    """
    if out[0].size <= BLOCK_POINTS:
        return formula(*inputs)
    access: Any = [["readonly"]] * len(inputs) + [["writeonly"]] * len(out)
    with np.nditer(
        [*inputs, *out],
        flags=["external_loop", "buffered"],
        op_flags=access,
        buffersize=BLOCK_POINTS,
    ) as blocks:
        for block in blocks:
            results = formula(*block[: len(inputs)])
            for target, values in zip(block[len(inputs) :], results, strict=True):
                target[...] = values
    return out
