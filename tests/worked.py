"""The worked solution of each function exercise, lifted from its notebook without running that."""

import ast
import re

from saved import CHAPTERS, cells


def _bound(statement):
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {(name.asname or name.name).partition(".")[0] for name in statement.names}
    if isinstance(statement, ast.Assign):
        names = [node for target in statement.targets for node in ast.walk(target)]
        return {n.id for n in names if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return set()


def _used(statement):
    nodes = list(ast.walk(statement))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    local = {node.arg for node in nodes if isinstance(node, ast.arg)}
    if isinstance(statement, ast.FunctionDef):
        local |= {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return {name.id for name in names if isinstance(name.ctx, ast.Load)} - local


def worked_solution(exercise):
    """Source that defines `solution`, with all that it needs from the cells above it."""
    number = f"{int(exercise.partition('.')[0]):02}"
    assert number in CHAPTERS
    source = "\n".join(cell.source for cell in cells(number, "code"))
    statements = ast.parse(re.sub(r"(?m)^[%!].*", "", source)).body
    reveal = f"course.reveal('{exercise}'"
    (place,) = [i for i, line in enumerate(statements) if ast.unparse(line).startswith(reveal)]
    answer = statements[place].value.args[1]
    lines, needed = [f"solution = {ast.unparse(answer)}"], _used(answer)
    for statement in reversed(statements[:place]):
        if _bound(statement) & needed:
            lines.insert(0, ast.unparse(statement))
            needed = (needed - _bound(statement)) | _used(statement)
    return "\n".join(lines)


def defined(source):
    namespace = {}
    exec(source, namespace)
    return namespace["solution"]
