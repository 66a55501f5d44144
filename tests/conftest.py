import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import replic
from replic.data import sources

settings.register_profile(
    "seeded", derandomize=True, max_examples=12, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture
def psid():
    data = replic.load_data("psid")
    dummies = {name: (data[name] == "yes").astype(int) for name in ("union", "married", "industry")}
    return data.assign(lwage=np.log(data["wage"]), lexp=np.log(data["experience"]), **dummies)


@pytest.fixture(scope="session")
def cli():
    def run(*arguments, **options):
        command = [str(Path(sys.executable).with_name("replic")), *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=False, **options)

    return run


@pytest.fixture(scope="session")
def external():
    def locate(name):
        path = sources.EXTERNAL[name].locate() if name in sources.EXTERNAL else sources.find(name)
        return path or pytest.skip(f"{name} is not in REPLIC_DATA_DIR")

    return locate
