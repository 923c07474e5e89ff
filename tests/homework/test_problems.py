"""Every problem's own steps against an independent route, and the promise that a seed makes."""

import ast
import json
import re
from itertools import islice

import numpy as np
import pytest
import scipy

import dustline as dl
from support import homework_seeds
from support.folders import RELEASED
from support.saved_notebooks import LESSONS
from tools.problems.writing.draws import (
    CALCULATOR,
    CONSTANTS,
    UnfitError,
    _numbers,
    draws,
    rounded,
    solved,
)
from tools.problems.writing.problem import bank_paths, read_bank, read_problem

DRAWS = 200
PROBLEMS = read_bank()
each_problem = pytest.mark.parametrize("problem", PROBLEMS.values(), ids=lambda p: p.name)
RELEASES = sorted(RELEASED.glob("*/homework"))
PROMISED = {
    f"{folder.parent.name}-{record['name']}": (label, record)
    for folder in RELEASES
    for label, record in json.loads((folder / "seeds.json").read_bytes()).items()
}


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


def assert_keeps(problem, record):
    """Words may be mended, and a part may gain an answer."""
    for now, then in zip(homework_seeds.sheets(problem), record["sheets"], strict=True):
        assert now["numbers"] == pytest.approx(then["numbers"], rel=1e-12)
        kept = {letter: now["answers"].get(letter) for letter in then["answers"]}
        assert kept == pytest.approx(then["answers"], rel=1e-7)
    advice = "a new condition, tolerance or answer has changed which draws are passed over"
    assert homework_seeds.passed_over(problem) == record["passed_over"], advice


@pytest.mark.parametrize(("label", "record"), PROMISED.values(), ids=PROMISED)
def test_a_released_seed_keeps_its_labels_numbers_and_answers(label, record):
    assert bank_paths()[label].stem == record["name"]
    assert_keeps(PROBLEMS[label], record)


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.parent.name)
def test_a_releases_own_files_still_open_and_give_its_sheets(folder):
    paths = sorted(folder.glob("bank/*.toml"))
    assert paths
    for path in paths:
        assert_keeps(read_problem(path), PROMISED[f"{folder.parent.name}-{path.stem}"][1])


# Three figures of this phase are whole degrees, and 20.3% of all its fit draws round to 174.
# Its numbers were released, so they cannot be spread wider.
EASIER_TO_GUESS = {("01c_soil_by_standing_wave", "phase_deg"): 0.21}


def best_guess(part, drawn):
    """The share of sheets that one number passes: a range's lower end, or a rounded answer."""
    answers = np.array([values[part.answer] for values in drawn])
    tolerances = np.array([part.tolerance(answer) for answer in answers])
    low, high = answers - tolerances, answers + tolerances
    roundings = np.array([rounded(answer, part.figures) for answer in answers])
    guesses = np.unique([low, roundings])[:, None]
    passes = ((low <= guesses) & (guesses <= high)) | (guesses == roundings)
    return passes.mean(axis=1).max()


@each_problem
def test_no_fixed_guess_passes_on_more_than_a_fifth_of_sheets(problem):
    drawn = first(999, problem)
    for part in (part for part in problem.parts if part.answer and not part.by_working):
        most = EASIER_TO_GUESS.get((problem.name, part.answer), 0.2)
        assert best_guess(part, drawn) <= most, part.answer


@each_problem
def test_a_verdict_is_the_one_that_the_keys_fixed_words_argue_for(problem):
    drawn = first(DRAWS, problem)
    for part in problem.parts:
        assert len({part.verdict(values) for values in drawn}) == 1, part.ask


@each_problem
def test_a_numerical_part_that_asks_a_second_question_records_a_verdict(problem):
    second = r"[.?] (Does|Would|Which|Can|Could|Should|Say|Suggest|Compare) |: (was|does) |verdict"
    values = first(1, problem)[0]
    for part in (part for part in problem.parts if part.answer):
        if re.search(second, " ".join(part.ask.split())):
            assert part.verdict(values), part.ask


@each_problem
def test_a_part_records_the_figures_that_it_asks_for_and_an_angle_that_wraps(problem):
    for part in (part for part in problem.parts if part.answer):
        ask = " ".join(part.ask.split())
        assert (part.figures > 3) == bool(re.search(r"to (four|five|six) figures", ask)), ask
        assert bool(part.wraps) == bool(re.search("between 0°? and 360", ask)), ask


def test_the_stop_bands_edge_refuses_a_band_that_is_centred_in_wavelength():
    part = PROBLEMS["P10.3"].parts[2]
    for values in first(DRAWS, PROBLEMS["P10.3"]):
        wrong, right = values["middle_nm"] * (1 + values["half"]), values[part.answer]
        assert abs(wrong - right) > 1.2 * part.tolerance(right)


def test_another_seed_gives_other_numbers_but_another_spelling_of_a_letter_does_not():
    problem = PROBLEMS["P2.3"]
    assert first(3, problem, "caf\u00e9") == first(3, problem, "cafe\u0301") != first(3, problem)
