"""Build the HTML edition in build/book, from the notebooks' saved outputs."""

import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).resolve().parents[1]
BOOK = ROOT / "build" / "book"
CONTENTS = """
```{toctree}
:caption: Course
:glob:
:hidden:
notebooks/*
```

```{toctree}
:caption: Manual
:glob:
:hidden:
docs/*
```
"""


def build() -> int:
    shutil.rmtree(BOOK, ignore_errors=True)
    with tempfile.TemporaryDirectory() as folder:
        # The checkout's own layout, so that every relative link still leads somewhere.
        source = Path(folder, "source")
        for name in ("notebooks", "docs", "figures"):
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns(".*"))
        front_page = (ROOT / "README.md").read_text(encoding="utf-8") + CONTENTS
        (source / "index.md").write_text(front_page, encoding="utf-8")
        options = ["-q", "-W", "-c", ROOT / "docs", "-d", Path(folder, "doctrees")]
        status = build_main([str(word) for word in (*options, source, Path(folder, "html"))])
        if status == 0:
            shutil.copytree(Path(folder, "html"), BOOK)
            print(f"Open {BOOK.relative_to(ROOT) / 'index.html'} in a browser.")
    return status


if __name__ == "__main__":
    sys.exit(build())
