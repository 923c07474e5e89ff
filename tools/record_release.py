"""Record what a release promises, in tests/released/COMMIT. Run it with that release's library:

PYTHONPATH=CHECKOUT/lib python tools/record_release.py CHECKOUT COMMIT

A file that is already recorded is never changed.
"""

import argparse
import doctest
import hashlib
import inspect
import json
import pickle
import runpy
import tomllib
from pathlib import Path
from typing import Any

import nbformat

import dustline as dl
from dustline import course

RELEASED = Path(__file__).parents[1] / "tests" / "released"


def as_json(value: dict[str, Any]) -> bytes:
    lines = (f" {json.dumps(key)}: {json.dumps(part)}" for key, part in value.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def notebooks_and_references(checkout: Path) -> dict[str, bytes]:
    files, hashes = {}, {}
    for path in sorted(checkout.glob("notebooks/*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                shown = [out.data for out in cell.outputs if "image/png" in out.get("data", {})]
                for name in (data["text/plain"].removeprefix("<Figure ")[:-1] for data in shown):
                    for file in sorted(checkout.glob(f"figures/reference/{name}.*")):
                        hashes[file.name] = hashlib.sha256(file.read_bytes()).hexdigest()
                cell.outputs, cell.execution_count = [], None
        files[path.name] = (nbformat.writes(notebook) + "\n").encode()
    return files | {"references.json": as_json(hashes)}


def calls() -> bytes:
    def parameters(thing: Any) -> list[list[str]] | None:
        if not callable(thing):
            return None
        return [
            [p.name, p.kind.name, *["optional"] * (p.default is not p.empty)]
            for p in inspect.signature(thing).parameters.values()
        ]

    modules = {"": dl, "paper.": dl.paper, "printed.": dl.printed, "course.": course}
    return as_json(
        {
            prefix + name: parameters(getattr(module, name))
            for prefix, module in modules.items()
            for name in module.__all__
        }
    )


def examples(checkout: Path) -> bytes:
    pages = [checkout / "README.md", checkout / "docs" / "library.md"]
    found = [e for p in pages for e in doctest.DocTestParser().get_examples(p.read_text("utf-8"))]
    typed = (">>> " + e.source.rstrip().replace("\n", "\n... ") + "\n" + e.want for e in found)
    return "".join(typed).encode()


def record(checkout: Path, commit: str) -> None:
    if not Path(dl.__file__).is_relative_to(checkout):
        raise SystemExit(f"this is not that release's library; set PYTHONPATH={checkout / 'lib'}")
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    values = runpy.run_path(str(RELEASED.parent / "stored_values.py"))["values"]()
    files = notebooks_and_references(checkout) | {
        "version.txt": f"{project['version']}\n".encode(),
        "calls.json": calls(),
        "examples.txt": examples(checkout),
        "values.pickle": pickle.dumps({name: pickle.dumps(v) for name, v in values.items()}),
    }
    (RELEASED / commit).mkdir(exist_ok=True)
    for name, content in files.items():
        if not (path := RELEASED / commit / name).exists():
            path.write_bytes(content)
            print(f"wrote {commit}/{name}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=lambda text: Path(text).resolve())
    parser.add_argument("commit")
    record(**vars(parser.parse_args()))
