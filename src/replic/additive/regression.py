"""Generalised additive models."""

import warnings

import numpy as np
import pandas as pd

from replic.additive.model import AdditiveModel
from replic.additive.result import GamResult
from replic.additive.structure import Structure, formula_columns
from replic.additive.syntax import split_outside_brackets, split_terms
from replic.bootstrap.engine import check_inference
from replic.core.errors import InputError, Notices, ReplicWarning, listing, require_choice
from replic.core.links import LINKS
from replic.data.columns import sampling_weights, select, usable_rows
from replic.data.formula import parse_model, parse_terms


def fit_gam(
    data: pd.DataFrame,
    formula: str,
    *,
    family: str = "gaussian",
    weights: str | None = None,
    selection: str | None = None,
    threshold: float = 0.01,
    level: float = 0.95,
) -> GamResult:
    """Fits a sum of linear terms and penalised splines, with smoothness selected by REML.

    Args:
        formula: such as ``"y ~ g + s(x) + s(w, k=20, bs='ps') + te(x, z, by=g)"``.
        family: ``"gaussian"``, or ``"logit"`` or ``"probit"`` for an outcome of zeros and ones.
        weights: a column of weights, which are scaled to average one.
        selection: ``"double_penalty"`` lets smooths shrink to nothing. ``"backward"`` drops the least significant
            smooth until all have a p-value under ``threshold``; the result's ``formula`` shows those that remain.
    """
    check_inference(0, 0, level)
    require_choice("family", family, ("gaussian", *LINKS))
    if selection is not None:
        require_choice("selection", selection, ("backward", "double_penalty"))
    if not 0 < threshold < 1:
        raise InputError(f"threshold is a p-value between 0 and 1, such as 0.01, not {threshold!r}")
    sides = split_outside_brackets(formula, "~")
    if len(sides) != 2:
        raise InputError(f"the formula {formula!r} must read 'outcome ~ regressors'")
    outcome, right, notices = parse_model(f"{sides[0]} ~ 1")[0], sides[1], Notices()
    rows = usable_rows(select(data, [*outcome.columns, *formula_columns(right), weights]), notices, weights)
    values, link = outcome.values(rows), LINKS.get(family)
    if link and set(np.unique(values)) != {0, 1}:
        raise InputError(
            f"a {family} model needs an outcome of zeros and ones, but {outcome} has {listing(np.unique(values))}"
        )

    def fit(right_side: str, own: Notices) -> AdditiveModel:
        structure = Structure(right_side, rows, own, shrink=selection == "double_penalty")
        everywhere = np.ones(len(rows), dtype=bool)
        return AdditiveModel(
            structure,
            structure.rows(rows, own),
            values,
            everywhere,
            sampling_weights(rows, weights),
            link,
            "model",
            own,
        )

    while selection == "backward" and (smooths := split_terms(right)[1]):
        with warnings.catch_warnings(action="ignore", category=ReplicWarning):
            trial = fit(right, Notices())
        p_values = trial.smooth_table()["p_value"].groupby([block.smooth for block in trial.structure.blocks]).min()
        if p_values.max() < threshold:
            break
        weakest, parametric = int(p_values.idxmax()), split_terms(right)[0]
        # The test is of the centred curves, so it says nothing against the main effect that came with them.
        factor = trial.structure.smooths[weakest].factor
        if factor and [factor] not in parse_terms(" + ".join(parametric or ["1"])).sources.values():
            parametric.append(str(smooths[weakest].by))
        del smooths[weakest]
        right = " + ".join([*parametric, *(term.text for term in smooths)]) or "1"
    model = fit(right, notices)
    return GamResult(
        formula=f"{sides[0]} ~ {right}",
        observations=len(rows),
        degrees_of_freedom=float(model.posterior.edf.sum()),
        deviance=float(model.deviance),
        converged=model.converged,
        level=level,
        _model=model,
        _data=rows.set_axis(data.index[rows.index]),
        _link=link,
        notices=tuple(notices.messages),
    )
