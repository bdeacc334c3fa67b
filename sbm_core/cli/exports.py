"""The files that several commands write of a fit or a posterior."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sbm_core.cli.console import write
from sbm_core.errors import InputError
from sbm_core.io import writing as writers

if TYPE_CHECKING:
    import pandas as pd

    from sbm_core.fitting import Fit
    from sbm_core.graph import Graph, Labels
    from sbm_core.uncertainty import Posterior

    Result = Fit | Posterior

SAVED = (".sbm",)
PLOTS = (*writers.PICTURES, ".html")


def title_of(*files: str) -> str | None:
    return ", ".join(Path(file).name for file in files if file != "-") or None


def partition(path: Path | None, graph: "Graph", levels: Sequence["Labels"], **more: Any) -> None:
    if path:
        columns = writers.partition_columns(graph, levels) | more
        write(path, lambda stream: writers.write_partition(stream, path.suffix, graph, columns))


def saved(path: Path | None, result: "Result") -> None:
    if path:
        from sbm_core.results import saved

        write(path, lambda stream: saved.write(result, stream))


def check_colour(colour: str | None, plot: Path | None, graph: "Graph") -> None:
    from sbm_core.graph.attributes import categories_of

    if colour is not None and plot is None:
        raise InputError("--colour needs --plot")
    if colour is not None:
        categories_of(graph._attributes, colour)


def plot(
    path: Path | None,
    result: Any,
    title: str | None,
    progress: Callable[..., None],
    colour: str | None = None,
) -> None:
    if path is None:
        return
    progress(1, "drawing")
    if path.suffix.lower() == ".html":
        from sbm_core.page import render

        write(path, lambda stream: stream.write(render(result, title, colour)))
        return
    from sbm_core.plot import plot_fit, plot_posterior, save

    if hasattr(result, "consensus") and colour is None:
        figure = plot_posterior(result, title)
    else:
        figure = plot_fit(getattr(result, "consensus", result), title, colour)
    write(path, lambda stream: save(figure, stream, path.suffix))


def rows(path: Path, header: Sequence[str], listed: Iterable[Sequence[Any]]) -> None:
    write(path, lambda stream: writers.write_table(stream, path.suffix, header, listed))


def frame(path: Path, table: "pd.DataFrame", named: Sequence[str]) -> None:
    """`named` are the columns with users' text. What is missing is left empty."""
    columns = []
    for title, column in table.items():
        spell = writers.cell if title in named else lambda value: value
        columns.append(
            ["" if gap else spell(x) for x, gap in zip(column.tolist(), column.isna(), strict=True)]
        )
    rows(path, [*map(writers.cell, table)], zip(*columns, strict=True))


def records(table: "pd.DataFrame") -> Any:
    """For JSON."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def shares(path: Path, graph: "Graph", **columns: Any) -> None:
    write(path, lambda stream: writers.write_probabilities(stream, path.suffix, graph, columns))


def of_posterior(post: "Posterior", probabilities: Path | None, trace: Path | None) -> None:
    if probabilities:
        levels = range(len(post.consensus.levels))
        every = {"probability": post.probabilities, "error": post.errors}
        shares(probabilities, post.consensus.graph, **{k: [*map(every[k], levels)] for k in every})
    if trace:
        traces = (post.description_lengths, post.blocks, post.effective_blocks)
        listed = (
            (chain, draw, *values)
            for chain in range(len(post.blocks))
            for draw, values in enumerate(zip(*(x[chain].tolist() for x in traces), strict=True))
        )
        rows(trace, ("chain", "draw", "description_length", "blocks", "effective_blocks"), listed)
