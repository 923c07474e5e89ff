"""What goes back to Moodle and Canvas. No test here reaches either."""

import csv
import io
import json
import shutil
import zipfile

import pytest

from support.folders import DATA
from support.marked_sets import SAVED, feedback, marked, written
from tools.problems import ProblemError
from tools.problems.__main__ import _parser, write
from tools.problems.record import read_record
from tools.problems.setting import printing
from tools.problems.setting.gradebook import as_grade
from tools.problems.setting.platforms import Finished, marks_to_upload
from tools.problems.setting.roster import Finder

STORED = DATA / "homework"
EXPORTS = STORED / "exports"
CANVAS, MOODLE = EXPORTS / "canvas.csv", EXPORTS / "moodle.csv"


@pytest.fixture(autouse=True)
def quick_pages(monkeypatch):
    """Typesetting takes seconds, and tests/browser tries it. Here a page only names its student."""

    def write_pages(record, sheets, pages, folder):
        for name, sheet in pages.items():
            (folder / name).write_text(f"{name} for {record.students[sheet - 1].id}")

    monkeypatch.setattr(printing, "write_pages", write_pages)


def set_homework(out, roster, *words):
    """P2.3 has ten marks."""
    given = ["--seed", "sample seed", "--problems", "P2.3", "--roster", roster, "--out", out]
    write(_parser().parse_args(list(map(str, [*given, *words]))))
    return read_record(out)


