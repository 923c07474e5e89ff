"""The committed notebooks, each under the number or letter that starts its file's name."""

import pytest

from dustline.cli.runner import read_notebook
from dustline.course.files import notebook_paths

CHAPTERS = {path.name.partition("_")[0]: read_notebook(path) for path in notebook_paths()}
each_chapter = pytest.mark.parametrize("number", CHAPTERS, ids="ch{}".format)
LESSONS = [number for number in CHAPTERS if number.isdigit() and int(number)]
each_lesson = pytest.mark.parametrize("number", LESSONS, ids="ch{}".format)


def cells(number, kind):
    return [cell for cell in CHAPTERS[number].cells if cell.cell_type == kind]


def outputs(number):
    return [output for cell in cells(number, "code") for output in cell.outputs]


def prose(number):
    return "\n\n".join(cell.source for cell in cells(number, "markdown"))
