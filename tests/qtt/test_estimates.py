import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import replic
from replic.studies.qtt.prepare import read_full_panel


def test_all_798_rows_of_r_qte(external, root):
    counties = read_full_panel(external("minimum_wage"))
    reference = pd.read_csv(root / "tests/reference/qte_minimum_wage.csv")
    assert len(reference) == 798
    for (method, comparison), expected in reference.groupby(["method", "comparison"]):
        options = {"method": method.replace("ddid", "copula"), "comparison": comparison, "draws": 0}
        found = replic.staggered_qtt(
            counties, outcome="lemp", unit="countyreal", time="year", cohort="first.treat", **options
        )
        columns = ["cohort", "period", "tau", "treated", "counterfactual"]
        np.testing.assert_allclose(found.tidy()[columns], expected[columns], rtol=0, atol=1e-9)


def test_theorem_1_as_written(simulate, fit):
    data = simulate()
    wide = data.pivot(index=["g", "id"], columns="t", values="y")
    ranks = stats.rankdata(wide.loc[0][2], method="max") / len(wide.loc[0])
    outcomes = wide.loc[0][4] - wide.loc[0][2] + np.quantile(wide.loc[3][2], ranks - 1e-9, method="inverted_cdf")
    found = fit(data).tidy().query("cohort == 3 and period == 4")
    np.testing.assert_allclose(
        found["counterfactual"], np.quantile(outcomes, found["tau"] - 1e-9, method="inverted_cdf")
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "cic"},
        {"method": "qdid"},
        {"comparison": "not_yet"},
        {"unit": None},
        {"anticipation": 1},
        {"mid_ranks": True},
    ],
    ids=str,
)
def test_recovers_the_effect_and_placebos_are_zero(simulate, fit, options):
    result = fit(simulate(30_000), placebos=True, taus=[0.2, 0.5, 0.8], **options)
    for table in (result.tidy(), result.mean_effects(), result.aggregate("event_time", pooling="mixture")):
        np.testing.assert_allclose(table["estimate"], table["event_time"] >= 0, atol=0.1)


@pytest.mark.parametrize("unit", ["id", None])
@pytest.mark.parametrize("conditioning", ["cells", "regression"])
def test_proposition_2_removes_selection_on_a_covariate(simulate, fit, conditioning, unit):
    data = simulate(60_000 if conditioning == "cells" else 9_000, slope=1.0, discrete=conditioning == "cells").query(
        "t > 2 and g != 3"
    )
    assert fit(data, unit=unit).aggregate()["estimate"].mean() > 1.3
    result = fit(data, unit=unit, covariates="x", conditioning=conditioning, taus=[0.25, 0.5, 0.75])
    for table in (
        result.aggregate(),
        result.mean_effects(),
        result.conditional_effects(pd.DataFrame({"x": [0, 1]}), "overall"),
    ):
        np.testing.assert_allclose(table["estimate"], 1, atol=0.17)


def test_proposition_1_removes_selection_on_a_covariate(simulate, fit):
    data = simulate(30_000).eval("y = y + x * (t == 4)").query("t > 2 and g != 3")
    np.testing.assert_allclose(fit(data, covariates="x", taus=[0.25, 0.5, 0.75]).tidy()["estimate"], 1, atol=0.08)


def test_the_doubly_robust_mean_matches_statsmodels(simulate, fit):
    data = simulate(slope=1.0).query("t > 2 and g != 3")
    units = data.assign(change=data.groupby("id")["y"].diff(), d=(data["g"] > 0) * 1).dropna()
    residual = units["change"] - smf.ols("change ~ x", units.query("d == 0")).fit().predict(units)
    odds = np.exp(smf.logit("d ~ x", units).fit(disp=0).fittedvalues) * (1 - units["d"])
    expected = residual[units["d"] == 1].mean() - np.average(residual, weights=odds)
    assert fit(data, covariates="x").mean_effects()["estimate"][0] == pytest.approx(expected, abs=1e-9)


