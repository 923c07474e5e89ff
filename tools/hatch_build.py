"""Pack the course's own notebooks and references, and no copy or draft that lies beside them."""

import re
import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PICTURE = re.compile(r"fig\d(_printed)?|(\d\d|[A-Z])_[a-z0-9_]+")


class CourseFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # it uses the checkout's files
            return
        root = Path(self.root)
        listed = runpy.run_path(str(root / "lib/dustline/course/files.py"))
        chapters = listed["CHAPTERS"] + listed["APPENDICES"]
        files = [root / "notebooks" / f"{name}.ipynb" for name in chapters]
        kept = [*root.glob("figures/reference/*"), *root.glob("figures/released/*/*")]
        pictures = {p.stem for p in kept if p.suffix == ".json" and PICTURE.fullmatch(p.stem)}
        files += [p for p in kept if p.stem in pictures and p.suffix in (".csv", ".json")]
        # The wheel carries the course in the checkout's own layout.
        folder = "dustline/course/data/" if self.target_name == "wheel" else ""
        for file in files:
            build_data["force_include"][str(file)] = folder + file.relative_to(root).as_posix()
