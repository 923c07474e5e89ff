"""The solver's errors against the 60-digit reference, on more stacks than the tests use."""

import numpy as np

from support.high_precision import KINDS, errors, random_problem

print("| Kind | Stacks | r | t | Loss | Worst over rounding |\n|---|---|---|---|---|---|")
for kind in KINDS:
    count = 30 if kind == "many layers" else 500
    by_stack = [errors(random_problem(kind, seed)) for seed in range(count)]
    error, sensitivity = np.swapaxes(by_stack, 0, 1)
    cells = [f"{np.median(column):.0e} / {column.max():.0e}" for column in error.T]
    excess = (error / np.maximum(sensitivity, 1e-14)).max()
    print(f"| {kind} | {count} | {' | '.join(cells)} | {excess:.1f} |")
