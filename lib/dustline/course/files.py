"""Where the course's files are, and how to write one without ever leaving half of it."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

# Named one by one, since a reader's copies and drafts come to lie beside them.
CHAPTERS = (
    "00_start_here",
    "01_interfaces",
    "02_cascade",
    "03_oblique_incidence",
    "04_maxwell_garnett",
    "05_energy_balance",
    "06_replication",
    "07_grains",
    "08_real_link",
    "09_total_reflection",
    "10_multilayers",
    "11_measurement",
    "12_polarization",
)
APPENDICES = ("A_claims", "B_glossary")
_HERE = Path(__file__).resolve().parent


def course_root() -> Path:
    """The folder that holds notebooks/ and figures/reference/: in the wheel, or the checkout."""
    return _HERE / "data" if (_HERE / "data").is_dir() else _HERE.parents[2]


def notebook_paths() -> list[Path]:
    return [course_root() / "notebooks" / f"{name}.ipynb" for name in CHAPTERS + APPENDICES]


def reference_dir() -> Path:
    """The references beside the running notebook, if it is in a checkout; else the package's."""
    beside = Path.cwd().parent / "figures" / "reference"
    return beside if (beside / "fig2.csv").exists() else course_root() / "figures" / "reference"


def measurement(name: str) -> Path:
    """The Touchstone file of one of the course's measurements, "rod" or "powder"."""
    if name not in ("rod", "powder"):
        raise ValueError(f"name = {name!r} is no measurement of the course; give 'rod' or 'powder'")
    return _HERE / "measured" / f"{name}.s2p"


def write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        partial.write_bytes(content)
        os.replace(partial, path)
    except OSError as error:
        # The reader knows the file by its own name, not by that of the part.
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        with suppress(OSError):
            partial.unlink()
