"""What an edit reruns, in a copy of the project whose source can be edited."""

import os
import re
import shutil
from contextlib import contextmanager

import pandas as pd
import pytest

REPORT = {"audit", "audit_study", "narrate", "narrate_mine", "render_page", "render_pdf", "all"}


@pytest.fixture(scope="module")
def project(root, snakemake, small_study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a copy")
    for name in ("src", "workflow", "config", "notebooks", "profiles"):
        shutil.copytree(root / name, folder / name)
    shutil.copy(root / "Snakefile", folder)
    config, env = small_study(folder, "wage"), os.environ | {"PYTHONPATH": str(folder / "src")}

    def run(*flags, settings=()):
        return snakemake(folder, *flags, config=[*config, *settings], env=env)

    run()
    return folder, run


def planned(project, *settings):
    plan = project[1]("--dry-run", settings=settings).stdout
    return set(re.findall(r"^(?:local)?rule (\w+):", plan, re.MULTILINE)) - REPORT


@contextmanager
def edited(path, change=lambda text: text + "\n# An edit.\n"):
    before = path.read_text()
    path.write_text(change(before))
    yield
    path.write_text(before)


def test_a_file_that_is_only_touched_reruns_nothing(project):
    for name in ("men.csv", "src/replic/core/binary.py"):
        (project[0] / name).touch()
    assert "Nothing to be done" in project[1]().stderr


def test_an_estimator_reruns_what_calls_it(project):
    with edited(project[0] / "src/replic/designs/experiments.py"):
        assert planned(project) == {"estimate_mine__mean", "draw_mine__mean"}


def test_restyling_reruns_figures_alone(project):
    with edited(project[0] / "src/replic/display/theme.py"):
        figures = {f"exhibit_wage_figure_{number}" for number in (2, 3, 4, 5)}
        assert planned(project) == {*figures, "draw_mine__mean", "draw_mine__zeros", "run_notebook"}


def test_a_setting_reruns_what_reads_it(project):
    expected = {"store_settings", "simulate_wage_scenarios", "exhibit_wage_figure_2"}
    assert planned(project, "wage={scenario_size: 500}") == expected


def test_a_raw_file_reruns_its_study_alone(project):
    with edited(project[0] / "men.csv", lambda text: text + "1,30,2.5\n"):
        estimates = {f"{verb}_mine__{name}" for verb in ("estimate", "draw") for name in ("mean", "zeros")}
        assert planned(project) == {"clean_mine", *estimates}


def test_a_published_number_reruns_no_estimate(project):
    with edited(project[0] / "mine.yaml", lambda text: text.replace("9.99", "1.5")):
        assert planned(project) == {"store_settings", "list_mine_claims"}


def test_more_draws_keep_the_chunks_and_equal_one_long_run(project, snakemake, tmp_path):
    folder, run = project
    target, first = "results/wage/draws.parquet", folder / "results/wage/draws/0-99.parquet"
    made = first.stat().st_mtime_ns
    run(target, settings=["wage={draws: 130}"])
    assert first.stat().st_mtime_ns == made
    assert sorted(path.stem for path in first.parent.iterdir()) == ["0-99", "100-129"]
    snakemake(tmp_path, target, config=["wage={draws: 130}"])
    pd.testing.assert_frame_equal(*(pd.read_parquet(each / target) for each in (folder, tmp_path)), check_exact=True)
    run()
    assert len(pd.read_parquet(folder / target)) == 100
