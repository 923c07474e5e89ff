"""The text's equation numbers, links and decimals are right."""

import re

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from tools.lessons.arithmetic import wrong_sums
from tools.lessons.prose import TAG, faults_in

from dustline.course.exercises.answers import ANSWERS
from dustline.course.files import notebook_paths
from dustline.study.equations import equations
from saved import CHAPTERS, cells, each_chapter, each_lesson, prose


def tags(number):
    return re.findall(TAG, prose(number))


def cited_equations(text):
    """What follows Eq. or Eqs in brackets, as in "Eqs (1.2), (1.3) and (2.4)"."""
    runs = re.findall(r"Eqs?\.?\s((?:\(\w+\.\d+\)(?:, | and | or | to |-)?)+)", text)
    return [name for run in runs for name in re.findall(r"\((.*?)\)", run)]


def anchors(number):
    headings = re.findall(r"^#+ (.*)", prose(number), re.MULTILINE)
    return {heading.strip().replace(" ", "-") for heading in headings}


@each_chapter
def test_equations_are_numbered_by_chapter_and_in_order(number):
    ours = [name for name, _ in tags(number)]
    assert len(ours) == prose(number).count(r"\tag"), "a tag is not of the form {4.7; paper 22}"
    assert ours == [f"{number.lstrip('0') or 0}.{n}" for n in range(1, len(ours) + 1)]


@each_chapter
def test_every_equation_that_is_cited_exists(number):
    text = "\n".join(cell.source for cell in CHAPTERS[number].cells)
    known = {name for chapter in CHAPTERS for name, _ in tags(chapter)}
    assert set(cited_equations(text)) <= known
    assert not re.findall(r"Eqs?\.? \d+\.\d+", text), "our numbers go in brackets"
    assert all(1 <= int(n) <= 32 for n in re.findall(r"Eqs?\.? (\d+)", text))


@each_chapter
def test_a_bare_number_is_said_to_be_the_papers(number):
    lesson = prose(number).partition("# What the paper prints")[0]
    bare = re.findall(r".{0,20}(?<!paper's )(?<![Ii]ts )Eqs?\.? \d+", lesson)
    assert number == "A" or not bare


def test_hints_cite_no_equation_by_number():
    """They serve every release's notebooks, and those number their equations differently."""
    for name, task in ANSWERS.items():
        replies = [*task.hints, *getattr(task, "slips", {}).items()]
        assert not re.search(r"Eqs?\.? \(?\d", str(replies)), name


def test_each_of_the_papers_equations_stands_once_where_the_table_says():
    homes = [
        (int(theirs), int(number))
        for number in CHAPTERS
        for _, listed in tags(number)
        for theirs in re.findall(r"\d+", listed)
    ]
    assert sorted(homes) == [(equation.number, equation.chapter) for equation in equations()]


@each_chapter
def test_every_example_exercise_and_figure_that_is_named_exists(number):
    everything = "\n".join(map(prose, CHAPTERS))
    for kind in ("Exercise", "Example"):
        known = set(re.findall(rf"^#+ {kind} (\d+\.\d+)", everything, re.MULTILINE))
        named = re.findall(rf"{kind} (\d+\.\d+)", prose(number), re.IGNORECASE)
        assert set(named) <= known
    captions = re.findall(r"^\*\*Figure (\w+\.\d+)", everything, re.MULTILINE)
    assert set(re.findall(r"Figures? (\w+\.\d+)", prose(number))) <= set(captions)


@each_chapter
def test_every_link_to_a_chapter_leads_to_its_place(number):
    files = {path.name for path in notebook_paths()}
    for file, place in re.findall(r"\]\((\w+\.ipynb)?(?:#([^)]+))?\)", prose(number)):
        assert not file or file in files
        assert not place or place in anchors(file.partition("_")[0] or number)


@each_chapter
def test_a_decimal_in_the_prose_is_printed_or_checked_or_declared_as_given(number):
    assert faults_in(CHAPTERS[number].cells) == []


