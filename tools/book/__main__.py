"""Build the web edition."""

import argparse
import shlex
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from sphinx.cmd.build import build_main

from dustline.cli.notebooks import folder_path
from dustline.cli.runner import NotebookError

from . import BOOK, HERE, PREVIEW, BookError
from .output_folder import replace_book, require_replaceable
from .pages.sources import chapter_paths, write_pages

WORKERS = 2


def build(out: Path = BOOK, *, with_solutions: bool = True, only: Sequence[Path] = ()) -> int:
    """With `only`, a preview of those notebooks."""
    is_preview = bool(only)
    require_replaceable(out, is_preview=is_preview)  # before the minutes that a build takes
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        source, html = Path(folder, "source"), Path(folder, "html")
        with ProcessPoolExecutor(WORKERS, get_context("spawn")) as pool:
            map_chapters = map if len(only) == 1 else pool.map
            write_pages(source, html, map_chapters, with_solutions, only)
        options = ["-q", "-W", "-c", HERE, "-d", Path(folder, "doctrees"), source, html]
        if status := build_main([str(word) for word in options]):
            return status
        size_mb = sum(path.stat().st_size for path in html.rglob("*") if path.is_file()) / 1e6
        replace_book(html, out, with_solutions=with_solutions, is_preview=is_preview)
    if is_preview:
        print(f"Open {out / 'notebooks' / only[0].stem}.html in a browser.")
        print(f"To run its Python too, serve it: python -m http.server -d {shlex.quote(str(out))}")
    else:
        print(f"Open {out / 'index.html'} in a browser ({size_mb:.0f} MB in all).")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.book", description=__doc__)
    where = "a new or empty folder, or an earlier build; by default build/book"
    parser.add_argument("--out", metavar="FOLDER", help=where)
    preview = "preview only these chapters, such as 10 or A; by default in build/preview"
    parser.add_argument("--chapter", metavar="N", nargs="+", action="extend", help=preview)
    parser.add_argument("--without-solutions", action="store_true", help="for a graded course")
    arguments = parser.parse_args()
    try:
        only = chapter_paths(arguments.chapter or [])
    except BookError as error:
        parser.error(f"--chapter: {error}")
    out = PREVIEW if only else BOOK
    if arguments.out is not None:
        try:
            out = folder_path(arguments.out)
        except ValueError as error:
            parser.error(f"--out: {error}")
    return build(out, with_solutions=not arguments.without_solutions, only=only)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BookError, NotebookError, OSError) as error:
        sys.exit(f"The book was not built: {error}")
