"""`python -m tools.problems`, as a lecturer runs it. tests/browser looks at its pages."""

import csv
import os
import re
import shutil
import signal
import subprocess
import sys
import time

import openpyxl
import psutil
import pytest

from support.folders import ROOT
from support.setting_homework import STORED, command, rows, run
from tools.problems import ProblemError, folder, mark
from tools.problems.record import read_record, set_code
from tools.problems.setting.pages import accepted
from tools.problems.writing.problem import Part, read_bank
from tools.problems.writing.to_html import written

MINE = """
title = "Mine"
kind = "estimate"
statement = "Take <<x>> mm."
numbers.x = { from = 10, to = 99, step = 1 }
[[part]]
ask = "Twice that?"
answer = "y"
percent = 2
step = [{ marks = 3, work = "y = 2 * x", say = "It is <<y>>." }]
"""


def contents(folder):
    files = [path for path in folder.rglob("*.*") if path != folder / ".lock"]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    folder = tmp_path_factory.mktemp("term") / "all chapters"
    done = command(folder, "--copies", "3")
    assert (done.returncode, done.stderr) == (0, "")
    return folder


def test_it_writes_sheets_and_keys_apart_and_a_row_for_each_part(term):
    pages = {f"{kind}s/{kind}-0{n}.html" for kind in ("sheet", "key") for n in (1, 2, 3)}
    assert set(contents(term)) == pages | {"answers.csv", "class.csv", "set.json"}
    assert len(rows(term)) == 3 * sum(len(problem.parts) for problem in read_bank().values())
    assert (term / "answers.csv").read_bytes().startswith(b"\xef\xbb\xbfsheet,problem,")
    assert list(rows(term)[0])[-2:] == ["tolerance", "verdict"]
    for row in rows(term):
        assert not re.match("[=+@-]", row["unit"]), "a spreadsheet would take it for a formula"
        assert not row["answer"] or 0 < float(row["tolerance"]) < abs(float(row["answer"]))


def test_a_sheet_is_the_same_whatever_else_was_asked_for(term, tmp_path):
    run(tmp_path / "a", "--chapters", "3", "2", "--copies", "2")
    run(tmp_path / "b", "--chapters", "2", "3", "3")
    run(tmp_path / "c", "--problems", "P2.3", "--copies", "3")
    first, second = contents(tmp_path / "a"), contents(tmp_path / "b")
    for name in ("sheets/sheet-01.html", "keys/key-01.html"):
        assert first[name] == second[name] != first[name.replace("01", "02")]
    whole = rows(term)
    for name in "abc":
        assert rows(tmp_path / name)
        assert all(row in whole for row in rows(tmp_path / name))


def test_a_sheet_has_no_trace_of_the_seed_or_of_its_key(term):
    sheet, key = ((term / f"{k}s/{k}-01.html").read_text("utf-8") for k in ("sheet", "key"))
    assert not any(b"marmalade" in content for content in contents(term).values())
    assert all(f"Set {read_record(term).code}" in page for page in (sheet, key))
    assert "Verdict: The wall fails" in key
    assert "Verdict:" not in sheet
    assert "The wall fails" not in sheet
    assert "Answer:" in key
    assert "Answer:" not in sheet
    # Of four significant figures, since a shorter one may be a given number by chance.
    answers = {
        f"{abs(float(row['answer'])):.4g}"
        for row in rows(term)
        if row["answer"] and row["sheet"] == "1"
    }
    answers = {
        text for text in answers if re.fullmatch(r"\d+\.\d+", text) and len(text.lstrip("0.")) > 4
    }
    words = [set(re.findall(r"\d+\.\d+", re.sub("<[^>]*>", " ", page))) for page in (sheet, key)]
    assert len(answers & words[1]) > 50
    assert not answers & words[0]


def test_every_answer_of_a_key_earns_its_marks(term, tmp_path):
    shutil.copy(term / "set.json", tmp_path)
    keys = {f"{x['problem']}({x['part']})": x for x in rows(term) if x["sheet"] == "2"}
    with (tmp_path / "form.csv").open("w", encoding="utf-8", newline="") as file:
        typed = (f"{x['answer']} {x['unit']}" for x in keys.values())
        csv.writer(file).writerows([["sheet", *keys], [2, *typed]])
    mark.mark(mark._parser().parse_args([str(tmp_path), str(tmp_path / "form.csv")]))
    by_working = {part.heading for part in read_record(term).parts if part.by_working}
    marks = rows(tmp_path, "marks.csv")[1]
    for heading, key in keys.items():
        assert marks[heading] == (
            key["marks"] if key["answer"] and heading not in by_working else ""
        )


def test_a_code_tells_seeds_and_sets_apart():
    assert len({set_code("a", ["x"]), set_code("A", ["x"]), set_code("a", ["x", "y"])}) == 3


