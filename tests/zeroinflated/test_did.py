import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit

import replic
from replic import EstimationError, InputError, ReplicWarning


def expected_change(x, group):
    return expit(0.5 + x + 0.5 * (group == "a")) * (1 + x + (group == "a") + (group == "b") * (2 + x))


def units(seed=0, size=900):
    random = np.random.default_rng(seed)
    x = random.uniform(-1.5, 1.5, size)
    group = np.array(["none", "a", "b"])[(np.outer(x, [0, 0.5, -0.5]) + random.gumbel(size=(size, 3))).argmax(axis=1)]
    probability = expit(0.5 + x + 0.5 * (group == "a"))
    y = (expected_change(x, group) / probability + random.normal(size=size)) * (random.random(size) < probability)
    return pd.DataFrame({"id": np.arange(size), "x": x, "group": group, "y": y, "w": random.integers(1, 4, size)})


def fit(data, **options):
    return replic.zero_inflated_did(data, **{"outcome": "y", "treatment": "group", "covariates": "x"} | options)


def mixture(table):
    return table.query("model == 'mixture'")


def test_separate_models_follow_equation_27():
    data = units().eval("changed = (y != 0) * 1")
    arms = {
        name: smf.logit("changed ~ x", rows).fit(disp=0).predict(data)
        * smf.ols("y ~ x", rows.query("y != 0")).fit().predict(data)
        for name, rows in data.groupby("group")
    }
    result = fit(data, specification="separate")
    np.testing.assert_allclose(result.unit_effects([("b", "a")]).iloc[:, 0], arms["b"] - arms["a"], atol=1e-6)
    treated = mixture(result.average_effects(among="a"))["estimate"][0]
    assert treated == pytest.approx((arms["a"] - arms["none"])[data["group"] == "a"].mean(), abs=1e-6)
    assert result.effect_distribution(quantiles=[1.0])["estimate"][0] == pytest.approx(
        (arms["a"] - arms["none"]).max(), abs=1e-6
    )


def test_the_naive_model_is_least_squares():
    expected = smf.ols("y ~ C(group, Treatment('none')) + x", units()).fit(cov_type="HC0")
    found = fit(units()).tidy().query("model == 'naive'")
    np.testing.assert_allclose(found["estimate"], expected.params[1:3])
    np.testing.assert_allclose(found["std_error"], expected.bse[1:3] * np.sqrt(900 / 899))


@pytest.mark.parametrize("specification", ["interactions", "additive"])
def test_recovers_the_truth_and_the_bootstrap_agrees_with_the_sandwich(specification):
    data, options = units(size=4000), {"specification": specification, "modifiers": ["x"], "naive": False}
    at = pd.DataFrame({"x": [-1.0, 1.0]})
    analytic, resampled = fit(data, **options), fit(data, draws=200, **options)
    truth = [np.mean(expected_change(data["x"], arm) - expected_change(data["x"], "none")) for arm in "ab"]
    assert (abs(analytic.tidy()["estimate"] - truth) < 3 * analytic.tidy()["std_error"]).all()
    np.testing.assert_allclose(resampled.tidy()["std_error"], analytic.tidy()["std_error"], rtol=0.2)
    found = analytic.conditional_effects(at, [("b", None)])
    assert (abs(found["estimate"] - expected_change(at["x"], "b")) < 3 * found["std_error"]).all()


@given(st.integers(0, 100))
def test_weights_equal_repeated_rows_in_any_order(seed):
    data = units(seed, 300)
    repeated = data.loc[data.index.repeat(data["w"])].sample(frac=1, random_state=seed)
    np.testing.assert_allclose(fit(data, weights="w").tidy()["estimate"], fit(repeated).tidy()["estimate"], atol=1e-5)


def test_random_growth_removes_a_trend_that_fails_the_placebo_test():
    data, random = units(), np.random.default_rng(1)
    start, slope = random.normal(size=900), 1.0 * (data["group"] == "b")
    later = {1: 0, 2: 0, 3: units(1)["y"], 5: data["y"]}
    panel = pd.concat(data.assign(t=t, y=start + slope * t + change) for t, change in later.items())
    options = {"unit": "id", "time": "t", "base": 2}
    with pytest.warns(ReplicWarning):
        assert fit(panel, **options).placebo_test([3])["p_value"][1] < 1e-4
    with pytest.warns(ReplicWarning, match="count as zeros"):
        result = fit(panel, transformation="random_growth", **options)
    assert (result.placebo_test([3])["p_value"] > 0.01).all()
    np.testing.assert_allclose(result.tidy().query("period == 5")["estimate"], fit(data).tidy()["estimate"], atol=1e-6)
    assert len(result.plot().axes) == 2


