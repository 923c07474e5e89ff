"""Redo the arithmetic that a text writes out, wherever both sides of an = are plain numbers."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

_FORMULA = re.compile(r"\$\$(.*?)\$\$|\$(.*?)\$", re.DOTALL)
_LAYOUT = r"\\tag\{.*?\}|\\(?:begin|end)\{(?:aligned|gathered)\}"
_BETWEEN_STATEMENTS = r"\\q?quad|\\\\(?!\s*&\s*=)|(?<!\\),(?!\d)"
_GROUP = r"(\{(?:[^{}]|\{[^{}]*\})*\}|\d)"
# From TeX to Python, in this order. A side that then has anything else in it is passed over.
_TRANSLATION = [
    (r"(?<=\d)\\,(?=\d{3})|\\(?:left|right|[bB]igg?[lr]?|[,;! \\])|[&\s]", ""),
    (r"(?:\\text\{[^{}]*\}|\\Omega)?\.?$", ""),
    (rf"\\[td]?frac{_GROUP}{_GROUP}", r"((\1)/(\2))"),
    (rf"\\sqrt{_GROUP}", r"((\1)^{0.5e0})"),  # e0 marks a decimal that is not rounded
    (r"[{\[]", "("),
    (r"[}\]]", ")"),
    (r"\\times|\\cdot", "*"),
    (r"\\pi", "(3.14159265e0)"),
    (r"j", "(1j)"),
    (r"(?<=[\d)])(?=\()|(?<=\))(?=\d)", "*"),
    (r"\^", "**"),
]
_PLAIN = re.compile(r"(?:[\d.+\-*/()]|1j|(?<=\d)e0)+")
# A decimal may have been rounded, and so may a whole number that stands alone.
_ROUNDED = re.compile(r"(?<![\d.])\d+\.(\d+)(?![\de])|\A-?\d+\Z")
_PREFIXES = {"n": 1e-9, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "c": 1e-2, "k": 1e3, "M": 1e6, "G": 1e9}
_PREFIXED_UNIT = re.compile(rf"\s*([{''.join(_PREFIXES)}])(?:m|s|Hz|W|V|A|S|F|H|Ω)\b")


class _Side(NamedTuple):
    value: complex
    uncertainty: float  # what the rounding of its numbers allows
    is_one_number: bool


def _value(python: str) -> complex:
    # In floats, so that a large power overflows at once.
    in_floats = re.sub(r"(?<![\d.e])\d+(?![\d.j])", r"\g<0>.0", python)
    return complex(eval(in_floats, {}))


def _uncertainty(python: str) -> float:
    value = _value(python)
    total = 0.0
    for number in _ROUNDED.finditer(python):
        half_place = 0.5 * 10.0 ** -len(number[1] or "")
        before, after = python[: number.start()], python[number.end() :]
        lower = _value(f"{before}({float(number[0]) - half_place:.15f}){after}")
        higher = _value(f"{before}({float(number[0]) + half_place:.15f}){after}")
        total += max(abs(lower - value), abs(higher - value))
    return total


def _read_side(tex: str) -> _Side | None:
    python = tex
    for pattern, replacement in _TRANSLATION:
        python = re.sub(pattern, replacement, python)
    # Whether a/2π divides or multiplies by π is a matter of taste.
    if not _PLAIN.fullmatch(python) or re.search(r"/[\d.]+\*\(", python):
        return None
    is_one_number = re.fullmatch(r"-?[\d.]+", python) is not None
    try:
        return _Side(_value(python), _uncertainty(python), is_one_number)
    except (ArithmeticError, SyntaxError, TypeError):
        return None


def _agree(left: _Side, right: _Side, right_scale: float = 1.0) -> bool:
    uncertainties = [left.uncertainty, right.uncertainty * right_scale]
    # Of two bare numbers, one is the other rounded. Adding would let 3 = 4 pass.
    are_bare = left.is_one_number and right.is_one_number
    allowed = max(uncertainties) if are_bare else sum(uncertainties)
    return abs(left.value - right.value * right_scale) <= allowed + 1e-6 * abs(left.value)


def _prefix_scale(side: str, words_after: str) -> float:
    """1e-3 for a result in mW, whether the unit is within the formula or after it."""
    within = re.search(r"\\text\{([^{}]*)\}", side)
    unit = within[1] if within else words_after
    if unit.lstrip().startswith("%"):
        return 0.01
    prefixed = _PREFIXED_UNIT.match(unit)
    return _PREFIXES[prefixed[1]] if prefixed else 1.0


def _holds(left_tex: str, right_tex: str, words_after: str) -> bool:
    left, right = _read_side(left_tex), _read_side(right_tex)
    if left is None or right is None or _agree(left, right):
        return True
    # Sums may be done in watts and the result given in mW, unless that rounds it to nothing.
    scale = _prefix_scale(right_tex, words_after) / _prefix_scale(left_tex, "")
    return right.value != 0 and _agree(left, right, scale)


def wrong_sums(text: str) -> Iterator[str]:
    """Each `a = b` that fails by more than the rounding of its numbers."""
    for formula in _FORMULA.finditer(text):
        tex = re.sub(_LAYOUT, "", formula[0]).strip("$")
        for statement in re.split(_BETWEEN_STATEMENTS, tex):
            for left, right in pairwise(statement.split("=")):
                words_after = text[formula.end() :] if tex.endswith(f"={right}") else ""
                if not _holds(left, right, words_after):
                    yield " ".join(f"{left}={right}".split())
