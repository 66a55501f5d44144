"""What differs between two snapshots."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from replic.audit.snapshot import Snapshot
from replic.core.errors import listing

RELATIVE, ABSOLUTE = 1e-5, 1e-8
"""Room for another processor's rounding, which iterative fits amplify."""
_KEYS = ("panel", "row", "statistic", "claim")


def exhibit_difference(name: str, old: Snapshot, new: Snapshot, relative: float) -> str:
    """Empty if the exhibit's numbers agree, and its verdicts where both sides have an audit of the study."""
    kind, study, exhibit = name.split("/")
    if difference := _difference(old.numbers[name], new.numbers[name], relative):
        return difference
    audits = [each.audit[each.audit["study"] == study] for each in (old, new)]
    if kind == "figures" or any(study not in each.manifest.audited for each in (old, new)):
        return ""
    before, after = (each[each["exhibit"] == exhibit].drop(columns="note", errors="ignore") for each in audits)
    return (difference := _difference(before, after, relative)) and f"in the audit, {difference}"


def _difference(old: pd.DataFrame, new: pd.DataFrame, relative: float) -> str:
    if list(old) != list(new):
        return f"the columns changed: {listing(set(old) ^ set(new)) or 'their order'}"
    if len(old) != len(new):
        return f"had {len(old):,} rows, now {len(new):,}"
    changed = []
    for column in old:
        before, after = old[column].to_numpy(), new[column].to_numpy()
        if before.dtype.kind in "fiu" and after.dtype.kind in "fiu":
            same = np.isclose(after, before, rtol=relative, atol=ABSOLUTE if relative else 0, equal_nan=True)
        else:
            same = before.astype(str) == after.astype(str)
        changed += [(row, column) for row in np.flatnonzero(~same)]
    if not changed:
        return ""
    row, column = changed[0]
    place = " / ".join(filter(None, [*(str(old[key].iloc[row]) for key in _KEYS if key in old), column]))
    others = f" (and {len(changed) - 1:,} more)" if len(changed) > 1 else ""
    return f"{place} was {old[column].iloc[row]}, now {new[column].iloc[row]}{others}"


def causes(old: Snapshot, new: Snapshot) -> list[str]:
    """What went into the two builds differently."""
    shared = [name for name in old.numbers if name in new.numbers]
    raw = [{k: v for name in shared for k, v in each.manifest.exhibits[name].raw.items()} for each in (old, new)]
    settings = [
        line
        for study, own in old.manifest.settings.items()
        for line in _changes("setting", own, new.manifest.settings.get(study, {}))
    ]
    lines = [
        *dict.fromkeys(settings),
        *_changes("package", old.manifest.packages, new.manifest.packages),
        *_changes("the", {"platform": old.manifest.platform}, {"platform": new.manifest.platform}),
    ]
    for name, digest in (raw[0] | raw[1]).items():
        if digest not in raw[0].values() or digest not in raw[1].values():
            state = "has other content" if name in raw[0] and name in raw[1] else "is used on one side only"
            lines.append(f"raw file {name} {state}")
    if not settings:
        redefined = [
            name for name in shared if old.manifest.exhibits[name].recipe != new.manifest.exhibits[name].recipe
        ]
        lines += [f"the steps or options behind {listing(redefined)} are others"] * bool(redefined)
    return lines + [f"code {name} differs" for name, digest in old.code.items() if new.code.get(name, digest) != digest]


def _changes(kind: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [f"{kind} {key} was {old[key]}, now {new[key]}" for key in old if key in new and old[key] != new[key]]


def compare_builds(old: Snapshot, new: Snapshot, relative: float) -> list[str]:
    lines = []
    for name in old.numbers | new.numbers:
        if name not in old.numbers or name not in new.numbers:
            lines.append(f"{name}: only in the {'first' if name in old.numbers else 'second'}")
        elif difference := exhibit_difference(name, old, new, relative):
            lines.append(f"{name}: {difference}")
        elif name in old.pictures and new.pictures.get(name, old.pictures[name]) != old.pictures[name]:
            lines.append(f"{name}: another picture of the same numbers")
    return lines
