"""What a lecturer types in a problem's file gets its plain meaning, or one line with the fix."""

import re
from base64 import b64encode
from itertools import islice

import pytest

from support.folders import ROOT
from tools.problems import ProblemError
from tools.problems.writing import problem as problem_module
from tools.problems.writing.draws import draws
from tools.problems.writing.problem import bank_paths, read_bank, read_problem

pytest.importorskip("mdit_py_plugins", reason="a sheet's text needs the book extra")
from tools.problems.writing.to_html import text, title

MINE = """
title = "Mine"
kind = "estimate"
statement = "Glass of <<n>> Ω"
[numbers]
n = { from = 0.5, to = 2, step = 0.01 }
[[part]]
ask = "The critical angle?"
answer = "angle"
[[part.step]]
marks = 1
work = "angle = asin(1 / n)"
say = "It is <<angle>>."
"""


SVG = b'<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'
STATEMENT = '"Glass of <<n>> Ω"'


def saved(folder, old="", new="", encoding="utf-8"):
    assert old in MINE
    (folder / "03z_mine.toml").write_bytes(MINE.replace(old, new).encode(encoding))
    return read_problem(folder / "03z_mine.toml")


def mine(*arguments):
    return list(islice(draws(saved(*arguments), "test"), 50))


def shown(folder, words):
    problem = saved(folder, STATEMENT, f"'''\n{words}\n\n<<n>>'''")
    return text(problem.statement, problem, {"n": 1.5})


def test_a_draw_with_no_answer_or_one_that_rounding_would_spoil_is_passed_over(tmp_path):
    assert min(values["n"] for values in mine(tmp_path)) >= 1
    small_difference = mine(tmp_path, "asin(1 / n)", "c / 3e8 * n - 1")
    assert min(abs(values["n"] - 1) for values in small_difference) > 0.05


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(tmp_path, encoding):
    assert mine(tmp_path, "\n", "\r\n", encoding) == mine(tmp_path)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("n^2 + 1", "n * n + 1"),
        ("n * 2^3 - 1", "n * 8 - 1"),
        ("10^-n", "1 / 10**n"),
        ("3 × <<n>> − 1  # a remark", "3 * n - 1"),
    ],
)
def test_a_formula_means_what_it_would_on_paper(tmp_path, typed, meant):
    answers = [[v["angle"] for v in mine(tmp_path, "asin(1 / n)", x)] for x in (typed, meant)]
    assert answers[0] == pytest.approx(answers[1], rel=1e-12)


def test_a_bare_number_is_the_same_on_every_sheet(tmp_path):
    assert {v["f_ghz"] for v in mine(tmp_path, "[numbers]", "[numbers]\nf_ghz = 37")} == {37}


def test_a_number_takes_a_constants_name_only_when_the_file_says_so(tmp_path):
    path, with_c = tmp_path / "03z_mine.toml", re.sub(r"\bn\b", "c", MINE)
    path.write_text(with_c, "utf-8")
    with pytest.raises(ProblemError, match=r"number c would replace c, the speed of light; rename"):
        read_problem(path)
    path.write_text('redefines = ["c"]' + with_c, "utf-8")
    assert next(draws(read_problem(path), "test"))["c"] <= 2
    assert mine(tmp_path, '"angle = asin(1 / n)', '"c = 3e8\\nangle = c * n')[0]["angle"] > 1e8


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("$a=5% b$", r"$a=5\% b$"),
        (r"$\text{5\% of }b$", r"$\text{5% of }b$"),
        (r"\(a_1\) and \[b_1\]", "$a_1$ and $$b_1$$"),
        ("$<< n >>$ or << n>>", "$1.5$ or 1.5"),
        ("    One *two*.\n\n        Three $x$.", "One *two*.\n\nThree $x$."),
        ("$$a\n- b$$", "$$a - b$$"),
    ],
)
def test_words_are_shown_as_they_were_meant(tmp_path, typed, meant):
    assert shown(tmp_path, typed) == shown(tmp_path, meant)


