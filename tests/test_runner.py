"""The runner reports each check as a result, so that no tool has to read what a notebook prints."""

import nbformat

from dustline.cli.runner import run_and_check

CHECKS = """
from dustline import course
course.use_style(quiet=True)
course.quoted("A third", {"0.333": 1 / 3})
course.agree("One and two", 1, 2)
print("✗ is only printed here")
"""


def test_quiet_and_failed_checks_are_results_and_printed_text_is_not(tmp_path):
    path = tmp_path / "one.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CHECKS)]), path)
    outcome = run_and_check([path], tmp_path)
    assert [result.has_passed for result in outcome.results] == [True, False]
    assert [result.words for result in outcome.failures] == ["One and two: they differ by 1 in 2"]
