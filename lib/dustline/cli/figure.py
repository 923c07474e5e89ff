"""`dustline figure`: draw one of Figs 2-8, or set the reader's points against the models."""

from __future__ import annotations

import inspect
import io
import json
import re
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._checks import ArgumentError
from ..course.files import write_whole
from ..materials import Material
from ..study.curves import FIGURES, QUANTITY_LABELS, curve_of, one_number
from ..study.readings import EXACT, HYPOTHESES, ONE_PASS, PRINTED
from . import options
from .console import say
from .notebooks import folder_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PURPOSE = "draw one of the paper's Figs 2-8, or compare it with your points"
# The models' own names have spaces, and letters that a keyboard lacks.
MODELS = {
    "exact": EXACT.name,
    "one-pass": ONE_PASS.name,
    "as-printed": PRINTED.name,
    "as-printed-no-root": HYPOTHESES[0].name,
    "one-pass-no-root": HYPOTHESES[1].name,
    "exact-no-root": HYPOTHESES[2].name,
}
_PICTURES = ("png", "pdf", "svg")
_NUMBERS = ("length_m", "frequency_ghz", "visibility_km")
_ONLY_WITH_POINTS = ("quantity", "columns", "scale", "json")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("figure", type=int, choices=FIGURES, metavar="N", help="2 to 8")
    several = partial(parser.add_argument, nargs="+", action="extend")
    several("--length-m", type=float, metavar="L", help="of the whole stack or path")
    several("--frequency-ghz", type=float, metavar="F", help="for Figs 4-7")
    several("--visibility-km", type=float, metavar="V", help="for Figs 6 and 8")
    several(
        "--permittivity",
        type=options.permittivity,
        metavar="EPS",
        help="as in 5.3-0.3j, for each of the equal sections; default: sand, silt and clay",
    )
    several(
        "--models", metavar="NAME", help=f"to draw: {', '.join(MODELS)}; default: the first two"
    )
    parser.add_argument(
        "--out",
        metavar="FILE",
        help="a .png, .pdf or .svg, or a .csv of the curves; default: dustline-figN.png",
    )
    points = parser.add_argument_group("to compare one curve of your own")
    points.add_argument(
        "--points", metavar="FILE", help="a table of x and y, of up to a million rows"
    )
    points.add_argument("--quantity", choices=tuple(QUANTITY_LABELS), help="what y is")
    points.add_argument(
        "--columns", nargs="+", metavar="NAME", help="x and y by heading or number, or one curve"
    )
    points.add_argument(
        "--scale", choices=("linear", "log"), help="of the misfit; default: as the figure's axis"
    )
    points.add_argument("--json", action="store_true", help="print one JSON object")


def _out(arguments: Namespace) -> Path:
    if arguments.out is None:
        ending = "" if arguments.points is None else "-points"
        return Path(f"dustline-fig{arguments.figure}{ending}.png")
    out = folder_path(arguments.out)
    kinds = (*_PICTURES, "csv") if arguments.points is None else _PICTURES
    if out.suffix.lower().removeprefix(".") not in kinds:
        raise ArgumentError("out", f"{out} must end in one of: .{', .'.join(kinds)}")
    return out


def _save(figure: Figure, out: Path) -> None:
    import matplotlib.pyplot as plt

    from ..course.figures import numbers
    from ..course.figures.style import course_style

    kind = out.suffix.lower().removeprefix(".")
    content = io.BytesIO()
    with course_style():
        if kind == "csv":
            content.write(numbers.to_csv(numbers.plotted_numbers(figure)))
        else:
            figure.savefig(content, format=kind, dpi=300)
    plt.close(figure)
    write_whole(out, content.getvalue())


def _given(arguments: Namespace) -> dict[str, Any]:
    """The arguments of a figure's function, for the flags that were given."""
    given = {name: getattr(arguments, name) for name in _NUMBERS if getattr(arguments, name)}
    if arguments.permittivity:
        given["materials"] = [Material(permittivity) for permittivity in arguments.permittivity]
    return given


def _model_name(text: str) -> str:
    if text not in MODELS and text not in MODELS.values():
        raise ArgumentError("models", f"has {text!r}; choose from {', '.join(MODELS)}")
    return MODELS.get(text, text)


def _draw(arguments: Namespace) -> None:
    from ..study import figures

    for name in _ONLY_WITH_POINTS:
        if getattr(arguments, name):
            raise ArgumentError(name, "is for a comparison; give --points too, or leave it out")
    function, given = getattr(figures, f"fig{arguments.figure}"), _given(arguments)
    for name in given:
        if name not in inspect.signature(function).parameters:
            raise ArgumentError(name, f"is not held fixed in Fig. {arguments.figure}; leave it out")
    if arguments.models:
        given["models"] = [_model_name(text) for text in arguments.models]
    out = _out(arguments)
    _save(function(**given), out)
    say(f"wrote {out}")


def _compare(arguments: Namespace) -> None:
    from ..study.comparison import compare
    from ..study.comparison.points import PointError
    from ..study.points_file import read_points

    if arguments.quantity is None:
        raise ArgumentError("quantity", f"is needed; give one of {', '.join(QUANTITY_LABELS)}")
    if arguments.models:
        raise ArgumentError("models", "is not for a comparison, which ranks all six; leave it out")
    path, out, given = folder_path(arguments.points), _out(arguments), _given(arguments)
    if not path.exists() or path.is_dir():
        raise ArgumentError("points", f"{path} is no file; check its name and folder")
    if out.exists() and out.samefile(path):
        raise ArgumentError("out", f"{out} holds your points; choose another name")
    fixed = arguments.frequency_ghz, arguments.visibility_km
    curve = curve_of(arguments.figure, arguments.quantity, *fixed)
    length_m = one_number("length_m", arguments.length_m) if arguments.length_m else None
    points = read_points(path, curve, arguments.columns or (), length_m)
    given.update(quantity=arguments.quantity, scale=arguments.scale)
    try:
        result = compare(arguments.figure, points.x, points.y, **given)
    except PointError as error:
        raise ValueError(f"{path}, line {points.lines[error.index]}: {error.fault}") from None
    except ArgumentError as error:
        if error.name != "x":
            raise
        raise ValueError(" ".join([f"{path} {error.complaint}.", *points.notes[1:]])) from None
    _save(result.plot(), out)

    if not arguments.json:
        say("\n".join([f"{path}: {' '.join(points.notes)}", "", str(result), "", f"wrote {out}"]))
        return
    report = {
        "figure": result.figure,
        "quantity": arguments.quantity,
        "points": len(points.x),
        "skipped": {"blank": points.skipped_blank, "zero_visibility": points.skipped_zero},
        "scale": result.scale,
        "models": [asdict(fit) for fit in result.models],
        "conclusion": result.conclusion,
        "notes": [*points.notes, *result.notes],
        "picture": str(out),
    }
    say(json.dumps(report, indent=2, allow_nan=False))


def run(arguments: Namespace) -> int:
    import matplotlib as mpl

    mpl.use("agg")  # a file needs no window, and a server has none
    try:
        if arguments.points is None:
            _draw(arguments)
        else:
            _compare(arguments)
    except ArgumentError as error:
        name = "permittivity" if error.name == "materials" else error.name
        flag = "--" + re.sub(r"\[.*", "", name).replace("_", "-")
        raise ValueError(f"{flag} {error.complaint}") from None
    return 0
