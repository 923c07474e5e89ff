"""Apply an element-wise formula to a large sweep a block at a time."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Temporary arrays of this size stay in the processor's cache and bound the memory used.
BLOCK_POINTS = 8192


def in_blocks(
    formula: Callable[..., Sequence[Any]], inputs: Sequence[Any], out: Sequence[NDArray[Any]]
) -> None:
    """Do `out[:] = formula(*inputs)`, broadcasting the inputs. An input may also be an output."""
    access: Any = [["readonly"]] * len(inputs) + [["writeonly"]] * len(out)
    with np.nditer(
        [*inputs, *out],
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=access,
        buffersize=BLOCK_POINTS,
    ) as blocks:
        for block in blocks:
            results = formula(*block[: len(inputs)])
            for target, values in zip(block[len(inputs) :], results, strict=True):
                target[...] = values
