"""Draw a notebook's figure again: once for a slide, and once for a phone."""

import io
import re
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from dustline.course.figures.style import drop_stray_labels
from dustline.course.files import write_whole

from ..explorers.packing import download_script
from .phone_layout import make_narrow

_SLIDE_DPI, _PHONE_DPI = 200, 130  # the second is for a map within an SVG
_FORMATS: dict[str, Any] = {
    "svg": {"metadata": {"Date": None, "Creator": None}},
    "jpg": {"pil_kwargs": {"quality": 90, "subsampling": 0}},  # a map's PNG is far larger
}


def _lean(svg: bytes) -> bytes:
    """With places to a hundredth of a point, and no indents."""

    def shortened(places: re.Match[bytes]) -> bytes:
        return re.sub(rb"(?<=\.\d\d)\d+", b"", b" ".join(places[0].split()))

    return re.sub(rb"\n +", b"\n", re.sub(rb'\b[dxy]="[^"]*"', shortened, svg))


def _saved(figure: Figure, kind: str, **options: Any) -> bytes:
    """As it was last laid out, and the same bytes at every build."""
    engine, content = figure.get_layout_engine(), io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "dustline", "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
        figure.savefig(content, format=kind, **_FORMATS[kind], **options)
    figure.set_layout_engine(engine)
    return _lean(content.getvalue()) if kind == "svg" else content.getvalue()


def redraw(figure: Figure, name: str, folder: Path, *, for_phone: bool) -> dict[str, Any]:
    """Write the files, and return what the picture's template needs."""
    drop_stray_labels(figure)
    figure.draw_without_rendering()
    kind = "jpg" if any(axes.images for axes in figure.axes) else "svg"
    slide, content = f"{name}-slide.{kind}", _saved(figure, kind, dpi=_SLIDE_DPI)
    write_whole(folder / slide, content)
    write_whole(folder / f"{slide}.js", download_script(content))
    if not for_phone:
        return {"slide": slide}
    crop, file = make_narrow(figure), f"{name}-narrow.svg"
    write_whole(folder / file, _saved(figure, "svg", dpi=_PHONE_DPI, bbox_inches=crop))
    width, height = (round(100 * inches) for inches in crop.size)
    return {"slide": slide, "narrow": {"file": file, "width": width, "height": height}}
