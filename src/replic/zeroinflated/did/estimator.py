"""Cardot and Musolesi's difference-in-differences for outcomes that often do not move."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from replic.additive.structure import Structure, formula_columns
from replic.additive.syntax import split_terms
from replic.bootstrap.engine import Bootstrap, check_inference
from replic.bootstrap.intervals import report_failures
from replic.bootstrap.schemes import Cluster
from replic.core.arrays import FloatArray
from replic.core.errors import InputError, Notices, counted, listing, require_choice
from replic.core.links import LINKS
from replic.data.columns import cluster_codes, sampling_weights, select
from replic.data.periods import plain_period
from replic.zeroinflated.did.changes import given_changes, panel_changes
from replic.zeroinflated.did.context import neighbour_exposure
from replic.zeroinflated.did.formulas import covariate_terms, quoted, right_sides
from replic.zeroinflated.did.horizon import EXPOSURE, Horizon, Setting
from replic.zeroinflated.did.result import ZeroInflatedDidResult
from replic.zeroinflated.zeros import changed_rows

_MAX_TREATMENTS = 50
_CONTROL_NAMES = ("0", "none", "no", "false", "control", "untreated", "never")


def zero_inflated_did(
    data: pd.DataFrame,
    *,
    outcome: str,
    treatment: str,
    unit: str | None = None,
    time: str | None = None,
    control: Any = None,
    covariates: str = "",
    change: str | None = None,
    specification: str = "linear",
    modifiers: Sequence[str] = (),
    base: Any = None,
    periods: Sequence[Any] | None = None,
    transformation: str = "before_after",
    neighbours: pd.DataFrame | None = None,
    link: str = "logit",
    naive: bool = True,
    smoothness: str = "reselect",
    cluster: str | None = None,
    weights: str | None = None,
    tolerance: float | None = None,
    draws: int = 0,
    seed: int = 0,
    level: float = 0.95,
) -> ZeroInflatedDidResult:
    """Estimates pi_r(x) m_r(x) - pi_0(x) m_0(x): the probability of a change times its mean, by treatment r.

    Args:
        outcome: in levels, with ``unit`` and ``time``. Without those there is a row per unit, and it is the change.
        treatment: each unit's group, the same in every period. ``control`` names the untreated one.
        covariates: terms measured in the base period, such as ``"size + s(density)"``; ``change`` gives the
            probability of a change others.
        specification: ``"linear"``; natural ``"splines"``; linear with ``"interactions"`` of the treatment and the
            ``modifiers``; ``"separate"`` for each treatment; or ``"additive"``, with a surface in the ``modifiers``
            for each treatment.
        base: the period that changes are measured from; by default the first. ``periods`` are by default all later.
        transformation: ``"before_after"``, or ``"random_growth"`` to take out each unit's earlier trend.
        neighbours: two columns of neighbouring units, to allow for spillovers.
        naive: also fit the model that ignores the zeros.
        smoothness: whether each bootstrap draw should ``"reselect"`` it, or keep it ``"fixed"``.
    """
    check_inference(draws, seed, level)
    require_choice("link", link, LINKS)
    require_choice("transformation", transformation, ("before_after", "random_growth"))
    require_choice("smoothness", smoothness, ("reselect", "fixed"))
    modifiers, notices = [modifiers] if isinstance(modifiers, str) else list(modifiers), Notices()
    columns = [*formula_columns(covariates), *formula_columns(change or ""), *modifiers]
    if treatment in columns:
        raise InputError(f"{treatment!r} is the treatment, so it cannot be a covariate; see `specification`")
    given = select(data, [outcome, treatment, unit, time, cluster, weights, *columns])
    if unit and time:
        fixed, growth = [treatment, *filter(None, [cluster])], transformation == "random_growth"
        changes = panel_changes(given, outcome, unit, time, fixed, weights, base, periods, growth, notices)
    elif (
        time or base is not None or periods or transformation != "before_after" or (neighbours is not None and not unit)
    ):
        raise InputError("periods, a transformation and neighbours need a panel: name its unit and time columns")
    else:
        if outcome in columns:
            raise InputError(f"{outcome!r} is the change to explain, so it cannot be a covariate")
        if unit and len(repeated := given[unit].dropna().loc[lambda ids: ids.duplicated()]):
            raise InputError(f"{unit!r} repeats {listing(repeated.unique())}; for a panel, name its `time` column too")
        changes = given_changes(given, pd.Index(given[unit]) if unit else data.index, outcome, weights, notices)
    units = changes.units.assign(**{treatment: _arms(changes.units[treatment], control)})
    sides = right_sides(specification, treatment, covariates, change, modifiers, units)
    if neighbours is not None:
        if EXPOSURE in given:
            raise InputError(f"the column {EXPOSURE!r} clashes with the term for spillovers; rename it")
        known = given.dropna(subset=[unit, treatment]).drop_duplicates(unit).set_index(unit)[treatment]
        units[EXPOSURE] = _exposure(units[treatment], known, neighbours, notices)
        sides = (f"{sides[0]} + {EXPOSURE}", sides[1])
    structures = {
        key: Structure(side, units, notices) for key, side in zip(("continuous", "change"), sides, strict=True)
    }
    varying = formula_columns(covariates) if specification == "separate" else modifiers
    setting = Setting(
        units=units,
        treatment=treatment,
        arms=[plain_period(arm) for arm in units[treatment].cat.categories],
        structures=structures,
        observed={key: structure.rows(units, notices) for key, structure in structures.items()},
        weights=sampling_weights(units, weights),
        clusters=cluster_codes(units, cluster, notices),
        link=LINKS[link],
        naive=naive,
        modifiers=[name for name in varying if pd.api.types.is_numeric_dtype(units[name])],
        spillovers=neighbours is not None,
    )
    bootstrap = Bootstrap(Cluster(setting.clusters), seed, "zi-did", 1)
    horizons, uncertainty = {}, {}
    for period, values in changes.by_period.items():
        changed, _ = changed_rows(np.nan_to_num(values), changes.levels, tolerance, f"the change in {outcome}", notices)
        horizon = horizons[period] = Horizon(setting, period, values, changed, notices)
        refit = partial(_refit, horizon, smoothness == "reselect")
        uncertainty[period] = (
            bootstrap.run(refit, range(draws), progress=True) if draws else horizon.covariance(setting.clusters)
        )
        horizon.release()
    failed = 0
    if draws:
        estimate = np.concatenate([horizon.estimate for horizon in horizons.values()])
        failed = report_failures(
            estimate, np.hstack(list(uncertainty.values())), notices, "a group too thin, or no convergence"
        )
    zeros = listing(f"{horizon.zeros / horizon.observed.sum():.0%}" for horizon in horizons.values())
    errors = f"{draws:,} bootstrap draws" if draws else "robust standard errors"
    parametric, smooths = split_terms(covariates)
    margins = [margin for term in smooths for margin in term.margins]
    linear = " + ".join(dict.fromkeys([*parametric, *margins, *map(quoted, modifiers)]))
    return ZeroInflatedDidResult(
        observations=sum(int(horizon.observed.sum()) for horizon in horizons.values()),
        units=len(units),
        level=level,
        draws=draws,
        failed_draws=failed,
        _setting=setting,
        _horizons=horizons,
        _uncertainty=uncertainty,
        _bootstrap=bootstrap,
        _propensity=" + ".join(covariate_terms(linear, "splines", units)),
        _description=(
            f"Zero-inflated difference-in-differences of {outcome}: {specification}",
            f"{counted(len(units), 'unit')}; with no change: {zeros}",
            f"{level * 100:g}% intervals from {errors}{f', clustered by {cluster}' if cluster else ''}",
        ),
        notices=tuple(notices.messages),
    )


def _refit(horizon: Horizon, reselect: bool, replicates: FloatArray) -> FloatArray:
    return np.array([horizon.refit(counts, reselect) for counts in replicates])


def _exposure(sample: pd.Series, known: pd.Series, neighbours: pd.DataFrame, notices: Notices) -> pd.Series:
    """A unit that is dropped from the sample still exposes its neighbours to its ``known`` treatment."""
    arms, values = [plain_period(arm) for arm in sample.cat.categories], _plain(known)
    kinds = pd.CategoricalDtype(list(dict.fromkeys([*arms, *values])), ordered=True)
    exposure = neighbour_exposure(values.astype(kinds), neighbours, notices).loc[sample.index]
    exposure = exposure.cat.remove_unused_categories()
    if len(found := exposure.cat.categories) < 2 or found[0] != str(arms[0]):
        raise InputError(
            f"spillovers need units with only untreated neighbours and units with others, but all have {listing(found)}"
        )
    return exposure


def _plain(column: pd.Series) -> pd.Series:
    """Labels as the user wrote them. They are held as objects, or a dose of 0.5 would turn 0 into 0.0."""
    positions, labels = pd.factorize(column)
    return pd.Series(np.array([plain_period(label) for label in labels], dtype=object)[positions], column.index, object)


def _arms(column: pd.Series, control: Any) -> pd.Categorical:
    """The treatments as an ordered factor, the control first."""
    values = _plain(column)
    arms = sorted(values.unique(), key=lambda arm: (isinstance(arm, str), arm))
    if not 2 <= len(arms) <= _MAX_TREATMENTS:
        raise InputError(
            f"the treatment {column.name!r} must have 2 to {_MAX_TREATMENTS} groups, but has {listing(arms)}"
        )
    names = [str(arm) for arm in arms]
    if control is None:
        usual = [name for name in names if name.lower() in _CONTROL_NAMES]
        if len(usual) != 1:
            raise InputError(f"name the untreated group of {column.name!r} with the `control` option: {listing(arms)}")
        control = usual[0]
    require_choice("control group", str(plain_period(control)), names)
    arms.insert(0, arms.pop(names.index(str(plain_period(control)))))
    return pd.Categorical(values, arms, ordered=True)
