"""Read a two-port measurement, from a Touchstone file as people save it or a scikit-rf network.

scikit-rf converts the parameters but never sees the file: `Network(path)` unpickles it, which
can run code, and its text reader takes every row after a fall in frequency for noise data.
"""

import codecs
import csv
import os
import re
import reprlib
import stat
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .. import _checks as checks
from .._checks import Complex, Real

MAX_FILE_BYTES = 25_000_000  # 100,001 frequencies, at 250 bytes a row
MAX_LINES = 500_000
MAX_TEXT_LINES = 2000  # that are neither rows nor comments: titles, # lines and keywords
HIGHEST_GHZ = 1e5
# A passive sample gives at most 1; the rest is room for a poor calibration.
LARGEST_MAGNITUDE = 1.5
# Repeated readings that differ by more, at the worst or in rms, are not of one sample.
REPEAT_WORST, REPEAT_RMS = 0.25, 0.05
# How far the two ports' reference impedances may be from one real value.
REFERENCE_TOLERANCE = 0.01
# Of the sweeps in a joined file, those that are compared with one another.
FEWEST_SWEEP_ROWS, MOST_SWEEPS = 8, 20

PER_GHZ = {"hz": 1e9, "khz": 1e6, "mhz": 1e3, "ghz": 1.0}
PARAMETERS, FORMATS = ("s", "z", "y", "h", "g"), ("ma", "db", "ri")
FULL_ROW, TRIANGLE_ROW, FORWARD_ROW, NOISE_ROW = 9, 7, 5, 5
EXAMPLE = "'# Hz S RI R 50'"
ADD_OPTIONS = (
    "add one at the top: '# Hz S DB R 50' for Hz, dB and degrees, with MA in place of DB for "
    "magnitude and degrees, or RI for real and imaginary parts"
)
# Longest first, since the mark of UTF-32 begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Typographic minus signs, and the marks that editors leave unseen in a file.
PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\ufeff": "", "\u200b": "", "\x1a": ""})
# Its ! would otherwise turn the rest of a damaged row into a comment.
SPREADSHEET_ERROR = re.compile(r"(#[A-Z/0]{3,6})!")
# HFSS gives the ports' impedances in a comment below each row, and may wrap it into the next.
PORT_IMPEDANCES = re.compile(r"(?im)^[ \t]*![ \t]*port impedance(.*(?:\n\s*![-+.,\dE \t]+$){0,7})")
# Its numbers: real and imaginary parts, of the two impedances or of a diagonal matrix of them.
PORT_PAIR, PORT_MATRIX = 4, 8


@dataclass(frozen=True, eq=False)
class Sweep:
    """r and t at rising frequencies: S11 and S21, or S22 and S12 if only port 2 was driven."""

    name: str
    frequency_ghz: Real
    r: Complex
    t: Complex
    is_from_port_2: bool
    runs: list[tuple[Real, Complex]]  # the frequencies and readings of each, if it joins several


@dataclass(frozen=True)
class _Options:
    """What the # line and the [keywords] say. The defaults are the format's own."""

    unit: str = "ghz"
    parameter: str = "s"
    format: str = "ma"
    reference_ohm: tuple[float, ...] = (50.0,)
    is_version_2: bool = False
    is_s12_first: bool = False
    is_triangle: bool = False
    has_two_ports: bool = False  # declared, so that a row may be wrapped anywhere
    promised_rows: int = 0


@dataclass
class _Line:
    number: int
    text: str
    values: list[float] = field(default_factory=list)


def read_sweep(measurement: Any, band_ghz: tuple[float, float] = (0, HIGHEST_GHZ)) -> Sweep:
    """The sweep in a file or a network, or a ValueError that names it and says what is wrong."""
    skrf = checks.optional_package("skrf", "fit_permittivity")
    is_network = isinstance(measurement, skrf.Network)
    if not is_network and not isinstance(measurement, str | os.PathLike):
        raise TypeError(
            "measurement must be the path of a Touchstone file or a scikit-rf Network, "
            f"not {reprlib.repr(measurement)}"
        )
    name = f"network {measurement.name or ''}".strip() if is_network else os.fsdecode(measurement)
    try:
        with np.errstate(all="ignore"):  # what is not finite is refused by `_tidied`
            data = _from_network(measurement) if is_network else _from_text(_text_of(name))
            return _tidied(name, *_in_band(band_ghz, *data))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _from_network(network: Any) -> tuple[Real, Complex, Complex]:
    if network.frequency is None or len(network.f) == 0:
        raise ValueError("it holds no frequencies")
    _require_two_ports(network.nports)
    if len(network.f) != len(network.s):
        raise ValueError(f"it has {len(network.f)} frequencies but {len(network.s)} sets of S")
    return np.asarray(network.f, float) / 1e9, np.asarray(network.s, complex), network.z0


