"""Gives a cell's arithmetic the 64-bit integers that it would have in a notebook.

NumPy's integers have 32 bits in WebAssembly, so np.array([37]) * 10**9 would overflow in silence.
Each operation is therefore done in 64 bits. A result that fits goes back to 32, because functions
such as np.repeat accept no wider counts there.
"""

import ast
import operator
from typing import Any

import numpy as np

_OPERATORS = {
    ast.Add: "iadd",
    ast.Sub: "isub",
    ast.Mult: "imul",
    ast.MatMult: "imatmul",
    ast.Pow: "ipow",
    ast.LShift: "ilshift",
}
_FUNCTIONS = {"add", "subtract", "multiply", "power", "square", "dot", "outer"}
_FUNCTIONS |= {"sum", "cumsum", "prod", "cumprod"}
_LIMITS = np.iinfo(np.int32)
_NUMPYS = (np.ndarray, np.integer)


def _wide(value: Any) -> Any:
    if isinstance(value, _NUMPYS) and value.dtype == np.int32:
        return value.astype(np.int64)
    return value


def _wide_argument(value: Any) -> Any:
    """NumPy's functions would turn Python's own integers into 32-bit ones."""
    if isinstance(value, int | list | tuple | range):
        return _wide(np.asarray(value))
    return _wide(value)


def _narrow(value: Any) -> Any:
    is_wide = isinstance(value, _NUMPYS) and value.dtype == np.int64
    if is_wide and np.all((value >= _LIMITS.min) & (value <= _LIMITS.max)):
        return value.astype(np.int32)
    return value


def _in_place(operation: str, target: Any, value: Any) -> Any:
    """`target *= value` and the like. An array stays the same object if the result fits in it."""
    wide = _wide(target)
    result = getattr(operator, operation)(wide, value)
    if wide is target:
        return result
    result = _narrow(result)
    if isinstance(target, np.ndarray) and result.dtype == target.dtype:
        target[...] = result
        return target
    return result


# The rewritten code calls these, so they must be among its builtins.
HELPERS = {helper.__name__: helper for helper in (_wide, _wide_argument, _narrow, _in_place)}


def _call(helper: Any, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(helper.__name__, ast.Load()), list(arguments), [])


class _Widener(ast.NodeTransformer):
    def visit_MatchValue(self, node: ast.MatchValue) -> ast.AST:
        return node  # the 1 + 2j of a `case` must stay a literal

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if type(node.op) not in _OPERATORS:
            return node
        node.left, node.right = _call(_wide, node.left), _call(_wide, node.right)
        return ast.copy_location(_call(_narrow, node), node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        if type(node.op) not in _OPERATORS or not isinstance(node.target, ast.Name):
            return node
        operation = ast.Constant(_OPERATORS[type(node.op)])
        result = _call(_in_place, operation, ast.Name(node.target.id, ast.Load()), node.value)
        return ast.copy_location(ast.Assign([node.target], result), node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.func, ast.Attribute) or node.func.attr not in _FUNCTIONS:
            return node
        owner = node.func.value
        if not isinstance(owner, ast.Name) or owner.id not in ("np", "numpy"):
            node.func.value = _call(_wide, owner)
        elif node.args and not isinstance(node.args[0], ast.Starred):
            node.args[0] = _call(_wide_argument, node.args[0])
        return ast.copy_location(_call(_narrow, node), node)


def with_wide_integers(tree: ast.Module) -> ast.Module:
    return ast.fix_missing_locations(_Widener().visit(tree))
