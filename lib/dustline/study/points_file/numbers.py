"""Numbers as they are written with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable

# Spaces and apostrophes only ever group thousands.
_PLAIN = str.maketrans("\N{MINUS SIGN}", "-", "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}'’")
SIGNS_OF_UNITS = "%°"


def _pattern(decimal_mark: str, group_mark: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}([{group_mark} ]\d{{3}})+"
    digits = rf"({whole})([{decimal_mark}]\d+)?|[{decimal_mark}]\d+"
    return re.compile(rf"[+-]?({digits})([eE][+-]?\d+)?")


_USUAL = re.compile(r"-?[0-9]+\.?[0-9]*")
_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _bare(cell: str) -> str:
    return cell.translate(_PLAIN).strip().rstrip(SIGNS_OF_UNITS).rstrip()


def _marks_that_read(cell: str) -> list[str]:
    bare = _bare(cell)
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(bare)]


def is_number(cell: str) -> bool:
    return bool(_marks_that_read(cell))


def shown_decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most cells need. 1,500 and 1.500 can be read with either, and show none."""
    votes = [marks[0] for marks in map(_marks_that_read, cells) if len(marks) == 1]
    return max(".,", key=votes.count) if votes else None


def number(cell: str, decimal_mark: str) -> float:
    """NaN for a cell that is no number, for the caller to name."""
    if decimal_mark == "." and _USUAL.fullmatch(cell):  # the quick way, for a long log
        return float(cell)
    bare = _bare(cell)
    if not _PATTERNS[decimal_mark].fullmatch(bare):
        return math.nan
    group_mark = "," if decimal_mark == "." else "."
    return float(bare.replace(group_mark, "").replace(" ", "").replace(",", "."))