def _require_two_ports(count: int) -> None:
    if count != 2:
        raise ValueError(f"it is a {count}-port; the fit needs a two-port, with S11 and S21")


def _require_one_reference(reference_ohm: Any) -> None:
    """The reference is taken for the empty line's impedance, so both ports must share it."""
    ohm = np.atleast_2d(reference_ohm)
    line_ohm = ohm[:, :1].real
    is_shared = (abs(ohm - line_ohm) < REFERENCE_TOLERANCE * line_ohm).all(axis=1)
    if not is_shared.all():
        listed = " and ".join(f"{value:g}" for value in np.real_if_close(ohm[~is_shared][0]))
        raise ValueError(
            f"the reference impedance is {listed} ohm, but the empty line has one real, positive "
            "impedance; renormalize both ports to that"
        )


def _in_band(
    band_ghz: tuple[float, float], frequency_ghz: Real, s: Complex, port_ohm: Complex
) -> tuple[Real, Complex]:
    """The rows to fit. The others are not judged: below a cutoff they may hold anything."""
    is_usable = (frequency_ghz >= 0) & (frequency_ghz <= HIGHEST_GHZ)
    if not is_usable.all():
        raise ValueError(
            f"a frequency reads as {frequency_ghz[~is_usable][0]:g} GHz, outside 0 to "
            f"{HIGHEST_GHZ:g}; check the frequencies and their unit"
        )
    # Simulators add a point at 0 Hz, where every sample looks the same.
    low, high = np.multiply(band_ghz, [1 - 1e-12, 1 + 1e-12])
    kept = (frequency_ghz > low) & (frequency_ghz <= high)
    if not kept.any():
        raise ValueError(
            f"it runs from {frequency_ghz.min():g} to {frequency_ghz.max():g} GHz, with no "
            f"frequency above 0 in band_ghz = ({low:g}, {high:g}); give a wider band, in GHz"
        )
    if len(port_ohm) == len(s):
        _require_one_reference(port_ohm[kept])
    return frequency_ghz[kept], s[kept]


def _tidied(name: str, frequency_ghz: Real, s: Complex) -> Sweep:
    """One direction of `s`, checked, in order, and with each frequency once."""
    # An analyser that drives one port fills the other's column with zeros, -200 dB or NaN.
    is_driven = [(abs(s[:, :, port]) > 1e-9).any() for port in (0, 1)]
    port = int(is_driven[1] and not is_driven[0])
    pair = s[:, [port, 1 - port], port]
    labels = ("S22", "S12") if port else ("S11", "S21")
    for label, values in zip(labels, pair.T, strict=True):
        first = np.argmin(abs(values) <= LARGEST_MAGNITUDE)
        where = f"{label} at {frequency_ghz[first]:g} GHz"
        if np.isnan(values[first]):
            raise ValueError(f"{where} is not a number; delete that frequency or measure it again")
        if abs(values[first]) > LARGEST_MAGNITUDE:
            raise ValueError(
                f"{where} has magnitude {abs(values[first]):.3g}, and a passive sample gives at "
                "most 1; check the calibration, and the format (MA, DB or RI)"
            )
    if not pair[:, 1].any():
        raise ValueError(f"{labels[1]} is zero throughout; the fit needs the transmission too")
    # Only an ideal empty line reflects nothing, and that passes everything.
    if abs(pair[:, 0]).max() <= 1e-9 and not np.allclose(abs(pair[:, 1]), 1, atol=1e-4):
        raise ValueError(f"{labels[0]} is zero throughout; the fit needs the reflection too")

    # To twelve figures, so that one frequency written in two units is one frequency.
    keys = np.round(np.log(frequency_ghz), 12)
    _, firsts, group, counts = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    mean = np.zeros((len(counts), 2), dtype=complex)
    np.add.at(mean, group, pair / counts[group, None])
    spread = 2 * abs(pair - mean[group]).max(axis=1)
    if spread.max() > REPEAT_WORST or np.sum(spread**2) > REPEAT_RMS**2 * counts[counts > 1].sum():
        raise ValueError(
            f"{frequency_ghz[spread.argmax()]:g} GHz appears more than once, with values that "
            f"differ by {spread.max():.2g}; keep one measurement, with its frequencies in full"
        )
    runs = [(frequency_ghz[rows], pair[rows].T) for rows in _joined_sweeps(frequency_ghz, keys)]
    return Sweep(name, frequency_ghz[firsts], mean[:, 0], mean[:, 1], bool(port), runs)


