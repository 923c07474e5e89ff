"""Each input of a lesson stands once, so no check blames a formula for a reader's new number."""

from unittest.mock import Mock

import matplotlib.pyplot as plt
import pytest

from dustline import course
from dustline.course import checks
from support.saved_notebooks import cells

NEW_INPUTS = {
    "01": {"frequency_ghz = 37": "frequency_ghz = 10", "1 / 1.68e-8": "1 / 3e-8"},
    "02": {"= 10, 0.001": "= 20, 0.002", "[dl.SAND, dl.SILT, dl.CLAY]": "[dl.CLAY, dl.SAND]"},
    "03": {"= 37, 45": "= 10, 30", "dl.CLAY], 10": "dl.CLAY, dl.SAND], 5"},
    "05": {"= 37, 10": "= 10, 5", "guess = 1": "guess = 2"},
    "09": {"= 4, 1": "= 9, 2", "frequency_ghz = 37": "frequency_ghz = 10"},
    "10": {"= 37, 10": "= 10, 5", "design_ghz = 37": "design_ghz = 30", "= 37, 35": "= 60, 50"},
}


@pytest.mark.parametrize("number", NEW_INPUTS)
def test_the_checks_and_solutions_still_pass(number, monkeypatch):
    monkeypatch.setattr(course, "use_style", Mock())
    monkeypatch.setattr(course, "Explorer", Mock())
    monkeypatch.setattr(course, "show", lambda figure, *_, **__: plt.close(figure))
    unused, names = dict(NEW_INPUTS[number]), {}
    with checks.recording() as results:
        for cell in cells(number, "code"):
            source = cell.source
            if "hide-input" not in cell.metadata.get("tags", []):
                for old in [old for old in unused if old in source]:
                    source = source.replace(old, unused.pop(old))
            exec(source, names)
    assert not unused
    assert len(results) > 10
    assert [result.line for result in results if not result.has_passed] == []
