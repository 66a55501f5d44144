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
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True)
        wall = time.perf_counter() - start
        jobs = list({record.command: record for record in read_records(folder).values()}.values())
    # Steps are forks that nobody waits for, so this is the time of Snakemake, the shells and the libraries' loading.
    around = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    steps = sum(job.cpu_seconds for job in jobs)
    # The cheapest step does next to nothing, so its time is what each one spends in starting.
    starting = around + len(jobs) * min(job.cpu_seconds for job in jobs)
    print(f"{len(jobs)} jobs in {wall:.0f} s, and {around + steps:.0f} s of processor time.")
    print(f"Start-up and scheduling: {starting:.0f} s, or {starting / (around + steps):.0%}.")
