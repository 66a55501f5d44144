"""From the survey file to the households of November 1999."""

from pathlib import Path

import pandas as pd

from replic.core.errors import InputError, listing
from replic.data.ledger import Ledger
from replic.data.sources import EXTERNAL
from replic.data.storage import read_table

_RENAMED = {
    "Cind": "consumption",
    "village": "village",
    "yycali_1": "poverty_score",
    "hectareas": "land",
    "hhhage": "age",
    "indice": "locality_poverty",
    "vhhnum": "locality_size",
}
_ANSWERS = ["hhhsex", "p16", "hhhalpha"]
_COLUMNS = [*_RENAMED, *_ANSWERS, "treatnp", "treatp", "t"]
_YES, _NO, _NO_ANSWER = 1, 2, 9


def clean(raw: Path) -> dict[str, pd.DataFrame]:
    simulated = raw.suffix == ".parquet"
    survey = (read_table(raw) if simulated else _read_survey(raw))[_COLUMNS].astype(float)
    source = {
        "data": "simulated" if simulated else "real",
        "known_checksum": not simulated and EXTERNAL["progresa"].matches(raw),
        "poverty_line": 0.6 * survey["Cind"].median(),
    }
    ledger = Ledger("Household-waves in the file", len(survey))
    rows = ledger.keep("November 1999", survey, survey["t"] == 10)
    rows = ledger.keep("Classed as eligible or ineligible", rows, rows["treatp"].notna() | rows["treatnp"].notna())
    rows = ledger.keep("Consumption above 0 and under 10,000", rows, rows["Cind"].between(0, 10_000, "neither"))
    rows = ledger.keep("No missing regressor", rows, rows[[*_RENAMED, *_ANSWERS]].notna().all(axis=1))
    # An unanswered literacy question counts as literate: only so do the paper's sample sizes come out.
    rows = ledger.keep("Head's sex and language known", rows, (rows[["hhhsex", "p16"]] != _NO_ANSWER).all(axis=1))
    if rows.empty:
        raise InputError(f"{raw} has no usable household in wave 10, so it is not the Progresa survey")
    households = (
        rows[list(_RENAMED)]
        .rename(columns=_RENAMED)
        .assign(
            eligible=rows["treatp"].notna(),
            treated=rows["treatp"].fillna(rows["treatnp"]).astype(int),
            male=(rows["hhhsex"] == _YES).astype(int),
            indigenous=(rows["p16"] == _YES).astype(int),
            illiterate=(rows["hhhalpha"] == _NO).astype(int),
        )
    )
    return {"households": households, "ledger": ledger.table(), "source": pd.DataFrame([source])}


def _read_survey(path: Path) -> pd.DataFrame:
    """Accepted on its contents, since the official file's bytes may differ from those of the public copy."""
    try:
        # One of the value labels is garbled.
        survey = pd.read_stata(path, convert_categoricals=False)
    except Exception as error:
        raise InputError(
            f"cannot read {path} as a Stata file ({error}); remove it and run `replic data fetch progresa`"
        ) from None
    if absent := [name for name in _COLUMNS if name not in survey]:
        raise InputError(f"{path} is not the Progresa survey: it lacks the columns {listing(absent)}")
    return survey
