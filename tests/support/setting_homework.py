"""Run `python -m tools.problems`, and read what it wrote."""

import csv
import subprocess
import sys

from support.folders import DATA, ROOT
from tools.problems.__main__ import _parser, write

SEED = "marmalade sky"
STORED = DATA / "homework"
ROSTER = ROOT / "tools" / "problems" / "samples" / "roster.csv"


def command(out, *words, seed=SEED):
    run = [sys.executable, "-m", "tools.problems", "--seed", seed, "--out", out, *words]
    return subprocess.run(run, cwd=ROOT, capture_output=True, encoding="utf-8")


def run(out, *words, seed=SEED):
    """The same in this process, which is quicker."""
    write(_parser().parse_args(["--seed", seed, "--out", str(out), *map(str, words)]))


def rows(folder, name="answers.csv"):
    with (folder / name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
