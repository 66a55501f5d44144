"""The 2020 paper's additive models by themselves: coefficients, treatment surfaces, spillovers and selection."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from replic.additive.regression import fit_gam
from replic.additive.result import GamResult
from replic.bootstrap.intervals import normal_intervals
from replic.core.errors import Notices
from replic.studies.rural.estimate import fit
from replic.studies.rural.names import CANDIDATES, CONTINUOUS, CONTRASTS, DISCRETE, GROUPS, change, is_stand_in
from replic.studies.rural.standin import true_move
from replic.zeroinflated.did.context import neighbour_exposure

_GRID = pd.MultiIndex.from_product(
    [np.linspace(2, 300, 40), np.linspace(3, 150, 40)], names=["SIZE", "DENSITY"]
).to_frame(index=False)
_SURFACE = "te(SIZE, DENSITY, by=group)"


def _smooths(names: list[str]) -> str:
    return " + ".join(f"s({name})" for name in names)


def _rows(municipalities: pd.DataFrame, year: int, reference: str = "none") -> pd.DataFrame:
    groups = pd.Categorical(municipalities["group"], sorted(GROUPS, key=lambda name: name != reference), ordered=True)
    return municipalities.assign(
        group=groups, y=change(municipalities, year), zero=1 * (change(municipalities, year) == 0)
    )


def _surface(result: GamResult, factor: str, level: str) -> pd.DataFrame:
    return _GRID.assign(estimate=result.smooth(f"te(SIZE, DENSITY):{factor}[{level}]", _GRID)["estimate"])


def _against(logit: GamResult, group: str, versus: str) -> pd.DataFrame:
    """A group's coefficient had ``versus`` been the reference. With no surfaces, that needs no refit."""
    model, term = logit._model, f"group[T.{group}]"
    pair = [model.structure.design.names.index(name) for name in (term, f"group[T.{versus}]")]
    signs = np.array([[1.0, -1.0]])
    estimate = signs @ model.coefficients[pair]
    error = np.sqrt(signs @ model.covariance[np.ix_(pair, pair)] @ signs[0])
    found = normal_intervals(estimate, error, logit.level).columns()
    return pd.DataFrame({"term": term, **found, "p_value": 2 * ndtr(-np.abs(estimate / error)), "edf": np.nan})


def main_results(municipalities: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Table A5 and Figure 3. As in that paper the logit is for no change, and ZRR comes from a refit against 5B."""
    coefficients, surfaces = [], []
    for year in range(1996, 2003):
        discrete = fit_gam(_rows(municipalities, year), f"zero ~ group + {_smooths(DISCRETE)}", family="logit")
        for reference in ("none", "5B"):
            rows = _rows(municipalities, year, reference)
            moved = rows[rows["y"] != 0]
            continuous = fit_gam(moved, f"y ~ group + {_smooths(CONTINUOUS)} + {_SURFACE}")
            parts = {
                "continuous": continuous.tidy(),
                "discrete": discrete.tidy() if reference == "none" else _against(discrete, "ZRR&5B", reference),
            }
            for name, (group, versus) in CONTRASTS.items():
                if versus != reference:
                    continue
                surface, truth = (
                    _surface(continuous, "group", group).assign(period=year, contrast=name, truth=np.nan),
                    np.nan,
                )
                if is_stand_in(municipalities):
                    own, typical = moved[moved["group"] == group], _GRID.assign(**moved[CONTINUOUS[2:]].median())
                    truth = float(np.mean(true_move(own, group, year) - true_move(own, versus, year)))
                    surface["truth"] = true_move(typical, group, year) - true_move(typical, versus, year) - truth
                surfaces.append(surface)
                for part, table in parts.items():
                    chosen = table[table["term"].isin([f"group[T.{group}]", f"te(SIZE, DENSITY):group[{group}]"])]
                    coefficients.append(chosen.assign(period=year, contrast=name, part=part, truth=truth))
    data = municipalities["data"].iloc[0]
    return {
        "coefficients": pd.concat(coefficients).assign(data=data),
        "surfaces": pd.concat(surfaces).assign(data=data),
    }


def checks(municipalities: pd.DataFrame, neighbours: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For 1999: overlap, the choice of covariates, and spillovers if the neighbours are known."""
    rows = _rows(municipalities, 1999).set_index("id")
    formula = f"y ~ group + {_smooths(CANDIDATES)}"
    backward, shrunk = (
        fit_gam(rows[rows["y"] != 0], formula, selection=way).tidy() for way in ("backward", "double_penalty")
    )
    terms = [f"s({name})" for name in CANDIDATES]
    selection = {
        "term": CANDIDATES,
        "kept": np.isin(terms, backward["term"]),
        "edf": shrunk.set_index("term")["edf"][terms].to_numpy(),
    }
    tables = {
        "overlap": fit(municipalities, "linear", [1999], naive=False).overlap(),
        "selection": pd.DataFrame(selection),
        "spillovers": pd.DataFrame({"neighbours": ["No list of neighbours"], "estimate": np.nan, "p_value": np.nan}),
        "spillover_surfaces": pd.DataFrame({"neighbours": ["absent"], "estimate": np.nan}),
        "exposure": pd.DataFrame({"neighbours": [*GROUPS, "mixed"], "count": np.nan}),
    }
    if len(neighbours):
        rows["neighbours"] = neighbour_exposure(rows["group"], neighbours, Notices())
        formula = f"y ~ group + {_smooths(CONTINUOUS)} + {_SURFACE} + te(SIZE, DENSITY, by=neighbours)"
        flexible = fit_gam(rows[rows["y"] != 0], formula)
        tables |= {
            "spillovers": fit(municipalities, "additive", [1999], neighbours=neighbours, naive=False).spillovers(),
            "spillover_surfaces": pd.concat(
                _surface(flexible, "neighbours", kind).assign(neighbours=kind) for kind in GROUPS[1:3]
            ),
            "exposure": rows["neighbours"].value_counts(sort=False).reset_index(),
        }
    return {name: table.assign(data=municipalities["data"].iloc[0]) for name, table in tables.items()}
