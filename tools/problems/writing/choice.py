"""Which problems a set has. No other problem's file is read, so a draft blocks nothing."""

from pathlib import Path

from .. import ProblemError
from .problem import Problem, bank_paths, read_problem


def _chapter(label: str) -> int:
    return int(label[1:].partition(".")[0])


def _private(bank: Path, public: dict[str, Path]) -> dict[str, Path]:
    """Labelled after the course's own problems of the same chapter."""
    if not bank.is_dir():
        raise ProblemError(f"--bank {bank} is no folder")
    labelled: dict[str, Path] = {}
    for path in sorted(bank.glob("[!.]*.toml")):
        chapter = int(path.name[:2]) if path.name[:2].isdecimal() else 0
        place = 1 + sum(_chapter(label) == chapter for label in public | labelled)
        labelled[f"P{chapter}.{place}"] = path
    return labelled


def chosen(
    chapters: list[int] | None, names: list[str] | None, bank: Path | None
) -> dict[str, Problem]:
    """By label: the chapters' problems, and then those that are named, in the order asked."""
    public = bank_paths()
    paths = public | (_private(bank, public) if bank else {})
    if bank and not names:
        raise ProblemError("--bank adds only what --problems names; name some of its problems")
    known = sorted({_chapter(label) for label in public} - {0})
    if unknown := set(chapters or []) - set(known):
        choices = ", ".join(map(str, known))
        raise ProblemError(f"--chapters {min(unknown)} has no problems; choose from {choices}")
    chapters = chapters or ([] if names else known)
    problems = {x: read_problem(path) for x, path in public.items() if _chapter(x) in chapters}
    problems = {label: problem for label, problem in problems.items() if not problem.only_if_named}
    for name in names or []:
        labels = [x for x, path in paths.items() if name in (x, x.lower(), path.stem, path.name)]
        if not labels:
            fix = "give a label, such as P2.3, or a file's name, with --bank if it is your own"
            raise ProblemError(f"--problems {name} is unknown; {fix}")
        if len(labels) > 1:
            raise ProblemError(f"{paths[labels[1]]} has the name of {labels[0]}; rename it")
        problems[labels[0]] = read_problem(paths[labels[0]])
    return problems
