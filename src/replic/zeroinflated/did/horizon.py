"""The models of one period's change, and the expected change under each treatment."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from replic.additive.model import AdditiveModel, Predictor
from replic.additive.structure import Rows, Structure
from replic.core.arrays import BoolArray, FloatArray, IntArray
from replic.core.errors import DroppedTermWarning, EstimationError, Notices, counted, require_choice
from replic.core.links import Link
from replic.data.columns import numeric
from replic.data.periods import plain_period

EXPOSURE = "neighbours"
Evaluated = dict[str, Rows]
"""The same units under one treatment, for the ``continuous`` and the ``change`` predictor."""


@dataclass(frozen=True)
class Setting:
    """What all periods share."""

    units: pd.DataFrame
    treatment: str
    arms: list[Any]
    structures: dict[str, Structure]
    observed: Evaluated
    weights: FloatArray
    clusters: IntArray
    link: Link
    naive: bool
    modifiers: list[str]
    """The numeric covariates that have terms of their own for each treatment."""
    spillovers: bool = False

    def arm_number(self, treatment: Any) -> int:
        names = [str(arm) for arm in self.arms]
        require_choice("treatment", str(plain_period(treatment)), names)
        return names.index(str(plain_period(treatment)))

    def warn_of_extrapolation(self, at: pd.DataFrame, arms: set[int], share: float) -> None:
        """Where more than that share of the rows lie beyond a group's own range, its terms are a guess."""
        notices = Notices()
        for arm in sorted(arms):
            own = self.units[self.units[self.treatment].cat.codes == arm]
            for name in self.modifiers:
                if (outside := int((~at[name].between(own[name].min(), own[name].max())).sum())) > share * len(at):
                    notices.add(
                        f"{name} lies outside its range in the group {self.arms[arm]} for {counted(outside, 'row')}, "
                        "so that group's expected change there is an extrapolation"
                    )

    def warn_of_new_values(self, at: pd.DataFrame) -> None:
        """For covariates that enter linearly; smooths and modifiers have notices of their own."""
        notices, structures = Notices(), self.structures.values()
        linear = {name for each in structures for names in each.design.sources.values() for name in names}
        for name in sorted(linear - set(self.modifiers)):
            if pd.api.types.is_numeric_dtype(own := self.units[name]):
                values = numeric(at, name)
                if outside := int(((values < own.min()) | (values > own.max())).sum()):
                    notices.add(f"{name} is outside its fitted range in {counted(outside, 'row')}: an extrapolation")

    def under_each(self, factor: str, at: pd.DataFrame | None = None) -> list[Evaluated]:
        """The sample's rows, or those of ``at``, with a factor set to each of its levels in turn."""
        data, notices, kind = self.units if at is None else at, Notices(), self.units[factor].dtype
        known, evaluated = self.observed if at is None else None, []
        for level in kind.categories:
            rows = data.assign(**{factor: pd.Categorical([level] * len(data), dtype=kind)})
            known = {
                key: each.rows(rows, notices, known[key].bases if known else None)
                for key, each in self.structures.items()
            }
            evaluated.append(known)
        return evaluated


