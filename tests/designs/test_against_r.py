import numpy as np
import pandas as pd
import pytest

import replic


@pytest.fixture(scope="module")
def r(root):
    return pd.read_csv(root / "tests/reference/designs.csv").groupby("name")["value"].apply(np.array)


@pytest.mark.parametrize("neighbours", [1, 4])
@pytest.mark.parametrize(("target", "name"), [("treated", "ATT"), ("all", "ATE")])
def test_nearest_neighbours_match_the_matching_package(r, target, name, neighbours):
    men = replic.load_data("lalonde").query("sample == 'nsw'")
    found = replic.matching(
        men,
        outcome="re78",
        treatment="treat",
        covariates="age + education + re75",
        target=target,
        neighbours=neighbours,
    ).tidy()
    estimate, error = r[f"match {name} {neighbours}"]
    assert found["estimate"][0] == pytest.approx(estimate, rel=1e-9)
    # The two estimate a conditional variance differently where several neighbours tie.
    assert found["std_error"][0] == pytest.approx(error, rel=0.05)


def test_two_stage_least_squares_matches_aer(r):
    roles = {"outcome": "lwage", "treatment": "educ", "instruments": "nearc4 + nearc2", "covariates": "exper + black"}
    classical, robust = (
        replic.instrumental_variables(replic.load_data("card"), covariance=kind, **roles)
        for kind in ("classical", "robust")
    )
    found = [
        *classical.tidy().iloc[0, 1:3],
        robust.tidy()["std_error"][0],
        robust.tidy("first_stage")["f_statistic"][0],
    ]
    np.testing.assert_allclose(found, r["iv"], rtol=1e-8)


def test_complier_quantile_regression_matches_quantreg(r):
    fit = replic.iv_quantile_effects(
        replic.load_data("k401k"),
        outcome="nettfa",
        treatment="p401k",
        instrument="e401k",
        covariates="inc + age",
        instrument_model="",
        expected_instrument="poly(nettfa, 2)",
        taus=[0.25, 0.5, 0.75],
        draws=0,
    )
    np.testing.assert_allclose(fit.tidy()["estimate"], r["iv_quantiles"], rtol=1e-7)


def test_a_smooth_location_scale_model_matches_gaulss(r, psid):
    fit = replic.fit_gamlss(
        psid, "lwage ~ union + s(experience) + s(weeks)", family="normal", formulas={"sigma": "s(experience)"}
    )
    shown = fit.predict(pd.DataFrame({"union": 0, "experience": [3, 10, 20, 30, 45], "weeks": 48}))
    assert fit.converged
    assert fit.smooth_terms()["edf"].sum() + 3 == pytest.approx(r["gaulss"][0], abs=0.5)
    assert fit.aic == pytest.approx(r["gaulss"][1], abs=2)
    np.testing.assert_allclose(shown.to_numpy().T.ravel(), r["gaulss"][2:], atol=2e-3)


def test_random_effects_match_gaulss(r, psid):
    fit = replic.fit_gamlss(
        psid.head(420), "lwage ~ experience + s(id, bs='re')", family="normal", formulas={"sigma": "1"}
    )
    found = [fit.smooth_terms()["edf"][0] + 3, *fit.tidy().iloc[1, 2:4]]
    np.testing.assert_allclose(found, r["random"], rtol=0.01)
    assert fit.covariance().shape == (3, 3)


def test_a_markov_random_field_matches_gaulss(r, psid):
    zones = np.unique(psid.head(420)["education"])
    chain = pd.DataFrame({"one": zones[:-1], "other": zones[1:]})
    fit = replic.fit_gamlss(
        psid.head(420), "lwage ~ s(education, bs='mrf')", family="normal", formulas={"sigma": "1"}, neighbours=chain
    )
    assert fit.smooth_terms()["edf"][0] + 2 == pytest.approx(r["field"][0], abs=0.2)
    np.testing.assert_allclose(fit.predict(pd.DataFrame({"education": zones}))["mu"], r["field"][1:], atol=5e-3)
