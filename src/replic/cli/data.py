"""`replic data`: the catalog."""

from pathlib import Path
from typing import Annotated

import typer

from replic.core.errors import InputError, require_choice
from replic.data import sources

app = typer.Typer(
    help="List the data sets, or download the external ones.", no_args_is_help=True, rich_markup_mode=None
)


@app.command("list")
def list_data() -> None:
    """Show each data set, where it is, and whom to cite."""
    for bundled in sources.BUNDLED.values():
        print(f"{bundled.name} (bundled)\n  {bundled.title}\n  Cite: {bundled.citation}")
        print(f"  From: {bundled.origin}\n  Licence: {bundled.licence}")
    for source in sources.EXTERNAL.values():
        if path := source.locate():
            state = f"found at {path}" + ("" if source.matches(path) else ", with another checksum than expected")
        else:
            state = f"absent: {source.when_absent}; get it with `replic data fetch {source.name}`"
        print(f"{source.name} (external, {state})\n  {source.title}\n  Cite: {source.citation}")
    for name, title in sources.UNPUBLISHED.items():
        print(f"{name} ({sources.find(name) or 'not public; a simulated stand-in takes its place'})\n  {title}")


@app.command()
def fetch(
    names: Annotated[list[str] | None, typer.Argument(help="By default all the external data sets.")] = None,
    to: Annotated[Path | None, typer.Option(help="By default REPLIC_DATA_DIR if it is set, else data/raw.")] = None,
    mirror: Annotated[str, typer.Option(help="Where REPOSITORY/COMMIT/PATH is served.")] = sources.HOST,
    timeout: Annotated[float, typer.Option(min=0.01, help="Seconds allowed for each file.")] = 300,
) -> None:
    """Download external data and verify their checksums. No other command uses the network."""
    from replic.data.download import download

    for name in names or []:
        require_choice("external data set", name, sources.EXTERNAL)
    problems = []
    for name in names or sources.EXTERNAL:
        try:
            print(f"{name}: {download(sources.EXTERNAL[name], to or sources.folders()[0], mirror, timeout)}")
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
