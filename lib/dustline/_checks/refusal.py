"""Say what is wrong with an input, and how to correct it."""

from typing import Any

import numpy as np


class ArgumentError(ValueError):
    """A bad value, with the argument's name kept apart so that a command can give its flag."""

    def __init__(self, name: str, complaint: str) -> None:
        super().__init__(name, complaint)
        self.name, self.complaint = name, complaint

    def __str__(self) -> str:
        return f"{self.name} {self.complaint}"


def require(valid: Any, name: str, values: Any, advice: str) -> None:
    """Raise a ValueError that quotes the first of `values` that is not `valid`."""
    if valid is np.True_ or valid is True or np.all(valid):
        return
    valid, values = np.broadcast_arrays(valid, values)
    first = values[~valid].flat[0]
    if np.isnan(first):
        raise ArgumentError(name, "contains NaN; replace or drop the missing values")
    raise ArgumentError(name, f"= {first:.10g} {advice}")


def finite_result(values: Any, advice: str) -> None:
    """Refuse inputs that are each valid but together sit on a pole of a formula."""
    if not np.all(np.isfinite(values)):
        raise ValueError(advice)
