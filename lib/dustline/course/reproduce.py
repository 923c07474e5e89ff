"""Run chapters 0-6, and publish the paper's figures only once they have all run."""

import tempfile
from pathlib import Path

from tqdm import tqdm

from ..study.verdicts import tally
from .files import notebook_paths, write_whole
from .output import FAILED, PASSED
from .runner import printed_lines, read_notebook, run_notebooks

PAPER_FIGURES = [f"fig{number}" for number in range(2, 9)]


def reproduce(out: Path) -> bool:
    """Write each figure's PNG, PDF and CSV to `out`, and say whether every check passed."""
    if out.resolve().name == "reference" and (out / "fig2.csv").exists():
        raise ValueError(f"--out {out} holds the references; choose another folder")
    out.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=out).close()  # learn now, not after the run, if it is read-only
    paths = [path for path in notebook_paths() if path.name < "07"]
    cells = sum(len(read_notebook(path).cells) for path in paths)

    with tempfile.TemporaryDirectory() as folder:
        with tqdm(
            desc="Chapters 0-6", total=cells, unit="cell", ascii=True, mininterval=0.5
        ) as progress:
            notebooks = run_notebooks(paths, Path(folder), progress.update)
        lines = [line for notebook in notebooks for line in printed_lines(notebook)]

        all_match = True
        for name in PAPER_FIGURES:
            said = [line for line in lines if line[2:].startswith(f"{name} ")]
            matches = bool(said) and all(line.startswith(PASSED) for line in said)
            all_match &= matches
            # A changed figure must not replace the committed one beside the references.
            target = out if matches or not (out / "reference").is_dir() else out / "changed"
            files = sorted(Path(folder).glob(f"{name}.*"))
            for file in files:
                write_whole(target / file.name, file.read_bytes())
            written = f" -> {target / name}.png, .pdf, .csv" if files else ""
            print((said[-1][2:] if said else f"{name} was not drawn") + written)
            lines = [line for line in lines if line not in said]

    failures = [line[2:] for line in lines if line.startswith(FAILED)]
    passes = sum(line.startswith(PASSED) for line in lines)
    print(f"The lessons' own figures and checks: {passes} pass, {len(failures)} fail.")
    for failure in failures:
        print(f"  {failure}")
    print(tally())
    return all_match and not failures
