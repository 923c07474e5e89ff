import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tools.common.browser import chromium_path, launch

expect.set_options(timeout=30_000)  # as long as an action waits; 5 s is short on a busy machine


@pytest.fixture(scope="session")
def browser():
    """Chromium's headless shell is faster, since it makes no window around each test's page."""
    path = shutil.which("chromium-headless-shell")
    if not path or os.environ.get("CHROMIUM"):
        path = chromium_path()
    with sync_playwright() as playwright, launch(playwright.chromium, path) as browser:
        yield browser
