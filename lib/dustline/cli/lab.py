"""`dustline lab`: the students' copy of the course, open in JupyterLab."""

import os
import sys
from argparse import ArgumentParser, Namespace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .._checks import optional_package
from .console import say
from .notebooks import copies, is_older, write_if_missing

PURPOSE = "open your own copy of the course in JupyterLab; writes only what is missing"
_EXTRA = ("jupyterlab", "miepython", "itur", "skrf")
_FOLDER_FLAGS = ("notebook-dir", "ServerApp.root_dir", "ServerApp.notebook_dir")


def add_arguments(parser: ArgumentParser) -> None:
    """It declares none, for only Jupyter knows which of its flags take a value."""
    parser.usage = "%(prog)s [-h] [FOLDER] [Jupyter's flags]"
    parser.epilog = (
        "FOLDER is by default this folder if it holds the course, and otherwise dustline-course "
        "in it. Jupyter's flags, such as --no-browser, --port 8899 and --allow-root, are passed on."
    )


def _folder_and_flags(words: list[str], app: Any) -> tuple[Path | None, list[str]]:
    def names(table: dict[Any, Any]) -> set[str]:
        return {name for key in table for name in ([key] if isinstance(key, str) else key)}

    switches, takes_value = names(app.flags), names(app.aliases)
    folders: list[str] = []
    flags, rest = [], iter(words)
    for word in rest:
        name, has_value, _ = word.lstrip("-").partition("=")
        if word == "--":
            folders += rest
        elif not word.startswith("-"):
            folders.append(word)
        elif name in _FOLDER_FLAGS:
            raise ValueError(f"{word}: give the folder without a flag, as in: dustline lab FOLDER")
        elif name in switches:
            flags.append(word)
        elif name not in takes_value and "." not in name:
            raise ValueError(f"{word} is no flag of Jupyter's; jupyter lab --help lists them")
        elif has_value:
            flags.append(word)
        elif (value := next(rest, "--")).startswith("--"):
            raise ValueError(f"{word} needs a value, as in {word}=VALUE")
        else:
            flags.append(f"{word}={value}")
    if len(folders) > 1:
        raise ValueError(f"give one folder, not {' and '.join(folders)}; quote a name with a space")
    return Path(folders[0]) if folders else None, flags


def run(arguments: Namespace) -> int:
    for module in _EXTRA:
        if find_spec(module) is None:
            optional_package(module, "dustline lab")  # raises, and says how to get it
    jupyter = optional_package("jupyterlab.labapp", "dustline lab")
    folder, flags = _folder_and_flags(arguments.words, jupyter.LabApp)

    notebooks = dict(copies(with_solutions=False))
    first = next(iter(notebooks))
    folder = folder or Path("." if Path(first).is_file() else "dustline-course")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in notebooks.items():
        write_if_missing(folder / name, content)
    if older := [name for name, fresh in notebooks.items() if is_older(folder / name, fresh)]:
        say("\n  ".join(["These chapters are from an older release of the course:", *older]))
        say(
            "They still run, but newer chapters may cite equations and exercises that they lack.\n"
            "To get fresh ones, rename these or move them away, and run this command again; or "
            "name a new folder, as in: dustline lab new-course"
        )
    say(f"Your work is kept in {folder.resolve()}. Press Ctrl+C twice here to stop JupyterLab.")

    # Another environment may have installed a kernel called python3, without dustline in it.
    ours = str(Path(sys.prefix, "share", "jupyter"))
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [ours, os.getenv("JUPYTER_PATH")]))
    flags.append(f"--ServerApp.root_dir={folder.resolve()}")
    if not any(flag.startswith("--LabApp.default_url=") for flag in flags):
        flags.append(f"--LabApp.default_url=/lab/tree/{first}")
    jupyter.main(flags)
    return 0
