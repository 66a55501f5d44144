import io

import numpy as np
import pandas as pd
import pytest

from replic import DroppedRowsWarning, DroppedTermWarning, InputError, ReplicWarning

MONTHS = {0: 0, 1: 200911, 2: 200912, 3: 201001, 4: 201002}
DATES = {1: "2010-01-31", 2: "2010-02-28", 3: "2010-03-31", 4: "2010-04-30"}
RECODINGS = {
    "text ids": lambda d: d.assign(id="u" + d["id"].astype(str)),
    "never is empty": lambda d: d.assign(g=d["g"].replace(0, np.nan)),
    "never is Inf": lambda d: d.assign(g=d["g"].replace(0, np.inf)),
    "never is a word": lambda d: d.assign(g=d["g"].astype(str).replace("0", "Never")),
    "months": lambda d: d.assign(t=d["t"].map(MONTHS), g=d["g"].map(MONTHS)),
    "dates as text": lambda d: d.assign(t=d["t"].map(DATES), g=d["g"].map(DATES).fillna("0")),
    "dates": lambda d: d.assign(t=pd.to_datetime(d["t"].map(DATES)), g=pd.to_datetime(d["g"].map(DATES))),
    "gaps": lambda d: d.assign(t=d["t"] ** 2, g=d["g"] ** 2),
}


@pytest.mark.parametrize("name", RECODINGS)
def test_the_coding_does_not_matter(simulate, fit, name):
    expected, found = fit(simulate()).tidy(), fit(RECODINGS[name](simulate())).tidy()
    np.testing.assert_allclose(found["estimate"], expected["estimate"])
    assert name == "gaps" or found["event_time"].equals(expected["event_time"])


def test_adoption_between_waves(simulate, fit):
    with pytest.warns(ReplicWarning, match="5 from 6, 7 from 8"):
        found = fit(simulate().eval("t = 2 * t\ng = (2 * g - 1) * (g > 0)")).tidy()
    np.testing.assert_allclose(found["estimate"], fit(simulate()).tidy()["estimate"])


def test_always_treated_units_are_dropped(simulate, fit):
    data = simulate()
    with pytest.warns(DroppedRowsWarning, match="dropped 20 units"):
        found = fit(data.assign(g=data["g"].mask(data["id"] < 20, 1)), comparison="not_yet").tidy()
    pd.testing.assert_frame_equal(found, fit(data.query("id >= 20"), comparison="not_yet").tidy())


def test_no_never_treated_units(simulate, fit):
    data = simulate().query("g > 0")
    with pytest.raises(InputError, match="not_yet"):
        fit(data)
    with pytest.warns(ReplicWarning, match="comparison group has 0 units"):
        found = fit(data, comparison="not_yet").tidy()
    assert found["estimate"].notna().equals(found["period"] == 3)


def test_an_unbalanced_panel_uses_the_units_seen_in_both_periods(simulate, fit):
    data = simulate()
    with pytest.warns(DroppedRowsWarning, match="50 units lack some period"):
        found = fit(data.query("id >= 50 or t != 4")).tidy()
    expected = np.where(
        found["period"] == 4, *(fit(rows).tidy()["estimate"] for rows in (data.query("id >= 50"), data))
    )
    np.testing.assert_allclose(found["estimate"], expected)


def test_a_cohort_of_one_is_missing_and_stops_nothing(simulate, fit):
    data = simulate()
    with pytest.warns(ReplicWarning):
        result = fit(data.assign(g=data["g"].mask(data["id"] == 0, 2)), draws=20)
    table = result.tidy()
    assert table["estimate"].isna().equals(table["cohort"] == 2)
    assert table["note"][0].startswith("the cohort has 1 unit")
    assert result.aggregate()[["estimate", "band_low"]].notna().all(axis=None)


@pytest.mark.parametrize("conditioning", ["propensity", "regression"])
def test_a_constant_covariate_is_left_out(simulate, fit, conditioning):
    with pytest.warns(DroppedTermWarning, match="left out same"):
        found = fit(simulate().assign(same=2), covariates="x + same", conditioning=conditioning).tidy()
    np.testing.assert_allclose(
        found["estimate"], fit(simulate(), covariates="x", conditioning=conditioning).tidy()["estimate"]
    )


def test_no_overlap_is_a_reason(simulate, fit):
    with pytest.warns(ReplicWarning):
        table = fit(simulate().eval("only = (g == 3) * (id < 100) * 1"), covariates="only").tidy()
    assert table["note"].str.contains("no overlap.*only").equals(table["cohort"] == 3)


def test_few_treated_clusters_and_heavy_ties_warn(simulate, fit):
    with pytest.warns(ReplicWarning, match="few treated clusters"):
        fit(simulate().eval("state = (g == 0) * (id % 30 + 10) + g"), cluster="state", bootstrap="multiplier", draws=5)
    with pytest.warns(ReplicWarning, match="heavy ties"):
        fit(simulate().round({"y": 0}))


@pytest.mark.parametrize(
    ("edit", "options", "message"),
    [
        (lambda d: pd.concat([d, d.iloc[[1]]]), {}, r"id=0, t=2 \(data rows 2, 1201\)"),
        (lambda d: d.assign(g=d["g"].mask(d.index == 0, 2)), {}, r"'g' must not change.*id=0.*data rows 1, 2, 3, 4"),
        (lambda d: d.assign(c=d.index % 50), {"cluster": "c"}, "'c' must not change"),
    ],
)
def test_contradictions_show_their_rows(simulate, fit, edit, options, message):
    with pytest.raises(InputError, match=message):
        fit(edit(simulate()), **options)


def test_the_command_equals_the_function(simulate, fit, cli, tmp_path):
    simulate().to_csv(tmp_path / "panel.csv", index=False)
    columns = ["--outcome", "y", "--unit", "id", "--time", "t", "--cohort", "g"]
    done = cli("estimate", "qtt", tmp_path / "panel.csv", *columns, "--draws", 20, "--format", "csv")
    expected = fit(simulate(), draws=20).tidy().drop(columns="note")
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(done.stdout)).drop(columns="note"), expected)
