"""Write every page's source, and the files that the pages load."""

import shutil
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from dustline.cli.notebooks import copies
from dustline.course.files import notebook_paths, write_whole

from .. import ROOT, BookError
from ..explorers.packing import download_script
from ..explorers.replay import Recording, record_chapter
from ..page_python.exercises import write_runtime
from .chapter import Chapter, Listing, number_of
from .downloads import downloads
from .markup import filled, outline, piece, with_page_links
from .notices import notices

# Each part, with the start of its first chapter's name.
PARTS = {"The paper": "00", "Real storms": "07", "Further": "09", "Appendices": "A"}
MANUAL = (
    "teaching",
    "problems",
    "replication",
    "library",
    "measurements",
    "commands",
    "web",
    "performance",
)


def chapter_paths(numbers: Sequence[str]) -> list[Path]:
    """The notebooks of chapters such as 7, 07 or A, in the book's order."""
    known = {number_of(path): path for path in notebook_paths()}
    chosen = set()
    for typed in numbers:
        number = str(int(typed)) if typed.isdecimal() else typed.upper()
        if number not in known:
            raise BookError(f"there is no chapter {typed!r}; choose from {', '.join(known)}")
        chosen.add(known[number])
    return sorted(chosen)


def in_parts(chapters: list[Any]) -> dict[str, list[Any]]:
    parts: dict[str, list[Any]] = {}
    for chapter in chapters:
        begun = [part for part, first in PARTS.items() if first <= chapter.path.name]
        parts.setdefault(begun[-1], []).append(chapter)
    return parts


def _manual() -> list[Path]:
    """The pages of MANUAL in that order, and then the others."""
    order = {name: place for place, name in enumerate(MANUAL)}
    return sorted(ROOT.glob("docs/*.md"), key=lambda path: (order.get(path.stem, len(order)), path))


def _cover(chapters: list[Chapter], recordings: list[Recording]) -> dict[str, Any] | None:
    for chapter, recording in zip(chapters, recordings, strict=True):
        for replay, still in zip(recording.replays, chapter.stills, strict=True):
            if "cover" in replay:
                return {"chapter": chapter, "html": piece("cover", replay["cover"], still)}
    return None


def write_pages(
    source: Path,
    html: Path,
    map_chapters: Callable[..., Iterable[Recording]],
    with_solutions: bool = True,
    only: Sequence[Path] = (),
) -> None:
    """`source` gets the checkout's own layout, so that every relative link leads somewhere.

    With `only`, the other chapters and the manual are mere outlines, for links to lead to.
    """
    listings = [Listing(path) for path in notebook_paths()]
    paths = list(only) or notebook_paths()
    chapters = [Chapter(path) for path in paths]
    if faults := [fault for chapter in chapters for fault in chapter.faults()]:
        raise BookError("\n".join(["the text and the code disagree on a number.", *faults]))
    record = partial(record_chapter, html=html, with_solutions=with_solutions)
    recordings = list(map_chapters(record, paths))

    pages = {f"docs/{path.name}": path.read_text(encoding="utf-8") for path in _manual()}
    pages["README.md"] = (ROOT / "README.md").read_text("utf-8")
    if only:
        pages |= {f"notebooks/{listing.path.stem}.md": listing.prose for listing in listings}
        pages = {name: outline(text) for name, text in pages.items()}
    pages["README.md"] = "---\norphan: true\n---\n" + pages["README.md"]
    for chapter, recording in zip(chapters, recordings, strict=True):
        page = chapter.page(*recording, with_solutions=with_solutions)
        pages[f"notebooks/{chapter.path.stem}.md"] = page
        for name, content in chapter.pictures.items():
            write_whole(html / "_pictures" / name, content)
    cover = _cover(chapters, recordings)
    if cover is None and not only:
        raise BookError("the front page needs an explorer with a clock, whose first panel is a map")
    pages["index.md"] = filled(
        "index.md",
        overview=listings[0],
        parts=in_parts(listings),
        cover=cover,
        downloads="A preview offers no downloads." if only else downloads(with_solutions),
    )
    pages["manual.md"] = filled("manual.md", manual=_manual())
    pages["notices.md"] = filled("notices.md", notices=notices(), licence=partial(piece, "licence"))

    for name, text in pages.items():
        write_whole(source / name, with_page_links(text).encode())
    for name, content in copies(with_solutions=False):
        write_whole(html / "notebooks" / name, content)
        write_whole(html / "notebooks" / f"{name}.js", download_script(content))
    for left_out in write_runtime(html, with_solutions, only):
        print(left_out)
    # Without it, GitHub Pages leaves out every folder whose name starts with an underscore.
    write_whole(html / ".nojekyll", b"")
    for linked in ("figures", "tools/problems/samples"):
        shutil.copytree(ROOT / linked, source / linked)
