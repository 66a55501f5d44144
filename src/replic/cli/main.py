"""The command line, and the commands that the workflow calls."""

import os
import sys
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from replic.cli import data, estimate, project, trail
from replic.cli.warm import ONE_THREAD
from replic.core.errors import ReplicError, ReplicWarning

app = typer.Typer(
    help="Rebuild and audit policy-evaluation papers, and run their estimators on your own data.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(estimate.app, name="estimate")
app.add_typer(data.app, name="data")
for command in (project.run, project.new, project.init, trail.explain, trail.verify, trail.diff, trail.package):
    app.command()(command)


@app.command()
def summary(folder: Annotated[Path, typer.Argument(help="The folder of the build.")] = Path()) -> None:
    """Print the verdict counts of a build and the path of its report."""
    from replic.report.summary import build_summary

    print(build_summary(folder))


@app.command()
def step(
    name: Annotated[str, typer.Argument(help="As a rule's shell command gives it.")],
    read: Annotated[list[str] | None, typer.Option(metavar="NAME=PATH", help="An input file.")] = None,
    write: Annotated[list[str] | None, typer.Option(metavar="NAME=PATH", help="An output file.")] = None,
    setting: Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A setting.")] = None,
    record: Annotated[str | None, typer.Option(metavar="RULE", help="Record its provenance, as this rule's.")] = None,
    uses: Annotated[list[str] | None, typer.Option(help="An estimator it calls by name, for the record.")] = None,
) -> None:
    """Run one step of the workflow. `replic explain` prints the command of each."""
    os.environ.update(ONE_THREAD)
    from replic.workflow.step import run_step

    run_step(name, read or [], write or [], setting or [], record, uses or [])


def _show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    print(f"{'Notice' if issubclass(category, ReplicWarning) else category.__name__}: {message}", file=sys.stderr)


def main() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("always", ReplicWarning)
        warnings.showwarning = _show_warning
        try:
            app()
        except ReplicError as error:
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(2)
