import numpy as np
import pandas as pd
import pytest
from scipy.stats import gaussian_kde

from replic.core.density import bcv_bandwidth, kernel_density


def test_bandwidth_matches_r(psid, root):
    expected = pd.read_csv(root / "tests/reference/bandwidths.csv", index_col="sample")["bandwidth"]
    change = psid.groupby("id")["lwage"].diff().dropna().to_numpy()
    assert bcv_bandwidth(change[change != 0]) == pytest.approx(expected["change"], rel=5e-3)
    assert bcv_bandwidth(psid.query("year == 1982")["lwage"].to_numpy()) == pytest.approx(
        expected["log_wage"], rel=5e-3
    )


def test_density_matches_scipy():
    values, grid = np.random.default_rng(0).normal(size=80), np.linspace(-2, 2, 9)
    expected = gaussian_kde(values, 0.3 / values.std(ddof=1))(grid)
    np.testing.assert_allclose(kernel_density(values, grid, 0.3), expected)
