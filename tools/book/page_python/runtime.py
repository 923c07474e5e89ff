"""Fetch the page's Python and its editor, each pinned by hash, and keep them for the next build."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from .. import HERE, ROOT
from ..pages.downloads import zipped

CACHE = ROOT / "build" / "page-runtime"
_INPUTS = ("package.json", "package-lock.json", "page-requirements.txt", "editor.mjs")
_PYODIDE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")
_UNWANTED = re.compile(r"/tests/|/include/|\.(pyi|pxd|a)$")  # half of NumPy's wheel


class _FetchError(Exception):
    """Its message completes "Left out: Python in the page, because"."""


def _call(task: str, command: list[str], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        last_lines = "".join(f"\n    {line}" for line in done.stderr.strip().splitlines()[-8:])
        raise _FetchError(f"{task} failed:{last_lines}")


def _files_of(wheel: Path) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if not name.endswith("/") and not _UNWANTED.search(name):
                yield name, archive.read(name)


def _under_titles(texts: dict[str, list[str]]) -> str:
    return "\n\n".join(f"===== {', '.join(names)}\n\n{text}" for text, names in texts.items())


def _fetch_interpreter_and_editor(work: Path, kept: Path) -> dict[str, str]:
    if (npm := shutil.which("npm")) is None:
        raise _FetchError("npm is not on the PATH. Install Node.js, and build again.")
    flags = ["--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--fetch-retries=1"]
    _call("npm ci", [npm, "ci", *flags], work)
    pyodide = work / "node_modules" / "pyodide"
    for name in _PYODIDE:
        shutil.copyfile(pyodide / name, kept / "python" / name)
    # With no packages listed, Pyodide has none to offer from another host.
    info = json.loads((pyodide / "pyodide-lock.json").read_bytes())["info"]
    (kept / "python" / "pyodide-lock.json").write_text(json.dumps({"info": info, "packages": {}}))

    flags = ["--bundle", "--minify", "--metafile=bundled.json", "--outfile=kept/editor.js"]
    _call("esbuild", [npm, "exec", "--no", "--", "esbuild", "editor.mjs", *flags], work)
    bundled = (work / "bundled.json").read_text("utf-8")
    texts: dict[str, list[str]] = {}
    for name in sorted(set(re.findall(r'"node_modules/((?:@[\w-]+/)?[\w-]+)/', bundled))):
        licence = (work / "node_modules" / name / "LICENSE").read_text("utf-8")
        texts.setdefault(licence.strip(), []).append(name)
    (kept / "codemirror.txt").write_text(_under_titles(texts), "utf-8")
    return info


def _fetch_wheels(work: Path, kept: Path, info: dict[str, str]) -> None:
    flags = ["--no-deps", "--only-binary=:all:", "--require-hashes", "-r", "page-requirements.txt"]
    flags += [f"--platform=pyemscripten_{info['abi_version']}_wasm32", "--retries=1"]
    flags += [f"--python-version={info['python']}", "--disable-pip-version-check"]
    _call("pip download", [sys.executable, "-m", "pip", "download", *flags], work)
    for wheel in work.glob("*.whl"):
        package, files = wheel.name.partition("-")[0], list(_files_of(wheel))
        (kept / "python" / f"{package}.zip").write_bytes(zipped(files))
        texts: dict[str, list[str]] = {}
        for name, content in files:
            if title := name.partition(".dist-info/licenses/")[2]:
                texts.setdefault(content.decode().strip(), []).append(title)
        (kept / f"{package}.txt").write_text(_under_titles(texts), "utf-8")


@cache
def fetched() -> Path | str:
    """The folder of python/, editor.js and their licences; or why there is none."""
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for name in _INPUTS:
        digest.update((HERE / name).read_bytes())
    folder = CACHE / digest.hexdigest()[:16]
    if folder.is_dir():
        return folder
    CACHE.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=CACHE) as name:
        work, kept = Path(name), Path(name, "kept")
        (kept / "python").mkdir(parents=True)
        for file in _INPUTS:
            shutil.copyfile(HERE / file, work / file)
        try:
            _fetch_wheels(work, kept, _fetch_interpreter_and_editor(work, kept))
        except _FetchError as error:
            return str(error)
        if not folder.is_dir():  # another build may have got there first
            kept.rename(folder)
    return folder
