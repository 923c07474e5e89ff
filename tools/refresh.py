"""Rerun notebooks and save their outputs; with --references, rewrite their figures' numbers too."""

import argparse
import tempfile
from pathlib import Path

import nbformat

from dustline.course.files import course_root, notebook_paths, write_whole
from dustline.course.output import FAILED
from dustline.course.runner import NotebookError, printed_lines, run_notebooks

WIDGET = "application/vnd.jupyter.widget-view+json"


def join_printed_text(outputs: list[nbformat.NotebookNode]) -> None:
    """The kernel cuts printed text into pieces by the clock, so differently on each run."""
    for i in reversed(range(1, len(outputs))):
        if "text" in outputs[i] and outputs[i].name == outputs[i - 1].get("name"):
            outputs[i - 1].text += outputs.pop(i).text


def refresh(path: Path, *, references: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (notebook,) = run_notebooks([path], Path(folder))
        # Only a figure that fails its check is rewritten, so rounding never moves a reference.
        failed = {line.split()[1] for line in printed_lines(notebook) if line.startswith(FAILED)}
        stale = [file for file in Path(folder).glob("*.csv") if file.stem in failed]
        if references and stale:
            for file in stale:
                write_whole(course_root() / "figures" / "reference" / file.name, file.read_bytes())
                print(f"rewrote figures/reference/{file.name}")
            (notebook,) = run_notebooks([path], Path(folder))
    if failures := [line for line in printed_lines(notebook) if line.startswith(FAILED)]:
        raise SystemExit("\n".join([f"{path.name} was not saved:", *failures]))

    # A saved widget has no kernel behind it and would show as an error; its text stays.
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
        join_printed_text(cell.get("outputs", []))
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    write_whole(path, (nbformat.writes(notebook) + "\n").encode())
    print(f"saved {path.name}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, default=notebook_paths())
    parser.add_argument("--references", action="store_true")
    arguments = parser.parse_args()
    try:
        for notebook_path in arguments.notebooks:
            refresh(notebook_path.resolve(), references=arguments.references)
    except NotebookError as error:
        raise SystemExit(str(error)) from None
