"""From a formula and a data frame to an outcome and a design matrix."""

import re
import warnings
from dataclasses import dataclass
from keyword import iskeyword
from typing import Any
from unicodedata import normalize

import formulaic
import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.core.errors import InputError, counted, listing
from replic.data.columns import numeric, select
from replic.data.expressions import CONTEXT, columns_in

INTERCEPT = "Intercept"
MAX_LEVELS = 2_000


@dataclass(frozen=True)
class Design:
    """A design matrix, and the recipe that builds the same columns for other rows."""

    matrix: FloatArray
    names: tuple[str, ...]
    terms: tuple[str, ...]
    """The formula term behind each column."""
    sources: dict[str, list[str]]
    """The data columns behind each term."""
    _spec: Any
    _numeric: tuple[str, ...]

    def on(self, data: pd.DataFrame) -> FloatArray:
        used = select(data, [name for names in self.sources.values() for name in names])
        if (missing := used.columns[used.isna().any()]).size:
            raise InputError(f"the new rows have missing values in {listing(missing)}")
        for name in used:
            if name in self._numeric and not pd.api.types.is_numeric_dtype(used[name]):
                used[name] = numeric(used, name)
        return _finite(_evaluate(self._spec, used))

    def is_factor(self, column: str) -> bool:
        """Whether a data column enters as categories."""
        states = self._spec.encoder_state.items()
        return any("categories" in state and column in _columns_of_factor(name) for name, (_, state) in states)

    def levels(self, term: str) -> list[Any] | None:
        """The levels of a term that is one categorical factor, the reference level first."""
        state = self._spec.encoder_state.get(term, (None, {}))[1]
        return list(state["categories"]) if "categories" in state else None


class Terms:
    """One side of a formula."""

    def __init__(self, parsed: Any) -> None:
        self._parsed = parsed
        self.sources = {str(term): _columns_of(term) for term in parsed}
        self.columns = list(dict.fromkeys(name for names in self.sources.values() for name in names))

    def design(self, data: pd.DataFrame) -> Design:
        self._check_text_columns(data)
        matrix = _evaluate(formulaic.ModelSpec(formula=self._parsed, na_action="ignore"), data[self.columns])
        spec = matrix.model_spec
        term_of = {position: str(term) for term, positions in spec.term_indices.items() for position in positions}
        terms = tuple(term_of[position] for position in range(matrix.shape[1]))
        numbers = tuple(name for name in self.columns if pd.api.types.is_numeric_dtype(data[name]))
        return Design(_finite(matrix), tuple(matrix.columns), terms, self.sources, spec, numbers)

    def values(self, data: pd.DataFrame) -> FloatArray:
        """The outcome."""
        (term,) = self.sources
        if term.strip("`") in data:
            return numeric(data, term.strip("`"))
        design = self.design(data)
        if design.names != (term,):
            raise InputError(f"the outcome {term!r} must be one column of numbers")
        return design.matrix[:, 0]

    def __str__(self) -> str:
        return " + ".join(self.sources)

    def _check_text_columns(self, data: pd.DataFrame) -> None:
        """A column of numbers with a stray word would silently become a factor with a level per number."""
        factors = {factor.expr for term in self._parsed for factor in term.factors}
        for name in self.columns:
            column = data[name]
            if pd.api.types.is_datetime64_any_dtype(column) and name in factors:
                raise InputError(f"column {name!r} holds dates; write C({name}) for a dummy per date")
            declared = any(factor.startswith("C(") and name in columns_in(factor) for factor in factors - {*data})
            is_text = not pd.api.types.is_numeric_dtype(column)
            if (is_text or declared) and column.nunique() > MAX_LEVELS and not _mostly_numbers(column):
                raise InputError(f"column {name!r} has {column.nunique():,} levels; the limit is {MAX_LEVELS:,}")
            if is_text and not declared and column.dtype != "category" and _mostly_numbers(column):
                words = column[pd.to_numeric(column, errors="coerce").isna()].unique()
                found = f"also {listing(map(repr, words))}" if len(words) else "they are stored as text"
                raise InputError(
                    f"column {name!r} holds numbers, but {found}; correct the column, "
                    f"or write C({name}) if it is a category"
                )
            if is_text and not declared and name in factors:
                _require_one_spelling(column)


