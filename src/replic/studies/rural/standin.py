"""Simulated municipalities with known effects, calibrated to the descriptive Tables A2 and A3 of the 2020 paper."""

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter
from scipy.special import betaincinv, expit, ndtr, ndtri

from replic.bootstrap.streams import generator
from replic.core.arrays import FloatArray
from replic.studies.rural.names import CONTINUOUS, GROUPS, YEARS

_SIZES, _SIDE = {"5B": 5_277, "ZRR&5B": 7_014, "ZRR": 722, "all": 25_593}, 160
_TREND = dict(zip(YEARS[1:], [-0.3, -1.0, 0.1, -2.5, -1.2, 2.3, 2.9, 6.7, 10.7], strict=True))
_CHANGE_INTERCEPT = dict(zip(YEARS[1:], [1.46, 1.96, 2.34, 2.68, 2.8, 2.93, 2.93, 3.07, 3.22], strict=True))
# Shares: mean, standard deviation, and correlation with how urban a place is.
_SHARES = {
    "OLD": (0.174, 0.064, -0.6),
    "FACT": (0.14, 0.053, 0.3),
    "BTS": (0.029, 0.022, 0.1),
    "CULT": (0.03, 0.119, 0.1),
    "AGRI": (0.2, 0.181, -0.1),
    "ARA": (0.32, 0.306, 0.3),
    "URB": (0.022, 0.039, 0.7),
    "IND": (0.001, 0.005, 0.4),
    "UNIV": (0.02, 0.018, 0.3),
    "EXE": (0.03, 0.025, 0.3),
    "FARM": (0.08, 0.06, -0.5),
    "NOEDU": (0.25, 0.08, -0.3),
    "GRA": (0.18, 0.17, -0.2),
}


def _rise_and_fade(year: int, start: float, peak: float) -> float:
    age = max(year - start, 0) / (peak - start)
    return float(age**2 * np.exp(1 - age**2))


def true_move(places: pd.DataFrame, group: str, year: int) -> FloatArray:
    """The expected change, given that there is one."""
    x = {name: places[name].to_numpy(dtype=float) for name in CONTINUOUS}
    size, density = x["SIZE"], np.log(x["DENSITY"])
    shapes = [
        np.tanh(density - 3.5) + 0.6 * np.sin(size / 90),
        -8 * (x["OLD"] - 0.174) + np.tanh((x["INC"] - 4838) / 1500),
        0.3 - 100 * (x["FACT"] - 0.14) ** 2 + 20 * (x["BTS"] - 0.029),
        -2 * x["CULT"] + 0.5 * np.sin(5 * x["AGRI"]) - (2 * x["ARA"] - 0.6) ** 2 / 1.5,
        np.tanh(20 * x["URB"]) - 0.3 + 2 * np.tanh(60 * x["IND"]),
    ]
    growth = _TREND[year] * size / 62 + (year - 1993) * 0.45 * np.minimum(size / 12, 1) * np.sum(shapes, axis=0)
    funds = _rise_and_fade(year, 1993.5, 1998.5) * (0.6 + 2.0 * np.exp(-np.exp(density) / 40)) * ("5B" in group)
    bell = np.exp(-(((size - 170) / 120) ** 2) - ((density - 4) / 1.2) ** 2)
    zone = _rise_and_fade(year, 1996.2, 1999) * (0.2 + 9 * bell) * ("ZRR" in group)
    return np.maximum(growth, -0.9 * size) + funds + zone


def _probability(places: pd.DataFrame, group: str, year: int) -> FloatArray:
    index = 1.15 * (np.log(places["SIZE"]) - 3) + 0.15 * (np.log(places["DENSITY"]) - 3.5) - 2 * (places["FARM"] - 0.08)
    return expit(_CHANGE_INTERCEPT[year] + index.to_numpy() + 0.1 * ("5B" in group))


def true_change(places: pd.DataFrame, group: str | None, year: int) -> FloatArray:
    """The expected change since 1993 under a policy; zero for None."""
    return (
        np.zeros(len(places)) if group is None else _probability(places, group, year) * true_move(places, group, year)
    )


