"""Tell a notebook's cells apart, and run them to get at its explorers and figures."""

import ast
import io
from collections.abc import Callable
from contextlib import ExitStack, chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt

from dustline import course
from dustline.cli.runner import read_notebook
from dustline.course.checks import recording
from dustline.course.explore import explorer
from dustline.course.explore.explorer import PLACEHOLDER

from .. import BookError


def has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def shows_explorer(cell: Any) -> bool:
    outputs = cell.get("outputs", [])
    return any(output.get("data", {}).get("text/plain") == PLACEHOLDER for output in outputs)


def _calls_of_still(cell: Any) -> list[ast.Call]:
    if cell.cell_type != "code" or ".still(" not in cell.source:
        return []
    calls = [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Call)]
    return [call for call in calls if getattr(call.func, "attr", "") == "still"]


def is_still(cell: Any) -> bool:
    return bool(_calls_of_still(cell))


def is_stand_in(cell: Any) -> bool:
    """A still of an explorer as it opens, which the live explorer can therefore replace."""
    calls = _calls_of_still(cell)
    settings = {word.arg for call in calls for word in call.keywords} - {"name", "alt_text"}
    return bool(calls) and not settings and not has_tag(cell, "keep-still")


def explorers_in(
    path: Path, on_figure: Callable[[Any, str, Any], None] | None = None
) -> list[course.Explorer]:
    """Run a notebook as far as its last explorer, and draw nothing.

    With `on_figure`, run it all, and call that with each figure, its name and its cell.
    """
    cells = read_notebook(path).cells
    shown, names = [], {"__name__": "__main__"}
    if not on_figure:
        while cells and not shows_explorer(cells[-1]):
            cells.pop()

    def show(figure: Any, name: str, alt_text: str = "") -> None:
        if on_figure:
            on_figure(figure, name, cell)

    mpl.use("Agg")
    with TemporaryDirectory() as folder, chdir(folder), ExitStack() as patches:
        for module in (course, explorer):
            patches.enter_context(mock.patch.object(module, "show", show))
        for number, cell in enumerate(cells, start=1):
            if cell.cell_type != "code":
                continue
            where, code = f"{path.name}, cell {number}", ast.parse(cell.source)
            result = code.body.pop() if shows_explorer(cell) else None
            try:
                with redirect_stdout(io.StringIO()), recording() as checks:
                    exec(compile(code, where, "exec"), names)
                if result is not None:
                    shown.append(eval(ast.unparse(result), names))
            except Exception as error:
                raise BookError(f"{where} failed: {error!r}") from error
            failures = [check.words for check in checks if not check.has_passed]
            if failures:
                raise BookError(f"{where} fails its check: {failures[0]}")
            if result is not None and not isinstance(shown[-1], course.Explorer):
                raise BookError(f"{where} must end with the name of its explorer")
            plt.close("all")
    return shown