@pytest.mark.parametrize(
    ("typed", "html"),
    [
        ("$a=5% b$", "<mi>b</mi>"),
        (r"$\text{5\% of}$", "<mtext>5% of</mtext>"),
        (r"\$5, \$6 and $x$", "$5, $6 and "),
        ("$$a$$ and then\n\n$$b$$", " and then"),
        ("|a|b|\n|-|-|\n|$|r|$|last|", "<td>last</td>"),
        ("\\begin{align}a&=b\\\\[2pt]c&=d\\end{align}", "<mtable"),
        ("<script>alert(1)</script>", "&lt;script&gt;"),
    ],
)
def test_nothing_is_lost_from_the_words(tmp_path, typed, html):
    assert html in shown(tmp_path, typed)


def test_a_title_has_formulas_and_is_otherwise_plain_text(tmp_path):
    html = title(saved(tmp_path, '"Mine"', "'''Snell's <b> *and* $\\lambda'/4$'''"))
    assert html.startswith("Snell’s &lt;b&gt; *and* <span")
    assert "<mi>&#x3BB;</mi>" in html


def test_a_picture_is_embedded_as_an_image_where_its_scripts_cannot_run(tmp_path):
    (tmp_path / "my 5 mm prism (1).svg").write_bytes(SVG)
    html = shown(tmp_path, '![A "prism"](my 5 mm prism (1).svg)')
    assert f'<img src="data:image/svg+xml;base64,{b64encode(SVG).decode()}" alt="A ' in html
    assert "<script" not in html


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("![A](missing.png)", "there is no picture .*missing.png"),
        ("![A](figure.pdf)", "as one of .svg, .png"),
        ("![A](empty.png)", "export it again"),
        ("![A](large.svg)", "smaller than 2 MB"),
        ("![A](https://example.org/a.png)", "beside the problem"),
        ('<img src="a.png">', r"write a picture as !\["),
        (r"$\SI{3}{GHz}$", "no package but amsmath"),
        (r"So \beta$ is", r"\\beta is outside a formula"),
        ("<<2 * n>>", "must hold one name"),
    ],
)
def test_words_that_cannot_be_shown_get_one_line_with_the_key(tmp_path, typed, words):
    (tmp_path / "empty.png").touch()
    (tmp_path / "large.svg").write_bytes(SVG * 30_000)
    with pytest.raises(ProblemError, match=rf"^03z_mine\.toml: statement: .*{words}[^\n]*$"):
        shown(tmp_path, typed)


@pytest.mark.parametrize("macro", ["beta", "theta", "nu", "frac12", "rho", "alpha", ",", "upsilon"])
@pytest.mark.parametrize("quotes", ['"', '"""'])
def test_tex_in_double_quotes_is_refused_unless_its_backslash_is_doubled(tmp_path, macro, quotes):
    with pytest.raises(
        ProblemError, match=r"toml: statement on line 4: double quotes .* between '"
    ):
        saved(tmp_path, STATEMENT, f"{quotes}<<n>> $\\{macro}${quotes}")
    doubled = saved(tmp_path, STATEMENT, f"{quotes}<<n>>\\nand \\u00b5 $\\\\{macro}${quotes}")
    assert doubled.statement == f"<<n>>\nand µ $\\{macro}$"


def test_a_verdict_follows_the_sheets_numbers(tmp_path):
    verdict = 'verdict = { if = "n > 1.5", then = "Dense", else = "Light" }\nanswer ='
    problem = saved(tmp_path, "answer =", verdict)
    assert [problem.parts[0].verdict({"n": n}) for n in (1.6, 1.4)] == ["Dense", "Light"]
    assert saved(tmp_path).parts[0].verdict({"n": 1.6}) == ""


def test_a_faulty_draft_has_a_label_and_moves_no_released_one(tmp_path, monkeypatch):
    monkeypatch.setattr(problem_module, "BANK", tmp_path)
    (tmp_path / "03a_later.toml").write_text("only_if_named = true\ntitle = ", "utf-16")
    (tmp_path / "03b_first.toml").write_text("# only_if_named = true\n" + MINE, "utf-8")
    (tmp_path / "notes.toml").write_bytes(b"\xff")
    labels = {label: path.stem for label, path in bank_paths().items()}
    assert labels == {"P0.1": "notes", "P3.1": "03b_first", "P3.2": "03a_later"}


def test_the_banks_pictures_are_all_embedded():
    pictured = {label: p for label, p in read_bank().items() if "![" in p.statement}
    assert pictured.keys() >= {"P3.3", "P9.2", "P11.3", "P12.1", "P12.4"}
    for problem in pictured.values():
        assert "<img src=" in text(problem.statement, problem, next(draws(problem, "test")))


