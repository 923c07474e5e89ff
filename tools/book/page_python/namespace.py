"""The names that a cell in the page has: what the cells above it leave, as after Run All."""

import ast
import builtins
import linecache
import re
import symtable
from collections.abc import Iterator
from typing import Any

from .error_report import LESSONS, USE_THE_NOTEBOOK, YOURS, line_reached, missing_package, summary
from .wide_integers import HELPERS, with_wide_integers

_SCOPES = (ast.FunctionDef, ast.ClassDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_FILLING_METHODS = ("append", "extend", "update")


def names_set_by(node: ast.AST) -> Iterator[str]:
    """The names that code defines, or whose list, dict or array it fills."""
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.Name(name, ast.Store()):
            yield name
        case ast.alias(name, alias):
            yield alias or name.partition(".")[0]
        case ast.Subscript(ast.Name(name), _, ast.Store()):
            yield name
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), method))):
            if method in _FILLING_METHODS:
                yield name
    if not isinstance(node, _SCOPES + _COMPREHENSIONS):
        for child in ast.iter_child_nodes(node):
            yield from names_set_by(child)


def names_taken_by(source: str) -> set[str]:
    """The global names that code reads, and does not itself define."""
    top = symtable.symtable(source, YOURS, "exec")
    read, tables = set(), [top]
    while tables:
        table = tables.pop()
        tables += table.get_children()
        for symbol in table.get_symbols():
            if symbol.is_referenced() and symbol.is_global():
                read.add(symbol.get_name())
    own = {s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()}
    return read - own


def cells_above(number: str, chapter: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """What runs before an exercise's cell, of a chapter as cells_above.py lists it."""
    place = [cell.get("exercise") for cell in chapter].index(number)
    if chapter[place]["sees_below"]:  # as after Run All, and then a run from the top
        return [cell for cell in chapter if "code" in cell] + chapter[:place]
    return chapter[:place]


def _parsed(source: str, title: str) -> list[ast.stmt]:
    # The marking and the tracebacks both quote a cell's lines from this cache.
    linecache.cache[title] = (len(source), None, source.splitlines(keepends=True), title)
    return with_wide_integers(ast.parse(source, title)).body


def _no_input(_prompt: str = "") -> str:
    raise RuntimeError("this page cannot ask for input; write the value in the cell")


def _display(*values: Any) -> None:
    for value in values:
        is_numpy_scalar = getattr(value, "shape", None) == ()
        print(value if is_numpy_scalar else repr(value))


class _Builtins(dict[str, Any]):
    """Python looks here last, so here a NameError can be given its reason, if one is known."""

    def __init__(self, why_undefined: dict[str, str]) -> None:
        super().__init__(vars(builtins) | HELPERS | {"input": _no_input, "display": _display})
        self._why_undefined = why_undefined

    def __missing__(self, name: str) -> Any:
        if name not in self._why_undefined:
            raise KeyError(name)
        error = NameError(f"name {name!r} is not defined. {self._why_undefined[name]}")
        # Not as its `name`, or Python would add a guess at a misspelling.
        vars(error)["undefined_name"] = name
        raise error


class Namespace:
    """Run the cells above an exercise in the page's order, and then the exercise's own."""

    def __init__(self) -> None:
        self._why_undefined: dict[str, str] = {}
        self.values: dict[str, Any] = {
            "__name__": "__main__",
            "__builtins__": _Builtins(self._why_undefined),
        }
        self.package_lacked_by: dict[str, str] = {}  # by a name of the lesson's
        self.exercise_that_set: dict[str, str] = {}  # by a name of the student's
        self.stoppages: list[str] = []  # a sentence for each of their cells that ended in an error

    def _execute(self, statement: ast.stmt, title: str) -> None:
        exec(compile(ast.Module([statement], []), title, "exec"), self.values)

    def run_lesson_cell(self, source: str, place: int) -> None:
        """A statement that fails, as one that draws must, costs only the names that it sets."""
        title = f"{LESSONS} {place}"
        for statement in _parsed(source, title):
            names = set(names_set_by(statement))
            for name in names:
                self.exercise_that_set.pop(name, None)
            try:
                self._execute(statement, title)
            except Exception as error:
                self._give_up(names, error)

    def _give_up(self, names: set[str], error: Exception) -> None:
        undefined_name = getattr(error, "undefined_name", "")
        package = missing_package(error) or self.package_lacked_by.get(undefined_name)
        for name in names:
            self.values.pop(name, None)  # an older or half-made value would be wrong in silence
            if package:
                self.package_lacked_by[name] = package
                reason = f"needs {package}, which this page lacks. {USE_THE_NOTEBOOK}"
            else:
                self.package_lacked_by.pop(name, None)
                reason = (
                    f"could not be worked out ({summary(error)}). "
                    "Has a cell of yours above changed one of the lesson's names?"
                )
            self._why_undefined[name] = f"The lesson's {name} {reason}"

    def run_earlier_cell(self, source: str, number: str) -> None:
        """As in a notebook, an error ends this cell alone, and what it had defined stays."""
        title = f"{YOURS} for exercise {number}"
        try:
            for statement in _parsed(source, title):
                self._execute(statement, title)
                self.exercise_that_set |= dict.fromkeys(names_set_by(statement), number)
        except BaseException as error:  # even SystemExit
            line = line_reached(error, title)
            stoppage = f"Your cell for exercise {number} stopped at line {line}"
            self.stoppages.append(f"{stoppage}, with {type(error).__name__}.")
            for name in _names_meant_by(source):
                self._why_undefined[name] = (
                    f"{stoppage}, before it had set {name}: {summary(error)}"
                )

    def run_cell(self, source: str) -> None:
        """Show the value of its last line, as Jupyter does."""
        statements = _parsed(source, YOURS)
        last = statements[-1] if statements else None
        if not isinstance(last, ast.Expr) or source.rstrip().endswith(";"):
            exec(compile(ast.Module(statements, []), YOURS, "exec"), self.values)
            return
        exec(compile(ast.Module(statements[:-1], []), YOURS, "exec"), self.values)
        value = eval(compile(ast.Expression(last.value), YOURS, "eval"), self.values)
        if value is not None:
            _display(value)


def _names_meant_by(source: str) -> set[str]:
    """The names that a cell would set. If Python cannot read it, those that start its lines."""
    try:
        return set(names_set_by(ast.parse(source)))
    except (SyntaxError, ValueError, RecursionError):
        return set(re.findall(r"(?m)^(?:def |class )?(\w+)", source))
