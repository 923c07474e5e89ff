"""`python -m tools.problems.mark`, on the stored samples of its formats."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from support.marked_sets import (
    FORM,
    ROOT,
    SAVED,
    STORED,
    cells,
    feedback,
    marked,
    rows,
    saved,
    unmarked_set,
    written,
)
from tools.common.number_parser import in_words, read_number
from tools.problems import ProblemError
from tools.problems.marking.scoring import outcomes
from tools.problems.record import Record, Scheme, Sheet, read_record, record_files
from tools.problems.setting.roster import Student


@pytest.fixture
def week(tmp_path):
    return unmarked_set(tmp_path)


@pytest.mark.parametrize("unit", ["°", "%", "Ω", "m", "µm", "dB/km", "g/m³", "S/m", "kg/s"])
def test_a_number_may_have_its_parts_unit(unit):
    assert read_number(f"2.5 {unit}", in_words(unit)) == read_number("2.5", in_words(unit)) == 2.5


def test_the_manuals_week_prints_what_the_manual_says(week):
    command = [sys.executable, "-m", "tools.problems.mark", "~/week3", FORM.relative_to(ROOT)]
    home = dict.fromkeys(("HOME", "USERPROFILE"), str(week.parent)) | {"PYTHONUTF8": "1"}
    done = subprocess.run(command, cwd=ROOT, env=os.environ | home, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    printed = done.stdout.decode().replace(str(week.parent), "~")
    assert f"```text\n{printed}```" in (ROOT / "docs" / "problems.md").read_text("utf-8")
    assert [(cells(row), row["total"]) for row in rows(week / "marks.csv")] == [
        ("2 4 _ 2 2 _ 3 2 2", "17"),
        ("2 0 _ 0 0 _ 3 2 2", "9"),
        ("_ 4 _ 2 2 _ 3 2 2", "15"),
        ("0 0 _ 0 2 _ 3 2 2", "9"),
        ("_ _ _ _ _ _ _ _ _", ""),
    ]
    assert feedback(week, 2).count("Right for your own answer to (a)") == 2
    assert "SAMPLE-001" not in feedback(week, 4)
    assert "2.468" not in feedback(week, 5), "who has yet to hand in must not get the answers"


def test_a_stored_folder_takes_a_late_file_and_keeps_what_the_marker_typed(tmp_path):
    folder = shutil.copytree(STORED / "set-1", tmp_path / "set")
    for words in ([STORED / "answers-1.json"], [FORM], []):
        marks, queries = marked(folder, *words)
        assert (cells(marks[1]), marks[1]["total"]) == ("2 4 1.5 2 2 _ 3 2 2", "18.5")
        assert cells(marks[2]) == "2 1 _ 0 0 _ 3 2 2"
        assert cells(marks[5]) == "2 4 _ 2 2 _ 3 0 2"
        assert not {"second submission", "missing student"} & {kind for kind, *_ in queries}
    assert "A sample comment" in feedback(folder, 1)
    assert "Your marker changed this mark" in feedback(folder, 2)


def test_marks_survive_a_spreadsheet_that_sorts_adds_and_writes_decimal_commas(week):
    marks, _ = marked(week, FORM)
    marks[1] |= {"P2.3(c)": "1,5", "P2.4(b)": "see me", "late?": "-2"}
    marks[3] |= {"P2.3(a)": "2", "P2.3(c)": "20"}
    with (week / "marks.csv").open("w", encoding="cp1252", newline="") as file:
        table = csv.DictWriter(file, marks[1], delimiter=";")
        table.writeheader()
        table.writerows([*reversed(marks.values()), {"id": "mean", "total": "12"}])
    for _ in range(2):
        marks, queries = marked(week, FORM)
        assert cells(marks[1]) == "2 4 1,5 2 2 see me 3 2 2"
        assert (marks[1]["total"], marks[1]["late?"], marks[3]["total"]) == ("18,5", "-2", "17")
        assert [x[1:] for x in queries if "not a" in x[0]] == [("1", "P2.4(b)"), ("3", "P2.3(c)")]
        assert rows(week / "marks.csv")[-1]["id"] == "mean"
        assert (
            "SAMPLE-005;Sample Student É;5;".encode("cp1252") in (week / "marks.csv").read_bytes()
        )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("B,2,", "B,1,", "gives sheet 1 to SAMPLE-002"), ("SAMPLE-001", "SAMPLE-002", "SAMPLE-001's")],
)
def test_a_muddled_table_of_marks_is_refused_and_left_alone(week, old, new, words):
    marked(week, FORM)
    muddled = (week / "marks.csv").read_bytes().replace(old.encode(), new.encode())
    written(week / "marks.csv", muddled)
    with pytest.raises(ProblemError, match=words):
        marked(week, FORM)
    assert (week / "marks.csv").read_bytes() == muddled


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ({"set": "ZZZZZ"}, "another set"),
        ({"id": "SAMPLE-999"}, "unknown id"),
        ({"id": "SAMPLE-001"}, "id and sheet differ"),
        ({"sheet": 6}, "unknown sheet"),
        ({"version": 2}, "not read"),
        ({"answers": []}, "not read"),
        ({"name": "x" * 200_000}, "not read"),
        ('{"format": "dustline-ans', "not read"),
        pytest.param('{"a":' + "[" * 100_000, "not read", id="deep"),
        ("<!doctype html>", "not read"),
        ("", "not read"),
        ("id,P2.3(a)\n", "not read"),
        ("id,P2.3(a),P2.3(b)\nSAMPLE-005,2,468,22.68", "not read"),
        ('id,P2.3(a)\nSAMPLE-005,"2.468\nSAMPLE-001,2.5', "not read"),
        ("id,P2.3(a),total,unmarked\nSAMPLE-005,2,2,0", "not read"),
        ("id,P3.1(a)\nSAMPLE-005,2.468", "another set"),
    ],
)
def test_a_file_that_cannot_be_marked_is_listed_until_it_is_removed(week, content, kind):
    text = content if isinstance(content, str) else json.dumps(SAVED | content)
    file = written(week.parent / "in" / "answers.txt", text)
    for words in ([file.parent], []):
        marks, queries = marked(week, *words)
        assert [x[0] for x in queries if x[0] != "missing student"] == [kind]
        assert not any(row["total"] for row in marks.values())
    file.unlink()
    assert {x[0] for x in marked(week)[1]} == {"missing student"}


def test_two_submissions_leave_open_what_they_differ_on_until_one_is_chosen(week):
    saved(week.parent / "in" / "a.json")
    second = saved(week.parent / "in" / "b" / "a.json", {"P2.3(a)": "2.47", "P2.3(b)": "9"})
    marks, queries = marked(week, week.parent / "in", second)
    assert cells(marks[5]) == "2 _ _ 2 2 _ 3 0 2"
    assert {("second submission", "5", ""), ("two answers", "5", "P2.3(b)")} <= set(queries)
    marks, queries = marked(week, second)
    assert cells(marks[5]) == "2 0 _ 2 2 _ 3 0 2"
    assert ("second submission", "5", "") in queries


def test_two_forms_for_two_problems_are_one_submission(week):
    first = "ID,Email,p2.3 a,P2.3(b) in dB,P2.3(d)\n1,E@example.org,2.468,22.68,.0971"
    marks, queries = marked(week, written(week / "in" / "a.csv", first))
    assert cells(marks[5]) == "2 4 _ 2 _ _ _ _ _"
    assert ("missing part", "5", "") in queries
    written(week / "in" / "b.csv", "sheet\tP2.4(a)\tP2.4(c)\tP2.4(d)\tP2.4(e)\n05\t0,529\t\t\t")
    marks, queries = marked(week, week)
    assert cells(marks[5]) == "2 4 _ 2 2 _ 0 0 0"
    assert {x[0] for x in queries} == {"missing student"}


@pytest.mark.parametrize(("heading", "cell"), [("sheet", "5"), ("id2", "SAMPLE-005")])
def test_a_forms_own_count_of_its_rows_is_nobodys_id(week, heading, cell):
    record = read_record(week)
    record.sheets[2].student = Student("3")
    written(week / "set.json", record_files(record)["set.json"])
    form = f"ID,Start time,Email,{heading},P2.3(a)\n3,10:00,anonymous,{cell},2.468"
    marks, _ = marked(week, written(week.parent / "form.csv", form))
    assert [row["total"] for row in marks.values()] == ["", "", "", "", "2"]


def test_a_row_whose_sheet_is_mended_leaves_the_sheet_that_it_named(week):
    for row in ("1,2.508", "4,2.468", "5,2.468"):  # each export takes the name of the last
        marks, queries = marked(week, written(week.parent / "form.csv", f"sheet,P2.3(a)\n{row}"))
    assert [row["total"] for row in marks.values()] == ["2", "", "", "", "2"]
    assert ("missing student", "4", "") in queries


def test_a_student_is_missing_until_their_numbers_have_marks(week):
    for typed, is_missing in ((",,2,,,2,,,", True), ("2,4,,2,2,,3,2,2", False)):
        headings = ",".join(part.heading for part in read_record(week).parts)
        written(week / "marks.csv", f"sheet,{headings}\n5,{typed}")
        assert (("missing student", "5", "") in marked(week)[1]) == is_missing


def test_a_students_text_stays_text(week, capsys):
    record = read_record(week)
    record.sheets[4].student = Student("SAMPLE-005", "=1+1;@SUM(A1) <i>")
    written(week / "set.json", record_files(record)["set.json"])
    typed = {"P2.3(a)": "<script>x()</script>", "P2.3(b)": "\x1b[2J\ud800", "P2.3(d)": "9" * 9999}
    for _ in range(2):
        marks, _ = marked(week, saved(week.parent / "a.json", typed))
        assert (marks[5]["name"], cells(marks[5])[:7]) == ("'=1+1;@SUM(A1) <i>", "_ _ _ _")
    assert not re.search("<script|<i>", feedback(week, 5))
    assert "\x1b" not in capsys.readouterr().out
    for name in ("marks.csv", "queries.csv"):
        assert not re.search(r'(^|,)"?[=+@]', (week / name).read_text("utf-8"), re.MULTILINE)


# The loss in dB comes from a power; the third part uses that power, and the fourth the loss.
CHAIN = [
    Scheme("P1.1", "a", 1, "side", work=[["side", "x / 2"]]),
    Scheme("P1.1", "b", 1, "db", work=[["power", "side**2"], ["db", "10 * log10(power)"]]),
    Scheme("P1.1", "c", 1, "left", work=[["left", "power / 4"]]),
    Scheme("P1.1", "d", 1, "count", work=[["count", "2 ** ceil(db / 10)"]]),
]


@pytest.mark.parametrize(
    ("typed", "kinds"),
    [
        ("10 20 25 4", "right right right right"),
        ("10 19.6 25.51 4", "right right wrong right"),
        ("100 40 2500 16", "wrong followed followed followed"),
        ("100 20 25 4", "wrong right right right"),
        ("100 30 250 8", "wrong wrong followed followed"),
        ("100 41 2400 9", "wrong wrong wrong wrong"),
        ("10.19 20.16 25.96 8", "right right followed followed"),
        ("0 0 0 0", "wrong wrong wrong wrong"),
        ("4 12.04 4 4", "wrong followed unsure right"),
        ("-1 1e300 1 3", "wrong wrong wrong wrong"),
        ("ten 40 25 4", "unread unsure right right"),
        ("10 20 2+j 5", "right right unread wrong"),
    ],
)
def test_an_error_is_followed_through(typed, kinds):
    keys = {x.heading: [key, key / 50] for x, key in zip(CHAIN, (10, 20, 25, 4), strict=True)}
    sheet = Sheet(Student(), {"P1.1": {"x": 20.0}}, keys)
    answers = dict(zip(keys, typed.split(), strict=True))
    found = outcomes(Record("", "", "", {}, CHAIN, [sheet]), sheet, answers)
    assert " ".join(outcome.kind for outcome in found.values()) == kinds


def test_a_part_marked_by_its_working_is_left_to_the_marker(week):
    record = read_record(week)
    record.parts[0] = replace(record.parts[0], by_working=True)
    written(week / "set.json", record_files(record)["set.json"])
    marks, queries = marked(week, STORED / "answers-1.json")
    assert cells(marks[5]).startswith("_ 4")
    assert ("mark the working", "5", "P2.3(a)") in queries
    assert "Right. The marks are for your working." in feedback(week, 5)


def test_one_number_that_fits_another_sheet_is_not_reported(week):
    _, queries = marked(week, saved(week.parent / "a.json", {"P2.3(a)": "2.508", "P2.3(b)": "5"}))
    assert {x[0] for x in queries} == {"missing student"}


def test_a_folder_from_0_2_0_is_marked_and_with_its_seed_follows_errors_through(tmp_path):
    folder = shutil.copytree(STORED / "set-0.2.0", tmp_path / "old")
    form = FORM.read_text("utf-8").replace("id,", "sheet,").replace("SAMPLE-", "")
    marks, queries = marked(folder, written(tmp_path / "form.csv", form))
    assert [cells(marks[n]) for n in (1, 2)] == ["2 4 _ 2 2 _ 3 2 2", "2 0 _ 0 0 _ 3 0 0"]
    assert {("seed needed", "", ""), ("another sheet's answers", "4", "")} <= set(queries)
    with pytest.raises(ProblemError, match="--seed does not give"):
        marked(folder, "--seed", "sample weed")
    marked(folder, "--seed", "sample seed")
    shutil.copy(STORED / "set-1" / "class.csv", folder)
    marks, queries = marked(folder, FORM)
    assert (marks[2]["id"], cells(marks[2])) == ("SAMPLE-002", "2 0 _ 0 0 _ 3 2 2")
    assert ("seed needed", "", "") not in queries
    assert "P5.4(d)" not in read_record(folder).sheets[0].answers, "it was set as a written part"
