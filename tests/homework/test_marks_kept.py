"""The ways in which a week with two markers could lose or misplace a mark, one at a time.

The sample form earns 17, 9, 15 and 9 on sheets 1 to 4, and nothing comes for sheet 5.
"""

import csv
import json
import shutil
import tempfile
import threading

import pytest

from support.marked_sets import (
    FORM,
    STORED,
    cells,
    feedback,
    marked,
    rows,
    saved,
    unmarked_set,
    written,
)
from tools.problems import ProblemError, folder, mark
from tools.problems.record import read_record, record_files
from tools.problems.setting.roster import Student


@pytest.fixture
def week(tmp_path):
    week = unmarked_set(tmp_path)
    marked(week, FORM)
    return week


def opened(week):
    return {int(row["sheet"]): row for row in rows(week / "marks.csv")}


def save(path, table, delimiter=","):
    headings = dict.fromkeys(heading for row in table for heading in row)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, headings, delimiter=delimiter)
        writer.writeheader()
        writer.writerows(table)
    return path


def type_in(week, sheet, typed):
    table = opened(week)
    table[sheet] |= typed
    save(week / "marks.csv", table.values())


def totals(table):
    return [row["total"] for row in table.values()]


def details(week, kind):
    return [query["detail"] for query in rows(week / "queries.csv") if query["kind"] == kind]


def right_answers(week, sheet):
    answers = read_record(week).sheets[sheet - 1].answers
    return {heading: f"{answer:.4g}" for heading, (answer, _) in answers.items()}


def handed_in(week, sheet):
    return save(week.parent / "late.csv", [{"sheet": sheet} | right_answers(week, sheet)])


@pytest.mark.parametrize("lost", [(), ("run stamp", "adjustment")], ids=["today's", "0.3.0's"])
def test_a_copy_that_was_left_open_undoes_no_resubmission(week, lost, capsys):
    left_open = opened(week)
    marked(week, handed_in(week, 2))
    assert "(SAMPLE-002): from 9 to 17; new answers: P2.3(b) from 0 to 4" in capsys.readouterr().out
    left_open[2]["P2.3(c)"] = "1"
    for row in left_open.values():
        for heading in lost:
            del row[heading]
    before = save(week / "marks.csv", left_open.values()).read_bytes()
    assert totals(marked(week)[0]) == ["17", "18", "15", "9", ""]
    assert max((week / "earlier").iterdir()).read_bytes() == before


def test_one_markers_rows_leave_the_others_marks_and_comments(week):
    only_mine = opened(week)[1] | {"P2.3(c)": "2"}
    type_in(week, 2, {"P2.3(c)": "1", "comment": "See me"})
    marked(week)
    save(week / "marks.csv", [only_mine])
    table, _ = marked(week)
    assert (totals(table), table[2]["comment"]) == (["19", "10", "15", "9", ""], "See me")
    (week / "marks.csv").unlink()
    assert marked(week)[0] == table


def test_two_markers_different_marks_are_a_query_until_one_is_typed(week):
    theirs = save(week.parent / "b.csv", [opened(week)[1] | {"P2.3(c)": "2"}])
    type_in(week, 1, {"P2.3(c)": "1"})
    table, queries = marked(week, theirs)
    assert (table[1]["P2.3(c)"], table[1]["total"]) == ("1 or 2", "17")
    assert ("two marks", "1", "P2.3(c)") in queries
    type_in(week, 1, {"P2.3(c)": "1"})
    assert marked(week, theirs)[0][1]["total"] == "18"
    assert not details(week, "two marks")


@pytest.mark.parametrize(("choice", "total"), [("0", "0"), ("", "17")])
def test_an_absentees_zeros_and_late_answers_give_a_query_with_both_totals(week, choice, total):
    type_in(week, 5, {part.heading: "0" for part in read_record(week).parts})
    marked(week)
    marked(week, handed_in(week, 5))
    (detail,) = details(week, "typed before the answers")
    assert "0 as typed, and 17 by the answers" in detail
    type_in(week, 5, dict.fromkeys(right_answers(week, 5), choice))
    assert marked(week)[0][5]["total"] == total
    assert not details(week, "typed before the answers")


def renamed(table, names):
    return [{names.get(key, key): cell for key, cell in row.items()} for row in table.values()]


def test_headings_that_are_dressed_up_are_understood_and_added_columns_stay_the_markers(week):
    table = opened(week)
    table[1] |= {"P2.3(c)": "2", "comment": "Good", "P2.3(c) by": "1", "Total": "99"}
    save(
        week / "marks.csv", renamed(table, {"P2.3(c)": "P2.3(c) [2 marks]", "comment": "Comments"})
    )
    for _ in range(2):
        row = marked(week)[0][1]
        assert (row["total"], row["P2.3(c) [2 marks]"]) == ("19", "2")
        assert (row["P2.3(c) by"], row["Total"]) == ("1", "99")
        assert "Good" in feedback(week, 1)


