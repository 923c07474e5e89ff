"""Every problem's own steps against an independent route, and the promise that a seed makes."""

import ast
import hashlib
import json
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
import scipy
from tools.problems import ProblemError
from tools.problems.draws import CALCULATOR, CONSTANTS, UnfitError, _numbers, draws, rounded, solved
from tools.problems.problem import BANK, read_bank, read_problem

import dustline as dl
from saved import LESSONS

DRAWS = 200
PROBLEMS = read_bank()
each_problem = pytest.mark.parametrize("problem", PROBLEMS.values(), ids=lambda p: p.name)
PROMISED = json.loads((Path(__file__).parent / "data" / "promised_problems.json").read_bytes())


def first(count, problem, seed="test"):
    return list(islice(draws(problem, seed), count))


def checker(part):
    """A function that runs the part's check, and returns the value of its last line."""
    *lines, last = ast.parse(part.check).body
    body = compile(ast.Module(lines, []), "check", "exec")
    result = compile(ast.Expression(last.value), "check", "eval")
    return lambda names: exec(body, names) or eval(result, names)


@each_problem
def test_each_answer_agrees_with_an_independent_route_and_is_never_near_zero(problem):
    """A check knows the numbers and the earlier answers, but none of the working."""
    drawn, known = first(DRAWS, problem), [*problem.choices, *problem.readings]
    tools = CALCULATOR | CONSTANTS | {"dl": dl, "np": np, "scipy": scipy}
    for part in (part for part in problem.parts if part.answer):
        assert part.check, part.answer
        check = checker(part)
        for values in drawn:
            answer, given = values[part.answer], {name: values[name] for name in known}
            gap = abs(check(tools | given) - answer)
            assert gap <= part.tolerance(answer) / 2, (part.answer, answer, given)
        sizes = np.abs([values[part.answer] for values in drawn])
        assert sizes.min() > np.median(sizes) / 30, part.answer
        known.append(part.answer)


@each_problem
def test_a_class_gets_different_numbers_and_most_need_different_answers(problem):
    drawn = first(60, problem)
    assert len({tuple(values[name] for name in problem.stated) for values in drawn}) == 60
    spreads = []
    for part in (part for part in problem.parts if part.answer):
        answers = np.array([values[part.answer] for values in drawn])
        spreads.append(np.mean(abs(answers - answers[:, None]) > part.tolerance(answers)))
    assert max(spreads) > 0.75, "a neighbour's answers would mostly pass"


@each_problem
def test_enough_draws_are_fit_that_no_seed_can_run_out(problem):
    fit = 0
    for attempt in range(100):
        try:
            fit += bool(solved(problem, _numbers(problem, "test", 1, attempt)))
        except UnfitError:
            continue
    assert fit >= 25


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_lesson_has_the_four_kinds(lesson):
    problems = [p for p in PROBLEMS.values() if p.chapter == int(lesson)]
    kinds = [problem.kind for problem in problems]
    assert "derivation" in kinds
    assert "explanation" in kinds or "estimate" in kinds
    assert sum(p.kind == "application" and len(p.parts) >= 3 for p in problems) >= 2


def fingerprint(problem):
    """Of the question's words, and of thirty sheets' numbers and answers."""
    words = " ".join(" ".join([problem.statement, *(p.ask for p in problem.parts)]).split())
    names = sorted(problem.stated) + [part.answer for part in problem.parts if part.answer]
    numbers = [[str(rounded(values[name], 6)) for name in names] for values in first(30, problem)]
    return hashlib.sha256(json.dumps([words, numbers]).encode()).hexdigest()[:16]


@pytest.mark.parametrize("name", PROMISED)
def test_a_seed_gives_what_it_always_gave(name):
    advice = "a problem that changes takes a new name, and the old file stays"
    assert fingerprint(read_problem(BANK / f"{name}.toml")) == PROMISED[name], advice


def test_another_seed_gives_other_numbers_but_another_spelling_of_a_letter_does_not():
    problem = PROBLEMS["P2.3"]
    assert first(3, problem, "caf\u00e9") == first(3, problem, "cafe\u0301") != first(3, problem)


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


def mine(folder, old="", new="", encoding="utf-8"):
    (folder / "03z_mine.toml").write_bytes(MINE.replace(old, new).encode(encoding))
    return first(50, read_problem(folder / "03z_mine.toml"))


def test_a_draw_with_no_answer_or_one_that_rounding_would_spoil_is_passed_over(tmp_path):
    assert min(values["n"] for values in mine(tmp_path)) >= 1
    small_difference = mine(tmp_path, "asin(1 / n)", "c / 3e8 * n - 1")
    assert min(abs(values["n"] - 1) for values in small_difference) > 0.05


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(tmp_path, encoding):
    assert mine(tmp_path, "\n", "\r\n", encoding) == mine(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('title = "Mine"', "", "needs title"),
        ("ask =", "asks =", "unknown key asks"),
        ('"estimate"', '"guess"', "kind must be"),
        ("marks = 1", 'marks = "1"', "marks in part 1, step 1"),
        ("step = 0.01", "step = 0", "the number n must rise"),
        ("step = 0.01", "step = 0,01", "line 6"),
        ("Glass of <<n>>", "<<angle>>", "none of its numbers"),
        ("Glass of <<n>>", "Glass", "'n' is not defined"),
        ("is <<angle>>", "is <<angel>>", "<<angel>>"),
        ("asin(1 / n)", "asin(1 / n", "is no formula"),
        ("asin(1 / n)", "asin(9 / n)", "none of 300 draws"),
        ("asin(1 / n)", "n + 1j", "is complex"),
        ('"angle = ', '"n = 2\\nangle = ', "n is set twice"),
    ],
)
def test_a_mistake_in_a_file_gets_one_line_that_names_it(tmp_path, old, new, words):
    with pytest.raises(ProblemError, match=rf"^03z_mine\.toml: .*{words}[^\n]*$"):
        mine(tmp_path, old, new)
