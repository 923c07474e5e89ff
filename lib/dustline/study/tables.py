"""The study's tables in Markdown, for appendix A, docs/replication.md and released notebooks."""

import math
from collections.abc import Iterable, Mapping, Sequence

from .. import printed
from . import settings
from .claims import CLAIMS, Claim, moist_band_ghz, wet_dips_deg
from .equations import APPROXIMATE, Place, equations
from .readings import EXACT, HYPOTHESES, ONE_PASS, PRINTED
from .settings import REASONS, STANDARD, UNREAL
from .verdicts import (
    CONDITIONAL,
    FAILS,
    best_fit,
    changes,
    distance,
    end_of,
    kind,
    verdict,
    would_need,
)


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def equation_table(ours: Mapping[int, str] | None = None, *, with_functions: bool = False) -> str:
    """`ours` is from `our_numbers`; an equation that it lacks is placed by its chapter alone.

    The functions' names are too wide for a phone, so they are left out unless asked for.
    """
    header = ["Paper", "Ours", "Subject, status and effect", "Function"]
    rows = [
        [
            eq.number,
            f"({ours[eq.number]})" if ours and eq.number in ours else f"chapter {eq.chapter}",
            f"{eq.subject}: **{eq.status}**. {eq.note}".strip(),
            f"`{eq.function}`",
        ]
        for eq in equations()
    ]
    width = 4 if with_functions else 3
    return _table(header[:width], (row[:width] for row in rows))


def equation_list(first: int, last: int, places: Mapping[int, Place]) -> str:
    """The paper's equations from `first` to `last`. A list, as a table is too wide for a phone."""
    items = []
    for equation in equations()[first - 1 : last]:
        place = places[equation.number]
        link = f"[Eq. ({place.number})]({place.notebook}#{place.heading.replace(' ', '-')})"
        as_printed, corrected = equation.functions
        if as_printed == corrected:
            functions = f"Its function is `{corrected}`."
        elif equation.status == APPROXIMATE:
            functions = f"In the paper's form, `{as_printed}`; exact, `{corrected}`."
        else:
            functions = f"As printed, `{as_printed}`; corrected, `{corrected}`."
        verdict = f"**Eq. {equation.number}** ({equation.subject}): **{equation.status}**."
        words = [verdict, equation.note, f"It is our {link}.", functions]
        items.append("- " + " ".join(filter(None, words)))
    return "\n".join(items)


def readings_taken() -> str:
    """The list in the docstring of `printed`, of what we chose where the text allows two."""
    return str(printed.__doc__).split("\n\n")[-1].strip()


def _marked_verdict(claim: Claim) -> str:
    marks = "; ".join(f"with {wider}, {new}" for wider, new in changes(claim).items())
    return f"**{verdict(claim)}**" + (f" † ({marks})" if marks else "")


def _verdict_table(claims: Iterable[Claim]) -> str:
    rows = ([claim.number, claim.statement, _marked_verdict(claim)] for claim in claims)
    return _table(["No.", "The paper's claim", "Verdict"], rows)


def claim_table(*figures: int) -> str:
    """The exact solution's verdicts on the claims about the given figures, or on them all."""
    return _verdict_table(claim for claim in CLAIMS if not figures or claim.figure in figures)


def conditions_table() -> str:
    """The claims whose verdict is conditional, or changes with a range."""
    return _verdict_table(claim for claim in CLAIMS if kind(claim) == CONDITIONAL or changes(claim))


def reading_table() -> str:
    """The claims on which the three readings give different kinds of verdict."""
    rows = (
        [claim.number, *(kind(claim, reading) for reading in (EXACT, ONE_PASS, PRINTED))]
        for claim in CLAIMS
    )
    header = ["No.", "Exact", "One pass", "As printed"]
    return _table(header, (row for row in rows if len(set(row[1:])) > 1))


def _remedy(claim: Claim) -> str:
    if claim.number == 5:
        low_ghz, high_ghz = moist_band_ghz()
        return (
            f"the grains hold {settings.MOISTURE_FRACTION:.0%} of water as droplets "
            f"(it then rises from {low_ghz:.2g} to {high_ghz:.0f} GHz), but not as a film"
        )
    if claim.number == 8:
        dips = zip(wet_dips_deg(), STANDARD.frequencies_ghz, strict=True)
        return (
            f"ε is about {math.tan(math.radians(75)) ** 2:.0f}. With {settings.WET_FRACTION:.0%} "
            "of water as a film, a thick stack reflects least at "
            + ", ".join(f"{deg:.1f}° ({ghz:g} GHz)" for deg, ghz in dips)
        )
    return ", or ".join(would_need(claim)) or "(nothing that we tried)"


def failure_table() -> str:
    """What each claim that does not hold would need, beyond the standard."""
    return _table(
        ["No.", "The paper's claim", "It would be true if"],
        (
            [claim.number, claim.statement, _remedy(claim)]
            for claim in CLAIMS
            if kind(claim) == FAILS
        ),
    )


def fit_table() -> str:
    """The most claims that each reading makes true at once. Only released notebooks print it."""
    spans = {"Real stacks": STANDARD, "Thinner than the grains": UNREAL["length"]}
    rows = []
    for reading in (EXACT, *HYPOTHESES[1:]):
        fits = [best_fit(reading, ranges) for ranges in spans.values()]
        rows.append([reading.name, *(f"**{score}**, at {lengths}" for score, lengths in fits)])
    return _table(["Reading", *spans], rows)


def scope() -> str:
    """The ranges over which the claims are judged, with the reason for each end."""
    titles = {
        "length": "Length L of a packed stack",
        "visibility": "Visibility V",
        "path": "Path through a storm",
        "frequency": "Frequency",
    }
    return "\n".join(
        f"- **{titles[name]}.** From {end_of(STANDARD, name, 'low')}: {low}. "
        f"To {end_of(STANDARD, name, 'high')}: {high}."
        for name, (low, high) in REASONS.items()
    )


def rules() -> str:
    """How a sentence of the paper becomes a test."""
    low_deg, high_deg = settings.NEAR_75_DEG
    return "\n".join(
        [
            f"- We try {len(STANDARD.lengths_m)} stacks, and {len(STANDARD.visibilities_m)} "
            f"visibilities on each of {len(STANDARD.paths_m)} paths, spaced by ratio. A range in "
            'a verdict runs between values that we tried; "with gaps" counts those that pass.',
            "- Frequency is a case, like length: a claim is tried at "
            f"{', '.join(map(str, settings.FREQUENCIES_GHZ))} GHz, and a verdict names them where "
            "they differ. A trend with frequency is judged over the whole band.",
            f"- Claims about angle are for TM. Near 75° means {low_deg}° to {high_deg}°.",
            "- A curve rises if it gains at least 0.1% from end to end and never falls back by "
            "more than a quarter of that gain. A trend with visibility is judged step by step.",
            "- Whether transmission rises or falls is judged in decibels. Whether it is linear "
            "(claim 15) is judged on the field, which is what the paper gives; in decibels a "
            "storm's loss is linear at any visibility.",
            "- A storm's reflection is judged by its root mean square over the ripple.",
            "- Claim 12 sets each stack against every storm. Claim 13 is a single ratio, so "
            f"it takes one storm, {distance(settings.STORM_LENGTH_M)} long at "
            f"V = {distance(1000 * settings.TYPICAL_VISIBILITY_KM)}.",
        ]
    )
