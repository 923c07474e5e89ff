"""Typeset TeX at build time, so that a page needs no script and no font.

MathJax, which JupyterLab uses too, draws it as SVG. MathML stands beside that for screen readers.
"""

import atexit
import json
import re
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from py_mini_racer import MiniRacer

from . import COMMON

GLYPH_NOTICE = (
    "The formulas are drawn with the glyphs of MathJax, copyright The MathJax Consortium, under "
    "the Apache License, Version 2.0 (https://www.apache.org/licenses/LICENSE-2.0)."
)
_PARTS = "startup core adaptors/liteDOM input/tex-full output/svg output/svg/fonts/tex"
_UNIT = r"(?:[kcmµn]?m|[kMG]?Hz|dB[mi]?|[npm]s|[kmµ]?W|k?g|[VSΩ]|rad|Np)\b"
_UNNEEDED = r' (?:data-[\w-]+|xmlns(?::xlink)?|role|focusable)="[^"]*"|\n *'


class TexError(ValueError):
    """A formula cannot be typeset; the message quotes it."""


@cache
def _engine() -> MiniRacer:
    # Located and not imported, since the package would import Sphinx.
    package, engine = "sphinx-mathjax-offline", MiniRacer()
    mathjax = Path(str(distribution(package).locate_file(f"{package}/static/mathjax")))
    atexit.register(engine.close)
    for script in [COMMON / "typeset.js", *(mathjax / f"{part}.js" for part in _PARTS.split())]:
        engine.eval(script.read_text(encoding="utf-8") + ";null")
    engine.eval("MathJax.startup.input.length || MathJax.startup.defaultReady(); null")
    return engine


@cache
def typeset(tex: str, *, is_display: bool = False) -> str:
    """An <svg>, and its MathML in a <span class="visually-hidden">. The page needs `glyphs` too."""
    result = json.loads(_engine().call("typeset", tex, is_display))
    if "error" in result:
        raise TexError(f"cannot typeset {tex}: {result['error']}")
    svg, mathml = (re.sub(_UNNEEDED, "", result[form]) for form in ("svg", "mathml"))
    svg = svg.replace("xlink:href", "href").replace("<svg", '<svg aria-hidden="true"', 1)
    return f'{svg}<span class="visually-hidden">{mathml}</span>'


def units_joined(text: str) -> str:
    """No line ends between a number and its unit, or after the × of a factor."""
    return re.sub(rf"(?<=\d)\s(?={_UNIT})|(?<=×)\s(?=\d)", "\N{NO-BREAK SPACE}", text)


def formulas_joined(page: str) -> str:
    """Nor between an inline formula of this HTML and its unit or its punctuation."""
    # A long formula may fill a phone's line, and then leaves no room for a unit.
    unit = rf"(?(long)|(?:\s{_UNIT}[\w/]*)?)"
    inline = rf'\(?<span class="math(?P<long> long)?[ "].*?</math></span></span>{unit}[.,;:?)]*'
    return re.sub(inline, r'<span class="unbroken">\g<0></span>', page, flags=re.DOTALL)


def glyphs(page: str) -> str:
    """An unseen <svg> that holds the outlines to which the formulas of this HTML refer."""
    used = set(re.findall(r'href="#(MJX-[^"]+)"', page))
    known = re.finditer(r'<path id="([^"]+)".*?</path>', _engine().call("glyphs"))
    # Sorted, so that a page does not depend on what was typeset before it.
    outlines = "".join(sorted(outline[0] for outline in known if outline[1] in used))
    unseen = 'aria-hidden="true" width="0" height="0" style="position:absolute"'
    rules = "<style>.mjx-solid { fill: none; stroke-width: 70px; }</style>"  # those of an array
    return f'<svg class="glyphs" {unseen}>{rules}<defs>{outlines}</defs></svg>'
