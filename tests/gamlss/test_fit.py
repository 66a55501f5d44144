import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import replic
from replic import ConvergenceWarning, InputError, fit_gamlss
from replic.gamlss.families.registry import FAMILIES

REFERENCE = Path(__file__).parent.parent / "reference"
NSW = replic.load_data("nsw")
POSITIVE = NSW.query("re78 > 0")


@pytest.mark.parametrize(
    "case", json.loads((REFERENCE / "gamlss_families.json").read_text()), ids=lambda c: c["r_family"]
)
def test_matches_r_gamlss(case):
    data = {
        445: NSW,
        308: POSITIVE,
        4406: pd.read_csv(REFERENCE / "nmes1988.csv.gz"),
        408: pd.read_csv(REFERENCE / "meap93.csv.gz").eval("share = math10 / 100"),
    }[case["n"]]
    name = case["family"].split(" (")[0].replace("-", "_").replace(" ", "_")
    parts = list(case["parameters"].values())
    formulas = {key: part["formula"].partition("~")[2] for key, part in zip(FAMILIES[name].links, parts, strict=True)}
    fit = fit_gamlss(data, parts[0]["formula"], family=name, formulas=formulas)
    assert fit.converged
    assert fit.deviance <= case["deviance"] + 1e-7
    if fit.deviance < case["deviance"] - 1e-3:
        # R stopped short of this optimum, so SciPy confirms the better deviance instead.
        assert name == "zero_inflated_negative_binomial"
        mu, sigma, zero = fit.predict().to_numpy().T
        mass = zero * (data["visits"] == 0) + (1 - zero) * stats.nbinom.pmf(
            data["visits"], 1 / sigma, 1 / (1 + mu * sigma)
        )
        assert fit.deviance == pytest.approx(-2 * np.log(mass).sum(), abs=1e-6)
        return
    expected = [value for part in parts for value in part["coefficients"].values()]
    # R stops on the change in deviance, which leaves its coefficients a small fraction of a standard error short.
    assert (abs(fit.tidy()["estimate"] - expected) < 0.01 * fit.tidy()["std_error"]).all()


@pytest.mark.parametrize("cluster", [None, "age"])
@pytest.mark.parametrize(
    ("family", "link", "peer"),
    [("poisson", "log", smf.poisson), ("bernoulli", "probit", smf.probit), ("bernoulli", "logit", smf.logit)],
)
def test_errors_and_criteria_match_statsmodels(family, link, peer, cluster):
    fit = fit_gamlss(NSW, "unem78 ~ train + educ", family=family, links={"mu": link}, cluster=cluster)
    options = {"cov_type": "cluster", "cov_kwds": {"groups": NSW["age"]}} if cluster else {}
    expected = peer("unem78 ~ train + educ", NSW).fit(disp=0, **options)
    np.testing.assert_allclose(fit.tidy()[["estimate", "std_error"]], np.c_[expected.params, expected.bse], atol=1e-8)
    np.testing.assert_allclose([fit.aic, fit.bic], [expected.aic, expected.bic])


@pytest.mark.parametrize("name", [name for name in FAMILIES if name != "beta"])
def test_recovers_the_truth_on_badly_scaled_data(name):
    family, random = FAMILIES[name], np.random.default_rng(1)
    data = pd.DataFrame({"x": 1e9 + 1e7 * random.normal(size=4000), "d": np.arange(4000) % 2})
    scale = 0.3 if name == "bernoulli" else 4.0 if family.discrete or "lognormal" in name else 1e7
    sigma = 2.0 if name.endswith(("gb2", "dagum", "maddala")) else 1e6 if name in ("normal", "student_t") else 0.8
    values = {"mu": scale * (1 + 0.5 * data["d"].to_numpy()), "sigma": sigma, "nu": 1.5, "tau": 0.7, "zero": 0.25}
    theta = [np.broadcast_to(values[key], 4000) for key in family.links]
    data["y"] = family.quantile(random.random(4000), theta)
    fit = fit_gamlss(
        data, "y ~ d + x", family=name, formulas={key: "1" for key in ("nu", "tau") if key in family.links}
    )
    assert fit.converged
    gain = -2 * family.log_density(data["y"].to_numpy(), theta).sum() - fit.deviance
    assert 0 < gain < stats.chi2.ppf(0.9999, fit.degrees_of_freedom)


@given(st.integers(0, 100), st.sampled_from([1e-6, 1e8]))
def test_weights_row_order_and_units(seed, scale):
    data = POSITIVE.assign(w=np.random.default_rng(seed).integers(1, 4, 308))
    repeated = data.loc[data.index.repeat(data["w"])].sample(frac=1, random_state=seed).eval("re78 = re78 * @scale")
    fits = [
        fit_gamlss(rows, "re78 ~ train + age", family="weibull", weights=w)
        for rows, w in [(data, "w"), (repeated, None)]
    ]
    for at in ("means", "average"):
        left, right = (fit.treatment_effects("train", at=at, measures=["mean", "gini"])["estimate"] for fit in fits)
        np.testing.assert_allclose(left * [scale, 1], right, rtol=1e-6)


def test_effects_in_a_saturated_model_are_differences_of_group_statistics():
    fit = fit_gamlss(NSW, "re78 ~ train", family="zero_adjusted_gamma", poverty_line=1e-12)
    found = fit.treatment_effects("train", measures=["mean", "vulnerability"])["estimate"]
    np.testing.assert_allclose(found, NSW.groupby("train")[["re78", "unem78"]].mean().diff().iloc[1], atol=1e-8)


