"""The build refuses what a page could not show truly."""

import os
import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure

from dustline import course
from dustline.cli.runner import read_notebook
from dustline.course.files import notebook_paths, write_whole
from tools.book import HERE, ROOT, BookError
from tools.book.explorers.grid import choose_stops
from tools.book.explorers.replay import record
from tools.book.extensions.linebreak import broken
from tools.book.output_folder import has_solutions, replace_book
from tools.book.page_python.kernel import Screen
from tools.book.pages import sources as pages
from tools.book.pages.chapter import Chapter
from tools.book.pages.markup import with_page_links
from tools.book.pages.notebook_cells import explorers_in, has_tag, is_stand_in
from tools.book.pictures.phone_layout import make_narrow

LESSONS = [path for path in notebook_paths() if "01" <= path.name < "A"]


def test_a_picture_needs_a_description(tmp_path):
    notebook = read_notebook(LESSONS[0])
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    next(output for output in outputs if "image/png" in output.get("data", {})).metadata = {}
    nbformat.write(notebook, tmp_path / "01_lesson.ipynb")
    with pytest.raises(BookError, match=r"lesson.ipynb, cell \d+ has a picture with no descr"):
        Chapter(tmp_path / "01_lesson.ipynb")


def page_of(path, **options):
    """The page's source, with no explorer recorded and no figure redrawn."""
    chapter, cells = Chapter(path), read_notebook(path).cells
    names = re.findall(r"<Figure ([\w-]+)>", str(cells))
    replay = {"name": "", "controls": [], "panels": [], "frames_per_file": 1, "curve_steps": 1}
    return chapter.page([replay] * 9, {name: {"slide": "a.svg"} for name in names}, **options)


def test_a_still_at_other_settings_stays_beside_its_explorer():
    def cell(settings, *tags):
        source = f'explorer.still("name", alt_text="words"{settings})'
        return nbformat.v4.new_code_cell(source, metadata={"tags": list(tags)})

    assert is_stand_in(cell(""))
    assert not is_stand_in(cell(", angle_deg=40"))
    assert not is_stand_in(cell("", "keep-still"))


def test_without_solutions_a_page_keeps_its_exercises_and_has_no_line_of_a_solution():
    def lines(cells):
        return {line for cell in cells for line in cell.source.splitlines() if len(line) > 30}

    cells = read_notebook(LESSONS[0]).cells
    solutions = [cell for cell in cells if has_tag(cell, "solution")]
    secret = lines(solutions) - lines(cell for cell in cells if cell not in solutions)
    whole, bare = page_of(LESSONS[0]), page_of(LESSONS[0], with_solutions=False)
    assert sum(line in whole for line in secret) > 10
    assert [line for line in secret if line in bare] == []
    assert 'class="final"' not in bare
    assert bare.count("data-exercise=") == whole.count("data-exercise=") > 3


def test_a_changed_number_stops_the_build_before_anything_is_run(tmp_path, monkeypatch):
    notebook = read_notebook(LESSONS[0])
    cell = next(c for c in notebook.cells if re.search(r"(?m)^### Example.*\n[^#]*=\d\.", c.source))
    cell.source = re.sub(r"(=\d\.\d+)", r"\g<1>77", cell.source, count=1)
    nbformat.write(notebook, tmp_path / "01_lesson.ipynb")
    monkeypatch.setattr(pages, "notebook_paths", lambda: [tmp_path / "01_lesson.ipynb"])
    with pytest.raises(BookError, match=r"lesson.ipynb: cell \d+ says \d\.\d+77,"):
        pages.write_pages(tmp_path, tmp_path, map_chapters=None)


def test_a_number_changed_in_the_text_and_in_its_check_stops_it_too(tmp_path):
    code = 'from dustline import course\ncourse.quoted("Example", {"0.34": 1 / 3})'
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), tmp_path / "a"
    )
    with pytest.raises(BookError, match=r"cell 1 fails its check: Example: .*0.34.*0.333"):
        explorers_in(tmp_path / "a", on_figure=print)


