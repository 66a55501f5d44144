"""The source files that a step depends on, found by reading imports. Snakemake does not watch imported modules."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import replic

_PACKAGE = Path(__file__).parent.parent


def source_files(function: str) -> list[str]:
    """The modules behind a step such as 'studies.wage.estimate.fit'.

    Drawing code counts only for steps that draw, so restyling a figure reruns no estimate.
    """
    root = function.rpartition(".")[0]
    draws = root.endswith("figures")
    seen, waiting = set(), [root]
    while waiting:
        module = waiting.pop()
        if module not in seen and (draws or not module.endswith(("plots", "theme"))):
            seen.add(module)
            waiting.extend(_imports(module))
    files = [_path(module) for module in seen]
    if root in ("report.page", "report.notebook"):
        files.extend((_PACKAGE / "report" / "templates").iterdir())
    return sorted(map(str, files))


def estimator_files() -> list[str]:
    """For a step that picks its estimator as it runs: every module behind the public interface."""
    public = {f"{module}.any" for module in replic._MODULE_OF.values()} | {"studies.custom.steps.any"}
    drawing = [*_PACKAGE.glob("*/plots.py"), _PACKAGE / "display" / "theme.py"]
    return sorted({*map(str, drawing), *(file for function in public for file in source_files(function))})


def _path(module: str) -> Path:
    return _PACKAGE.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _imports(module: str) -> list[str]:
    names = _imported(ast.parse(_path(module).read_text(encoding="utf-8")))
    ours = (name.removeprefix("replic.") for name in names if name.startswith("replic."))
    return [name for name in ours if _path(name).is_file()]


def _imported(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module:
        yield node.module
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            if isinstance(child, ast.stmt):
                yield from _imported(child)
