import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import replic
from replic import DroppedTermWarning, EstimationError, InputError, zero_inflated


def simulate(seed=0, rows=500):
    random = np.random.default_rng(seed)
    x, z = random.uniform(-2, 2, rows), random.normal(size=rows)
    y = (1 + 2 * x - z + random.normal(size=rows)) * (0.5 + x + random.normal(size=rows) > 0)
    return pd.DataFrame({"y": y, "x": x, "z": z, "g": np.arange(rows) % 40, "w": random.integers(1, 4, rows)})


def numbers(result, model):
    return result.tidy().query("model == @model")[["estimate", "std_error"]].to_numpy()


@pytest.mark.parametrize("link", ["probit", "logit"])
@pytest.mark.parametrize("errors", ["classical", "robust", "cluster"])
def test_agrees_with_statsmodels(link, errors):
    data = simulate().eval("changed = (y != 0) * 1")
    options = {"cluster": "g"} if errors == "cluster" else {"covariance": errors}
    result = zero_inflated(data, "y ~ x + z", link=link, **options)
    peers = {
        "naive": (smf.ols, "y", data),
        "subset": (smf.ols, "y", data.query("y != 0")),
        "change": (getattr(smf, link), "changed", data),
    }
    for model, (peer, outcome, rows) in peers.items():
        groups = rows["g"] if errors == "cluster" else rows.index
        options = {} if errors == "classical" else {"cov_type": "cluster", "cov_kwds": {"groups": groups}}
        fit = peer(f"{outcome} ~ x + z", rows).fit(**options)
        np.testing.assert_allclose(numbers(result, model), np.c_[fit.params, fit.bse], rtol=0, atol=1e-8)
    found, margins = result.average_partial_effects(on="probability"), fit.get_margeff()
    np.testing.assert_allclose(found[["estimate", "std_error"]], np.c_[margins.margeff, margins.margeff_se], atol=1e-8)


def test_prediction_and_its_error_follow_equation_9():
    data = simulate().eval("changed = (y != 0) * 1")
    ols, probit = smf.ols("y ~ x", data.query("y != 0")).fit(), smf.probit("changed ~ x", data).fit(disp=0)
    point = np.array([1, 0.4])
    index, mean = point @ probit.params, point @ ols.params
    variance = norm.cdf(index) ** 2 * point @ ols.cov_params() @ point
    variance += (mean * norm.pdf(index)) ** 2 * point @ probit.cov_params() @ point
    found = zero_inflated(data, "y ~ x", covariance="classical").predict(pd.DataFrame({"x": [0.4]})).iloc[0]
    np.testing.assert_allclose(found[["estimate", "std_error"]], [norm.cdf(index) * mean, variance**0.5], atol=1e-8)


def test_recovers_the_truth_and_bootstrap_agrees_with_the_delta_method():
    result, new = zero_inflated(simulate(rows=4000), "y ~ x + z", draws=500), pd.DataFrame({"x": [-1, 0, 1], "z": 0})
    boot, delta, band = (result.predict(new, interval=kind) for kind in ("percentile", "delta", "uniform"))
    assert (abs(boot["estimate"] - norm.cdf(0.5 + new["x"]) * (1 + 2 * new["x"])) < 3 * boot["std_error"]).all()
    np.testing.assert_allclose(boot["std_error"], delta["std_error"], rtol=0.12)
    assert (band["conf_high"] - band["conf_low"] > boot["conf_high"] - boot["conf_low"]).all()


def test_partial_effect_is_the_slope_of_the_prediction():
    data = simulate().assign(kind=lambda d: np.where(d["w"] > 1, "b", "a"))
    result = zero_inflated(data, "y ~ x + I(x**2) + x:kind + z", change="x + z")
    for name in ("x", "z"):
        up, down = (result.predict(data.assign(**{name: data[name] + h}))["estimate"] for h in (1e-5, -1e-5))
        np.testing.assert_allclose(result.partial_effects()[name], (up - down) / 2e-5, atol=1e-4)


@given(st.integers(0, 100), st.sampled_from([1e-8, 1.0, 1e9]))
def test_row_order_and_units_do_not_matter(seed, scale):
    data = simulate(seed)
    base = zero_inflated(data, "y ~ x", cluster="g", draws=20)
    other = zero_inflated(data.sample(frac=1, random_state=seed).eval("y = y * @scale"), "y ~ x", cluster="g", draws=20)
    np.testing.assert_allclose(numbers(other, "subset") / scale, numbers(base, "subset"))
    np.testing.assert_allclose(numbers(other, "change"), numbers(base, "change"))


