"""The three kinds of exercise. Each has `hints`, mildest first, and `mark(answer)`."""

from .design import Design, Parameter
from .function import Function
from .question import Question

__all__ = ["Design", "Function", "Parameter", "Question"]
