"""An error in a chapter's folded code is one ✗ line, so that Run All goes on.

Folded code draws and checks the book's own case, and a reader's change may take that case away.
A cell is known as folded by its first line, since a kernel is not told a cell's tags.
"""

import ast
import linecache
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.pyplot as plt

from .checks import TODAY_ONLY_VARIABLE, failed

_MARK = "(click to unfold)"


def _title(source: str) -> str:
    """What a folded cell says that it does; empty for an open cell."""
    first_line = source.lstrip().partition("\n")[0].rstrip()
    if first_line.startswith("#") and first_line.endswith(_MARK):
        return first_line.removesuffix(_MARK).strip("# ")
    return ""


def _explain(error: Exception) -> str:
    """Where the reader should look: in the last open cell that the error came through, if any."""
    advice = "It was written for the text's own numbers; the chapter runs on without it."
    if isinstance(error, NameError):
        advice = "It may need a cell above, which has failed or has not been run."
    for frame, line_number in traceback.walk_tb(error.__traceback__):
        file = frame.f_code.co_filename
        is_in_notebook = frame.f_globals.get("__name__") == "__main__"
        if is_in_notebook and not _title(linecache.getline(file, 1)):
            line = linecache.getline(file, line_number).strip()
            advice = f"It had called {frame.f_code.co_name}, and reached this line: {line}"
    return advice


class _Guard(ast.NodeTransformer):
    """Wraps each folded cell in `with _dustline_guard.reporting(title):`."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._title = ""

    def before_cell(self, cell: Any) -> None:
        self._title = _title(cell.raw_cell)

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        title = self._title
        self._title = ""  # or code that is run silently, as by the debugger, would inherit it
        if not title or not cell.body:
            return cell
        self._shell.push({"_dustline_guard": self}, interactive=False)
        last = cell.body[-1]
        if isinstance(last, ast.Expr):  # inside a `with`, its value would not be shown
            show = ast.parse("_dustline_guard.show_result", mode="eval").body
            last.value = ast.copy_location(ast.Call(show, [last.value], []), last.value)
        wrapped: Any = ast.parse(f"with _dustline_guard.reporting({title!r}): pass")
        wrapped.body[0].body = cell.body
        return wrapped

    def show_result(self, value: Any) -> None:
        sys.displayhook(value)

    @contextmanager
    def reporting(self, title: str) -> Iterator[None]:
        earlier_figures = set(plt.get_fignums())
        try:
            yield
        except Exception as error:
            for half_drawn in set(plt.get_fignums()) - earlier_figures:
                plt.close(half_drawn)
            reason = " ".join(f"{type(error).__name__}: {error}".split())
            failed(f'The folded cell "{title}" stopped ({reason}). {_explain(error)}')


def guard_folded_cells(shell: Any) -> None:
    """From the next cell on. Whoever tests or saves the course's own chapters gets the error."""
    is_guarded = any(isinstance(step, _Guard) for step in shell.ast_transformers)
    if is_guarded or os.environ.get(TODAY_ONLY_VARIABLE):
        return
    guard = _Guard(shell)
    shell.events.register("pre_run_cell", guard.before_cell)
    shell.ast_transformers.append(guard)