def _require_one_spelling(column: pd.Series) -> None:
    """'North', 'north' and 'North.' would silently be three levels."""
    labels = pd.Series(column.dropna().unique()).astype(str)
    keys = labels.map(lambda label: " ".join(normalize("NFKC", label).casefold().rstrip(".").split()))
    if len(alike := labels[keys.duplicated(keep=False) & (keys.str.len() > 2)]):
        raise InputError(
            f"column {column.name!r} has levels that differ only in letter case, spaces or a full stop: "
            f"{listing(map(repr, sorted(alike, key=str.casefold)))}; correct them, or write C({column.name}) to keep "
            f"them apart"
        )


def parse_model(formula: str) -> tuple[Terms, Terms]:
    """The outcome and the regressors of 'y ~ x + z'."""
    parsed = _parse(formula)
    sides = [getattr(parsed, side, None) for side in ("lhs", "rhs")]
    if not all(isinstance(side, formulaic.SimpleFormula) for side in sides) or len(parsed.lhs) != 1:
        raise InputError(f"the formula {formula!r} must read 'outcome ~ regressors', with one outcome")
    return Terms(parsed.lhs), Terms(parsed.rhs)


def parse_terms(formula: str) -> Terms:
    """The regressors of 'x + z' or '~ x + z'."""
    parsed = _parse(formula.strip().removeprefix("~"))
    if not isinstance(parsed, formulaic.SimpleFormula):
        raise InputError(f"{formula!r} must list regressors only, such as 'x + z'")
    return Terms(parsed)


def _parse(formula: str) -> Any:
    if not isinstance(formula, str):
        raise InputError(f"a formula must be text, such as 'y ~ x + z', not {formula!r}")
    # formulaic garbles a quoted name that is also part of a function's name, as in log(`g`).
    bare = re.sub(r"`([^`]*)`", lambda m: m[1] if m[1].isidentifier() and not iskeyword(m[1]) else m[0], formula)
    try:
        return formulaic.Formula(bare)
    except (formulaic.errors.FormulaicError, SyntaxError, KeyError) as error:
        raise InputError(f"cannot read the formula {formula!r}: {str(error).splitlines()[0]}") from None


def _columns_of(term: Any) -> list[str]:
    names: list[str] = []
    for factor in term.factors:
        if factor.eval_method.value == "lookup":
            names.append(factor.expr)
        elif factor.eval_method.value == "python":
            names.extend(columns_in(factor.expr))
    return list(dict.fromkeys(names))


def _columns_of_factor(expression: str) -> list[str]:
    return columns_in(expression) if expression.startswith("C(") else [expression]


def _mostly_numbers(column: pd.Series) -> bool:
    if pd.api.types.is_numeric_dtype(column) or pd.api.types.is_datetime64_any_dtype(column):
        return False
    digits = column.astype(str).str.replace(r"[$€£%,\s]", "", regex=True)
    return bool(pd.to_numeric(digits, errors="coerce").notna().mean() > 0.5)


def _plain(column: pd.Series) -> pd.Series:
    if column.dtype == "category":
        return column.cat.remove_unused_categories()
    if pd.api.types.is_numeric_dtype(column):
        # Small integer types would overflow in a product or a square.
        return column.astype("int64" if pd.api.types.is_integer_dtype(column) else float)
    return column if pd.api.types.is_datetime64_any_dtype(column) else column.astype(str).astype(object)


def _evaluate(spec: Any, data: pd.DataFrame) -> Any:
    plain = pd.DataFrame({name: _plain(data[name]) for name in data}, index=data.index).reset_index(drop=True)
    for factor, (_, state) in spec.encoder_state.items():
        if factor in plain and "categories" in state and (unseen := set(plain[factor]) - set(state["categories"])):
            raise InputError(
                f"column {factor!r} has levels that the fit never saw: {listing(sorted(map(repr, unseen)))}"
            )
        if factor in plain and "categories" in state:
            plain[factor] = pd.Categorical(plain[factor], state["categories"])
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("error", formulaic.errors.DataMismatchWarning)
        try:
            return spec.get_model_matrix(plain, context=CONTEXT)
        except formulaic.errors.DataMismatchWarning as error:
            raise InputError(f"a factor of '{spec.formula}' has levels that the fit never saw: {error}") from None
        except (formulaic.errors.FormulaicError, ValueError, TypeError) as error:
            raise InputError(f"cannot compute '{spec.formula}': {str(error).splitlines()[0]}") from None


def _finite(matrix: Any) -> FloatArray:
    values = matrix.to_numpy(dtype=float)
    for name, count in zip(matrix.columns, (~np.isfinite(values)).sum(axis=0), strict=True):
        if count:
            raise InputError(
                f"{name} is infinite or undefined in {counted(count, 'row')}; drop them or change the term"
            )
    return values
