import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def snakemake(root):
    def run(folder, *targets, config=(), cores=2, env=None, check=True):
        command = [sys.executable, "-m", "snakemake", "-s", root / "Snakefile", "-d", folder, "--cores", str(cores)]
        done = subprocess.run(
            [*command, *targets, "--config", "preset=quick", *config],
            capture_output=True,
            text=True,
            env=env,
            check=False,
        )
        assert not (check and done.returncode), done.stderr[-4000:]
        return done

    return run
