import numpy as np
import pytest
from scipy.stats import norm

from replic import FailedDrawsWarning
from replic.bootstrap import intervals
from replic.core.errors import Notices

DRAWS = np.random.default_rng(0).normal(size=(20_000, 5)) * [1, 2, 3, 4, 5]


def test_failed_draws_are_counted_and_left_out():
    draws = DRAWS[:100].copy()
    draws[:7, 0] = np.nan
    with pytest.warns(FailedDrawsWarning, match="7 of 100"):
        assert intervals.report_failures(np.zeros(5), draws, Notices(), "test") == 7
    found = intervals.percentile_intervals(np.zeros(5), draws, 0.9)
    np.testing.assert_allclose([found.conf_low, found.conf_high], np.nanquantile(draws, [0.05, 0.95], axis=0))


def test_a_statistic_with_no_draws_has_no_interval():
    found = intervals.percentile_intervals(np.zeros(1), np.full((10, 1), np.nan), 0.95)
    assert np.isnan([found.std_error, found.conf_low, found.conf_high]).all()


def test_uniform_band_of_independent_normals_is_sidak():
    band = intervals.uniform_band(np.zeros(5), DRAWS, 0.95)
    np.testing.assert_allclose(band.conf_high, norm.ppf((1 + 0.95**0.2) / 2) * np.arange(1, 6), rtol=0.03)


def test_monte_carlo_error_of_a_quantile_matches_its_closed_form():
    expected = np.sqrt(0.975 * 0.025 / 20_000) / norm.pdf(norm.ppf(0.975))
    assert np.mean(intervals.quantile_mc_error(DRAWS, 0.975) / np.arange(1, 6)) == pytest.approx(expected, rel=0.15)
