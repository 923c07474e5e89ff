"""`dustline reproduce`: run chapters 0-6 and appendix A, and only then publish the figures."""

import signal
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..course.checks import Result
from ..course.files import notebook_paths, write_whole
from .console import complain, say
from .notebooks import folder_path

PURPOSE = "run chapters 0-6 and appendix A, write Figs 2-8 and check them"
PAPER_FIGURES = [f"fig{number}{ending}" for number in range(2, 9) for ending in ("", "_printed")]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", default="figures", metavar="DIR", help="default: figures")


def _prepare(out: Path) -> None:
    """Learn now, and not after the run, if the folder will not do."""
    if out.resolve().name == "reference" and (out / "fig2.csv").exists():
        raise ValueError(f"--out {out} holds the references; choose another folder")
    out.mkdir(parents=True, exist_ok=True)
    try:
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(out)) from None


def _run_chapters(staging: Path) -> list[Result]:
    from tqdm import tqdm

    from .runner import read_notebook, run_and_check

    paths = [path for path in notebook_paths() if path.name < "07" or path.name.startswith("A")]
    if not all(stream and stream.isatty() for stream in (sys.stdout, sys.stderr)):
        return run_and_check(paths, staging, after_notebook=lambda p: say(f"ran {p.name}")).results
    cells = sum(len(read_notebook(path).cells) for path in paths)
    with tqdm(desc="Notebooks", total=cells, unit="cell", ascii=True) as progress:
        return run_and_check(paths, staging, after_cell=progress.update).results


def _verdict(name: str, results: list[Result]) -> Result:
    """A figure may be drawn twice, and then any failure counts."""
    own = [result for result in results if result.figure == name]
    if not own:
        return Result(False, f"{name} was not drawn", name)
    return next((result for result in own if not result.has_passed), own[0])


def _destination(staged: Path, out: Path, *, matches: bool) -> Path:
    """A clone's committed pictures stay as they are, even where rounding changes their bytes."""
    usual = out / staged.name
    if not (out / "reference").is_dir():
        return usual
    if not matches:
        return out / "changed" / staged.name
    is_committed = staged.suffix != ".csv" and usual.is_file()
    if is_committed and usual.read_bytes() != staged.read_bytes():
        return out / "redrawn" / staged.name
    return usual


def _publish_figure(verdict: Result, staging: Path, out: Path) -> None:
    endings: dict[Path, list[str]] = {}
    for ending in (".png", ".pdf", ".csv"):
        staged = staging / f"{verdict.figure}{ending}"
        if staged.exists():
            destination = _destination(staged, out, matches=verdict.has_passed)
            write_whole(destination, staged.read_bytes())
            endings.setdefault(destination.with_suffix(""), []).append(ending)
    written = "; ".join(f"{stem}{', '.join(its)}" for stem, its in endings.items())
    say(f"{verdict.words} -> {written}" if written else verdict.words)


def _publish(results: list[Result], staging: Path, out: Path) -> bool:
    """Write each figure's PNG, PDF and CSV to `out`, and say whether every check passed."""
    verdicts = [_verdict(name, results) for name in PAPER_FIGURES]
    for verdict in verdicts:
        _publish_figure(verdict, staging, out)
    others = [result for result in results if result.figure not in PAPER_FIGURES]
    failures = [result.words for result in others if not result.has_passed]
    passes = len(others) - len(failures)
    count = f"The lessons' own figures and checks: {passes} pass, {len(failures)} fail."
    say("\n  ".join([count, *failures]))
    return all(result.has_passed for result in verdicts + others)


def run(arguments: Namespace) -> int:
    from ..study.verdicts import tally
    from .runner import NotebookError

    _prepare(out := folder_path(arguments.out))
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with tempfile.TemporaryDirectory() as folder:
            all_pass = _publish(_run_chapters(Path(folder)), Path(folder), out)
        say(tally())
        return 0 if all_pass else 1
    except NotebookError as error:
        complain(str(error))
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous)
