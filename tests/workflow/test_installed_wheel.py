"""The whole report, from a wheel, in an empty folder, with no external data."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pandas as pd
import pytest

NO_DATA = {name: value for name, value in os.environ.items() if name != "REPLIC_DATA_DIR"}


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **{"env": NO_DATA} | options)
    assert done.returncode == 0, done.stderr[-4000:]
    return done


@pytest.fixture(scope="module")
def installed(root, tmp_path_factory):
    """An environment with the wheel, which borrows the dependencies of this one."""
    home = tmp_path_factory.mktemp("an environment")
    call(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", home, cwd=root)
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin/python"]
    call(*pip, "install", "--no-deps", "--no-index", *home.glob("*.whl"))
    (Path(sysconfig.get_path("purelib", vars={"base": home})) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    assert str(home) in call(home / "bin/python", "-c", "import replic; print(replic.__file__)").stdout
    return home / "bin"


@pytest.fixture(scope="module")
def build(installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("no data")
    return folder, call(installed / "replic", "run", "--quick", cwd=folder)


def test_each_study_links_its_executed_notebook(build):
    page = (build[0] / "reports/index.html").read_text()
    for study in ("wage", "rural", "progresa", "qtt", "designs"):
        assert f'href="notebooks/{study}.html"' in page
        assert "data:image/png" in (build[0] / f"reports/notebooks/{study}.html").read_text()


def test_the_copy_that_init_writes_is_the_one_that_runs(installed, tmp_path):
    call(installed / "replic", "init", cwd=tmp_path)
    (tmp_path / "config/config.yaml").write_text("sede: 2")
    done = subprocess.run([installed / "replic", "run"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "unknown key 'sede'" in done.stderr


def test_the_stand_in_is_labelled_everywhere_and_not_checked(build):
    folder, done = build
    audit = pd.read_csv(folder / "reports/audit.csv").query("study == 'progresa'")
    assert set(zip(audit["verdict"], audit["data"], strict=True)) == {("not checked", "simulated")}
    assert "replic data fetch progresa" in done.stdout
    assert "replic data fetch progresa" in (folder / "reports/index.html").read_text()
    for table in (folder / "reports/tables/progresa").iterdir():
        assert ("simulated" in table.read_text().lower()) != table.name.startswith("nsw")


def test_the_build_agrees_with_the_reference_results_where_it_can(build, installed):
    told = call(installed / "replic", "verify", cwd=build[0]).stdout
    assert "this build lacks angelucci_table1.dta" in told
    assert "quick preset" in told
    assert int(re.search(r"(\d+) exhibits agree", told)[1]) >= 20


def test_strict_makes_an_absent_file_an_error(snakemake, tmp_path):
    done = snakemake(tmp_path, "progresa", config=["strict=true"], env=NO_DATA, check=False)
    assert done.returncode
    assert "replic data fetch progresa" in done.stderr


def test_a_file_that_appears_replaces_its_stand_in(build, installed, external):
    snakefile = next(installed.parent.glob("lib/*/site-packages/replic/project/Snakefile"))
    command = [installed / "python", "-m", "snakemake", "-s", snakefile, "--dry-run", "--config", "preset=quick"]
    plan = call(*command, cwd=build[0], env=NO_DATA | {"REPLIC_DATA_DIR": str(external("progresa").parent.resolve())})
    assert "rule clean_progresa" in plan.stdout
    assert "rule clean_wage" not in plan.stdout
