"""A Sphinx extension that corrects the theme's markup for keyboards and screen readers."""

import re
from typing import Any

from sphinx.application import Sphinx

_AFTER_THE_THEME = 900


def _correct(_app: Sphinx, _name: str, _template: str, context: Any, _tree: Any) -> None:
    contents = context["furo_navigation_tree"]
    context["furo_navigation_tree"] = contents.replace('"heading"', '"heading" aria-level="2"')
    if "body" in context:
        # A table may scroll sideways, so the keyboard must be able to reach it.
        reachable = r'\g<0> tabindex="0" role="group" aria-label="Table"'
        context["body"] = re.sub(r'<div class="table-wrapper[^"]*"', reachable, context["body"])


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", _correct, priority=_AFTER_THE_THEME)