def test_the_manuals_example_works(tmp_path):
    manual = (ROOT / "docs" / "writing-problems.md").read_text("utf-8")
    path = tmp_path / "02e_coating.toml"
    path.write_text(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1], "utf-8")
    problem = read_problem(path)
    values = next(draws(problem, "test"))
    assert values["l_mm"] == pytest.approx(74.948 / values["f_ghz"] / values["eps"] ** 0.25, 1e-4)
    assert all(text(words, problem, values) for _, words in problem.texts())


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('title = "Mine"', "", "needs title"),
        ("ask =", "asks =", "unknown key asks"),
        ("ask =", "figures = 0\nask =", "figures in part 1 must be from 1 to 9"),
        ("ask =", "wraps = -360\nask =", "write it as in wraps = 360"),
        ('"estimate"', '"guess"', "kind must be"),
        ("marks = 1", 'marks = "1"', "marks in part 1, step 1"),
        ("step = 0.01", "step = 0", "the number n must rise"),
        ("step = 0.01", "step = 0,01", "line 6"),
        ("Glass of <<n>>", "<<angle>>", "none of its numbers"),
        ("Glass of <<n>>", "Glass", "'n' is not defined"),
        ("is <<angle>>", "is <<angel>>", "<<angel>>"),
        ("asin(1 / n)", "asin(1 / n", "is no formula"),
        ("asin(1 / n)", "asin(9 / n)", "none of 300 draws"),
        ("asin(1 / n)", "10^400", "is not finite"),
        ("asin(1 / n)", "n + 1j", "is complex"),
        ('"angle = ', '"n = 2\\nangle = ', "n is set twice"),
        ('"angle = ', '"eta0 = 50 * n\\nangle = eta0 * ', "step 1 would replace eta0"),
        ('"angle = ', '"lambda = 2\\nangle = ', "cannot use the name lambda"),
        ('"angle = ', '"asin = 2\\nangle = ', "no quantity the name of a function"),
        ("asin(1 / n)", "2(n + 1)", r"is no formula.* every \*"),
        ("asin(1 / n)", "1,5 * n", "with a point"),
        ("asin(1 / n)", "ln(n)", "write log"),
        ("asin(1 / n)", "sqrt(n + 1j)", "use csqrt"),
        ("[numbers]", 'conditions = ["n > 1 & n < 2"]\n[numbers]', "write and, or"),
        ("[numbers]", '[numbers]\nconditions = ["n > 1"]', "move conditions above"),
        ("[numbers]", "f_ghz = 37\n[numbers]", r"f_ghz; put a number under \[numbers\]"),
        ("[numbers]", '[numbers]\nf = "37 GHz"', "the number f .* no quotes or unit"),
        ("[numbers]", "[numbers]\nf = [1, nan]", "the number f"),
        ("[numbers]", 'picture = "a.svg"\n[numbers]', r"picture; write !\["),
        ("[[part]]", "[part]", "double brackets"),
        ("marks = 1", "marks = 0.5", "must be a whole number"),
        ('"Mine"', '"Mine, <<n>>"', "title is the same on every sheet"),
        (STATEMENT, "'<<n>> is $n'$'", "statement: .*line 4.*text between '{3}"),
        ('answer = "angle"', "by_working = true", "by_working but no answer"),
        ("answer =", 'verdict = "$n$"\nanswer =', "verdict in part 1 goes into a spreadsheet"),
        ("answer =", 'verdict = { if = "m", then = "", else = "" }\nanswer =', "'m' is not"),
    ],
)
def test_a_mistake_in_a_file_gets_one_line_that_names_it(tmp_path, old, new, words):
    with pytest.raises(ProblemError, match=rf"^03z_mine\.toml: .*{words}[^\n]*$"):
        mine(tmp_path, old, new)


@pytest.mark.parametrize("unit", [r"$\mu$m", r"\Omega", "<<n>> m"])
def test_a_unit_is_plain_text(tmp_path, unit):
    with pytest.raises(ProblemError, match=r"03z_mine\.toml: unit in part 1 .* µm"):
        saved(tmp_path, 'answer = "angle"', f"answer = 'angle'\nunit = '{unit}'")
