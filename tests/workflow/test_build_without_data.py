import os

import pandas as pd
import pytest

NO_DATA = {name: value for name, value in os.environ.items() if name != "REPLIC_DATA_DIR"}


@pytest.fixture(scope="module")
def build(snakemake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("no data")
    return folder, snakemake(folder, env=NO_DATA)


def test_the_stand_in_is_labelled_everywhere_and_not_checked(build):
    folder, done = build
    audit = pd.read_csv(folder / "reports/audit.csv").query("study == 'progresa'")
    assert set(zip(audit["verdict"], audit["data"], strict=True)) == {("not checked", "simulated")}
    assert "replic data fetch progresa" in done.stdout
    assert "replic data fetch progresa" in (folder / "reports/index.html").read_text()
    for table in (folder / "reports/tables/progresa").iterdir():
        assert ("simulated" in table.read_text().lower()) != table.name.startswith("nsw")


def test_strict_makes_an_absent_file_an_error(snakemake, tmp_path):
    done = snakemake(tmp_path, "progresa", config=["strict=true"], env=NO_DATA, check=False)
    assert done.returncode
    assert "replic data fetch progresa" in done.stderr


def test_a_file_that_appears_replaces_its_stand_in(build, snakemake, external):
    plan = snakemake(
        build[0], "--dry-run", env=NO_DATA | {"REPLIC_DATA_DIR": str(external("progresa").parent.resolve())}
    )
    assert "rule clean_progresa" in plan.stdout
    assert "rule clean_wage" not in plan.stdout
