import numpy as np
import pandas as pd
import pytest

from replic import InputError, ReplicWarning

MONTHS = {1: 200911, 2: 200912, 3: 201001, 4: 201002}
QUARTERS = {1: "2010Q1", 2: "2010Q2", 3: "2010Q3", 4: "2010Q4"}
DATES = {1: "2010-01-01", 2: "2010-02-01", 3: "2010-03-01", 4: "2010-04-01"}


def recoded(data, periods, cohorts):
    return data.assign(t=data["t"].map(periods), g=data["g"].map(periods | cohorts))


def assert_same_effects(found, expected):
    columns = ["event_time", "estimate"]
    np.testing.assert_allclose(found.tidy()[columns], expected.tidy()[columns])


@pytest.mark.parametrize("periods", [MONTHS, QUARTERS, DATES], ids=["months", "quarters", "dates"])
def test_9999_is_never_treated_whatever_the_periods(simulate, fit, periods):
    with pytest.warns(ReplicWarning, match="9999 in 'g' is read as never treated"):
        found = fit(recoded(simulate(), periods, {0: 9999}), comparison="not_yet")
    assert_same_effects(found, fit(simulate(), comparison="not_yet"))


def test_9999_among_the_periods_is_a_period(simulate, fit):
    assert_same_effects(fit(simulate().eval("t = t + 9996\ng = (g + 9996) * (g > 0)")), fit(simulate()))


def test_a_mid_month_adoption_does_not_hide_anticipation_after_the_end(simulate, fit):
    data = simulate()
    soon = (data["g"] == 0) & (data["id"] < 100)
    dated = recoded(data.assign(g=data["g"].mask(soon, 5)), DATES, {3: "2010-02-15", 5: "2010-05-01"})
    with pytest.warns(ReplicWarning):
        found = fit(dated, anticipation=1)
    assert_same_effects(found, fit(data[~soon], anticipation=1))


def test_dates_between_the_same_two_waves_make_one_cohort(simulate, fit):
    with pytest.warns(ReplicWarning):
        found = fit(simulate().eval("g = (g - id / 400) * (g > 0)"))
    pd.testing.assert_frame_equal(found.tidy(), fit(simulate()).tidy())


def test_a_date_that_changes_within_a_unit_is_an_error_even_within_a_wave(simulate, fit):
    with pytest.warns(ReplicWarning), pytest.raises(InputError, match="'g' must not change"):
        fit(simulate().eval("g = g - (g == 3) * (t == 1) / 2"))


def test_a_missing_wave_does_not_delay_event_time(simulate, fit):
    with pytest.warns(ReplicWarning, match="3 from 4"):
        found = fit(simulate().query("t != 3")).tidy()
    assert (found["event_time"] == found["period"] - found["cohort"]).all()
    assert list(found["cohort"].unique()) == [3, 4]


def test_periods_as_ordered_categories(simulate, fit):
    names = {1: "pilot", 2: "baseline", 3: "midline", 4: "endline"}
    data = recoded(simulate(), names, {}).astype({"t": pd.CategoricalDtype(list(names.values()), ordered=True)})
    assert_same_effects(fit(data), fit(simulate()))


def test_periods_with_a_time_zone_and_dates_without(simulate, fit):
    data = recoded(simulate(), DATES, {})
    assert_same_effects(fit(data.assign(t=pd.to_datetime(data["t"], utc=True))), fit(simulate()))
