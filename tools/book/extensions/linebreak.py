"""Break a displayed formula into lines that fit a phone, where a typesetter would."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

Fits = Callable[[str], bool]

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\*?\}|\\[a-zA-Z]+|\\.|\S", re.DOTALL)
_ROWS = re.compile(r"\\begin\{(aligned|gathered)\}(.*)\\end\{\1\}([.,;]?)", re.DOTALL)
_GAPS = {r"\quad", r"\qquad"}
_RELATIONS = {"=", "<", ">", r"\approx", r"\le", r"\leq", r"\ge", r"\geq", r"\equiv", r"\propto"}
_SIGNS = {"+", "-", r"\pm", r"\mp"}
_FACTORS = {r"\times", r"\cdot", r"\exp", r"\begin{pmatrix}"}
_DEPTH_CHANGES = {"(": 1, "[": 1, ")": -1, "]": -1}
_INDENT = r"\quad{}"


def _outermost(tex: str, *, within_brackets: bool = False) -> Iterator[re.Match[str]]:
    """The tokens that no group encloses, nor any bracket unless `within_brackets`."""
    groups = brackets = 0
    for token in _TOKEN.finditer(tex):
        word = token[0]
        if not groups and (within_brackets or not brackets):
            yield token
        if word in ("{", r"\left") or word.startswith(r"\begin"):
            groups += 1
        elif word in ("}", r"\right") or word.startswith(r"\end"):
            groups -= 1
        elif not groups and not tex[: token.start()].endswith(r"\right"):
            brackets += _DEPTH_CHANGES.get(word, 0)


def _cut_before(tex: str, words: set[str], *, within_brackets: bool = False) -> list[str]:
    """Never straight after another operator, where a sign belongs to its number."""
    operators = _RELATIONS | _SIGNS | {r"\times", r"\cdot", "(", "[", "^", "_"}
    places = []
    for token in _outermost(tex, within_brackets=within_brackets):
        before = tex[: token.start()].rstrip()
        if token[0] in words and before and not before.endswith(tuple(operators)):
            places.append(token.start())
    return [tex[start:end] for start, end in pairwise([0, *places, len(tex)])]


def _packed(pieces: list[str], fits: Fits) -> list[str]:
    lines = pieces[:1]
    for piece in pieces[1:]:
        if fits(lines[-1] + piece):
            lines[-1] += piece
        else:
            lines.append(piece)
    return lines


def _lines(tex: str, fits: Fits) -> list[str]:
    """One side of an equation, cut at its sums, else at its products, else within a bracket."""
    lines = [tex]
    for words, within_brackets in [(_SIGNS, False), (_FACTORS, False), (_SIGNS, True)]:
        shorter = []
        for line in lines:
            if fits(line):
                shorter.append(line)
            else:
                shorter += _packed(_cut_before(line, words, within_brackets=within_brackets), fits)
        lines = shorter
    is_bare_factor = re.compile(r"\\exp|\\begin").match
    return lines[:1] + [rf"\times{line}" if is_bare_factor(line) else line for line in lines[1:]]


def _stacked(environment: str, rows: list[str]) -> str:
    return rf"\begin{{{environment}}}" + r"\\[0.3em]".join(rows) + rf"\end{{{environment}}}"


def _statement(tex: str, fits: Fits) -> str:
    """The equals signs one above another if there is room, or else each line indented."""
    if fits(tex):
        return tex
    left, *sides = _cut_before(tex, _RELATIONS)
    if len(sides) > 1 and all(fits(left + side) for side in sides):
        first, *rest = _packed(sides, lambda line: fits(left + line))
        return _stacked("aligned", [f"{left}&{first}", *(f"&{line}" for line in rest)])
    rows: list[str] = []
    for side in _packed([left, *sides], lambda line: fits(_INDENT + line)):
        first, *rest = _lines(side, lambda line: fits(r"\qquad{}" + line))
        if len(rows) == 1 and fits(rows[0] + first):
            rows[0] += first
        else:
            rows.append(_INDENT + first if rows else first)
        rows += [r"\qquad{}" + line for line in rest]
    return _stacked("aligned", [f"&{row}" for row in rows])


def _without(tex: str, words: set[str]) -> list[str]:
    """The parts between the outermost of these words."""
    found = (token.span() for token in _outermost(tex) if token[0] in words)
    edges = [0, *(edge for span in found for edge in span), len(tex)]
    return [tex[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


def broken(tex: str, fits: Fits) -> str:
    """The same formula in more lines. A part with no place to break, as a fraction, stays whole."""
    if block := _ROWS.fullmatch(tex):
        rows = _without(re.sub(r"(?<=\\\\)\[[^]]*\]", "", block[2] + block[3]), {r"\\"})
        rows = [" ".join(_without(row, {"&"})) for row in rows]
    else:
        rows = [tex]
    statements = []
    for row in rows:
        parts: list[str] = []
        for part in _cut_before(row.strip(), _GAPS):
            # A unit stays with its value, and a word such as "so" with what follows.
            is_unit = re.fullmatch(r"\\q?quad\s*\\text\{[^{}]*\}[.,]?\s*", part)
            is_after_word = parts and re.fullmatch(r"\\q?quad\s*\\text\{[^{}]*\}\s*", parts[-1])
            if parts and (is_after_word or (is_unit and row.strip().endswith(part))):
                parts[-1] += part.replace(r"\qquad", r"\quad")
            else:
                parts.append(part)
        for line in _packed(parts, fits):
            statements.append(_statement(re.sub(r"^\\q?quad\s*", "", line), fits))
    return _stacked("gathered", statements)
