"""Class lists and other tables, as registries, platforms and spreadsheets save them."""

import zipfile
from pathlib import Path

import openpyxl
import pytest

from support.folders import DATA
from tools.problems import ProblemError
from tools.problems.setting.class_list import read_class_list
from tools.problems.setting.joining import joined
from tools.problems.setting.roster import Finder, Student
from tools.problems.tables import MAX_ROWS, Form, csv_bytes, read_table

EXPORTS = DATA / "homework" / "exports"


def written(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read_roster(path, *named):
    return read_class_list(path, named).students


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("id,name\n007,Zoë Sample\n7b,Zoë Sample\n007,Zoë Sample", "utf-8"),
        ("sep=;\nStudent No.;Surname;First name\n007;Sample;Zoë\n;;\n7b;Sample;Zoë\n", "cp1252"),
        ('Class list\r\n\r\nName\tID\r\nZoe\u0308  Sample\t="007"\r\nZoë Sample\t7b', "utf-16"),
        ("Student,ID\nPoints Possible,\nZoë Sample,007\nZoë Sample,7b", "utf-8-sig"),
    ],
)
def test_a_roster_is_read_as_registries_export_it(tmp_path, text, encoding):
    students = read_roster(written(tmp_path / "roster.csv", text.encode(encoding)))
    assert students == [Student("007", "Zoë Sample"), Student("7b", "Zoë Sample")]


def test_a_name_that_holds_the_letters_of_its_other_half_keeps_both(tmp_path):
    text = "1,Martina,Martin\n2,Martina Martin,Martin\n3,Martina Martin,\n4,李明,李"
    students = read_roster(written(tmp_path / "roster.csv", f"id,Name,Surname\n{text}"))
    assert [student.name for student in students] == [*["Martina Martin"] * 3, "李明"]


@pytest.mark.parametrize("head", ["", "Adresse\n", "ID number,Email address\n,"])
def test_addresses_do_for_ids(tmp_path, head):
    students = read_roster(written(tmp_path / "roster.csv", f"{head}a@example.org\n"))
    assert [student.id for student in students] == ["a@example.org"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name\nSample", "no column of ids"),
        ("id,name\n", "lists 0 students"),
        ("id,name\n1,A\n,B", "row 3, has no id"),
        ("id,name\n1,A\n01,B", r"row 3, gives B \(01\) the id of A"),
        ("id,name\n1,Sample, A", "more cells than headings"),
        ("id\n1\nTotal: 1 student", "which is no id"),
        ("id\n1\n#end", "which is no id"),
        ("id,name\n,A", "no column with ids"),
        ("id\n2.4E+11", "cut by a spreadsheet"),
        ("id,name\n1,Образец".encode("cp1251"), "save it as CSV UTF-8"),
        pytest.param("id\n" + "\n".join(map(str, range(2001))), "1 to 2,000", id="too many"),
    ],
)
def test_a_doubtful_roster_is_refused(tmp_path, content, words):
    with pytest.raises(ProblemError, match=words):
        read_roster(written(tmp_path / "roster.csv", content))


def test_canvas_gives_the_student_number_and_no_sheet_to_its_test_student():
    assert read_roster(EXPORTS / "canvas.csv") == [
        Student("S-001", "Sample, Ada", "", ("ada@example.org",), canvas_id="41"),
        Student("S-002", "Sample, Bo", "", ("bo@example.org",), canvas_id="42"),
        Student("S-003", "Sample, Çem", "", ("cem@example.org",), canvas_id="43"),
        Student("guest", "Sample, Di", canvas_id="44"),
    ]


def test_canvas_may_hide_the_student_numbers_and_split_the_names(tmp_path):
    text = "LastName;FirstName;ID;Section;Quiz (5)\n Points Possible;;;;2,50\n"
    text += "Sample;Ada;41;A;\nStudent;Test;99;A;"
    students = read_roster(written(tmp_path / "list.csv", text))
    assert students == [Student("41", "Ada Sample", canvas_id="41")]


def test_a_real_student_is_not_taken_for_the_test_student(tmp_path):
    text = 'Student,ID,SIS User ID,SIS Login ID,Section\n"Student, Test",41,S-001,ts,A\n'
    text += f'"Estudiante, Prueba",99,,{"3f" * 20},A'
    assert [x.id for x in read_roster(written(tmp_path / "list.csv", text))] == ["S-001"]


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("moodle", Student("S-001", "Ada Sample", "ada@example.org", ("Participant 801",))),
        ("moodle-anonymous", Student("Participant 801")),
        (
            "moodle-german",
            Student("ada@example.org", "Ada Sample", "ada@example.org", ("Teilnehmer/in801",)),
        ),
    ],
)
def test_moodles_worksheet_is_read(name, first):
    students = read_roster(EXPORTS / f"{name}.csv")
    assert students[0] == first._replace(participant="801")
    assert [student.participant for student in students] == ["801", "802", "803"]


