"""A lesson's checks. nbval compares the line that each prints, so a failure here fails there."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation

import numpy as np
from numpy.typing import ArrayLike

PASSED, FAILED = "✓", "✗"


def agree(subject: str, first: ArrayLike, second: ArrayLike, within: float = 1e-9) -> None:
    """Say whether two routes to a quantity agree, `within` that part of its largest value."""
    gap, size = np.max(abs(np.subtract(first, second))), np.max(np.abs(second))
    if gap <= within * size:
        print(f"{PASSED} {subject}: they agree to {within:g}")
    else:
        print(f"{FAILED} {subject}: they differ by {gap:.3g} in {size:.3g}")


def _rounds_to(text: str, value: ArrayLike) -> bool:
    advice = f'numbers has the key {text!r}; write it as the text does, as in "0.320" or "1.1e-7"'
    try:
        exponent = Decimal(text).as_tuple().exponent if isinstance(text, str) else None
    except InvalidOperation:
        raise ValueError(advice) from None
    if not isinstance(exponent, int):
        raise ValueError(advice)
    if np.iscomplexobj(value) or np.size(value) != 1:
        raise TypeError(f"numbers[{text!r}] must be one real number; give each part its own key")
    return abs(np.asarray(value).item() - float(text)) <= 0.5 * 10.0**exponent * (1 + 1e-9)


def quoted(subject: str, numbers: Mapping[str, ArrayLike]) -> None:
    """Say whether each number, as the prose writes it, is its value rounded to that many places.

    >>> quoted("Example 1.1", {"0.333": 1 / 3, "-1.1e-7": -1.108e-7})
    ✓ Example 1.1: the numbers in the text are right
    """
    if not numbers:
        raise ValueError('numbers is empty; give at least one, as in {"0.333": 1 / 3}')
    wrong = [
        f"{text} should be {np.asarray(value).item():.6g}"
        for text, value in numbers.items()
        if not _rounds_to(text, value)
    ]
    if wrong:
        print(f"{FAILED} {subject}: {'; '.join(wrong)}")
    else:
        print(f"{PASSED} {subject}: the numbers in the text are right")
