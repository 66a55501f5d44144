"""The settings of a build: defaults, then config/config.yaml, then the preset, then --config."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from replic.core.errors import InputError, require_choice, suggestion

STUDIES = ("wage", "rural", "progresa", "qtt", "designs")
Count = Annotated[int, Field(ge=2, le=1_000_000)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Wage(_Strict):
    draws: Count = 1000
    simulation_draws: Count = 1000
    simulation_samples: Count = 1000
    scenario_size: Annotated[int, Field(ge=50, le=1_000_000)] = 1000


class Rural(_Strict):
    draws: Count = 1000
    stand_in_draws: Count = 200


class Progresa(_Strict):
    draws: Count = 499


class Qtt(_Strict):
    replications: Count = 2000
    draws: Count = 999


class Designs(_Strict):
    draws: Count = 499


class Settings(_Strict):
    version: Literal[1] = 1
    preset: Literal["full", "quick"] = "full"
    studies: Annotated[list[str], Field(min_length=1)] | None = None
    study_files: list[str] = []
    seed: int = 1
    strict: bool = False
    wage: Wage = Wage()
    rural: Rural = Rural()
    progresa: Progresa = Progresa()
    qtt: Qtt = Qtt()
    designs: Designs = Designs()

    @field_validator("studies", "study_files", mode="before")
    @classmethod
    def _as_list(cls, value: Any) -> Any:
        return [name.strip() for name in value.split(",")] if isinstance(value, str) else value


def load_settings(folder: Path, overrides: Mapping[str, Any]) -> Settings:
    """``folder`` holds config.yaml and the presets; ``overrides`` is Snakemake's ``config``."""
    base = _read(folder / "config.yaml")
    preset = overrides.get("preset", base.get("preset", "full"))
    require_choice("preset", preset, ("full", "quick"))
    merged = _merge(_merge(base, _read(folder / "quick.yaml") if preset == "quick" else {}), overrides)
    try:
        return Settings.model_validate(merged)
    except ValidationError as error:
        raise InputError("invalid configuration: " + "; ".join(map(_explain, error.errors()))) from None


def in_force(settings: dict[str, Any], definitions: list[Path]) -> Settings:
    """The step that stores a build's settings. Its record holds the hashes of the files that define the build."""
    return Settings.model_validate(settings)


def _read(path: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(path.read_text(encoding="utf-8")) or {}
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold keys and values")
    return content


def _merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merge(base[key], value) if both_nested else value
    return merged


def _keys(model: type[BaseModel], prefix: str = "") -> list[str]:
    keys = []
    for name, field in model.model_fields.items():
        keys.append(prefix + name)
        if isinstance(field.default, BaseModel):
            keys += _keys(type(field.default), f"{prefix}{name}.")
    return keys


def _explain(error: Any) -> str:
    key = ".".join(map(str, error["loc"]))
    if error["type"] == "extra_forbidden":
        return f"unknown key {key!r}; {suggestion(key, _keys(Settings))}"
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    return f"{key}: {error['msg'].lower()}, not {error['input']!r}"