def _joined_sweeps(frequency_ghz: Real, keys: Any) -> list[Any]:
    """The rows of each sweep, if there are several. Rows of one frequency have equal `keys`."""
    sweeps = []
    turns = np.flatnonzero(np.diff(np.sign(np.diff(frequency_ghz)))) + 2
    if turns.size:
        between_turns = np.split(np.arange(len(keys)), turns)
        sweeps += [rows for rows in between_turns if len(rows) >= FEWEST_SWEEP_ROWS]
    _, firsts = np.unique(keys, return_index=True)
    if len(firsts) < len(keys):  # sorted together, two sweeps are each frequency's first and last
        _, from_end = np.unique(keys[::-1], return_index=True)
        sweeps += [firsts, len(keys) - 1 - from_end]
    return sweeps[-MOST_SWEEPS:]


def _text_of(path: str) -> str:
    path = os.path.expanduser(path)
    # Before opening it, since opening a pipe waits for a writer.
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise ValueError("it is a folder, a pipe or a device; give the path of a Touchstone file")
    data = b""
    if status.st_size <= MAX_FILE_BYTES:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)  # it may still be growing
    if max(status.st_size, len(data)) > MAX_FILE_BYTES:
        raise ValueError(f"it is over the limit of {MAX_FILE_BYTES / 1e6:g} MB; save fewer points")

    text = data.decode(_encoding_of(data), errors="replace").translate(PLAIN).rstrip("\0")
    if re.search("[\0-\x08]", text):
        raise ValueError(
            "it is not text (a pickle, a spreadsheet, an archive or a damaged file); "
            "save the measurement as a Touchstone .s2p file"
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    for encoding, high_bytes in (("utf-16-le", data[1:400:2]), ("utf-16-be", data[:400:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"  # any code page will do, for they differ only in the comments
    return "utf-8"


def _cells(text: str) -> list[str]:
    """A line's cells, set apart by spaces, tabs, semicolons or, failing those, commas."""
    words = [word.strip(",") for word in text.replace(";", " ").split()]
    cells = [word for word in words if word]
    if len(cells) == 1 and text.count(",") > 1:
        cells = next(csv.reader(cells))
    unquoted = [cell.strip("\"'") for cell in cells]
    return [cell for cell in unquoted if cell]


def _number(cell: str) -> float | None:
    try:
        # Fortran writes its exponent with a D. Python alone would read 1_0 as 10.
        return float(cell.lower().replace(",", ".").replace("d", "e").replace("_", "?"))
    except ValueError:
        return None


def _numbers_among(cells: list[str]) -> list[float]:
    return [number for number in map(_number, cells) if number is not None]


def _note_decimal_marks(cells: list[str], number: int, first_line_with: dict[str, int]) -> None:
    row = "".join(cells)
    for mark in ".,":
        if mark in row:
            first_line_with.setdefault(mark, number)
    if len(first_line_with) == 2:
        raise ValueError(
            f"line {first_line_with['.']} has a point in a number and line {first_line_with[',']} "
            "a comma; use one decimal mark, and no thousands separator"
        )


def _is_damaged_row(cells: list[str]) -> bool:
    """Whether most of the cells start as numbers do, as those of a footer do not."""
    like_numbers = [cell for cell in cells if re.match(r"[-+.,]*\d", cell)]
    return 2 * len(like_numbers) > max(len(cells), 4)


def _lines(text: str) -> Iterator[_Line]:
    """The rows of numbers, the # lines and the [keywords], without comments, titles or footers."""
    if text.count("\n") > MAX_LINES:
        raise ValueError(f"it is over the limit of {MAX_LINES:,} lines; save fewer points")
    has_options = False
    text_lines = 0
    first_line_with: dict[str, int] = {}
    for number, whole in enumerate(text.split("\n"), start=1):
        content = SPREADSHEET_ERROR.sub(r"\1", whole).partition("!")[0].strip()
        if len(content) > 2000:
            raise ValueError(f"line {number} is too long for a row; give each frequency a line")
        cells = _cells(content)
        if not cells:
            continue
        values = _numbers_among(cells)
        is_all_numbers = len(values) == len(cells)
        is_title = not has_options and len(values) < FULL_ROW - 1  # it may hold a date or a length
        if is_title or not is_all_numbers:
            text_lines += 1
        if text_lines > MAX_TEXT_LINES:
            raise ValueError(
                f"over {MAX_TEXT_LINES:,} of its lines are not rows below a line like {EXAMPLE}; "
                "is it a Touchstone file?"
            )
        if cells[0].startswith("[") or _is_option_line(cells):
            if cells[0].startswith("#"):
                has_options = True
            yield _Line(number, " ".join(cells).lower())
        elif is_title:
            continue
        elif is_all_numbers:
            _note_decimal_marks(cells, number, first_line_with)
            yield _Line(number, "", values)
        elif _is_damaged_row(cells):
            bad = reprlib.repr(next(cell for cell in cells if _number(cell) is None))
            raise ValueError(
                f"line {number} has {bad} where a number should be; correct or delete it"
            )


def _is_option_line(cells: list[str]) -> bool:
    """Whether this is the format's # line, and no remark that happens to begin with a #."""
    if not cells[0].startswith("#"):
        return False
    words = [word for word in " ".join(cells)[1:].lower().split() if _number(word) is None]
    known = sum(word in (*PER_GHZ, *PARAMETERS, *FORMATS, "r") for word in words)
    return cells == ["#"] or (known > 0 and 2 * known >= len(words))


def _with_option_line(options: _Options, line: _Line) -> _Options:
    found: dict[str, Any] = {}
    for word in line.text[1:].split():
        kinds = {"unit": PER_GHZ, "parameter": PARAMETERS, "format": FORMATS}
        kind = next((kind for kind, words in kinds.items() if word in words), None)
        if kind and kind not in found:
            found[kind] = word
        elif (ohm := _number(word)) is not None:
            found["reference_ohm"] = (*found.get("reference_ohm", ()), ohm)
        elif word not in ("r", "ohm", "ohms"):
            raise ValueError(
                f"line {line.number} has {reprlib.repr(word)} out of place; "
                f"the # line should read like {EXAMPLE}"
            )
    return _Options(**found, is_version_2=options.is_version_2)


def _with_keyword(options: _Options, keyword: str, value: str) -> _Options:
    if keyword == "version":
        return replace(options, is_version_2=not value.startswith("1"))
    if keyword == "two-port data order":
        if value not in ("12_21", "21_12"):
            raise ValueError("[Two-Port Data Order] must be 12_21 or 21_12")
        return replace(options, is_s12_first=value == "12_21")
    if keyword == "matrix format":
        return replace(options, is_triangle=value in ("lower", "upper"))
    if keyword == "mixed-mode order":
        raise ValueError("it holds mixed-mode parameters; save the plain two-port")
    if keyword == "number of frequencies" and value.isdecimal():
        return replace(options, promised_rows=int(value))
    if keyword == "number of ports" and value.isdecimal():
        _require_two_ports(int(value))
        return replace(options, has_two_ports=True)
    return options


def _segments(text: str) -> list[tuple[_Options, list[_Line]]]:
    """The rows under each # line; a file that was joined from several has several."""
    options = _Options()
    keyword = ""
    segments: list[tuple[_Options, list[_Line]]] = []
    rows: list[_Line] = []
    references: list[float] = []
    has_options = False
    for line in _lines(text):
        if line.text.startswith("["):
            keyword, _, value = line.text[1:].partition("]")
            options = _with_keyword(options, keyword, value.strip())
            if keyword == "reference":
                references = _numbers_among(value.split())
        elif line.text:
            if rows or not has_options:  # of two # lines in a row, the format keeps the first
                options = _with_option_line(options, line)
                rows = []
                references = []
            has_options = True
            keyword = ""
        elif not has_options:
            raise ValueError(f"no # line gives the units of line {line.number}; {ADD_OPTIONS}")
        elif keyword == "end":
            raise ValueError(f"line {line.number} has numbers after [End]; delete one or the other")
        elif keyword == "reference" and len(references) < 2:
            references += line.values
        elif keyword not in ("noise data", "begin information"):
            if not rows:
                if references:
                    options = replace(options, reference_ohm=tuple(references))
                segments.append((options, rows))
            rows.append(line)
    if not segments:
        raise ValueError(f"it holds no measurement below a # line. If it lacks one, {ADD_OPTIONS}")
    return segments


def _table(lines: list[_Line], options: _Options) -> Real:
    """A row for each frequency, with wrapped rows joined and noise parameters left out."""
    width = TRIANGLE_ROW if options.is_triangle else FULL_ROW
    counts = [len(line.values) for line in lines]
    if set(counts) == {3} and not options.has_two_ports:
        _require_two_ports(1)
    if set(counts) == {FORWARD_ROW} and options.parameter == "s":
        return np.pad([line.values for line in lines], ((0, 0), (0, FULL_ROW - FORWARD_ROW)))

    rows: list[_Line] = []
    for line in lines:
        # Pairs continue a row; a new row has its frequency too, and so an odd count.
        may_continue = options.has_two_ports or len(line.values) % 2 == 0
        if rows and may_continue and len(rows[-1].values) + len(line.values) <= width:
            rows[-1].values += line.values
        else:
            rows.append(line)
    # Noise parameters come last, and start again from a frequency that the sweep has reached.
    end = len(rows)
    while end and len(rows[end - 1].values) == NOISE_ROW:
        end -= 1
    if 0 < end < len(rows) and rows[end].values[0] <= max(row.values[0] for row in rows[:end]):
        rows = rows[:end]
    for row in rows:
        if len(row.values) != width:
            raise ValueError(
                f"line {row.number} has {len(row.values)} numbers where a two-port has {width}; "
                "the row is cut or damaged, or the file is not of a two-port"
            )
    if len(rows) < options.promised_rows:
        raise ValueError(
            f"it promises {options.promised_rows} frequencies and holds {len(rows)}; "
            "the file is cut, or [Number of Frequencies] is wrong"
        )
    return np.array([row.values for row in rows])


def _scattering(pairs: Real, options: _Options) -> Complex:
    """S as a 2 by 2 matrix for each frequency, from a table without its first column."""
    first, second = pairs[:, ::2], pairs[:, 1::2]
    if options.format == "ri":
        values = first + 1j * second
    elif options.format == "ma" and (first < 0).any():
        raise ValueError("a magnitude is negative; the # line means MA, but is the data DB or RI?")
    else:
        magnitude = first if options.format == "ma" else 10 ** (first / 20)
        values = magnitude * np.exp(1j * np.radians(second))
    if options.is_triangle:
        order = [0, 1, 1, 2]
    elif options.is_s12_first:
        order = [0, 1, 2, 3]
    else:
        order = [0, 2, 1, 3]
    matrix = values[:, order].reshape(-1, 2, 2)

    _require_one_reference(options.reference_ohm)
    if options.parameter == "s":
        return matrix
    convert = checks.optional_package("skrf.network", "fit_permittivity")
    # Version 1 gives these parameters in units of the reference, and version 2 in ohms.
    reference_ohm = options.reference_ohm[0] if options.is_version_2 else 1.0
    try:
        if np.isfinite(matrix).all():
            return getattr(convert, f"{options.parameter}2s")(matrix, reference_ohm)
    except np.linalg.LinAlgError:
        pass
    raise ValueError(f"its {options.parameter.upper()}-parameters give no finite S; save it as S")


def _port_impedances_ohm(text: str) -> Complex:
    """Those of the two ports, for each row that has such a comment."""
    ports = []
    for comment in PORT_IMPEDANCES.findall(text):
        parts: list[float | None] = []
        for line in comment.split("!"):
            numbers = [_number(cell) for cell in _cells(line)]
            if None in numbers or len(numbers) % 2 or len(parts) + len(numbers) > PORT_MATRIX:
                break  # another remark, or a row that was commented out
            parts += numbers
        if len(parts) in (PORT_PAIR, PORT_MATRIX):
            ports.append(parts[:2] + parts[-2:])
    return np.array(ports).view(complex)


def _from_text(text: str) -> tuple[Real, Complex, Complex]:
    frequencies, matrices = [], []
    for options, lines in _segments(text):
        table = _table(lines, options)
        frequencies.append(table[:, 0] / PER_GHZ[options.unit])
        matrices.append(_scattering(table[:, 1:], options))
    return np.concatenate(frequencies), np.concatenate(matrices), _port_impedances_ohm(text)
