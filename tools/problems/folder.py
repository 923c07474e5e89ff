"""Find the files in a folder, lock it, and change several of them at once or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from dustline.cli.console import say

from . import ProblemError
from .command import uninterrupted

LOCK = ".lock"
_PREFIX = ".unfinished-"
_WAIT_S = 60


def files_in(paths: Iterable[Path]) -> dict[Path, Path]:
    """Each file, once, with the path that led to it. What a desktop hides is left out."""
    found: dict[Path, tuple[Path, Path]] = {}
    for given in paths:
        if not given.exists():
            raise ProblemError(f"there is no file or folder {given}")
        for file in sorted(given.rglob("*")) if given.is_dir() else [given]:
            names = file.relative_to(given).parts
            hidden = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
            if file.is_file() and not any(name.startswith(hidden) for name in names):
                found.setdefault(file.resolve(), (file, given))
    return dict(found.values())


def _move(name: str, source: Path, target: Path) -> None:
    (target / name).parent.mkdir(parents=True, exist_ok=True)
    os.replace(source / name, target / name)


def _undo(work: Path) -> None:
    old, arriving = work / "old", work / "old" / ".arriving"
    if arriving.exists():
        for name in arriving.read_text("utf-8").splitlines():
            if not (work / "new" / name).exists():
                (work.parent / name).unlink(missing_ok=True)
        arriving.unlink()
    for file in [file for file in old.rglob("*") if file.is_file()]:
        _move(file.relative_to(old).as_posix(), old, work.parent)
    shutil.rmtree(work, ignore_errors=True)


def is_unfinished(folder: Path) -> bool:
    return any(folder.glob(f"{_PREFIX}*"))


def recover(folder: Path) -> None:
    """Undo a change that was cut short with no chance to clear up, as by a power cut."""
    for work in folder.glob(f"{_PREFIX}*"):
        _undo(work)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """One run at a time in a folder that exists. The system frees the lock if a run is killed."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say(f"Waiting for another run in {folder} to end.")
        try:
            lock.acquire(timeout=_WAIT_S)
        except Timeout:
            raise ProblemError(f"another run is still using {folder}; try again later") from None
    try:
        recover(folder)
        yield
    finally:
        lock.release()


@contextmanager
def replacing(folder: Path, names: list[str], stale: Iterable[str] = ()) -> Iterator[Path]:
    """Gives a place to write `names` in. They then enter `folder`, and `stale` files leave it."""
    if in_the_way := [name for name in names if (folder / name).is_dir()]:
        raise ProblemError(f"{folder / in_the_way[0]} is a folder; move it away")
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    # Not mkdtemp: on Windows its files stay private to their owner, wherever they are moved.
    work = folder / f"{_PREFIX}{uuid.uuid4().hex[:8]}"
    try:
        for parent in {(work / "new" / name).parent for name in names} | {work / "old"}:
            parent.mkdir(parents=True, exist_ok=True)
        yield work / "new"
        with uninterrupted():
            # All the old leave before any new one comes, so the two are never side by side.
            for name in dict.fromkeys([*stale, *names]):
                if (folder / name).is_file():
                    _move(name, folder, work / "old")
            (work / "old" / ".arriving").write_text("\n".join(names), "utf-8")
            for name in names:
                _move(name, work / "new", folder)
            os.replace(work / "old", work / "replaced")
    finally:
        with uninterrupted():
            _undo(work)
            if is_new and not any(folder.iterdir()):
                folder.rmdir()


def content_if_any(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _move_unless_taken(source: Path, target: Path) -> bool:
    try:
        os.link(source, target)  # which, unlike a rename, never replaces a file
    except OSError:  # the name is taken, or the disk has no links
        if target.exists():
            return False
        source.rename(target)
    source.unlink(missing_ok=True)
    return True


def exchanged(path: Path, expected: bytes | None, content: bytes, kept: Path) -> bool:
    """Put `content` in a file that a person may save at any moment, and the old one at `kept`.

    If the file no longer holds what is `expected`, the person's stays and the answer is False.
    """
    work = path.with_name(f"{_PREFIX}{uuid.uuid4().hex[:8]}")
    with uninterrupted():
        work.mkdir()
        try:
            (work / path.name).write_bytes(content)
            if path.exists():
                kept.parent.mkdir(exist_ok=True)
                path.rename(kept)
                if kept.read_bytes() != expected:
                    _move_unless_taken(kept, path)
                    return False
            return _move_unless_taken(work / path.name, path)
        finally:
            shutil.rmtree(work, ignore_errors=True)
