"""A simulated survey in the layout of the real one, with known treatment effects."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from replic.bootstrap.streams import generator
from replic.core.arrays import FloatArray
from replic.gamlss.families.income import SinghMaddala

_VILLAGES, _HOUSEHOLDS, _VILLAGE_SHARE = 500, 15_000, 0.1


def true_parameters(rows: pd.DataFrame) -> list[FloatArray]:
    """The Singh-Maddala mu, sigma and tau of consumption, the same for eligible and ineligible households."""
    treated, score = rows["treated"], (rows["poverty_score"] - 735) / 140
    predictors = [
        4.9 + 0.1 * treated + 0.08 * score - 0.06 * rows["locality_poverty"] - 0.04 * rows["indigenous"],
        1.45 - 0.03 * treated - 0.002 * (rows["age"] - 47),
        -0.15 - 0.04 * score,
    ]
    return [np.exp(predictor.to_numpy(dtype=float)) for predictor in predictors]


def survey(seed: int) -> pd.DataFrame:
    random = generator(seed, "progresa/standin")
    village = random.integers(_VILLAGES, size=_HOUSEHOLDS)
    locality = random.normal(0.4, 0.7, _VILLAGES)[village]
    rows = pd.DataFrame(
        {
            "treated": (random.random(_VILLAGES) < 0.6)[village].astype(float),
            "locality_poverty": locality,
            "poverty_score": random.normal(755 - 50 * locality, 135),
            "age": np.clip(random.normal(47, 16, _HOUSEHOLDS).round(), 15, 97),
            "indigenous": random.random(_HOUSEHOLDS) < ndtr(locality - 1),
        }
    )
    # Ranks are correlated within villages, which leaves each household's own distribution exact.
    shared, own = random.normal(size=_VILLAGES)[village], random.normal(size=_HOUSEHOLDS)
    ranks = ndtr(np.sqrt(_VILLAGE_SHARE) * shared + np.sqrt(1 - _VILLAGE_SHARE) * own)
    eligible = rows["poverty_score"] + random.normal(0, 60, _HOUSEHOLDS) < 820
    return pd.DataFrame(
        {
            "Cind": SinghMaddala().quantile(ranks, true_parameters(rows)),
            "treatp": rows["treated"].where(eligible),
            "treatnp": rows["treated"].mask(eligible),
            "village": village,
            "t": 10,
            "yycali_1": rows["poverty_score"],
            "hectareas": random.gamma(0.6, 4.3, _HOUSEHOLDS).round(1),
            "hhhage": rows["age"],
            "hhhsex": 1 + (random.random(_HOUSEHOLDS) < 0.1),
            "p16": 2 - rows["indigenous"],
            "hhhalpha": 1 + (random.random(_HOUSEHOLDS) < 0.3),
            "indice": locality,
            "vhhnum": random.integers(10, 150, _VILLAGES)[village],
        }
    )
