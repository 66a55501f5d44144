"""What a formula may compute. Anything else is refused before it is evaluated, so a formula runs no foreign code."""

import ast
import re
from types import SimpleNamespace
from typing import Any

import numpy as np

from replic.core.errors import InputError, suggestion

_ELEMENTWISE = {name: getattr(np, name) for name in ("log", "log1p", "log2", "log10", "exp", "sqrt", "abs", "arcsinh")}
_OF_FORMULAIC = ("I", "C", "center", "scale", "poly", "bs", "cr", "Treatment")
FUNCTIONS = (*_ELEMENTWISE, *_OF_FORMULAIC)
CONTEXT: dict[str, Any] = {**_ELEMENTWISE, "np": SimpleNamespace(**_ELEMENTWISE)}

_SYNTAX = (
    *(ast.Expression, ast.BinOp, ast.UnaryOp, ast.Compare, ast.Constant, ast.List, ast.Tuple, ast.keyword, ast.Load),
    *(ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.Mod, ast.FloorDiv, ast.BitAnd, ast.BitOr),
    *(ast.UAdd, ast.USub, ast.Invert, ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE),
)


def columns_in(expression: str) -> list[str]:
    """The columns that an expression reads. Names with spaces are written between backticks."""
    quoted: dict[str, str] = {}

    def alias(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        quoted[f"_quoted_{len(quoted)}"] = match[1]
        return f"_quoted_{len(quoted) - 1}"

    try:
        tree = ast.parse(re.sub(r"""'[^']*'|"[^"]*"|`([^`]*)`""", alias, expression).strip(), mode="eval")
    except SyntaxError as error:
        raise InputError(f"cannot read {expression!r}: {error.msg}") from None
    return list(dict.fromkeys(quoted.get(name, name) for name in _names(tree, expression)))


def _names(node: ast.AST, expression: str) -> list[str]:
    if isinstance(node, ast.Name):
        return [node.id]
    children: list[ast.AST]
    if isinstance(node, ast.Call):
        function = ast.unparse(node.func)
        if function not in FUNCTIONS and function.removeprefix("np.") not in _ELEMENTWISE:
            raise InputError(f"a formula cannot call {function!r}; {suggestion(function, FUNCTIONS)}")
        children = [*node.args, *node.keywords]
    elif isinstance(node, ast.BitXor):
        raise InputError(f"in {expression!r}, write a power as ** rather than ^")
    elif isinstance(node, _SYNTAX):
        children = list(ast.iter_child_nodes(node))
    else:
        raise InputError(
            f"{expression!r} is not allowed in a formula: use arithmetic, comparisons and {', '.join(FUNCTIONS)}; "
            "put a column name with dots or spaces between backticks"
        )
    return [name for child in children for name in _names(child, expression)]
