"""Measures of a fitted distribution, by name."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from replic.core.arrays import FloatArray
from replic.core.errors import InputError, Notices, suggestion
from replic.gamlss.families.base import REAL, Family, Parameters

INEQUALITY = ("gini", "atkinson_1", "atkinson_2", "theil")
STANDARD = ("mean", "variance", *INEQUALITY, "vulnerability")


class Measures:
    def __init__(self, family: Family, names: Sequence[str] | None, poverty_line: float) -> None:
        if names is None:
            names = [name for name in STANDARD if family.support is not REAL or name not in INEQUALITY]
        self.names = [names] if isinstance(names, str) else list(names)
        if not self.names:
            raise InputError(f"name at least one measure, such as {', '.join(STANDARD)}")
        self._functions = [_function(family, name, poverty_line) for name in self.names]
        self.stepped = [name for name in self.names if family.discrete and name.startswith(("median", "quantile"))]
        """Those that move in whole steps, so that their derivative says nothing of their uncertainty."""
        if "vulnerability" in self.names and poverty_line <= 0 and family.support is not REAL:
            Notices().add(
                f"vulnerability is 0, as no outcome can be below the poverty line of {poverty_line:g}; set one"
            )

    def __call__(self, theta: Parameters) -> FloatArray:
        """The measures along a new last axis. One that does not exist is NaN."""
        with np.errstate(all="ignore"):
            values = np.stack([function(theta) for function in self._functions], axis=-1)
        return np.where(np.isfinite(values) & np.isfinite(theta[0])[..., None], values, np.nan)


def _function(family: Family, name: str, poverty_line: float) -> Callable[[Parameters], FloatArray]:
    if family.support is REAL and name.startswith(("gini", "theil", "atkinson")):
        raise InputError(f"{name} needs an outcome that cannot be negative, unlike that of the {family.name} family")
    if name in ("mean", "variance", "gini", "theil"):
        return getattr(family, name)
    if name == "vulnerability":
        return lambda theta: family.below(np.float64(poverty_line), theta)
    if name in family.links:
        return lambda theta: theta[list(family.links).index(name)]
    if match := re.fullmatch(r"quantile_(0?\.\d*[1-9]\d*)|median", name):
        return lambda theta: family.quantile(float(match[1] or 0.5), theta)
    if aversion := re.fullmatch(r"atkinson_(\d+\.?\d*)", name):
        return lambda theta: family.atkinson(float(aversion[1]), theta)
    raise InputError(
        f"unknown measure {name!r}; {suggestion(name, [*STANDARD, 'median', 'quantile_0.9', *family.links])}"
    )
