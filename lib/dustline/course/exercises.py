"""Mark an answer to an exercise."""

import html
from typing import Any

import numpy as np
from IPython.display import display

from .answers import ANSWERS, Design, Question
from .output import FAILED, PASSED

TOLERANCE = 0.02


def _miss(exercise: str, answer: Any) -> str:
    """What to tell someone who gave this answer; empty if it is right."""
    task = ANSWERS[exercise]
    names = task.parameters if isinstance(task, Design) else ("one number",)
    try:
        values = np.asarray(answer).ravel()
        is_usable = values.dtype.kind in "iufc" and np.isfinite(values).all()
    except ValueError:
        is_usable = False
    if not is_usable or len(values) != len(names):
        return f"Give {names[0]}." if len(names) == 1 else f"Give the pair ({', '.join(names)})."

    if isinstance(task, Question):
        ratio = values[0] / task.expected()
        hints = {1.0: "", **task.slips}
        return next((hints[k] for k in hints if abs(ratio / k - 1) <= TOLERANCE), task.hint)
    try:
        measured, (low, high) = task.measure(*np.real_if_close(values).tolist()), task.goal
        if low <= measured <= high:
            return ""
    except (ValueError, TypeError) as error:
        return f"That cannot be built: {error}. {task.hint}"
    in_metres = names[-1].endswith("_mm") and abs(values[-1]) < 0.05
    hint = f"Is {names[-1]} in millimetres?" if in_metres else task.hint
    return f"With that, {task.quantity} is {measured:.3g}; aim for {low:g} to {high:g}. {hint}"


def _require_known(exercise: str) -> None:
    if exercise not in ANSWERS:
        raise ValueError(f"exercise = {exercise!r} is unknown; give one of {list(ANSWERS)}")


def check(exercise: str, answer: Any) -> None:
    """Print whether `answer` solves the exercise, such as "1.2", with a hint if it does not."""
    _require_known(exercise)
    if answer is None:
        print(f"Exercise {exercise}: put your answer in place of None, and run this cell.")
    elif miss := _miss(exercise, answer):
        print(f"Exercise {exercise}: not yet. {miss}")
    else:
        print(f"{PASSED} Exercise {exercise}: right.")


def reveal(exercise: str, answer: Any) -> None:
    """Check a worked solution. Its number stays folded, so Run All gives nothing away."""
    _require_known(exercise)
    if miss := _miss(exercise, answer):
        print(f"{FAILED} Solution {exercise} does not pass its check. {miss}")
        return
    numbers = html.escape(", ".join(f"{value:.4g}" for value in np.ravel(answer)))
    summary = f"{PASSED} Solution {exercise} passes its check; unfold for its result"
    display({"text/html": f"<details><summary>{summary}</summary>{numbers}</details>"}, raw=True)
