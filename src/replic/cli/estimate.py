"""`replic estimate`: one estimator on a user's file."""

import typer

from replic.cli import designs
from replic.cli.gamlss import gamlss
from replic.cli.qtt import qtt
from replic.cli.zeroinflated import zi_did, zi_fd

app = typer.Typer(help="Run one estimator on a data file.", no_args_is_help=True, rich_markup_mode=None)
app.command("zi-fd")(zi_fd)
app.command("zi-did")(zi_did)
app.command("gamlss")(gamlss)
app.command("qtt")(qtt)
for method in designs.METHODS:
    app.command(method)(designs.command(method))
