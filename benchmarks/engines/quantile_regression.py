"""Weighted quantile regression of net financial assets on a 401(k) plan, beside statsmodels' QuantReg."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import replic
from engines.timing import Case, allocations, peer_python, run_peer, seconds
from engines.zero_inflated import STATSMODELS
from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.schemes import Pairs
from replic.core.quantile_regression import quantile_regression

TAUS = np.array([0.1, 0.25, 0.5, 0.75, 0.9])


def cases(scale: int, folder: Path) -> Iterator[Case]:
    households = replic.load_data("k401k").eval("constant = 1\nagesq = age**2")
    y = np.tile(households["nettfa"], scale)
    x = np.tile(households[["constant", "p401k", "inc", "age", "agesq", "marr", "fsize"]].to_numpy(float), (scale, 1))
    counts = Bootstrap(Pairs(len(y)), 1, "benchmark").replicates(range(max(10 // scale, 2)))
    np.savez(folder / "d.npz", y=y, x=x, counts=counts, taus=TAUS)
    command = (peer_python(*STATSMODELS), "statsmodels_fits.py", "quantiles", folder / "d.npz")

    def losses(coefficients: np.ndarray) -> np.ndarray:
        residuals = y - coefficients @ x.T
        return (counts[:, None] * residuals * (TAUS[:, None] - (residuals < 0))).sum(axis=-1)

    def refit() -> np.ndarray:
        return np.array([quantile_regression(x, y, row, TAUS) for row in counts])

    with allocations() as peak:
        ours = refit()
    excess = losses(np.array(run_peer(*command)["coefficients"])) / losses(ours) - 1
    assert -1e-11 < excess.min() <= excess.max() < 1e-4, excess
    drawn = x[counts[0] > 0]
    yield Case(
        "Quantile regression, five quantiles",
        len(y),
        ours=lambda: seconds(refit, len(counts)),
        peer=lambda: run_peer(*command)["seconds"],
        floor=lambda: seconds(lambda: [(drawn @ each) @ drawn for each in [*ours[0]] * 50], 50),
        megabytes=peak[0],
        agreement=f"the peer's loss is never below ours, and up to {excess.max():.0e} of it above",
    )
