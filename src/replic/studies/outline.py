"""What the workflow needs to know of a study's exhibits, without importing the code that makes them."""

from dataclasses import dataclass
from importlib import import_module

from replic.audit import layout


@dataclass(frozen=True)
class Exhibit:
    study: str
    name: str
    module: str
    """The study's module that has a function of the exhibit's name. Modules named ``*figures`` make figures."""
    reads: tuple[str, ...]
    """Files of results/<study>/. Each goes to the argument that has its stem as name."""

    @property
    def function(self) -> str:
        return f"studies.{self.study}.{self.module}.{self.name}"

    @property
    def is_figure(self) -> bool:
        return self.module.endswith("figures")

    @property
    def inputs(self) -> dict[str, str]:
        return {name.partition(".")[0]: layout.result(self.study, name) for name in self.reads}

    @property
    def outputs(self) -> dict[str, str]:
        if self.is_figure:
            return {kind: layout.figure(self.study, self.name, kind) for kind in ("pdf", "png")}
        files = {kind: layout.table(self.study, self.name, kind) for kind in ("csv", "tex")}
        return files | {"cells": layout.cells(self.study, self.name)}


def exhibits(study: str) -> list[Exhibit]:
    declared = import_module(f"replic.studies.{study}.outline").EXHIBITS
    return [Exhibit(study, name, module, tuple(reads.split())) for name, (module, reads) in declared.items()]


def narrative_inputs(study: str) -> dict[str, str]:
    reads = import_module(f"replic.studies.{study}.outline").NARRATIVE
    return Exhibit(study, "section", "narrative", tuple(reads.split())).inputs
