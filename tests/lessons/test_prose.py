"""A number in a lesson's text that the code does not bear out is found."""

import re

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from dustline.course.exercises.answers import ANSWERS
from tools.lessons.arithmetic import wrong_sums
from tools.lessons.prose import faults_in


def test_hints_cite_no_equation_by_number():
    """They serve every release's notebooks, and those number their equations differently."""
    for name, task in ANSWERS.items():
        replies = [*task.hints, *getattr(task, "slips", {}).items()]
        assert not re.search(r"Eqs?\.? \(?\d", str(replies)), name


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
        ("$2+2=4$", "$2+2=1$"),
        ("$2+3=5$", "$2+3=4$"),
        ("$x=3.6=4$", "$x=3=4$"),
        (r"$7\times8=56$", r"$7\times8=0$"),
        (r"$7\times8=56$ km", r"$7\times8=0$ km"),
        (r"$7\times8=56$ m", r"$7\times8=560$ m"),
        (r"$0.30/20=15\text{ mm}$", r"$0.30/20=15\text{ cm}$"),
        ("$1/4=25$%", "$1/4=25$ more"),
        (r"$x=2, \qquad \sqrt{8}/2=1.41$", r"$x=2, \qquad \sqrt{9}/2=1.41$"),
    ],
)
def test_arithmetic_that_is_written_out_is_done_again(right, wrong):
    assert not list(wrong_sums(right))
    assert len(list(wrong_sums(wrong))) == 1


@pytest.mark.parametrize("given", [[6.25], "6.25", 6.25, ["6.25 GHz"], ["-6.25"], ["6.25e-3"]])
def test_a_malformed_given_gets_one_error_whose_cure_works(given):
    cells = [new_markdown_cell("At 6.25 GHz.", metadata={"given": given})]
    (fault,) = faults_in(cells)
    assert 'Write "given": ["6.25"]' in fault
    cells[0].metadata["given"] = ["6.25"]
    assert faults_in(cells) == []


def test_the_advice_keeps_what_is_given_already():
    (fault,) = faults_in([new_markdown_cell("From 1.5 to 2.45 GHz.", metadata={"given": ["1.5"]})])
    assert "The cell begins: From 1.5 to" in fault
    assert '"given": ["1.5", "2.45"]' in fault
