import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from replic import fit_gam
from replic.audit.claims import check
from replic.studies.rural import descriptives, estimate, prepare, standin, surfaces
from replic.studies.rural.names import CONTRASTS, GROUPS, change


@pytest.fixture(scope="module")
def supplied(tmp_path_factory):
    """Another seed's stand-in, saved as a user would supply the real file."""
    path = tmp_path_factory.mktemp("rural") / "rural_municipalities.csv"
    standin.municipalities(7)["standin"].to_csv(path, index=False)
    return prepare.clean(path)["municipalities"]


def test_the_stand_in_follows_the_descriptive_tables(supplied):
    assert supplied["group"].value_counts()[GROUPS].tolist() == [12_580, 5_277, 7_014, 722]
    np.testing.assert_allclose(supplied[["SIZE", "DENSITY"]].agg(["mean", "std"]), [[56, 56], [92, 74]], rtol=0.12)
    np.testing.assert_allclose(
        [(change(supplied, year) == 0).mean() for year in (1994, 2002)], [0.26, 0.09], atol=0.015
    )


def test_a_supplied_file_is_checked_against_the_paper(supplied, root):
    published = pd.read_csv(root / "config/published/rural.csv", dtype=str, keep_default_na=False).query(
        "exhibit == 'table_a2'"
    )
    audit = check(published, descriptives.table_a2(supplied).frame().assign(exhibit="table_a2"), "rural")
    assert (audit["data"] == "real").all()
    assert audit.set_index("claim")["verdict"]["Municipalities / ZRR"] == "reproduced"


def test_the_additive_model_recovers_the_true_effects(supplied):
    found = estimate.fit(supplied, "additive", [1999], naive=False).average_effects(list(CONTRASTS.values()))
    truth = [
        np.mean(standin.true_change(supplied, a, 1999) - standin.true_change(supplied, b, 1999))
        for a, b in CONTRASTS.values()
    ]
    assert (abs(found["estimate"] - truth) < 3 * found["std_error"]).all()


def test_a_logit_is_rebased_without_a_refit(supplied):
    rows = surfaces._rows(supplied, 1999)
    found = surfaces._against(fit_gam(rows, "zero ~ group + OLD", family="logit"), "ZRR&5B", "5B").iloc[0]
    peer = smf.logit("zero ~ C(group, Treatment('5B')) + OLD", rows).fit(disp=0)
    expected = [values.filter(like="ZRR&5B").item() for values in (peer.params, peer.bse, peer.pvalues)]
    np.testing.assert_allclose(found[["estimate", "std_error", "p_value"]].astype(float), expected, rtol=1e-3)
