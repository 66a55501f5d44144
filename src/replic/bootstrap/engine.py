"""Evaluates a statistic on bootstrap replicates."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from numbers import Integral
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from replic.bootstrap.schemes import Scheme
from replic.bootstrap.stored import FIRST_DRAW, TAPE, using
from replic.bootstrap.streams import uniforms
from replic.core.arrays import FloatArray
from replic.core.errors import InputError

Statistic = Callable[[FloatArray], FloatArray]
"""From replicates (B, n) to statistics (B, q), with NaN for a statistic that a replicate does not have."""

MAX_DRAWS = 1_000_000
# Draws in a block, and the longest replicate for it. A large block stays in the processor's cache. A block of 25 is
# kept past that, as far as memory allows, because its draws share each pass over the design.
_BLOCKS = {250: 400, 125: 800, 50: 2_000, 25: 100_000, 10: 250_000, 5: 500_000}


@dataclass(frozen=True)
class Bootstrap:
    scheme: Scheme
    seed: int
    task: str
    batch: int | None = None
    """Set to 1 for a statistic that gains nothing from taking draws together."""
    first_draw: int = field(default_factory=FIRST_DRAW.get)

    @property
    def block(self) -> int:
        """Draws evaluated together."""
        return self.batch or next((draws for draws, longest in _BLOCKS.items() if self.scheme.size <= longest), 1)

    def replicates(self, draws: range) -> FloatArray:
        shifted = range(self.first_draw + draws.start, self.first_draw + draws.stop)
        return self.scheme(uniforms(self.seed, self.task, shifted, self.scheme.width))

    def run(self, statistic: Statistic, draws: range, progress: bool = False) -> FloatArray:
        """The statistic on each of the draws, a row per draw."""
        if (tape := TAPE.get()) is None:
            return self._compute(statistic, draws, progress)
        if tape.position == len(tape.runs):
            with using(TAPE, None):
                tape.runs.append(self._compute(statistic, draws, progress))
        tape.position += 1
        return tape.runs[tape.position - 1].copy()

    def _compute(self, statistic: Statistic, draws: range, progress: bool) -> FloatArray:
        """A matrix product rounds differently with the shape of the batch and the number of threads.

        So a draw is always computed on one thread within the same aligned block, whatever the chunking.
        """
        keep_freed_memory()
        first = draws.start - draws.start % self.block
        starts = range(first, draws.stop, self.block)
        with _thread_pools().limit(limits=1):
            blocks = [
                statistic(self.replicates(range(start, start + self.block)))
                for start in (_with_progress_bar(starts) if progress else starts)
            ]
        return np.concatenate(blocks)[draws.start - first : draws.stop - first]


def check_inference(draws: int, seed: int, level: float) -> None:
    """Refuses unusable values of the options that every estimator shares."""
    if not isinstance(draws, Integral) or not (draws == 0 or 2 <= draws <= MAX_DRAWS):
        raise InputError(f"draws must be 0 (no bootstrap) or a whole number from 2 to {MAX_DRAWS:,}, not {draws!r}")
    if not isinstance(seed, Integral):
        raise InputError(f"seed must be a whole number, not {seed!r}")
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, such as 0.95, not {level!r}")


@cache
def keep_freed_memory() -> None:
    """Once glibc has freed an array this large it keeps smaller ones, so a block no longer faults its pages in."""
    np.empty(4_000_000)


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()


def _with_progress_bar(starts: range) -> Iterable[int]:
    from rich.console import Console
    from rich.progress import track

    console = Console(file=sys.stderr)
    return track(starts, "Bootstrap", console=console, transient=True) if console.is_terminal else starts
