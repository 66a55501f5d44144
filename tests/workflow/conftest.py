import json
import subprocess
import sys

import pytest

import replic

STUDY = """version: 1
title: Training <i>#panic("x") $1
data: {file: men.csv}
steps:
  - {keep: age >= 18, label: Adults}
estimates:
  mean:
    method: experiment
    options: {outcome: re78, treatment: train}
    published: [{row: effect, value: "9.99"}]
  zeros:
    method: zero_inflated
    options: {formula: re78 ~ train, draws: 50}
"""


@pytest.fixture(scope="session")
def snakemake(root):
    def run(folder, *targets, config=(), cores=2, env=None, check=True, wait=True):
        snakefile = (folder if (folder / "Snakefile").exists() else root) / "Snakefile"
        command = [sys.executable, "-m", "snakemake", "-s", snakefile, "--cores", str(cores)]
        command += [*targets, "--config", "preset=quick", *config]
        if not wait:
            return subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL, start_new_session=True)
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, env=env, check=False)
        assert not (check and done.returncode), done.stderr[-4000:]
        return done

    return run


@pytest.fixture(scope="session")
def small_study():
    """Writes a study that builds in seconds, and returns the settings that select it."""

    def write(folder, *others):
        folder.mkdir(exist_ok=True)
        replic.load_data("nsw")[["train", "age", "re78"]].to_csv(folder / "men.csv", index=False)
        (folder / "mine.yaml").write_text(STUDY)
        return ["study_files=mine.yaml", f"studies={json.dumps(['mine', *others])}"]

    return write


@pytest.fixture(scope="session")
def delivered():
    def read(folder):
        files = [path for path in (folder / "reports").rglob("*") if path.is_file()]
        return {
            path.relative_to(folder).as_posix(): path.read_bytes()
            for path in files
            if not {"expected", "notebooks"} & {*path.parts}
        }

    return read