def changed(path, folder, *replacements):
    text = path.read_text("utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    (folder / "export.csv").write_text(text, "utf-8")
    return folder / "export.csv"


def upload(record, totals):
    finished = {sheet: Finished(total, b"page %d" % sheet) for sheet, total in totals.items()}
    files, notes = marks_to_upload(record, finished)
    return files, "\n".join(notes)


def rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def delivered(content):
    """Each file by participant and name, split as Moodle's importer splits it."""
    files = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for entry in archive.namelist():
            _, number, kind, plugin, name = entry.split("_", 4)
            assert (kind, plugin) == ("assignsubmission", "file")
            files[number, name] = archive.read(entry).decode()
    return files


def test_moodle_gets_only_finished_grades_and_no_column_of_comments(tmp_path):
    files, notes = upload(set_homework(tmp_path, MOODLE), {1: 7.5, 3: 10})
    assert rows(files["upload/moodle-grades.csv"]) == [
        ["Identifier", "Last modified (grade)", "Grade"],
        ["Participant 801", "-", "18.75"],
        ["Participant 803", "Monday, 2 March 2026, 9:20 AM", "25"],
    ]
    assert delivered(files["upload/moodle-feedback.zip"]) == {
        ("801", "feedback-01.html"): "page 1",
        ("803", "feedback-03.html"): "page 3",
    }
    assert "scaled from 10 to 25" in notes
    assert "replaces another grade in Moodle for: Çem Sample (S-003)." in notes


def test_a_german_site_gets_its_own_headings_and_no_grade_beyond_its_range(tmp_path):
    record = set_homework(tmp_path, EXPORTS / "moodle-german.csv")
    files, notes = upload(record, {1: 3, 2: 11, 3: -1})
    assert rows(files["upload/moodle-grades.csv"]) == [
        ["ID", "Zuletzt geändert (Bewertung)", "Bewertung"],
        ["Teilnehmer/in801", "-", "3.75"],
        ["Teilnehmer/in802", "-", "12.5"],
        ["Teilnehmer/in803", "-", "0"],
    ]
    assert "range 0 to 12.5: Bo Sample (bo@example.org), Çem" in notes


def test_a_scale_of_words_gets_feedback_and_no_grades(tmp_path):
    export = changed(MOODLE, tmp_path, ("Maximum grade", "Scale"), ("25.00", '"Fail\nPass"'))
    files, notes = upload(set_homework(tmp_path / "set", export), {1: 5})
    assert list(files) == ["upload/moodle-feedback.zip"]
    assert "no maximum" in notes


def test_moodles_archive_gives_each_student_their_sheet_and_no_key(tmp_path):
    out = tmp_path / "set"
    set_homework(out, MOODLE)
    newcomer = [("802", "804"), ("Bo Sample", "Di Sample"), ("S-002", "S-004"), ("bo@", "di@")]
    record = set_homework(out, changed(MOODLE, tmp_path, *newcomer))
    assert delivered((out / "upload" / "moodle-sheets.zip").read_bytes()) == {
        ("801", "sheet-01.html"): "sheets/sheet-01.html for S-001",
        ("803", "sheet-03.html"): "sheets/sheet-03.html for S-003",
        ("804", "sheet-04.html"): "sheets/sheet-04.html for S-004",
    }
    assert "not in Moodle's export: Bo Sample" in upload(record, {2: 5})[1]


def test_an_anonymous_set_keeps_its_sheets_when_the_names_are_revealed(tmp_path):
    set_homework(tmp_path, EXPORTS / "moodle-anonymous.csv")
    record = set_homework(tmp_path, MOODLE)
    assert [x.id for x in record.students] == [f"Participant {n}" for n in (801, 802, 803)]
    assert Finder(record.students).by_id("S-002") == 2


@pytest.mark.parametrize("words", ["--title=week 3", "--assignment=Week 3", "--assignment=503"])
def test_canvas_gets_one_column_with_no_blank_and_nobody_who_is_excused(tmp_path, words):
    files, notes = upload(set_homework(tmp_path, CANVAS, words), {1: 7, 2: 4, 4: 0})
    assert {name: rows(content) for name, content in files.items()} == {
        "upload/canvas-grades.csv": [
            ["Student", "ID", "Section", "Week 3 (503)"],
            ["Sample, Ada", "41", "Waves", "17.5"],
            ["Sample, Di", "44", "Waves", "0"],
        ]
    }
    assert "excused or not assigned in Canvas: Sample, Bo" in notes


@pytest.mark.parametrize(
    ("score", "words", "is_chosen"),
    [("", [], True), ("8.00", [], False), ("", ["--title", "Week 3"], False)],
)
def test_canvass_only_assignment_is_not_taken_if_it_may_be_another_weeks(
    tmp_path, score, words, is_chosen
):
    export = tmp_path / "export.csv"
    export.write_text(f"Student,ID,Section,Week 2 (502)\nPoints Possible,,,10\nAda,41,A,{score}")
    files, notes = upload(set_homework(tmp_path / "set", export, *words), {1: 7})
    assert bool(files) == is_chosen
    assert ("--assignment" in notes) != is_chosen


def test_a_new_export_changes_the_column_and_removes_the_grades_for_the_old(tmp_path, capsys):
    out = tmp_path / "set"
    assert not upload(set_homework(out, CANVAS), {1: 7})[0]
    set_homework(out, CANVAS, "--assignment", "Week 2")
    (grades := out / "upload" / "canvas-grades.csv").parent.mkdir()
    grades.touch()
    set_homework(out, CANVAS)
    assert grades.exists()
    set_homework(out, CANVAS, "--assignment", "Week 3")
    assert not grades.exists()
    assert "Run the marking again" in capsys.readouterr().out

    renamed = changed(CANVAS, tmp_path, ("Week 3 (", "Lines ("), ("25.00", "50.00"))
    files, _ = upload(set_homework(out, renamed, "--overwrite"), {1: 7})
    assert [row[-1] for row in rows(files["upload/canvas-grades.csv"])] == ["Lines (503)", "35"]


@pytest.mark.parametrize(
    ("roster", "words"),
    [(CANVAS, r"not in the class list; it has 'Week 2 \(502\)'"), (MOODLE, "Canvas's gradebook")],
)
def test_an_unknown_assignment_is_refused_and_nothing_is_written(tmp_path, roster, words):
    with pytest.raises(ProblemError, match=words):
        set_homework(tmp_path / "set", roster, "--assignment", "Week 4")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "words", "identifier", "row"),
    [
        ("canvas", ["--assignment", "Week 3"], "S-003", ["Sample, Çem", "43", "Waves", "20"]),
        ("moodle-german", [], "803", ["Teilnehmer/in803", "-", "10"]),
    ],
)
@pytest.mark.parametrize("overwrite", [[], ["--overwrite"]])
def test_a_set_from_0_3_0_keeps_its_sheets_and_learns_the_other_identifiers(
    tmp_path, name, words, identifier, row, overwrite
):
    out = shutil.copytree(STORED / f"set-0.3.0-{name}", tmp_path / "set")
    before = read_record(out)
    assert upload(before, {3: 8}) == ({}, "")
    after = set_homework(out, EXPORTS / f"{name}.csv", *words, *overwrite)
    assert [x.numbers for x in after.sheets] == [x.numbers for x in before.sheets]
    finder = Finder(after.students)
    for sheet, student in enumerate(before.students, 1):
        assert finder.by_id(student.id) == sheet
    assert finder.by_id(identifier) == 3
    grades = next(iter(upload(after, {3: 8})[0].values()))
    assert rows(grades)[1:] == [row]


