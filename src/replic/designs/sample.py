"""What every design starts and ends with: checked rows, and a table of estimates with their intervals."""

from collections.abc import Callable, Sequence
from typing import TypedDict

import numpy as np
import pandas as pd

from replic.bootstrap.engine import Bootstrap, check_inference
from replic.bootstrap.intervals import normal_intervals, percentile_intervals, report_failures, uniform_band
from replic.bootstrap.schemes import Cluster
from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError, InputError, Notices, counted, listing, require_choice
from replic.data.columns import cluster_codes, numeric, sampling_weights, select, usable_rows
from replic.data.formula import INTERCEPT, parse_terms
from replic.data.identification import identified_columns
from replic.data.periods import plain_period
from replic.designs.result import DesignResult

_UNTREATED = ("0", "no", "n", "false", "control", "untreated", "none", "placebo", "before", "pre")
_TREATED = ("yes", "y", "true", "treated", "treatment", "after", "post")


class Inference(TypedDict, total=False):
    """The options of every design. ``draws`` defaults to 0 where there are analytic errors, and to 499 elsewhere."""

    cluster: str | None
    weights: str | None
    draws: int
    seed: int
    level: float


class Sample:
    def __init__(
        self,
        data: pd.DataFrame,
        columns: Sequence[str | None],
        terms: Sequence[str],
        options: Inference,
        draws: int,
        yes_or_no: bool = False,
    ) -> None:
        """``columns`` starts with the outcome. ``draws`` is the design's default.

        ``yes_or_no`` says that the outcome is binary.
        """
        for name in options:
            require_choice("option", name, Inference.__annotations__)
        self.draws, self.seed, self.level = (
            options.get("draws", draws),
            options.get("seed", 0),
            options.get("level", 0.95),
        )
        check_inference(self.draws, self.seed, self.level)
        self.notices, self.cluster, self.weighted = Notices(), options.get("cluster"), options.get("weights")
        named = [name for name in columns if name is not None]
        if len(set(named)) < len(named):
            raise InputError(f"one column has two roles among {listing(named)}")
        needed = [name for text in terms for name in parse_terms(text or "1").columns]
        self.rows = usable_rows(
            select(data, [*named, *needed, self.cluster, self.weighted]), self.notices, self.weighted
        )
        self.outcome, self.y = named[0], self.binary(named[0]) if yes_or_no else numeric(self.rows, named[0])
        self.weights = sampling_weights(self.rows, self.weighted)
        self.clusters = cluster_codes(self.rows, self.cluster, self.notices)

    def binary(self, name: str) -> FloatArray:
        """A two-valued column as 0 and 1. Any other coding is spelt out in a notice."""
        column = self.rows[name]
        levels = list(column.drop_duplicates().sort_values())
        if len(levels) != 2:
            raise InputError(f"{name!r} must take two values, but has {listing(map(plain_period, levels))}")
        low, high = (str(plain_period(level)).lower() for level in levels)
        if not pd.api.types.is_numeric_dtype(column) and (high in _UNTREATED or low in _TREATED):
            levels.reverse()
        if levels != [0, 1]:
            self.notices.add(f"{name} = {plain_period(levels[1])} is read as 1, and {plain_period(levels[0])} as 0")
        return (column == levels[1]).to_numpy(dtype=float)

    def dose(self, name: str) -> FloatArray:
        """A treatment that may be two-valued or a quantity."""
        return self.binary(name) if self.rows[name].nunique() <= 2 else numeric(self.rows, name)

    def require_exogenous(self, terms: str, label: str) -> None:
        if self.outcome in parse_terms(terms or "1").columns:
            raise InputError(f"the outcome {self.outcome!r} cannot be in the {label} {terms!r}")

    def design(self, terms: str, label: str = "covariates") -> tuple[FloatArray, list[str]]:
        """The identified columns and their names, the intercept first."""
        if label != "expected instrument":
            self.require_exogenous(terms, label)
        design = parse_terms(terms or "1").design(self.rows)
        if design.names[:1] != (INTERCEPT,):
            raise InputError(f"the {label} {terms!r} must keep their intercept")
        kept = identified_columns(design.matrix, design.names, label, self.notices)
        return design.matrix[:, kept], list(np.array(design.names)[kept])

    def resample(self, statistic: Callable[[FloatArray], FloatArray], size: int) -> FloatArray:
        """The statistic's draws. It takes weights; a draw in which it has no estimate is NaN."""

        def guarded(replicates: FloatArray) -> FloatArray:
            try:
                with np.errstate(all="ignore"):
                    return statistic(replicates[0] * self.weights)[None]
            except (EstimationError, np.linalg.LinAlgError):
                return np.full((1, size), np.nan)

        if not self.draws:
            return np.empty((0, size))
        return Bootstrap(Cluster(self.clusters), self.seed, "designs", 1).run(guarded, range(self.draws), progress=True)

    def result(
        self,
        title: str,
        labels: Sequence[str] | pd.DataFrame,
        statistic: Callable[[FloatArray], FloatArray],
        errors: FloatArray | None = None,
        details: dict[str, pd.DataFrame] | None = None,
        draws: FloatArray | None = None,
        **axes: str,
    ) -> DesignResult:
        """Bootstrap percentile intervals if there are draws, else normal ones from the analytic ``errors``."""
        estimate = statistic(self.weights)
        draws = self.resample(statistic, len(estimate)) if draws is None else draws
        table = labels.reset_index(drop=True) if isinstance(labels, pd.DataFrame) else pd.DataFrame({"term": labels})
        failed = report_failures(estimate, draws, self.notices, "no estimate in the resample") if len(draws) else 0
        if len(draws):
            found, how = percentile_intervals(estimate, draws, self.level), f"{len(draws):,} bootstrap draws"
        else:
            found = normal_intervals(estimate, estimate * np.nan if errors is None else errors, self.level)
            how = "no bootstrap" if errors is None else "analytic errors"
        table = table.assign(**found.columns())
        if "tau" in table:
            table = table.assign(band_low=np.nan, band_high=np.nan)
            if len(draws) and (curve := table["tau"].notna().to_numpy()).any():
                band = uniform_band(estimate[curve], draws[:, curve], self.level)
                table.loc[curve, ["band_low", "band_high"]] = np.column_stack([band.conf_low, band.conf_high])
        clustered = f", clustered by {self.cluster}" if self.cluster else ""
        return DesignResult(
            observations=len(self.y),
            level=self.level,
            draws=len(draws),
            failed_draws=failed,
            _table=table,
            _details=details or {},
            _description=(f"{title}: {self.outcome}", f"{counted(len(self.y), 'row')}; {how}{clustered}"),
            _axes={"outcome": self.outcome} | axes,
            notices=tuple(self.notices.messages),
        )


def quantile_levels(taus: Sequence[float] | None) -> FloatArray:
    levels = np.unique(np.asarray(np.arange(1, 10) / 10 if taus is None else taus, float))
    if not len(levels) or not ((levels > 0) & (levels < 1)).all():
        raise InputError(f"each tau must lie strictly between 0 and 1, not {listing(levels)}")
    return levels


def curve_labels(taus: FloatArray, term: str = "quantile_effect") -> pd.DataFrame:
    return pd.DataFrame({"term": term, "tau": taus})
