"""Where the course's files are, and how to write one without ever leaving half of it."""

import os
import uuid
from pathlib import Path


def course_root() -> Path:
    """The folder that holds notebooks/ and figures/reference/: in the wheel, or the checkout."""
    here = Path(__file__).resolve().parent
    return here / "data" if (here / "data").is_dir() else here.parents[2]


def notebook_paths() -> list[Path]:
    return sorted((course_root() / "notebooks").glob("[0-9][0-9]_*.ipynb"))


def reference_dir() -> Path:
    """The references beside the running notebook, if it is in a checkout; else the package's."""
    beside = Path.cwd().parent / "figures" / "reference"
    return beside if (beside / "fig2.csv").exists() else course_root() / "figures" / "reference"


def write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        partial.write_bytes(content)
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