@pytest.mark.parametrize(
    ("cell", "grade"),
    [("40", 40), ("7,50", 7.5), ("1,000.00", 1000), ("1.000,50", 1000.5), ("EX", None), ("", None)],
)
def test_a_grade_is_read_in_any_language(cell, grade):
    assert as_grade(cell) == grade


def with_every_mark(folder, sheet, adjustment=""):
    """P2.3's written part gets one mark of two."""
    header, *lines = rows((folder / "marks.csv").read_bytes())
    lines[sheet - 1][header.index("P2.3(c)")] = "1"
    lines[sheet - 1][header.index("adjustment")] = adjustment
    with (folder / "marks.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *lines])


def hand_in(path, record, sheet):
    answers = {x: f"{key[0]:.4g}" for x, key in record.sheets[sheet - 1].answers.items()}
    student = record.students[sheet - 1]
    content = SAVED | {"set": record.code, "sheet": sheet, "id": student.id, "answers": answers}
    written(path, json.dumps(content))


def test_a_week_on_moodle_goes_from_its_worksheet_to_its_importer(tmp_path):
    out, download = tmp_path / "set", tmp_path / "download"
    record = set_homework(out, MOODLE)
    for number, sheet in ((801, 1), (802, 2), (803, 1)):
        hand_in(download / f"Any Name_{number}_assignsubmission_file" / "a.json", record, sheet)
    _, queries = marked(out, download)
    assert ("two students", "3", "") in queries
    with_every_mark(out, 1, adjustment="-2")
    marked(out)
    grades = rows((out / "upload" / "moodle-grades.csv").read_bytes())
    assert grades[1:] == [["Participant 801", "-", "17.5"]]
    pages = delivered((out / "upload" / "moodle-feedback.zip").read_bytes())
    assert pages == {("801", "feedback-01.html"): feedback(out, 1)}
    assert "7 of 10 marks" in feedback(out, 1)


def test_a_week_on_canvas_goes_from_its_gradebook_to_its_importer(tmp_path):
    out, download = tmp_path / "set", tmp_path / "submissions"
    record = set_homework(out, CANVAS, "--title", "Week 3")
    first, second = (student.canvas_id for student in record.students[:2])
    hand_in(download / f"sample_LATE_{first}_90001_a.json", record, 1)
    hand_in(download / f"sample_{second}_90002_a.json", record, 1)
    _, queries = marked(out, download)
    assert ("two students", "2", "") in queries
    with_every_mark(out, 1)
    marked(out)
    _, *grades = rows((out / "upload" / "canvas-grades.csv").read_bytes())
    assert [(row[1], float(row[3])) for row in grades] == [(first, 0.9 * record.gradebook.maximum)]


def test_another_set_does_not_overwrite_marks_that_only_the_record_still_has(tmp_path):
    set_homework(tmp_path, MOODLE)
    marked(tmp_path)
    with_every_mark(tmp_path, 1)
    marked(tmp_path)
    (tmp_path / "marks.csv").unlink()
    with pytest.raises(ProblemError, match=r"marked\.json has the marks of another set"):
        set_homework(tmp_path, MOODLE, "--seed", "another seed", "--overwrite")
    set_homework(tmp_path, MOODLE, "--title", "Mended", "--overwrite")
    assert marked(tmp_path)[0][1]["P2.3(c)"] == "1"


def test_a_newcomer_gets_a_row_though_an_older_copy_of_the_marks_is_saved(tmp_path):
    out = tmp_path / "set"
    set_homework(out, written(tmp_path / "list.csv", "id\nS-1\n"))
    marked(out)
    with_every_mark(out, 1)
    set_homework(out, written(tmp_path / "list.csv", "id\nS-2\nS-1\n"))
    marks, _ = marked(out)
    assert [(row["id"], row["total"]) for row in marks.values()] == [("S-1", "1"), ("S-2", "")]
