import numpy as np
import pandas as pd
import pytest

from replic import ReplicWarning


@pytest.mark.parametrize("unit", ["id", None])
def test_a_covariate_constant_in_the_cohort_still_adjusts_the_comparison(simulate, fit, unit):
    data = simulate(12_000, slope=1.0, discrete=True).query("t > 2 and (g == 0 or g == 4 and x == 1)")
    result = fit(data, unit=unit, covariates="x", conditioning="regression", taus=[0.25, 0.5, 0.75])
    np.testing.assert_allclose(result.tidy()["estimate"], 1, atol=0.17)
    given = result.conditional_effects(pd.DataFrame({"x": [0, 1]})).set_index("row")["estimate"]
    assert given[0].isna().all()
    np.testing.assert_allclose(given[1], 1, atol=0.17)


def test_a_covariate_constant_in_the_comparison_group_is_a_reason(simulate, fit):
    with pytest.warns(ReplicWarning):
        result = fit(simulate().eval("x = x * (g == 3)"), covariates="x")
    table, means = result.tidy(), result.mean_effects()
    assert table["note"].str.contains("no overlap: x is constant").equals(table["cohort"] == 3)
    assert means["estimate"].isna().equals(means["cohort"] == 3)
