import io
import json

import pandas as pd
import pytest

import replic

ARGUMENTS = ["--formula", "lwage ~ lexp + union", "--unit", "id", "--time", "year"]


@pytest.fixture
def file(psid, tmp_path):
    psid.to_csv(tmp_path / "my wages.csv", index=False)
    return tmp_path / "my wages.csv"


def test_csv_equals_the_python_result(cli, file, psid):
    done = cli("estimate", "zi-fd", file, *ARGUMENTS, "--draws", 30, "--seed", 4, "--format", "csv")
    expected = replic.zero_inflated_panel(psid, ARGUMENTS[1], unit="id", time="year", draws=30, seed=4).tidy()
    assert list(expected) == ["model", "term", "estimate", "std_error", "conf_low", "conf_high"]
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(done.stdout)), expected)


def test_notices_go_to_standard_error(cli, file):
    done = cli("estimate", "zi-fd", file, *ARGUMENTS, "--formula", "lwage ~ experience", "--format", "json")
    assert done.stderr.startswith("Notice: experience is collinear")
    assert next(row for row in json.loads(done.stdout) if row["term"] == "experience")["estimate"] is None


@pytest.mark.parametrize(
    ("extra", "message"),
    [(["--unit", "idd"], "did you mean 'id'"), (["--formula", "lwage ~ ("], "cannot read the formula")],
)
def test_bad_input_exits_2(cli, file, extra, message):
    done = cli("estimate", "zi-fd", file, *ARGUMENTS, *extra)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
