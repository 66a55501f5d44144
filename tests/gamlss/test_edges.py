import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import replic
from replic import InputError, ReplicWarning, fit_gamlss
from replic.core.gamma import log_gamma_derivatives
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


@pytest.mark.parametrize("shape", [1e9, 1e20])
@pytest.mark.parametrize("name", ["singh_maddala", "dagum", "gb2", "student_t", "negative_binomial"])
def test_a_huge_shape_gives_the_limiting_family(name, shape):
    theta, limit, gini = {
        "singh_maddala": ([shape ** (1 / 3), 3, shape], stats.weibull_min(3), 1 - 2 ** (-1 / 3)),
        "dagum": ([shape ** (-1 / 3), 3, shape], stats.invweibull(3), 2 ** (1 / 3) - 1),
        "gb2": ([shape, 1, 2, shape], stats.gamma(2), 3 / 8),
        "student_t": ([0, 1, shape], stats.norm(), None),
        "negative_binomial": ([2, 1 / shape], stats.poisson(2), None),
    }[name]
    family, y, theta = FAMILIES[name], np.array([1.0, 2.0]), np.array(theta, float)[:, None]
    density = limit.logpmf(y) if family.discrete else limit.logpdf(y)
    np.testing.assert_allclose(family.log_density(y, theta), density, atol=1e-6)
    np.testing.assert_allclose(family.cdf(y, theta), limit.cdf(y), atol=1e-6)
    np.testing.assert_allclose(np.r_[family.mean(theta), family.variance(theta)], limit.stats(), atol=1e-6)
    if gini:
        assert family.gini(theta) == pytest.approx(gini, abs=1e-5)
        assert family.theil(theta) == pytest.approx(
            limit.expect(lambda y: y * np.log(y)) / limit.mean() - np.log(limit.mean()), abs=1e-5
        )


def test_a_link_never_takes_a_parameter_out_of_its_range():
    fit = fit_gamlss(POSITIVE, "re78 ~ age", family="gamma", links={"mu": "identity"})
    with pytest.warns(ReplicWarning, match="1 of 2 rows: a parameter is outside its range"):
        found = fit.predict(pd.DataFrame({"age": [30, -900]}), measures=["gini", "median"])
    assert found.isna().to_numpy().tolist() == [[False, False], [True, True]]
    data = pd.DataFrame({"x": [*np.repeat([0, 1], 100), 3], "y": [*(np.arange(100) < 20), *(np.arange(100) < 80), 1]})
    with pytest.warns(replic.ConvergenceWarning):
        fit = fit_gamlss(data.astype(int), "y ~ x", family="bernoulli", links={"mu": "identity"})
    assert fit.predict()["mu"].between(0, 1).all()


def test_a_count_quantile_has_no_interval_of_zero_width():
    fit = fit_gamlss(NSW.round(), "re78 ~ train", family="negative_binomial")
    with pytest.warns(ReplicWarning, match="use bootstrap draws for median"):
        table = fit.treatment_effects("train", measures=["mean", "median"])
    assert table["conf_low"].isna().tolist() == [False, True]


def test_a_default_poverty_line_of_zero_is_reported():
    with pytest.warns(ReplicWarning, match="poverty line of 0"):
        fit_gamlss(NSW, "re74 ~ train", family="zero_adjusted_gamma").treatment_effects("train")


def test_an_effect_in_a_cell_without_controls_is_flagged():
    with pytest.warns(replic.DroppedTermWarning):
        fit = fit_gamlss(POSITIVE.query("train == 1 or hisp == 0"), "re78 ~ train * hisp", family="gamma")
    with pytest.warns(replic.DroppedTermWarning, match="not identified.*train:hisp"):
        fit.treatment_effects("train", at={"hisp": 1})
    expected = POSITIVE.query("hisp == 0").groupby("train")["re78"].mean().diff().iloc[1]
    assert fit.treatment_effects("train", at={"hisp": 0})["estimate"][0] == pytest.approx(expected)


def test_the_direction_of_a_text_treatment_is_stated():
    fit = fit_gamlss(
        POSITIVE.assign(arm=np.where(POSITIVE["train"], "active", "control")), "re78 ~ arm", family="gamma"
    )
    with pytest.warns(ReplicWarning, match="arm = control against arm = active"):
        found = fit.treatment_effects("arm")["estimate"][0]
    assert found == pytest.approx(-POSITIVE.groupby("train")["re78"].mean().diff().iloc[1])


@pytest.mark.parametrize("at", [3, {"age": [20, 30]}])
def test_a_malformed_point_is_refused(at):
    with pytest.raises(InputError, match="`at`"):
        fit_gamlss(POSITIVE, "re78 ~ train + age", family="gamma").treatment_effects("train", at=at)


@pytest.mark.parametrize(("formula", "family"), [("re78 ~ 1", "lognormal"), ("re78 ~ married", "gamma")])
def test_a_likelihood_ratio_test_needs_nested_models(formula, family):
    full = fit_gamlss(POSITIVE, "re78 ~ train + age", family="gamma")
    with pytest.raises(InputError, match="contain the"):
        replic.likelihood_ratio_test(fit_gamlss(POSITIVE, formula, family=family), full)


def test_draws_at_an_edge_are_kept_and_counted():
    data = pd.DataFrame({"y": np.arange(60) < 1}, dtype=int)
    with pytest.warns(ReplicWarning, match="ran to the edge") as caught:
        fit = fit_gamlss(data, "y ~ 1", family="bernoulli", draws=40)
    without_the_one = (fit._resamples.replicates(range(40))[:, 0] == 0).sum()
    assert str(caught[0].message).startswith(f"in {without_the_one} of 40")
    assert fit.failed_draws == 0


def test_plots_show_the_bulk_of_awkward_distributions():
    random = np.random.default_rng(0)
    data = pd.DataFrame({"d": np.arange(2000) % 2, "x": random.normal(0, 2, 2000)})

    def curves(y, family, at="means"):
        figure = fit_gamlss(data.assign(y=y), "y ~ d + x", family=family).plot_distributions("d", at=at)
        return [axes.lines[0] for axes in figure.axes]

    assert curves(random.standard_cauchy(2000), "student_t")[0].get_xdata()[0] > stats.cauchy.ppf(0.003)
    assert np.nanmax(curves(random.gamma(0.3, size=2000), "gamma")[0].get_ydata()) < stats.gamma.pdf(1e-3, 0.3)
    reached = curves(np.exp(random.normal(data["x"], 0.2)), "lognormal", "average")[1].get_ydata()
    assert reached[[0, -1]] == pytest.approx([0, 0.99], abs=0.002)
    assert curves(random.poisson(2, 2000), "poisson")[1].get_drawstyle() == "steps-post"


def test_log_gamma_derivatives_match_scipy_at_every_scale():
    x = np.r_[np.logspace(-100, 300, 81), np.linspace(0.01, 20, 200)]
    found = log_gamma_derivatives(x)
    np.testing.assert_allclose(found[:2], [special.gammaln(x), special.digamma(x)], rtol=1e-12, atol=1e-13)
    np.testing.assert_allclose(found[2], special.polygamma(1, x), rtol=1e-12)


def test_a_parametric_draw_that_overflows_fails_with_one_notice():
    data = pd.DataFrame({"y": np.exp(np.linspace(0, 709, 200))})
    with pytest.warns(replic.FailedDrawsWarning) as caught:
        fit = fit_gamlss(data, "y ~ 1", family="lognormal", bootstrap="parametric", draws=3)
    assert (fit.failed_draws, len(caught)) == (3, 1)
