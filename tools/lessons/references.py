"""Keep figures/reference in step with the pictures that the chapters draw."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path

from dustline.course.figures import numbers
from dustline.course.figures.check import is_paper_figure
from dustline.course.files import course_root, write_whole

from .chapters import Chapter, Course
from .layout import picture_names

REFERENCES = course_root() / "figures" / "reference"
RELEASED = course_root() / "figures" / "released"


def _first_release_with(path: Path) -> str | None:
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    for listing in sorted(course_root().glob("tests/released/*/references.json")):
        if json.loads(listing.read_bytes()).get(path.name) == digest:
            return listing.parent.name
    return None


def _retire(path: Path) -> None:
    """Take a file out of today's references, but keep it if a release needs it."""
    if release := _first_release_with(path):
        write_whole(RELEASED / release / path.name, path.read_bytes())
    path.unlink()


def _drop_duplicates(name: str) -> None:
    todays = list(REFERENCES.glob(f"{name}.*"))
    released = sorted(RELEASED.glob(f"*/{name}.*"))
    seen = set()
    for path in todays + released:
        file = (path.name, path.read_bytes())
        if file in seen:
            path.unlink()
        seen.add(file)


def _keep_unmoved_numbers(staged: Path) -> None:
    """A picture that is only restyled keeps its CSV file, whose last digits are rounding."""
    old = REFERENCES / staged.name
    if not old.exists():
        return
    # With the noise of a linear axis. On a logarithmic one, the check of the rerun is stricter.
    columns = {
        name: numbers.Column(values, numbers.NOISE_FLOOR * abs(values).max(initial=0))
        for name, values in numbers.read_reference(staged).items()
    }
    if not numbers.difference(columns, old):
        staged.write_bytes(old.read_bytes())


def _referenced_names(notebook_name: str) -> set[str]:
    """Those that start as the notebook's name does, such as 04_sphere for chapter 4."""
    prefix = notebook_name.partition("_")[0]
    return {path.stem for path in REFERENCES.glob(f"{prefix}_*")}


def write_references(notebook_name: str, staging: Path, failed_names: set[str]) -> list[str]:
    """Only for a picture that lacks them or fails its check, so that rounding never moves one.

    Returns the names of the files that it wrote.
    """
    staged = sorted([*staging.glob("*.csv"), *staging.glob("*.json")])
    drawn = {file.stem for file in staged}
    undrawn = _referenced_names(notebook_name) - drawn
    changed = failed_names & drawn
    for name in changed:
        _keep_unmoved_numbers(staging / f"{name}.csv")
    for name in undrawn | changed:
        for path in REFERENCES.glob(f"{name}.*"):
            _retire(path)
    missing = [file for file in staged if not (REFERENCES / file.name).exists()]
    for file in missing:
        write_whole(REFERENCES / file.name, file.read_bytes())
    for name in undrawn | drawn:
        _drop_duplicates(name)
    return [file.name for file in missing]


def reference_faults(chapter: Chapter, course: Course) -> Iterator[str]:
    """Each reference belongs to one picture. The paper's own figures may be shown again."""
    everywhere = []
    for other in course.values():
        everywhere += picture_names(other)
    for name in dict.fromkeys(picture_names(chapter)):
        if everywhere.count(name) > 1 and not is_paper_figure(name):
            yield f"{everywhere.count(name)} pictures are named {name}; give each its own name"
    for name in sorted(_referenced_names(chapter.file_name) - set(everywhere)):
        yield (
            f"no cell draws {name} any more; to retire its references, run: "
            f"make chapter CHAPTER={chapter.number} REFERENCES=1"
        )
