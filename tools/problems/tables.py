"""Read a table as a registry, a form or a spreadsheet saves it, and write one that is safe."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from . import ProblemError

MAX_BYTES = 20_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 1000
_ROWS_ABOVE_HEADINGS = 30
_ROWS_OF_A_WORKSHEET = 2**20
_FORMULA = r"'*\s*[=+@-]"
# Read as Western, other scripts come out as runs of accents, and a Mac's accents as stray signs.
_NOT_WESTERN = r"\ufffd|[À-ÿ]{3}|Ã[\x80-¿]|[£¥¯][a-z]|[a-z][ŽŠŸŒƒ†‡ˆ‰‹›˜™§¿³¹]"
Rows = list[list[str]]


class Form(NamedTuple):
    """How a table is saved as text."""

    delimiter: str = ","
    encoding: str = "utf-8-sig"  # by its byte-order mark a spreadsheet knows how to read Ω and °
    decimal: str = ""  # empty if no cell shows it

    def number(self, value: float) -> str:
        """A spreadsheet saves semicolons where the comma is its decimal mark."""
        likely = "," if self.delimiter == ";" else "."
        return f"{value:.12g}".replace(".", self.decimal or likely)


PLAIN = Form()


class Table(NamedTuple):
    above: Rows
    headings: list[str]
    rows: dict[int, list[str]]  # by the number that a spreadsheet shows; none is empty
    form: Form = PLAIN


def decimal_mark(cells: Iterable[str]) -> str:
    """The one that most of these cells use; empty if none is a decimal fraction."""
    marks = Counter[str]()
    for cell in cells:
        if fraction := re.fullmatch(r"[+-]?\d*([.,])\d+", cell):
            marks[fraction[1]] += 1
    return marks.most_common(1)[0][0] if marks else ""


def content_of(path: Path, limit: int = MAX_BYTES) -> bytes:
    with path.open("rb") as file:
        content = file.read(limit + 1)
    if len(content) > limit:
        raise ProblemError(f"{path} is larger than the limit of {limit / 1e6:g} MB")
    return content


def _encoding(content: bytes) -> str:
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return "utf-16"
    if b"\0" in content[:2]:
        return "utf-16-le" if content[0] else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def decoded(content: bytes, path: Path) -> str:
    """Unicode, or else the Western European encoding of Windows if the text can well be that."""
    encoding = _encoding(content)
    text = content.decode(encoding, errors="replace")
    if encoding == "cp1252" and re.search(_NOT_WESTERN, text):
        raise ProblemError(f"{path} is not UTF-8 text; save it as CSV UTF-8")
    is_broken = encoding.startswith("utf-16") and "\ufffd" in text
    if is_broken or "\0" in text[:20] or text.count("\0") > len(text) / 10:
        raise ProblemError(f"{path} is not text; save it as CSV UTF-8 or as .xlsx")
    return text.replace("\0", " ").rstrip("\x1a")


def heading_key(heading: str) -> str:
    """The same for "E-mail address" and "email_address"."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading).casefold()))


def _shown(cell: Any, formula: Any) -> str:
    if cell.value is None:
        # A formula that no spreadsheet has worked out is not an empty cell. One that gave "" is.
        is_empty = formula.value is None or cell.data_type == "str"
        return "" if is_empty else str(formula.value)
    if type(cell.value) not in (int, float):
        return str(cell.value)
    # A sign that is quoted or escaped is only shown, and scales nothing.
    number_format = re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", cell.number_format)
    if "%" in number_format:
        return f"{cell.value * 100:.15g}%"
    if re.fullmatch("00+", number_format) and cell.value % 1 == 0:
        return f"{cell.value:0{len(number_format)}.0f}"
    return f"{cell.value:.15g}"


