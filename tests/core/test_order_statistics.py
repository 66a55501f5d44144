import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from replic.core.kendall import Kendall
from replic.core.quantile_regression import quantile_regression


@given(st.integers(0, 1000), st.integers(0, 3))
def test_weighted_kendall_is_scipys_on_repeated_rows(seed, digits):
    random = np.random.default_rng(seed)
    (x, y), counts = random.normal(size=(2, 37)).round(digits), random.poisson(1.5, 37)
    assert Kendall(x, y)(counts * 1.0) == pytest.approx(stats.kendalltau(x.repeat(counts), y.repeat(counts)).statistic)


@given(st.integers(0, 1000), st.integers(0, 3))
def test_quantile_regression_attains_the_linear_programmes_minimum(seed, digits):
    random = np.random.default_rng(seed)
    design = np.column_stack([np.ones(120), random.normal(size=(120, 3)).round(digits)])
    outcome, weights = (design.sum(axis=1) + random.standard_t(2, 120)).round(digits), random.poisson(1.0, 120) * 1.0
    taus = np.array([0.05, 0.3, 0.5, 0.9])
    for tau, coefficients in zip(taus, quantile_regression(design, outcome, weights, taus), strict=True):
        residuals = outcome - design @ coefficients
        dual = optimize.linprog(-outcome, A_eq=design.T, b_eq=np.zeros(4), bounds=np.outer(weights, [tau - 1, tau]))
        assert weights @ (residuals * (tau - (residuals < 0))) == pytest.approx(-dual.fun, abs=1e-7)


@given(st.integers(0, 1000))
def test_of_several_solutions_quantile_regression_takes_the_lowest_in_any_row_order(seed):
    random = np.random.default_rng(seed)
    group, outcome = random.permutation(np.arange(40) % 2), random.normal(size=40)
    found = quantile_regression(np.eye(2)[group], outcome, np.ones(40), np.array([0.25, 0.5]))
    lowest = [np.quantile(outcome[group == k], [0.25, 0.5], method="inverted_cdf") for k in (0, 1)]
    np.testing.assert_allclose(found, np.transpose(lowest))


@pytest.mark.parametrize("digits", [0, 3])
def test_quantile_regression_of_many_rows_attains_the_minimum_with_ties_and_a_rare_dummy(digits):
    random, rows = np.random.default_rng(digits), 6000
    design = np.column_stack([np.ones(rows), random.lognormal(size=rows).round(digits), np.arange(rows) % 3001 == 7])
    outcome = (design[:, 1] * (1 + random.standard_t(2, rows))).round(digits)
    weights, taus = random.integers(1, 4, rows) * 1.0, np.array([0.002, 0.5, 0.9])
    for tau, coefficients in zip(taus, quantile_regression(design, outcome, weights, taus), strict=True):
        residuals = outcome - design @ coefficients
        dual = optimize.linprog(-outcome, A_eq=design.T, b_eq=np.zeros(3), bounds=np.outer(weights, [tau - 1, tau]))
        assert weights @ (residuals * (tau - (residuals < 0))) == pytest.approx(-dual.fun, rel=1e-9)
