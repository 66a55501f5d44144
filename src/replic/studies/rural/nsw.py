"""The same estimator on data that every build has: the change in earnings in the National Supported Work experiment."""

import pandas as pd

from replic.zeroinflated.did.estimator import zero_inflated_did


def fit(raw: pd.DataFrame, draws: int, seed: int) -> pd.DataFrame:
    men, tables = raw.assign(gain=raw["re78"] - raw["re75"]), []
    for specification in ("linear", "splines", "separate"):
        options = {
            "outcome": "gain",
            "treatment": "train",
            "covariates": "age + educ + black",
            "specification": specification,
        }
        result = zero_inflated_did(men, draws=draws, seed=seed, **options)  # type: ignore[arg-type]
        tables.append(result.tidy().assign(specification=specification, failed=result.failed_draws))
    return pd.concat(tables).assign(draws=draws, men=len(men), zeros=(men["gain"] == 0).mean())
