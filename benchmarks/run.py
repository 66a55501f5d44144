"""Times each engine beside its peer, in turns and on one thread, at the usual size and at ten times that."""

import argparse
import math
import os
import statistics
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from replic.cli.warm import ONE_THREAD

os.environ.update(ONE_THREAD)

from engines.timing import Case, NoPeerError

ENGINES = ("zero_inflated", "additive", "distributional", "staggered", "quantile_regression")


def measure(case: Case, rounds: int) -> float:
    """Prints medians over the rounds, and the range of the ratio. Returns our seconds per draw."""
    times = [[work() if work else math.nan for work in (case.ours, case.peer, case.floor)] for _ in range(rounds)]
    ours, peer, floor = map(statistics.median, zip(*times, strict=True))
    facts = [f"replic {1000 * ours:.3g} ms"]
    if case.peer:
        ratios = [theirs / own for own, theirs, _ in times]
        facts += [f"peer {1000 * peer:.4g} ms"]
        facts += [f"ratio {statistics.median(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f})"]
    facts += [f"{ours / floor:.1f} times its floor"] if case.floor else []
    print(f"{case.name}, {case.rows:,} rows: {', '.join(facts)}, {case.megabytes:,.1f} MB", flush=True)
    if case.agreement:
        print(f"  Agreement: {case.agreement}", flush=True)
    return ours


def compare(engine: str, scales: list[int], rounds: int) -> None:
    first: dict[str, tuple[int, float, float]] = {}
    for scale in scales:
        with tempfile.TemporaryDirectory() as folder:
            for case in import_module(f"engines.{engine}").cases(scale, Path(folder)):
                ours = measure(case, rounds)
                rows, time, megabytes = first.setdefault(case.name, (case.rows, ours, case.megabytes))
                if case.rows > rows:
                    bound = case.rows * math.log(case.rows) / (rows * math.log(rows))
                    memory = case.megabytes / megabytes
                    print(f"  Growth: time {ours / time:.1f} (n log n: {bound:.1f}), memory {memory:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=ENGINES)
    parser.add_argument("--scales", nargs="+", type=int, default=[1, 10])
    parser.add_argument("--rounds", type=int, default=5)
    options, skipped = parser.parse_args(), []
    for engine in options.engines:
        try:
            compare(engine, options.scales, options.rounds)
        except NoPeerError as reason:
            skipped.append(f"Not measured: {engine}, since {reason}.")
    if skipped:
        print(*skipped, sep="\n", file=sys.stderr)


if __name__ == "__main__":
    main()
