"""What a column's heading says of its quantity and its unit."""

import math
import re

import numpy as np

from ..._checks import Real

# Each unit's spellings, and its size in the unit of the figure's axis.
_X_UNITS = {
    "visibility_km": {
        "km kms kilometre kilometres kilometer kilometers": 1.0,
        "m metre metres meter meters": 0.001,
        "mi sm mile miles": 1.609344,
        "ft feet": 0.0003048,
    },
    "frequency_ghz": {
        "ghz gigahertz": 1.0,
        "hz hertz": 1e-9,
        "khz": 1e-6,
        "mhz megahertz": 1e-3,
        "thz": 1e3,
    },
    "angle_deg": {"° º deg degree degrees": 1.0, "rad radian radians": 180 / math.pi},
}
_OTHER_UNITS = {"db", "dbm", "db/km", "%", "-", "1"}
_AXIS_WORDS = {"visibility_km": "vis", "frequency_ghz": "freq", "angle_deg": "angle|theta|θ"}
_IN_BRACKETS = re.compile(r"[(\[{]\s*(.*?)\s*[)\]}]")
# No storm has this visibility in km, nor has clear air in a weather report.
_LARGEST_BARE_VISIBILITY_KM = 100


class UnitError(ValueError):
    """Its message follows the column's name."""


def _words(heading: str) -> list[str]:
    """In small letters: "freqMHz", "freq_MHz" and "Freq / MHz" each give "freq" and "mhz"."""
    heading = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)
    return re.findall(r"[°º%]|[^\W\d_]+", heading.lower())


def _size(word: str, axis: str) -> float | None:
    for spellings, size in _X_UNITS[axis].items():
        if word.lower() in spellings.split():
            return size
    return None


def is_unit(cell: str) -> bool:
    word = cell.strip("()[] ").lower()
    return word in _OTHER_UNITS or any(_size(word, axis) for axis in _X_UNITS)


def has_unit_in_brackets(text: str) -> bool:
    return any(map(is_unit, _IN_BRACKETS.findall(text)))


def axis_named(heading: str) -> str | None:
    """By its first word, or by a unit in brackets. "Loss at 23 GHz" names no axis."""
    for axis, opening in _AXIS_WORDS.items():
        if re.match(opening, heading, re.IGNORECASE):
            return axis
    for axis in _X_UNITS:
        if any(_size(word, axis) for word in _IN_BRACKETS.findall(heading)):
            return axis
    return None


def _stated_unit(heading: str, axis: str) -> str | None:
    bracketed = _IN_BRACKETS.findall(heading)
    for words in (bracketed, _words(_IN_BRACKETS.sub(" ", heading))):
        units = {_size(word, axis): word for word in words if _size(word, axis)}
        if len(units) > 1:
            raise UnitError("has two units; give one, in brackets")
        if units:
            return units.popitem()[1]
    if bracketed:
        known = ", ".join(spellings.split()[0] for spellings in _X_UNITS[axis])
        raise UnitError(f"has the unit {bracketed[-1]!r}; give one of these: {known}")
    return None


def x_on_axis(values: Real, heading: str, axis: str) -> tuple[Real, str]:
    """The values in the axis's unit, and the unit that they were taken to have."""
    name, _, own_unit = axis.partition("_")
    if axis_named(heading) not in (None, axis):
        raise UnitError(f"is no {name}, which this figure has on its x axis; check the figure")
    if unit := _stated_unit(heading, axis):
        return values * (_size(unit, axis) or 1), f"in {unit}"
    if axis == "visibility_km" and values.max(initial=0) > _LARGEST_BARE_VISIBILITY_KM:
        raise UnitError(
            f"reaches {values.max():g}, too far for kilometres; head it with its unit, as in "
            '"Visibility (m)"'
        )
    spelt = {"km": "km", "ghz": "GHz", "deg": "degrees"}[own_unit]
    return values, f"taken to be in {spelt}"


def _loss_db(values: Real, heading: str, length_m: float | None) -> tuple[Real, str]:
    words = _words(heading)
    if "%" in words or "np" in words:
        raise UnitError("is not in dB; convert it, or choose another --quantity")
    if "db" not in words:
        return values, "taken to be in dB"
    after = [word for word in words[words.index("db") + 1 :] if word != "per"]
    size_km = _size(after[0], "visibility_km") if after else None
    is_rate = re.search(r"db\W?(/|per|km|m\b)", heading.replace("_", " "), re.IGNORECASE)
    if size_km is None or not is_rate:
        return values, "in dB"
    if length_m is None:
        raise UnitError(f"is a loss for each {after[0]}; give the path's --length-m")
    return values * length_m / 1000 / size_km, f"in dB/{after[0]}, times the length"


def y_as_quantity(
    values: Real, heading: str, quantity: str, length_m: float | None
) -> tuple[Real, str]:
    """The values as a plain ratio or a loss in dB, and the unit that they were taken to have."""
    words = _words(heading)
    if {"dbm", "dbw"} & set(words):
        raise UnitError("is a received level; give its fall below the clear-air level, in dB")
    if quantity == "loss_db":
        return _loss_db(values, heading, length_m)
    if {"%", "percent", "pct"} & set(words):
        return values / 100, "in per cent"
    if "db" not in words:
        return values, "a plain ratio"
    if len(values) and np.median(values) > 0:
        raise UnitError("is a loss in dB; give --quantity loss_db, or negative decibels")
    decibels_per_decade = 20 if quantity in ("r", "t") else 10
    with np.errstate(over="ignore"):  # the comparison names an infinite point
        return 10 ** (values / decibels_per_decade), "in dB"
