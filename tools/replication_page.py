"""Write docs/replication.md from the study's tables."""

from pathlib import Path

from dustline.course.files import write_whole
from dustline.study import tables

PATH = Path(__file__).resolve().parents[1] / "docs" / "replication.md"


def page() -> str:
    return f"""\
<!-- Written by tools/replication_page.py. Run `make references` instead of editing it. -->

# The verdicts in detail

[Appendix A](../notebooks/A_claims.ipynb) goes through the paper's equations, figures and claims,
and explains each verdict. This page has what is for look-up: the finer rules, the exact
conditions, and how we read the equations. An equation's number is the paper's.

## The rules

Every claim is tried on [the same ranges](../notebooks/A_claims.ipynb#The-ranges). Each of their
eight ends is also moved out tenfold, one at a time, and a † marks every verdict that then changes.
That tests the ranges, and not these rules, which are our own choice:

{tables.rules()}

## Verdicts with conditions

The other claims hold, or do not hold, in every case and on every widened range.

{tables.conditions_table()}

## What the claims that do not hold would need

Here L and the path go down to 1 µm, and V to where Eq. 23 gives solid material. Claims 5 and 8
need other materials.

{tables.failure_table()}

## Where the versions differ

The [three versions of the model](../notebooks/A_claims.ipynb#The-paper's-equations) give the same
kind of verdict on every claim but those below. At an angle, "as printed" owes its Brewster dip to
our reading of Eq. 20. Claims 2 and 10 differ because a one-pass T has no ripple and gives a false
absorption; the rest, because the printed equations make the air conduct.

{tables.reading_table()}

## Equations

`tests/replication/test_algebra.py` checks the algebra with SymPy, for one section or three:

| Status | Meaning | What is checked |
| --- | --- | --- |
| right | It follows from those before | That it follows |
| approximation | It drops something small | That it is inexact, and right in the limit |
| misprinted | It does not follow | That it does not, and that our corrected form does |
| definition | It names a quantity | Eqs 29, 31 and 32 agree with Ampère's law; nothing for Eq. 8 |
| ambiguous | Its meaning is unclear | Eq. 2's first ratio is R, and its second is no interface's |
| empirical | It rests on measurements | Nothing: algebra cannot test Eq. 23 or how we read it |

Where a printed equation can be read in two ways, we took these readings:

{tables.readings_taken()}
"""


if __name__ == "__main__":
    write_whole(PATH, page().encode())
