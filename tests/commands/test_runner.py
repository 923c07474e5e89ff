"""The runner reports each check as a result, so that no tool has to read what a notebook prints."""

import nbformat

from dustline.cli.runner import run_and_check
from tools.refresh import refresh

CHECKS = """
from dustline import course
course.use_style(quiet=True)
course.quoted("A third", {"0.333": 1 / 3})
course.agree("One and two", 1, 2)
print("✗ is only printed here")
"""


def notebook_of(source, folder):
    path = folder / "04_trial.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)]), path)
    return path


def test_quiet_and_failed_checks_are_results_and_printed_text_is_not(tmp_path):
    outcome = run_and_check([notebook_of(CHECKS, tmp_path)], tmp_path)
    assert [result.has_passed for result in outcome.results] == [True, False]
    assert [result.words for result in outcome.failures] == ["One and two: they differ by 1 in 2"]


def test_refresh_saves_no_notebook_whose_check_fails_and_says_what_to_run(tmp_path, capsys):
    source = "from dustline.course import checks; checks.failed('04_new differs', figure='04_new')"
    path = notebook_of(source, tmp_path)
    before = path.read_bytes()
    assert not refresh(path, references=False)
    assert path.read_bytes() == before
    assert "make chapter CHAPTER=4 REFERENCES=1" in capsys.readouterr().err


def test_refresh_keeps_an_edit_that_was_saved_during_the_run(tmp_path):
    path = notebook_of("import pathlib; pathlib.Path('04_trial.ipynb').write_text('new')", tmp_path)
    assert not refresh(path, references=False)
    assert path.read_text() == "new"