def test_a_spillover_is_recovered():
    data = units(size=6000)
    pairs = pd.DataFrame({"one": np.arange(0, 6000, 2), "other": np.arange(1, 6000, 2)})
    exposed = data["group"].to_numpy()[data["id"] ^ 1] == "a"
    found = fit(data.assign(y=data["y"] + exposed * (data["y"] != 0)), unit="id", neighbours=pairs).spillovers()
    assert found["neighbours"].tolist() == ["a", "b"]
    assert (abs(found["estimate"] - [(data["y"] != 0).mean(), 0]) < 3 * found["std_error"]).all()


def test_overlap_is_that_of_a_multinomial_logit():
    data = units().assign(x=lambda d: d["x"].round() + 0.0)
    scores = (
        smf.mnlogit("code ~ cr(x, df=3) - 1", data.assign(code=data["group"].map({"none": 0, "a": 1, "b": 2})))
        .fit(disp=0)
        .predict()
    )
    found = fit(data, covariates="C(x)").overlap()
    np.testing.assert_allclose(found[["minimum", "maximum"]].T, [scores.min(axis=0), scores.max(axis=0)], atol=1e-6)


def test_representative_units_are_the_clusters_centres():
    random, centres = np.random.default_rng(0), np.array([[0, 0], [10, 0], [0, 1000]])
    data = pd.DataFrame(centres.repeat(1000, axis=0) + random.normal(size=(3000, 2)) * [1, 100], columns=["a", "b"])
    found = replic.representative_units(data, ["a", "b"], 3).sort_index()
    np.testing.assert_allclose((found[["a", "b"]] - centres) / [1, 100], 0, atol=0.3)
    np.testing.assert_allclose(found["cluster_share"], 1 / 3)


@pytest.mark.parametrize(("rows", "message"), [("y != 0", "no zeros"), ("y == 0", "only zeros")])
def test_a_group_without_both_kinds_of_outcome(rows, message):
    data = units().query(f"group != 'b' or {rows}")
    with pytest.warns(ReplicWarning, match=f"group = b has {message}"):
        result = fit(data, covariates="", draws=10)
    means = data.groupby("group")["y"].mean()
    np.testing.assert_allclose(mixture(result.tidy())["estimate"], means[["a", "b"]] - means["none"], atol=1e-6)


@pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
def test_a_group_with_too_few_rows_is_an_error():
    data = units()
    few = data.drop(data.query("group == 'b' and y != 0").index[2:])
    with pytest.raises(EstimationError, match="too few changes to estimate group:w"):
        fit(few, covariates="x + w", specification="separate")
    with pytest.raises(EstimationError, match="group = b has 1 unit"):
        fit(data.drop(data.query("group == 'b'").index[1:]))
    with pytest.raises(InputError, match="`control`"):
        fit(data.replace({"none": "c"}))


def test_the_command_equals_the_function(cli, tmp_path):
    data = units()
    pd.concat([data.assign(t=2000, y=0), data.assign(t=2001)]).to_csv(tmp_path / "panel.csv", index=False)
    columns = ["--outcome", "y", "--treatment", "group", "--unit", "id", "--time", "t", "--covariates", "x"]
    done = cli(
        "estimate", "zi-did", tmp_path / "panel.csv", *columns, "--contrast", "b=a", "--draws", 9, "--format", "csv"
    )
    expected = fit(data, draws=9).average_effects([("b", "a")])
    np.testing.assert_allclose(pd.read_csv(io.StringIO(done.stdout)).iloc[:, 4:], expected.iloc[:, 4:])


def test_an_effect_beyond_a_groups_range_is_flagged():
    result = fit(units().query("group != 'b' or x < 0"), specification="interactions", modifiers=["x"])
    with pytest.warns(ReplicWarning, match="x lies outside its range in the group b"):
        result.tidy()
    assert result.average_effects(among="b")["estimate"].notna().all()


