import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.stats import norm

import replic
from replic.report.latex import to_latex
from replic.studies.wage import estimate, narrative, prepare, simulate, tables


def test_batched_scenarios_equal_separate_statsmodels_fits():
    sample = simulate.Scenarios(200, 1, "test")
    counts = np.random.default_rng(0).poisson(1.0, 200)
    design, changed, outcomes = (
        values.repeat(counts, 0) for values in (sample.design, sample.changed, sample.outcomes)
    )
    grid = sm.add_constant(simulate.GRID)
    probability = norm.cdf(grid @ sm.Probit(changed, design).fit(disp=0).params)
    expected = [probability * sm.OLS(y[changed], design[changed]).fit().predict(grid) for y in outcomes.T]
    np.testing.assert_allclose(sample.predict(counts[None] * 1.0)[0], np.ravel(expected), atol=1e-8)


def test_bootstrap_intervals_cover():
    found = simulate.coverage(simulate.coverage_chunk(range(150), 250, seed=3))
    assert 0.92 < found.query("x > -1")["coverage"].mean() < 0.97


def test_the_naive_variance_is_the_sandwich_and_not_proposition_2_2():
    found = simulate.naive_variance(seed=3)
    assert (abs(found["simulated"] - found["sandwich"]) < 3 * found["mc_error"]).all()
    assert (found["proposition"] > 10 * found["simulated"]).all()


def test_latex_table_1_has_one_number_and_hanging_stars():
    row = {"model": "naive", "term": "OCC", "estimate": 0.2, "std_error": 0.1}
    text = to_latex(tables.table_1(pd.DataFrame([row])))
    assert r"\caption*{Table 1. " in text
    assert r"0.200\rlap{\textsuperscript{{*}{*}}}" in text


def test_the_finding_on_stars_has_the_p_values_of_statsmodels():
    panel = prepare.clean(replic.load_data("psid"))["panel"]
    logs = np.log(panel[["EXP", "WKS"]])
    rows = panel.assign(**logs, step=panel.groupby("id")["WAGE"].diff())
    rows = rows.join(logs.groupby(panel["id"]).transform("mean").add_prefix("mean_")).dropna()
    formula = "I(1 * (step != 0)) ~ EXP + WKS + OCC + IND + SOUTH + SMSA + MS + UNION + FEM + BLK + ED"
    clustered = {"groups": rows["id"], "use_correction": False}
    peer = smf.probit(f"{formula} + C(year) + mean_EXP + mean_WKS", rows).fit(cov_type="cluster", cov_kwds=clustered)
    industry, female = 2 * norm.sf(peer.tvalues[["IND", "FEM"]] * np.sqrt(594 / 595))
    assert industry > 0.01
    assert female > 0.1
    fit = estimate.fit(panel)
    findings = narrative._findings(
        fit["coefficients"].set_index(["model", "term"]),
        fit["effects"],
        estimate.bootstrap(panel, range(3), seed=0),
        simulate.naive_variance(0).iloc[0],
    )
    assert any(f"{industry:.4f} and {female:.3f}" in finding.text for finding in findings)
