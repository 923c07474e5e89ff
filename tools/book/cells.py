"""Tell a notebook's cells apart, and run them to get at its explorers."""

import ast
import io
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt

from dustline import course
from dustline.cli.runner import read_notebook
from dustline.course.explore.explorer import PLACEHOLDER

from . import BookError


def has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def shows_explorer(cell: Any) -> bool:
    outputs = cell.get("outputs", [])
    return any(output.get("data", {}).get("text/plain") == PLACEHOLDER for output in outputs)


def explorers_in(path: Path) -> list[course.Explorer]:
    """Run a notebook as far as its last explorer. Its pictures are saved, so none is drawn."""
    cells, shown, names = read_notebook(path).cells, [], {"__name__": "__main__"}
    last = max((i for i, cell in enumerate(cells) if shows_explorer(cell)), default=-1)
    mpl.use("Agg")
    with (
        TemporaryDirectory() as folder,
        chdir(folder),
        redirect_stdout(io.StringIO()),
        mock.patch.multiple(course, show=mock.DEFAULT, sketch=mock.DEFAULT),
        mock.patch.object(course.Explorer, "still"),
    ):
        for number, cell in enumerate(cells[: last + 1], start=1):
            if cell.cell_type != "code":
                continue
            where, code = f"{path.name}, cell {number}", ast.parse(cell.source)
            result = code.body.pop() if shows_explorer(cell) else None
            try:
                exec(compile(code, where, "exec"), names)
                if result is not None:
                    shown.append(eval(ast.unparse(result), names))
            except Exception as error:
                raise BookError(f"{where} failed: {error!r}") from error
            if result is not None and not isinstance(shown[-1], course.Explorer):
                raise BookError(f"{where} must end with the name of its explorer")
            plt.close("all")
    return shown
