"""Rerun chapters, save their outputs, and check their text."""

import argparse
import sys
import tempfile
import tomllib
from pathlib import Path

import nbformat

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # this is run by its path

from dustline.cli.runner import NotebookError, Outcome, run_and_check
from dustline.course.explore.explorer import WIDGET_VIEW
from dustline.course.files import course_root, notebook_paths, write_whole
from tools.lessons.chapters import chapter_number, read_chapter, read_course
from tools.lessons.references import write_references
from tools.lessons.rules import chapter_faults

VERSION = tomllib.loads((course_root() / "pyproject.toml").read_text("utf-8"))["project"]["version"]


def join_printed_text(outputs: list[nbformat.NotebookNode]) -> None:
    """The kernel cuts printed text into pieces by the clock, so differently on each run."""
    for i in reversed(range(1, len(outputs))):
        if "text" in outputs[i] and outputs[i].name == outputs[i - 1].get("name"):
            outputs[i - 1].text += outputs.pop(i).text


def save(notebook: nbformat.NotebookNode, path: Path) -> None:
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        join_printed_text(outputs)
        # A saved widget has no kernel behind it and would show as an error; its text stays.
        for output in outputs:
            output.get("data", {}).pop(WIDGET_VIEW, None)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.dustline = {"version": VERSION}  # by which `dustline lab` knows an old copy
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    write_whole(path, (nbformat.writes(notebook) + "\n").encode())


def run(path: Path, *, references: bool) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        outcome = run_and_check([path], Path(folder))
        if not references:
            return outcome
        failed_names = {result.figure for result in outcome.failures}
        written = write_references(path.name, Path(folder), failed_names)
    for name in written:
        print(f"wrote figures/reference/{name}")
    # The outputs still say that those pictures differ.
    return run(path, references=False) if written else outcome


def refresh(path: Path, *, references: bool) -> bool:
    """Save the notebook if its own checks pass, and say whether they did."""
    before = path.read_bytes()
    outcome = run(path, references=references)
    if outcome.failures:
        lines = [result.line for result in outcome.failures]
        if not references and any(result.figure for result in outcome.failures):
            command = f"make chapter CHAPTER={chapter_number(path.name)} REFERENCES=1"
            lines.append(f"If you meant to add or change that picture, run: {command}")
        print(f"{path.name} was not saved:", *lines, sep="\n", file=sys.stderr)
        return False
    if path.read_bytes() != before:
        print(f"{path.name} was edited while it ran, so it was not saved.", file=sys.stderr)
        return False
    save(outcome.notebooks[0], path)
    print(f"saved {path.name}", flush=True)
    return True


def check_text(path: Path) -> bool:
    """Print what the saved notebook's text needs, and say whether it is right as it is."""
    faults = chapter_faults(read_chapter(path), read_course())
    if faults:
        print(f"{path.name} needs these changes:", *faults, sep="\n- ", file=sys.stderr)
    else:
        print(f"{path.name} passes every check of its text", flush=True)
    return not faults


def existing_notebook(typed: str) -> Path:
    path = Path(typed).expanduser().resolve()
    if not path.is_file():
        raise argparse.ArgumentTypeError(f"there is no file {typed}; for a number, use --chapter")
    return path


def numbered_notebook(typed: str) -> Path:
    known = {chapter_number(path.name): path for path in notebook_paths()}
    if chapter_number(typed) not in known:
        choices = ", ".join(known)
        raise argparse.ArgumentTypeError(f"there is no chapter {typed!r}; choose from {choices}")
    return existing_notebook(str(known[chapter_number(typed)]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=existing_notebook, help="by default, all")
    parser.add_argument(
        "--chapter", metavar="N", nargs="+", type=numbered_notebook, default=[], help="as 4 or A"
    )
    parser.add_argument(
        "--references", action="store_true", help="accept the pictures that are new or changed"
    )
    arguments = parser.parse_args()
    paths = arguments.notebooks + arguments.chapter or notebook_paths()
    for path in paths:
        if not refresh(path, references=arguments.references):
            return 1
    # Last, since a chapter's faults may depend on what another has saved.
    verdicts = [check_text(path) for path in paths]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (NotebookError, OSError) as error:
        sys.exit(str(error))
