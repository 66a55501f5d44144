import io

import numpy as np
import pandas as pd
import pytest

from replic import InputError, ReplicWarning


@pytest.fixture
def command(simulate, cli, tmp_path):
    simulate().to_csv(tmp_path / "panel.csv", index=False)
    columns = ["--outcome", "y", "--unit", "id", "--time", "t", "--cohort", "g", "--draws", 0, "--format", "csv"]
    return lambda *options: cli("estimate", "qtt", tmp_path / "panel.csv", *columns, *options)


def test_the_gini_of_a_logged_outcome(simulate, command):
    table = pd.read_csv(io.StringIO(command("--show", "inequality", "--exponentiate").stdout))
    levels = np.exp(simulate().query("g == 3 and t == 3")["y"].to_numpy())
    assert table["treated"][0] == pytest.approx(np.abs(levels[:, None] - levels).mean() / (2 * levels.mean()))


@pytest.mark.parametrize(
    "options",
    ["--pooling mixtur", "--by overall --show means --pooling mixture", "--show checks --by cohort", "--exponentiate"],
)
def test_an_option_that_would_do_nothing_is_refused(command, options):
    done = command(*options.split())
    assert (done.returncode, done.stdout, done.stderr[:6]) == (2, "", "Error:")


@pytest.mark.parametrize("options", [{"covariates": ["x"]}, {"taus": ["median"]}], ids=str)
def test_options_of_the_wrong_type(simulate, fit, options):
    with pytest.raises(InputError, match="such as"):
        fit(simulate(), **options)


def test_few_comparison_clusters_warn(simulate, fit):
    data = simulate().eval("state = (g > 0) * (id + 2) + (g == 0) * (id % 2)")
    with pytest.warns(ReplicWarning, match=r"few comparison clusters of 'state' \(cohort 3 has 2, 4 has 2\)"):
        fit(data, cluster="state", bootstrap="multiplier", draws=5)
