import numpy as np
import pandas as pd
import pytest
from scipy import stats

import replic
from replic import InputError, ReplicWarning, fit_gamlss
from replic.gamlss.families.registry import FAMILIES

NSW = replic.load_data("nsw")
POSITIVE = NSW.query("re78 > 0")


@pytest.mark.parametrize("family", ["normal", "weibull", "negative_binomial"])
def test_one_far_row_may_have_a_parameter_that_overflows(family):
    random = np.random.default_rng(0)
    x = random.normal(size=20_000)
    y = {
        "normal": random.normal(0, np.exp(x)),
        "weibull": np.exp(x) * random.weibull(np.exp(-0.1 * x)),
        "negative_binomial": random.poisson(np.exp(x) * random.gamma(np.exp(-0.1 * x), np.exp(0.1 * x))),
    }[family]
    data = pd.DataFrame({"x": [*x, 1000], "y": [*y, 5]})
    with pytest.warns(ReplicWarning, match="exceeds 1e308 for 1 row"):
        fit = fit_gamlss(data, "y ~ x", family=family)
    assert fit.converged
    assert fit.tidy().query("term == 'x'")["estimate"].max() == pytest.approx(1, abs=0.1)
