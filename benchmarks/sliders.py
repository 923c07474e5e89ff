"""Time every explorer, from the reader's action to the frame that shows the new picture."""

import argparse
import os
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from browser.driver import (
    HANDLE,
    LESSONS,
    PICTURE,
    book_page,
    explorer_cells,
    in_view,
    jupyterlab,
    run_lesson,
)
from dustline.cli.notebooks import folder_path
from tools.common.browser import chromium

LAB_LIMIT_MS, PAGE_LIMIT_MS = 100, 50
# A drag may end with one picture under way and the last one waiting, but no more.
BACKLOG_LIMIT_MS = 3 * LAB_LIMIT_MS
WATCH_ACTIONS = """() => {
    window.log = {action: 0, picture: 0};
    for (const name of ['keydown', 'mouseup'])
        document.addEventListener(name, event => log.action = event.timeStamp, true);
    window.onPicture = () => requestAnimationFrame(() => log.picture = performance.now());
}"""
WATCH_LAB = "picture => picture.addEventListener('load', onPicture)"
WATCH_PAGE = """root => new MutationObserver(() => root.ariaBusy == 'false' && onPicture())
    .observe(root, {attributeFilter: ['aria-busy']})"""


def step_ms(page: Any, key: str) -> float:
    page.keyboard.press(key)
    # To ask on every frame would make the browser draw frames that no reader causes.
    page.wait_for_function("log.picture > log.action", polling=100)
    page.wait_for_timeout(50)
    return page.evaluate("log.picture - log.action")


def after_drag_ms(cell: Any) -> float:
    """How long pictures keep coming after 120 fast steps along the slider."""
    page, track = cell.page, cell.locator(".noUi-base").first.bounding_box()
    cell.locator(HANDLE).first.hover()
    page.mouse.down()
    for part in (0.95, 0.05, 0.9):
        page.mouse.move(track["x"] + part * track["width"], track["y"], steps=40)
    page.mouse.up()
    page.wait_for_function(
        "performance.now() - Math.max(log.picture, log.action) > 700", polling=100
    )
    return max(0, page.evaluate("log.picture - log.action"))


def in_jupyterlab(browser: Any, lessons: list[Path], moves: int) -> Iterator[bool]:
    print("\n| In JupyterLab | Median (ms) | Slowest (ms) | After a drag (ms) |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, jupyterlab(Path(folder)) as address:
        for path in lessons:
            with run_lesson(browser, address(path.name)) as page:
                page.evaluate(WATCH_ACTIONS)
                for number, index in enumerate(explorer_cells(path), start=1):
                    cell = in_view(page, index)
                    cell.locator(PICTURE).evaluate(WATCH_LAB)
                    handle = cell.locator(HANDLE).first
                    handle.focus()
                    page.wait_for_timeout(300)  # JupyterLab may take the focus for the cell, once
                    handle.focus()
                    keys = ("PageUp", "PageDown")
                    if handle.evaluate("handle => handle.ariaValueNow == handle.ariaValueMax"):
                        keys = keys[::-1]
                    times = [step_ms(page, key) for key in keys * (moves // 2)]
                    median, backlog = statistics.median(times), after_drag_ms(cell)
                    figures = f"{median:.0f} | {max(times):.0f} | {backlog:.0f}"
                    print(f"| {path.stem}, {number} | {figures} |", flush=True)
                    yield median < LAB_LIMIT_MS and backlog < BACKLOG_LIMIT_MS


def moves_ms(root: Any, moves: int) -> Iterator[float]:
    """Each control in turn, by a step and by a jump to an end, which has a file to load."""
    fields = root.locator("input, select").all()
    for turn in range(moves // 2):
        field = fields[turn % len(fields)]
        field.focus()
        is_slider = field.get_attribute("type") == "range"
        last = int(field.get_attribute("max")) if is_slider else field.locator("option").count() - 1
        is_low = int(field.input_value()) < last / 2
        yield step_ms(root.page, "End" if is_low else "Home")
        yield step_ms(root.page, "ArrowDown" if is_low == is_slider else "ArrowUp")


def in_the_page(browser: Any, lessons: list[Path], moves: int) -> Iterator[bool]:
    print("\n| In the page | Median (ms) | Nine in ten (ms) | Slowest (ms) |\n|---|---|---|---|")
    for path in lessons:
        with book_page(browser, f"notebooks/{path.stem}") as page:
            page.evaluate(WATCH_ACTIONS)
            for number, root in enumerate(page.locator(".explorer").all(), start=1):
                root.evaluate("root => root.scrollIntoView({behavior: 'instant'})")
                root.evaluate(WATCH_PAGE)
                page.wait_for_timeout(500)
                times = list(moves_ms(root, moves))
                most = statistics.quantiles(times, n=10, method="inclusive")[-1]
                figures = f"{statistics.median(times):.0f} | {most:.0f} | {max(times):.0f}"
                print(f"| {path.stem}, {number} | {figures} |", flush=True)
                yield most < PAGE_LIMIT_MS


def main() -> None:
    places = {"page": in_the_page, "lab": in_jupyterlab}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", type=int, help="default: all")
    parser.add_argument("--only", choices=places)
    parser.add_argument("--moves", type=int, default=20)
    parser.add_argument("--checkout", type=folder_path, help="time this one, in JupyterLab only")
    arguments = parser.parse_args()
    lessons = list(LESSONS)
    if arguments.chapters:
        lessons = [path for path in lessons if int(path.stem[:2]) in arguments.chapters]
    if arguments.checkout:
        checkout = arguments.checkout.resolve()
        arguments.only = "lab"
        if not (checkout / "lib" / "dustline").is_dir():
            parser.error(f"--checkout {checkout} has no lib/dustline")
        theirs = [checkout / "notebooks" / path.name for path in lessons]
        lessons = [path for path in theirs if path.exists()]
        os.environ["PYTHONPATH"] = str(checkout / "lib")  # for the server and its kernels
    if not lessons:
        parser.error("none of those chapters has an explorer")
    with chromium() as browser:
        timers = [places[arguments.only]] if arguments.only else places.values()
        are_fast: list[bool] = []
        for timer in timers:
            are_fast += timer(browser, lessons, arguments.moves)
    if not all(are_fast):
        raise SystemExit("An explorer is slower than its limit.")


if __name__ == "__main__":
    main()
