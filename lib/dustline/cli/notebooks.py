"""`dustline notebooks`: write a working copy of the course."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from .console import say

PURPOSE = "write a working copy of the course; overwrites nothing"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if it is missing")
    parser.add_argument("--without-solutions", action="store_true", help="for students")


def copies(*, with_solutions: bool) -> Iterator[tuple[str, bytes]]:
    """Each notebook's file name and content."""
    import nbformat

    from ..course.files import notebook_paths
    from .runner import read_notebook

    for path in notebook_paths():
        notebook = read_notebook(path)
        if not with_solutions:
            notebook.cells = [
                cell for cell in notebook.cells if "solution" not in cell.metadata.get("tags", [])
            ]
        yield path.name, (nbformat.writes(notebook) + "\n").encode()


def _release(content: bytes) -> list[int]:
    """The first two releases did not write their version into a notebook."""
    version = json.loads(content)["metadata"].get("dustline", {}).get("version", "0.1.0")
    return [int(part) for part in version.split(".")]


def is_older(target: Path, fresh: bytes) -> bool:
    try:
        return _release(target.read_bytes()) < _release(fresh)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False  # no notebook of any release


def write_if_missing(target: Path, content: bytes) -> bool:
    from ..course.files import write_whole

    is_missing = not target.exists() and not target.is_symlink()
    if is_missing:
        write_whole(target, content)
        say(f"wrote {target}")
    return is_missing


def run(arguments: Namespace) -> int:
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, content in copies(with_solutions=not arguments.without_solutions):
        target = arguments.folder / name
        if write_if_missing(target, content):
            continue
        theirs = target.read_bytes() if target.is_file() else b""
        if theirs == content:
            say(f"kept  {target}: it is up to date")
        else:
            has_solutions = arguments.without_solutions and b'"solution"' in theirs
            how = "is from an older release" if is_older(target, content) else "differs"
            how = "still has its solutions" if has_solutions else how
            say(f"kept  {target}: it {how}; move it away to get a fresh copy")
    return 0
