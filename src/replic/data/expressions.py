"""What a formula may compute. Anything else is refused before it is evaluated, so a formula runs no foreign code."""

import ast
import re
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from replic.core.errors import InputError, suggestion
from replic.data.columns import select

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
    source, quoted = _aliased(expression)
    try:
        names = _names(ast.parse(source, mode="eval"), expression)
    except (SyntaxError, RecursionError, MemoryError) as error:
        raise InputError(
            f"cannot read {expression[:200]!r}: {getattr(error, 'msg', 'it is nested too deeply')}"
        ) from None
    return list(dict.fromkeys(quoted.get(name, name) for name in names))


def _aliased(expression: str) -> tuple[str, dict[str, str]]:
    """The expression as Python, with a plain name in place of each quoted one."""
    quoted: dict[str, str] = {}

    def alias(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        quoted[f"_quoted_{len(quoted)}"] = match[1]
        return f"_quoted_{len(quoted) - 1}"

    return re.sub(r"""'[^']*'|"[^"]*"|`([^`]*)`""", alias, expression).strip(), quoted


def _grows_without_bound(node: ast.BinOp) -> bool:
    """Python's own integers and sequences, unlike columns of numbers, can fill the memory."""
    sequences = any(
        isinstance(side, ast.List | ast.Tuple) or isinstance(getattr(side, "value", 0), str | bytes)
        for side in (node.left, node.right)
    )
    return sequences or (
        isinstance(node.op, ast.Pow) and not any(isinstance(part, ast.Name) for part in ast.walk(node))
    )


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
    elif isinstance(node, ast.BoolOp):
        raise InputError(f"in {expression!r}, write (a) & (b) for `and`, and (a) | (b) for `or`")
    elif isinstance(node, ast.BinOp) and _grows_without_bound(node):
        raise InputError(f"in {expression!r}, write a power of constants as a number, and do no arithmetic on text")
    elif isinstance(node, _SYNTAX):
        children = list(ast.iter_child_nodes(node))
    else:
        raise InputError(
            f"{expression!r} is not allowed in a formula: use arithmetic, comparisons and {', '.join(FUNCTIONS)}; "
            "put a column name with dots or spaces between backticks"
        )
    return [name for child in children for name in _names(child, expression)]


def evaluate(expression: str, data: pd.DataFrame) -> pd.Series:
    """An expression such as ``(age >= 18) & (region != 'north')``; missing where a column that it reads is."""
    used = select(data, columns_in(expression))
    source, quoted = _aliased(expression)
    columns = {alias: used[name] for alias, name in quoted.items()} | {name: used[name] for name in used}
    try:
        with np.errstate(all="ignore"):
            # Safe because ``columns_in`` has refused all but arithmetic, comparisons and the listed functions.
            values = eval(source, {"__builtins__": {}}, CONTEXT | columns)
    except (TypeError, ValueError, NameError, ArithmeticError) as error:
        raise InputError(f"cannot compute {expression!r}: {error}; put each comparison in brackets") from None
    return pd.Series(values, used.index).mask(used.isna().any(axis=1)).set_axis(data.index)
