"""`dustline lab`: the students' copy of the course, open in JupyterLab."""

from argparse import ArgumentParser, Namespace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .._checks import optional_package
from .console import say
from .notebooks import copies, folder_path, is_older, write_if_missing

PURPOSE = "open your own copy of the course in JupyterLab; writes only what is missing"
_EXTRA = ("jupyterlab", "miepython", "itur", "skrf")
_FOLDER_FLAGS = ("notebook-dir", "ServerApp.root_dir", "ServerApp.notebook_dir")
_QUESTIONS = {"--version", "-V", "--help-all", "--generate-config"}
RUN_ALL = "choose Run > Run All Cells"


def add_arguments(parser: ArgumentParser) -> None:
    """It declares none, for only Jupyter knows which of its flags take a value."""
    parser.usage = "%(prog)s [-h] [FOLDER] [Jupyter's flags]"
    parser.epilog = (
        "FOLDER is by default this folder if it holds the course, and otherwise dustline-course "
        "in it. Jupyter's flags, such as --no-browser, --port 8899 and --allow-root, are passed on."
    )


def load_ipython_extension(shell: Any) -> None:
    """Each kernel loads this, for a saved chapter looks as if it had been run."""

    def advise(result: Any) -> None:
        if type(result.error_in_exec) is NameError:
            print("A notebook keeps its outputs when JupyterLab stops, but forgets its variables.")
            print(f"If this name is spelt correctly, {RUN_ALL}, and carry on.")

    shell.events.register("post_run_cell", advise)


def _names_in(tables: list[dict[Any, Any]]) -> set[str]:
    """A key of Jupyter's tables of flags is one name, or a tuple of several."""
    names: set[str] = set()
    for table in tables:
        for key in table:
            names.update([key] if isinstance(key, str) else key)
    return names


def _folder_and_flags(words: list[str], *apps: Any) -> tuple[Path | None, list[str]]:
    switches = _names_in([app.flags for app in apps])
    aliases = _names_in([app.aliases for app in apps])
    folders: list[str] = []
    flags = []
    rest = iter(words)
    for word in rest:
        name, has_value, value = word.lstrip("-").partition("=")
        if word == "--":
            folders += rest
        elif not word.startswith("-"):
            folders.append(word)
        elif name in switches:
            flags.append(word)
        elif name not in aliases and "." not in name:
            raise ValueError(f"{word} is no flag of Jupyter's; jupyter lab --help lists them")
        else:
            if not has_value:
                value = next(rest, "--")
                if value.startswith("--"):
                    raise ValueError(f"{word} needs a value, as in {word}=VALUE")
            if name in _FOLDER_FLAGS:
                folders.append(value)
            else:
                flags.append(f"--{name}={value}")
    if len(folders) > 1:
        raise ValueError(f"give one folder, not {' and '.join(folders)}; quote a name with a space")
    return folder_path(folders[0]) if folders else None, flags


def run(arguments: Namespace) -> int:
    for module in _EXTRA:
        if find_spec(module) is None:
            optional_package(module, "dustline lab")  # raises, and says how to get it
    from jupyter_server import serverapp
    from jupyterlab import labapp

    if _QUESTIONS.intersection(arguments.words):  # Jupyter answers these and stops
        return labapp.main(arguments.words) or 0
    folder, flags = _folder_and_flags(arguments.words, labapp.LabApp, serverapp)
    notebooks = dict(copies(with_solutions=False))
    first = next(iter(notebooks))
    folder = folder or Path("." if Path(first).is_file() else "dustline-course")
    for name, content in notebooks.items():
        write_if_missing(folder / name, content)
    if older := [name for name, fresh in notebooks.items() if is_older(folder / name, fresh)]:
        say("\n  ".join(["These chapters are from an older release of the course:", *older]))
        say("They still run, but newer chapters may cite equations and exercises that they lack.")
        say("To get fresh ones, rename these or move them away, and run this command again.")
        say("Or name a new folder, as in: dustline lab new-course")
    say(f"Your work is kept in {folder.resolve()}. Press Ctrl+C twice here to stop JupyterLab.")

    ours = {
        "--ServerApp.kernel_spec_manager_class": "dustline.cli.runner.ThisPython",
        "--ServerApp.contents_manager_class": "dustline.cli.server.Notebooks",
        "--ServerApp.root_dir": folder.resolve(),
        "--LabApp.default_url": f"/lab/tree/{first}",
    }
    theirs = {flag.partition("=")[0] for flag in flags}
    labapp.main(flags + [f"{flag}={ours[flag]}" for flag in ours if flag not in theirs])
    return 0
