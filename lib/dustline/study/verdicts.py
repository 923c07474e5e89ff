"""From the truth of a claim in each case to a verdict in words."""

from collections import Counter
from typing import Any

import numpy as np

from .._checks import Real
from .claims import CLAIMS, Claim, truth
from .readings import EXACT, Reading
from .settings import STANDARD, UNREAL, WIDENED, Ranges

HOLDS, CONDITIONAL, FAILS = "holds", "conditional", "does not hold"
SYMBOLS = {"length": "L", "visibility": "V", "path": "the path", "frequency": "the band"}


def distance(metres: float) -> str:
    rounded = float(f"{metres:.2g}")
    units = [(1e3, "km"), (1, "m"), (1e-3, "mm"), (0, "µm")]
    size, unit = next(pair for pair in units if rounded >= pair[0])
    return f"{rounded / (size or 1e-6):g} {unit}"


def end_of(ranges: Ranges, name: str, end: str) -> str:
    value = getattr(getattr(ranges, name), end)
    return f"{value:g} GHz" if name == "frequency" else distance(value)


def stretches(is_true: Any, axis_m: Real) -> str:
    """The parts of an axis on which `is_true`, as in '10 µm to 1 mm, or 1 m'."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], is_true, [0]]))).reshape(-1, 2)
    if len(edges) > 2:
        first, last = edges[0, 0], edges[-1, 1] - 1
        span = f"{distance(axis_m[first])} to {distance(axis_m[last])}"
        return f"{span}, with gaps ({np.sum(is_true)} of {last - first + 1} tried)"
    ends = [dict.fromkeys(distance(axis_m[i]) for i in (a, b - 1)) for a, b in edges]
    return ", or ".join(" to ".join(pair) for pair in ends)


def _lengths(is_true: Any, ranges: Ranges) -> str:
    return stretches(is_true, ranges.lengths_m)


def _paths(is_true: Any, ranges: Ranges) -> str:
    return stretches(is_true.any(axis=0), ranges.paths_m)


def _visibilities(is_true: Any, ranges: Ranges) -> str:
    on_all = is_true.all(axis=1)
    parts = {"": on_all, " on some paths": is_true.any(axis=1) & ~on_all}
    return ", or ".join(
        stretches(part, ranges.visibilities_m) + paths for paths, part in parts.items() if any(part)
    )


def _where(name: str, is_true: Any, ranges: Ranges) -> str:
    """The values of one range at which `is_true`, with their frequencies if these matter."""
    in_words = {"length": _lengths, "visibility": _visibilities, "path": _paths}[name]
    found: dict[str, list[str]] = {}
    for ghz, part in zip(ranges.frequencies_ghz, np.moveaxis(is_true, -1, 0), strict=True):
        found.setdefault(in_words(part, ranges), []).append(f"{ghz:g}")
    if len(found) == 1:
        return next(iter(found))
    return "; ".join(f"{words} at {' and '.join(at)} GHz" for words, at in found.items() if words)


def kind(claim: Claim, reading: Reading = EXACT, ranges: Ranges = STANDARD) -> str:
    is_true = truth(claim, reading, ranges)
    if is_true.all():
        return HOLDS
    return CONDITIONAL if is_true.any() else FAILS


def verdict(claim: Claim, reading: Reading = EXACT) -> str:
    outcome = kind(claim, reading)
    if outcome != CONDITIONAL:
        return outcome
    name = "length" if claim.over == "L" else "visibility"
    where = _where(name, truth(claim, reading, STANDARD), STANDARD)
    return f"holds only when {SYMBOLS[name]} is {where}"


def changes(claim: Claim) -> dict[str, str]:
    """Each tenfold widening that changes the kind of the exact verdict, and the new kind."""
    return {
        f"{SYMBOLS[name]} {'down' if end == 'low' else 'up'} to {end_of(wide, name, end)}": new
        for (name, end), wide in WIDENED.items()
        if (new := kind(claim, EXACT, wide)) != kind(claim)
    }


def would_need(claim: Claim) -> list[str]:
    """The unreal lengths, visibilities or paths at which a claim that fails comes true."""
    found = []
    for name in ("length",) if claim.over == "L" else ("visibility", "path"):
        ranges = UNREAL[name]
        is_true = truth(claim, EXACT, ranges)
        if is_true.any():
            found.append(f"{SYMBOLS[name]} is {_where(name, is_true, ranges)}")
    return found


def tally() -> str:
    count = Counter(map(kind, CLAIMS))
    return (
        f"Of the paper's {len(CLAIMS)} claims, {count[HOLDS]} hold, {count[CONDITIONAL]} hold only "
        f"under conditions and {count[FAILS]} do not hold (exact solution)."
    )


def best_fit(reading: Reading, ranges: Ranges) -> tuple[int, str]:
    """The most claims that one stack and one storm make true at one frequency, and the lengths."""
    stacks = np.sum([truth(c, reading, ranges) for c in CLAIMS if c.over == "L"], axis=0)
    storms = np.sum([truth(c, reading, ranges) for c in CLAIMS if c.over == "V"], axis=0)
    score = stacks + storms.max(axis=(0, 1))
    return int(score.max()), _where("length", score == score.max(), ranges)
