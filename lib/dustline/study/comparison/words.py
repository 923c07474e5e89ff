"""A comparison as a table, and as sentences that claim no more than the points can tell."""

import math
import textwrap

from ..curves import distance
from ..readings import HYPOTHESES
from .length_search import searched_lengths_m
from .result import Comparison, ModelFit

_WIDTH = 96
_GUESSES = {guess.name for guess in HYPOTHESES}
_AXES = {"frequency_ghz": "frequency", "angle_deg": "angle", "visibility_km": "visibility"}
_QUANTITIES = {"r": "|r|", "t": "|t|", "loss_db": "loss"}
_FEW_POINTS = 8


def _lengths(low_m: float | None, high_m: float | None) -> str:
    if low_m is None:
        return "any" if high_m is None else f"under {distance(high_m)}"
    if high_m is None:
        return f"over {distance(low_m)}"
    return f"{distance(low_m)} to {distance(high_m)}"


def subject(result: Comparison) -> str:
    curve = result._curve
    words = f"{_QUANTITIES.get(curve.quantity, curve.quantity)} against {_AXES[curve.axis]}"
    if curve.frequency_ghz is not None:
        words += f", {curve.frequency_ghz:g} GHz"
    if curve.visibility_km is not None:
        words += f", V = {curve.visibility_km:g} km"
    if result._given_length_m is not None:
        words += f", L = {distance(result._given_length_m)}"
    return words


def _row(result: Comparison, fit: ModelFit) -> list[str]:
    row = [fit.name, "yes" if fit.fits else "no"]
    if fit.rms is None:
        return [*row, "-", "not positive", ""]
    row.append(f"{fit.rms:.2g}")
    if result._given_length_m is None:
        return [*row, distance(fit.length_m), _lengths(*fit.length_range_m)]
    if fit.ratio is None or fit.ratio_spread is None:
        return [*row, "not positive", ""]
    low, high = fit.ratio_spread
    return [*row, f"{fit.ratio:.3g}", f"{low:.3g} to {high:.3g}"]


def _table(result: Comparison) -> list[str]:
    heading = ["Model", "Fits", "Misfit"]
    if result._given_length_m is None:
        heading += ["Best length", "Lengths about as good"]
    else:
        heading += ["Measured/modelled", "80% of the points"]
    rows = [heading] + [_row(result, fit) for fit in result.models]
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _listed(fits: list[ModelFit]) -> str:
    *others, last = [f'"{fit.name}"' for fit in fits]
    return f"{', '.join(others)} and {last}" if others else last


def _nothing_fits(result: Comparison) -> list[str]:
    sentences = ["No model fits these points."]
    best = result.models[0]
    if best.ratio is not None:
        sentences.append(f'At the median they are {best.ratio:.3g} times "{best.name}".')
    elif result._given_length_m is None:
        sentences.append("The lengths in the table are therefore no estimate of yours.")
    if result._curve.quantity != "loss_db" and result._points.y.max() > 1.5:
        sentences.append("If the values are in per cent, divide them by 100.")
    sentences.append("Check the quantity, the units and what the curve holds fixed.")
    if result._curve.is_storm and result._curve.quantity == "loss_db":
        sentences.append("The models have the grains' loss alone, and a real link may lose more.")
    return sentences


def _which_fit(result: Comparison, fitting: list[ModelFit]) -> str:
    if result._curve.is_storm:
        fitting = [fit for fit in fitting if fit.name not in _GUESSES]
    if len(fitting) == 1:
        return f"{_listed(fitting)} fits."
    if len(fitting) == len(result.models):
        return "All the models tie: these points cannot tell them apart."
    return f"{_listed(fitting)} tie: these points cannot tell them apart."


def _on_the_root(result: Comparison, fitting: list[ModelFit]) -> str:
    if result._curve.is_storm:
        return "The guesses about the root change nothing in a storm, so each ties with its model."
    guesses = [fit for fit in fitting if fit.name in _GUESSES]
    if not guesses:
        return "No model that leaves out the square root fits."
    if len(guesses) < len(fitting):
        return "The points do not tell whether the square root was left out."
    return (
        "Only a model that leaves out the square root fits. Materials with the square of these "
        "permittivities would give much the same curve."
    )


def _on_the_length(result: Comparison, fitting: list[ModelFit]) -> str:
    lows_m = [fit.length_range_m[0] for fit in fitting]
    highs_m = [fit.length_range_m[1] for fit in fitting]
    low_m = min(0.0 if end is None else end for end in lows_m)
    high_m = max(math.inf if end is None else end for end in highs_m)
    if low_m == 0 and high_m == math.inf:
        return "The points do not tell the length."
    if low_m == 0:
        return f"The points give only an upper limit on the length, {distance(high_m)}."
    if high_m == math.inf:
        return f"The points give only a lower limit on the length, {distance(low_m)}."
    return f"The length is between {distance(low_m)} and {distance(high_m)}."


def conclusion(result: Comparison) -> list[str]:
    fitting = [fit for fit in result.models if fit.fits]
    if not fitting:
        return _nothing_fits(result)
    sentences = [_which_fit(result, fitting), _on_the_root(result, fitting)]
    if result._given_length_m is None:
        sentences.append(_on_the_length(result, fitting))
        sentences.append("Other materials would give other lengths.")
    is_of_loss = result._curve.quantity not in ("r", "reflectance")
    if result._given_length_m is None and result._curve.is_storm and is_of_loss:
        sentences.append(
            "A longer path looks like lossier dust, so give a real link's length to test the model."
        )
    if len(result._points.x) < _FEW_POINTS:
        sentences.append("So few points are easily fitted by chance; read off more.")
    return sentences


def report(result: Comparison) -> str:
    if result.scale == "log":
        method = "The misfit is the rms of ln(measured/modelled): 0.1 is about 10%."
    else:
        method = "The misfit is the rms of measured minus modelled."
    if result._given_length_m is None:
        lengths_m = searched_lengths_m(result._curve)
        method += f" Lengths from {_lengths(lengths_m[0], lengths_m[-1])} were tried."
    opening = f"Fig. {result.figure}: {len(result._points.x):,} points of {subject(result)}."
    lines = textwrap.wrap(" ".join([opening, method, *result.notes]), _WIDTH)
    lines += ["", *_table(result), ""]
    for sentence in conclusion(result):
        lines += textwrap.wrap(sentence, _WIDTH)
    return "\n".join(lines)