@given(st.integers(0, 100))
def test_weights_equal_repeated_rows(seed):
    data = simulate(seed)
    weighted, repeated = (
        zero_inflated(data, "y ~ x", weights="w"),
        zero_inflated(data.loc[data.index.repeat(data["w"])], "y ~ x"),
    )
    for table in ("tidy", "average_partial_effects"):
        np.testing.assert_allclose(getattr(weighted, table)()["estimate"], getattr(repeated, table)()["estimate"])


def test_no_zeros_is_least_squares():
    with pytest.warns(DroppedTermWarning, match="no outcome is zero"):
        result = zero_inflated(simulate().query("y != 0"), "y ~ x", draws=10)
    np.testing.assert_allclose(numbers(result, "naive"), numbers(result, "subset"))
    assert result.average_partial_effects()["estimate"][0] == pytest.approx(numbers(result, "naive")[1, 0])
    assert np.isnan(numbers(result, "change")).all()


def test_quasi_separation_gives_the_limit():
    data = simulate().eval("sure = (y != 0) * (g < 5) * 1").eval("changed = (y != 0) * 1")
    with pytest.warns(DroppedTermWarning, match="predicted perfectly by sure"):
        result = zero_inflated(data, "y ~ x + sure", draws=10)
    expected = smf.probit("changed ~ x", data.query("sure == 0")).fit(disp=0).params
    np.testing.assert_allclose(numbers(result, "change")[:, 0], [*expected, np.nan], atol=1e-8)
    assert (result.predict(kind="probability")["estimate"][data["sure"] == 1] == 1).all()
    assert result.average_partial_effects()["estimate"].isna().tolist() == [False, True]


def test_a_collinear_term_is_dropped_by_name():
    with pytest.warns(DroppedTermWarning, match="twice is collinear with x"):
        result = zero_inflated(simulate().eval("twice = 2 * x"), "y ~ x + twice")
    np.testing.assert_allclose(numbers(result, "subset")[:2], numbers(zero_inflated(simulate(), "y ~ x"), "subset"))


def test_failed_draws_are_counted():
    data = simulate()
    data["rare"] = data.index == data["y"].idxmax()
    with pytest.warns(replic.FailedDrawsWarning):
        result = zero_inflated(data, "y ~ x + rare", change="x", draws=400)
    assert result.failed_draws / 400 == pytest.approx(np.exp(-1), abs=0.08)


@pytest.mark.parametrize(
    ("edit", "options", "error", "message"),
    [
        ("y = 0", {}, EstimationError, "y is zero in every row"),
        ("y = (x > 0) * z", {}, EstimationError, "x predict perfectly"),
        ("x = x / 0", {}, InputError, "x is infinite"),
        ("w = -w", {"weights": "w"}, InputError, "weights in 'w'"),
        ("g = 1", {"cluster": "g"}, InputError, "'g' has a single value"),
        ("g = g", {"link": "probbit"}, InputError, "did you mean 'probit'"),
        ("g = g", {"tolerance": "1e-6"}, InputError, "tolerance must be"),
        ("g = g", {"draws": -1}, InputError, "draws must be"),
    ],
)
def test_bad_input_names_its_cause(edit, options, error, message):
    with pytest.raises(error, match=message):
        zero_inflated(simulate().eval(edit), "y ~ x", **options)


def test_result_is_frozen_and_shows_names_as_text():
    result = zero_inflated(simulate().rename(columns={"x": "<b>$x^$"}), "y ~ `<b>$x^$`")
    with pytest.raises(AttributeError):
        result.level = 0.5
    assert "<b>" not in result._repr_html_()
    assert "<b>$x^$" in result.summary()
    assert result.plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("link", ["probit", "logit"])
@pytest.mark.parametrize("extreme", [9_999, 999_999])
def test_an_extreme_regressor_is_not_taken_for_separation(link, extreme):
    data = simulate().eval("changed = (y != 0) * 1")
    # That far out the row is predicted perfectly, and adds nothing to the likelihood.
    row = data.query("changed == 1").index[0]
    expected = getattr(smf, link)("changed ~ x", data.drop(row)).fit(disp=0).params
    data.loc[row, "x"] = extreme
    np.testing.assert_allclose(numbers(zero_inflated(data, "y ~ x", link=link), "change")[:, 0], expected, atol=1e-7)


def test_missing_errors_are_explained():
    with pytest.warns(replic.ReplicWarning, match="one cluster of 'g'"):
        result = zero_inflated(simulate().eval("y = y * (g == 0)"), "y ~ x", cluster="g")
    assert np.isnan(numbers(result, "subset")[:, 1]).all()
