"""Read a problem's file. docs/writing-problems.md gives the format."""

import ast
import math
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from string import ascii_lowercase
from textwrap import dedent
from typing import Any, NamedTuple

from .. import HERE, ProblemError
from .formulas import (
    CALCULATOR,
    CONSTANTS,
    Formula,
    Values,
    as_python,
    evaluated,
    read_formula,
    require_name,
)
from .wording import PLACEHOLDER, refuse_tex_in_double_quotes, tidied

BANK = HERE / "bank"
KINDS = ("derivation", "explanation", "estimate", "application")
USUAL_FIGURES, MOST_FIGURES = 3, 9
_NUMBER = (int, float)
_NOUNS: dict[Any, str] = {
    _NUMBER: "a number",
    int: "a whole number",
    bool: "true or false",
    str: "text in quotes",
    list: "a list in [brackets]",
    dict: "a table",
}
_PLACES = {
    "picture": "write ![what it shows](picture.svg) in the statement",
    "image": "write ![what it shows](picture.svg) in the statement",
    "conditions": "move conditions above [numbers]",
}
_MEANINGS = {
    "c": "the speed of light",
    "eps0": "the permittivity of vacuum",
    "mu0": "the permeability of vacuum",
    "eta0": "the impedance of vacuum",
    "pi": "π",
}


class Verdict(NamedTuple):
    condition: Formula
    if_true: str
    if_false: str


@dataclass(frozen=True)
class Step:
    marks: int
    say: str
    work: tuple[tuple[str, Formula], ...]  # each a name and its formula


@dataclass(frozen=True)
class Part:
    """A part with no `answer` is a derivation or an explanation, marked from its steps."""

    ask: str
    steps: tuple[Step, ...]
    answer: str
    unit: str
    percent: float
    within: float | None
    check: str
    by_working: bool = False  # the number is recorded, but a person gives the marks
    decision: str | Verdict = ""
    figures: int = USUAL_FIGURES  # the answer rounded to so many passes, whatever the tolerance
    wraps: float | None = None  # the period of an angle, in its unit

    @property
    def marks(self) -> int:
        return sum(step.marks for step in self.steps)

    @property
    def work(self) -> list[tuple[str, Formula]]:
        return [line for step in self.steps for line in step.work]

    def tolerance(self, answer: float) -> float:
        return self.within or abs(answer) * self.percent / 100

    def verdict(self, values: Values) -> str:
        """What the part asks to be decided, in plain words; empty if it asks for no decision."""
        if isinstance(self.decision, str):
            return self.decision
        holds = evaluated(self.decision.condition, CALCULATOR | CONSTANTS | values)
        return self.decision.if_true if holds else self.decision.if_false


@dataclass(frozen=True)
class Problem:
    name: str
    title: str
    kind: str
    statement: str
    only_if_named: bool
    choices: dict[str, tuple[float, ...]]
    readings: dict[str, tuple[Formula, int]]  # a formula, and the figures that are stated
    conditions: tuple[Formula, ...]
    parts: tuple[Part, ...]
    folder: Path = field(default=BANK, compare=False)  # where its pictures are

    @property
    def chapter(self) -> int:
        return int(self.name[:2])

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts)

    @property
    def work(self) -> list[tuple[str, Formula]]:
        return [line for part in self.parts for line in part.work]

    @property
    def stated(self) -> set[str]:
        """The numbers that a sheet shows."""
        texts = [self.statement, *(part.ask for part in self.parts)]
        return set(PLACEHOLDER.findall(" ".join(texts)))

    def texts(self) -> Iterator[tuple[str, str]]:
        """Each piece of its wording, after the key that holds it."""
        yield from [("title", self.title), ("statement", self.statement)]
        for n, part in enumerate(self.parts, 1):
            yield f"ask in part {n}", part.ask
            for m, step in enumerate(part.steps, 1):
                yield f"say in part {n}, step {m}", step.say


def _is(value: Any, kind: Any) -> bool:
    """To Python, true is a whole number, and nan is a number."""
    if isinstance(value, bool):
        return kind is bool
    if isinstance(value, float) and not math.isfinite(value):
        return False
    return isinstance(value, kind)


def _fields(table: Any, where: str, **wanted: tuple[Any, ...]) -> list[Any]:
    """Each of `wanted` is a type, and then a default if the key may be left out."""
    if not isinstance(table, dict):
        shape = ", ".join(f"{key} = …" for key, (_, *default) in wanted.items() if not default)
        raise ProblemError(f"{where} must be a table, as in {{ {shape} }}")
    if unknown := table.keys() - wanted.keys():
        key = min(unknown)
        fix = _PLACES.get(key, f"it takes {', '.join(wanted)}")
        if _is(table[key], _NUMBER) and "numbers" in wanted:
            fix = "put a number under [numbers]"
        raise ProblemError(f"{where} has the unknown key {key}; {fix}")
    for key, (kind, *default) in wanted.items():
        if key not in table and not default:
            raise ProblemError(f"{where} needs {key}")
        if key in table and not _is(table[key], kind):
            if kind is list and isinstance(table[key], dict):
                raise ProblemError(f"{where}: head each {key} with [[double brackets]]")
            noun = _NOUNS.get(kind, "text in quotes, or a table")
            raise ProblemError(f"{key} in {where} must be {noun}, not {table[key]!r}")
    return [table.get(key, rest[-1]) for key, rest in wanted.items()]