@pytest.fixture
def bank(tmp_path):
    (bank := tmp_path / "bank").mkdir()
    for name, text in {"02a_draft": "title =", "02b_mine": MINE, "02c_exam": MINE}.items():
        (bank / f"{name}.toml").write_text(text)
    return bank


def workbook(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def test_a_longer_roster_adds_sheets_with_the_folders_marks_and_changes_no_other(bank, tmp_path):
    def roster(*students):
        return workbook(tmp_path / "r.xlsx", ["Class"], [], ["Name", "Student ID"], *students)

    out, words = tmp_path / "out", ["--bank", bank, "--problems", "02b_mine", "P1.1", "--roster"]
    run(out, *words, roster(["样本 <b>", "007"], ["样本 <b>", 8], ["Left", 9]), "--due", "Friday")
    before = contents(out)
    assert list(read_record(out).problems) == ["P2.6", "P1.1"]
    assert "样本 &lt;b&gt;" in before["sheets/sheet-02.html"].decode()

    changed = MINE.replace("marks = 3", "marks = 5").replace("percent = 2", "percent = 9")
    (bank / "02b_mine.toml").write_text(changed)
    longer = roster(["New", 1], ["Renamed", 8], ["样本", 7])
    with pytest.raises(ProblemError, match="this --seed and these problems make set"):
        run(out, *words, longer, seed="marmalade skye")
    run(out, *words, longer)
    after = contents(out)
    assert all(after[name] == before[name] for name in before if "/" in name)
    assert [row["id"] for row in rows(out, "class.csv")] == ["007", "8", "9", "1"]
    assert b"Due Friday" in after["sheets/sheet-04.html"]
    for row in (row for row in rows(out) if row["name"] == "02b_mine"):
        assert (row["marks"], float(row["tolerance"])) == ("3", float(row["answer"]) / 50)

    (bank / "02b_mine.toml").write_text(MINE.replace("2 * x", "3 * x"))
    with pytest.raises(ProblemError, match="other numbers"):
        run(out, *words, longer)
    run(out, *words, longer, "--overwrite")
    assert [row["name"] for row in rows(out, "class.csv")] == ["样本", "Renamed", "Left", "New"]


def test_overwriting_keeps_labels_and_changes_no_sheets_numbers_in_silence(bank, tmp_path, capsys):
    out, mine = tmp_path / "out", bank / "02b_mine.toml"
    words = ["--bank", bank, "--problems", "02b_mine", "--overwrite", "--copies"]
    run(out, *words, 5)
    (out / "marks.csv").touch()
    (bank / "02a_draft.toml").unlink()
    mine.write_text(MINE.replace("percent = 2", "percent = 3"))
    run(out, *words, 5)
    assert list(read_record(out).problems) == ["P2.6"]
    assert "again" not in capsys.readouterr().out

    before, wider = contents(out), MINE.replace("percent = 2", "within = 35")
    longer = f'{MINE}[[part]]\nask = "Why?"\nstep = [{{ marks = 1, say = "So." }}]'
    for text, copies in ((MINE, 4), (longer, 5), (wider, 5)):
        mine.write_text(text)
        with pytest.raises(ProblemError, match=r"marks\.csv"):
            run(out, *words, copies)
    assert contents(out) == before
    (out / "marks.csv").unlink()
    run(out, *words, 5)
    assert "hand them out again" in capsys.readouterr().out


def test_a_workbook_of_answers_is_read_as_it_is_shown(tmp_path):
    shutil.copy(STORED / "set-1" / "set.json", tmp_path)
    form = tmp_path / "form.xlsx"
    workbook(form, ["sheet", "P2.3(a)", "P2.3(b)", "P2.4(a)"], [1, 2.508, "=9*2", 0.198])
    (book := openpyxl.load_workbook(form)).active["D2"].number_format = "0.0%"
    book.save(form)
    mark.mark(mark._parser().parse_args([str(tmp_path), str(form)]))
    marks = rows(tmp_path, "marks.csv")[0]
    assert [marks[x] for x in ("P2.3(a)", "P2.3(b)", "P2.4(a)")] == ["2", "", "2"]
    assert "19.8%" in (tmp_path / "feedback" / "feedback-01.html").read_text("utf-8")


def test_a_set_is_replaced_only_when_asked_and_then_wholly(term, bank, tmp_path):
    out = shutil.copytree(term, tmp_path / "out")
    (out / "keys" / "notes.txt").write_text("mine")
    before = contents(out)
    with pytest.raises(ProblemError, match="--overwrite"):
        run(out, "--problems", "P1.1")
    (bank / "02b_mine.toml").write_text(MINE.replace('"It is <<y>>."', r"'$\frac{$'"))
    with pytest.raises(ProblemError, match="02b_mine"):  # in the key, after the sheet is written
        run(out, "--bank", bank, "--problems", "02b_mine", "--overwrite")
    (out / "marks.csv").touch()
    with pytest.raises(ProblemError, match="marks of another set"):
        run(out, "--problems", "P1.1", "--overwrite")
    (out / "marks.csv").unlink()
    assert contents(out) == before
    shutil.copy(STORED / "set-1" / "marked.json", out)  # which must not outlive its set
    run(out, "--problems", "P1.1", "--overwrite")
    after = contents(out)
    assert set(after) == {name for name in before if not re.search("0[23]", name)}
    assert {name for name in after if after[name] == before[name]} == {"keys/notes.txt"}


@pytest.mark.parametrize("is_killed", [False, True])
@pytest.mark.parametrize("moves", range(6))
def test_a_failure_at_any_move_leaves_the_old_files(tmp_path, monkeypatch, moves, is_killed):
    for name in ("a.txt", "stale.txt"):
        (tmp_path / name).write_text("old")
    before, real, calls = contents(tmp_path), os.replace, []

    def replace(*paths):
        calls.append(paths)
        if len(calls) == moves + 1:
            raise PermissionError
        real(*paths)

    def change():
        with folder.replacing(tmp_path, ["a.txt", "b.txt", "c/d.txt"], ["stale.txt"]) as new:
            for name in ("a.txt", "b.txt", "c/d.txt"):
                (new / name).write_text("new")

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        if is_killed:
            patch.setattr(folder, "_undo", lambda work: None)
        with pytest.raises(PermissionError):
            change()
    assert len({path.read_text() for path in tmp_path.glob("*.txt")}) <= 1
    if is_killed:
        folder.recover(tmp_path)
    assert contents(tmp_path) == before


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_ctrl_c_twice_ends_it_with_the_old_set_whole_and_no_process_left(term, tmp_path):
    out = shutil.copytree(term, tmp_path / "out")
    words = ["--seed", "x", "--chapters", "2", "--copies", "400", "--out", out, "--overwrite"]
    with subprocess.Popen(
        [sys.executable, "-m", "tools.problems", *words],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        while process.poll() is None and not list(out.glob(".*/new/keys/*")):
            time.sleep(0.05)
        children = psutil.Process(process.pid).children(recursive=True)
        for _ in range(2):
            os.killpg(process.pid, signal.SIGINT)
            time.sleep(0.01)
        assert process.communicate(timeout=30) == (None, b"")
    assert process.returncode == 130
    deadline = time.monotonic() + 30
    while any(map(is_alive, children)):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert contents(out) == contents(term)


@pytest.mark.parametrize(
    "words",
    [
        "--chapters 0",
        "--chapters 13",
        "--chapters 1,2",
        "--copies 0",
        "--copies many",
        "--seed=",
        "--problems P1.9",
        "--out README.md",
        "--bank tools",
    ],
)
def test_a_bad_argument_gets_one_line_and_writes_nothing(tmp_path, words):
    done = command(tmp_path / "out", *words.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert re.match(r"[\w-]+", words)[0] in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("value", "figures", "text"),
    [
        (2.0, 4, "2.000"),
        (37.0, None, "37"),
        (1200.0, None, "1200"),
        (-0.0123456, 4, "-0.01235"),
        (5.8e7, None, r"5.8\times10^{7}"),
        (9.99996e-5, 4, r"1.000\times10^{-4}"),
        (0.5 - 0.25j, 3, "0.500 - j0.250"),
    ],
)
def test_a_number_is_written_as_a_book_would(value, figures, text):
    assert written(value, figures, in_tex=True) == text


@pytest.mark.parametrize(
    ("unit", "within", "answer", "line"),
    [
        ("%", 0.6, 82.06, "Answer: 82.06%. Accept 81.46% to 82.66%."),
        ("dB", None, -5.0, "Answer: \u22125.000 dB. Accept \u22125.100 dB to \u22124.900 dB."),
        ("", 1e-4, 1.00234, "Answer: 1.00234. Accept 1.00224 to 1.00244, or 1.00."),
        ("", 0.1, 11, "Answer: 11."),
    ],
)
def test_a_key_gives_the_range_that_earns_the_mark(unit, within, answer, line):
    assert accepted(Part("", (), "x", unit, 2, within, ""), answer) == line


def test_a_key_gives_no_rounded_answer_if_more_figures_are_asked_and_says_that_an_angle_wraps():
    part = Part("", (), "x", "°", 2, 0.3, "", figures=4, wraps=360)
    line = "Answer: 176.67°. Accept 176.37° to 176.97°, give or take any multiple of 360°."
    assert accepted(part, 176.667) == line
