"""`replic explain`, `verify`, `diff` and `package`."""

from pathlib import Path
from typing import Annotated

import typer

from replic.core.errors import InputError

Folder = Annotated[Path, typer.Option(help="The folder of the build.")]
Tolerance = Annotated[
    float | None, typer.Option(min=0, help="Relative; by default 1e-5. With 0, numbers must be equal.")
]


def explain(
    what: Annotated[list[str], typer.Argument(help="An exhibit, a file of the build, or a claim of the audit.")],
    folder: Folder = Path(),
) -> None:
    """Print the chain of steps from the raw data to an exhibit or a claim.

    \b
    replic explain wage/table_1
    replic explain wage/table_1 "UNION / (v) Probit / std_error"
    """
    from replic.audit.explanation import explanation

    text, faults = explanation(what, folder)
    print(text)
    _list("This chain no longer holds; build again:", faults)
    if faults:
        raise typer.Exit(1)
    print("Every file of this chain has the hash that its step recorded.")


def verify(
    folder: Annotated[Path, typer.Argument(help="The folder of the build.")] = Path(),
    expected: Annotated[Path | None, typer.Option(help="Reference results; by default reports/expected.")] = None,
    tolerance: Tolerance = None,
    strict: Annotated[bool, typer.Option("--strict", help="Also fail if an exhibit cannot be compared.")] = False,
    accept: Annotated[bool, typer.Option("--accept", help="Store this build's results as the reference.")] = False,
) -> None:
    """Check a build's hashes, and compare its numbers with the reference results. Exits 1 on any change."""
    from replic.audit import layout
    from replic.audit.differences import ABSOLUTE, RELATIVE
    from replic.audit.integrity import require_intact
    from replic.audit.snapshot import MANIFEST, build_snapshot
    from replic.audit.verification import reference_folder, verify_build

    if accept:
        require_intact(folder)
        target = expected or folder / layout.EXPECTED
        if expected and not (target / MANIFEST).exists() and any(target.glob("[!.]*")):
            raise InputError(f"{target} holds other files than reference results; nothing was written")
        snapshot = build_snapshot(folder, reported_only=True)
        snapshot.save(target)
        print(f"Stored this build's results for {', '.join(snapshot.manifest.settings)} in {target}.")
        return
    relative = RELATIVE if tolerance is None else tolerance
    outcome = verify_build(folder, expected or reference_folder(folder), relative)
    print(f"Checked the hashes of {outcome.files:,} files, and of the data and code behind them.")
    within = f"within {relative:g} of each value plus {ABSOLUTE:g}" if relative else "exactly"
    print(f"{outcome.agreeing:,} exhibits agree with the reference results, {within}.")
    for reason, names in outcome.skipped.items():
        studies = ", ".join(dict.fromkeys(name.split("/")[1] for name in names))
        print(f"Not compared: {len(names)} of {studies}, since {reason}.")
    _list("Not built:", outcome.unfinished)
    _list("Stale or altered; building its study again repairs a result:", outcome.faults)
    _list("Changed from the reference results:", outcome.changes)
    _list("What went in differently:", outcome.causes)
    partial = outcome.skipped or outcome.unfinished
    if outcome.faults or outcome.changes or (strict and partial):
        print("\nFAILED")
        raise typer.Exit(1)
    print("\nVerified, as far as it could be compared." if partial else "\nVerified.")


def diff(
    first: Annotated[Path, typer.Argument(help="The folder of a build, or of reference results.")],
    second: Annotated[Path, typer.Argument(help="Another; by default this folder.")] = Path(),
    tolerance: Tolerance = None,
) -> None:
    """Compare the exhibits of two builds, and what went into them. Exits 1 if an exhibit differs."""
    from replic.audit.differences import RELATIVE, causes, compare_builds
    from replic.audit.snapshot import MANIFEST, build_snapshot, stored_snapshot
    from replic.audit.verification import alterations

    old, new = ((stored_snapshot if (each / MANIFEST).exists() else build_snapshot)(each) for each in (first, second))
    changes = compare_builds(old, new, RELATIVE if tolerance is None else tolerance)
    total = len(old.numbers | new.numbers)
    print(f"{total - len(changes):,} of {total:,} exhibits agree.")
    _list("Differences:", changes)
    _list("What went in differently:", causes(old, new))
    altered = [line for each in (first, second) if not (each / MANIFEST).exists() for line in alterations(each)]
    _list("Not as its steps left it:", altered)
    if changes or altered:
        raise typer.Exit(1)


def package(
    archive: Annotated[Path, typer.Argument(help="The archive to write.")] = Path("replication.zip"),
    folder: Folder = Path(),
) -> None:
    """Write a finished build as an archive to deposit: code, lock, data that may be shared, results and a README."""
    from replic.workflow.deposit import write_deposit

    absent = write_deposit(folder, archive)
    print(f"Wrote {archive}.")
    _list("Left out, with instructions in its README:", absent)


def _list(heading: str, lines: list[str]) -> None:
    if lines:
        print("\n  ".join([f"\n{heading}", *lines]))