def _choices(name: str, given: Any) -> tuple[float, ...]:
    if not isinstance(given, dict):
        choices = given if isinstance(given, list) else [given]
        if choices and all(_is(x, _NUMBER) for x in choices):
            return tuple(choices)
        fix = "write 37, [24, 37] or { from = 24, to = 40, step = 1 }, with no quotes or unit"
        raise ProblemError(f"the number {name} is {given!r}; {_PLACES.get(name, fix)}")
    wanted = dict.fromkeys(("from", "to", "step"), (_NUMBER,))
    low, high, step = (Decimal(str(x)) for x in _fields(given, f"the number {name}", **wanted))
    if not 0 < step <= high - low <= 10**5 * step:
        raise ProblemError(f"the number {name} must rise from `from` to `to` in 1 to 100,000 steps")
    return tuple(float(low + i * step) for i in range(int((high - low) / step) + 1))


def _reading(name: str, given: Any) -> tuple[Formula, int]:
    where = f"the reading {name}"
    formula, figures = _fields(given, where, formula=(str,), figures=(int,))
    return read_formula(formula, where), max(figures, 1)


def _step(table: Any, where: str) -> Step:
    marks, say, work = _fields(table, where, marks=(int,), say=(str,), work=(str, ""))
    if marks < 0:
        raise ProblemError(f"{where} has negative marks")
    lines = []
    for line in filter(str.strip, re.sub("#.*", "", work).splitlines()):
        name, equals, formula = (piece.strip() for piece in line.partition("="))
        if not equals:
            raise ProblemError(f"{where}: write each line of work as name = formula, not {line!r}")
        require_name(name, f"work in {where}")
        lines.append((name, read_formula(formula, f"work in {where}")))
    return Step(marks, tidied(say, f"say in {where}"), tuple(lines))


def _on_one_line(words: str) -> str:
    return " ".join(words.split())


def _decision(given: Any, where: str) -> str | Verdict:
    texts = given.values() if isinstance(given, dict) else [given]
    if any(re.search(r"\$|<<", str(text)) for text in texts):
        raise ProblemError(f"{where} goes into a spreadsheet; write it with no $ or <<number>>")
    if isinstance(given, str):
        return _on_one_line(given)
    wanted = dict.fromkeys(("if", "then", "else"), (str,))
    condition, if_true, if_false = _fields(given, where, **wanted)
    return Verdict(read_formula(condition, where), _on_one_line(if_true), _on_one_line(if_false))


def _part(table: Any, where: str) -> Part:
    ask, steps, answer, unit, percent, within, check, by_working, verdict, figures, wraps = _fields(
        table,
        where,
        ask=(str,),
        step=(list,),
        answer=(str, ""),
        unit=(str, ""),
        percent=(_NUMBER, 2),
        within=(_NUMBER, None),
        check=(str, ""),
        by_working=(bool, False),
        verdict=((str, dict), ""),
        figures=(int, USUAL_FIGURES),
        wraps=(_NUMBER, None),
    )
    if percent <= 0 or (within is not None and within <= 0):
        raise ProblemError(f"{where} needs a tolerance above 0")
    if not 1 <= figures <= MOST_FIGURES:
        raise ProblemError(f"figures in {where} must be from 1 to {MOST_FIGURES}, not {figures}")
    if wraps is not None and wraps <= 0:
        raise ProblemError(f"wraps in {where} is the angle's period; write it as in wraps = 360")
    if re.search(r"[$\\]|<<", unit):
        raise ProblemError(f"unit in {where} is plain text; write it as in µm, Ω or g/m³")
    if by_working and not answer:
        raise ProblemError(f"{where} has by_working but no answer; name one, or leave both out")
    check = dedent(as_python(check))
    try:
        ast.parse(check)
    except SyntaxError as error:
        raise ProblemError(f"{where}: its check is not Python ({error.msg})") from None
    return Part(
        tidied(ask, f"ask in {where}"),
        tuple(_step(step, f"{where}, step {n}") for n, step in enumerate(steps, 1)),
        answer,
        unit,
        percent,
        within,
        check,
        by_working,
        _decision(verdict, f"verdict in {where}"),
        figures,
        wraps,
    )