def test_only_a_built_book_is_replaced_and_what_was_added_to_it_stays(tmp_path):
    def build(page, folder):
        write_whole(tmp_path / "built" / "notebooks" / page, b"")
        replace_book(tmp_path / "built", folder, with_solutions=False)

    build("old.html", out := tmp_path / "out")
    (out / "CNAME").touch()
    build("new.html", out)
    assert {path.name for path in out.glob("notebooks/*")} == {"new.html"}
    assert (out / "CNAME").exists()
    assert not has_solutions(out)

    write_whole(mine := tmp_path / "home" / "thesis" / "notebooks" / "mine.ipynb", b"mine")
    home = dict.fromkeys(["HOME", "USERPROFILE"], str(tmp_path / "home"))
    command = [sys.executable, "-m", "tools.book", "--out=~/thesis"]
    run = subprocess.run(command, cwd=ROOT, env=os.environ | home, capture_output=True, text=True)
    assert f"{mine.parents[1]} is not a built book" in run.stderr
    assert (run.returncode, mine.read_bytes()) == (1, b"mine")


@pytest.mark.parametrize(
    ("tex", "rows"),
    [
        (r"aaaa=bbbb, \qquad cccc=dddd", ["aaaa=bbbb,", "cccc=dddd"]),
        (r"a=bbbbbbbbb=-cccccccc", ["a&=bbbbbbbbb", "&=-cccccccc"]),
        (r"(aaa-aaaa)=(b-bbbb)", ["&(aaa-aaaa)", r"&\quad=(b-bbbb)"]),
        (r"a=bbbbb+(c-dddd)", ["&a=bbbbb", r"&\qquad+(c-dddd)"]),
        (r"\frac{aaaaaa=b}{cccccc+d}", [r"&\frac{aaaaaa=b}{cccccc+d}"]),
    ],
)
def test_a_wide_formula_breaks_between_statements_then_at_equals_then_at_sums(tex, rows):
    lines = broken(tex, lambda line: len(re.sub(r"\\q?quad\{\}", "", line)) <= 12)
    lines = re.sub(r"\\(begin|end)\{\w+\}|\{\}| ", "", lines)
    assert lines.split(r"\\[0.3em]") == rows


def test_no_formula_of_the_course_gains_or_loses_a_symbol_when_it_is_broken():
    layout = r"\\(?:begin|end)\{(?:aligned|gathered)\}|\\\\(?:\[.*?\])?|\\q?quad|\{\}|[&\s]"
    implied = r"\\times(?=\\exp|\\begin)"
    for path in LESSONS:
        text = "".join(c.source for c in read_notebook(path).cells if c.cell_type == "markdown")
        for tex in re.findall(r"(?s)\$\$(.*?)\$\$", text):
            lines = broken(tex.strip(), lambda line: len(line) < 40)
            before, after = (re.sub(implied, "", re.sub(layout, "", t)) for t in (tex, lines))
            assert after == before


