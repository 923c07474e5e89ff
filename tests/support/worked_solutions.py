"""The worked solution of each function exercise, as source in which a test can plant slips."""

import ast

from support.saved_notebooks import CHAPTERS
from tools.book.page_python.cells_above import code_above, solution_of
from tools.book.page_python.namespace import names_set_by, names_taken_by


def worked_solution(exercise):
    """Source that defines `solution`, below the lesson's own definitions of what that uses."""
    cells = CHAPTERS[exercise.partition(".")[0].zfill(2)].cells
    *working, reveal = ast.parse(solution_of(exercise, cells)).body
    source = ast.unparse(working) + f"\nsolution = {ast.unparse(reveal.value.args[1])}"
    for statement in reversed(ast.parse(code_above(exercise, cells)).body):
        if names_taken_by(source).intersection(names_set_by(statement)):
            source = f"{ast.unparse(statement)}\n{source}"
    return source


def defined(source):
    namespace = {}
    exec(source, namespace)
    return namespace["solution"]
