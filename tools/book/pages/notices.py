"""Whose work the web edition carries, and under what licence.

A text comes from the installed package if that has it. Those in licences/ come from the
published packages of what Furo, sphinx-mathjax-offline and Pyodide bundle without their licences.
"""

import json
import re
from dataclasses import dataclass
from importlib.metadata import files
from pathlib import Path

from dustline.course.files import measurement

from ...common import COMMON, MATHJAX_LICENCE
from .. import HERE, ROOT, BookError
from ..page_python.runtime import fetched


@dataclass(frozen=True)
class Notice:
    name: str
    use: str
    source: Path
    carried: tuple[str, ...] = ()  # the files of the folder that it covers, as patterns
    is_in_print: bool = False

    @property
    def text(self) -> str:
        return self.source.read_text(encoding="utf-8").strip("\n")


def _installed(package: str, pattern: str = r"dist-info/(licenses/)?(LICENSE|COPYING)") -> Path:
    for file in files(package) or []:
        if re.search(pattern, file.as_posix()):
            return Path(file.locate())
    raise BookError(f"the installed {package} has no licence file; reinstall it from its wheel")


def _kept(name: str) -> Path:
    return HERE / "licences" / f"{name}.txt"


def _static(*names: str) -> tuple[str, ...]:
    return tuple(f"_static/{name}" for name in names)


def _of_the_pages_python() -> list[Notice]:
    if not isinstance(runtime := fetched(), Path):
        return []
    version = json.loads((HERE / "package.json").read_bytes())["dependencies"]["pyodide"]
    return [
        Notice(
            "Pyodide",
            f"Version {version}, unchanged, runs Python in the page. Its source code is at "
            "<https://github.com/pyodide/pyodide>, under this licence.",
            _kept("mpl"),
            ("_python/pyodide*",),
        ),
        Notice(
            "Python",
            "The interpreter and standard library in Pyodide, with the work that they include, "
            "such as mimalloc.",
            _kept("python"),
            ("_python/python_stdlib.*",),
        ),
        Notice("HACL*", "The hash functions of that Python.", _kept("hacl")),
        Notice("Emscripten", "It and these libraries are built into Pyodide.", _kept("emscripten")),
        Notice("MiniLZ4", "In Emscripten's script, and based on node-lz4.", _kept("minilz4")),
        Notice("error-stack-parser", "In Pyodide's scripts.", _kept("error-stack-parser")),
        Notice("stackframe", "What error-stack-parser builds on.", _kept("stackframe")),
        Notice(
            "NumPy",
            "The arrays of the page's Python. Its tests and headers are left out.",
            runtime / "numpy.txt",
            ("_python/numpy.*",),
        ),
        Notice(
            "miepython",
            "Mie theory, for chapter 7's exercises.",
            runtime / "miepython.txt",
            ("_python/miepython.*",),
        ),
        Notice(
            "CodeMirror", "The cells' editor.", runtime / "codemirror.txt", _static("editor.js")
        ),
    ]


def notices() -> list[Notice]:
    our_files = [*(HERE / "static").iterdir(), *(COMMON / "static").iterdir()]
    ours = _static(*(path.name for path in our_files), "exercise-list.js")
    ours += ("_python/dustline.*", "_python/chapters.*", "_downloads/*", "_pictures/*.js")
    sphinx = _static("basic.css", "doctools.js", "documentation_options.js", "searchtools.js")
    sphinx += _static(
        "sphinx_highlight.js", "language_data.js", "file.png", "minus.png", "plus.png"
    )
    return [
        Notice(
            "dustline",
            "The text, the pictures, the notebooks, the explorers and the marking.",
            ROOT / "LICENSE",
            (*ours, "_explorers/*/*", "notebooks/*.ipynb.js", "searchindex.js"),
            is_in_print=True,
        ),
        Notice(
            "permittivitycalc",
            "The measurements of a rod and a powder that chapter 11 fits.",
            measurement("rod").with_name("NOTICE.txt"),
            is_in_print=True,
        ),
        Notice(
            "MathJax",
            "The outlines of the glyphs in every formula.",
            MATHJAX_LICENCE,
            is_in_print=True,
        ),
        Notice("Sphinx", "The search, and the pages' basic scripts.", _installed("sphinx"), sphinx),
        Notice(
            "Snowball",
            "The stemmer of English words in Sphinx's search.",
            _installed("snowballstemmer"),
            _static("base-stemmer.js", "english-stemmer.js"),
        ),
        Notice(
            "Furo",
            "The theme's layout, styles and script. Its sheet of icons is adapted from Just the "
            "Docs, copyright 2016 Patrick Marsceill, which has the MIT licence too.",
            _installed("furo"),
            _static(
                "scripts/furo.js*",
                "scripts/furo-extensions.js",
                "styles/furo.css*",
                "styles/furo-extensions.css*",
            ),
        ),
        Notice(
            "sphinx-basic-ng",
            "The theme on which Furo is built.",
            _installed("sphinx-basic-ng"),
            _static("debug.css", "skeleton.css"),
        ),
        Notice("Gumshoe", "In Furo's script, it marks the heading in view.", _kept("gumshoe")),
        Notice("normalize.css", "The start of Furo's style sheet.", _kept("normalize")),
        Notice("Feather", "Icons in Furo's pages.", _kept("feather")),
        Notice("Tabler Icons", "Icons in Furo's pages and style sheet.", _kept("tabler")),
        Notice("Material for MkDocs", "Icons in Furo's style sheet.", _kept("mkdocs-material")),
        Notice("Material Design Icons", "The source of those icons.", _kept("material-icons")),
        Notice("Pygments", "The styles of code.", _installed("pygments"), _static("pygments.css")),
        Notice("accessible-pygments", "The colours of code.", _installed("accessible-pygments")),
        Notice(
            "Matplotlib",
            "It drew the pictures and the explorers' axes. Its notice covers the ColorBrewer "
            "colour scales and the STIX glyphs too.",
            _installed("matplotlib"),
        ),
        Notice(
            "DejaVu",
            "The lettering of the pictures and of the explorers' axes.",
            _installed("matplotlib", "LICENSE_DEJAVU$"),
        ),
        *_of_the_pages_python(),
    ]
