"""Quantile residuals (Dunn and Smyth, 1996) and what they say about a fit."""

import numpy as np
import pandas as pd
from scipy import special

from replic.bootstrap.streams import generator
from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import InputError
from replic.gamlss.model import Model


def quantile_residuals(model: Model, seed: int) -> FloatArray:
    """Standard normal under the true model. At a mass point the rank is drawn uniformly within the jump."""
    theta = model.parameters(model.coefficients, model.matrices())
    with np.errstate(all="ignore"):
        low, high = model.family.below(model.y, theta), model.family.cdf(model.y, theta)
    ranks = low + (high - low) * generator(seed, "residuals").random(len(low))
    return special.ndtri(np.clip(ranks, 1e-300, 1 - 2.0**-53))


def normal_scores(size: int) -> FloatArray:
    return special.ndtri((np.arange(size) + 0.5) / size)


def residual_summary(residuals: FloatArray) -> pd.Series:
    """Near 0, 1, 0, 3 and 1 for a good fit."""
    standardised = (residuals - residuals.mean()) / residuals.std(ddof=1)
    return pd.Series(
        {
            "mean": residuals.mean(),
            "variance": residuals.var(ddof=1),
            "skewness": np.mean(standardised**3),
            "kurtosis": np.mean(standardised**4),
            "filliben": np.corrcoef(np.sort(residuals), normal_scores(len(residuals)))[0, 1],
        }
    )


def cluster_effects(residuals: FloatArray, clusters: IntArray) -> pd.Series:
    """The regression of the residuals on cluster dummies: its adjusted R squared and F-test."""
    sizes = np.bincount(clusters)
    between_df, within_df = len(sizes) - 1, len(residuals) - len(sizes)
    if not within_df:
        raise InputError("the test for cluster effects needs clusters of several rows; fit the model with `cluster`")
    fitted = (np.bincount(clusters, residuals) / sizes)[clusters]
    within = np.sum((residuals - fitted) ** 2) / within_df
    statistic = np.sum((fitted - residuals.mean()) ** 2) / between_df / within
    return pd.Series(
        {
            "adjusted_r_squared": 1 - within / residuals.var(ddof=1),
            "statistic": statistic,
            "p_value": special.fdtrc(between_df, within_df, statistic),
        }
    )
