"""explain, verify, diff and package, and builds that are disturbed."""

import hashlib
import json
import os
import shlex
import shutil
import signal
import time
import zipfile

import pytest

import replic

TABLE = "reports/tables/mine/mean.csv"


@pytest.fixture(scope="module")
def calm(snakemake, small_study, cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a calm build")
    snakemake(folder, config=small_study(folder), cores=1)
    assert cli("verify", "--accept", cwd=folder).returncode == 0
    return folder


@pytest.fixture
def copy(calm, tmp_path):
    return shutil.copytree(calm, tmp_path / "copy")


@pytest.fixture
def build(snakemake, small_study, tmp_path):
    config = small_study(tmp_path / "fresh")
    return lambda folder, *settings, **options: snakemake(folder, config=[*config, *settings], **options)


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def test_a_step_records_what_it_read_and_wrote(calm):
    record = json.loads((calm / "results/provenance/results/mine/rows.parquet.json").read_text())
    for name, digest in (record["raw"] | record["outputs"]).items():
        assert hashlib.sha256((calm / name).read_bytes()).hexdigest() == digest
    assert list(record["raw"]) == ["men.csv"]
    assert "replic:data/readers.py" in record["code"]
    assert record["peak_memory_mb"] > 20


def test_a_claims_chain_counts_dropped_rows_and_its_commands_redo_it(calm, cli, tmp_path):
    told = cli("explain", "mine/mean", "effect / Estimate", cwd=calm).stdout
    minors = (replic.load_data("nsw")["age"] < 18).sum()
    assert f"{445 - minors} {minors} Adults" in " ".join(told.split())
    assert "Published 9.99" in told
    shutil.copy(calm / "men.csv", tmp_path)
    for line in told.splitlines():
        if line.startswith("   $ replic"):
            assert cli(*shlex.split(line)[2:], cwd=tmp_path).returncode == 0
    assert (tmp_path / TABLE).read_bytes() == (calm / TABLE).read_bytes()
    assert "did you mean 'mine/mean'" in cli("explain", "mine/maen", cwd=calm).stderr


def test_the_page_opens_the_chain_and_draws_the_rules(calm):
    page = (calm / "reports/index.html").read_text()
    assert page.count("How this was made") == 4
    assert hashlib.sha256((calm / "men.csv").read_bytes()).hexdigest() in page
    assert ">clean_mine</text>" in page


def test_an_altered_table_is_named_kept_and_rebuilt(calm, copy, cli, build, delivered):
    assert cli("verify", "--strict", cwd=copy).returncode == 0
    replace(copy / TABLE, "real,1.", "real,7.")
    done = cli("verify", cwd=copy)
    assert done.returncode == 1
    assert f"{TABLE} was altered" in done.stdout
    assert cli("package", cwd=copy).returncode == 2
    build(copy)
    assert delivered(copy) == delivered(calm)
    assert "real,7." in (copy / "results/altered" / TABLE).read_text()


def test_a_raw_file_edited_under_its_old_date_is_stale_and_then_a_change(calm, copy, cli, build):
    replace(copy / "men.csv", "\n1,37,9.", "\n1,37,99.")
    os.utime(copy / "men.csv", (1e9, 1e9))
    assert "men.csv has changed" in cli("verify", cwd=copy).stdout
    assert cli("explain", "mean", cwd=copy).returncode == 1
    build(copy)
    for done in (cli("verify", cwd=copy), cli("diff", calm, copy)):
        assert done.returncode == 1
        assert "tables/mine/mean: effect" in done.stdout
        assert "raw file men.csv has other content" in done.stdout


def test_another_seed_changes_what_is_random(calm, copy, cli, build):
    build(copy, "seed=2")
    told = cli("diff", calm, copy).stdout
    assert "setting seed was 1, now 2" in told
    assert "tables/mine/zeros:" in told
    assert "tables/mine/mean:" not in told
    assert cli("verify", cwd=copy).returncode == 1


def test_an_estimate_taken_out_of_a_study_leaves_no_exhibit(copy, build):
    text = (copy / "mine.yaml").read_text()
    (copy / "mine.yaml").write_text(text[: text.index("  zeros:")])
    build(copy)
    assert not list(copy.glob("reports/*/mine/zeros*"))


def test_builds_killed_at_several_points_finish_as_if_undisturbed(calm, build, delivered, cli, tmp_path):
    folder = tmp_path / "fresh"
    for made in ("logs/mine/clean.log", "results/mine/rows.parquet", TABLE, "reports/index.html"):
        running = build(folder, wait=False)
        while running.poll() is None and not (folder / made).exists():
            time.sleep(0.005)
        if running.poll() is None:
            os.killpg(running.pid, signal.SIGKILL)
        running.wait()
    build(folder)
    assert delivered(folder) == delivered(calm)
    assert cli("verify", "--expected", calm / "reports/expected", cwd=folder).returncode == 0


def test_a_failed_write_and_then_two_builds_at_once_give_the_same_bytes(calm, build, delivered, tmp_path):
    folder = tmp_path / "fresh"
    (folder / "results/provenance").mkdir(parents=True)
    (obstacle := folder / "results/provenance/reports").touch()
    assert "cannot write" in build(folder, check=False).stderr
    obstacle.unlink()
    both = [build(folder, wait=False, cores=8) for _ in range(2)]
    assert [each.wait() for each in both] == [0, 0]
    assert delivered(folder) == delivered(calm)


def test_a_deposit_builds_and_verifies_elsewhere(calm, cli, tmp_path):
    assert "data/mine/men.csv" in cli("package", tmp_path / "d.zip", cwd=calm).stdout
    zipfile.ZipFile(tmp_path / "d.zip").extractall(there := tmp_path / "else where")
    assert not list(there.rglob("men.csv"))
    readme = (there / "README.md").read_text()
    assert f"| `{TABLE}` | `studies.custom.prepare.clean`, `studies.custom.tables.estimate` |" in readme
    assert str(calm) not in readme
    (there / "data/mine").mkdir(parents=True)
    shutil.copy(calm / "men.csv", there / "data/mine")
    own_source = {"cwd": there, "env": os.environ | {"PYTHONPATH": str(there / "src")}}
    assert cli("run", **own_source).returncode == 0
    assert "4 exhibits agree" in (done := cli("verify", "--strict", "--tolerance", 0, **own_source)).stdout
    assert done.returncode == 0
    assert (there / "deposited/tables/mine/mean.csv").read_bytes() == (there / TABLE).read_bytes()


def test_a_claim_is_not_vouched_for_once_its_audit_or_its_study_file_changes(copy, cli):
    replace(copy / "mine.yaml", ">= 18", ">= 30")
    assert "mine.yaml has changed" in cli("explain", "mean.tex", cwd=copy).stdout
    replace(copy / "results/mine/audit.csv", "differs", "reproduced")
    assert "is not what the audit wrote" in cli("explain", "mine/mean", "effect", cwd=copy).stderr


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("reports/expected/audit.csv", "study,exhibit,claim,published,reproduced,verdict,data,note\n"),
        ("reports/expected/audit.csv", "study;exhibit\n"),
        ("reports/expected/manifest.json", ""),
        ("reports/audit.csv", "Study\n"),
        ("results/settings.json", ""),
        ("reports/tables/mine/mean copy.csv", ""),
    ],
)
def test_a_damaged_file_fails_without_a_traceback(copy, cli, name, text):
    (copy / name).write_text(text)
    done = cli("verify", cwd=copy)
    assert done.returncode
    assert "Traceback" not in done.stderr
    assert name.rpartition("/")[2] in done.stdout + done.stderr or "in the audit" in done.stdout


def test_another_study_in_the_folder_keeps_the_two_apart(copy, cli, tmp_path):
    private = shutil.copy(copy / "men.csv", tmp_path / "private.csv")
    (copy / "other.yaml").write_text((copy / "mine.yaml").read_text().replace("men.csv", str(private)))
    assert cli("run", "other.yaml", cwd=copy).returncode == 0
    assert cli("verify", "--accept", cwd=copy).returncode == 0
    assert "8 exhibits agree" in cli("verify", cwd=copy).stdout
    assert "\nmine,mean," in (copy / "reports/expected/audit.csv").read_text()
    replace(copy / "mine.yaml", ">= 18", ">= 30")
    assert "mine.yaml has changed" in cli("verify", cwd=copy).stdout
    assert cli("package", cwd=copy).returncode == 0
    with zipfile.ZipFile(copy / "replication.zip") as archive:
        assert not [name for name in archive.namelist() if bytes(tmp_path) in archive.read(name)]
    replace(copy / "other.yaml", ">= 18", ">= 30")
    cli("run", "other.yaml", "--quick", cwd=copy)
    assert "tables/other/mean: effect" in cli("verify", cwd=copy).stdout
