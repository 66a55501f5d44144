"""Helpers for the rule files."""

import json
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from replic.core.errors import InputError
from replic.data import sources
from replic.data.places import portable

# Snakemake reads the Snakefile before it says what it was asked to do.
_QUERIES = r"-[lSD]|--(lint|list|report|summary|detailed-summary|dag|d3dag|rulegraph|filegraph|unlock).*"


def find_own_command() -> None:
    """Lets jobs find `replic` beside the Python that runs Snakemake."""
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])


def builds_here(workflow: Any) -> bool:
    """False in a dry run or another query, and in a cluster job, which reads the Snakefile again."""
    asks = any(re.fullmatch(_QUERIES, word) for word in sys.argv[1:])
    return bool(workflow.is_main_process and not workflow.output_settings.dryrun and not asks)


def stop_polling(workflow: Any) -> None:
    """Turns off the limit on jobs per second in a local build, which no option of Snakemake 9.27 can do.

    With it, each finished job adds a timer that wakes the scheduler every second, at a tenth of the build's time.
    """
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


@contextmanager
def plain_errors() -> Iterator[None]:
    """Stops the build with the cause alone, rather than with a traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")


def external(name: str, strict: bool, otherwise: str | None = None) -> Callable[[Any], str | list[str]]:
    """An input function: the external file if it is there, else its stand-in or nothing."""

    def locate(wildcards: Any) -> str | list[str]:
        known = sources.EXTERNAL.get(name)
        if path := known.locate() if known else sources.find(name):
            return str(path)
        if strict:
            advice = f"run `replic data fetch {name}`" if known else "see docs/data.md"
            places = " or ".join(map(str, sources.folders()))
            raise WorkflowError(f"strict=true, but {known.file if known else name} is not in {places}; {advice}")
        return otherwise or []

    return locate


def companion(name: str, of: str, otherwise: str) -> str | list[str]:
    """An optional file that goes with an external one, and so is simulated only when that one is."""
    if not sources.find(of):
        return otherwise
    return str(path) if (path := sources.find(name)) else []


def files(wildcards: Any, input: Any, output: Any) -> list[str]:
    """A job's named inputs and outputs as arguments of `replic step`."""
    arguments = []
    for flag, named in (("--read", input), ("--write", output)):
        for name, paths in named.items():
            if name != "code":
                for path in [paths] if isinstance(paths, str) else paths:
                    arguments += [flag, f"{name}={portable(path)}"]
    return arguments


def options(**settings: Any) -> list[str]:
    """Settings as arguments of `replic step`."""
    return [part for name, value in settings.items() for part in ("--set", f"{name}={_text(value)}")]


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def chunks(pattern: str, draws: int, size: int) -> list[str]:
    """A file per chunk of draws, named by its first and last draw. Chunks already on disk are kept, even short ones."""
    template, made = Path(pattern), dict[int, int]()
    for path in template.parent.glob(template.name.replace("{chunk}", "*")):
        if (span := re.fullmatch(r"(\d+)-(\d+)", path.stem)) and int(span[1]) <= int(span[2]) < draws:
            made[int(span[1])] = max(made.get(int(span[1]), 0), int(span[2]))
    names, start = [], 0
    while start < draws:
        last = made.get(start, min(start - start % size + size, draws) - 1)
        names.append(pattern.replace("{chunk}", f"{start}-{last}"))
        start = last + 1
    return names
