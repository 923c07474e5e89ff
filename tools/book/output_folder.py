"""Put a finished book in its folder, and harm nothing else."""

import json
import shutil
from pathlib import Path

from . import BOOK, BookError

_STAMP = "dustline-book.json"
_IN_UNSTAMPED_BOOKS = (".nojekyll", "_explorers", "notices.html")


def _is_book(folder: Path) -> bool:
    if (folder / _STAMP).is_file():
        return True
    return all((folder / name).exists() for name in _IN_UNSTAMPED_BOOKS)


def _stamp(folder: Path) -> dict[str, bool]:
    """How a book was built. Earlier releases recorded less, or nothing."""
    stamp = {"with_solutions": True, "is_preview": False}
    if (folder / _STAMP).is_file():
        stamp.update(json.loads((folder / _STAMP).read_bytes()))
    return stamp


def require_replaceable(folder: Path, *, is_preview: bool = False) -> None:
    advice = "give --out a new or empty folder"
    if is_preview and folder.resolve() == BOOK.resolve():
        raise BookError(f"{folder} is kept for the whole book; {advice}")
    if _is_book(folder):
        if is_preview and not _stamp(folder)["is_preview"]:
            raise BookError(f"{folder} holds a whole book, which a preview would replace; {advice}")
    elif folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise BookError(f"{folder} is not a built book, so it was left as it is; {advice}")


def has_solutions(folder: Path) -> bool:
    return _stamp(folder)["with_solutions"]


def replace_book(
    built: Path, folder: Path, *, with_solutions: bool, is_preview: bool = False
) -> None:
    """What was added at the top of the folder, such as .git or CNAME, stays."""
    require_replaceable(folder, is_preview=is_preview)
    folder.mkdir(parents=True, exist_ok=True)
    # First, so that the next build knows the folder even if this one is cut short.
    stamp = {"with_solutions": with_solutions, "is_preview": is_preview}
    (folder / _STAMP).write_text(json.dumps(stamp), encoding="ascii")
    for part in built.iterdir():
        old = folder / part.name
        if old.is_dir() and not old.is_symlink():
            shutil.rmtree(old)
        else:
            old.unlink(missing_ok=True)
        shutil.move(part, old)
