"""A student's visit in Firefox, and in WebKit, which an iPhone's browsers use.

`make test-engines` runs this. Its name keeps it out of `make test-browser`, which needs neither.
"""

import shutil
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

from browser.served import PATIENCE_MS, host

ANSWER = (
    "n = lambda eps: -1j * np.sqrt(-eps + 0j); "
    "f = lambda eps, ghz: (2e9j * np.pi * ghz / C * n(eps), ETA0 / n(eps)); "
    'course.check("1.4", f)'
)
RIGHT = "✓ Exercise 1.4: right."


def program(name, package):
    return shutil.which(name) or pytest.fail(f"{name} is not on the PATH; install {package}")


def firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox") or program("firefox-esr", "firefox-esr")
    options.add_argument("-headless")
    service = webdriver.FirefoxService(program("geckodriver", "conda-forge's geckodriver"))
    return webdriver.Firefox(options, service)


def webkit():
    service = webdriver.WebKitGTKService(program("WebKitWebDriver", "webkit2gtk-driver"))
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
    options.add_argument("--automation")
    return webdriver.WebKitGTK(options, service)


# Selenium's WebKit driver makes a call that Selenium itself has deprecated.
@pytest.mark.filterwarnings("ignore:setting remote_server_addr:DeprecationWarning")
@pytest.mark.parametrize("start", [firefox, webkit])
def test_a_slider_moves_a_function_is_marked_and_the_work_outlasts_a_reload(start, monkeypatch):
    monkeypatch.setenv("SE_OFFLINE", "true")
    monkeypatch.setenv("SE_AVOID_STATS", "true")
    with host() as address, start() as browser:
        wait = WebDriverWait(browser, PATIENCE_MS / 1000, poll_frequency=0.1)

        def find(selector):
            node = wait.until(lambda _: browser.find_element(By.CSS_SELECTOR, selector))
            browser.execute_script(
                "arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})", node
            )
            return node

        def curve():
            return find(".explorer[aria-busy=false] polyline").get_attribute("points")

        browser.get(f"{address}/one/notebooks/01_interfaces.html")
        opening = curve()
        find(".explorer input").send_keys(Keys.END)
        wait.until(lambda _: curve() != opening)

        cell = '[data-exercise="1.4"] .cell'
        editor = find(f"{cell} .cm-content")
        editor.click()
        typing = webdriver.ActionChains(browser, duration=0)
        typing.key_down(Keys.CONTROL).send_keys("a").key_up(Keys.CONTROL)
        typing.send_keys(ANSWER).perform()
        assert editor.get_attribute("textContent") == ANSWER
        find(f"{cell} .run").click()
        find(f"{cell}[aria-busy=false]")
        assert find(f"{cell} .result").text == RIGHT

        browser.refresh()
        assert find(f"{cell} .cm-content").get_attribute("textContent") == ANSWER
        assert find(f"{cell}[data-outcome=right] .result").text == RIGHT
