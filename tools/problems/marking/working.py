"""Do a problem's lines of work again, from a student's own answers or from one slip."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from .. import ProblemError
from ..record import Scheme
from ..writing.formulas import CALCULATOR, CONSTANTS, Formula, UnfitError, Values, evaluated

_MOST_ROUTES = 100
# How many times too large or too small a line may be: finely at first, and then by a wrong prefix.
_FACTORS = (1.05, 1.15, 1.3, 1.6, 2, 3, 5, 10, 100, 1e4, 1e7, 1e13)


class Route(NamedTuple):
    """What a student may have gone on with, in place of some of the key's lines."""

    given: Values
    has_slip: bool = False


def _bounded(value: Any) -> Any:
    """A float overflows at once, where a whole number as a power could take for ever."""
    return float(value) if type(value) is int and abs(value) > 1e4 else value


def _with_bounded_result(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *numbers: _bounded(function(*numbers))


_TO_WHOLE = {x.__name__: _with_bounded_result(x) for x in (math.floor, math.ceil, round, int)}


def _nearest_root(miss: Callable[[float], float], start: float, power: int) -> float | None:
    """Going from `start` away from zero if `power` is 1, and towards zero if it is -1."""
    near, near_miss = start, miss(start)
    for factor in _FACTORS:
        far = start * factor**power
        far_miss = miss(far)
        if near_miss * far_miss <= 0:
            break
        near, near_miss = far, far_miss
    else:
        return None
    while abs(far / near - 1) > 1e-6:
        middle = near * math.sqrt(far / near)
        if near_miss * miss(middle) > 0:
            near = middle
        else:
            far = middle
    return far


class Working:
    """One problem on one sheet."""

    def __init__(self, parts: list[Scheme], stated: Values) -> None:
        self.parts = parts
        self.known = CALCULATOR | CONSTANTS | _TO_WHOLE | stated
        self.lines = {name: Formula(text, name) for part in parts for name, text in part.work}
        self._sources: dict[str, set[str]] = {}  # the lines that each needs, however indirectly
        for name, formula in self.lines.items():
            direct = formula.names & self._sources.keys()
            self._sources[name] = direct.union(*(self._sources[x] for x in direct))
        self._steps: dict[str, list[str]] = {}  # those lines in order, and then the line itself
        for name, sources in self._sources.items():
            self._steps[name] = [x for x in self.lines if x in sources or x == name]

    def value(self, name: str, given: Values) -> float:
        """With `given` in place of some lines. NaN if the line then has no real value."""
        names = self.known | given
        for step in self._steps.get(name, []):
            if step in given:
                continue
            try:
                names[step] = _bounded(evaluated(self.lines[step], names))
            except (UnfitError, ProblemError, OverflowError):
                names.pop(step, None)  # and so no line that needs it has a value
        value = names.get(name)
        return value if isinstance(value, int | float) else math.nan

    def _shared_lines(self, part: Scheme) -> list[str]:
        """The lines of `part` that lead both to its own answer and to a later one."""
        later: set[str] = set()
        for other in self.parts[self.parts.index(part) + 1 :]:
            later |= self._sources.get(other.answer, set())
        shared = later & self._sources.get(part.answer, set())
        return [name for name, _ in part.work if name in shared]

    def _slips(self, part: Scheme, number: float, name: str, given: Values) -> Iterator[float]:
        """What the line `name` must have been, for `part` to come to `number`.

        A wrong loss in dB, say, implies a wrong power, and the next part may start from that.
        """

        def miss(value: float) -> float:
            return self.value(part.answer, given | {name: value}) - number

        ours = self.value(name, given)
        if type(ours) is not float or not 1e-200 < abs(ours) < 1e200:
            return
        for power in (1, -1):
            root = _nearest_root(miss, ours, power)
            # The sign also changes at a pole or a jump.
            if root is not None and abs(miss(root)) <= 1e-4 * abs(number):
                yield root

    def continued(
        self, routes: list[Route], part: Scheme, number: float, *, may_be_slip: bool
    ) -> list[Route]:
        """`routes`, which find this part's answer afresh, and those that go on from `number`."""
        longer = []
        for given, has_slip in routes[:_MOST_ROUTES]:
            answered = given | {part.answer: number}
            longer.append(Route(answered, has_slip))
            if has_slip or not may_be_slip:
                continue
            for name in self._shared_lines(part):
                for value in self._slips(part, number, name, given):
                    longer.append(Route(answered | {name: value}, has_slip=True))
        return routes + longer