def test_a_modifier_is_adjusted_for_though_it_is_not_listed():
    data = units(size=4000)
    result = fit(data, covariates="", specification="additive", modifiers=["x"], naive=False)
    at = pd.DataFrame({"x": [-1.0, 1.0]})
    found = result.conditional_effects(at, [("none", None)])
    assert (abs(found["estimate"] - expected_change(at["x"], "none")) < 3 * found["std_error"]).all()
    assert (result.overlap()["maximum"] - result.overlap()["minimum"])[1:].min() > 0.2


@pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
def test_a_modifier_that_is_constant_in_a_group_is_an_error():
    data = units().assign(x=lambda d: d["x"].mask(d["group"] == "b", 0.5))
    with pytest.raises(EstimationError, match=r"s\(x\):group\[b\]"):
        fit(data, specification="additive", modifiers=["x"])


def couples(size=900):
    return pd.DataFrame({"one": np.arange(0, size, 2), "other": np.arange(1, size, 2)})


def test_a_dropped_unit_still_exposes_its_neighbour():
    data = units().assign(x=lambda d: d["x"].mask(d["id"] % 4 == 0))
    data["beside"] = data["group"].to_numpy()[data["id"] ^ 1]
    expected = smf.ols("y ~ C(group, Treatment('none')) + x + C(beside, Treatment('none'))", data).fit().params
    with pytest.warns(ReplicWarning, match="missing values"):
        found = fit(data, unit="id", neighbours=couples().astype(float)).coefficients()
    found = found[(found["model"] == "naive") & found["term"].str.startswith("neighbours")]
    np.testing.assert_allclose(found["estimate"], expected.filter(like="beside"))


@pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
def test_spillovers_that_cannot_be_measured_are_errors():
    data, options = units(), {"unit": "id", "neighbours": couples()}
    with pytest.raises(EstimationError, match="from a unit's own"):
        fit(data.assign(group=data["group"].to_numpy()[data["id"] // 2]), **options)
    treated = data.query("group == 'a'")["id"].iloc[:2].to_numpy()
    with pytest.raises(InputError, match="only untreated neighbours"):
        fit(data, unit="id", neighbours=pd.merge(data[["id"]], pd.DataFrame({"other": treated}), how="cross"))
    with pytest.raises(InputError, match="another name"):
        fit(data.replace({"a": "mixed"}), **options)
    with pytest.raises(InputError, match="need a fit with"):
        fit(data.assign(neighbours=data["x"]), covariates="neighbours").spillovers()
    with pytest.raises(InputError, match="`time`"):
        fit(pd.concat([data, data]), unit="id")


def test_fractional_doses_are_treatments():
    data = units().assign(group=lambda d: d["group"].map({"none": 0, "a": 0.5, "b": 2}))
    means = data.groupby("group")["y"].mean()
    found = fit(data, covariates="").average_effects([(2, 0.5), ("2", 0)])
    np.testing.assert_allclose(mixture(found)["estimate"], means[2] - means[[0.5, 0]], atol=1e-5)


@pytest.mark.parametrize("contrasts", [[], (1, 2), [(None, "a")], [("a", "a")]])
def test_malformed_contrasts_are_errors(contrasts):
    with pytest.raises(InputError, match="pairs of different treatments"):
        fit(units()).average_effects(contrasts)


def test_arguments_of_the_methods_are_checked():
    data = units()
    result = fit(pd.concat([data.assign(t=0, y=0), data.assign(t=1)]), unit="id", time="t", periods=1)
    assert result.placebo_test("1")["period"].tolist() == [1, 1]
    with pytest.raises(InputError, match="between 0 and 1"):
        result.effect_distribution(quantiles=[50])
    with pytest.raises(InputError, match="DataFrame"):
        result.conditional_effects({"x": [1]})
    with pytest.warns(ReplicWarning, match="x is outside its fitted range in 1 row"):
        result.conditional_effects(pd.DataFrame({"x": [0, 100]}))


@pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
@pytest.mark.parametrize("still", ["none", "a"])
def test_a_group_with_only_zeros_does_not_hide_a_thin_one(still):
    data, options = units().query(f"group != '{still}' or y == 0"), {"covariates": "x + w", "specification": "separate"}
    expected = smf.ols("y ~ x + w", data.query("group == 'b'")).fit().predict(data).mean()
    assert fit(data, **options).average_effects([("b", None)])["estimate"][1] == pytest.approx(expected)
    with pytest.raises(EstimationError, match="too few changes"):
        fit(data.drop(data.query("group == 'b' and y != 0").index[2:]), **options)
