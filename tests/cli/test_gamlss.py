import io

import pandas as pd
import pytest

from replic.data.sources import BUNDLED

COMMAND = ["estimate", "gamlss", BUNDLED["nsw"].path, "--formula", "re78 ~ train + age + educ", "--format", "csv"]


def test_effects_and_the_deviance_of_r_gamlss(cli):
    options = [
        "--family",
        "zero_adjusted_gamma",
        "--parameter",
        "sigma=train",
        "--treatment",
        "train",
        "--at",
        "age=30",
    ]
    table = pd.read_csv(io.StringIO(cli(*COMMAND, *options, "--draws", 20).stdout), index_col="term")
    assert table.loc["deviance", "estimate"] == pytest.approx(2379.7502008)
    assert table.loc[["mean", "gini"], ["estimate", "conf_low"]].notna().all(axis=None)


def test_an_outcome_outside_the_support_exits_2(cli):
    done = cli(*COMMAND, "--family", "gamma")
    assert done.returncode == 2
    assert done.stderr.startswith("Error: the gamma family needs positive numbers")


def test_the_table_prints_every_gap_as_a_dot(cli):
    done = cli(*COMMAND[:-2], "--family", "normal", "--treatment", "train")
    assert set(done.stdout.splitlines()[-1].split()[2:]) == {"."}
