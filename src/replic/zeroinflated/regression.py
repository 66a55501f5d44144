"""The zero-inflated regression and its first-difference form."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replic.bootstrap.engine import Bootstrap, check_inference
from replic.bootstrap.intervals import report_failures
from replic.bootstrap.schemes import Cluster
from replic.core.errors import InputError, Notices, require_choice
from replic.core.links import LINKS
from replic.zeroinflated.differencing import PanelOptions, differenced
from replic.zeroinflated.mixture import Mixture
from replic.zeroinflated.result import ZeroInflatedResult
from replic.zeroinflated.specification import Specification, cross_section


def zero_inflated(
    data: pd.DataFrame,
    formula: str,
    *,
    change: str | None = None,
    link: str = "probit",
    cluster: str | None = None,
    weights: str | None = None,
    covariance: str = "robust",
    small_sample: str = "statsmodels",
    tolerance: float | None = None,
    draws: int = 0,
    seed: int = 0,
    level: float = 0.95,
) -> ZeroInflatedResult:
    """Fits E[y | x] = pi(z'beta) x'theta to an outcome that is continuous but for a mass at zero.

    Args:
        formula: the outcome and the regressors x of its continuous part, such as ``"y ~ x + log(w)"``.
        change: the regressors z of the probability of a non-zero outcome; by default those of ``formula``.
        link: ``"probit"`` or ``"logit"``.
        cluster: a column whose groups may be correlated. Errors are clustered and the bootstrap draws groups.
        weights: a column of sampling weights.
        covariance: ``"robust"``, or ``"classical"`` for constant variance and independent rows.
        small_sample: robust variances are scaled by G/(G-1) (N-1)/(N-K), as in ``"statsmodels"``. With ``"stata"``
            those of the change model are scaled by G/(G-1) alone.
        tolerance: outcomes this close to zero are zeros; by default 1e-9 of the typical outcome.
        draws: bootstrap draws. With 0, errors are analytic and intervals normal.
    """
    check_inference(draws, seed, level)
    require_choice("covariance", covariance, ("robust", "classical"))
    if covariance == "classical" and (cluster or weights):
        raise InputError("classical errors do not allow for clusters or sampling weights; use covariance='robust'")
    notices = Notices()
    specification = cross_section(data, formula, change, cluster, weights, tolerance, notices)
    return _fit(specification, link, covariance, small_sample, draws, seed, level, notices)


def zero_inflated_panel(
    data: pd.DataFrame,
    formula: str,
    *,
    unit: str,
    time: str,
    change: str | None = None,
    change_model: str = "pooled",
    means: Sequence[str] | None = None,
    period_effects: bool = True,
    time_step: float | None = None,
    link: str = "probit",
    cluster: str | None = None,
    weights: str | None = None,
    small_sample: str = "statsmodels",
    tolerance: float | None = None,
    draws: int = 0,
    seed: int = 0,
    level: float = 0.95,
) -> ZeroInflatedResult:
    """Fits E[y_t - y_t-1 | x] = pi(z_t'beta) (x_t - x_t-1)'theta to a panel in which y often stays the same.

    Args:
        formula: outcome and regressors in levels. They are differenced within ``unit``, never across a gap.
        change: regressors, in levels, of the probability of a change; by default those of ``formula``.
        change_model: ``"pooled"`` over periods, or one fit ``"per_period"`` (Cardot and Musolesi, equation 14).
        means: terms whose unit means join the change model, as correlated random effects. By default its
            continuous, time-varying terms; ``[]`` for none.
        period_effects: an effect per period in each model. Without them the differences have no intercept.
        time_step: the distance between consecutive periods; by default the shortest in the data.
        cluster: a column that is constant within units; by default ``unit``.

    The other arguments are those of ``zero_inflated``. A difference takes the weight of its later row.
    """
    check_inference(draws, seed, level)
    notices = Notices()
    options = PanelOptions(
        unit, time, change, change_model, means, period_effects, time_step, cluster, weights, tolerance
    )
    return _fit(differenced(data, formula, options, notices), link, "robust", small_sample, draws, seed, level, notices)


def _fit(
    specification: Specification,
    link: str,
    covariance: str,
    small_sample: str,
    draws: int,
    seed: int,
    level: float,
    notices: Notices,
) -> ZeroInflatedResult:
    require_choice("link", link, LINKS)
    require_choice("small-sample convention", small_sample, ("statsmodels", "stata"))
    sample = specification.sample
    mixture = Mixture(sample, LINKS[link], notices)
    bootstrap = Bootstrap(Cluster(sample.clusters), seed, "zero-inflated")
    refits, failed = np.empty((0, len(mixture.estimate) + 1)), 0
    if draws:
        refits = bootstrap.run(mixture.refit, range(draws), progress=True)
        failed = report_failures(mixture.estimate, refits[:, :-1], notices, "a regressor did not vary in the resample")
        if separated := int(refits[:, -1].sum()):
            notices.add(
                f"the change model is separated in {separated:,} of {draws:,} bootstrap draws; probabilities and "
                "effects take their limits there, but the standard errors of its coefficients are inflated"
            )
    analytic = mixture.robust_covariance(small_sample) if covariance == "robust" else mixture.classical_covariance()
    if np.isnan(analytic).any():
        notices.add(
            f"some analytic standard errors are missing: a model's rows all lie in one cluster of "
            f"{specification.cluster!r}"
        )
    errors = f"{draws:,} bootstrap draws" if draws else f"{covariance} standard errors"
    if specification.cluster:
        errors += f", clustered by {specification.cluster} ({sample.clusters.max() + 1:,} clusters)"
    return ZeroInflatedResult(
        observations=len(sample.outcome),
        zeros=int((~sample.changed).sum()),
        tolerance=specification.tolerance,
        level=level,
        draws=draws,
        failed_draws=failed,
        _specification=specification,
        _mixture=mixture,
        _covariance=analytic,
        _bootstrap=bootstrap,
        _draws=refits[:, :-1],
        _description=f"{link.capitalize()} change model; {level * 100:g}% intervals from {errors}",
        notices=tuple(notices.messages),
    )
