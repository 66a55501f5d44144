"""The wage equations of section 5.1, and the bootstrap of the average partial effect."""

import numpy as np
import pandas as pd

from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.schemes import Cluster
from replic.core.arrays import FloatArray
from replic.zeroinflated.effects import average_partial_effects
from replic.zeroinflated.regression import zero_inflated_panel
from replic.zeroinflated.result import ZeroInflatedResult

EXPERIENCE = "log(EXP)"
_CONTROLS = "log(WKS) + OCC + IND + SOUTH + SMSA + MS + UNION"
_EFFECTS = {"without_year_effects": False, "with_year_effects": True}


def _model(panel: pd.DataFrame, experience: str = EXPERIENCE, period_effects: bool = True) -> ZeroInflatedResult:
    return zero_inflated_panel(
        panel,
        f"log(WAGE) ~ {experience} + {_CONTROLS}",
        unit="id",
        time="year",
        change=f"{EXPERIENCE} + {_CONTROLS} + FEM + BLK + ED",
        means=[EXPERIENCE, "log(WKS)"],
        period_effects=period_effects,
        small_sample="stata",
    )


def fit(panel: pd.DataFrame) -> dict[str, pd.DataFrame]:
    main = _model(panel)
    tables = [main.tidy(), main.average_partial_effects(on="probability").assign(model="change_effect")]
    for name, experience in {"no_year_effects": EXPERIENCE, "quadratic": "EXP + I(EXP**2)"}.items():
        tables.append(
            _model(panel, experience, period_effects=False).tidy().query("model == 'naive'").assign(model=name)
        )
    effects = pd.DataFrame(
        {name: main.partial_effects(period_effects=kept)[EXPERIENCE] for name, kept in _EFFECTS.items()}
    ).assign(wage_change=main._mixture.sample.outcome)
    return {"coefficients": pd.concat(tables), "effects": panel.loc[effects.index, ["id", "year"]].join(effects)}


def bootstrap(panel: pd.DataFrame, chunk: range, seed: int) -> pd.DataFrame:
    """Resamples people, refits all three models, and averages the partial effects over the resample."""
    result = _model(panel)
    mixture, direction = result._mixture, result._specification.directions[EXPERIENCE]()
    position = mixture.sample.continuous_names.index(EXPERIENCE)
    evaluated_at = [result._regressors(kept) for kept in _EFFECTS.values()]

    def statistic(weights: FloatArray) -> FloatArray:
        parameters = mixture.refit(weights)
        averages = [
            average_partial_effects(mixture, parameters, at, [direction], "outcome", weights) for at in evaluated_at
        ]
        return np.column_stack([*averages, mixture.split(parameters)[0][:, position]])

    draws = Bootstrap(Cluster(mixture.sample.clusters), seed, "wage").run(statistic, chunk, progress=True)
    return pd.DataFrame(draws, columns=[*_EFFECTS, "naive"]).assign(draw=chunk)
