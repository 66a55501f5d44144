"""The steps behind a file, from the raw data on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from replic.audit.records import Record
from replic.data import sources
from replic.data.places import located


@dataclass(frozen=True)
class Link:
    """The jobs of one rule, such as the chunks of a bootstrap."""

    rule: str
    jobs: list[Record]

    @property
    def ledger(self) -> list[tuple[str, int, int]]:
        return self.jobs[0].ledger

    @property
    def raw(self) -> dict[str, str]:
        return {name: digest for job in self.jobs for name, digest in job.raw.items()}


def upstream(outputs: Iterable[str], records: Mapping[str, Record]) -> list[str]:
    """The files and all that they were made from, each after its inputs."""
    order: dict[str, None] = {}
    entered = set()

    def visit(name: str) -> None:
        if name not in entered:
            entered.add(name)
            for source in records[name].inputs if name in records else ():
                visit(source)
            order[name] = None

    for output in outputs:
        visit(output)
    return list(order)


def chain(outputs: Iterable[str], records: Mapping[str, Record]) -> list[Link]:
    rules: dict[str, dict[str, Record]] = {}
    for name in upstream(outputs, records):
        if record := records.get(name):
            rules.setdefault(record.rule, {})[record.command] = record
    return [Link(rule, list(jobs.values())) for rule, jobs in rules.items()]


def credit(raw: str, digest: str) -> str:
    """Whose data a raw file holds, if the catalog knows."""
    for bundled in sources.BUNDLED.values():
        if located(raw) == bundled.path:
            return bundled.citation
    return next((source.citation for source in sources.EXTERNAL.values() if source.sha256 == digest), "")