def small_lesson(**changes):
    words = {"given": "1.5", "first": "0.333", "whole": "89", "power": "-7", "again": "0.333"}
    words |= changes
    opening = "In Eq. (1.2), Figure 1.3 and `x = 9.9`, $n={given}$ gives {first}, or {whole}%."
    filler = [new_markdown_cell("Words."), new_code_cell("pass")] * 2
    return [
        new_markdown_cell("# 1. A lesson"),
        new_markdown_cell(opening.format(**words), metadata={"given": ["1.5"]}),
        new_markdown_cell(rf"Then $v=1.1\times10^{{{words['power']}}}$."),
        new_code_cell('course.quoted("It", {"0.333": a, "89": b, "1.1e-7": c})'),
        *filler,
        new_code_cell("print(d)", outputs=[new_output("stream", text="d = 0.482")]),
        new_markdown_cell(f"So 0.482 is more than {words['again']}."),
    ]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"first": "0.334"}, "cell 2 says 0.334"),
        ({"first": "0.482"}, "cell 2 says 0.482"),
        ({"first": "1.5"}, "cell 4 checks 0.333"),
        ({"whole": "88"}, "cell 4 checks 89"),
        ({"power": "-6"}, "cell 4 checks 1.1e-7"),
        ({"given": "0.333"}, "cell 2 lists 1.5"),
        ({"again": "0.33"}, "cell 10 says 0.33"),
    ],
)
def test_a_changed_number_would_be_found(change, fault):
    assert faults_in(small_lesson()) == []
    assert faults_in(small_lesson(**change))[0].startswith(fault)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (r"$1-0.485^2-0.515^2=0.50$", r"$1-0.485^2-0.485^2=0.50$"),
        (r"$0.0975\times0.01209=1.18$ mW", r"$0.0975\times0.01209=1.28$ mW"),
        (
            r"$$Z=50\,\frac{1+j2}{j}=100-j50\ \Omega.$$",
            r"$$Z=50\,\frac{1+j2}{j}=100+j50\ \Omega.$$",
        ),
        (r"$x=2, \qquad \sqrt{8}/2=1.41$", r"$x=2, \qquad \sqrt{9}/2=1.41$"),
    ],
)
def test_arithmetic_that_is_written_out_is_done_again(right, wrong):
    assert not list(wrong_sums(right))
    assert len(list(wrong_sums(wrong))) == 1


@each_lesson
def test_the_examples_are_numbered_in_order_and_their_numbers_are_checked(number):
    examples = re.findall(r"^#+ Example (\d+\.\d+)", prose(number), re.MULTILINE)
    assert examples == [f"{int(number)}.{n}" for n in range(1, len(examples) + 1)]
    code = "\n".join(cell.source for cell in cells(number, "code"))
    assert set(examples) == set(re.findall(r'course\.quoted\(\s*f?"Example (\d+\.\d+)', code))


def section(file, place):
    """The text under a heading, down to the next one that is no deeper."""
    text, title = prose(file.partition("_")[0]), re.escape(place).replace(r"\-", "[- ]")
    return re.search(rf"^(#+) {title}\n.*?(?=^(?!\1#)#+ |\Z)", text, re.MULTILINE | re.DOTALL)[0]


def test_the_glossary_is_in_order_and_each_link_leads_to_a_section_that_has_its_term():
    entries = re.findall(r"^- \*\*(.*?)\.\*\* (.*)", prose("B"), re.MULTILINE)
    terms = [term.lower() for term, _ in entries]
    assert len(terms) > 100
    assert terms == sorted(set(terms))
    astray = []
    for term, (_, meaning) in zip(terms, entries, strict=True):
        links = re.findall(r"\]\((\w+\.ipynb)#([^)]+)\)", meaning)
        assert links, term
        stem = re.match(r"[\w-]{1,7}", term)[0]
        astray += [(term, link) for link in links if stem not in section(*link).lower()]
    assert not astray