def _require_known_names(problem: Problem) -> None:
    if drawn := PLACEHOLDER.search(problem.title):
        fix = f"move <<{drawn[1]}>> to the statement"
        raise ProblemError(f"title is the same on every sheet; {fix}")
    known = [*problem.choices, *problem.readings]
    if unknown := problem.stated - set(known):
        name = min(unknown)
        raise ProblemError(
            f"the question has <<{name}>>, which is none of its numbers or readings; add it to one"
        )
    for n, part in enumerate(problem.parts, 1):
        for m, step in enumerate(part.steps, 1):
            known += [name for name, _ in step.work]
            if unknown := set(PLACEHOLDER.findall(step.say)) - set(known):
                name = min(unknown)
                raise ProblemError(
                    f"say in part {n}, step {m} has <<{name}>>, which no work has found yet"
                )
        if part.answer and part.answer not in dict(part.work):
            raise ProblemError(
                f"answer in part {n}: add a line {part.answer} = … to that part's work"
            )
    for name in known:
        if known.count(name) > 1:
            raise ProblemError(f"{name} is set twice; give each quantity a name of its own")


def _require_constants_kept(problem: Problem, redefines: list[str]) -> None:
    """A formula that uses c may mean either it or the speed of light, and only its author knows."""
    readings = [(name, formula) for name, (formula, _) in problem.readings.items()]
    lines = problem.work + readings
    where = {name: f"the number {name}" for name in problem.choices}
    # A line such as c = 3e8 only rounds the constant.
    where |= {name: formula.where for name, formula in lines if formula.names - {"pi"}}
    formulas = [formula for _, formula in lines] + list(problem.conditions)
    for name, meaning in _MEANINGS.items():
        is_used = any(name in formula.names for formula in formulas)
        if name in where and is_used and name not in redefines:
            raise ProblemError(
                f"{where[name]} would replace {name}, {meaning}; rename it, or if no formula "
                f'needs that constant, put redefines = ["{name}"] under the title'
            )


def _problem(path: Path, table: dict[str, Any]) -> Problem:
    if not re.fullmatch(r"\d\d[a-z]\w*", path.stem):
        raise ProblemError("name it by its chapter and a letter, as in 02e_my_radome.toml")
    title, kind, statement, only_if_named, redefines, conditions, numbers, readings, parts = (
        _fields(
            table,
            "the problem",
            title=(str,),
            kind=(str,),
            statement=(str,),
            only_if_named=(bool, False),
            redefines=(list, []),
            conditions=(list, []),
            numbers=(dict, {}),
            readings=(dict, {}),
            part=(list,),
        )
    )
    if kind not in KINDS:
        raise ProblemError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    if not 1 <= len(parts) <= len(ascii_lowercase):
        raise ProblemError(f"it has {len(parts)} parts; give it 1 to {len(ascii_lowercase)}")
    problem = Problem(
        path.stem,
        tidied(title, "title"),
        kind,
        tidied(statement, "statement"),
        only_if_named,
        {key: _choices(key, given) for key, given in numbers.items()},
        {key: _reading(key, given) for key, given in readings.items()},
        tuple(read_formula(text, "conditions") for text in conditions),
        tuple(_part(part, f"part {n}") for n, part in enumerate(parts, 1)),
        path.resolve().parent,
    )
    _require_known_names(problem)
    _require_constants_kept(problem, redefines)
    return problem


def _table(toml: str) -> dict[str, Any]:
    refuse_tex_in_double_quotes(toml)
    try:
        return tomllib.loads(toml)
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"line (\d+)", str(error))
        line = toml.split("\n")[int(number[1]) - 1] if number else ""
        key = re.match(r"\s*(\w+)\s*=", line)
        fix = "write a number with a point and no unit, and text between ''' and '''"
        if "overwrite" in str(error) or "twice" in str(error):
            fix = "give each key once, and head each part [[part]] and each step [[part.step]]"
        fault = f"{key[1]}: {error}" if key else str(error)
        raise ProblemError(f"{fault}; {fix}") from None


def read_problem(path: Path) -> Problem:
    try:
        content = path.read_bytes()
        is_utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        return _problem(path, _table(content.decode("utf-16" if is_utf16 else "utf-8-sig")))
    except UnicodeDecodeError:
        raise ProblemError(f"{path.name} is not UTF-8 text; save it as that") from None
    except ProblemError as error:
        raise ProblemError(f"{path.name}: {error}") from None


def _place(path: Path) -> tuple[int, bool, str]:
    """Found without parsing, so that a draft with a mistake has a label and moves no other."""
    try:
        content = path.read_bytes().replace(b"\0", b"")  # UTF-16 has a zero beside each letter
    except OSError:
        content = b""
    is_later = re.search(rb"(?m)^\W*only_if_named\W*=\s*true", re.sub(rb"#.*", b"", content))
    chapter = re.match(r"[0-9]{2}", path.name)
    return int(chapter[0]) if chapter else 0, bool(is_later), path.name


def bank_paths() -> dict[str, Path]:
    """Each file under its label, such as P2.3, which does not depend on what a sheet sets."""
    labelled = {}
    in_chapter = Counter[int]()
    for chapter, _, name in sorted(_place(path) for path in BANK.glob("[!.]*.toml")):
        in_chapter[chapter] += 1
        labelled[f"P{chapter}.{in_chapter[chapter]}"] = BANK / name
    return labelled


def read_bank() -> dict[str, Problem]:
    return {label: read_problem(path) for label, path in bank_paths().items()}
