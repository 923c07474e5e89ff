"""An error in the page, as the student reads it."""

import linecache
import sys
import traceback

YOURS, LESSONS = "your cell", "the lesson's cell"  # how the title of a cell starts
USE_THE_NOTEBOOK = (
    "It has NumPy, miepython and dustline; for pictures and other packages, use the notebook."
)
_KNOWN_AS = {"skrf": "scikit-rf"}
_EXCERPT_CHARACTERS = 26  # with its indent and two ellipses, this fits a narrow phone


def missing_package(error: BaseException) -> str | None:
    if not isinstance(error, ModuleNotFoundError) or not error.name:
        return None
    package = error.name.partition(".")[0]
    if package in sys.modules:  # so it is a misspelt part of one that the page has
        return None
    return _KNOWN_AS.get(package, package)


def _pointed_at(line: str, column: int) -> str:
    """The part of a line around a column, over a caret. A whole line could wrap, and mislead."""
    line = line.rstrip().replace("\t", " ")
    indent = len(line) - len(line.lstrip())
    line = line[indent:]
    column = min(max(column - indent, 0), len(line))
    start = max(0, min(column - _EXCERPT_CHARACTERS // 2, len(line) - _EXCERPT_CHARACTERS))
    end = start + _EXCERPT_CHARACTERS
    before = "…" if start else ""
    after = "…" if end < len(line) else ""
    caret = "^".rjust(len(before) + column - start + 1)
    return f"    {before}{line[start:end]}{after}\n    {caret}\n"


def summary(error: BaseException) -> str:
    """The error's kind and its message, without its place."""
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg}"
    if package := missing_package(error):
        return (
            f"ModuleNotFoundError: that needs {package}, which this page lacks. {USE_THE_NOTEBOOK}"
        )
    # This route adds Python's own "Did you mean".
    report = traceback.TracebackException.from_exception(error)
    return "".join(report.format_exception_only()).rstrip()


def line_reached(error: BaseException, title: str) -> int:
    """The line at which the error stopped the cell with this title."""
    for frame in traceback.extract_tb(error.__traceback__):
        if frame.filename == title:
            return frame.lineno or 1
    return getattr(error, "lineno", None) or 1


def explained(error: BaseException) -> str:
    """The error under the lines of the cells that led to it, and none of the library's."""
    places = []
    for frame in traceback.extract_tb(error.__traceback__):
        if frame.filename.startswith(YOURS):
            places.append(f"In {frame.filename}, line {frame.lineno}:\n    {frame.line}\n")
        elif frame.filename.startswith(LESSONS):
            places.append(f"In the lesson's {frame.name}:\n    {frame.line}\n")
    places = list(dict.fromkeys(places))[-4:]  # a recursion repeats itself
    if isinstance(error, SyntaxError) and str(error.filename).startswith(YOURS):
        places.append(f"In {error.filename}, line {error.lineno}:\n")
        line = error.text or linecache.getline(str(error.filename), error.lineno or 1)
        places.append(_pointed_at(line.partition("\n")[0], (error.offset or 1) - 1))
    return "".join(places) + summary(error) + "\n"
