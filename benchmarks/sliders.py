"""Time every explorer in JupyterLab, from the reader's action to the new picture's next frame."""

import statistics
import tempfile
from pathlib import Path
from typing import Any

from browser.driver import HANDLE, PICTURE, chromium_page, jupyterlab, run_lesson
from dustline.course.files import notebook_paths

MOVES, LIMIT_MS = 30, 100
# A drag may end with one picture under way and the last one waiting, but no more.
BACKLOG_LIMIT_MS = 3 * LIMIT_MS
WATCH = """picture => {
    window.log = {action: 0, picture: 0, pictures: 0};
    for (const name of ['keydown', 'mouseup'])
        document.addEventListener(name, event => log.action = event.timeStamp, true);
    picture.addEventListener('load', () => requestAnimationFrame(() => {
        log.picture = performance.now();
        log.pictures += 1;
    }));
}"""


def step_ms(page: Any, key: str) -> float:
    page.keyboard.press(key)
    page.wait_for_function("log.picture > log.action")
    page.wait_for_timeout(100)
    return page.evaluate("log.picture - log.action")


def after_drag_ms(page: Any) -> float:
    """How long pictures keep coming after 120 fast steps along the slider."""
    track = page.locator(".noUi-base").first.bounding_box()
    page.locator(HANDLE).first.hover()
    page.mouse.down()
    for part in (0.95, 0.05, 0.9):
        page.mouse.move(track["x"] + part * track["width"], track["y"], steps=40)
    page.mouse.up()
    page.wait_for_timeout(3000)
    return max(0, page.evaluate("log.picture - log.action"))


def main() -> None:
    is_fast = True
    print("| Lesson | Median (ms) | Slowest (ms) | After a drag (ms) |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, jupyterlab(Path(folder)) as address:
        for path in notebook_paths():
            if "course.Explorer" not in path.read_text(encoding="utf-8"):
                continue
            with chromium_page() as page:
                run_lesson(page, address(path.name))
                page.locator(PICTURE).evaluate(WATCH)
                page.locator(HANDLE).first.focus()
                times = [step_ms(page, key) for key in ("PageUp", "PageDown") * (MOVES // 2)]
                median, backlog = statistics.median(times), after_drag_ms(page)
            print(f"| {path.stem} | {median:.0f} | {max(times):.0f} | {backlog:.0f} |", flush=True)
            is_fast &= median < LIMIT_MS and backlog < BACKLOG_LIMIT_MS
    if not is_fast:
        raise SystemExit("An explorer is slower than its limit.")


if __name__ == "__main__":
    main()
