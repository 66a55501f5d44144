import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from replic import DroppedTermWarning, zero_inflated


@pytest.fixture
def data():
    random = np.random.default_rng(0)
    x, k = random.uniform(-2, 2, 500), random.integers(0, 3, 500)
    changed = 0.5 + x + random.normal(size=500) > 0
    y = (1 + 2 * x + k**2 * (1 + x) + random.normal(size=500)) * changed
    return pd.DataFrame({"y": y, "x": x, "k": k, "changed": changed * 1})


def effect(data, formula, term):
    """With a constant probability, the effect over the share of changes is that of the linear part."""
    return zero_inflated(data, formula, change="1").partial_effects()[term] / data["changed"].mean()


def subset_fit(data, formula):
    return smf.ols(formula, data.query("changed == 1")).fit()


@pytest.mark.parametrize(
    ("formula", "recode", "term"),
    [
        ("y ~ x + x:C(k)", lambda k: k, "k[T.2]"),
        ("y ~ x * k", pd.Categorical, "k[T.2]"),
        ("y ~ x * k", lambda k: k.map({0: 0, 1: "b", 2: "c"}), "k[T.c]"),
        ("y ~ 0 + C(k) + x", lambda k: k, "k[T.2]"),
    ],
)
def test_a_factor_is_contrasted_with_its_first_level(data, formula, recode, term):
    peer = subset_fit(data, formula.replace("* k", "* C(k)"))
    expected = peer.predict(data.assign(k=2)) - peer.predict(data.assign(k=0))
    np.testing.assert_allclose(effect(data.assign(k=recode(data["k"])), formula, term), expected, atol=1e-8)


@pytest.mark.parametrize("jump", ["I(x > 0)", "C(x > 0)"])
def test_a_jump_is_no_slope(data, jump):
    data["x"] = data["x"].clip(lower=0)
    formula = f"y ~ x + {jump}"
    np.testing.assert_allclose(effect(data, formula, "x"), subset_fit(data, formula).params["x"], rtol=1e-6)


def test_slope_at_zero_of_a_skewed_regressor(data):
    data["x"] = np.exp(7 * data["x"]) * (data["k"] > 0)
    formula = "y ~ x + np.log1p(x)"
    _, linear, logarithmic = subset_fit(data, formula).params
    np.testing.assert_allclose(effect(data, formula, "x"), linear + logarithmic / (1 + data["x"]), rtol=1e-4)


def test_the_origin_of_a_regressor_does_not_matter(data):
    _, linear, square, cube = subset_fit(data, "y ~ x + I(x**2) + I(x**3)").params
    expected = linear + 2 * square * data["x"] + 3 * cube * data["x"] ** 2
    np.testing.assert_allclose(effect(data.eval("x = x + 1e6"), "y ~ bs(x, df=3)", "x"), expected, rtol=1e-4)


def test_a_spline_basis_that_spans_the_intercept_has_an_effect(data):
    with pytest.warns(DroppedTermWarning, match="collinear with Intercept"):
        found = zero_inflated(data, "y ~ cr(x, df=3)").partial_effects()["x"]
    # The knots, at the ends and the median of x, must not depend on the rows that statsmodels is given.
    basis = f"0 + cr(x, knots=[{data['x'].median()}], lower_bound={data['x'].min()}, upper_bound={data['x'].max()})"
    ols, probit = subset_fit(data, f"y ~ {basis}"), smf.probit(f"changed ~ {basis}", data).fit(disp=0)
    up, down = (ols.predict(at) * probit.predict(at) for at in (data.eval("x = x + 1e-5"), data.eval("x = x - 1e-5")))
    np.testing.assert_allclose(found, (up - down) / 2e-5, atol=1e-4)


def test_no_effect_is_given_when_separation_leaves_no_coefficient(data):
    data["y"] = data["x"] * np.where(data["k"] == 1, data["changed"], data["k"] == 2)
    with pytest.warns(DroppedTermWarning, match="no finite estimate of Intercept, k"):
        result = zero_inflated(data, "y ~ x", change="k")
    assert result.average_partial_effects()["estimate"].isna().tolist() == [False, True]