class Horizon:
    """A parameter vector holds the coefficients of the subset, the change and the naive model, where they exist.

    A group with no zeros changes with probability one, and a group with only zeros never does. Neither tells the
    change model anything, so they are left out of it.
    """

    def __init__(
        self, setting: Setting, period: Any, outcome: FloatArray, changed: BoolArray, notices: Notices
    ) -> None:
        self._link, self.observed, self.zeros = (
            setting.link,
            ~np.isnan(outcome),
            int((~changed & ~np.isnan(outcome)).sum()),
        )
        arm_of, when = (
            setting.units[setting.treatment].cat.codes.to_numpy(),
            "" if period == "change" else f" in {period}",
        )
        self._certain = [
            self._certainty(setting, arm, changed[self.observed & (arm_of == k)], when, notices)
            for k, arm in enumerate(setting.arms)
        ]
        uncertain = self.observed & np.isnan(self._certain)[arm_of]
        outcome = np.where(changed, outcome, 0.0)
        plans = {
            "subset": ("continuous", outcome, changed, None),
            "change": ("change", changed * 1.0, uncertain, setting.link),
            "naive": ("continuous", outcome, self.observed & setting.naive, None),
        }
        self.models: dict[str, AdditiveModel] = {}
        for name, (key, values, used, link) in plans.items():
            if used.any():
                arguments = (setting.structures[key], setting.observed[key], values, used, setting.weights, link)
                self.models[name] = _fit(arguments, f"{name} model{when}", setting, len(set(arm_of[used])), notices)
        self._check_arms(setting, when)
        ends = np.cumsum([0, *(len(model.coefficients) for model in self.models.values())])
        self._slices = {name: slice(ends[k], ends[k + 1]) for k, name in enumerate(self.models)}
        self._predictors: dict[str, Predictor] = {name: model.predictor for name, model in self.models.items()}
        self.estimate = np.concatenate([model.coefficients for model in self.models.values()])
        self.coefficients = pd.concat(
            table.assign(model=name)
            for name, model in self.models.items()
            for table in (model.parametric_table(), model.smooth_table())
            if len(table)
        )

    @staticmethod
    def _certainty(setting: Setting, arm: Any, changed: BoolArray, when: str, notices: Notices) -> float:
        group = f"{setting.treatment} = {arm}"
        if len(changed) < 2 or changed.sum() == 1:
            raise EstimationError(
                f"{group} has {counted(len(changed), 'unit')}{when}, {changed.sum()} with a change: too few to model"
            )
        if changed.any() and not changed.all():
            if changed.sum() < 10:
                notices.add(f"{group} has only {changed.sum()} units with a change{when}; its intervals are unreliable")
            return np.nan
        notices.add(
            f"{group} has {'no' if changed.all() else 'only'} zeros{when}, so its probability of a change is "
            f"{int(changed.all())}"
        )
        return float(changed.all())

    def _check_arms(self, setting: Setting, when: str) -> None:
        """A treatment's own terms must be estimable, or its effect would borrow another's coefficients unseen."""
        model, design = self.models["subset"], setting.structures["continuous"].design
        dropped = {term for term, kept in zip(design.terms, model.identified, strict=False) if not kept}
        alone = {
            name for term in dropped if setting.treatment not in design.sources[term] for name in design.sources[term]
        }
        if setting.spillovers and EXPOSURE in dropped:
            raise EstimationError(
                f"the changes{when} cannot tell the neighbours' treatment from a unit's own; leave out `neighbours`"
            )
        # A group with only zeros is not in this model, so its share of each term's columns is bound to drop out.
        absent = self._certain.count(0)
        for term in sorted(dropped):
            lost = ~model.identified[: len(design.terms)][np.array(design.terms) == term]
            excused = lost.sum() * (len(setting.arms) - 1) <= absent * len(lost) or alone & set(design.sources[term])
            if setting.treatment in design.sources[term] and not excused:
                raise EstimationError(
                    f"some treatment group has too few changes{when} to estimate {term}; use a simpler specification"
                )
        structure = setting.structures["continuous"]
        for block in [] if absent else structure.blocks:
            if (
                structure.smooths[block.smooth].factor == setting.treatment
                and not model.identified[block.columns].all()
            ):
                raise EstimationError(
                    f"the changes{when} have too few distinct values of the modifiers to estimate {block.label}; "
                    "drop a modifier"
                )

    def covariance(self, clusters: IntArray) -> FloatArray:
        """The joint sandwich, plus each model's allowance for smoothing bias."""
        influence, groups = np.hstack([model.influence(clusters) for model in self.models.values()]), clusters.max() + 1
        return groups / (groups - 1) * influence.T @ influence + block_diag(
            *(m.bias_variance() for m in self.models.values())
        )

    def refit(self, counts: FloatArray, reselect: bool) -> FloatArray:
        return np.concatenate([model.refit(counts, reselect) for model in self.models.values()])

    def release(self) -> None:
        """Frees the design matrices, which only refitting needs."""
        self.models = {}

    def expected(self, parameters: FloatArray, rows: Evaluated, arm: int, model: str) -> FloatArray:
        """(..., rows): the probability of a change times the expected move (equations 4 and 27), or the naive fit."""
        if model == "naive":
            return self._value("naive", parameters, rows)
        certain = self._certain[arm]
        probability = self._link.cdf(self._value("change", parameters, rows)) if np.isnan(certain) else certain
        return probability * self._value("subset", parameters, rows)

    def gradient(self, rows: Evaluated, arm: int, model: str, weights: FloatArray) -> FloatArray:
        """Of the weighted sum of ``expected``, in the parameters."""
        factors: dict[str, Any] = {"naive": 1.0} if model == "naive" else {"subset": self._certain[arm]}
        if model != "naive" and np.isnan(self._certain[arm]):
            index, move = (self._value(name, self.estimate, rows) for name in ("change", "subset"))
            factors = {"subset": self._link.cdf(index), "change": self._link.density(index) * move}
        gradient = np.zeros(len(self.estimate))
        for name, factor in factors.items():
            gradient[self._slices[name]] = self._predictors[name].gradient(_rows_of(name, rows), weights * factor)
        return gradient

    def _value(self, name: str, parameters: FloatArray, rows: Evaluated) -> FloatArray:
        return self._predictors[name](parameters[..., self._slices[name]], _rows_of(name, rows))


def _rows_of(model: str, rows: Evaluated) -> Rows:
    return rows["change" if model == "change" else "continuous"]


def _fit(arguments: Sequence[Any], label: str, setting: Setting, arms_present: int, notices: Notices) -> AdditiveModel:
    """Where a group was left out on purpose, the user has been told; that its terms drop out is no news."""
    own = Notices()
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = AdditiveModel(*arguments, label=label, notices=own)  # type: ignore[misc]
    for warning in caught:
        expected = warning.category is DroppedTermWarning and arms_present < len(setting.arms)
        if str(warning.message) in own.messages and not (expected and setting.treatment in str(warning.message)):
            notices.add(str(warning.message), warning.category)  # type: ignore[arg-type]
    return model
