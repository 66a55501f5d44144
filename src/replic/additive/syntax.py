"""Reads the smooth terms of a formula: s(x, k=10, bs='cr', by=g, fx=False) and te(x, z, ...)."""

import ast
import math
import re
from dataclasses import dataclass

from replic.core.errors import InputError, require_choice
from replic.data.expressions import columns_in
from replic.smooth.bases import KINDS

_MAX_COLUMNS = 1_000


@dataclass(frozen=True)
class SmoothTerm:
    text: str
    margins: tuple[str, ...]
    """Expressions in the data's columns."""
    sizes: tuple[int, ...]
    kind: str
    by: str | None
    penalised: bool

    @property
    def label(self) -> str:
        return f"{self.text.partition('(')[0]}({', '.join(self.margins)})"

    @property
    def columns(self) -> list[str]:
        return [name for expression in filter(None, (*self.margins, self.by)) for name in columns_in(expression)]


def split_outside_brackets(text: str, separator: str) -> list[str]:
    parts, depth = [""], 0
    for token in re.findall(r"""`[^`]*`|'[^']*'|"[^"]*"|.""", text, re.DOTALL):
        depth += (token in "([{") - (token in ")]}")
        if token == separator and not depth:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts if part.strip()]


def split_terms(right_side: str) -> tuple[list[str], list[SmoothTerm]]:
    """The parametric terms as text, and the smooth ones."""
    parametric, smooths = [], []
    for term in split_outside_brackets(right_side, "+"):
        if match := re.fullmatch(r"(s|te)\s*\((.*)\)", term, re.DOTALL):
            smooths.append(_smooth(term, match[1], split_outside_brackets(match[2], ",")))
        elif re.search(r"(?<![\w.`])(s|te)\s*\(", term):
            raise InputError(f"in {term!r}: a smooth must be a term of its own; write s(x, by=g) for an interaction")
        else:
            parametric.append(term)
    return parametric, smooths


def _smooth(text: str, function: str, arguments: list[str]) -> SmoothTerm:
    margins, options = [], {}
    for argument in arguments:
        if match := re.fullmatch(r"(\w+)\s*=(?!=)\s*(.+)", argument, re.DOTALL):
            require_choice(f"option in {text}", match[1], ("k", "bs", "by", "fx"))
            options[match[1]] = match[2]
        else:
            margins.append(argument)
    if not margins or (function == "s" and len(margins) > 1):
        raise InputError(f"in {text}: s() takes one covariate; write te(x, z) for a surface")
    try:
        size = ast.literal_eval(re.sub(r"^c\(", "(", options.get("k", "10" if function == "s" else "5")))
        kind, fixed = (
            ast.literal_eval(options.get("bs", "'cr'")),
            ast.literal_eval(options.get("fx", "False").capitalize()),
        )
        sizes = (size,) * len(margins) if isinstance(size, int) else tuple(size)
    except (ValueError, SyntaxError, TypeError):
        raise InputError(f"cannot read the options of {text}; write them as k=10, bs='ps', fx=True") from None
    require_choice("basis", kind, (*KINDS, "re", "mrf"))
    smallest = 3 if kind == "cr" else 4
    if len(sizes) != len(margins) or not all(isinstance(each, int) and each >= smallest for each in sizes):
        raise InputError(f"in {text}: k must be a whole number from {smallest}, or one for each covariate")
    if math.prod(sizes) > _MAX_COLUMNS:
        raise InputError(f"{text} has {math.prod(sizes):,} basis functions; the limit is {_MAX_COLUMNS:,}")
    return SmoothTerm(text, tuple(margins), sizes, kind, options.get("by"), not fixed)
