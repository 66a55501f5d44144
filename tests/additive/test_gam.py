import gzip
import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from additive_cases import CASES, DATA, sample
from hypothesis import given
from hypothesis import strategies as st

from replic import ConvergenceWarning, InputError, ReplicWarning, fit_gam

data_of = cache(lambda source: DATA[source]())


def simulate(seed=0, rows=600):
    random = np.random.default_rng(seed)
    data = pd.DataFrame(random.random((rows, 3)), columns=["x", "z", "noise"]).assign(g=random.choice(["a", "b"], rows))
    data["truth"] = np.sin(6 * data["x"]) + 2 * data["z"] ** 2
    return data.assign(
        y=data["truth"] + random.normal(0, 0.5, rows), d=1 * (data["truth"] + random.logistic(size=rows) > 0.5)
    )


@pytest.mark.parametrize("name", CASES)
def test_matches_mgcv(name, root, external):
    source, family, formula = CASES[name]
    if source == "communes":
        external("communes_1999_2016.csv")
    expected = json.loads(gzip.decompress((root / "tests/reference/additive_mgcv.json.gz").read_bytes()))[name]
    rows, points = data_of(source)
    fit = fit_gam(sample(rows, family), formula, family=family)
    found = fit.predict(points)
    assert fit.degrees_of_freedom == pytest.approx(expected["edf"], abs=0.5)
    np.testing.assert_allclose(sorted(fit.tidy()["edf"].dropna()), sorted(expected["terms"]), atol=0.1)
    np.testing.assert_allclose(found["estimate"], expected["fit"], atol=0.01 * expected["spread"])
    np.testing.assert_allclose(found["std_error"], expected["error"], rtol=0.03, atol=1e-6)


@pytest.mark.parametrize(
    ("family", "outcome", "peer"), [("gaussian", "y", smf.ols), ("logit", "d", smf.logit), ("probit", "d", smf.probit)]
)
def test_an_unpenalised_spline_is_a_regression_on_natural_splines(family, outcome, peer):
    data = simulate()
    fit, expected = (
        fit_gam(data, f"{outcome} ~ z + s(x, k=5, fx=True)", family=family),
        peer(f"{outcome} ~ z + cr(x, df=5) - 1", data).fit(),
    )
    np.testing.assert_allclose(fit.predict()["estimate"], expected.predict(), atol=1e-6)
    assert fit.tidy()["std_error"][1] == pytest.approx(expected.bse["z"], rel=2e-3)
    assert fit.degrees_of_freedom == pytest.approx(6)


def test_intervals_cover_and_the_test_of_a_null_smooth_holds_its_size():
    covered, rejected = [], []
    for seed in range(100):
        data = simulate(seed, 300)
        fit = fit_gam(data, "y ~ s(x) + s(z, bs='ps') + s(noise)")
        covered.append(data["truth"].between(*fit.predict()[["conf_low", "conf_high"]].T.to_numpy()).mean())
        rejected.append(fit.tidy()["p_value"].iloc[-1] < 0.05)
    assert 0.92 < np.mean(covered) < 0.98
    assert np.mean(rejected) < 0.12


@pytest.mark.parametrize(("family", "outcome"), [("gaussian", "y"), ("logit", "d")])
@given(seed=st.integers(0, 100))
def test_row_order_and_units_do_not_matter(family, outcome, seed):
    data, formula = simulate(seed), f"{outcome} ~ noise + s(x) + s(z, by=g)"
    other = data.sample(frac=1, random_state=seed).eval("x = 1e9 * x + 1e10\nnoise = noise * 1e-7")
    found, expected = (
        fit_gam(rows, formula, family=family).predict()["estimate"].sort_index() for rows in (other, data)
    )
    np.testing.assert_allclose(found, expected, atol=1e-4)


@pytest.mark.parametrize(("family", "outcome"), [("gaussian", "y"), ("logit", "d")])
def test_a_replicate_equals_a_fresh_fit_to_repeated_rows(family, outcome):
    data, formula = simulate(rows=2000), f"{outcome} ~ s(x) + s(z)"
    counts = np.random.default_rng(1).integers(1, 4, 2000)
    model = fit_gam(data, formula, family=family)._model
    rows = model.structure.rows(data, None)
    fresh = fit_gam(data.loc[data.index.repeat(counts)], formula, family=family)._model
    np.testing.assert_allclose(
        model.predictor(model.refit(counts * 1.0), rows), fresh.predictor(fresh.coefficients, rows), atol=2e-3
    )


def test_selection_drops_noise():
    formula = "y ~ s(x) + s(noise) + s(z)"
    assert fit_gam(simulate(), formula, selection="backward").formula == "y ~ s(x) + s(z)"
    shrunk = fit_gam(simulate(), formula, selection="double_penalty").tidy().set_index("term")["edf"]
    assert shrunk["s(noise)"] < 0.9 < shrunk["s(z)"]


def test_a_varying_coefficient_and_its_plot():
    data = simulate(rows=3000).eval("y = y - truth + z * sin(6 * x)")
    fit = fit_gam(data, "y ~ s(x, by=z) + te(x, noise, k=c(3, 4))")
    grid = pd.DataFrame({"x": np.linspace(0.1, 0.9, 9), "z": 1.0})
    np.testing.assert_allclose(fit.smooth("s(x):z", grid)["estimate"], np.sin(6 * grid["x"]), atol=0.15)
    assert [axes.get_title("left") for axes in fit.plot().axes[:2]] == ["s(x):z", "te(x, noise)"]


def test_few_distinct_values_and_extrapolation():
    with pytest.warns(ReplicWarning, match="only 5 distinct values"):
        fit = fit_gam(simulate().eval("x = floor(5 * x)"), "y ~ s(x)")
    with pytest.warns(ReplicWarning, match="outside its fitted range in 2 rows"):
        line = fit.predict(pd.DataFrame({"x": [4, 5, 6]}))["estimate"]
    assert np.diff(line, 2) == pytest.approx(0, abs=1e-9)


def test_separation_is_flagged():
    with pytest.warns(ConvergenceWarning, match="sure"):
        assert not fit_gam(simulate().eval("sure = d * (z > 0.9)"), "d ~ sure + s(x)", family="logit").converged


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("y ~ s(d)", "2 distinct values"),
        ("y ~ s(x, z)", "te"),
        ("y ~ g:s(x)", "by=g"),
        ("y ~ s(x, bs='tp')", "basis"),
        ("y ~ s(g)", "numbers"),
    ],
)
def test_a_bad_term_is_explained(formula, message):
    with pytest.raises(InputError, match=message):
        fit_gam(simulate(), formula)


def test_backward_selection_keeps_the_main_effect_of_a_dropped_smooths_factor():
    data = simulate().eval("y = y - truth + 3 * (g == 'b')")
    found = fit_gam(data, "y ~ s(noise, by=g)", selection="backward").tidy()
    np.testing.assert_allclose(found["estimate"], smf.ols("y ~ g", data).fit().params)


def test_a_varying_coefficient_is_drawn_by_itself():
    data = simulate().eval("y = y - truth + (1 + 2 * x) * log(z)")
    x, drawn = fit_gam(data, "y ~ s(x, by=log(z))").plot().axes[0].lines[0].get_data()
    np.testing.assert_allclose(drawn, 1 + 2 * np.asarray(x), atol=0.2)


def test_a_transformed_margin_keeps_what_it_learnt():
    found, expected = (fit_gam(simulate(), f"y ~ s({x})").predict(simulate().head(2)) for x in ("scale(x)", "x"))
    np.testing.assert_allclose(found, expected, atol=1e-6)
