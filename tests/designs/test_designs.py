import inspect
import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st

import replic
from replic import DroppedRowsWarning, EstimationError, InputError, ReplicWarning
from replic.cli.designs import METHODS
from replic.studies.designs import simulate

ROLES = {"outcome": "y", "treatment": "d"}


def sample(seed=0, size=400):
    random = np.random.default_rng(seed)
    data = pd.DataFrame(random.normal(size=(size, 3)), columns=["x", "u", "v"]).assign(z=np.arange(size) % 2)
    return data.eval("d = 1 * (0.4 * x + 2 * z - 1 + v > 0)\ny = d + x + u\nw = 1 + index % 3\ncell = 1 * (x > 0)")


@pytest.mark.filterwarnings("ignore:the scores span")
@pytest.mark.parametrize("name", simulate.CASES)
def test_each_method_recovers_its_known_truth(name):
    found = simulate.run(name, 4000, 30, seed=11)
    assert (abs(found["estimate"] - found["truth"]) < 4 * found["std_error"]).all()
    assert found["std_error"].median() < 0.4
    assert not found["failed"].any()


@pytest.mark.parametrize(
    "estimator",
    [
        lambda data, **o: replic.experiment(data, covariates="x", **ROLES, **o),
        lambda data, **o: replic.matching(data, covariates="x", method="ipw", target="all", **ROLES, **o),
        lambda data, **o: replic.matching(data, covariates="x", method="kernel", bandwidth=0.2, **ROLES, **o),
        lambda data, **o: replic.matching(data, covariates="x", method="propensity", **ROLES, **o),
        lambda data, **o: replic.matching(data, covariates="cell", method="exact", **ROLES, **o),
        lambda data, **o: replic.quantile_effects(data, covariates="x", **ROLES, **o),
        lambda data, **o: replic.instrumental_variables(data, instruments="z", covariates="x", **ROLES, **o),
        lambda data, **o: replic.kappa_regression(data, instrument="z", covariates="x", **ROLES, **o),
        lambda data, **o: replic.regression_discontinuity(data, outcome="y", running="x", bandwidth=1, **o),
        lambda data, **o: replic.difference_in_differences(data, outcome="y", group="z", time="cell", **o),
    ],
)
@pytest.mark.filterwarnings("ignore:.*beyond the other group")
@given(seed=st.integers(0, 50))
def test_weights_equal_repeated_rows_in_any_order_and_unit(estimator, seed):
    data = sample(seed, 200)
    repeated = data.loc[data.index.repeat(data["w"])].sample(frac=1, random_state=seed).eval("y = 1e6 * y")
    np.testing.assert_allclose(
        estimator(data, weights="w", draws=0).tidy()["estimate"],
        estimator(repeated, draws=0).tidy()["estimate"] / 1e6,
        atol=1e-7,
    )


def test_kernel_matching_is_equation_33():
    data = sample()
    score, treated = smf.logit("d ~ x", data).fit(disp=0).predict(), data["d"] == 1
    kernel = (1 - (np.subtract.outer(score[treated], score[~treated]) / 0.1) ** 2).clip(0)
    expected = np.mean(data["y"][treated] - kernel @ data["y"][~treated] / kernel.sum(axis=1))
    found = replic.matching(data, covariates="x", method="kernel", bandwidth=0.1, draws=0, **ROLES)
    assert found.tidy()["estimate"][0] == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
def test_analytic_intervals_cover():
    covered = []
    for seed in range(120):
        data = sample(seed, 600)
        fits = [
            replic.matching(data, covariates="x", target="all", **ROLES),
            replic.kappa_regression(data, instrument="z", covariates="x", **ROLES),
            replic.regression_discontinuity(data.eval("y = sin(x) + u + cell"), outcome="y", running="x"),
        ]
        covered.append(
            [
                fit.tidy().iloc[row]["conf_low"] < 1 < fit.tidy().iloc[row]["conf_high"]
                for fit, row in zip(fits, (0, 0, 1), strict=True)
            ]
        )
    assert (np.mean(covered, axis=0) > 0.89).all()


