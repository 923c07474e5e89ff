"""Write a set's files. Other processes write the pages, so Ctrl+C ends it at once."""

import os
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import ExitStack
from multiprocessing import active_children, get_context
from pathlib import Path
from typing import Any

from dustline.cli.console import say

from ...common import BrowserError
from .. import ProblemError
from ..command import uninterrupted
from ..folder import replacing
from ..record import Record, record_files
from .pages import Head, Item, answers_csv, page
from .platforms import SHEETS_ARCHIVE, moodle_archive, on_moodle
from .sets import Plan

_MAX_WORKERS = 8


def _write(pages: list[tuple[Path, Head, list[Item]]]) -> None:
    with ExitStack() as stack:
        tab: Any = None
        if any(path.suffix == ".pdf" for path, _, _ in pages):
            from ...common.browser import chromium

            tab = stack.enter_context(chromium()).new_page(java_script_enabled=False)
        for path, head, items in pages:
            html = page(head, items, is_key=path.name.startswith("key"))
            if path.suffix == ".pdf":
                tab.set_content(html)  # a snap's Chromium may not read the folder
                path.write_bytes(tab.pdf(format="A4"))
            else:
                path.write_bytes(html.encode(errors="replace"))


def write_pages(
    record: Record, sheets: list[list[Item]], pages: dict[str, int], folder: Path
) -> None:
    """`pages` gives the sheet's number for each file's name."""
    workers = min(os.cpu_count() or 1, _MAX_WORKERS, 1 + len(pages) // 20)
    shares: list[list[tuple[Path, Head, list[Item]]]] = [[] for _ in range(workers)]
    for name, n in pages.items():
        head = Head(record.code, record.title, record.due, n, record.sheets[n - 1].student)
        shares[n % workers].append((folder / name, head, sheets[n - 1]))
    if len(pages) > 200:
        say(f"Writing {len(pages):,} pages, which may take some minutes.")
    deaf = (signal.SIGINT, signal.SIG_IGN)
    pool = ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, deaf)
    try:
        with uninterrupted((signal.SIGINT,)):  # which they inherit, and so start without a trace
            running = {pool.submit(_write, share) for share in shares if share}
        while running:
            done, running = wait(running, timeout=0.2)  # Windows hears no Ctrl+C in a longer wait
            for share in done:
                share.result()
    except BaseException as error:
        for worker in active_children():
            worker.kill()
        if isinstance(error, BrowserError):
            raise ProblemError(f"--pdf needs a browser: {error}") from None
        if isinstance(error, BrokenExecutor):
            raise ProblemError("a process that wrote pages was ended; run it again") from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _sheets_for_moodle(
    record: Record, suffixes: list[str], new: Path, out: Path
) -> Iterator[tuple[str, str, bytes]]:
    """A page is among the new ones, or else was kept in `out`."""
    for sheet, participant in on_moodle(record).items():
        for suffix in suffixes:
            name = f"sheet-{sheet:02}.{suffix}"
            folder = new if (new / "sheets" / name).exists() else out
            yield participant, name, (folder / "sheets" / name).read_bytes()


def write_set(plan: Plan, out: Path, *, pdf: bool) -> None:
    """Wholly, or not at all. Newcomers get a PDF if the others have one."""
    has_pdf = pdf or any(name.endswith(".pdf") for name in plan.kept)
    suffixes = ["html", "pdf"] if has_pdf else ["html"]
    pages = {}
    for suffix in suffixes:
        for n in range(1, len(plan.sheets) + 1):
            pages[f"sheets/sheet-{n:02}.{suffix}"] = n
            pages[f"keys/key-{n:02}.{suffix}"] = n
    for name in plan.kept:
        pages.pop(name, None)
    tables = {"answers.csv": answers_csv(plan.sheets)} | record_files(plan.record)
    archives = [SHEETS_ARCHIVE] if on_moodle(plan.record) else []
    with replacing(out, [*pages, *tables, *archives], plan.stale) as new:
        write_pages(plan.record, plan.sheets, pages, new)
        for name, content in tables.items():
            (new / name).write_bytes(content)
        if archives:
            sheets = _sheets_for_moodle(plan.record, suffixes, new, out)
            (new / SHEETS_ARCHIVE).write_bytes(moodle_archive(sheets))
