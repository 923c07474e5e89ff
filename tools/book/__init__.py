"""The web edition: `python -m tools.book` writes it to build/book. See docs/web.md."""

from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BOOK = ROOT / "build" / "book"
PREVIEW = ROOT / "build" / "preview"


class BookError(ValueError):
    """Something in a chapter cannot be put on a page; the message says where."""
