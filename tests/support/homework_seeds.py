"""What a homework seed promises. Run with a release's `tools`, it prints that release's record."""

import json
from itertools import islice
from string import ascii_lowercase

from tools.problems.writing.draws import UnfitError, _numbers, draws, solved
from tools.problems.writing.problem import read_bank

# A late sheet depends on all before it, since no two may have the same numbers.
SHEETS = {"three private words": (1, 2, 60, 150), "Fr\u00fchjahr 27": (1, 30)}
ATTEMPTS = 1000


def sheets(problem):
    for seed, numbers in SHEETS.items():
        drawn = list(islice(draws(problem, seed), max(numbers)))
        for sheet in numbers:
            values = drawn[sheet - 1]
            yield {
                "seed": seed,
                "sheet": sheet,
                "numbers": {name: values[name] for name in sorted(problem.stated)},
                "answers": {
                    letter: float(f"{values[part.answer]:.9g}")
                    for letter, part in zip(ascii_lowercase, problem.parts, strict=False)
                    if part.answer
                },
            }


def passed_over(problem):
    """A new tolerance or condition may refuse one draw in hundreds, and so change a few seeds."""
    unfit = []
    for attempt in range(ATTEMPTS):
        try:
            solved(problem, _numbers(problem, "sieve", 1, attempt))
        except UnfitError:
            unfit.append(attempt)
    return unfit


if __name__ == "__main__":
    entries = []
    for label, problem in read_bank().items():
        rows = ",\n".join(f"  {json.dumps(row)}" for row in sheets(problem))
        unfit = json.dumps(passed_over(problem), separators=(",", ":"))
        head = f'"{label}": {{"name": "{problem.name}"'
        entries.append(f'{head}, "sheets": [\n{rows}],\n  "passed_over": {unfit}}}')
    print("{\n" + ",\n".join(entries) + "\n}")
