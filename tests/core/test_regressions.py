import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from replic.core.binary import BinaryRegression
from replic.core.least_squares import LeastSquares
from replic.core.linalg import Basis, independent_columns
from replic.core.links import LINKS


def sample(seed, rows=150):
    random = np.random.default_rng(seed)
    design = np.column_stack([np.ones(rows), random.normal(size=(rows, 2))])
    return design, design @ [0.3, 0.8, -0.5] + random.normal(size=rows), random.poisson(1.0, (3, rows))


@given(st.integers(0, 1000))
def test_least_squares_weights_equal_repeated_rows(seed):
    design, outcome, counts = sample(seed)
    for found, times in zip(LeastSquares(design, outcome).fit(counts * 1.0), counts, strict=True):
        np.testing.assert_allclose(found, sm.OLS(outcome.repeat(times), design.repeat(times, 0)).fit().params)


@pytest.mark.parametrize(("link", "peer"), [("probit", sm.Probit), ("logit", sm.Logit)])
@given(seed=st.integers(0, 1000))
def test_binary_weights_equal_repeated_rows(link, peer, seed):
    design, outcome, counts = sample(seed)
    fits, separated = BinaryRegression(design, outcome > 0, LINKS[link], np.ones(150)).fit(counts * 1.0)
    assert not separated.any()
    for found, times in zip(fits, counts, strict=True):
        expected = peer((outcome > 0).repeat(times), design.repeat(times, 0)).fit(disp=0).params
        np.testing.assert_allclose(found, expected, atol=1e-8)


def test_a_replicate_that_loses_a_dummy_fails_alone():
    design, outcome, _ = sample(1)
    design[:, 2] = np.arange(150) < 10
    weights = np.array([np.ones(150), np.arange(150) >= 10])
    binary = BinaryRegression(design, outcome > 0, LINKS["probit"], np.ones(150))
    for fits in (LeastSquares(design, outcome).fit(weights), binary.fit(weights)[0]):
        assert np.isfinite(fits[0]).all()
        assert np.isnan(fits[1]).all()


@pytest.mark.parametrize("link", LINKS)
def test_a_separated_replicate_is_flagged(link):
    design, outcome, _ = sample(2)
    design[:, 2] = np.arange(150) < 12
    weights = np.array([np.ones(150), (design[:, 2] == 0) | (outcome > 0)])
    _, separated = BinaryRegression(design, outcome > 0, LINKS[link], np.ones(150)).fit(weights)
    assert separated.tolist() == [False, True]


def test_collinearity_does_not_depend_on_scale():
    design, _, _ = sample(3)
    wide = np.column_stack([design * [1, 1e-9, 1e9], design[:, 1] + design[:, 2], np.zeros(150)])
    assert independent_columns(wide).tolist() == [True, True, True, False, False]


def test_the_probit_score_is_accurate_in_both_tails():
    index = np.linspace(-40, 40, 100_003)
    expected = np.exp(norm.logpdf(index) - norm.logcdf(index))
    np.testing.assert_allclose(LINKS["probit"].derivatives(index)[0], expected, rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("draws", [1, 12])
def test_cross_products_of_a_design_too_large_to_store_its_products(draws):
    random = np.random.default_rng(0)
    basis, weights = Basis(random.normal(size=(10_001, 30))), random.poisson(1.0, (draws, 10_001)) * 1.0
    expected = [basis.columns.T @ (row[:, None] * basis.columns) for row in weights]
    np.testing.assert_allclose(basis.gram(weights), expected, atol=1e-12)
    np.testing.assert_allclose(basis.rough_gram(weights), expected, atol=1e-5)
