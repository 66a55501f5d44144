import math

import pandas as pd
import pytest

from replic import InputError
from replic.audit.claims import check
from replic.audit.verdicts import verdict
from replic.report.tables import Table


@pytest.mark.parametrize(
    ("published", "rebuilt", "error", "expected"),
    [
        ("0.168", 0.169, math.nan, "reproduced"),
        ("0.1", 0.19, math.nan, "reproduced"),
        ("0.10", 0.19, math.nan, "differs"),
        ("100.00", 100.9, math.nan, "close"),
        ("100.00", 101.1, math.nan, "differs"),
        ("100.00", 100.9, 0.1, "differs"),
        ("2.80", 3.3, 0.2, "close"),
        ("1.0", math.nan, math.nan, "differs"),
    ],
)
def test_the_rule(published, rebuilt, error, expected):
    assert verdict(published, rebuilt, error) == expected


def audit(claim="a / b", **options):
    table = Table("", **options)
    table.add("a", "b", 2.0)
    published = pd.DataFrame([{"paper": "p", "exhibit": "t", "claim": claim, "published": "1.00", "note": ""}])
    return check(published, table.frame().assign(exhibit="t"), "s").iloc[0]


def test_an_unexplained_gap_says_so():
    assert audit()[["verdict", "note"]].tolist() == ["differs", "The cause is not known."]


def test_a_stand_in_is_not_checked():
    row = audit(data="simulated", unchecked="A stand-in.")
    assert row[["verdict", "data", "note"]].tolist() == ["not checked", "simulated", "A stand-in."]


def test_a_claim_with_no_cell_is_an_error():
    with pytest.raises(InputError, match="did you mean 't: a / b'"):
        audit("a / c")
