"""The build refuses what a page could not show truly."""

import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from tools.book import HERE, ROOT, BookError
from tools.book.cells import shows_explorer
from tools.book.chapter import Chapter
from tools.book.grid import choose_stops
from tools.book.markup import with_page_links
from tools.book.replay import record

from browser.driver import LESSONS
from dustline import course
from dustline.cli.runner import read_notebook


def test_a_picture_needs_a_description(tmp_path):
    notebook = read_notebook(LESSONS[0])
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    next(output for output in outputs if "image/png" in output.get("data", {})).metadata = {}
    nbformat.write(notebook, tmp_path / "01_lesson.ipynb")
    with pytest.raises(BookError, match=r"lesson.ipynb, cell \d+ has a picture with no descr"):
        Chapter(tmp_path / "01_lesson.ipynb")


def test_a_still_stays_beside_its_explorer_only_if_its_cell_is_tagged(tmp_path):
    notebook = read_notebook(LESSONS[0])
    stills = [cell for cell in notebook.cells if ".still(" in cell.source]
    for cell in stills:
        cell.metadata.tags = ["hide-input"]
    stills[0].metadata.tags.append("keep-still")
    notebook.cells = [cell for cell in notebook.cells if not shows_explorer(cell)]
    nbformat.write(notebook, tmp_path / "01_lesson.ipynb")
    kinds = re.findall(r'<div class="(still.*)">', Chapter(tmp_path / "01_lesson.ipynb").page([]))
    assert kinds == ["still"] + ["still stand-in"] * (len(stills) - 1)


def built(folder, index):
    """Sphinx's complaints, and the links of a page that may refer to one small chapter."""
    chapter = "# Two\n\n## Example 2.1: Snell's law, again\n\n"
    chapter += "$$a \\tag{2.1; paper 15, 16}$$\n\n$$b \\tag{2.2}$$\n"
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
    text += "[Far](two.ipynb#Example-2.1:-Snell's-law,-again) and [near](#A-Place)."
    complaints, links = built(tmp_path, text)
    assert not complaints
    assert links == [
        ("two.html#eq-2-1", "Eqs\N{NO-BREAK SPACE}(2.1)"),
        ("two.html#eq-2-2", "(2.2)"),
        ("two.html#example-2-1-snell-s-law-again", "Far"),
        ("#a-place", "near"),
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
    complaints, _ = built(tmp_path, r"Eq. (2.3), [this](two.ipynb#Nowhere) and $\nonsense$.")
    for words in ("there is no Eq. (2.3)", "nowhere", r"cannot typeset \nonsense"):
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