def _cells(values: Any, formulas: Any) -> Rows:
    """One worksheet, which openpyxl gives either with its values or with its formulas."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # which some programs write wrongly
    rows: Rows = []
    pairs = islice(zip(values.rows, formulas.rows, strict=True), _ROWS_OF_A_WORKSHEET)
    for number, (cells, their_formulas) in enumerate(pairs, 1):
        row = list(map(_shown, cells[:MAX_COLUMNS], their_formulas))
        if number <= MAX_ROWS:
            rows.append(row)
        elif any(row):
            return [*rows, row]  # enough to show that it is over the limit
    return rows


def _worksheets(content: bytes, path: Path) -> Iterator[Rows]:
    """Those that are not hidden."""
    from openpyxl import load_workbook

    try:
        if sum(x.file_size for x in zipfile.ZipFile(io.BytesIO(content)).filelist) > 5 * MAX_BYTES:
            raise ValueError
        with warnings.catch_warnings(action="ignore"):  # of styles, which do not matter here
            values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            formulas = load_workbook(io.BytesIO(content), read_only=True)
        for sheet in values.worksheets:
            if sheet.sheet_state == "visible":
                yield _cells(sheet, formulas[sheet.title])
    except Exception:  # openpyxl raises whatever its parsers do
        raise ProblemError(f"{path} is no .xlsx file that can be read; save it as CSV") from None


def _is_at(rows: Rows, is_heading: Callable[[list[str]], bool]) -> int | None:
    """Of the rows that could be the headings, the fullest: a title may have the same words."""
    fit = [n for n, row in enumerate(rows[:_ROWS_ABOVE_HEADINGS]) if is_heading(row)]
    return max(fit, key=lambda n: sum(map(bool, rows[n])), default=None)


def _separated(text: str, path: Path, is_heading: Callable[[list[str]], bool]) -> tuple[Rows, str]:
    """The rows, and the delimiter that gives the most headings."""

    def reader(delimiter: str, strict: bool) -> Any:
        lines = io.StringIO(text, newline="")
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)

    def width(delimiter: str) -> int:
        rows = list(islice(reader(delimiter, False), _ROWS_ABOVE_HEADINGS))
        return 0 if (at := _is_at(rows, is_heading)) is None else len(rows[at])

    csv.field_size_limit(MAX_BYTES)
    text = re.sub(r'(?m)" +(?=[,;\t]|\r?$)', '"', text)
    delimiter = max(",;\t|", key=width)
    rows: Rows = []
    try:
        for row in reader(delimiter, True):
            rows.append(row)
    except csv.Error:
        fault = "has a quotation mark out of place; correct it, or export the file again"
        raise ProblemError(f"{path}, row {len(rows) + 1}, {fault}") from None
    return rows, delimiter


def _text(cell: str) -> str:
    """Without what was put around it to keep a spreadsheet from reading it."""
    cell = re.sub(r'^="(.*)"$', r"\1", cell.strip("\ufeff\u200b\u200e\u200f").strip())
    return re.sub(rf"^'(?={_FORMULA}|[\d.]+$)", "", cell)


def _table(grid: Rows, at: int, form: Form) -> Table:
    headings = grid[at]
    below = enumerate(grid[at + 1 :], at + 2)
    rows = {number: row for number, row in below if any(row) and row != headings}
    decimal = decimal_mark(chain.from_iterable(rows.values()))
    return Table(grid[:at], headings, rows, form._replace(decimal=decimal))


def read_table(
    path: Path, is_heading: Callable[[list[str]], bool], max_rows: int = MAX_ROWS
) -> Table | None:
    """None if no row near the top passes `is_heading`."""
    content = content_of(path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ProblemError(f"{path} is an old or locked Excel file; save it as .xlsx or CSV")
    if is_workbook := content.startswith(b"PK\3\4"):
        grids, form = _worksheets(content, path), PLAIN
    else:
        rows, delimiter = _separated(decoded(content, path), path, is_heading)
        grids, form = iter([rows]), Form(delimiter, _encoding(content))
    for grid in grids:
        if any(map(any, grid[max_rows:])):
            raise ProblemError(f"{path} has more than the limit of {max_rows:,} rows")
        grid = [list(map(_text, row)) for row in grid]
        if (at := _is_at(grid, is_heading)) is None:
            continue
        if is_workbook:  # whose rows stop at their last filled cell
            width = max(map(len, grid))
            grid = [row + [""] * (width - len(row)) for row in grid]
        return _table(grid, at, form)
    return None


def _written(value: object, form: Form) -> str:
    cell = form.number(value) if isinstance(value, float) else str(value)
    if re.match(_FORMULA, cell) and not re.fullmatch(r"-([\d.,]+(e[+-]\d+)?)?", cell):
        cell = f"'{cell}"
    # Every delimiter is quoted, since many spreadsheets start a new cell at more than one.
    if form.delimiter in cell or re.search('[",;\t\r\n]', cell):
        cell = '"' + cell.replace('"', '""') + '"'
    return cell


def csv_bytes(rows: Iterable[Iterable[object]], form: Form = PLAIN) -> bytes:
    """A float gets the form's decimal mark. Text that would run as a formula is kept from it."""
    lines = [form.delimiter.join(_written(value, form) for value in row) for row in rows]
    text = "".join(f"{line}\r\n" for line in lines)
    # In UTF-8 instead, if the form's encoding would lose a letter or would not be read back.
    content = text.encode(form.encoding, errors="replace")
    is_kept = content.decode(_encoding(content), errors="replace") == text
    if not is_kept or (form.encoding == "cp1252" and re.search(_NOT_WESTERN, text)):
        return text.encode(PLAIN.encoding, errors="replace")
    return content
