"""Chromium, and a real JupyterLab on a copy of the course. The slider benchmark uses these too."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]
PICTURE, HANDLE = "img.widget-image", ".noUi-handle"


@contextmanager
def chromium_page():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not path:
        raise RuntimeError("no chromium on the PATH; install it, or set CHROMIUM to a browser")
    flags = ["--no-first-run", *(f"--disable-{name}" for name in QUIET)]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        page = browser.new_page(viewport={"width": 1300, "height": 1000})
        page.set_default_timeout(120_000)
        yield page
        browser.close()


@contextmanager
def jupyterlab(folder: Path):
    """Yields a function from a notebook's name to its address."""
    course, token = folder / "course", secrets.token_hex()
    python = [sys.executable, "-m"]
    subprocess.run([*python, "dustline", "notebooks", course], check=True, capture_output=True)
    env = os.environ | {f"JUPYTER_{n}_DIR": str(folder / n) for n in ("CONFIG", "DATA", "RUNTIME")}
    env["JUPYTER_TOKEN"] = token
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--LabApp.news_url=None"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    options += ["--LabApp.extension_manager=readonly"]
    with (folder / "lab.log").open("w") as log:
        server = subprocess.Popen(
            [*python, "jupyterlab", *options], cwd=course, env=env, stderr=log
        )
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


def run_lesson(page, address):
    """Run All Cells from the menu, and bring the explorer into view."""
    page.goto(address)
    page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu-item[data-command="runmenu:run-all"]').click()
    page.locator(PICTURE).wait_for(state="attached")
    page.wait_for_function("!document.querySelector('.jp-Notebook').textContent.includes('[*]:')")
    page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
    page.wait_for_timeout(1000)  # JupyterLab scrolls to the last cell when the run ends
    page.locator(PICTURE).evaluate("picture => picture.scrollIntoView({block: 'end'})")
    page.wait_for_timeout(500)
