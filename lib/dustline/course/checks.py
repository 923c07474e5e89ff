"""A lesson's checks. nbval compares the line that each prints, so a failure here fails there."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

PASSED, FAILED = "✓", "✗"
# Set by the runner to a folder of its own. Without it, a notebook writes no file.
STAGING_VARIABLE = "DUSTLINE_STAGING"
# Set when the course's own chapters are tested: no picture of an earlier release will do, and a
# difference or an error is given in full.
TODAY_ONLY_VARIABLE = "DUSTLINE_TODAY_ONLY"
is_quiet = False  # set by use_style


class Result(NamedTuple):
    """What one check found. Tools read this, and never the line that is printed."""

    has_passed: bool
    words: str
    figure: str = ""  # the picture's name, if a picture was checked

    @property
    def line(self) -> str:
        mark = PASSED if self.has_passed else FAILED
        return f"{mark} {self.words}"


_recordings: list[list[Result]] = []


@contextmanager
def recording() -> Iterator[list[Result]]:
    """A list that gains the result of each check in this process, quiet or not."""
    _recordings.append([])
    try:
        yield _recordings[-1]
    finally:
        _recordings.pop()


def staged_results(staging: Path) -> list[Result]:
    """The result of each check in every kernel that the runner gave this folder."""
    results = []
    for log in sorted(staging.glob("*.checks")):
        for line in log.read_text("utf-8").splitlines():
            results.append(Result(**json.loads(line)))
    return results


def _report(result: Result, *, is_printed: bool) -> None:
    if is_printed:
        print(result.line)
    for results in _recordings:
        results.append(result)
    if staging := os.environ.get(STAGING_VARIABLE):
        with Path(staging, f"{os.getpid()}.checks").open("a", encoding="utf-8") as log:
            log.write(json.dumps(result._asdict()) + "\n")


def passed(words: str, *, quiet: bool = False, figure: str = "") -> None:
    """Say that a check passed. A quiet one is only recorded."""
    _report(Result(True, words, figure), is_printed=not (quiet or is_quiet))


def failed(words: str, *, figure: str = "") -> None:
    _report(Result(False, words, figure), is_printed=True)


def agree(
    subject: str, first: ArrayLike, second: ArrayLike, within: float = 1e-9, *, quiet: bool = False
) -> None:
    """Say whether two routes to a quantity agree, `within` that part of its largest value.

    With `quiet`, say so only if they do not.
    """
    gap = np.max(abs(np.subtract(first, second)))
    largest = np.max(np.abs(second))
    if not gap <= within * largest:
        failed(f"{subject}: they differ by {gap:.3g} in {largest:.3g}")
    elif quiet:
        passed(subject, quiet=True)
    else:
        _report(Result(True, f"{subject}: they agree to {within:g}"), is_printed=True)


def _last_place(text: str) -> float:
    """What a 1 in the last digit of a written number is worth."""
    advice = f'numbers has the key {text!r}; write it as the text does, as in "0.320" or "1.1e-7"'
    try:
        exponent = Decimal(text).as_tuple().exponent if isinstance(text, str) else None
    except InvalidOperation:
        raise ValueError(advice) from None
    if not isinstance(exponent, int):
        raise ValueError(advice)
    return 10.0**exponent


def _real(value: ArrayLike, text: str) -> float:
    if np.iscomplexobj(value) or np.size(value) != 1:
        raise TypeError(f"numbers[{text!r}] must be one real number; give each part its own key")
    return np.asarray(value).item()


def _written(value: float, text: str) -> str:
    """To four figures, or to one more than `text` has, so that the difference shows."""
    figures = max(4, len(Decimal(text).as_tuple().digits) + 1)
    return f"{value:.{figures}g}"


def quoted(subject: str, numbers: Mapping[str, ArrayLike | None]) -> None:
    """Say whether each number, as the prose writes it, is its value rounded to that many places.

    The value of a search that found nothing is None or NaN.

    >>> quoted("Example 1.1", {"0.333": 1 / 3, "-1.1e-7": -1.108e-7})
    ✓ Example 1.1: the numbers listed in this cell are right
    >>> quoted("The peak", {"261": 51.5812, "75": None})
    ✗ The peak: The text has 261; this run gives 51.58. The text has 75; this run finds none.
    """
    if not numbers:
        raise ValueError('numbers is empty; give at least one, as in {"0.333": 1 / 3}')
    notices = []
    for text, value in numbers.items():
        allowed = 0.5 * _last_place(text) * (1 + 1e-9)
        number = np.nan if value is None else _real(value, text)
        if np.isnan(number):
            notices.append(f"The text has {text}; this run finds none.")
        elif abs(number - float(text)) > allowed:
            notices.append(f"The text has {text}; this run gives {_written(number, text)}.")
    if notices:
        failed(f"{subject}: {' '.join(notices)}")
    else:
        passed(f"{subject}: the numbers listed in this cell are right")
