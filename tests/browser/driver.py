"""The web edition and a real JupyterLab, in a browser. The slider benchmark uses these too."""

import json
import os
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from dustline.cli.runner import read_notebook
from dustline.course.files import notebook_paths
from tools.book import BOOK
from tools.book.pages.notebook_cells import shows_explorer

PICTURE, HANDLE = "img.widget-image", ".noUi-handle"
DESKTOP = {"viewport": {"width": 1300, "height": 1000}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True}
SCREENS = {"desktop": DESKTOP, "phone": PHONE}
SETTLED = "!document.querySelector('.explorer:not([aria-busy=false])')"
# The kernel is idle for a moment between cells, and a folded cell shows no [*] while it waits.
STAYS_IDLE = """() => {
    const isIdle = document.querySelector('#jp-main-statusbar').textContent.includes('| Idle');
    if (!isIdle || !window.lastBusy) window.lastBusy = performance.now();
    return performance.now() - window.lastBusy > 2000;
}"""
# JupyterLab draws the cells below the screen only when the browser is idle.
ALL_CELLS_DRAWN = r"""() => {
    const status = document.querySelector('#jp-main-statusbar').textContent;
    return document.querySelectorAll('.jp-Cell').length == status.match(/Cell \d+\/(\d+)/)?.[1];
}"""


def explorer_cells(path):
    return [index for index, cell in enumerate(read_notebook(path).cells) if shows_explorer(cell)]


LESSONS = [path for path in notebook_paths() if explorer_cells(path)]


def note_failure(errors, request):
    """Leaving a page cancels what it still loads, such as its icon. That is no fault."""
    if request.failure != "net::ERR_ABORTED":
        errors.append(f"{request.url}: {request.failure}")


@contextmanager
def book_page(browser, name, screen=DESKTOP, expects_errors=False, **options):
    """A page of the web edition, from its file and offline. It may log no error."""
    settings = {"offline": True, "reduced_motion": "reduce"} | screen | options
    with browser.new_context(**settings) as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("requestfailed", partial(note_failure, errors))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.requested = []
        page.on("request", lambda request: page.requested.append(request.url))
        page.goto((BOOK / f"{name}.html").as_uri())
        if settings.get("java_script_enabled", True):
            page.wait_for_function(SETTLED)
        yield page
        assert bool(errors) == expects_errors, errors


@contextmanager
def jupyterlab(folder: Path):
    """Yields a function from a notebook's name to its address."""
    course, token = folder / "course", secrets.token_hex()
    dustline = [sys.executable, "-m", "dustline"]
    subprocess.run([*dustline, "notebooks", course], check=True, capture_output=True)
    env = os.environ | {f"JUPYTER_{n}_DIR": str(folder / n) for n in ("CONFIG", "DATA", "RUNTIME")}
    env["JUPYTER_TOKEN"] = token
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--LabApp.news_url=None"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    options += ["--LabApp.extension_manager=readonly"]
    with (folder / "lab.log").open("w") as log:
        command = [*dustline, "lab", course, *options]
        server = subprocess.Popen(command, env=env, stdout=log, stderr=log)
    try:
        while "is running at" not in (text := (folder / "lab.log").read_text()):
            if server.poll() is not None:
                raise RuntimeError(f"JupyterLab did not start:\n{text}")
            time.sleep(0.2)
        port = json.loads(next((folder / "RUNTIME").glob("jpserver-*.json")).read_text())["port"]
        yield (
            lambda name: (
                f"http://127.0.0.1:{port}/lab/workspaces/{name[:2]}/tree/{name}?token={token}"
            )
        )
    finally:
        server.terminate()
        server.wait(timeout=60)


def run_lesson(browser, address):
    """A page in which Run All Cells, from the menu, has finished, and every cell is drawn."""
    page = browser.new_page(**DESKTOP)
    page.set_default_timeout(120_000)
    page.goto(address)
    page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu-item[data-command="runmenu:run-all"]').click()
    page.locator(PICTURE).first.wait_for(state="attached")
    page.wait_for_function(STAYS_IDLE, polling=50)
    page.wait_for_function(ALL_CELLS_DRAWN, polling=50)
    return page


def in_view(page, cell_index):
    """The cell of an explorer in JupyterLab, with its controls and picture on the screen."""
    cell = page.locator(f'.jp-Cell[data-windowed-list-index="{cell_index}"]')
    for _ in range(2):  # the cells above it get their true heights as they pass
        cell.locator(PICTURE).evaluate("picture => picture.scrollIntoView({block: 'end'})")
        page.wait_for_timeout(400)
    return cell
