"""What a reader takes away to work in Jupyter: the wheel, and the students' notebooks."""

import io
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import dustline
from dustline.cli.notebooks import copies
from dustline.course.files import notebook_paths, write_whole

from .. import ROOT
from .markup import fenced

WHEEL = f"dustline-{dustline.__version__}-py3-none-any.whl"
_SOURCES = ("pyproject.toml", "README.md", "LICENSE", "lib", "figures", "tools/hatch_build.py")


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    """The same bytes at every build, since no file carries its date."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files:
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


@cache
def _wheel(with_solutions: bool) -> bytes | None:
    """None if pip cannot build it. A wheel holds the notebooks, and so their solutions."""
    with TemporaryDirectory() as folder:
        for name in _SOURCES:
            if (ROOT / name).is_dir():
                unwanted = shutil.ignore_patterns("__pycache__", "changed", "redrawn")
                shutil.copytree(ROOT / name, Path(folder, name), ignore=unwanted)
            else:
                write_whole(Path(folder, name), (ROOT / name).read_bytes())
        for name, content in copies(with_solutions=with_solutions):
            write_whole(Path(folder, "notebooks", name), content)
        command = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--retries=1", "."]
        failed = subprocess.run(command, cwd=folder, capture_output=True).returncode
        return None if failed else Path(folder, WHEEL).read_bytes()


def downloads(with_solutions: bool = True) -> str:
    """The front page's offer, as Markdown."""
    links = ", ".join(
        f'<a href="notebooks/{path.name}" download="{path.name}">{path.stem}</a>'
        for path in notebook_paths()
    )
    notebooks = (
        f"The students' notebooks, which need the package, are also here one by one: {links}."
    )
    if _wheel(with_solutions) is None:
        return f"[Install dustline](README.md), and run `dustline lab`. {notebooks}"
    return "\n\n".join(
        [
            f'Download <a href="_downloads/{WHEEL}" download="{WHEEL}">the dustline package</a>. '
            "Then, in the folder that holds it, and with Python 3.11 or later, run:",
            fenced("sh", f'python -m pip install "./{WHEEL}[course]"\npython -m dustline lab'),
            "The second line writes your own copy of the notebooks, and opens it in JupyterLab. "
            + notebooks,
        ]
    )


def write_downloads(html: Path, with_solutions: bool) -> list[str]:
    if (wheel := _wheel(with_solutions)) is None:
        return ["Left out: the wheel. To see why pip cannot build it, run: pip wheel --no-deps ."]
    write_whole(html / "_downloads" / WHEEL, wheel)
    return []
