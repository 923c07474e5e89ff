"""Read a number as people type it. The text is matched, and never run.

This is static/number.js and answer_parser.js in Python. The cases in
tests/data/typed_numbers.json and typed_answers.json hold the two languages to the same readings.
"""

import math
import re
import unicodedata
from collections.abc import Iterable

MAX_CHARACTERS = 200
_UNREADABLE = "Give one number, such as 0.25, 2e-3, 1/4 or 3 − 2j."
_NOT_ONE_REAL = "Give one number, such as 0.25, 2e-3 or 1/4."
_SLASH_UNCLEAR = "That slash could be a decimal mark or a division. Give a decimal, such as 2.5."
_POWER_UNCLEAR = (
    "That power of ten could be above the line or below it. Give a decimal, such as 5e-3."
)
_SIZE = r"[0-9.,]*[0-9][.,]?(?:e[+-]?[0-9]+)?"
# A sign, then a size or a ratio of two, with j before it or after it.
_TERM = re.compile(rf"([+-]?)([ij]\*?)?(?:({_SIZE})(?:/({_SIZE}))?)?(\*?[ij])?")
# What may stand before the number: a name and its "=", as in "|r|^2 =", then a word for "about".
_NAME = r"(?:[^\W\d_]|\|)[\w\u0300-\u036f\s|'′″^/()]*[=≈≃≅]|="
_LEAD = re.compile(rf"^(?:{_NAME})?\s*(?:[≈≃≅~∼]|about|approx(?:imately|\.)?)?")
# Arabic's decimal mark, its two commas and its per cent sign; then the dashes and the other slash.
_SIGNS = str.maketrans("\u066b\u066c\u060c\u066a−‐–—⁄\ufeff", ".,,%----/ ")
_DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
# Persian writes two and a half as 2/5.
_PERSIAN_SLASH = re.compile(r"[\u06f0-\u06f9]/[\u06f0-\u06f9]")
_AMBIGUOUS_COMMA = re.compile(r"[1-9]\d{0,2},\d{3}")
# A verdict starts with a word after punctuation, or with one of a few words after a space.
_VERDICT = re.compile(
    r"(?:[,\u060c;:(→⇒]|\.\s|\s[-–]|—|->|=>)\s*(?=(?:a )?[^\W\d_]{2})"
    r"|\s(?=(?:yes|no|not|so|it|the|which|fail(?:s|ed)?|pass(?:es|ed)?)\b)",
    re.IGNORECASE,
)
# Words that change the number before them, and so are no verdict.
_UNIT_OR_FACTOR = re.compile(
    r"(?:in|per|times|or|to|pi|[kmgt]?hz|[cdkmnuμµ]m|[mnpuμµ]s|db\w*|np|nepers?|rad(?:ian)?s?"
    r"|deg(?:ree)?s?|\w*met(?:re|er)s?|microns?|k?ohms?|percent|ppm|thousand|million|negative"
    r"|[km]w|\w*watts?|[npuμµ]f|\w*farads?|kg|\w*grams?|\w*seconds?|siemens|milli|micro|kilo)\b",
    re.IGNORECASE,
)
_SPELLINGS = {
    "degrees": ["°", "deg", "degree"],
    "metres": ["m", "metre", "meter", "meters"],
    "ohms": ["ohm", "Ω"],
    "µm": ["um"],
}
_WORDS = {"°": "degrees", "m": "metres", "Ω": "ohms", "%": "percent"}


class NumberError(ValueError):
    """The message is for the student."""


class _UnreadableError(NumberError):
    """No more can be said than what a number looks like."""

    def __init__(self) -> None:
        super().__init__(_UNREADABLE)


def in_words(unit: str) -> str:
    """A part's unit as `read_number` takes it, such as "in ohms"."""
    if not unit:
        return ""
    return f"in {_WORDS.get(unicodedata.normalize('NFC', unit), unit)}"


def _plain(text: str) -> str:
    """In lower case, with ASCII digits and signs."""
    text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", _DIRECTION_MARKS.sub("", text))
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    return text.translate(_SIGNS).lower().strip()


def _size(text: str, decimal_mark: str) -> float:
    digits, _, power = text.partition("e")
    as_decimal, as_thousands = digits.replace(",", "."), digits.replace(",", "")
    if _AMBIGUOUS_COMMA.fullmatch(digits):
        if not decimal_mark:
            readings = f"{as_decimal} or {as_thousands}"
            raise NumberError(f"That comma is ambiguous. Type {readings}, whichever you mean.")
        has_thousands = decimal_mark == "."
    else:
        has_thousands = bool(re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits))
    try:
        return float(f"{as_thousands if has_thousands else as_decimal}e{power or 0}")
    except ValueError:
        raise _UnreadableError from None


