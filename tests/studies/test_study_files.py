import pandas as pd
import pytest

from replic import InputError
from replic.studies.custom import prepare, tables
from replic.studies.custom.file import load_study

GOOD = """version: 1
title: Training
data: {bundled: nsw}
estimates:
  main: {method: experiment, options: {outcome: re78, treatment: train}, published: [{row: effect, value: "1.79"}]}
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("title:", "titel:", "did you mean 'title'"),
        ("experiment", "experimnt", "did you mean 'experiment'"),
        ("experiment", "read_data", "unknown method"),
        ("version: 1", "version: 2", "version"),
        ('"1.79"', "1.790", "in quotes"),
        ("title: Training", "title: A\ntitle: B", "repeated"),
        ("title: Training", "title: !!python/object/apply:os.getcwd []", "cannot read"),
    ],
)
def test_a_fault_in_a_study_file_is_named(tmp_path, old, new, message):
    (tmp_path / "s.yaml").write_text(GOOD.replace(old, new))
    with pytest.raises(InputError, match=message):
        load_study(tmp_path / "s.yaml")


@pytest.fixture
def raw(tmp_path):
    (tmp_path / "d.csv").write_text("âge moyen,y\n10,1\n20,2\n,3\n30,4\n")
    return tmp_path / "d.csv"


def test_the_ledger_counts_missing_values_apart_from_the_condition(raw):
    made = prepare.clean(raw, {}, [{"derive": {"z": "y**2"}}, {"keep": "`âge moyen` >= 18"}])
    assert made["ledger"]["dropped"].tolist() == [0, 1, 1]
    assert made["rows"]["z"].tolist() == [4, 16]


@pytest.mark.parametrize("expression", ["__import__('os').getcwd()", "y.to_csv('x')", "[k for k in y]", "9**9**9"])
def test_a_step_runs_no_code(raw, expression):
    with pytest.raises(InputError):
        prepare.clean(raw, {}, [{"derive": {"z": expression}}])


def test_a_misspelt_option_suggests_the_nearest():
    entry = {"method": "experiment", "options": {"outcome": "y", "treatmnt": "d"}}
    with pytest.raises(InputError, match="did you mean 'treatment'"):
        tables.estimate(pd.DataFrame(), "main", entry, False, 1, False)
