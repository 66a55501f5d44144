"""Linear instrumental variables, and a check that any instrument moves the treatment (Llull, section V)."""

from typing import Unpack

import numpy as np
import pandas as pd

from replic.core.arrays import BoolArray, FloatArray
from replic.core.errors import EstimationError, InputError
from replic.core.linalg import independent_columns
from replic.data.formula import parse_terms
from replic.designs.linear import Linear
from replic.designs.result import DesignResult
from replic.designs.sample import Inference, Sample

_WEAK = 10


def excluded(sample: Sample, instruments: str, controls: FloatArray) -> tuple[FloatArray, list[str]]:
    """The instruments' columns that add something to the controls."""
    sample.require_exogenous(instruments, "instruments")
    design = parse_terms(instruments).design(sample.rows)
    kept = independent_columns(np.hstack([controls, design.matrix]))[controls.shape[1] :]
    if not kept.any():
        raise InputError(f"the instrument {instruments!r} is constant, or determined by the covariates")
    for name in np.array(design.names)[~kept][1:]:
        sample.notices.add(f"left out the instrument {name}, which is constant or repeats other terms")
    return design.matrix[:, kept], list(np.array(design.names)[kept])


def first_stage(
    sample: Sample,
    dose: FloatArray,
    controls: FloatArray,
    instruments: FloatArray,
    names: list[str],
    rows: BoolArray | None = None,
) -> pd.DataFrame:
    """The instruments' coefficients and their robust F statistic. A weak instrument is a notice, none an error."""
    model, own = Linear(np.hstack([controls, instruments]), dose), slice(controls.shape[1], None)
    weights = sample.weights if rows is None else sample.weights * rows
    estimate, covariance = model.fit(weights)[own], model.covariance(weights, sample.clusters)[own, own]
    if np.abs(estimate * instruments.std(axis=0)).max() <= 1e-9 * dose.std():
        raise EstimationError(f"{', '.join(names)} does not move the treatment at all, so there are no compliers")
    exact = np.abs(model.residuals(weights)[weights > 0]).max() < 1e-9 * dose.std()
    strength = np.inf if exact else estimate @ np.linalg.pinv(covariance) @ estimate / len(names)
    if strength < _WEAK:
        sample.notices.add(
            f"weak instrument: the first-stage F is {strength:.2f}, so estimates and intervals are unreliable"
        )
    return pd.DataFrame(
        {"term": names, "estimate": estimate, "std_error": np.sqrt(np.diag(covariance)), "f_statistic": strength}
    )


def instrumental_variables(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    instruments: str,
    covariates: str = "",
    covariance: str = "robust",
    **options: Unpack[Inference],
) -> DesignResult:
    """Two-stage least squares; with one binary instrument and no covariates, the Wald estimator.

    ``covariance`` is ``"robust"``, ``"classical"``, or ``"moulton"`` for equal correlation within clusters. The
    details are the ``first_stage`` and, if treatment and instrument are binary, the ``shares`` of compliance types.
    """
    sample = Sample(data, [outcome, treatment], [instruments, covariates], options, 0)
    if (covariance == "moulton") != bool(sample.cluster) and covariance != "robust":
        raise InputError("Moulton errors need a cluster, and classical errors allow none")
    dose, controls = sample.dose(treatment), sample.design(covariates)[0]
    if not independent_columns(np.column_stack([controls, dose]))[-1]:
        raise InputError(f"{treatment!r} is determined by the covariates")
    outside, names = excluded(sample, instruments, controls)
    details = {"first_stage": first_stage(sample, dose, controls, outside, names)}
    if len(names) == 1 and len(np.unique(outside)) == 2 and len(np.unique(dose)) == 2:
        moved = details["first_stage"]["estimate"][0] * np.ptp(outside)
        encouraged = np.average(
            outside[:, 0] == (outside.max() if moved > 0 else outside.min()), weights=sample.weights
        )
        always = np.average(dose, weights=sample.weights) - abs(moved) * encouraged
        details["shares"] = pd.DataFrame(
            {
                "term": ["compliers", "always_takers", "never_takers"],
                "estimate": [abs(moved), always, 1 - abs(moved) - always],
            }
        )
    model = Linear(np.column_stack([controls, dose]), sample.y, np.hstack([controls, outside]))
    errors = model.errors(sample.weights, sample.clusters, covariance)[-1:]
    return sample.result(
        "Two-stage least squares", ["effect"], lambda weights: model.fit(weights)[-1:], errors, details
    )
