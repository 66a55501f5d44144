"""The zero-inflated model beside statsmodels' OLS and probit. Our draw also fits the naive model."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import replic
from engines.timing import Case, allocations, peer_python, repeated, run_peer, seconds
from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.schemes import Cluster, Pairs
from replic.core.linalg import Basis
from replic.studies.wage import estimate, prepare, simulate
from replic.zeroinflated.result import ZeroInflatedResult

STATSMODELS = ("statsmodels", "statsmodels>=0.14,<0.16")


def cases(scale: int, folder: Path) -> Iterator[Case]:
    panel = repeated(prepare.clean(replic.load_data("psid"))["panel"], scale, "id")
    yield _case("Zero-inflated, wage panel", lambda: estimate._model(panel), 1000 // scale, folder)
    drawn = simulate.Scenarios(200 * scale, 1, "benchmark")
    small = pd.DataFrame({"y": drawn.outcomes[:, 0], "x": drawn.design[:, 1]})
    yield _case("Zero-inflated, SIMULATED", lambda: replic.zero_inflated(small, "y ~ x"), 20_000 // scale, folder)


def _case(name: str, fit: Callable[[], ZeroInflatedResult], draws: int, folder: Path) -> Case:
    fit()
    with allocations() as peak:
        mixture = fit()._mixture
        sample, at = mixture.sample, mixture.sample.regressors
        rows, clustered = len(sample.outcome), sample.clusters.max() + 1 < len(sample.outcome)
        bootstrap = Bootstrap(Cluster(sample.clusters) if clustered else Pairs(rows), 1, "benchmark")
        ours = bootstrap.run(mixture.refit, range(draws))[:, at.continuous.shape[1] : -1]
    counts = bootstrap.replicates(range(min(draws // 10, 300)))
    np.savez(folder / "d.npz", y=sample.outcome, x=at.continuous, z=at.change, changed=sample.changed, counts=counts)
    command = (peer_python(*STATSMODELS), "statsmodels_fits.py", "zero_inflated", folder / "d.npz")
    gap = np.abs(ours[: len(counts)] - run_peer(*command)["coefficients"]).max()
    assert gap < 1e-7, gap
    bases, block = [Basis(at.continuous), Basis(at.continuous), Basis(at.change)], counts[: bootstrap.block]
    return Case(
        name,
        rows,
        ours=lambda: seconds(lambda: bootstrap.run(mixture.refit, range(draws)), draws),
        peer=lambda: run_peer(*command)["seconds"],
        floor=lambda: seconds(lambda: [basis.gram(block).size for basis in bases * 50], 50 * len(block)),
        megabytes=peak[0],
        agreement=f"coefficients within {gap:.0e}",
    )