def _sum(text: str, decimal_mark: str) -> complex:
    parts: dict[str, float] = {}
    for term in _TERM.finditer(text):
        if term.start() == len(text):
            break
        sign, before, size, divisor, after = term.groups()
        part = "imag" if before or after else "real"
        is_whole = size or before in ("i", "j")
        is_joined = sign or term.start() == 0
        # In 1/2j the j could be above the line or below it.
        is_unclear = after and (before or divisor)
        if not is_whole or not is_joined or is_unclear or part in parts:
            raise _UnreadableError
        above, below = _size(size or "1", decimal_mark), _size(divisor or "1", decimal_mark)
        if below == 0:
            raise _UnreadableError
        parts[part] = -above / below if sign == "-" else above / below
    if not parts or not all(map(math.isfinite, parts.values())):
        raise _UnreadableError
    return complex(parts.get("real", 0), parts.get("imag", 0))


def _without_unit(text: str, unit: str) -> str:
    if name := re.fullmatch(r"in (\S+)", unit):
        for spelling in map(_plain, [name[1], *_SPELLINGS.get(name[1], [])]):
            if text.endswith(spelling):
                return text.removesuffix(spelling)
    return text


def read_number(typed: str, unit: str = "", decimal_mark: str = "") -> complex:
    """`unit` is the part's own, such as "in mm", which may follow the number.

    `decimal_mark` is the writer's own, "." or ",". Without it, 2,806 is refused.
    """
    if len(typed) > MAX_CHARACTERS:
        raise _UnreadableError
    if _PERSIAN_SLASH.search(typed):
        raise NumberError(_SLASH_UNCLEAR)
    text = _without_unit(_LEAD.sub("", _plain(typed)), unit)
    divisor = 100 if text.endswith("%") and not re.search("per ?cent|%", unit) else 1

    # Without its space, 1 1/2 would be read as 11/2; and 1½ has become that already.
    if re.search(r"[\d.,]\s+[\d.,]", text) or re.search(r"\d[¼-¾⅐-⅞]", typed):
        raise _UnreadableError
    text = re.sub(r"^\((.*)\)$", r"\1", re.sub(r"\s+|%$", "", text))
    if re.search(r"/[\d.,]+[x×*·]10", text):
        raise NumberError(_POWER_UNCLEAR)
    text = re.sub(r"[x×*·]10(?:\^|\*\*)([+-]?\d+)", r"e\1", text)
    text = re.sub(r"^([+-]?)10(?:\^|\*\*)([+-]?\d+)", r"\g<1>1e\2", text)
    text = re.sub(r"^([\d.,]+)[:∶]([\d.,]+)$", r"\1/\2", text)
    if re.fullmatch(r"[^a-z]*\d(?!e[+-]?\d|[ij]$)[a-zμω°][a-zμω°/]*", text):
        raise NumberError(f"Give the number alone, {unit}." if unit else "Give the number alone.")
    return _sum(text, decimal_mark) / divisor


def without_verdict(typed: str) -> str:
    """Of "3.46, fails", the number. A sheet's part may ask for both."""
    for verdict in _VERDICT.finditer(typed):
        before = typed[: verdict.start()]
        if re.search(r"\d", _plain(before)):
            return typed if _UNIT_OR_FACTOR.match(typed, verdict.end()) else before
    return typed


def read_answer(typed: str, unit: str = "", decimal_mark: str = "") -> float:
    """One real number, as a sheet's box asks for. A verdict may follow it."""
    if len(typed) > MAX_CHARACTERS:
        raise NumberError(_NOT_ONE_REAL)
    try:
        number = read_number(without_verdict(typed), unit, decimal_mark)
    except _UnreadableError:
        raise NumberError(_NOT_ONE_REAL) from None
    if number.imag:
        raise NumberError("Give one real number.")
    return number.real


def has_comma(typed: str) -> bool:
    """In any script. Without one, the writer's decimal mark changes no reading."""
    return "," in _plain(typed)


def decimal_mark_in(answers: Iterable[str]) -> str:
    """The "." or "," of one student's answers; nothing if they show both, or neither."""
    marks = set()
    for typed in answers:
        for digits in re.findall(r"[\d.,]*\d", _plain(typed[:MAX_CHARACTERS])):
            decimal = re.fullmatch(r"\d*([.,])\d+", digits)
            if decimal and not _AMBIGUOUS_COMMA.fullmatch(digits):
                marks.add(decimal[1])
    return marks.pop() if len(marks) == 1 else ""
