"""Exact first and second derivatives of array expressions, by carrying the chain rule through each operation.

A formula written with NumPy and SciPy functions works unchanged on jets, so a likelihood is written once.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from scipy import special

from replic.core.gamma import log_gamma_derivatives

_STIRLING_FROM = 1e4


@dataclass(eq=False)
class Jet(NDArrayOperatorsMixin):
    """A value with its derivatives by variable number. Pairs are ordered (low, high); an absent key is zero."""

    value: Any
    first: dict[int, Any]
    second: dict[tuple[int, int], Any]
    log: Jet | None = None
    """Kept for an exponential, so that its logarithm, powers and products stay exact where its value overflows."""

    @classmethod
    def variable(cls, value: Any, number: int) -> Jet:
        return cls(value, {number: 1.0}, {})

    def take(self, rows: Any) -> Jet:
        def part(values: Any) -> Any:
            return values.take(rows) if np.ndim(values) else values

        second = {pair: part(each) for pair, each in self.second.items()}
        return Jet(part(self.value), {k: part(each) for k, each in self.first.items()}, second)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        if ufunc is np.exp:
            return replace(self._chain(*[np.exp(self.value)] * 3), log=self)
        if self.log is not None and ufunc in (np.log, np.log1p):
            return self.log if ufunc is np.log else _log_add_exp(0.0, self.log)
        if ufunc in _UNARY:
            return self._chain(*_UNARY[ufunc](self.value))
        return _BINARY[ufunc](*inputs) if ufunc in _BINARY else NotImplemented

    def _chain(self, value: Any, slope: Any, curvature: Any) -> Jet:
        bent = _scaled(self.first, curvature)
        outer = {(i, j): bent[i] * self.first[j] for i in bent for j in bent if i <= j}
        return Jet(value, _scaled(self.first, slope), _summed(_scaled(self.second, slope), outer))


def where(condition: Any, chosen: Any, other: Any) -> Any:
    """``np.where`` for jets and arrays."""
    if not isinstance(chosen, Jet) and not isinstance(other, Jet):
        return np.where(condition, chosen, other)
    left, right = _lifted(chosen), _lifted(other)
    first, second = (
        {key: np.where(condition, ours.get(key, 0.0), theirs.get(key, 0.0)) for key in [*ours, *theirs]}
        for ours, theirs in _parts(left, right)
    )
    return Jet(np.where(condition, left.value, right.value), first, second)


def log_gamma_ratio(x: Any, shift: Any) -> Any:
    """log Gamma(x + shift) - log Gamma(x), for arrays or jets. The plain difference has no digits left at x = 1e15."""
    plain = special.gammaln(x + shift) - special.gammaln(x)
    large = np.minimum(getattr(x, "value", x), getattr(x + shift, "value", x + shift)) > _STIRLING_FROM
    if not large.any():
        return plain
    growth = np.log1p(shift / x)
    return where(large, (x + shift - 0.5) * growth + shift * (np.log(x) - 1) + (1 / (x + shift) - 1 / x) / 12, plain)


def _parts(left: Jet, right: Jet) -> list[tuple[dict[Any, Any], dict[Any, Any]]]:
    return [(left.first, right.first), (left.second, right.second)]


def _lifted(value: Any) -> Jet:
    return value if isinstance(value, Jet) else Jet(value, {}, {})


def _scaled(terms: dict[Any, Any], factor: Any) -> dict[Any, Any]:
    return {key: term * factor for key, term in terms.items()}


def _summed(left: dict[Any, Any], right: dict[Any, Any]) -> dict[Any, Any]:
    return left | {key: left[key] + term if key in left else term for key, term in right.items()}


def _add(a: Any, b: Any) -> Jet:
    left, right = _lifted(a), _lifted(b)
    return Jet(left.value + right.value, _summed(left.first, right.first), _summed(left.second, right.second))


def _multiply(a: Any, b: Any) -> Jet:
    left, right = _lifted(a), _lifted(b)
    if left.log is not None and right.log is not None:
        return cast(Jet, np.exp(left.log + right.log))
    first, second = (
        _summed(_scaled(ours, right.value), _scaled(theirs, left.value)) for ours, theirs in _parts(left, right)
    )
    for i, ours in left.first.items():
        for j, theirs in right.first.items():
            second = _summed(second, {(min(i, j), max(i, j)): ours * theirs * 2 if i == j else ours * theirs})
    return Jet(left.value * right.value, first, second)


def _power(base: Jet, exponent: float) -> Jet:
    if base.log is not None:
        return cast(Jet, np.exp(base.log * exponent))
    lower = base.value ** (exponent - 2)
    return base._chain(lower * base.value**2, exponent * lower * base.value, exponent * (exponent - 1) * lower)


def _log_add_exp(a: Any, b: Any) -> Jet:
    gap = b - a
    share = special.expit(gap.value)
    return a + gap._chain(np.logaddexp(0, gap.value), share, share * special.expit(-gap.value))


def _expit(x: Any) -> tuple[Any, Any, Any]:
    value, rest = special.expit(x), special.expit(-x)
    return value, value * rest, value * rest * (rest - value)


def _normal_cdf(x: Any) -> tuple[Any, Any, Any]:
    density = np.exp(-0.5 * x * x) / np.sqrt(2 * np.pi)
    return special.ndtr(x), density, -x * density


_UNARY: dict[Any, Callable[[Any], tuple[Any, Any, Any]]] = {
    np.log: lambda x: (np.log(x), 1 / x, -1 / (x * x)),
    np.log1p: lambda x: (np.log1p(x), 1 / (1 + x), -1 / (1 + x) ** 2),
    special.gammaln: log_gamma_derivatives,
    special.expit: _expit,
    special.ndtr: _normal_cdf,
}
_BINARY: dict[Any, Callable[..., Any]] = {
    np.add: _add,
    np.negative: lambda a: _multiply(a, -1.0),
    np.subtract: lambda a, b: _add(a, -b),
    np.multiply: _multiply,
    np.true_divide: lambda a, b: _multiply(a, _power(b, -1.0) if isinstance(b, Jet) else 1 / b),
    np.power: _power,
    np.logaddexp: _log_add_exp,
}
