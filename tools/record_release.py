"""Record what a release promises, in tests/released/COMMIT. Run it with that release's library:

PYTHONPATH=CHECKOUT/lib python tools/record_release.py CHECKOUT COMMIT

A file that is already recorded is never changed.
"""

import argparse
import dataclasses
import doctest
import hashlib
import inspect
import json
import os
import pickle
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat

import dustline as dl
from dustline import course

RELEASED = Path(__file__).parents[1] / "tests" / "released"
SUPPORT = RELEASED.with_name("support")


def as_json(value: dict[str, Any]) -> bytes:
    lines = (f" {json.dumps(key)}: {json.dumps(part)}" for key, part in value.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def picture_names(cell: Any) -> list[str]:
    """As in tools/lessons, which cannot be imported beside an earlier release's library."""
    names = []
    for output in cell.outputs:
        if "image/png" in output.get("data", {}):
            names.append(output.data["text/plain"].removeprefix("<Figure ").removesuffix(">"))
    return names


def notebooks_and_references(checkout: Path) -> dict[str, bytes]:
    """The notebooks without their outputs, and the hash of each reference that they use."""
    files = {}
    names = []
    for path in sorted(checkout.glob("notebooks/*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                names += picture_names(cell)
                cell.outputs = []
                cell.execution_count = None
        files[path.name] = (nbformat.writes(notebook) + "\n").encode()
    hashes = {}
    for name in names:
        for file in sorted(checkout.glob(f"figures/reference/{name}.*")):
            hashes[file.name] = hashlib.sha256(file.read_bytes()).hexdigest()
    return files | {"references.json": as_json(hashes)}


def stored_values() -> dict[str, Any]:
    return runpy.run_path(str(SUPPORT / "stored_values.py"))["values"]()


def public_names() -> dict[str, Any]:
    modules = {"": dl, "paper.": dl.paper, "printed.": dl.printed, "course.": course}
    found = {}
    for prefix, module in modules.items():
        for name in module.__all__:
            found[prefix + name] = getattr(module, name)
    return found


def public_members() -> dict[str, Any]:
    """The methods, properties and fields of each public class, and of each kind of result."""
    classes = [thing for thing in public_names().values() if inspect.isclass(thing)]
    for value in stored_values().values():
        if type(value).__module__.startswith("dustline."):
            classes.append(type(value))
    found = {}
    for owner in classes:
        members = dict(inspect.getmembers(owner))
        if dataclasses.is_dataclass(owner):
            members |= {field.name: field for field in dataclasses.fields(owner)}
        for name, member in sorted(members.items()):
            is_private = name.startswith("_") or owner.__name__.startswith("_")
            if not is_private and not hasattr(tuple, name):
                found[f"{owner.__name__}.{name}"] = member
    return found


def parameters(thing: Any) -> list[list[str]] | None:
    """The name and kind of each, and whether it is optional; None if `thing` is not called."""
    if not callable(thing):
        return None
    rows = []
    for parameter in inspect.signature(thing).parameters.values():
        row = [parameter.name, parameter.kind.name]
        if parameter.default is not parameter.empty:
            row.append("optional")
        rows.append(row)
    return rows


def calls(things: dict[str, Any]) -> bytes:
    return as_json({name: parameters(thing) for name, thing in things.items()})


def examples(checkout: Path) -> bytes:
    text = ""
    for page in (checkout / "README.md", checkout / "docs" / "library.md"):
        for example in doctest.DocTestParser().get_examples(page.read_text("utf-8")):
            typed = example.source.rstrip().replace("\n", "\n... ")
            text += f">>> {typed}\n{example.want}"
    return text.encode()


def homework(checkout: Path) -> dict[str, bytes]:
    """What its seeds give, a small set as it writes one, and a problem's file of each kind."""

    def run(*words: str | Path) -> bytes:
        environment = os.environ | {"PYTHONPATH": f"{checkout}{os.pathsep}{checkout / 'lib'}"}
        return subprocess.check_output(
            [sys.executable, "-B", *words], env=environment, cwd=checkout
        )

    if not (checkout / "tools" / "problems").is_dir():
        return {}
    files = {"homework/seeds.json": run(SUPPORT / "homework_seeds.py")}
    for path in checkout.glob("tools/problems/bank/02*.toml"):
        files[f"homework/bank/{path.name}"] = path.read_bytes()
    with TemporaryDirectory() as out:
        asked = ["--seed", "released", "--problems", "P1.2", "P2.3", "--copies", "2"]
        run("-m", "tools.problems", *asked, "--out", out)
        for path in Path(out).rglob("*.*"):
            files[f"homework/set/{path.relative_to(out).as_posix()}"] = path.read_bytes()
    return files


def record(checkout: Path, commit: str) -> None:
    if not Path(dl.__file__).is_relative_to(checkout):
        raise SystemExit(f"this is not that release's library; set PYTHONPATH={checkout / 'lib'}")
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    pickles = {name: pickle.dumps(value) for name, value in stored_values().items()}
    files = notebooks_and_references(checkout) | {
        "version.txt": f"{project['version']}\n".encode(),
        "calls.json": calls(public_names()),
        "members.json": calls(public_members()),
        "examples.txt": examples(checkout),
        "values.pickle": pickle.dumps(pickles),
    }
    for name, content in (files | homework(checkout)).items():
        path = RELEASED / commit / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            print(f"wrote {commit}/{name}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=lambda text: Path(text).expanduser().resolve())
    parser.add_argument("commit")
    arguments = parser.parse_args()
    record(arguments.checkout, arguments.commit)
