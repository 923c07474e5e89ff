"""`python -m tools.problems`, as a lecturer runs it, and its pages as a printer sees them."""

import csv
import re
import subprocess
import sys

import pytest
from tools.book import ROOT
from tools.problems.pages import accepted, written
from tools.problems.problem import Part, read_bank

SEED = "marmalade sky"
PRINTED_WIDTH_PX = 657  # of A4, less its margins; Letter is wider


def command(out, *words, seed=SEED):
    run = [sys.executable, "-m", "tools.problems", "--seed", seed, "--out", out, *words]
    return subprocess.run(run, cwd=ROOT, capture_output=True, encoding="utf-8")


def rows(folder):
    with (folder / "answers.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    folder = tmp_path_factory.mktemp("term") / "all chapters"
    done = command(folder, "--copies", "3")
    assert (done.returncode, done.stderr) == (0, "")
    return folder


def test_it_writes_sheets_and_keys_apart_and_a_row_for_each_part(term):
    pages = {f"{kind}s/{kind}-0{n}.html" for kind in ("sheet", "key") for n in (1, 2, 3)}
    assert set(contents(term)) == pages | {"answers.csv"}
    assert len(rows(term)) == 3 * sum(len(problem.parts) for problem in read_bank().values())
    assert (term / "answers.csv").read_bytes().startswith(b"\xef\xbb\xbfsheet,problem,")
    for row in rows(term):
        assert not re.match("[=+@-]", row["unit"]), "a spreadsheet would take it for a formula"
        assert not row["answer"] or 0 < float(row["tolerance"]) < abs(float(row["answer"]))


def test_a_sheet_is_the_same_whatever_else_was_asked_for(term, tmp_path):
    command(tmp_path / "a", "--chapters", "3", "2", "--copies", "2")
    command(tmp_path / "b", "--chapters", "2", "3", "3")
    command(tmp_path / "c", "--problems", "P2.3", "--copies", "3")
    first, second = contents(tmp_path / "a"), contents(tmp_path / "b")
    for name in ("sheets/sheet-01.html", "keys/key-01.html"):
        assert first[name] == second[name] != first[name.replace("01", "02")]
    for folder in "abc":
        assert rows(tmp_path / folder)
        assert all(row in rows(term) for row in rows(tmp_path / folder))


def test_a_sheet_has_no_trace_of_the_seed_or_of_its_key(term):
    sheet, key = ((term / f"{k}s/{k}-01.html").read_text("utf-8") for k in ("sheet", "key"))
    assert "marmalade" not in sheet + key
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


@pytest.mark.parametrize("name", ["sheets/sheet-02", "keys/key-02"])
def test_a_page_is_one_file_with_its_formulas_typeset_and_within_the_margins(browser, term, name):
    with browser.new_page(viewport={"width": PRINTED_WIDTH_PX, "height": 900}) as page:
        requested = []
        page.on("request", lambda request: requested.append(request.url))
        page.emulate_media(media="print")
        page.goto((term / f"{name}.html").as_uri())
        assert requested == [page.url]
        assert not re.findall(r".*(?:\$|\\|<<|\*\*).*", page.locator("main").inner_text())
        assert page.locator("main svg").count() > 300
        assert page.evaluate(
            """[...document.querySelectorAll('use')]
                .every(use => document.getElementById(use.getAttribute('href').slice(1)))"""
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH_PX
        shrunk = page.evaluate(
            """[...document.querySelectorAll('div.math > svg')]
                .filter(svg => svg.width.baseVal.value > 1.1 * svg.parentNode.clientWidth)
                .map(svg => svg.parentNode.textContent)"""
        )
        assert not shrunk


def test_nothing_is_overwritten_unasked(tmp_path):
    command(tmp_path, "--problems", "P1.1", "--copies", "2")
    before = contents(tmp_path)
    again = command(tmp_path, "--problems", "P1.1", seed="another")
    assert (again.returncode, contents(tmp_path)) == (2, before)
    assert "--overwrite" in again.stderr
    asked = command(tmp_path, "--problems", "P1.1", "--overwrite", seed="another")
    assert contents(tmp_path)["sheets/sheet-01.html"] != before["sheets/sheet-01.html"]
    assert "not in answers.csv: key-02.html, sheet-02.html" in asked.stdout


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
        ("", 1e-4, 1.00234, "Answer: 1.00234. Accept 1.00224 to 1.00244."),
        ("", 0.1, 11, "Answer: 11."),
    ],
)
def test_a_key_gives_the_range_that_earns_the_mark(unit, within, answer, line):
    assert accepted(Part("", (), "x", unit, 2, within, ""), answer) == line
