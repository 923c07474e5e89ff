"""An exercise that any of many answers can solve."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from math import floor, inf, log10
from typing import Any

from .answer import Miss, NotNumbersError, numbers_in, rounded, written


@dataclass(frozen=True)
class Parameter:
    """One number of a design. It is real, unless it is a permittivity or the like."""

    name: str
    low: float = 0
    high: float = inf
    may_be_complex: bool = False
    is_whole: bool = False

    def fault(self, value: complex) -> str:
        given = f"{self.name} = {written(value)}"
        if value.imag and not self.may_be_complex:
            return f"{given} is complex; give a real number, such as its .real."
        if value.imag > 0:
            return f"{given} has the sign of gain; loss is a negative imaginary part."
        if self.is_whole and not value.real.is_integer():
            return f"{given} is not a whole number."
        if self.low <= value.real <= self.high:
            return ""
        limit = f"at least {self.low:g}" if value.real < self.low else f"at most {self.high:g}"
        return f"{given} is out of range; it must be {limit}.{self.doubt(value)}"

    def doubt(self, value: complex) -> str:
        quantity = " ".join(self.name.split("_")[:-1]) or self.name
        if self.name.endswith("_mm") and 0 < abs(value) < 0.05:
            return f" Is the {quantity} in millimetres?"
        if self.name.endswith("_um") and 0 < abs(value) < 1:
            return f" Is the {quantity} in micrometres?"
        if self.name.endswith("_km") and abs(value) > 500:
            return f" Is the {quantity} in kilometres?"
        if self.name.endswith("_ghz") and abs(value) > 1e6:
            return f" Is the {quantity} in GHz?"
        if "fraction" in self.name and 1 < abs(value) <= 100:
            return f" Is the {self.name} a percentage?"
        return ""

    def unrounded(self, value: complex) -> list[Any]:
        """The value and, if it has three figures or fewer, others that round to it."""
        if value.imag:
            return [value]
        if self.is_whole:
            return [int(value.real)]
        if not value or value != rounded(value, 3):
            return [value.real]
        last_figure = 10.0 ** (floor(log10(abs(value))) - 2)
        near = [value.real + part * last_figure for part in (0, -0.5, 0.5)]
        return [number for number in near if self.low <= number <= self.high]


@dataclass(frozen=True)
class Design:
    """Any design is right whose `measure` falls within `goal`, or that rounds one that does.

    `remark` is a function of the design that may have a sentence to add about a miss.
    """

    parameters: tuple[Parameter, ...]
    quantity: str
    measure: Callable[..., Any]
    goal: tuple[float, float]
    hints: tuple[str, ...]
    remark: Callable[..., str] = lambda *design: ""

    def mark(self, answer: Any) -> Miss | None:
        try:
            pairs = list(zip(self.parameters, numbers_in(answer), strict=True))
        except ValueError as error:
            names = ", ".join(parameter.name for parameter in self.parameters)
            wanted = {1: names, 2: f"the pair ({names})"}.get(len(self.parameters), f"({names})")
            return Miss(f"Give {wanted}. {error if isinstance(error, NotNumbersError) else ''}")
        for parameter, value in pairs:
            if fault := parameter.fault(value):
                return Miss(fault)

        low, high = self.goal
        doubts = "".join(parameter.doubt(value) for parameter, value in pairs)
        designs = list(product(*(parameter.unrounded(value) for parameter, value in pairs)))
        try:
            measured = [float(self.measure(*design)) for design in designs]
        except ValueError as error:
            return Miss(f"That cannot be built: {error}.{doubts}")
        if min(measured) <= high and max(measured) >= low:
            return None
        # As many figures as it takes to see that it misses.
        figures = next(n for n in range(3, 18) if not low <= rounded(measured[0], n).real <= high)
        aim = f"at least {low:g}" if high == inf else f"{low:g} to {high:g}"
        said = f"With that, {self.quantity} is {measured[0]:.{figures}g}; aim for {aim}.{doubts}"
        return Miss(f"{said} {self.remark(*designs[0])}", earns_hint=not doubts)
