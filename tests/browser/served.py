"""The web edition over HTTP, where its Python can run, and a reader's hands on an exercise."""

from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

from playwright.sync_api import expect

from browser.driver import DESKTOP
from tools.book import BOOK

PATIENCE_MS = 180_000


class _TwoBooks(SimpleHTTPRequestHandler):
    """The book at /one/ and at /two/, since GitHub Pages too serves a project below the root."""

    def translate_path(self, path):
        return super().translate_path(path.removeprefix("/one").removeprefix("/two"))

    def guess_type(self, path):
        """At /two/, as Python's own server is reported to answer on some Windows machines."""
        is_plain = self.path.startswith("/two/") and path.endswith((".js", ".mjs"))
        return "text/plain" if is_plain else super().guess_type(path)

    def log_message(self, *_):
        pass


@contextmanager
def host():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_TwoBooks, directory=BOOK)) as server:
        Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def reader(browser, address, screen=DESKTOP):
    """A browser of one's own. No page in it may raise an error, or ask another host."""
    with browser.new_context(base_url=f"{address}/one/", reduced_motion="reduce", **screen) as own:
        own.errors, own.requested = [], []
        own.set_default_timeout(PATIENCE_MS)
        own.on("weberror", lambda error: own.errors.append(f"{error.error} {error.error.stack}"))
        own.on("request", lambda request: own.requested.append(request.url))
        yield own
        assert not own.errors, own.errors
        assert all(url.removeprefix("blob:").startswith(address) for url in own.requested)


def opened(context, name):
    page = context.new_page()
    page.goto(f"{name}.html")
    return page


class Exercise:
    def __init__(self, page, number):
        self.page, self.whole = page, page.locator(f'[data-exercise="{number}"]')
        self.box, self.editor = self.whole.locator("input[id]"), self.whole.locator(".cm-content")
        self.output, self.note = self.whole.locator(".output"), self.whole.locator(".note")
        self.reply = self.whole.locator("form").get_by_role("status")

    def button(self, name):
        return self.whole.get_by_role("button", name=name, exact=True)

    def code(self):
        self.editor.wait_for(state="attached")
        return "\n".join(self.editor.locator(".cm-line").all_text_contents())

    def write(self, code):
        self.whole.evaluate("whole => whole.querySelector('.calculator')?.setAttribute('open', '')")
        self.editor.click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(code)

    def wait(self):
        expect(self.whole.locator("[aria-busy=true]")).to_have_count(0, timeout=PATIENCE_MS)

    def run(self, code):
        self.write(code)
        self.button("Run").click()
        self.wait()
        return self.output.text_content()

    def answer(self, text):
        self.box.fill(text)
        self.button("Check").click()
        self.wait()
        return self.reply.inner_text()
