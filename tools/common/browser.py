"""The Chromium that prints the book, and in which the tests open it."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, BrowserType, Error, sync_playwright

from . import BrowserError

_QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]


def chromium_path() -> str:
    name = os.environ.get("CHROMIUM")
    if path := shutil.which(os.path.expanduser(name or "chromium")):
        return path
    problem = f"CHROMIUM = {name!r} is no program" if name else "there is no chromium on the PATH"
    advice = "install Chromium, or set CHROMIUM to the path of it or of Chrome"
    raise BrowserError(f"{problem}; {advice}")


def launch(browser_type: BrowserType, path: str) -> Browser:
    flags = ["--no-first-run", *(f"--disable-{name}" for name in _QUIET)]
    try:
        return browser_type.launch(executable_path=path, args=flags)
    except Error as error:
        advice = "set CHROMIUM to the path of a Chromium or Chrome that does"
        raise BrowserError(f"{path} did not start as a browser; {advice}") from error


@contextmanager
def chromium() -> Iterator[Browser]:
    path = chromium_path()
    with sync_playwright() as playwright, launch(playwright.chromium, path) as browser:
        yield browser