@pytest.mark.parametrize(
    ("old", "new"), [("P2.3(c)", "the sketch"), ("P2.3(c)", "P2.3(c) by"), ("comment", "Remarks")]
)
def test_a_heading_that_is_not_understood_is_refused_by_name(week, old, new):
    muddled = save(week / "marks.csv", renamed(opened(week), {old: new})).read_bytes()
    with pytest.raises(ProblemError) as refusal:
        marked(week)
    assert f"has a column {new!r} and none headed {old}" in str(refusal.value)
    assert (week / "marks.csv").read_bytes() == muddled


def test_a_second_run_waits_for_the_first_or_is_refused(week, monkeypatch):
    is_held, may_end = threading.Event(), threading.Event()

    def first_run():
        with folder.locked(week):
            is_held.set()
            may_end.wait(30)

    first = threading.Thread(target=first_run)
    first.start()
    is_held.wait(30)
    with monkeypatch.context() as impatient:
        impatient.setattr(folder, "_WAIT_S", 0)
        with pytest.raises(ProblemError, match="another run is still using"):
            marked(week, handed_in(week, 5))
    assert opened(week)[5]["total"] == ""
    monkeypatch.setattr(folder, "say", lambda _waiting: may_end.set())
    assert marked(week, handed_in(week, 5))[0][5]["total"] == "17"
    first.join()


@pytest.mark.parametrize("step", ["receive", "_write", "exchanged"])
def test_marks_that_are_saved_during_a_run_are_kept_with_that_runs_answers(week, monkeypatch, step):
    original = getattr(mark, step)

    def saving_first(*arguments):
        monkeypatch.setattr(mark, step, original)
        type_in(week, 1, {"P2.3(c)": "2"})
        return original(*arguments)

    monkeypatch.setattr(mark, step, saving_first)
    assert totals(marked(week, handed_in(week, 5))[0]) == ["19", "9", "15", "9", "17"]


def test_a_table_that_a_spreadsheet_holds_open_loses_no_answers(week, monkeypatch):
    def refuse(*_):
        raise PermissionError  # as Windows does

    with monkeypatch.context() as held_open:
        held_open.setattr(mark, "exchanged", refuse)
        with pytest.raises(ProblemError, match="close it and run again"):
            marked(week, handed_in(week, 5))
    type_in(week, 1, {"P2.3(c)": "2"})
    assert totals(marked(week)[0]) == ["19", "9", "15", "9", "17"]


def test_an_upload_of_anothers_sheet_is_a_query_that_names_both(week):
    upload = week.parent / "in" / "Sample Student B_802_assignsubmission_file" / "answers.json"
    table, _ = marked(week, saved(upload).parents[1])
    assert totals(table) == ["17", "9", "15", "9", ""]
    (query,) = [x for x in rows(week / "queries.csv") if x["kind"] == "two students"]
    assert query["id"] == "SAMPLE-002"
    assert "SAMPLE-005" in query["detail"]


def test_a_table_of_marks_that_a_student_uploads_gives_no_marks(week):
    upload = week.parent / "in" / "sampleb_42_90001_marks.csv"
    written(upload, "sheet,P2.3(c),unmarked\n2,2,0")
    for given in (upload, upload.parent):
        assert marked(week, given)[0][2]["total"] == "9"
        assert "is a table of marks" in details(week, "not read")[0]


@pytest.mark.parametrize(
    "form",
    [
        "Timestamp,Username,id,P2.3(a)\n9:00,b@example.org,SAMPLE-005,2.468",
        "Timestamp,Email Address,sheet,P2.3(a)\n9:00,b@example.org,5,2.468",
        "ID,Start time,Email,id2,P2.3(a)\n1,9:00,b@example.org,SAMPLE-005,2.468",
    ],
)
def test_a_forms_signed_in_address_must_be_that_of_the_typed_id(week, form):
    table, _ = marked(week, written(week.parent / "form.csv", form))
    assert totals(table) == ["17", "9", "15", "9", ""]
    (detail,) = details(week, "two students") + details(week, "id and sheet differ")
    assert "SAMPLE-005" in detail
    assert "b@example.org" in detail


def test_a_copy_of_anothers_answers_in_their_old_row_takes_nothing_from_them(week):
    for sheet in (5, 2):
        form = save(week.parent / "form.csv", [{"sheet": sheet} | right_answers(week, 5)])
        table, _ = marked(week, form)
        assert table[5]["total"] == "17"


def test_an_id_that_a_spreadsheet_cut_short_does_not_replace_the_records(tmp_path):
    week = unmarked_set(tmp_path)
    record = read_record(week)
    for sheet in record.sheets:
        sheet.student = Student()
    written(week / "set.json", record_files(record)["set.json"])
    marked(week, saved(tmp_path / "a.json", id="202512340001"))
    type_in(week, 5, {"id": "2.02512E+11", "P2.3(c)": "1"})
    row = marked(week)[0][5]
    assert (row["id"], row["P2.3(c)"]) == ("202512340001", "1")
    assert "202512340001" in feedback(week, 5)


