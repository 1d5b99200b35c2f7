"""The Typer application and its list of commands."""

from typing import Annotated

import typer

import cohalg
from cohalg_cli.commands.algebra import algebra
from cohalg_cli.commands.assign import partition, qap
from cohalg_cli.commands.bandwidth import bandwidth
from cohalg_cli.commands.mincut import mincut
from cohalg_cli.commands.names import names
from cohalg_cli.commands.orbitals import orbitals
from cohalg_cli.commands.sdp import sdp
from cohalg_cli.commands.verify import verify
from cohalg_cli.graphs import GRAPH_HELP, GraphCommand
from cohalg_cli.output import write

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (orbitals, algebra, mincut, partition, bandwidth):
    app.command(cls=GraphCommand, epilog=GRAPH_HELP)(command)
app.command()(qap)
app.command()(sdp)
app.command()(verify)
app.command()(names)


def _show_version(wanted: bool) -> None:
    if wanted:
        write(f"cohalg {cohalg.__version__}")
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version and exit.", callback=_show_version),
    ] = False,
) -> None:
    """Semidefinite bounds for graph bandwidth and assignment problems, reduced by symmetry.

    \b
    Examples:
      cohalg orbitals J 8 3
      cohalg bandwidth K 9 3
    """
