"""What only Colab's versions can show. `make test-colab` runs this after the rest, on them.

Colab itself is not run. Its notebook 6 stands in for it, as a page that speaks to ipywidgets 7.
"""

import json
import os
import re
import secrets
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

import pytest

from tools.common.browser import chromium

PINS = dict(re.findall(r"(?m)^(\S+)==(\S+)", Path(__file__).with_name("versions.txt").read_text()))


def test_installing_dustline_replaced_none_of_colabs_packages():
    assert {name: version(name) for name in PINS} == PINS


@pytest.fixture
def address(tmp_path):
    """Of the students' copy of chapter 1."""
    python, token = [sys.executable, "-m"], secrets.token_hex()
    subprocess.run([*python, "dustline", "notebooks", tmp_path, "--without-solutions"], check=True)
    env = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    env |= {"JUPYTER_TOKEN": token, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    command = [*python, "notebook", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | env) as server:
        try:
            while not (found := list(tmp_path.glob("RUNTIME/nbserver-*.html"))):
                assert server.poll() is None
                time.sleep(0.2)
            port = json.loads(next(found[0].parent.glob("*server-*.json")).read_text())["port"]
            yield f"http://127.0.0.1:{port}/notebooks/01_interfaces.ipynb?token={token}"
        finally:
            server.terminate()


def test_a_slider_and_the_play_button_move_the_picture(address):
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(120_000)
        page.goto(address)
        page.wait_for_function("window.Jupyter?.notebook?.kernel?.info_reply?.status == 'ok'")
        page.wait_for_function("Jupyter.notebook.kernel.widget_manager && true")
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        page.wait_for_function("!document.querySelector('.cell.running')")
        assert not page.locator(".output_error, .output_stderr").count()
        cell = page.locator(".cell", has=page.locator(".widget-play")).first
        picture = cell.locator("img.widget-image")
        for action in (
            lambda: cell.locator(".ui-slider-handle").first.press("PageUp"),
            cell.locator(".widget-play button").first.click,
        ):
            pixels, source = picture.screenshot(), picture.get_attribute("src")
            action()
            page.wait_for_function(
                "([picture, old]) => picture.src != old && picture.complete",
                arg=[picture.element_handle(), source],
            )
            assert picture.screenshot() != pixels
