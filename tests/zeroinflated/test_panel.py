import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from replic import DroppedRowsWarning, DroppedTermWarning, InputError, ReplicWarning, zero_inflated_panel


def fit(data, formula="lwage ~ lexp + union", **options):
    return zero_inflated_panel(data, formula, unit="id", time="year", **options)


def by_hand(data):
    earlier = data.assign(year=data["year"] + 1)[["id", "year", "lwage", "lexp", "union"]]
    rows = data.assign(mean=data.groupby("id")["lexp"].transform("mean")).merge(
        earlier, on=["id", "year"], suffixes=("", "0")
    )
    return rows.eval("dy = lwage - lwage0\ndx = lexp - lexp0\ndu = union - union0\nchanged = (dy != 0) * 1")


def assert_matches_statsmodels(result, rows):
    table = result.tidy().set_index(["model", "term"])
    for model, peer, used, formula, names in [
        ("naive", smf.ols, rows, "dy ~ C(year) + dx + du", ["dx", "du"]),
        ("subset", smf.ols, rows.query("changed == 1"), "dy ~ C(year) + dx + du", ["dx", "du"]),
        ("change", smf.probit, rows, "changed ~ C(year) + lexp + union + mean", ["lexp", "union"]),
    ]:
        expected = peer(formula, used).fit(cov_type="cluster", cov_kwds={"groups": used["id"]})
        found = table.loc[[(model, "lexp"), (model, "union")], ["estimate", "std_error"]]
        np.testing.assert_allclose(found, np.c_[expected.params[names], expected.bse[names]], rtol=0, atol=1e-8)


def test_agrees_with_statsmodels(psid):
    assert_matches_statsmodels(fit(psid), by_hand(psid))


def test_a_difference_never_spans_a_gap(psid):
    holes = psid.sample(frac=0.8, random_state=0)
    with pytest.warns(DroppedRowsWarning):
        result = fit(holes)
    assert_matches_statsmodels(result, by_hand(holes))
    assert any("span a gap" in notice for notice in result.notices)


def test_a_wave_of_missing_values_is_a_gap(psid):
    psid.loc[psid["year"] % 2 == 1, "lwage"] = np.nan
    with pytest.warns(DroppedRowsWarning, match="lwage: 1,785"), pytest.raises(InputError, match="two consecutive"):
        fit(psid)


@pytest.mark.filterwarnings("ignore:the change model")
def test_per_period_change_model_is_a_probit_per_period(psid):
    result = fit(psid, change_model="per_period", means=[])
    table = result.tidy().set_index(["model", "term"])["estimate"]
    for year, rows in by_hand(psid).groupby("year"):
        expected = smf.probit("changed ~ lexp + union", rows).fit(disp=0)
        assert table["change", f"lexp:year[{year}]"] == pytest.approx(expected.params["lexp"], abs=1e-8)
        found = result.partial_effects(on="probability")["lexp"][psid["year"] == year].mean()
        assert found == pytest.approx(expected.get_margeff().margeff[0], abs=1e-8)


@pytest.mark.parametrize(
    "recode",
    [
        lambda step: 2000 + 2 * step,
        lambda step: (2000 + (step + 9) // 12) * 100 + (step + 9) % 12 + 1,
        lambda step: step.map(lambda s: pd.Timestamp("2000-10-31") + pd.DateOffset(months=s)),
        lambda step: step.map(lambda s: f"{2000 + s // 4}Q{s % 4 + 1}"),
    ],
)
def test_the_coding_of_time_and_units_does_not_matter(psid, recode):
    recoded = psid.assign(year=recode(psid["year"] - 1976), id="p" + psid["id"].astype(str)).sample(
        frac=1, random_state=1
    )
    np.testing.assert_allclose(fit(recoded).tidy().iloc[:, 2:], fit(psid).tidy().iloc[:, 2:], atol=1e-10)


def test_float_noise_does_not_hide_zeros(psid):
    noisy = psid.assign(lwage=psid["lwage"] + np.random.default_rng(0).normal(0, 1e-13, len(psid)))
    with pytest.warns(ReplicWarning, match="count as zeros"):
        assert fit(noisy).zeros == 239
    assert fit(psid, tolerance=0.01).zeros == (by_hand(psid)["dy"].abs() <= 0.01).sum()


def test_a_time_invariant_regressor_stays_in_the_change_model(psid):
    with pytest.warns(DroppedTermWarning, match="education, constant within each 'id'"):
        table = fit(psid, "lwage ~ lexp + education").tidy()
    assert table.query("term == 'education'")["model"].tolist() == ["change"]


def test_a_regressor_that_grows_with_time_is_collinear_with_the_period_effects(psid):
    with pytest.warns(DroppedTermWarning, match=r"experience\)? is collinear with"):
        table = fit(psid, "lwage ~ experience + union").tidy()
    assert table.query("term == 'experience' and model != 'change'")["estimate"].isna().all()


def test_prediction_on_a_new_panel_equals_the_fitted_values(psid):
    result, some = fit(psid), psid.query("id < 4")
    pd.testing.assert_frame_equal(result.predict(some), result.predict().loc[some.query("year > 1976").index])


def test_duplicate_rows_are_shown(psid):
    with pytest.raises(InputError, match=r"id=1, year=1978 \(data rows 3, 4166\)"):
        fit(pd.concat([psid, psid.iloc[[2]]]))


def test_a_cluster_must_hold_whole_units(psid):
    with pytest.raises(InputError, match="'weeks' must not change within a unit"):
        fit(psid, cluster="weeks")


def test_prediction_never_spans_a_gap(psid):
    with pytest.raises(InputError, match="two consecutive"):
        fit(psid).predict(psid.query("year in [1977, 1979]"))


def test_float_noise_in_a_regressor_identifies_nothing(psid):
    stays = psid.groupby("id")["lwage"].diff() == 0
    noise = 1 + np.random.default_rng(0).normal(0, 1e-15, len(psid))
    psid["spells"] = (1 + stays.groupby(psid["id"]).cumsum()) * noise
    with pytest.warns(DroppedTermWarning, match="spells is zero in every row in the subset model"):
        table = fit(psid, "lwage ~ lexp + spells", change="lexp").tidy().set_index(["model", "term"])["estimate"]
    expected = smf.ols("dy ~ C(year) + dx", by_hand(psid).query("changed == 1")).fit().params["dx"]
    assert table["subset", "lexp"] == pytest.approx(expected, abs=1e-8)
    assert np.isnan(table["subset", "spells"])


@pytest.mark.filterwarnings("ignore:no estimate in differences")
def test_a_time_invariant_regressor_moves_in_both_periods(psid):
    rows = by_hand(psid)
    peer = smf.ols("dy ~ C(year) + dx + dx:education", rows.query("changed == 1")).fit()
    result = fit(psid, "lwage ~ lexp * education", change="1")
    share = rows.groupby("year")["changed"].transform("mean")
    expected = share * peer.params["dx:education"] * rows["dx"]
    np.testing.assert_allclose(result.partial_effects()["education"], expected, atol=1e-8)


@pytest.mark.parametrize("absent", [0, np.nan])
def test_a_row_without_weight_is_still_the_base_of_a_difference(psid, absent):
    psid["weight"] = np.where(psid["year"] <= 1977, absent, 1)
    with pytest.warns(DroppedRowsWarning, match="dropped 595 rows"):
        result = fit(psid, weights="weight")
    assert_matches_statsmodels(result, by_hand(psid).query("year > 1977"))
