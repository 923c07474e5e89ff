"""The study's tables in Markdown. Chapter 6 and docs/replication.md both print these."""

from collections.abc import Iterable, Sequence

from .. import printed
from . import settings
from .claims import CLAIMS
from .equations import equations
from .readings import EXACT, HYPOTHESES, ONE_PASS, PRINTED, READINGS
from .verdicts import best_fit, distance, verdict


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def equation_table() -> str:
    return _table(
        ["Eq.", "Subject and function", "Chapter", "Status", "Error, or correction and effect"],
        (
            [eq.number, f"{eq.subject}: `{eq.function}`", eq.chapter, eq.status, eq.note]
            for eq in equations()
        ),
    )


def readings_taken() -> str:
    """The list in the docstring of `printed`, of what we chose where the text allows two."""
    return str(printed.__doc__).split("\n\n")[-1].strip()


def claim_table(*figures: int) -> str:
    """The verdicts on the claims about the given figures, or on them all."""
    return _table(
        ["No.", "Fig.", "The paper's claim", "Verdict (exact)", "One pass", "As printed"],
        (
            [claim.number, claim.figure, claim.statement, f"**{verdict(claim, EXACT)}**"]
            + [verdict(claim, reading) for reading in (ONE_PASS, PRINTED)]
            for claim in CLAIMS
            if not figures or claim.figure in figures
        ),
    )


def fit_table() -> str:
    fits = {reading.name: best_fit(reading) for reading in READINGS + HYPOTHESES}
    return _table(
        [
            "Reading",
            f"Most claims true, of {len(CLAIMS)}",
            "When",
            "Missed at the least such L",
        ],
        ([name, f.score, f.when, ", ".join(map(str, f.missed))] for name, f in fits.items()),
    )


def scope() -> str:
    """The ranges over which the claims are judged."""
    lengths_m, visibilities_m = settings.CLAIM_LENGTHS_M, 1000 * settings.CLAIM_VISIBILITIES_KM
    band_ghz, (low_deg, high_deg) = settings.CLAIM_BAND_GHZ, settings.NEAR_75_DEG
    return "\n".join(
        [
            f"- L is the length of the whole stack: {len(lengths_m)} lengths from "
            f"{distance(lengths_m[0])} to {distance(lengths_m[-1])}, even in the logarithm.",
            f"- V is the visibility: {len(visibilities_m)} values from "
            f"{distance(visibilities_m[0])} to {distance(visibilities_m[-1])}. A claim must hold "
            f"on each of the paths {', '.join(map(distance, settings.CLAIM_PATHS_M))}.",
            f"- Frequency runs from {band_ghz[0]:g} to {band_ghz[-1]:g} GHz. A claim about angle "
            f"must hold at each of {', '.join(map(str, settings.FREQUENCIES_GHZ))} GHz, for TM. "
            f"Near 75° means {low_deg}° to {high_deg}°.",
            "- Claims 12 to 14 give the storm the same L as the packed stack, at "
            f"V = {distance(1000 * settings.TYPICAL_VISIBILITY_KM)}. Claims 12 and 13 are at "
            f"{settings.TYPICAL_GHZ} GHz.",
            "- A curve rises if it gains at least 0.1% from end to end and never falls back by "
            "more than a quarter of that gain. A trend with visibility must hold at every step.",
            "- Trends of transmission are judged in decibels, and reflection on a long path by "
            "its root mean square over the ripple.",
            '- A range in a verdict runs between values that we tried. "With gaps" counts those '
            "in the range that pass.",
        ]
    )
