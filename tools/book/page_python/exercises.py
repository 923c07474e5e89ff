"""An exercise as the page sets it, and the files that it needs."""

import gzip
import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dustline.cli.runner import read_notebook
from dustline.course.exercises.answers import ANSWERS
from dustline.course.exercises.marking import Design, Question
from dustline.course.exercises.replies import hint_lines
from dustline.course.files import notebook_paths, write_whole

from .. import HERE, ROOT
from ..pages.downloads import write_downloads, zipped
from ..pages.markup import fenced, piece, within
from .cells_above import exercises_in, require_that_they_run, set_up
from .runtime import fetched

SCRIPTS = ["exercise-list.js", "number.js", "progress.js", "progress-file.js", "progress-merge.js"]
SCRIPTS += ["progress-panel.js", "progress-marks.js", "python.js", "cell.js", "exercise.js"]
STYLES = ["exercises.css"]
_KERNEL = ("kernel.py", "namespace.py", "error_report.py", "wide_integers.py")
# By the end of a design's parameter.
_UNITS = {"um": "in µm", "mm": "in mm", "km": "in km", "ghz": "in GHz", "deg": "in degrees"}


def _box(task: Any) -> dict[str, Any] | None:
    """What the box needs, if the answer is one number. A design has no bands: Python marks it."""
    if isinstance(task, Question):
        bands = [
            {"re": centre.real, "im": centre.imag, "radius": radius, "reply": reply}
            for centre, radius, reply in task.bands()
        ]
        return {"bands": bands, "unit": task.unit}
    if isinstance(task, Design) and len(task.parameters) == 1:
        return {"unit": _UNITS.get(task.parameters[0].name.rpartition("_")[2], "")}
    return None


def exercise(number: str, path: Path, cells: list[Any], index: int) -> list[str]:
    """The blocks that stand for `cells[index]`, which is the exercise's own cell."""
    task, stub = ANSWERS[number], cells[index].source
    parts = (number, path.name, stub, _box(task), hint_lines(task.hints))
    blocks = [piece("exercise", *parts, template="exercises.html")]
    if isinstance(task, Question | Design):
        return blocks
    return [*within('<div class="stub">', [fenced("python", stub)], "</div>"), *blocks]


def _our_python() -> bytes:
    lib = ROOT / "lib"
    paths = sorted([*lib.glob("dustline/**/*.py"), *lib.glob("dustline/course/measured/*")])
    files = [(path.relative_to(lib).as_posix(), path.read_bytes()) for path in paths]
    files += [(f"_page/{name}", Path(__file__).with_name(name).read_bytes()) for name in _KERNEL]
    return zipped(files)


def _digest(content: bytes) -> str:
    """It goes in a file's address, so that a browser keeps no copy from an earlier build."""
    return hashlib.sha256(content).hexdigest()[:12]


def _write_python(html: Path, runtime: Path, notebooks: dict[str, list[Any]]) -> dict[str, Any]:
    require_that_they_run(notebooks)
    files = {path.name: path.read_bytes() for path in sorted((runtime / "python").iterdir())}
    files["dustline.zip"] = _our_python()
    chapters = {name.partition("/")[2]: set_up(cells) for name, cells in notebooks.items()}
    files["chapters.json"] = json.dumps(chapters, separators=(",", ":")).encode()
    # A plain server compresses nothing. Some would unpack a file named .gz on the way.
    files = {name: gzip.compress(content, 6, mtime=0) for name, content in files.items()}
    for name, content in files.items():
        write_whole(html / "_python" / f"{name}.packed", content)
    write_whole(html / "_static" / "editor.js", editor := (runtime / "editor.js").read_bytes())
    return {
        "python": {name: {"bytes": len(c), "digest": _digest(c)} for name, c in files.items()},
        "editor": _digest(editor),
        "worker": _digest((HERE / "static" / "python-worker.js").read_bytes()),
    }


def write_runtime(html: Path, with_solutions: bool = True, only: Sequence[Path] = ()) -> list[str]:
    """Write what the exercises load. Gives a sentence for each thing that had to be left out.

    With `only`, it is for a preview of those notebooks, which offers no wheel.
    """
    notebooks = {f"notebooks/{path.stem}": read_notebook(path).cells for path in notebook_paths()}
    pages = {
        name: {
            "title": cells[0].source.partition("\n")[0].removeprefix("# "),
            "exercises": list(exercises_in(cells)),
        }
        for name, cells in notebooks.items()
    }
    left_out, python = [], {}
    if only:
        previewed = [f"notebooks/{path.stem}" for path in only]
        notebooks = {name: notebooks[name] for name in previewed}
    else:
        left_out += write_downloads(html, with_solutions)
    if isinstance(runtime := fetched(), Path):
        python = _write_python(html, runtime, notebooks)
    else:
        cannot = "Python in the page, so no cell runs and no design or function is marked"
        left_out.append(f"Left out: {cannot}, because {runtime}")
    script = f"const EXERCISE_LIST = {json.dumps({'pages': pages} | python)};\n"
    write_whole(html / "_static" / "exercise-list.js", script.encode())
    return left_out
