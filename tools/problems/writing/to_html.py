"""A problem's words, with one sheet's numbers in them, as HTML."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ...common.typeset import TexError, formulas_joined, typeset, units_joined
from .. import ProblemError
from .draws import FIGURES, Values
from .problem import Problem
from .wording import PLACEHOLDER, pieces

MAX_PICTURE_BYTES = 2_000_000
# Each with bytes that such a file always holds.
_PICTURE_TYPES = {
    ".svg": ("svg+xml", b"http://www.w3.org/2000/svg"),
    ".png": ("png", b"\x89PNG"),
    ".jpg": ("jpeg", b"\xff\xd8\xff"),
    ".jpeg": ("jpeg", b"\xff\xd8\xff"),
}

_BAR = "\ue000"  # stands for a formula's |, at which a table would end its cell
_MARKDOWN = MarkdownIt("commonmark", {"html": False, "typographer": True})
_MARKDOWN.enable(["table", "smartquotes"])
_MARKDOWN.use(
    dollarmath_plugin,
    double_inline=True,
    allow_labels=False,
    renderer=lambda tex, options: typeset(
        tex.replace(_BAR, "|"), is_display=options["display_mode"]
    ),
)
# An indent is only a layout. And a block of maths would run on past words that follow its $$.
_MARKDOWN.disable(["code", "math_block"])


def written(value: Any, figures: int | None, *, in_tex: bool) -> str:
    """A number as a book prints it: to so many `figures`, or in full."""
    minus = "-" if in_tex else "−"
    if isinstance(value, complex):
        real = written(value.real, figures, in_tex=in_tex)
        imag = written(abs(value.imag), figures, in_tex=in_tex)
        sign = "+" if value.imag >= 0 else minus
        return f"{real} {sign} j{imag}"
    if figures is None or isinstance(value, int) or not value:
        number = Decimal(repr(value + 0)).normalize()  # adding 0 takes the sign off -0.0
    else:
        number = Decimal(f"{value:.{figures - 1}e}")
    power = number.adjusted()
    if not number or -4 < power < 5:
        return f"{number:f}".replace("-", minus)
    tex = rf"{number.scaleb(-power):f}\times10^{{{power}}}"
    return tex if in_tex else f"${tex}$"


def _embedded(path: Path) -> str:
    """As a data URL, so that a sheet stays one file, and no script in an SVG can run."""
    if path.suffix.lower() not in _PICTURE_TYPES:
        raise ProblemError(f"save the picture {path.name} as one of {', '.join(_PICTURE_TYPES)}")
    if not path.is_file():
        raise ProblemError(f"there is no picture {path}; put it there, or correct its name")
    if path.stat().st_size > MAX_PICTURE_BYTES:
        raise ProblemError(f"every sheet would hold {path.name}; make it smaller than 2 MB")
    kind, sign = _PICTURE_TYPES[path.suffix.lower()]
    if sign not in (content := path.read_bytes()):
        raise ProblemError(f"{path.name} is not what its name says; export it again")
    return f"data:image/{kind};base64,{b64encode(content).decode()}"


def _picture(_: Any, tokens: Sequence[Token], index: int, __: Any, env: dict[str, Path]) -> str:
    name = unquote(str(tokens[index].attrs["src"]))
    if "://" in name:
        raise ProblemError(f"a sheet uses no network; save {name} beside the problem, and name it")
    source = name if name.startswith("data:") else _embedded(env["folder"] / name)
    style = "display: block; max-width: 100%; max-height: 90mm; margin: 0.4em auto"
    return f'<img src="{escape(source)}" alt="{escape(tokens[index].content)}" style="{style}">'


_MARKDOWN.add_render_rule("image", _picture)


@contextmanager
def _blaming(problem: Problem, words: str) -> Iterator[None]:
    try:
        yield
    except (TexError, ProblemError) as error:
        key = next((key for key, its_words in problem.texts() if its_words == words), "its text")
        fault = " ".join(str(error).split())
        fix = "; use LaTeX with no package but amsmath" if isinstance(error, TexError) else ""
        raise ProblemError(f"{problem.name}.toml: {key}: {fault}{fix}") from None


def text(markdown: str, problem: Problem, values: Values) -> Markup:
    figures: dict[str, int | None] = dict.fromkeys(problem.choices)
    figures |= {name: stated for name, (_, stated) in problem.readings.items()}

    def filled(piece: str, in_tex: bool) -> str:
        piece = PLACEHOLDER.sub(
            lambda name: written(values[name[1]], figures.get(name[1], FIGURES), in_tex=in_tex),
            piece,
        )
        return piece.replace("|", _BAR) if in_tex else units_joined(piece)

    source = "".join(filled(piece, in_tex) for piece, in_tex in pieces(markdown))
    with _blaming(problem, markdown):
        return Markup(formulas_joined(_MARKDOWN.render(source, {"folder": problem.folder})))


def title(problem: Problem) -> Markup:
    """Plain words and formulas: in a title, a star is a star."""
    html = []
    with _blaming(problem, problem.title):
        for piece, in_tex in pieces(problem.title):
            if in_tex:
                html.append(f'<span class="math inline">{typeset(piece.strip("$"))}</span>')
            else:
                html.append(escape(piece.replace("'", "’").replace("\\$", "$")))
    return Markup("".join(html))
