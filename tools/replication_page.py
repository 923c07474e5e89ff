"""Write docs/replication.md from the tables that chapter 6 prints."""

from pathlib import Path

from dustline.course.files import write_whole
from dustline.study import tables, verdicts

PATH = Path(__file__).resolve().parents[1] / "docs" / "replication.md"


def page() -> str:
    return f"""\
<!-- Written by tools/replication_page.py. Run `make references` instead of editing it. -->

# What in the paper holds

B. R. Vishwakarma and C. S. Rai, "Transmission line model for loss evaluation in sand and dust
storms", *Indian Journal of Radio & Space Physics* 23(3), 1994, 205-212.
[Chapter 6](../notebooks/06_replication.ipynb) has the figures and the argument.

We work from a machine transcription without the plots. A misprint may not be the authors', and
no curve has been compared with theirs.

| Reading | What it is | In the library |
| --- | --- | --- |
| as printed | The equations with their misprints | `dl.printed` |
| one pass | The paper's model with its misprints mended | `dl.paper.one_pass` |
| exact | The same layers with every echo | `dl.solve` |

## Claims

{verdicts.tally()}

{tables.claim_table()}

The claims are those of the abstract and section 5, in our words. The paper's parameters are
unknown to us, so each claim is tested over these ranges:

{tables.scope()}

## Where 75° may come from

No length of these materials reflects least near 75°. Writing ε for √ε does, and a very thin
stack explains the rising reflection and the dip in absorption. This is a hypothesis about a
program that we have not seen, and the counts depend on the thresholds above.

{tables.fit_table()}

## Equations

The symbols are the paper's: R and T are field ratios, n is the number of sections and m a
refractive index. Functions are in `dustline`. Errors are the largest over the lengths and
frequencies above. `tests/test_algebra.py` checks each status with SymPy.

{tables.equation_table()}

Where a printed equation can be read in two ways, we took these readings:

{tables.readings_taken()}
"""


if __name__ == "__main__":
    write_whole(PATH, page().encode())
