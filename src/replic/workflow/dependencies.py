"""The source files that a step depends on, found by reading imports. Snakemake does not watch imported modules."""

import ast
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import replic
from replic.data.places import PACKAGE
from replic.data.sources import BUNDLED

_TEMPLATES = {"report.page": "page*", "report.pdf": "report.typ", "report.notebook": "notebook.html"}


def source_files(function: str, *uses: str) -> list[str]:
    """The files behind a step such as 'studies.wage.estimate.fit', and behind the public names or data it ``uses``.

    Drawing code counts only for steps that draw, so restyling a figure reruns no estimate.
    """
    root = function.rpartition(".")[0]
    draws = root.endswith(("figures", "notebook"))
    seen, waiting = set(), [root, "data.storage", *(replic._MODULE_OF[name] for name in uses if name not in BUNDLED)]
    while waiting:
        module = waiting.pop()
        if module not in seen and (draws or not module.endswith(("plots", "theme"))) and _path(module).is_file():
            seen.add(module)
            waiting.extend(_imports(module))
    # The runner turns what a step returns into files.
    seen |= {"workflow.step", *(["report.latex"] if root.endswith(("tables", "descriptives")) else [])}
    files = [*map(_path, seen), *(BUNDLED[name].path for name in uses if name in BUNDLED)]
    if root in _TEMPLATES:
        files += (PACKAGE / "report" / "templates").glob(_TEMPLATES[root])
    return sorted(map(str, files))


def used_by(root: Path, study: str) -> list[str]:
    """The public functions and the bundled data that a study's notebook names."""
    words = set(re.findall(r"\w+", (root / f"notebooks/{study}.py").read_text(encoding="utf-8")))
    return sorted(words & {*replic._MODULE_OF, *BUNDLED})


def _path(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")).with_suffix(".py")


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
