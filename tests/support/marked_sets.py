"""Run the marking on the manual's sample set, and read what it wrote."""

import csv
import json
import shutil

from support.folders import ROOT
from tools.problems import mark

STORED = ROOT / "tests" / "data" / "homework"
FORM = ROOT / "tools" / "problems" / "samples" / "form.csv"
SAVED = json.loads((STORED / "answers-1.json").read_bytes())


def unmarked_set(home):
    folder = home / "week3"
    folder.mkdir()
    shutil.copy(STORED / "set-1" / "set.json", folder)
    return folder


def rows(path):
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        delimiter = ";" if ";" in file.readline() else ","
        file.seek(0)
        return list(csv.DictReader(file, delimiter=delimiter))


def marked(folder, *words):
    """The rows of marks.csv by sheet, and the queries as (kind, sheet, part)."""
    mark.mark(mark._parser().parse_args([str(folder), *map(str, words)]))
    queries = [(x["kind"], x["sheet"], x["part"]) for x in rows(folder / "queries.csv")]
    return {int(x["sheet"]): x for x in rows(folder / "marks.csv") if x["sheet"]}, queries


def cells(row):
    return " ".join(cell or "_" for heading, cell in row.items() if heading.startswith("P2"))


def feedback(folder, sheet):
    return (folder / "feedback" / f"feedback-0{sheet}.html").read_text("utf-8")


def written(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def saved(path, answers=(), **changes):
    answers = SAVED["answers"] | dict(answers)
    return written(path, json.dumps(SAVED | changes | {"answers": answers}))
