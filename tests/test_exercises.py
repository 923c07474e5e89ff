import numpy as np
import pytest

from dustline import course
from dustline.course.answers import ANSWERS, Design


@pytest.fixture
def reply(capsys):
    def reply(exercise, answer):
        course.check(exercise, answer)
        return capsys.readouterr().out

    return reply


@pytest.mark.parametrize("exercise", ANSWERS)
def test_a_miss_gets_its_hint(reply, exercise):
    task = ANSWERS[exercise]
    if isinstance(task, Design):
        assert task.hint in reply(exercise, [7.7] * len(task.parameters))
        assert "cannot be built" in reply(exercise, [-1 + 1j] * len(task.parameters))
        return
    assert "right" in reply(exercise, 1.015 * task.expected())
    assert task.hint in reply(exercise, 1.3 * task.expected())
    for factor, hint in task.slips.items():
        assert hint in reply(exercise, factor * task.expected())


@pytest.mark.parametrize("answer", ["half", np.nan, [1, 2, 3], [[1], [1, 2]], {}, ...])
def test_an_answer_of_the_wrong_kind_is_no_traceback(reply, answer):
    assert "Give one number" in reply("1.1", answer)
    assert "Give the pair (permittivity, thickness_mm)" in reply("2.2", answer)


def test_metres_for_millimetres_are_noticed(reply):
    assert "in millimetres?" in reply("2.2", (1.943, 0.001453))


def test_a_wrong_solution_or_check_prints_the_line_that_fails_nbval(capsys):
    course.reveal("1.1", 0.5)
    course.agree("two routes", 1.001, 1, within=1e-4)
    course.agree("two routes", np.nan, 1)
    assert [line[0] for line in capsys.readouterr().out.splitlines()] == ["✗"] * 3
