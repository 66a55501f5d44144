import numpy as np
import pandas as pd
import pytest

import replic
from replic.bootstrap.streams import generator
from replic.studies.qtt.designs import TAUS, Design, Draw
from replic.studies.qtt.estimate import effects
from replic.studies.qtt.prepare import clean

# Callaway and Sant'Anna (2021), Table 3: unconditional, then doubly robust.
TABLE_3 = {
    "overall": ([-0.052], [-0.033]),
    "cohort": ([-0.091, -0.047, -0.028], [-0.044, -0.029, -0.029]),
    "cohort_average": ([-0.039], [-0.031]),
    "event_time": ([-0.027, -0.071, -0.125, -0.136], [-0.024, -0.041, -0.050, -0.071]),
    "event_time_average": ([-0.090], [-0.046]),
}
# Ciaccio, Tables 1, 3 and 4: the quartiles of cohort 2 in period 2.
QUARTILES = {
    Design(1): [3.046, 4.000, 4.954],
    Design(2): [2.832, 4.000, 5.168],
    Design(4, violation=0.1): [3.032, 4.200, 5.368],
    Design(4, violation=0.5): [3.832, 5.000, 6.168],
    Design(5, violation=0.1): [2.793, 4.000, 5.207],
    Design(5, violation=0.5): [2.651, 4.000, 5.349],
}


@pytest.mark.filterwarnings("ignore::replic.ReplicWarning")
def test_callaway_and_santannas_table_3(external):
    counties = clean(replic.load_data("mpdta"), external("minimum_wage"))["counties"]
    means: pd.DataFrame = effects(counties.query("source == 'full'"), draws=0, seed=0)["means"]
    for by, printed in TABLE_3.items():
        for variant, expected in zip(("unconditional", "covariates"), printed, strict=True):
            found = means[(means["by"] == by) & (means["variant"] == variant) & ~(means["event_time"] < 0)]
            np.testing.assert_allclose(found["estimate"], expected, rtol=0, atol=1e-3)


@pytest.mark.parametrize("design", QUARTILES, ids=lambda design: f"DGP {design.dgp}, {design.violation}")
def test_population_quantiles_are_the_printed_ones_and_those_of_the_samples(design):
    np.testing.assert_allclose(design.population_quantiles(2, 2, seed=0), QUARTILES[design], rtol=0, atol=1e-3)
    drawn = Draw(4, 400_000, False, generator(0, "test"))
    sampled = np.quantile(drawn.outcomes(design, 2)[drawn.cohort == 2], TAUS)
    np.testing.assert_allclose(sampled, QUARTILES[design], rtol=0, atol=0.03)
