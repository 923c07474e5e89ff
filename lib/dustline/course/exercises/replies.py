"""Mark an answer to an exercise."""

import html
import re
from collections import Counter
from typing import Any, Literal, NamedTuple

from .. import checks
from ..checks import PASSED
from .answers import ANSWERS
from .marking import Function
from .marking.answer import numbers_in, written
from .marking.their_code import is_stub

# A call of `check` in a cell's source. Its group is the exercise's number.
CHECK_CALL = re.compile(r"""\bcheck\(\s*["'](\d+\.\d+)["']""")

_hints_given: Counter[str] = Counter()


class Reply(NamedTuple):
    """What the marking says of an answer, and how many hints have been given by then."""

    verdict: Literal["right", "wrong", "unanswered"]
    text: str
    hints_given: int


def _require_known(exercise: str) -> None:
    if not isinstance(exercise, str) or exercise not in ANSWERS:
        raise ValueError(f"exercise = {exercise!r} is unknown; give one of {list(ANSWERS)}")


def hint_lines(hints: tuple[str, ...]) -> list[str]:
    return [f"Hint {n} of {len(hints)}: {hint}" for n, hint in enumerate(hints, start=1)]


def reply_to(exercise: str, answer: Any, hints_given: int) -> Reply:
    """What `check` would say to a student who has had `hints_given` hints."""
    _require_known(exercise)
    task, title = ANSWERS[exercise], f"Exercise {exercise}"
    if isinstance(task, Function) and (answer is None or is_stub(answer)):
        text = f"{title}: complete the function, and run this cell."
        return Reply("unanswered", text, hints_given)
    if answer is None:
        text = f"{title}: put your answer in place of None, and run this cell."
        return Reply("unanswered", text, hints_given)
    miss = task.mark(answer)
    if miss is None:
        return Reply("right", f"{PASSED} {title}: right.", hints_given)
    text = f"{title}: not yet. {miss.message}".rstrip()
    if miss.earns_hint:
        hints_given = min(hints_given + 1, len(task.hints))
        text += "\n" + hint_lines(task.hints)[hints_given - 1]
    return Reply("wrong", text, hints_given)


def check(exercise: str, answer: Any) -> None:
    """Print whether `answer` solves the exercise, such as "1.2".

    It is a number, a design's numbers or a function, as the exercise says. A known slip is
    named, and each other miss earns the next hint.
    """
    _require_known(exercise)
    reply = reply_to(exercise, answer, _hints_given[exercise])
    _hints_given[exercise] = reply.hints_given
    print(reply.text)  # and return nothing, or Jupyter would show that too


def reveal(exercise: str, answer: Any) -> None:
    """Check a worked solution. Its number stays folded, so Run All gives nothing away."""
    _require_known(exercise)
    if (miss := ANSWERS[exercise].mark(answer)) is not None:
        checks.failed(f"Solution {exercise} does not pass its check. {miss.message}".rstrip())
    elif callable(answer):
        checks.passed(f"Solution {exercise} passes its check")
    else:
        from IPython.display import display  # not at the top: a web page marks without it

        checks.passed(f"Solution {exercise} passes its check", quiet=True)
        numbers = html.escape(", ".join(map(written, numbers_in(answer))))
        summary = f"{PASSED} Solution {exercise} passes its check; unfold for its result"
        summary = f"The result of solution {exercise}" if checks.is_quiet else summary
        folded = f"<details><summary>{summary}</summary>{numbers}</details>"
        display({"text/html": folded}, raw=True)
