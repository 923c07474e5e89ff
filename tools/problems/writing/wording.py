"""Read a problem's words as a lecturer types them: Markdown, TeX and <<numbers>>."""

import re
from collections.abc import Iterator
from textwrap import dedent
from urllib.parse import quote

from .. import ProblemError

PLACEHOLDER = re.compile(r"<<\s*(\w+)\s*>>")
_PIECE = re.compile(
    r"""
    `+[^`]*`+|(?P<alt>!\[[^\]]*\])\((?P<file>[^\n<]+?\.\w+)\)
    |\$\$(?P<display>.+?)\$\$|\\\[(?P<display_too>.+?)\\\]
    |(?P<environment>\\begin\{(?P<name>[a-z]+\*?)\}.*?\\end\{(?P=name)\})
    |\$(?P<inline>(?:\\.|[^$\\])+)\$|\\\((?P<inline_too>.+?)\\\)
    |(?P<stray>\\[A-Za-z]{2,})|\\.
    """,
    re.DOTALL | re.VERBOSE,
)
# Matching every comment and string in turn keeps the search in step with the file.
_TOML_STRING = re.compile(
    r"""\#[^\n]*|'{3}.*?'{3,5}|'[^'\n]*'"""
    r'|(?:(?P<key>\w+)\s*=\s*)?(?P<escaped>"{3}(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\\n])*")',
    re.DOTALL,
)
_TEX_AFTER_N = ("nu", "ne", "neq", "nabla", "not", "notin", "newline", "nonumber")


def refuse_tex_in_double_quotes(toml: str) -> None:
    r"""There TOML reads \beta as a backspace and "eta", and \theta as a tab and "heta"."""
    for string in _TOML_STRING.finditer(toml):
        if string["key"] in ("work", "check"):
            continue
        for word in re.findall(r"\\(\\|[A-Za-z]+|[^\s\"])", string["escaped"] or ""):
            is_escape = word in ("\\", "t", "r") or re.match(r"[nuU]|t[A-Z]", word)
            if not is_escape or word in _TEX_AFTER_N or word.startswith(("under", "up", "Up")):
                line = toml.count("\n", 0, string.start()) + 1
                raise ProblemError(
                    f"{string['key'] or 'the text'} on line {line}: double quotes spoil \\{word}; "
                    "put the text between ''' and ''' instead"
                )


def _with_percent_signs(tex: str) -> str:
    r"""A bare % would start a comment; but inside \text, MathJax would print a backslash."""

    def sign(found: re.Match[str]) -> str:
        words, escaped = found.groups()
        if words:
            return words.replace(r"\%", "%")
        return escaped or r"\%"

    return re.sub(r"(\\(?:text[a-z]*|mbox)\s*\{[^{}]*\})|(\\.)|%", sign, tex)


def tidied(text: str, where: str) -> str:
    """With no indent, and each formula on one line between dollars."""

    def piece(found: re.Match[str]) -> str:
        if found["stray"]:
            raise ProblemError(
                f"{where}: {found[0]} is outside a formula; put a formula between $ and $, and "
                "write emphasis as *this*"
            )
        if found["file"]:  # Markdown allows no space or backslash in a file's name
            address = quote(found["file"].replace("\\", "/"), "/:%")
            return f"{found['alt']}({address})"
        display = found["display"] or found["display_too"] or found["environment"]
        tex = display or found["inline"] or found["inline_too"]
        if not tex:
            return found[0]
        tex = _with_percent_signs(re.sub(r"\s*\n\s*", " ", tex))
        return f"$${tex}$$" if display else f"${tex}$"

    if wrong := re.search(r"<<[^<>$\n]*>>", PLACEHOLDER.sub("", text)):
        fix = "work the value out under [readings] or in work"
        raise ProblemError(f"{where}: {wrong[0]} must hold one name; {fix}")
    if re.search(r"<img\b|\\includegraphics", text):
        raise ProblemError(f"{where}: write a picture as ![what it shows](picture.svg)")
    return _PIECE.sub(piece, dedent(text).strip())


def pieces(text: str) -> Iterator[tuple[str, bool]]:
    """Of tidied text: each run of words or formula with its dollars, and whether it is TeX."""
    start = 0
    for found in _PIECE.finditer(text):
        if found["display"] or found["inline"]:
            yield text[start : found.start()], False
            yield found[0], True
            start = found.end()
    yield text[start:], False
