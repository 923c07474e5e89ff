"""`python -m tools.problems.practice`: who has done which exercises."""

import csv
import json

import pytest

from support.folders import ROOT
from tools.problems import ProblemError, practice


def written(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())


def tabulated(out, *paths):
    practice.tabulate(practice._parser().parse_args([*map(str, paths), "--out", str(out)]))
    with out.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_practice_is_tabulated_from_notebooks_and_progress_files(tmp_path, capsys):
    from dustline import course

    def cell(exercise, answer):
        course.check(exercise, answer)
        return {"outputs": [{"text": capsys.readouterr().out.splitlines(keepends=True)}]}

    folder, out = tmp_path / "in", tmp_path / "p.csv"
    crash = {"source": 'course.check("1.4", f)', "outputs": [{"output_type": "error"}]}
    cells = [cell("1.1", -0.5), cell("1.2", 1e9), cell("1.3", None), crash]
    progress = (ROOT / "tests" / "data" / "progress-1.json").read_bytes()
    written(folder / "A" / "dustline-progress.json", progress)
    written(folder / "=B_01_interfaces.ipynb", json.dumps({"cells": cells}))
    written(folder / "=B_02_cascade.ipynb", "[]")
    written(folder / "C.ipynb", (ROOT / "notebooks" / "01_interfaces.ipynb").read_bytes())
    for name in ("dustline-progress.json", "dustline-progress (1).json"):
        written(folder / name, '{"format": "dustline-progress", "version": 1, "exercises": {}}')
    table = [{key: x for key, x in row.items() if x} for row in tabulated(out, folder)]
    assert table == [
        {"student": "'=B", "Ex 1.1": "right", "Ex 1.2": "tried", "Ex 1.4": "tried"}
        | {"right": "1", "tried": "2", "not read": "'=B_02_cascade.ipynb"},
        {"student": "A", "Ex 1.1": "right", "Ex 1.2": "tried", "Ex 2.2": "right"}
        | {"Ex 3.3": "right", "Ex 4.4": "tried", "right": "3", "tried": "2"},
        *({"student": x, "right": "0", "tried": "0"} for x in ("C", "dustline-progress (1)", "in")),
    ]
    with pytest.raises(ProblemError, match="--overwrite"):
        tabulated(out, folder)


def handed_in(folder, names):
    """Each file has another exercise right, so that a row's count is that of its files."""
    for n, name in enumerate(names, 1):
        cell = {"outputs": [{"text": f"Exercise 1.{n}: right."}]}
        written(folder / f"{name}.ipynb", json.dumps({"cells": [cell]}))
    return folder


@pytest.mark.parametrize(
    ("names", "rows"),
    [
        (
            ["submissions/A/01_interfaces", "submissions/A/02_cascade", "submissions/B/mine"],
            {"A": "2", "B": "1"},
        ),
        (
            ["submissions/A_01_interfaces", "Submissions (1)/A_02_cascade", "B/01_interfaces"],
            {"A": "2", "B": "1"},
        ),
        (["EE301/week 3/A/01_interfaces", "EE301/week 3/B_02_cascade"], {"A": "1", "B": "1"}),
        (["A/dustline/notebooks/01_interfaces", "A/dustline/notebooks/02_cascade"], {"A": "2"}),
        (["A/01_interfaces", "A/01_interfaces (1)", "B/01_interfaces-Copy1"], {"A": "2", "B": "1"}),
        (
            [
                "submissions/samplea_41_9001_01_interfaces",
                "submissions/samplea_LATE_41_9002_02_cascade-1",
                "submissions/samplea_42_9003_01_interfaces",
            ],
            {"samplea (41)": "2", "samplea (42)": "1"},
        ),
        (
            ["anon_x7Kq2_9001_01_interfaces", "LATE_anon_x7Kq2_9002_02_cascade"],
            {"anon_x7Kq2": "2"},
        ),
        (
            [
                "EE301-Practice-77/Sample A_801_assignsubmission_file/01_interfaces",
                "Sample A_801_assignsubmission_file_02_cascade",
                "Sample B_802_assignsubmission_file_/01_interfaces",
            ],
            {"Sample A (801)": "2", "Sample B (802)": "1"},
        ),
    ],
)
def test_each_student_gets_one_row_however_the_files_came(tmp_path, capsys, names, rows):
    table = tabulated(tmp_path / "p.csv", handed_in(tmp_path / "in", names))
    assert {row["student"]: row["right"] for row in table} == rows
    assert "several copies" not in capsys.readouterr().out


def test_files_that_are_given_one_by_one_keep_their_students(tmp_path):
    folder = handed_in(tmp_path / "in", ["samplea_41_9001_mine", "B/01_interfaces"])
    table = tabulated(tmp_path / "p.csv", *folder.rglob("*.ipynb"))
    assert [row["student"] for row in table] == ["B", "samplea (41)"]


def test_a_folder_that_may_hold_a_class_is_named(tmp_path, capsys):
    names = ["Monday/A/01_interfaces", "Monday/B/01_interfaces", "Friday/C_01_interfaces"]
    folder = handed_in(tmp_path / "in", names)
    tabulated(tmp_path / "p.csv", folder)
    assert "several copies of a file: Monday." in capsys.readouterr().out
    table = tabulated(tmp_path / "q.csv", folder / "Monday", folder / "Friday")
    assert [row["student"] for row in table] == ["A", "B", "C"]