def test_an_adjustment_counts_and_shows_and_a_column_of_penalties_is_a_query(week):
    type_in(week, 1, {"Late penalty": "3"})
    assert marked(week)[0][1]["total"] == "17"
    assert "'Late penalty' changes no total" in details(week, "not counted")[0]
    type_in(week, 1, {"adjustment": "-3"})
    assert marked(week)[0][1]["total"] == "14"
    assert not details(week, "not counted")
    assert "14 of 21 marks" in feedback(week, 1)
    assert "add up to 17, and your marker has taken off 3." in feedback(week, 1)


def test_semicolons_and_decimal_commas_stay(week):
    table = opened(week)
    table[1]["P2.3(c)"] = "0,5"
    table[2]["P2.3(c)"] = "1.5"  # left as text by a spreadsheet that expects commas
    save(week / "marks.csv", table.values(), delimiter=";")
    for words in ([], [handed_in(week, 2)]):
        row = marked(week, *words)[0][1]
        assert (row["P2.3(c)"], row["total"]) == ("0,5", "17,5")
        assert (week / "marks.csv").read_text("utf-8-sig").startswith("id;name;")
    assert (cells(opened(week)[2]), opened(week)[2]["total"]) == ("2 4 1,5 2 2 _ 3 2 2", "18,5")
    assert (week / "queries.csv").read_text("utf-8-sig").startswith("kind;id;")


def test_scans_make_one_query_in_all(week):
    for number in range(30):
        written(week.parent / "in" / f"student {number}" / "working.pdf", b"%PDF")
    marked(week, week.parent / "in")
    assert details(week, "scan") == [f"30 files in {week.parent / 'in'} are for a person to read"]


@pytest.mark.parametrize("sheet", [3, 5], ids=["an unread number", "an absentee"])
def test_finished_feedback_reads_as_finished(week, sheet):
    blank = [x for x, cell in opened(week)[sheet].items() if x.startswith("P2") and not cell]
    type_in(week, sheet, dict.fromkeys(blank, "1"))
    marked(week)
    for words in ("for your marker", "to your marker", "so far", "yet to"):
        assert words not in feedback(week, sheet)
    assert "for your marker" in feedback(week, 1)


def test_a_number_with_a_verdict_is_marked_and_the_verdict_is_not_called_right(week):
    table, _ = marked(week, saved(week.parent / "a.json", {"P2.3(b)": "22.68, fails"}))
    assert table[5]["P2.3(b)"] == "4"
    assert feedback(week, 5).count("The number is right.") == 1


def test_no_file_comes_from_a_folder_that_is_private_to_its_owner(week, monkeypatch):
    """On Windows, what is moved out of such a folder stays closed to a second marker."""
    monkeypatch.delattr(tempfile, "mkdtemp")
    with folder.replacing(week, ["new.txt"]) as new:
        written(new / "new.txt", "text")
        assert new.parent.stat().st_mode == week.stat().st_mode
    assert marked(week, handed_in(week, 5))[0][5]["total"] == "17"


def test_a_mark_that_0_3_0_gave_is_not_taken_back(tmp_path, capsys):
    """It followed errors by some routes that are no longer trusted."""
    week = shutil.copytree(STORED / "set-1", tmp_path / "set")
    ledger = json.loads((week / "marked.json").read_bytes())
    table = opened(week)
    ledger["scripts"][3]["written"]["P2.3(b)"] = 4
    table[4] |= {"P2.3(b)": "4", "total": "13"}
    written(week / "marked.json", json.dumps(ledger))
    save(week / "marks.csv", table.values())
    for words in ([], [FORM]):
        assert marked(week, *words)[0][4]["total"] == "13"
    assert "(SAMPLE-004): from" not in capsys.readouterr().out
    type_in(week, 4, {"P2.3(b)": ""})
    assert marked(week)[0][4]["total"] == "9"


def test_a_copy_from_before_0_3_0s_last_run_lowers_no_mark_without_a_query(tmp_path):
    week = shutil.copytree(STORED / "set-1", tmp_path / "set")
    type_in(week, 1, {"P2.3(b)": "0", "total": "13"})  # and P2.3(c) has been typed since
    table, queries = marked(week)
    assert (table[1]["P2.3(b)"], table[1]["P2.3(c)"]) == ("0 or 4", "1.5")
    assert ("typed before the answers", "1", "") in queries


def test_a_stored_record_alone_gives_back_all_that_was_typed(tmp_path):
    week = unmarked_set(tmp_path)
    shutil.copy(STORED / "marked-2.json", week / "marked.json")
    table, _ = marked(week)
    assert totals(table) == ["16,5", "17", "15", "9", ""]
    assert (table[1]["comment"], table[1]["adjustment"]) == ("A sample comment", "-2")
    assert (table[3]["P2.3(c)"], table[3]["marker"]) == ("1 or 2", "B")
