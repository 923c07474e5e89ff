"""What both the web edition and the homework use: typesetting, the browser, the number reader."""

from pathlib import Path

COMMON = Path(__file__).resolve().parent
MATHJAX_LICENCE = COMMON / "mathjax-licence.txt"


class BrowserError(ValueError):
    """Chromium is missing, or does not start; the message says what to do."""
