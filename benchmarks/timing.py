"""Times our code and a peer in turns, so that a busy machine slows both."""

import json
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path


def seconds(work: Callable[[], object], draws: int = 1) -> float:
    start = time.process_time()
    work()
    return (time.process_time() - start) / draws


def compare(name: str, ours: Callable[[], float], peer: Callable[[], float], rounds: int = 5) -> None:
    """Each callable returns processor seconds per draw. Prints medians, and the range of the ratio."""
    pairs = [(ours(), peer()) for _ in range(rounds)]
    ratios = [theirs / own for own, theirs in pairs]
    own, theirs = (1000 * statistics.median(times) for times in zip(*pairs, strict=True))
    print(
        f"{name}: replic {own:.3g} ms, peer {theirs:.4g} ms, "
        f"ratio {statistics.median(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f})"
    )


def peer_python(name: str, requirement: str, python: str = sys.executable) -> Path:
    """The interpreter of a peer's own environment, which is created on first use."""
    folder = Path(__file__).parent / ".peers" / name
    if not (folder / "ready").exists():
        subprocess.run([python, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/python", "-m", "pip", "install", "--quiet", requirement], check=True)
        (folder / "ready").touch()
    return folder / "bin/python"


def run_peer(*command: object) -> dict:
    """Runs a script of peers/, which prints its timing and answers as JSON on its last line."""
    done = subprocess.run(
        list(map(str, command)), cwd=Path(__file__).parent / "peers", check=True, stdout=subprocess.PIPE
    )
    return json.loads(done.stdout.splitlines()[-1])


def peak_gigabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