def test_wald_estimator_shares_and_linearity():
    data = sample()
    means = data.groupby("z")[["y", "d"]].mean()
    fit = replic.instrumental_variables(data, instruments="z", **ROLES)
    assert fit.tidy()["estimate"][0] == pytest.approx(means["y"].diff()[1] / means["d"].diff()[1])
    np.testing.assert_allclose(fit.tidy("shares")["estimate"], [means["d"].diff()[1], means["d"][0], 1 - means["d"][1]])
    many = sample(size=20_000).eval("d = 1 * (2 * x + v > 0)")
    constant, sorted_on_gains = (
        replic.marginal_treatment_effects(
            many.eval(f"y = u + d * (1 + {slope} * v)"), instruments="x", draws=0, **ROLES
        ).tidy("linearity")["p_value"][0]
        for slope in (0, 1)
    )
    assert sorted_on_gains < 0.001 < constant


def test_panel_did_is_the_regression_of_changes():
    before, after = sample(0).assign(t=1), sample(1).assign(t=2)
    panel = pd.concat([before, after]).reset_index()
    with pytest.warns(DroppedRowsWarning, match="1 unit seen in one period"):
        found = replic.difference_in_differences(
            panel.iloc[1:], outcome="y", group="z", time="t", unit="index", covariates="x"
        ).tidy()
    expected = smf.ols("change ~ z + x", before.assign(change=after["y"] - before["y"]).iloc[1:]).fit(cov_type="HC1")
    assert found["estimate"][0] == pytest.approx(expected.params["z"])
    assert found["std_error"][0] == pytest.approx(expected.bse["z"], rel=0.01)


def test_schwarz_weights_follow_statsmodels_bic():
    fits = [smf.ols(f"y ~ d + {terms}", sample()).fit() for terms in ("x", "x + v")]
    found = replic.model_average(sample(), models=["x", "x + v"], **ROLES).tidy("models")
    assert found["weight"][1] / found["weight"][0] == pytest.approx(np.exp((fits[0].bic - fits[1].bic) / 2))


@pytest.mark.parametrize("coding", [{0: 1, 1: 2}, {0: "untreated", 1: "treated"}, {0: "placebo", 1: "drug"}])
def test_other_codings_of_the_treatment(coding):
    with pytest.warns(ReplicWarning, match=f"d = {coding[1]} is read as 1"):
        found = replic.experiment(sample().assign(d=sample()["d"].map(coding)), **ROLES).tidy()
    assert found["estimate"][0] == pytest.approx(sample().groupby("d")["y"].mean().diff()[1])


@pytest.mark.parametrize("method", ["nearest", "propensity", "kernel", "ipw", "exact"])
def test_no_overlap(method):
    with pytest.raises(EstimationError, match="no overlap"):
        replic.matching(sample().eval("d = cell"), covariates="x", method=method, **ROLES)
    data = sample().eval("only = d * cell")
    with pytest.warns(DroppedRowsWarning, match="no overlap for"):
        found = replic.matching(data, covariates="only", method=method, draws=0, **ROLES).tidy()
    assert found["estimate"][0] == pytest.approx(data.query("only == 0").groupby("d")["y"].mean().diff()[1])


def test_weak_and_constant_instruments_and_thin_cutoffs():
    with pytest.warns(ReplicWarning, match="weak instrument"):
        replic.instrumental_variables(sample(), instruments="u", **ROLES)
    with pytest.raises(InputError, match="constant"):
        replic.instrumental_variables(sample().assign(z=1), instruments="z", **ROLES)
    for bandwidth in (None, 1.5):
        with pytest.raises(EstimationError, match="too few"):
            replic.regression_discontinuity(sample().round({"x": 0}), outcome="y", running="x", bandwidth=bandwidth)
    with pytest.raises(InputError, match="bootstrap is invalid"):
        replic.matching(sample(), covariates="x", draws=99, **ROLES)


@pytest.mark.parametrize("method", METHODS)
def test_each_command_offers_its_functions_arguments(method):
    function, _, required, optional = METHODS[method]
    arguments = set(inspect.signature(getattr(replic, function)).parameters) - {"data", "options"}
    assert arguments == {"outcome", *required.split(), *optional.split()}


def test_the_command_equals_the_function(cli, tmp_path):
    sample().to_csv(tmp_path / "data.csv", index=False)
    done = cli(
        "estimate",
        "qte",
        tmp_path / "data.csv",
        "--outcome",
        "y",
        "--treatment",
        "d",
        "--tau",
        0.5,
        "--draws",
        20,
        "--format",
        "csv",
    )
    pd.testing.assert_frame_equal(
        pd.read_csv(io.StringIO(done.stdout)), replic.quantile_effects(sample(), taus=[0.5], draws=20, **ROLES).tidy()
    )
