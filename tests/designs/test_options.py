import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import replic
from replic import DroppedRowsWarning, EstimationError, InputError, ReplicWarning

ROLES = {"outcome": "y", "treatment": "d"}
MEAN = {"family": "normal", "measures": ["mean"], "draws": 0}


def sample(size=600, seed=1):
    random = np.random.default_rng(seed)
    data = pd.DataFrame(random.normal(size=(size, 4)), columns=["x", "u", "v", "z"])
    data = data.assign(r=random.uniform(40, 70, size), g=np.arange(size) % 30, t=np.arange(size) % 2)
    return data.eval("d = 1 * (x + z + v > 0)\ny = d + x + u\nabove = 1 * (r >= 50)\nf = 1 * (2 * above + v > 1)")


@pytest.mark.parametrize("method", ["nearest", "propensity", "kernel", "ipw"])
def test_trimmed_rows_have_no_weight(method):
    data = sample()
    low, high = data.query("d == 1")["x"].min(), data.query("d == 0")["x"].max()
    data["y"] = np.where(data["x"].between(low, high), data["d"], 1e6)
    with pytest.warns(DroppedRowsWarning):
        fit = replic.matching(data, covariates="x", method=method, target="all", trim=True, draws=0, **ROLES)
    assert fit.tidy()["estimate"][0] == pytest.approx(1)


def test_trimming_the_treated_keeps_every_untreated_weight():
    data = sample()
    odds = np.exp(smf.logit("d ~ x", data).fit(disp=0).fittedvalues)
    untreated = data.query("d == 0")
    treated = data.query("d == 1 and x <= @untreated.x.max()")
    with pytest.warns(DroppedRowsWarning):
        fit = replic.matching(data, covariates="x", method="ipw", trim=True, draws=0, **ROLES)
    expected = treated["y"].mean() - np.average(untreated["y"], weights=odds[untreated.index])
    assert fit.tidy()["estimate"][0] == pytest.approx(expected)


def test_a_resample_that_empties_a_cell_keeps_a_constant_effect():
    data = pd.DataFrame({"cell": np.repeat(np.arange(20), 4), "d": [0, 1, 1, 1] * 20}).eval("y = d + 10 * cell")
    found = replic.matching(data, covariates="cell", method="exact", draws=20, **ROLES).tidy()
    assert found[["conf_low", "conf_high"]].to_numpy() == pytest.approx(1)


def test_the_local_wald_interval_covers_despite_a_slope():
    covered = 0
    for seed in range(30):
        data = sample(2000, seed).eval("y = above + 0.3 * r + u")
        found = replic.regression_discontinuity(data, outcome="y", running="r", cutoff=50, method="wald").tidy()
        covered += found["conf_low"][0] < 1 < found["conf_high"][0]
    assert covered >= 24


def test_the_control_functions_first_stage_is_that_of_the_window():
    data = sample().eval("c = r - 50")
    fit = replic.regression_discontinuity(
        data,
        outcome="y",
        running="r",
        cutoff=50,
        treatment="f",
        covariates="r",
        method="control_function",
        order=1,
        bandwidth=6,
    )
    stage, reduced = (smf.ols(f"{name} ~ above + c", data.query("abs(c) <= 6")).fit().params["above"] for name in "fy")
    assert fit.tidy("first_stage")["estimate"][0] == pytest.approx(stage)
    assert fit.tidy()["estimate"][0] == pytest.approx(reduced / stage)


def test_an_infinite_bandwidth_is_a_line_on_each_side():
    data = sample().eval("c = r - 50")
    fit = replic.regression_discontinuity(data, outcome="y", running="c", covariates="x", bandwidth=np.inf, cluster="g")
    assert fit.tidy()["estimate"][0] == pytest.approx(smf.ols("y ~ above * c + x", data).fit().params["above"])


@pytest.mark.parametrize("bad", [{"order": -1}, {"bias_bandwidth": -1}, {"kernel": "box"}, {"cutoff": np.nan}])
def test_impossible_settings_of_a_discontinuity(bad):
    with pytest.raises(InputError):
        replic.regression_discontinuity(sample(), outcome="y", running="x", method="control_function", **bad)


def test_a_panel_with_periods_in_words():
    data = sample().eval("unit = index // 2\ngroup = unit % 2")
    expected = smf.ols("y ~ group * t", data).fit().params["group:t"]
    data["t"] = np.where(data["t"], "post", "pre")
    roles = {"outcome": "y", "group": "group", "time": "t", "unit": "unit"}
    with pytest.warns(ReplicWarning, match="post is read as 1"):
        fit = replic.difference_in_differences(data, **roles)
    assert fit.tidy()["estimate"][0] == pytest.approx(expected)
    assert list(fit.tidy("means")["period"][:2]) == ["pre", "post"]
    with pytest.raises(InputError, match="one row per"):
        replic.difference_in_differences(pd.concat([sample(), sample()[:1]]).eval("unit = g\ngroup = above"), **roles)


