"""Redo the arithmetic that a text writes out, wherever both sides of an = are plain numbers."""

import re
from collections.abc import Iterator
from itertools import pairwise

_FORMULA = re.compile(r"\$\$(.*?)\$\$|\$(.*?)\$", re.DOTALL)
_STATEMENTS = r"\\q?quad|\\\\(?!\s*&\s*=)|(?<!\\),(?!\d)"
_GROUP = r"(\{(?:[^{}]|\{[^{}]*\})*\}|\d)"
# From TeX to Python, in this order. A side that then has anything else in it is passed over.
_TRANSLATION = [
    (r"(?<=\d)\\,(?=\d{3})|\\(?:left|right|[bB]igg?[lr]?|[,;! \\])|[&\s]", ""),
    (r"(?:\\text\{[^{}]*\}|\\Omega)?\.?$", ""),
    (rf"\\[td]?frac{_GROUP}{_GROUP}", r"((\1)/(\2))"),
    (rf"\\sqrt{_GROUP}", r"((\1)^{0.5e0})"),
    (r"[{\[]", "("),
    (r"[}\]]", ")"),
    (r"\\times|\\cdot", "*"),
    (r"\\pi", "(3.14159265e0)"),
    (r"j", "(1j)"),
    (r"(?<=[\d)])(?=\()|(?<=\))(?=\d)", "*"),
    (r"\^", "**"),
]
_PLAIN = re.compile(r"(?:[\d.+\-*/()]|1j|(?<=\d)e0)+")
_ROUNDED = re.compile(r"(?<![\d.])\d+\.(\d+)(?![\de])|\A-?\d+\Z")


def _value(python: str) -> complex:
    return complex(eval(re.sub(r"(?<![\d.e])\d+(?![\d.j])", r"\g<0>.0", python), {}))


def _value_and_doubt(side: str) -> tuple[complex, float] | None:
    """The doubt is what the rounding of each of its numbers allows."""
    for tex, python in _TRANSLATION:
        side = re.sub(tex, python, side)
    # Whether a/2π divides or multiplies by π is a matter of taste.
    if not _PLAIN.fullmatch(side) or re.search(r"/[\d.]+\*\(", side):
        return None
    try:
        value, doubt = _value(side), 0.0
        for number in _ROUNDED.finditer(side):
            nudged = float(number[0]) + 0.5 * 10.0 ** -len(number[1] or "")
            moved = f"{side[: number.start()]}{nudged:.15f}{side[number.end() :]}"
            doubt += abs(_value(moved) - value)
    except (ArithmeticError, SyntaxError, TypeError):
        return None
    return value, doubt


def wrong_sums(text: str) -> Iterator[str]:
    """Each `a = b` that fails. A factor of ten, or of many, is put down to a change of unit."""
    for formula in _FORMULA.finditer(text):
        tex = re.sub(r"\\tag\{.*?\}|\\(?:begin|end)\{(?:aligned|gathered)\}", "", formula[0])
        for statement in re.split(_STATEMENTS, tex.strip("$")):
            for left, right in pairwise(statement.split("=")):
                if (first := _value_and_doubt(left)) and (second := _value_and_doubt(right)):
                    (a, doubt_a), (b, doubt_b) = first, second
                    scales = (10.0**power for power in range(-12, 13))
                    slack = doubt_a + 1e-6 * abs(a)
                    if not any(abs(a - b * k) <= 1.5 * (slack + doubt_b * k) for k in scales):
                        yield " ".join(f"{left}={right}".split())
