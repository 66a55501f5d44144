"""`replic verify`: the hashes of a build, then its numbers against the reference results."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from replic.audit import layout
from replic.audit.differences import causes, exhibit_difference
from replic.audit.integrity import described, faults, relied_on
from replic.audit.records import built_records
from replic.audit.snapshot import Snapshot, build_snapshot, stored_snapshot
from replic.data.places import EXTERNAL, SHIPPED, located


@dataclass
class Verification:
    files: int
    faults: list[str]
    unfinished: list[str] = field(default_factory=list)
    agreeing: int = 0
    changes: list[str] = field(default_factory=list)
    skipped: dict[str, list[str]] = field(default_factory=dict)
    """Exhibits that cannot be compared, by the reason."""
    causes: list[str] = field(default_factory=list)


def reference_folder(folder: Path) -> Path:
    """The build's own reference results, or else those that come with the workflow."""
    own = folder / layout.EXPECTED
    return own if any(own.glob("*")) else SHIPPED / layout.EXPECTED


def verify_build(folder: Path, reference: Path, relative: float) -> Verification:
    records = built_records(folder)
    names = relied_on(records, folder)
    outcome = Verification(len(names), described(faults(names, records, folder), folder))
    expected, built = stored_snapshot(reference), build_snapshot(folder)
    outcome.unfinished = [name for name in (layout.PAGE, layout.PDF) if name not in names]
    for name in expected.numbers | built.numbers:
        if name not in expected.numbers:
            change, excuse = "", "the reference results do not have them; `replic verify --accept` stores this build's"
        elif name not in built.numbers:
            audited = name.split("/")[1] in built.manifest.audited
            change, excuse = "is missing", "" if audited else "they were not built"
        else:
            change = exhibit_difference(name, expected, built, relative)
            excuse = change and _excuse(name, expected, built, folder)
        if excuse:
            outcome.skipped.setdefault(excuse, []).append(name)
        elif change:
            outcome.changes.append(f"{name}: {change}")
        else:
            outcome.agreeing += 1
    outcome.causes = causes(expected, built) if outcome.changes else []
    return outcome


def _excuse(name: str, expected: Snapshot, built: Snapshot, folder: Path) -> str:
    """Only other data or another preset excuse a difference. Any other setting is a change like the rest."""
    old, new = expected.manifest.exhibits[name], built.manifest.exhibits[name]
    unused = [file for file, digest in old.external.items() if file not in new.raw and digest not in new.raw.values()]
    if unused and not any(located(file, folder).exists() for file in unused):
        return f"this build lacks {_names(unused)}"
    if not unused and (added := new.external.keys() - old.external.keys()) and len(new.external) > len(old.external):
        return f"the reference results were built without {_names(added)}"
    presets = [each.manifest.settings[name.split("/")[1]].get("preset") for each in (expected, built)]
    alike = old.recipe == new.recipe and {*old.raw.values()} == {*new.raw.values()}
    if alike and old.draws != new.draws and presets[0] != presets[1]:
        cause = f"this build has the {presets[1]} preset" if presets[1] else "an earlier build made them with others"
        return f"they depend on the numbers of draws, and {cause}"
    return ""


def alterations(folder: Path) -> list[str]:
    """The faults of a build's own files, whatever has become of its code and data."""
    records = built_records(folder)
    found = faults(relied_on(records, folder), records, folder)
    return [f"{folder}: {line}" for line in described((each for each in found if each.kind != "stale"), folder)]


def _names(files: Iterable[str]) -> str:
    return ", ".join(sorted(file.removeprefix(EXTERNAL) for file in files))
