"""Estimators for policy evaluation, and a workflow that audits published results.

The names in ``__all__`` are the public interface; the subpackages are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from replic.core.errors import (
    ConvergenceWarning,
    DroppedRowsWarning,
    DroppedTermWarning,
    EstimationError,
    FailedDrawsWarning,
    InputError,
    ReplicError,
    ReplicWarning,
)

if TYPE_CHECKING:
    from replic.additive.regression import fit_gam
    from replic.additive.result import GamResult
    from replic.data.catalog import load_data
    from replic.data.readers import read_data
    from replic.designs.bivariate import bivariate_probit
    from replic.designs.compliers import complier_distributions, conditional_late, iv_quantile_effects, kappa_regression
    from replic.designs.discontinuity import discontinuity_distributions, regression_discontinuity
    from replic.designs.distributional import gamlss_did, gamlss_discontinuity, gamlss_iv, gamlss_panel
    from replic.designs.experiments import difference_in_differences, experiment
    from replic.designs.forecast import model_average, subsidy_forecast
    from replic.designs.instruments import instrumental_variables
    from replic.designs.matching import matching, quantile_effects
    from replic.designs.result import DesignResult
    from replic.designs.selection import marginal_treatment_effects, switching_regression
    from replic.gamlss.comparison import compare_families, likelihood_ratio_test
    from replic.gamlss.regression import fit_gamlss
    from replic.gamlss.result import GamlssResult
    from replic.gamlss.vulnerability import fgls_vulnerability
    from replic.qtt.estimator import staggered_qtt
    from replic.qtt.result import QttResult
    from replic.zeroinflated.did.context import representative_units
    from replic.zeroinflated.did.estimator import zero_inflated_did
    from replic.zeroinflated.did.result import ZeroInflatedDidResult
    from replic.zeroinflated.regression import zero_inflated, zero_inflated_panel
    from replic.zeroinflated.result import ZeroInflatedResult

__all__ = [
    "ConvergenceWarning",
    "DesignResult",
    "DroppedRowsWarning",
    "DroppedTermWarning",
    "EstimationError",
    "FailedDrawsWarning",
    "GamResult",
    "GamlssResult",
    "InputError",
    "QttResult",
    "ReplicError",
    "ReplicWarning",
    "ZeroInflatedDidResult",
    "ZeroInflatedResult",
    "bivariate_probit",
    "compare_families",
    "complier_distributions",
    "conditional_late",
    "difference_in_differences",
    "discontinuity_distributions",
    "experiment",
    "fgls_vulnerability",
    "fit_gam",
    "fit_gamlss",
    "gamlss_did",
    "gamlss_discontinuity",
    "gamlss_iv",
    "gamlss_panel",
    "instrumental_variables",
    "iv_quantile_effects",
    "kappa_regression",
    "likelihood_ratio_test",
    "load_data",
    "marginal_treatment_effects",
    "matching",
    "model_average",
    "quantile_effects",
    "read_data",
    "regression_discontinuity",
    "representative_units",
    "staggered_qtt",
    "subsidy_forecast",
    "switching_regression",
    "zero_inflated",
    "zero_inflated_did",
    "zero_inflated_panel",
]

# Loaded on first use, so that the command line and the Snakefile start without pandas and SciPy.
_MODULE_OF = {
    "ZeroInflatedResult": "zeroinflated.result",
    "load_data": "data.catalog",
    "zero_inflated": "zeroinflated.regression",
    "zero_inflated_panel": "zeroinflated.regression",
    "fit_gamlss": "gamlss.regression",
    "GamlssResult": "gamlss.result",
    "compare_families": "gamlss.comparison",
    "likelihood_ratio_test": "gamlss.comparison",
    "fgls_vulnerability": "gamlss.vulnerability",
    "staggered_qtt": "qtt.estimator",
    "QttResult": "qtt.result",
    "fit_gam": "additive.regression",
    "GamResult": "additive.result",
    "zero_inflated_did": "zeroinflated.did.estimator",
    "ZeroInflatedDidResult": "zeroinflated.did.result",
    "representative_units": "zeroinflated.did.context",
    "DesignResult": "designs.result",
    "experiment": "designs.experiments",
    "difference_in_differences": "designs.experiments",
    "matching": "designs.matching",
    "quantile_effects": "designs.matching",
    "instrumental_variables": "designs.instruments",
    "conditional_late": "designs.compliers",
    "kappa_regression": "designs.compliers",
    "complier_distributions": "designs.compliers",
    "iv_quantile_effects": "designs.compliers",
    "switching_regression": "designs.selection",
    "marginal_treatment_effects": "designs.selection",
    "bivariate_probit": "designs.bivariate",
    "regression_discontinuity": "designs.discontinuity",
    "discontinuity_distributions": "designs.discontinuity",
    "subsidy_forecast": "designs.forecast",
    "model_average": "designs.forecast",
    "gamlss_did": "designs.distributional",
    "gamlss_panel": "designs.distributional",
    "gamlss_iv": "designs.distributional",
    "gamlss_discontinuity": "designs.distributional",
    "read_data": "data.readers",
}


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'replic' has no attribute {name!r}")
    return getattr(import_module(f"replic.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
