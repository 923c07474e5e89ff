"""Each kind of input, as a double-precision array within its range."""

import math
import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .refusal import ArgumentError, require
from .shapes import limit_size, shape_of

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

MAX_FREQUENCY_GHZ = 1e7
# Far beyond any material, and close enough to 1 that no product of inputs overflows.
SMALLEST, LARGEST = 1e-30, 1e30


def _array(name: str, value: Any, kinds: str) -> NDArray[Any]:
    limit_size(name, math.prod(shape_of(name, value)))
    array = np.asarray(value)
    if array.dtype.kind not in kinds:
        wanted = "a number" if "c" in kinds else "a real number"
        raise TypeError(f"{name} must be {wanted} or an array of them, not {reprlib.repr(value)}")
    return array


def real(name: str, value: ArrayLike) -> Real:
    """Real numbers; the range check that follows is what refuses NaN."""
    if type(value) in (float, np.float64) or (type(value) is int and abs(value) < 2**63):
        return np.float64(value)  # type: ignore[arg-type, return-value]
    return _array(name, value, "iuf").astype(np.float64, copy=False)


def between(name: str, value: ArrayLike, low: float, high: float, meaning: str) -> Real:
    array = real(name, value)
    advice = f"is out of range; give {meaning} from {low:g} to {high:g}"
    require((array >= low) & (array <= high), name, array, advice)
    return array


def non_negative(name: str, value: ArrayLike) -> Real:
    array = real(name, value)
    require(array >= 0, name, array, "is negative; give zero or more")
    require(array <= LARGEST, name, array, f"is too large; give a finite value up to {LARGEST:g}")
    return array


def fraction(name: str, value: ArrayLike) -> Real:
    return between(name, value, 0, 1, "a fraction of the volume (0.05 for 5%)")


def frequency(value: ArrayLike) -> Real:
    name = "frequency_ghz"
    array = real(name, value)
    require(array > 0, name, array, "is not positive; give a frequency above 0, in GHz")
    require(array >= SMALLEST, name, array, f"is too small; give at least {SMALLEST:g}")
    advice = f"is above {MAX_FREQUENCY_GHZ:g} GHz, so it is probably in Hz; divide it by 1e9"
    require(array <= MAX_FREQUENCY_GHZ, name, array, advice)
    return array


def angle(value: ArrayLike) -> Real:
    return between("angle_deg", value, -90, 90, "degrees off the normal,")


def is_tm(polarization: str) -> bool:
    advice = f"polarization must be 'TE' ('s') or 'TM' ('p'), not {reprlib.repr(polarization)}"
    if not isinstance(polarization, str):
        raise TypeError(advice)
    if polarization.lower() not in ("te", "s", "tm", "p"):
        raise ValueError(advice)
    return polarization.lower() in ("tm", "p")


def choice(name: str, value: Any, options: tuple[str, ...]) -> str:
    complaint = f"must be {' or '.join(map(repr, options))}, not {reprlib.repr(value)}"
    if not isinstance(value, str):
        raise TypeError(f"{name} {complaint}")
    if value not in options:
        raise ArgumentError(name, complaint)
    return value


def _mixed_signs(name: str, array: Complex, row_ghz: Real | None) -> ArgumentError:
    """Conjugating would only move the fault, so name the first entry of the rarer sign."""
    gains, losses = array.imag > 0, array.imag < 0
    is_optics = gains.sum() > losses.sum()
    stray = losses if is_optics else gains
    index = np.unravel_index(stray.argmax(), array.shape)
    place = f"at index {', '.join(map(str, index))}"
    if row_ghz is not None:
        place += f" (the row for {row_ghz[index]:.10g} GHz)"
    if stray.sum() > 1:
        place += f", the first of {stray.sum()},"
    found = f"= {array[index]:.10g} {place}"
    advice = "if that is noise in a measurement, set its imaginary part to 0 or leave it out"
    if is_optics:
        return ArgumentError(
            name,
            f"{found} has a negative imaginary part where most have a positive one; {advice}. Then "
            "conjugate them all, for here time goes as exp(+jωt) and loss is negative",
        )
    return ArgumentError(name, f"{found} has the sign of gain, while others have loss; {advice}")


def _passive(name: str, value: ArrayLike, row_ghz: Real | None) -> Complex:
    """A relative permittivity or permeability that absorbs, or at least does not amplify."""
    array = _array(name, value, "iufc").astype(np.complex128, copy=False)
    require(np.isfinite(array), name, array, "is not finite; give a finite value")
    if array.ndim and (array.imag > 0).any() and (array.imag < 0).any():
        has_rows = row_ghz is not None and np.shape(row_ghz) == array.shape
        raise _mixed_signs(name, array, row_ghz if has_rows else None)
    advice = (
        "has the sign of gain. That is the optics convention, exp(-iωt); here time goes as "
        "exp(+jωt) and loss is a negative imaginary part, so pass the complex conjugate"
    )
    require(array.imag <= 0, name, array, advice)
    return array


def material_constant(name: str, value: ArrayLike, row_ghz: Real | None = None) -> Complex:
    """`row_ghz` gives the frequency of each value, to name a faulty one by."""
    array = _passive(name, value, row_ghz)
    size = np.maximum(abs(array.real), abs(array.imag))
    advice = "is zero or nearly, where a wave has no impedance; add a little loss, as in -1e-9j"
    require(size >= SMALLEST, name, array, advice)
    require(size <= LARGEST, name, array, f"is too large; give at most {LARGEST:g}")
    return array
