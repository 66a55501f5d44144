"""The samples, regressors and measures of the Progresa study."""

import pandas as pd

CONTINUOUS = ["poverty_score", "land", "age", "locality_poverty", "locality_size"]
HEAD = {"male": 1, "indigenous": 0, "illiterate": 0}
"""The household head at which effects are taken."""
REGRESSORS = ["treated", *CONTINUOUS, *HEAD]
SAMPLES = {"ineligibles": "Ineligible households", "eligibles": "Eligible households", "all": "All households"}
TABLE_OF = {"ineligibles": 2, "eligibles": 3, "all": 4}
MEASURES = {
    "mean": "Mean",
    "variance": "Variance",
    "gini": "Gini coefficient",
    "atkinson_1": "Atkinson index (e = 1)",
    "atkinson_2": "Atkinson index (e = 2)",
    "theil": "Theil index",
    "vulnerability": "Vulnerability",
}


def sample_of(households: pd.DataFrame, sample: str) -> pd.DataFrame:
    return households if sample == "all" else households[households["eligible"] == (sample == "eligibles")]


def is_stand_in(source: pd.DataFrame) -> bool:
    return bool(source["data"].iloc[0] == "simulated")
