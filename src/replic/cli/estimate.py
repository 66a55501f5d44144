"""`replic estimate`: one estimator on a user's file."""

import typer

from replic.cli import designs
from replic.cli.gamlss import gamlss
from replic.cli.method import Method, command
from replic.cli.qtt import qtt
from replic.cli.zeroinflated import zi_did, zi_fd

app = typer.Typer(help="Run one estimator on a data file.", no_args_is_help=True, rich_markup_mode=None)
_METHODS: dict[str, Method] = {"zi-fd": zi_fd, "zi-did": zi_did, "gamlss": gamlss, "qtt": qtt}
for name, method in (_METHODS | {name: designs.design_method(name) for name in designs.METHODS}).items():
    app.command(name)(command(method))
