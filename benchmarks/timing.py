"""Times our code and a peer in turns, so that a busy machine slows both."""

import statistics
import time
from collections.abc import Callable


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