@pytest.mark.parametrize("given", ["covariates", "formulas"])
def test_residual_inclusion_is_two_stage_least_squares(given):
    data = sample().eval("z = z + x**2\nd = z + 2 * x**2 + v\ny = d + x**2 + v + u")
    data["fitted"] = smf.ols("d ~ z + x + I(x**2)", data).fit().fittedvalues
    terms = {
        "covariates": {"covariates": "x + I(x**2)", "formulas": {"sigma": "1"}},
        "formulas": {"formulas": {"mu": "d + first_stage_residual + x + I(x**2)", "sigma": "1"}},
    }
    fit = replic.gamlss_iv(data, instruments="z", **terms[given], **ROLES, **MEAN)
    expected = smf.ols("y ~ fitted + x + I(x**2)", data).fit().params["fitted"]
    assert fit.tidy()["estimate"][0] == pytest.approx(expected, rel=1e-5)


def test_a_mundlak_formula_gives_the_within_estimator():
    data = sample().eval("d = 1 * (g / 10 + v > 1.5)\ny = d + g / 5 + sin(g) + u")
    fit = replic.gamlss_panel(data, unit="g", formulas={"mu": "d + x", "sigma": "1"}, **ROLES, **MEAN)
    assert fit.tidy()["estimate"][0] == pytest.approx(smf.ols("y ~ d + x + C(g)", data).fit().params["d"], rel=1e-4)


def test_a_formula_in_the_running_variable_is_read_at_the_cutoff():
    data = sample().eval("c = r - 50\ny = above * (1 + c) + u")
    formulas = {"mu": "r", "sigma": "1"}
    fit = replic.gamlss_discontinuity(
        data, outcome="y", running="r", cutoff=50, bandwidth=20, formulas=formulas, **MEAN
    )
    assert fit.tidy()["estimate"][0] == pytest.approx(smf.ols("y ~ above * c", data).fit().params["above"], rel=1e-5)


def test_a_formula_in_the_period_is_read_in_the_second_one():
    data = sample().eval("y = exp(t + t * above + u / 4)")
    means = data.groupby(["above", "t"])["y"].mean()
    formulas = {"mu": "above + t + exposed", "sigma": "1"}
    roles = {"outcome": "y", "group": "above", "time": "t"} | MEAN | {"family": "gamma"}
    fit = replic.gamlss_did(data, formulas=formulas, **roles)
    assert fit.tidy()["estimate"][0] == pytest.approx(means[1, 1] - means[1, 0] * means[0, 1] / means[0, 0], rel=1e-5)
    with pytest.raises(InputError, match="'exposed' has no coefficient"):
        replic.gamlss_did(data, formulas={"mu": "above * t", "sigma": "1"}, **roles)


def test_inputs_without_a_meaning_are_errors():
    data = sample()
    with pytest.raises(InputError, match="cannot be in the covariates"):
        replic.experiment(data, covariates="x + y", **ROLES)
    with pytest.raises(InputError, match="cannot be in the instruments"):
        replic.instrumental_variables(data, instruments="y", **ROLES)
    with pytest.raises(InputError, match="finite"):
        replic.subsidy_forecast(data, outcome="d", price="x", subsidy=np.nan)
    with pytest.raises(EstimationError, match="widen the bandwidth"):
        replic.marginal_treatment_effects(data, instruments="z + x", bandwidth=1e-4, draws=0, **ROLES)


def test_periods_of_no_known_order_are_refused():
    data = sample().assign(t=["old", "new"] * 300)
    with pytest.raises(InputError, match="cannot order"):
        replic.difference_in_differences(data, outcome="y", group="d", time="t")


@pytest.mark.parametrize("name", ["y", "net pay"])
def test_complier_quantiles_under_full_compliance_are_the_groups_own(name):
    data = sample(202).eval("z = t\nd = t")
    medians = data.groupby("d")["y"].median()
    fit = replic.iv_quantile_effects(
        data.rename(columns={"y": name}), outcome=name, treatment="d", instrument="z", taus=[0.5], draws=0
    )
    assert fit.tidy()["estimate"][0] == pytest.approx(medians[1] - medians[0])


@pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
def test_words_give_the_results_of_their_zeros_and_ones():
    rows = pd.DataFrame(np.random.default_rng(0).normal(size=(400, 4)), columns=["x", "u", "v", "w"])
    rows = rows.assign(unit=rows.index // 8).eval("z = 1 * (w > 0)\nd = 1 * (z + v > 0.5)\nb = 1 * (d + u - x > 0)")
    words = rows.assign(b=rows["b"].map({0: "no", 1: "yes"}))
    for fit in (
        lambda data: replic.subsidy_forecast(data, outcome="b", price="x", subsidy=1, draws=0),
        lambda data: replic.bivariate_probit(data, outcome="b", treatment="d", instrument="z", draws=0),
        lambda data: replic.gamlss_panel(
            data, outcome="x", treatment="d", unit="unit", family="normal", covariates="b", measures=["mu"], draws=0
        ),
    ):
        assert fit(words).tidy()["estimate"].tolist() == pytest.approx(fit(rows).tidy()["estimate"].tolist())
