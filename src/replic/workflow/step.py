"""Runs one step of the workflow: reads its files, calls its function, and writes what comes back."""

import inspect
import json
from collections import defaultdict
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, get_origin

import pandas as pd

from replic.core.errors import InputError, suggestion
from replic.data.places import located
from replic.data.storage import read_table, table_bytes, write_atomically
from replic.report.latex import to_latex
from replic.report.tables import Table
from replic.workflow.recorder import Recorder


def run_step(
    name: str, reads: list[str], writes: list[str], settings: list[str], rule: str | None, uses: list[str]
) -> None:
    """Reads, writes and settings are NAME=VALUE. The function's annotations say how a value is read.

    Only a rule's own run is recorded. So a pasted command passes `replic verify` exactly if it gives the same bytes.
    """
    recorder = Recorder(rule, name, reads, writes, settings, uses) if rule else None
    function = _function(name)
    parameters = inspect.signature(function, eval_str=True).parameters
    paths, values = _grouped(reads), _grouped(settings)
    for key in [*paths, *values]:
        if key not in parameters:
            raise InputError(f"{name} takes no {key!r}; {suggestion(key, parameters)}")
    for key, parameter in parameters.items():
        if key not in paths | values and parameter.default is parameter.empty:
            raise InputError(f"{name} needs {key!r}, from --read or --set")
    arguments = {key: _read(list(map(located, files)), parameters[key].annotation) for key, files in paths.items()}
    arguments |= {key: _setting(key, texts[-1], parameters[key].annotation) for key, texts in values.items()}
    produced = function(**arguments)
    outputs = {}
    for key, (path, *_) in _grouped(writes).items():
        if isinstance(produced, dict) and key not in produced:
            raise InputError(f"{name} makes no {key!r}; {suggestion(key, produced)}")
        outputs[path] = _encoded(produced[key] if isinstance(produced, dict) else produced, key, Path(path))
    if recorder:
        ledger = produced.get("ledger") if isinstance(produced, dict) else None
        recorder.write(outputs, [] if ledger is None else ledger[["step", "rows", "dropped"]].to_numpy().tolist())
    for path, content in outputs.items():
        write_atomically(Path(path), content)


def _function(name: str) -> Callable[..., Any]:
    module, _, attribute = name.rpartition(".")
    try:
        function = getattr(import_module(f"replic.{module}"), attribute, None)
    except ModuleNotFoundError:
        function = None
    if (
        not name.startswith(("studies.", "audit.", "report.", "workflow.settings."))
        or getattr(function, "__module__", "") != f"replic.{module}"
    ):
        raise InputError(f"there is no step {name!r}; `snakemake --dry-run --forceall --printshellcmds` lists them")
    return function  # type: ignore[return-value]


def _grouped(assignments: list[str]) -> dict[str, list[str]]:
    grouped = defaultdict(list)
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"expected NAME=VALUE, not {assignment!r}")
        grouped[key].append(value)
    return dict(grouped)


def _setting(key: str, text: str, kind: Any) -> Any:
    try:
        if kind is range:
            first, last = map(int, text.split("-"))
            return range(first, last + 1)
        return text if kind is str else json.loads(text)
    except ValueError:
        raise InputError(f"cannot read the setting {key}={text}") from None


def _read(paths: list[Path], kind: Any) -> Any:
    for path in paths:
        if not path.is_file():
            raise InputError(f"there is no file {path}")
    if get_origin(kind) is list:
        return [_read([path], kind.__args__[0]) for path in paths]
    if kind in (Path, Path | None):
        return paths[0]
    if paths[0].suffix == ".json":
        return kind.model_validate_json(paths[0].read_bytes())
    return pd.concat(map(read_table, paths), ignore_index=True)


def _encoded(value: Any, key: str, path: Path) -> bytes:
    if isinstance(value, Table):
        if key == "cells":
            value = value.frame().assign(study=path.parent.parent.name, exhibit=path.stem)
        else:
            value = to_latex(value) if path.suffix == ".tex" else value.wide()
    if isinstance(value, pd.DataFrame):
        return table_bytes(value, path.suffix)
    if isinstance(value, str | bytes):
        return value.encode() if isinstance(value, str) else value
    if path.suffix == ".json":
        return value.model_dump_json(indent=1).encode()
    from replic.display.theme import render

    return render(value, path.suffix[1:])