def test_effects_at_chosen_values_per_unit_and_averaged():
    fit = fit_gamlss(POSITIVE, "re78 ~ train + age + black", family="gamma", formulas={"sigma": "1"})
    peer = smf.glm("re78 ~ train + age + black", POSITIVE, family=sm.families.Gamma(sm.families.links.Log())).fit(
        tol=1e-13
    )

    def effect(rows):
        return peer.predict(rows.assign(train=1)) - peer.predict(rows.assign(train=0))

    np.testing.assert_allclose(fit.unit_effects("train")["mean"], effect(POSITIVE), rtol=1e-5)
    points = [("average", POSITIVE), ("means", POSITIVE.assign(age=POSITIVE["age"].mean(), black=1))]
    for at, rows in [*points, ({"age": 40}, POSITIVE.assign(age=40, black=1))]:
        assert fit.treatment_effects("train", at=at)["estimate"][0] == pytest.approx(effect(rows).mean(), rel=1e-5)


@pytest.mark.parametrize(("kind", "grouped"), [("pairs", True), ("score", True), ("parametric", False)])
def test_each_bootstrap_finds_the_true_standard_error(kind, grouped):
    random, groups = np.random.default_rng(2), np.arange(2400) // 6
    data = pd.DataFrame(
        {"g": groups, "d": groups % 2, "y": random.normal(size=2400) + grouped * random.normal(size=400)[groups]}
    )
    fit = fit_gamlss(data, "y ~ d", family="normal", cluster="g" if grouped else None, bootstrap=kind, draws=400)
    assert fit.treatment_effects("d")["std_error"][0] == pytest.approx(np.sqrt(4 / 2400 + grouped * 4 / 400), rel=0.12)


def test_likelihood_ratio_and_cluster_tests_match_least_squares():
    small, large = (
        fit_gamlss(NSW, f, family="normal", formulas={"sigma": "1"}, cluster=c)
        for f, c in [("re78 ~ 1", "age"), ("re78 ~ train + age", None)]
    )
    expected = smf.ols("re78 ~ train + age", NSW).fit().compare_lr_test(smf.ols("re78 ~ 1", NSW).fit())
    with pytest.warns(replic.ReplicWarning, match="ignores clusters"):
        np.testing.assert_allclose(replic.likelihood_ratio_test(small, large)[["statistic", "p_value"]], expected[:2])
    dummies = smf.ols("r ~ C(age)", NSW.assign(r=small.residuals())).fit()
    np.testing.assert_allclose(small.cluster_test(), [dummies.rsquared_adj, dummies.fvalue, dummies.f_pvalue])


def test_the_true_family_wins_and_its_randomised_residuals_are_normal():
    data = pd.DataFrame({"y": np.random.default_rng(0).negative_binomial(2, 0.4, 3000)})
    best = replic.compare_families(data, "y ~ 1", ["poisson", "negative_binomial", "zero_inflated_poisson"]).iloc[0]
    assert best["family"] == "negative_binomial"
    np.testing.assert_allclose(best[["mean", "variance", "skewness", "kurtosis"]].astype(float), [0, 1, 0, 3], atol=0.2)


def test_fgls_recovers_a_known_vulnerability():
    random = np.random.default_rng(0)
    x = random.random(40_000)
    data = pd.DataFrame({"x": x, "y": np.exp(random.normal(1 + x, np.sqrt(0.2 + 0.5 * x)))})
    found = replic.fgls_vulnerability(data, "y ~ x", poverty_line=2.0)["vulnerability"]
    np.testing.assert_allclose(found, stats.norm.cdf(np.log(2), 1 + x, np.sqrt(0.2 + 0.5 * x)), atol=0.01)


def test_bad_input_is_named():
    with pytest.raises(InputError, match=r"re78 is 0 in 137 rows.*zero_adjusted_gamma"):
        fit_gamlss(NSW, "re78 ~ train", family="gamma")
    with pytest.warns(replic.DroppedTermWarning, match="twice is collinear with age"):
        fit = fit_gamlss(POSITIVE.eval("twice = 2 * age"), "re78 ~ age + twice + C(black)", family="gamma")
    assert fit.tidy().query("term == 'twice'")["estimate"].isna().all()
    with pytest.raises(InputError, match="never saw"):
        fit.predict(pd.DataFrame({"age": [20], "twice": 40, "black": 7}))
    with pytest.raises(InputError, match="'age' must take two values"):
        fit.treatment_effects("age")


def test_no_convergence_warns_and_sets_the_flag():
    with pytest.warns(ConvergenceWarning, match="did not converge"):
        assert not fit_gamlss(POSITIVE, "re78 ~ age", family="dagum", max_steps=2).converged
    with pytest.warns(ConvergenceWarning, match="mu"):
        assert not fit_gamlss(NSW.eval("sure = unem78 * black"), "unem78 ~ sure", family="bernoulli").converged


def test_a_variance_that_does_not_exist_is_reported():
    data = pd.DataFrame({"y": np.random.default_rng(0).standard_t(1.4, 3000), "d": np.arange(3000) % 2})
    with pytest.warns(replic.ReplicWarning, match="has no variance"):
        table = fit_gamlss(data, "y ~ d", family="student_t").treatment_effects("d").set_index("term")
    assert table["estimate"].isna().to_dict() == {"mean": False, "variance": True, "vulnerability": False}


@pytest.mark.parametrize("family", ["zero_adjusted_gamma", "normal", "negative_binomial"])
def test_plots_draw_both_arms(family):
    fit = fit_gamlss(NSW.round(), "re78 ~ train", family=family)
    assert len(fit.plot().axes) == 2
    untreated, treated = (line.get_ydata() for line in fit.plot_distributions("train").axes[1].lines)
    assert treated.mean() < untreated.mean()
