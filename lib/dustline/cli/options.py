"""Values that more than one command reads from its flags."""

import cmath
import re
from argparse import ArgumentTypeError

from ..materials import Material

_EXAMPLE = "5.3-0.3j"


def _as_python_writes_it(text: str) -> str:
    """Allow the forms of a printed page, such as 5.3 - j0.3 with a typeset minus sign."""
    text = re.sub(r"[\N{MINUS SIGN}\N{EN DASH}]", "-", text.strip().lower())
    text = re.sub(r"\s*([+-])\s*", r"\1", text)
    text = re.sub(r"([+-])[ij]\s*([\d.].*)", r"\1\2j", text)
    return re.sub(r"(?<=\d)\s*[ij]$", "j", text)


def permittivity(text: str) -> complex:
    """The relative permittivity of a grain's solid, for the `type` of an argparse flag."""
    try:
        value = complex(_as_python_writes_it(text))
    except ValueError:
        raise ArgumentTypeError(
            f"{text!r} is not a complex number; write it as in {_EXAMPLE}"
        ) from None
    if not cmath.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is not finite; write it as in {_EXAMPLE}")
    if value.real < 1:
        raise ArgumentTypeError(
            f"{text!r} has a real part below that of air; give the grains' relative "
            f"permittivity, as in {_EXAMPLE}"
        )
    if value.imag > 0:
        raise ArgumentTypeError(
            f"{text!r} would amplify the wave; time goes as exp(+jwt) here, so a loss has a "
            f"minus sign: write {value.conjugate():.10g}"
        )
    try:
        Material(value)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    return value
