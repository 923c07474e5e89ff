"""From the truth of a claim at each length or visibility to a verdict in words."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from .claims import AXES_M, CLAIMS, Claim, truth
from .readings import EXACT, Reading

HOLDS, CONDITIONAL, FAILS = "holds", "holds only when", "does not hold"


def distance(metres: float) -> str:
    rounded = float(f"{metres:.2g}")
    units = [(1e3, "km"), (1, "m"), (1e-3, "mm"), (0, "µm")]
    size, unit = next(pair for pair in units if rounded >= pair[0])
    return f"{rounded / (size or 1e-6):g} {unit}"


def ranges(is_true: Any, over: str) -> str:
    """The stretches of the axis `over` on which `is_true`, as in 'L is 10 µm to 0.4 mm'."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], is_true, [0]]))).reshape(-1, 2)
    ends = [dict.fromkeys(distance(AXES_M[over][i]) for i in (a, b - 1)) for a, b in edges]
    if len(ends) > 2:
        first, last = edges[0, 0], edges[-1, 1] - 1
        span = f"{distance(AXES_M[over][first])} to {distance(AXES_M[over][last])}"
        return f"{over} is {span}, with gaps ({np.sum(is_true)} of {last - first + 1} tried)"
    return f"{over} is " + ", or ".join(" to ".join(pair) for pair in ends)


def kind(claim: Claim, reading: Reading = EXACT) -> str:
    is_true = truth(claim, reading)
    return HOLDS if is_true.all() else CONDITIONAL if is_true.any() else FAILS


def verdict(claim: Claim, reading: Reading = EXACT) -> str:
    outcome = kind(claim, reading)
    if outcome != CONDITIONAL:
        return outcome
    return f"{outcome} {ranges(truth(claim, reading), claim.over)}"


def tally(reading: Reading = EXACT) -> str:
    count = Counter(kind(claim, reading) for claim in CLAIMS)
    return (
        f"Of the paper's {len(CLAIMS)} claims, {count[HOLDS]} hold, {count[CONDITIONAL]} hold only "
        f"under conditions and {count[FAILS]} do not hold ({reading.name} solution)."
    )


class Fit(NamedTuple):
    """The most claims that one length and one visibility make true together."""

    score: int
    when: str
    missed: list[int]


def best_fit(reading: Reading) -> Fit:
    """`missed` lists the claims that fail at the shortest and densest of the best cases."""
    missed, is_best = [], {}
    for over in AXES_M:
        claims = [claim for claim in CLAIMS if claim.over == over]
        score = np.sum([truth(claim, reading) for claim in claims], axis=0)
        is_best[over] = score == score.max()
        missed += [claim.number for claim in claims if not truth(claim, reading)[score.argmax()]]
    when = "; ".join(ranges(is_best[over], over) for over in AXES_M)
    return Fit(len(CLAIMS) - len(missed), when, sorted(missed))
