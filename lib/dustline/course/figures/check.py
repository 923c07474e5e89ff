"""Show a figure, and compare it with its reference."""

from __future__ import annotations

import io
import os
import re
from pathlib import Path

import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from ..checks import STAGING_VARIABLE, TODAY_ONLY_VARIABLE, failed, passed
from ..files import reference_dir
from . import look, numbers
from .style import drop_stray_labels


def is_paper_figure(name: str) -> bool:
    return re.fullmatch(r"fig[2-8](_printed)?", name) is not None


def _screen_png(figure: Figure) -> bytes:
    """A palette PNG, a third of the size of a full-colour one, unless a map needs its shades."""
    drawn, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(drawn, format="png", dpi=110, pil_kwargs={"compress_level": 0})
    with Image.open(drawn) as image:
        picture = image.convert("RGB")
    if not any(axes.images for axes in figure.axes):
        picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE)
    picture.save(packed, "png")
    return packed.getvalue()


def _stage(figure: Figure, name: str, as_csv: bytes, as_json: bytes, folder: Path) -> None:
    (folder / f"{name}.csv").write_bytes(as_csv)
    (folder / f"{name}.json").write_bytes(as_json)
    if is_paper_figure(name):
        figure.set_layout_engine("none")  # already laid out
        figure.savefig(folder / f"{name}.png", dpi=300, metadata={"Software": None})
        undated = {"CreationDate": None, "Creator": None, "Producer": None}
        figure.savefig(folder / f"{name}.pdf", metadata=undated)


def _references(file: str) -> list[Path]:
    """Today's reference, then each other one that a release has under this name."""
    today = reference_dir() / file
    released = sorted(today.parents[1].glob(f"released/*/{file}"))
    if os.environ.get(TODAY_ONLY_VARIABLE) or not released:
        return [today]
    if today.exists():
        return [today, *released]
    return released


def _difference(figure: Figure, name: str) -> str:
    """What has changed, in a reader's words, or in full for a test; empty if nothing has."""
    columns, parts = numbers.plotted_numbers(figure), look.look(figure)
    if staging := os.environ.get(STAGING_VARIABLE):
        _stage(figure, name, numbers.to_csv(columns), look.to_json(parts), Path(staging))
    is_test = os.environ.get(TODAY_ONLY_VARIABLE)
    moved = [numbers.difference(columns, path) for path in _references(f"{name}.csv")]
    if all(moved):
        return moved[0] if is_test else "its curves or their names have changed"
    restyled = [look.difference(parts, path) for path in _references(f"{name}.json")]
    if all(restyled):
        return restyled[0] if is_test else "its words, colours or axes have changed"
    return ""


def display_picture(png: bytes, name: str, alt_text: str) -> None:
    picture = {"image/png": png, "text/plain": f"<Figure {name}>"}
    display(picture, raw=True, metadata={"image/png": {"alt": alt_text}} if alt_text else {})


def show(figure: Figure, name: str, alt_text: str = "") -> None:
    """Display a figure, and say in one line whether it matches the reference `name`.

    `alt_text` says what the picture shows, to a reader who cannot see it.
    """
    if not re.fullmatch(r"[\w-]+", name):
        raise ValueError(f"name = {name!r} is a file's name; use letters, digits, _ and - only")
    plt.close(figure)  # or the notebook would show it a second time, unchecked
    drop_stray_labels(figure)
    display_picture(_screen_png(figure), name, alt_text)
    try:
        difference = _difference(figure, name)
    except numbers.UnreadableError as error:
        failed(f"{name} was not checked: {error}", figure=name)
        return
    if difference:
        words = f"{name} is no longer the book's picture, as after any edit: {difference}."
        failed(words, figure=name)
    else:
        passed(f"{name} matches its reference", figure=name)
