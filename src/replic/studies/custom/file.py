"""The study file: its format, and how it is read. Light enough for the Snakefile to import."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from replic.audit.verdicts import printed
from replic.core.errors import InputError, listing, require_choice, suggestion
from replic.data.sources import BUNDLED

NAME = r"^[a-z][a-z0-9_]{0,40}$"
METHODS = (
    *("zero_inflated", "zero_inflated_panel", "zero_inflated_did", "fit_gam", "fit_gamlss", "staggered_qtt"),
    *("experiment", "matching", "quantile_effects", "difference_in_differences", "subsidy_forecast", "model_average"),
    *("instrumental_variables", "conditional_late", "kappa_regression", "complier_distributions"),
    *("iv_quantile_effects", "bivariate_probit", "switching_regression", "marginal_treatment_effects"),
    *("regression_discontinuity", "discontinuity_distributions"),
    *("gamlss_did", "gamlss_panel", "gamlss_iv", "gamlss_discontinuity"),
)
_MAX_BYTES = 1_000_000


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class Data(_Strict):
    file: str | None = None
    bundled: str | None = None
    source: str = ""
    simulated: bool = False
    redistribute: bool = False
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None
    missing: list[str] = []
    codes: bool = False

    @model_validator(mode="after")
    def _one_origin(self) -> "Data":
        if (self.file is None) == (self.bundled is None):
            raise InputError("give either `file` or `bundled`")
        if self.bundled is not None:
            require_choice("bundled data set", self.bundled, BUNDLED)
        return self


class Step(_Strict):
    keep: str | None = None
    derive: dict[str, str] = {}
    label: str = ""

    @model_validator(mode="after")
    def _one_action(self) -> "Step":
        if (self.keep is None) != bool(self.derive):
            raise InputError("a step is either `keep` or `derive`")
        return self


class Claim(_Strict):
    row: str
    column: str = "Estimate"
    value: str
    note: str = ""

    @model_validator(mode="before")
    @classmethod
    def _as_printed(cls, given: Any) -> Any:
        if isinstance(given, dict) and "value" in given:
            if not isinstance(given["value"], str):
                raise InputError(
                    f"put the published value {given['value']} in quotes, so that its last digits are kept"
                )
            printed(given["value"])
        return given


class Estimate(_Strict):
    method: str
    options: dict[str, Any]
    title: str = ""
    table: str = "tidy"
    table_options: dict[str, Any] = {}
    published: list[Claim] = []

    @model_validator(mode="after")
    def _known_method(self) -> "Estimate":
        require_choice("method", self.method, METHODS)
        return self


class StudyFile(_Strict):
    version: Literal[1]
    title: str
    paper: str = ""
    question: str = ""
    data: Data
    steps: list[Step] = []
    estimates: Annotated[dict[Annotated[str, Field(pattern=NAME)], Estimate], Field(min_length=1)]


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, whose first value YAML would drop unseen, and aliases, which can grow without bound."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            raise yaml.YAMLError("aliases (*name) are not supported; put text that starts with * in quotes")
        return super().compose_node(parent, index)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        keys = [str(key.value) for key, _ in node.value]
        if repeated := {key for key in keys if keys.count(key) > 1}:
            raise yaml.YAMLError(f"the key {listing(repeated)} is repeated, near line {node.start_mark.line + 1}")
        return super().construct_mapping(node, deep)


def study_name(path: Path) -> str:
    if not re.match(NAME, path.stem):
        raise InputError(f"name {path} with lower-case letters, digits and underscores: its name is the study's")
    return path.stem


def load_study(path: Path) -> StudyFile:
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise InputError(f"{path} is over 1 MB, too large for a study file")
        content = yaml.load(path.read_text(encoding="utf-8-sig"), _Loader)
    except (OSError, UnicodeDecodeError, yaml.YAMLError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    try:
        return StudyFile.model_validate(content)
    except ValidationError as error:
        raise InputError(f"{path}: " + "; ".join(map(_explain, error.errors()))) from None


def data_path(path: Path, study: StudyFile) -> Path:
    """A file is named relative to the study file."""
    found = BUNDLED[study.data.bundled].path if study.data.bundled else path.parent / str(study.data.file)
    if not found.is_file():
        raise InputError(f"{path} names the data file {found}, which is not there")
    return found


def _explain(error: Any) -> str:
    where = ".".join(map(str, error["loc"])) or "the file"
    if error["type"] == "extra_forbidden":
        keys = [key for model in (StudyFile, Data, Step, Estimate, Claim) for key in model.model_fields]
        return f"unknown key {where}; {suggestion(error['loc'][-1], keys)}"
    return f"{where}: {error['ctx']['error'] if error['type'] == 'value_error' else error['msg'].lower()}"
