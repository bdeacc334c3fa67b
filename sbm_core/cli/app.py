"""The commands under one name."""

from typing import Annotated

import typer

from sbm_core import __version__
from sbm_core.cli.classify import classify
from sbm_core.cli.compare import compare
from sbm_core.cli.fit import fit
from sbm_core.cli.generate import generate
from sbm_core.cli.posterior import posterior
from sbm_core.cli.predict import predict
from sbm_core.cli.sample import sample
from sbm_core.cli.score import score
from sbm_core.cli.show import show

# Plain help, because importing Rich would double the time that it takes.
app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (fit, posterior, show, predict, classify, compare, score, sample, generate):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"sbm {__version__}")
        raise typer.Exit


@app.callback()
def sbm(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_show_version)
    ] = False,
) -> None:
    """Infer the block structure of a network with stochastic block models.

    \b
    To start: sbm fit edges.csv --output blocks.tsv --plot blocks.png
    """
