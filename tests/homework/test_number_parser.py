"""The marking reads a number as the sheet and the web edition do; their tests have these cases."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.folders import DATA
from tools.common.number_parser import NumberError, decimal_mark_in, read_answer, read_number

NUMBERS = json.loads((DATA / "typed_numbers.json").read_bytes())
ANSWERS = json.loads((DATA / "typed_answers.json").read_bytes())


def reading(read, *arguments):
    try:
        return read(*arguments)
    except NumberError as error:
        return str(error)


def test_a_number_is_read_in_any_script_or_refused_with_the_reason():
    for case in NUMBERS:
        expected = case.get("refusal") or pytest.approx(complex(case["re"], case["im"]))
        assert reading(read_number, case["text"], case["unit"]) == expected, case


def test_an_answer_may_have_a_verdict_and_its_comma_is_read_as_in_the_others():
    for case in ANSWERS:
        mark = decimal_mark_in([case["text"], *case["others"]])
        assert reading(read_answer, case["text"], case["unit"], mark) == case["reading"], case


@given(st.text("0123٤۵.,٫،/ e-j%=(;no²½", max_size=12))
def test_any_text_is_a_finite_number_or_is_refused(text):
    found = reading(read_answer, text, "in mm", decimal_mark_in([text]))
    assert isinstance(found, str) or abs(found) < float("inf")
