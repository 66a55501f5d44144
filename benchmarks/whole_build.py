"""Times a build from nothing, held to some of the machine's cores (Linux), and what it spends outside its steps."""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from replic.audit.records import read_records
from replic.data.places import SHIPPED
from replic.data.sources import folders


def stolen_seconds() -> float:
    """Per core in use: the time for which a virtual machine's host ran something else."""
    cores = {f"cpu{number}" for number in os.sched_getaffinity(0)}
    rows = [line.split() for line in Path("/proc/stat").read_text().splitlines()]
    return sum(int(row[8]) for row in rows if row[0] in cores) / os.sysconf("SC_CLK_TCK") / len(cores)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--preset", choices=["full", "quick"], default="full")
    parser.add_argument("--keep", type=Path, help="A new folder to build in, rather than a temporary one.")
    options = parser.parse_args()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: options.cores])
    os.environ["REPLIC_DATA_DIR"] = str(folders()[0].resolve())
    command = [sys.executable, "-m", "snakemake", "--snakefile", SHIPPED / "Snakefile", "--cores", str(options.cores)]
    command += ["--quiet", "all", "--config", f"preset={options.preset}"]
    with tempfile.TemporaryDirectory() as temporary:
        (folder := options.keep or Path(temporary, "build")).mkdir()
        start, before = time.perf_counter(), stolen_seconds()
        subprocess.run(command, cwd=folder, check=True)
        wall, stolen = time.perf_counter() - start, stolen_seconds() - before
        jobs = list({record.command: record for record in read_records(folder).values()}.values())
    # Steps are forks that nobody waits for, so this is the time of Snakemake, the shells and the libraries' loading.
    around = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    steps = sum(job.cpu_seconds for job in jobs)
    # The cheapest step does next to nothing, so its time is what each one spends in starting.
    starting = around + len(jobs) * min(job.cpu_seconds for job in jobs)
    print(f"{len(jobs)} jobs in {wall:.0f} s, of which {stolen:.0f} s were lost to the host.")
    print(f"Processor time: {around + steps:.0f} s, with {starting / (around + steps):.0%} in start-up and scheduling.")
