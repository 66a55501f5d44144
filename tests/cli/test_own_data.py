import pytest
from typer.testing import CliRunner

from replic.cli import estimate
from replic.cli.main import app
from replic.data.sources import BUNDLED

NSW = BUNDLED["nsw"].path


@pytest.mark.parametrize("method", [command.name for command in estimate.app.registered_commands])
def test_help_has_an_example(method):
    assert f"replic estimate {method} " in CliRunner().invoke(app, ["estimate", method, "--help"]).output


def test_an_unknown_method_suggests_the_nearest(cli):
    done = cli("estimate", "gamls", NSW)
    assert done.returncode == 2
    assert "'gamlss'" in done.stderr


def test_the_figure_and_the_table_are_saved_whatever_the_letter_case(cli, tmp_path):
    outputs = ["--figure", tmp_path / "a.png", "--latex", tmp_path / "a.tex"]
    done = cli("estimate", "experiment", NSW, "--outcome", "RE78", "--treatment", "Train", *outputs)
    assert "read the column 're78' as 'RE78'" in done.stderr
    # LaLonde's experimental estimate on the Dehejia-Wahba sample, in thousands of dollars.
    assert "1.7943" in (tmp_path / "a.tex").read_text()
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_init_writes_the_workflow_and_overwrites_nothing(cli, tmp_path):
    assert cli("init", tmp_path).returncode == 0
    assert (tmp_path / "config/published/wage.csv").is_file()
    (tmp_path / "Snakefile").write_text("mine")
    assert cli("init", tmp_path).returncode == 2
    assert (tmp_path / "Snakefile").read_text() == "mine"
