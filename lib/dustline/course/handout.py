"""Write a working copy of the course."""

from pathlib import Path

import nbformat

from .files import notebook_paths, write_whole
from .runner import read_notebook


def write_notebooks(folder: Path, *, with_solutions: bool) -> None:
    """Write each notebook that `folder` lacks. One that is already there is never touched."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in notebook_paths():
        notebook, target = read_notebook(path), folder / path.name
        if not with_solutions:
            notebook.cells = [
                c for c in notebook.cells if "solution" not in c.metadata.get("tags", [])
            ]
        content = (nbformat.writes(notebook) + "\n").encode()
        if not target.exists() and not target.is_symlink():
            write_whole(target, content)
            print(f"wrote {target}")
        elif target.is_file() and target.read_bytes() == content:
            print(f"kept  {target}: it is up to date")
        else:
            has_solutions = target.is_file() and b'"solution"' in target.read_bytes()
            how = "still has its solutions" if has_solutions and not with_solutions else "differs"
            print(f"kept  {target}: it {how}; move it away to get a fresh copy")
