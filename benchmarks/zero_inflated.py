"""A bootstrap draw of the zero-inflated model, beside refitting with statsmodels on ready-made arrays."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
from timing import compare, seconds

import replic
from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.schemes import Pairs
from replic.studies.wage import estimate, prepare, simulate
from replic.zeroinflated.result import ZeroInflatedResult


def measure(name: str, result: ZeroInflatedResult, bootstrap: Bootstrap, draws: int, peer_draws: int) -> None:
    mixture = result._mixture
    sample, at = mixture.sample, mixture.sample.regressors
    resamples = [np.repeat(np.arange(len(row)), row.astype(int)) for row in bootstrap.replicates(range(peer_draws))]

    def refit(rows: np.ndarray) -> np.ndarray:
        moved = rows[sample.changed[rows]]
        subset = sm.OLS(sample.outcome[moved], at.continuous[moved]).fit()
        return np.append(subset.params, sm.Probit(sample.changed[rows], at.change[rows]).fit(disp=0).params)

    ours = bootstrap.run(mixture.refit, range(peer_draws))[:, at.continuous.shape[1] : -1]
    np.testing.assert_allclose(ours, [refit(rows) for rows in resamples], atol=1e-7)
    compare(
        name,
        lambda: seconds(lambda: bootstrap.run(mixture.refit, range(draws)), draws),
        lambda: seconds(lambda: [refit(rows) for rows in resamples], peer_draws),
    )


if __name__ == "__main__":
    wage = estimate._model(prepare.clean(replic.load_data("psid"))["panel"])
    measure("Wage panel", wage, wage._bootstrap, 1000, 50)
    drawn = simulate.Scenarios(200, 1, "benchmark")
    small = replic.zero_inflated(pd.DataFrame({"y": drawn.outcomes[:, 0], "x": drawn.design[:, 1]}), "y ~ x")
    measure("n = 200", small, Bootstrap(Pairs(200), 1, "benchmark"), 20_000, 300)