def test_on_a_phone_panels_are_stacked_with_their_numbers_and_scales_and_legible_type():
    figure = Figure(figsize=(7.5, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    (curve,) = right.plot([0, 1], [2, 3])
    left.set_ylabel("Loss (dB)")
    course.label(right, 0.5, 2.5, "a curve")
    figure.draw_without_rendering()
    px_per_point = 350 / make_narrow(figure).width / 72
    assert right.bbox.y1 < left.bbox.y0
    assert curve.get_xydata().tolist() == [[0, 2], [1, 3]]
    assert right.get_ylabel() == "Loss (dB)"
    texts = [*right.texts, *right.get_yticklabels(), right.yaxis.label]
    assert len(texts) > 4
    assert min(text.get_fontsize() for text in texts) * px_per_point > 11


def built(folder, index):
    """Sphinx's complaints, and the links of a page that may refer to one small chapter."""
    chapter = "# Two\n\n## Example 2.1: Snell's law, again\n\n"
    chapter += "$$a \\tag{2.1; paper 15, 16}$$\n\n$$b \\tag{2.2}$$\n"
    chapter += '\n<figure id="figure-2-1"></figure>\n'
    index = f"# One\n\n## A Place\n\n{index}\n\n```{{toctree}}\n:hidden:\ntwo\n```\n"
    for name, text in {"index": index, "two": chapter}.items():
        (folder / f"{name}.md").write_text(with_page_links(text), encoding="utf-8")
    command = [sys.executable, "-m", "sphinx", "-q", "-c", HERE, folder, folder / "html"]
    complaints = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stderr
    article = (folder / "html" / "index.html").read_text("utf-8").split("<article")[1]
    links = r'<a class="reference internal" href="([^"]*)">(?:<span[^>]*>)?([^<]*)'
    return complaints, re.findall(links, article.split("</article>")[0])


def test_citations_and_jupyters_anchors_become_links(tmp_path):
    text = "Eqs\n(2.1) and (2.2), not (2.1), `Eq. (2.1)` or the paper's Eq. 15. "
    text += (
        "[Far](two.ipynb#Example-2.1:-Snell's-law,-again) and [near](#A-Place). Figure 2.1, 0.5."
    )
    complaints, links = built(tmp_path, text)
    assert not complaints
    assert links == [
        ("two.html#eq-2-1", "Eqs\N{NO-BREAK SPACE}(2.1)"),
        ("two.html#eq-2-2", "(2.2)"),
        ("two.html#example-2-1-snell-s-law-again", "Far"),
        ("#a-place", "near"),
        ("two.html#figure-2-1", "Figure\N{NO-BREAK SPACE}2.1"),
    ]
    chapter = (tmp_path / "html" / "two.html").read_text("utf-8")
    assert 'id="eq-2-1"' in chapter
    assert "(2.1) <small>paper 15, 16</small>" in chapter


def test_only_a_long_formula_in_a_sentence_may_break_and_never_within_a_bracket(tmp_path):
    pieces = [r"t(z=0)={}", r"\sum_{i=1}(0.5270-0.7071)/(0.5270+0.7071)={}", "-0.146"]
    complaints, _ = built(tmp_path, f"$a=b$ and ${''.join(pieces).replace('{}', '')}$.")
    assert not complaints
    page = (tmp_path / "html" / "index.html").read_text("utf-8")
    assert re.findall(r'data-tex="(.*?)"', page) == ["a=b", *pieces]


def test_a_citation_a_link_or_a_formula_that_is_broken_is_named(tmp_path):
    text = r"Eq. (2.3), Figure 2.2, [this](two.ipynb#Nowhere) and $\nonsense$."
    complaints, _ = built(tmp_path, text)
    for words in ("no Eq. (2.3)", "no Figure 2.2", "nowhere", r"cannot typeset \nonsense"):
        assert words in complaints


@pytest.mark.parametrize(
    ("at_the_end", "reason"),
    [
        (lambda: {"y": ([0], [1 / 0])}, "ZeroDivisionError"),
        (lambda: {"y": ([0], [np.nan])}, "has a NaN"),
        (lambda: {"z": ([0], [0])}, "labels changed"),
    ],
)
def test_a_model_must_work_at_every_point_of_the_grid(tmp_path, at_the_end, reason):
    def model(size):
        return "", at_the_end() if size == 10 else {"y": ([0], [size])}

    explorer = course.Explorer(model, [{}], size=course.slider("size (m)", 0, 10, 1, 1))
    with pytest.raises(BookError, match=f"lesson-1 fails at {{'size': 10.0}}: .*{reason}"):
        record(explorer, tmp_path / "lesson-1")


def test_sliders_get_round_stops_and_those_that_the_text_names():
    controls = {
        "time": course.clock(),
        "angle": course.slider("angle (°)", 0, 90, 40, 0.5, stops=[63.5]),
        "size": course.slider("size (m)", 1e-6, 1, 1e-3),
        "count": course.slider("count", 1, 3, 1, 1),
    }
    grid = choose_stops(controls, affordable_states=1)
    assert list(grid) == ["angle", "size", "count", "time"]
    assert len(grid["angle"]) == 7
    assert {stop for stop in grid["angle"] if stop % 5} == {63.5}
    assert grid["size"] == [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1]
    assert grid["count"] == [1, 2, 3]
    assert 2500 < np.prod([len(stops) for stops in choose_stops(controls, 5000).values()]) <= 5000


def test_without_chromium_it_says_so_in_one_line(tmp_path):
    env = {name: value for name, value in os.environ.items() if name != "CHROMIUM"}
    command, env["PATH"] = [sys.executable, "-m", "tools.book.pdf"], str(tmp_path)
    run = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
    assert run.returncode == 1
    assert re.fullmatch(r"The PDF was not written: .*no chromium.*set CHROMIUM.*\n", run.stderr)


def test_printing_nothing_sends_the_page_nothing():
    """An endless loop of such messages would leave the page no time for Stop."""
    shown = []
    print("", "a", sep="", end="", file=Screen(shown.append))
    assert shown == ["a"]