def test_a_worksheet_in_an_unknown_language_is_known_by_its_shape(tmp_path):
    text = "Aa,Bb,Cc,Dd,Ee,Ff,Gg (hh),Gg (ee),Ii\nXx yyyy 801,Ada Sample,a@example.org,,,20,-,-,"
    found = read_class_list(written(tmp_path / "list.csv", text))
    assert str(found.students[0]) == "Ada Sample (a@example.org)"
    assert (found.worksheet.headings, found.worksheet.maximum) == (["Aa", "Gg (ee)", "Ee"], 20)


def test_a_registrys_list_with_grades_is_not_taken_for_a_worksheet(tmp_path):
    text = "Student ID,Name,Exam,Resit (exam)\nAB801,Ada Sample,,"
    assert read_class_list(written(tmp_path / "list.csv", text)).platform == ""


def test_the_lecturer_names_the_columns_that_are_not_known(tmp_path):
    path = written(tmp_path / "list.csv", "Liste\nID,Aa,Bb,Cc\n1,Sample,Ada,77")
    assert "no names" in read_class_list(path).summary
    named = [("id", "cc"), ("name", "Bb"), ("name", "Aa")]
    assert read_roster(path, *named) == [Student("77", "Ada Sample")]
    with pytest.raises(ProblemError, match="no column 'Dd' for --columns; it has 'ID', 'Aa'"):
        read_roster(path, *named, ("email", "Dd"))


def test_the_lecturer_names_the_columns_of_a_worksheet(tmp_path):
    path = written(tmp_path / "list.csv", "Aa,Bb,Cc,Dd,Ee\nXx yyyy 801,,,20,-")
    found = read_class_list(path, [("grade", "Cc"), ("modified", "Ee")])
    assert found.worksheet.rows == {"801": ["Xx yyyy 801", "-", ""]}
    with pytest.raises(ProblemError, match="both grade= and modified="):
        read_class_list(path, [("grade", "Cc")])


def test_a_leading_hash_is_no_part_of_an_id(tmp_path):
    text = "OrgDefinedId,Username,Last Name,First Name\n#0123,#asample,Sample,Ada\n#,#bo,Sample,Bo"
    students = read_roster(written(tmp_path / "list.csv", text))
    assert students == [Student("0123", "Ada Sample", "", ("asample",)), Student("bo", "Bo Sample")]
    assert [Finder(students).by_id(x) for x in ("#0123", "123", "ASample", "#")] == [1, 1, 1, 0]


def test_any_identifier_finds_a_student_unless_it_is_also_anothers():
    finder = Finder(
        [
            Student("S-1", "A", "home@example.org", ("ada",), canvas_id="42", participant="801"),
            Student("42", "B", "home@example.org", ("bo",), canvas_id="43"),
        ]
    )
    sheets = {"s-1": 1, "Ada": 1, "801": 1, "42": 2, "43": 2, "home@example.org": 0, "": 0}
    assert {text: finder.by_id(text) for text in sheets} == sheets


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("in/Renamed_801_assignsubmission_file/a.json", 1),
        ("Participant_801_assignsubmission_file_/inner/a.json", 1),
        ("Ada Sample_801_assignsubmission_file_Bo_802_assignsubmission_file_a.json", 1),
        ("Sample Cem_999_assignsubmission_file/a.json", 3),
        ("Bo Sample_999_assignsubmission_file/a.json", 0),
        ("in/sampleada_41_9001_answers.json", 1),
        ("in/samplebo_LATE_801_9002_answers-1.json", 2),
        ("anon_41_9001_answers.json", 0),
        ("in/answers-DD8S3-01.json", 0),
    ],
)
def test_a_downloads_name_says_who_uploaded_it(name, sheet):
    students = [
        Student("1", "Ada Sample", canvas_id="41", participant="801"),
        Student("2", "Bo Sample", canvas_id="801"),
        Student("3", "Çem Sample"),
        Student("4", "Bo Sample"),
    ]
    assert Finder(students).by_file(Path(name)) == sheet


def test_nobody_takes_anothers_sheet_by_a_number_from_another_column():
    earlier = [Student("41", "Ada"), Student("42", "Bo"), Student("43", "Left", "", ("7",))]
    roster = [
        Student("50", "New", "", ("7",), canvas_id="44"),
        Student("41", "Bo", canvas_id="42"),
        Student("42", "Ada", canvas_id="41"),
    ]
    students, gone = joined(earlier, roster, renew=False)
    assert [(x.name, x.canvas_id) for x in students] == [
        ("Ada", "41"),
        ("Bo", "42"),
        ("Left", ""),
        ("New", "44"),
    ]
    assert gone == [earlier[2]]


