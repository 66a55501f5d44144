"""The groups, covariates and contrasts of the rural study."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

GROUPS = ["none", "5B", "ZRR&5B", "ZRR"]
YEARS = list(range(1993, 2003))
CONTINUOUS = ["SIZE", "DENSITY", "OLD", "INC", "FACT", "BTS", "CULT", "AGRI", "ARA", "URB", "IND"]
DISCRETE = ["SIZE", "DENSITY", "UNIV", "INC", "FACT", "EXE", "FARM", "BTS", "NOEDU", "ARA", "URB", "IND", "GRA"]
CANDIDATES = list(dict.fromkeys(CONTINUOUS + DISCRETE))
MODIFIERS = ["SIZE", "DENSITY"]
PROFILE = ["DENSITY", "SIZE", "INC", "OLD", "FACT", "BTS", "AGRI", "URB"]
PARAMETRIC = {"linear": "(i)", "splines": "(ii)", "interactions": "(iii)"}
CONTRASTS = {"ZRR&5B": ("ZRR&5B", "none"), "5B": ("5B", "none"), "ZRR": ("ZRR&5B", "5B")}
"""The effect of ZRR is that of both programmes against 5B, since few municipalities had ZRR alone."""


def is_stand_in(table: pd.DataFrame) -> bool:
    return bool(table["data"].iloc[0] == "simulated")


def change(municipalities: pd.DataFrame, year: int) -> pd.Series:
    return municipalities[f"EMP{year}"] - municipalities["EMP1993"]