def test_aggregates_weight_by_cohort_size(simulate, fit):
    data = simulate()
    result, sizes = fit(data, taus=[0.5]), data.groupby("g")["id"].nunique()
    a, b, c = result.tidy()["estimate"]
    first, second = sizes[3], sizes[4]
    expected = {
        "overall": [(first * (a + b) + second * c) / (2 * first + second)],
        "event_time": [(first * a + second * c) / (first + second), b],
        "calendar": [a, (first * b + second * c) / (first + second)],
        "cohort": [(a + b) / 2, c],
        "cohort_average": [(first * (a + b) / 2 + second * c) / (first + second)],
    }
    for by, values in expected.items():
        np.testing.assert_allclose(result.aggregate(by)["estimate"], values)


@pytest.mark.parametrize(
    "options", [{}, {"method": "cic"}, {"method": "qdid", "mid_ranks": True}, {"covariates": "x"}], ids=str
)
@given(seed=st.integers(0, 100))
def test_weights_equal_repeated_units_in_any_order_and_unit(simulate, fit, options, seed):
    data = simulate(90, seed).eval("w = 1 + id % 3")
    repeated = data.loc[data.index.repeat(data["w"])]
    repeated = repeated.assign(id=repeated["id"] * 3 + repeated.groupby(level=0).cumcount(), y=1e6 * repeated["y"])
    expected = fit(repeated.sample(frac=1, random_state=seed), **options).aggregate()["estimate"] / 1e6
    np.testing.assert_allclose(fit(data, weights="w", **options).aggregate()["estimate"], expected, atol=1e-9)


def test_bootstrap_error_of_the_mean_effect_and_the_bands(simulate, fit):
    data = simulate(900).query("t > 2 and g != 3")
    result, table = fit(data, draws=600), data.groupby("g")["id"].nunique()
    assert result.mean_effects()["std_error"][0] == pytest.approx(np.sqrt(2 / table[0] + 2 / table[4]), rel=0.12)
    curve = result.tidy()
    assert ((curve["band_low"] < 1) & (curve["band_high"] > 1)).all()
    assert (curve["band_high"] - curve["conf_high"]).mean() > 0


def test_dominance_tells_a_shift_from_a_spread(simulate, fit):
    data = simulate(3000).query("t > 2 and g != 3")
    shift = fit(data, draws=99).dominance()
    assert (shift["direction"] == "treated").all()
    assert (shift["p_value"] > 0.5).all()
    assert (shift["p_counterfactual_dominates"] < 0.02).all()
    spread = fit(data.eval("y = y + (t == g) * (y - 7.3)"), draws=99).dominance()
    assert spread["p_value"][0] < 0.02
    assert spread["direction"][1] == "counterfactual"
    assert spread["p_value"][1] > 0.2


def test_gini_and_lorenz_of_log_normal_outcomes(simulate, fit):
    table = fit(simulate(30_000).eval("y = y / 3"), taus=[0.5]).inequality("cohort", exponentiate=True)
    sigma = np.sqrt(2) / 3
    expected = [2 * stats.norm.cdf(sigma / np.sqrt(2)) - 1, stats.norm.cdf(-sigma)]
    np.testing.assert_allclose(table.query("cohort == 4")[["treated", "counterfactual"]].T, [expected] * 2, atol=0.01)


def test_pre_treatment_checks_find_a_violation(simulate, fit):
    data = simulate(3000).eval("y = y + (g == 4) * (t == 3) * level")
    checks = (
        fit(data, draws=99)
        .pre_treatment_checks()
        .set_index(["cohort", "period"])[["change_p_value", "kendall_p_value"]]
    )
    assert (checks.loc[4, 3] < 0.02).all()
    assert (checks.loc[3, 2] > 0.02).all()


def test_plots_have_a_panel_per_group(simulate, fit):
    result = fit(simulate(), placebos=True, draws=20)
    figures = [result.plot(), result.plot(None), result.plot_event_study(), result.plot_distributions("cohort")]
    assert [len(figure.axes) for figure in figures] == [1, 6, 3, 2]