def test_an_address_finds_a_student_whose_id_changed_but_not_one_who_shares_it():
    earlier = [Student("1", "Ada", "a@example.org"), Student("2", "Bo", "b@example.org")]
    roster = [Student("3", "Twin", "b@example.org"), Student("9", "Ada S", "a@example.org")]
    students, _ = joined(earlier, [*roster, earlier[1]], renew=True)
    assert students == [roster[1]._replace(other_ids=("1",)), earlier[1], roster[0]]


def has_id(row):
    return "id" in row


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("id,mark\r\nZoë,0.5\r\n", "utf-8-sig"),
        ('id;mark\r\nZoë;"0,5"\r\n', "cp1252"),
        ('id,mark\r\nZoë,"0,5"\r\n', "utf-8-sig"),
        ("id;mark\r\nZoë;0.5\r\n", "utf-8-sig"),
        ("id\tmark\r\nZoë\t0.5\r\n", "utf-16"),
    ],
)
def test_a_table_is_written_in_the_form_that_it_was_read_in(tmp_path, text, encoding):
    form = read_table(written(tmp_path / "t.csv", text.encode(encoding)), has_id).form
    assert csv_bytes([["id", "mark"], ["Zoë", 0.5]], form) == text.encode(encoding)


@pytest.mark.parametrize("name", ["李明", "Ééé", "Ã©"])
def test_no_letter_is_lost_to_the_forms_encoding(tmp_path, name):
    content = csv_bytes([["id"], [name]], Form(";", "cp1252"))
    assert read_table(written(tmp_path / "t.csv", content), has_id).rows == {2: [name]}


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.append(["id", "name"])
    book.active.append(["S-001", "Ada"])
    return book


def saved(book, folder):
    book.save(folder / "list.xlsx")
    return folder / "list.xlsx"


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_worksheet_is_not_read(book, tmp_path, state):
    old = book.create_sheet("Last year", 0)
    old.append(["id"])
    old.append(["S-999"])
    book.active, old.sheet_state = 1, state
    assert read_roster(saved(book, tmp_path)) == [Student("S-001", "Ada")]


def test_a_formula_whose_value_is_empty_is_no_student(book, tmp_path):
    book.active.append(['=IF(C3="","",C3)'])
    # openpyxl works out no formula, so its cell is given the empty text that a spreadsheet saves.
    with (
        zipfile.ZipFile(saved(book, tmp_path)) as before,
        zipfile.ZipFile(tmp_path / "worked.xlsx", "w") as after,
    ):
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(b'<c r="A3"', b'<c r="A3" t="str"'))
    assert read_roster(tmp_path / "worked.xlsx") == [Student("S-001", "Ada")]
    with pytest.raises(ProblemError, match="row 3, has a formula"):
        read_roster(tmp_path / "list.xlsx")


@pytest.mark.parametrize(
    ("number_format", "shown"),
    [("0.0%", "1250%"), ('0.0"%"', "12.5"), (r"0.0\%", "12.5"), ('0.0" of "%', "1250%")],
)
def test_only_a_true_percentage_is_multiplied_by_100(book, tmp_path, number_format, shown):
    book.active["B2"] = 12.5
    book.active["B2"].number_format = number_format
    assert read_table(saved(book, tmp_path), has_id).rows[2][1] == shown


def test_blank_rows_hide_no_row_beyond_the_limit(book, tmp_path):
    book.active.cell(MAX_ROWS + 500, 1).number_format = "0.0"
    assert len(read_roster(saved(book, tmp_path))) == 1
    book.active.cell(MAX_ROWS + 500, 1).value = "S-002"
    with pytest.raises(ProblemError, match="limit of 20,000 rows"):
        read_roster(saved(book, tmp_path))


def test_canvass_rows_above_the_students_may_hold_anything(tmp_path):
    text = (EXPORTS / "canvas.csv").read_text("utf-8").replace("Manual Posting", "Other words")
    (tmp_path / "list.csv").write_text(text, "utf-8")
    as_exported = read_class_list(EXPORTS / "canvas.csv").students
    assert read_class_list(tmp_path / "list.csv").students == as_exported


def test_a_worksheet_without_names_does_not_take_its_ids_for_them(tmp_path):
    headings = "Identifier,ID number,Email address,Grade,Maximum grade,Last modified (grade)"
    (tmp_path / "list.csv").write_text(f"{headings}\nParticipant 8,S-1,a@example.org,,9,-")
    (student,) = read_class_list(tmp_path / "list.csv").students
    assert (student.id, student.name) == ("S-1", "")
