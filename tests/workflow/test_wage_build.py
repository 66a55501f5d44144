import re

import pandas as pd
import pytest

WAGE = ["studies=wage"]


@pytest.fixture(scope="module")
def build(snakemake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a build")
    return folder, snakemake(folder, config=WAGE, cores=8)


def test_only_the_two_known_numbers_differ(build):
    audit = pd.read_csv(build[0] / "reports/audit.csv")
    assert list(audit) == ["study", "exhibit", "claim", "published", "reproduced", "verdict", "data", "note"]
    others = audit.query("verdict != 'reproduced'")
    assert others["claim"].tolist() == [
        "UNION / (v) Probit / std_error",
        "Year effects left out (the paper's) / Minimum",
    ]
    assert (others["verdict"] == "differs").all()
    assert (audit["exhibit"] == "table_1").sum() == 76


def test_the_page_is_self_contained_and_announced(build):
    page = (build[0] / "reports/index.html").read_text()
    assert page.count("data:image/png") == 4
    assert all(link.startswith(("#", "data:", "notebooks/")) for link in re.findall(r'(?:src|href)="([^"]*)', page))
    assert all(f'id="{anchor}"' in page for anchor in re.findall(r'href="#([^"]*)', page))
    assert "reports/index.html" in build[1].stdout


def test_a_second_run_does_nothing(build, snakemake):
    assert "Nothing to be done" in snakemake(build[0], config=WAGE).stderr


def test_one_core_gives_the_same_bytes(build, snakemake, tmp_path):
    targets = ["reports/tables/wage/partial_effects.csv", "reports/figures/wage/figure_2.pdf"]
    snakemake(tmp_path, *targets, cores=1)
    for target in targets:
        assert (tmp_path / target).read_bytes() == (build[0] / target).read_bytes()


def test_a_misspelt_key_stops_the_build(snakemake, tmp_path):
    done = snakemake(tmp_path, config=["sede=3"], check=False)
    assert done.returncode
    assert "unknown key 'sede'; did you mean 'seed'?" in done.stderr
    assert not (tmp_path / "results").exists()