def _covariates(random: np.random.Generator, urban: FloatArray) -> pd.DataFrame:
    def correlated(share: float) -> FloatArray:
        return share * urban + np.sqrt(1 - share**2) * random.normal(size=len(urban))

    # A log-normal size, cut off at the paper's trimming point.
    size = np.exp(3.2 + 1.75 * ndtri(ndtr(correlated(0.55)) * ndtr((np.log(499) - 3.2) / 1.75)))
    columns = {"SIZE": np.ceil(size), "DENSITY": np.exp(3.52 + 1.0 * urban).clip(0.5, 999).round(2)}
    columns["INC"] = np.exp(8.456 + 0.236 * correlated(0.5)).round()
    for name, (mean, deviation, share) in _SHARES.items():
        total = mean * (1 - mean) / deviation**2 - 1
        columns[name] = betaincinv(mean * total, (1 - mean) * total, ndtr(correlated(share))).round(4)
    return pd.DataFrame(columns)


def _groups(places: pd.DataFrame, regions: list[FloatArray]) -> np.ndarray:
    """Sparse, old and poor places are likelier to be zoned, and zones are whole regions but for some exceptions."""
    need = 4 * (places["OLD"] - 0.174) - (places["INC"] - 4838) / 3500 - 0.3 * np.log(places["DENSITY"])
    funded = (need + regions[0]).rank(ascending=False) <= _SIZES["5B"] + _SIZES["ZRR&5B"]
    sparse = (need / 2 + 1.2 * expit((31 - places["DENSITY"]) / 8) + regions[1]).groupby(funded).rank(ascending=False)
    zoned = sparse <= np.where(funded, _SIZES["ZRR&5B"], _SIZES["ZRR"])
    return np.select([funded & zoned, funded, zoned], ["ZRR&5B", "5B", "ZRR"], "none")


def municipalities(seed: int) -> dict[str, pd.DataFrame]:
    """They lie on a square grid, with up to four neighbours each."""
    random, count = generator(seed, "rural/standin"), _SIZES["all"]
    fields = [gaussian_filter(random.normal(size=(_SIDE, _SIDE)), 4, mode="wrap").ravel()[:count] for _ in range(3)]
    fields = [(field - field.mean()) / field.std() for field in fields]
    places = _covariates(random, 0.6 * fields[0] + 0.8 * random.normal(size=count))
    group, size = (
        _groups(places, [f + 0.25 * random.standard_t(2, count) for f in fields[1:]]),
        places["SIZE"].to_numpy(),
    )
    places = places.assign(
        id=np.arange(count), ZRR=1 * np.isin(group, GROUPS[2:]), EU5B=1 * np.isin(group, GROUPS[1:3]), EMP1993=size
    )
    volatility = (0.02 + 0.45 / np.sqrt(size)) * np.exp(random.normal(0, 0.45, count)).clip(0, 2.5)
    walk, inertia = np.zeros(count), random.random(count)
    for year in YEARS[1:]:
        walk += volatility * random.normal(size=count) - volatility**2 / 2
        chosen = [group == name for name in GROUPS]
        move, probability = (
            np.select(chosen, [part(places, name, year) for name in GROUPS]) for part in (true_move, _probability)
        )
        # Rounding at random, and moving a rounded zero one up or down, both leave the mean as it is.
        moved = np.floor((size + move) * np.exp(walk) + random.random(count)) - size
        moved = np.where(moved == 0, random.choice([-1, 1], count), moved)
        inertia = np.where(random.random(count) < 0.3, random.random(count), inertia)
        places[f"EMP{year}"] = size + moved * (inertia < probability)
    ids = np.arange(count)
    pairs = np.vstack([np.c_[ids, ids + 1][(ids + 1) % _SIDE > 0], np.c_[ids, ids + _SIDE]])
    return {
        "standin": places.drop(columns="SIZE"),
        "pairs": pd.DataFrame(pairs[pairs[:, 1] < count], columns=["id", "neighbour"]),
    }
