"""Takes down a step's provenance while it runs."""

import hashlib
import platform
import resource
import shlex
import sys
import time
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path

from replic.audit.records import Record, record_path, sha256
from replic.core.errors import InputError
from replic.data.places import located, portable
from replic.data.storage import write_atomically
from replic.workflow.dependencies import source_files

_PACKAGES = (
    *("replic", "numpy", "scipy", "pandas", "pyarrow", "formulaic", "matplotlib"),
    *("kmedoids", "rdata", "openpyxl", "snakemake", "typst"),
)


class Recorder:
    """Hashes the inputs and the code when it is made, which must be before the step reads or imports them."""

    def __init__(
        self, rule: str, step: str, reads: list[str], writes: list[str], settings: list[str], uses: list[str]
    ) -> None:
        self._rule, self._started, self._clock = rule, datetime.now(UTC), time.perf_counter()
        self._settings = {key: value for key, _, value in (each.partition("=") for each in settings)}
        flags = {"--read": reads, "--write": writes, "--set": settings}
        options = [part for flag, values in flags.items() for value in values for part in (flag, value)]
        self._command = shlex.join(["replic", "step", step, *options])
        self._inputs = _hashes([each.partition("=")[2] for each in reads])
        self._code = _hashes([portable(file) for file in source_files(step, *uses)])

    def write(self, outputs: dict[str, bytes], ledger: list[tuple[str, int, int]]) -> None:
        """Comes before the outputs are written, so that a kill never leaves one without its record."""
        if any(Path(name).is_absolute() or ".." in Path(name).parts for name in outputs):
            raise InputError("a recorded step writes inside the build's folder only")
        made = {name: digest for name, digest in self._inputs.items() if Path(record_path(name)).exists()}
        usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
        record = Record(
            rule=self._rule,
            command=self._command,
            settings=self._settings,
            seed=int(self._settings["seed"]) if "seed" in self._settings else None,
            raw={name: digest for name, digest in self._inputs.items() if name not in made},
            inputs=made,
            outputs={name: hashlib.sha256(content).hexdigest() for name, content in outputs.items()},
            code=self._code,
            ledger=ledger,
            packages=package_versions(),
            platform=f"{platform.system()} {platform.machine()}",
            started=self._started.isoformat(timespec="seconds"),
            seconds=round(time.perf_counter() - self._clock, 3),
            cpu_seconds=round(sum(each.ru_utime + each.ru_stime for each in usage), 3),
            peak_memory_mb=round(sum(each.ru_maxrss for each in usage) / (2**20 if sys.platform == "darwin" else 1024)),
        )
        for name in outputs:
            write_atomically(Path(record_path(name)), record.model_dump_json(indent=1).encode())


@cache
def package_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in _PACKAGES}


def _hashes(names: list[str]) -> dict[str, str]:
    return {name: sha256(located(name)) or "" for name in names}
