"""`sbm show`: the summary, tables and pictures of a saved result."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options
from sbm_core.cli.files import check_files
from sbm_core.errors import InputError
from sbm_core.io import writing as writers

if TYPE_CHECKING:
    from sbm_core.fitting import Fit

File = Path | None


def show(
    file: options.Saved,
    cut: Annotated[
        int | None, Option(min=1, help="First join the blocks into exactly so many.")
    ] = None,
    output: Annotated[File, Option(help="Write each node's block, as fit does.")] = None,
    marginal: Annotated[File, Option(help="Write each node's most frequent block.")] = None,
    plot: Annotated[File, Option(help="Draw it: .png, .pdf or .svg, or .html to explore.")] = None,
    colour: options.Colour = None,
    attributes: Annotated[
        str | None, Option(metavar="TABLE", help="First add these attributes of the nodes.")
    ] = None,
    explain: Annotated[File, Option(help="Write how each attribute relates to the blocks.")] = None,
    block_table: Annotated[File, Option(help="Write a row for each block.")] = None,
    block_matrix: Annotated[File, Option(help="Write e_rs; undirected, e_rr is doubled.")] = None,
    profiles: Annotated[File, Option(help="Write where each node's edges end.")] = None,
    affinities: Annotated[File, Option(help="Write each node's likely blocks.")] = None,
    level: Annotated[int, Option(min=0, help="The level of those four; 0 is the finest.")] = 0,
    probabilities: Annotated[File, Option(help="Write a posterior's probabilities.")] = None,
    trace: Annotated[File, Option(help="Write a posterior's Σ and B for each draw.")] = None,
    simulate: Annotated[File, Option(help="Write a network drawn from the model.")] = None,
    save: options.Save = None,
    seed: options.Seed = None,
    as_json: options.Json = False,
) -> None:
    """Summarise a saved result, and write its tables and pictures."""
    tables = {
        "--explain": explain,
        "--block-table": block_table,
        "--block-matrix": block_matrix,
        "--profiles": profiles,
        "--affinities": affinities,
        "--probabilities": probabilities,
        "--trace": trace,
    }
    networks = {"--output": output, "--marginal": marginal, "--simulate": simulate}
    outputs: dict[str, Any] = {flag: (path, writers.TABLES) for flag, path in tables.items()}
    outputs |= {flag: (path, writers.PARTITIONS) for flag, path in networks.items()}
    outputs |= {"--plot": (plot, exports.PLOTS), "--save": (save, exports.SAVED)}
    piped = check_files([file, attributes], outputs, as_json)
    _check_explanation(explain)

    from sbm_core.fitting import fitted
    from sbm_core.results import summary, verdict
    from sbm_core.uncertainty import certainty

    result = sbm.load(file)
    if attributes:
        result = _with_attributes(result, attributes)
    if cut:
        if probabilities or trace:
            raise InputError("--probabilities and --trace are of all the draws, so leave out --cut")
        result = (result.consensus if isinstance(result, sbm.Posterior) else result).cut(cut)
    post, own = (result, result.consensus) if isinstance(result, sbm.Posterior) else (None, result)
    graph = own.graph
    fitted(own).level(level)
    if post is None and (probabilities or trace):
        raise InputError(f"--probabilities and --trace need a posterior, and {file} holds a fit")
    if marginal and own.marginal_labels is None:
        raise InputError(f"--marginal needs a fit by the method refined, which {file} is not")
    for path in filter(None, networks.values()):
        writers.check_names(graph, path.suffix)

    exports.check_colour(colour, plot, graph)

    with console.progress_bar() as progress:
        if explain:
            exports.frame(explain, own.explain(), ["attribute"])
        exports.saved(save, result)
        exports.partition(output, graph, own.levels, **certainty(post) if post else {})
        if own.marginal_labels is not None:
            exports.partition(marginal, graph, [own.marginal_labels])
        _write_blocks(own, level, block_table, block_matrix)
        if profiles:
            exports.shares(profiles, graph, share=own.profiles(level))
        if affinities:
            exports.shares(affinities, graph, probability=own.affinities(level))
        if post:
            exports.of_posterior(post, probabilities, trace)
        if simulate:
            _write_simulation(own, simulate, seed)
        exports.plot(plot, result, exports.title_of(file), progress, colour)
    console.report(*verdict.of_posterior(post) if post else summary.of_fit(own), as_json, piped)


def _check_explanation(path: File) -> None:
    """The table of the nodes is easily given here, and would be lost."""
    if path and path.is_file() and path.stat().st_size:
        with path.open("rb") as stream:
            if b"p_value" not in stream.readline():
                raise InputError(
                    f"--explain would overwrite {path}; to read it, give --attributes {path}"
                )


def _with_attributes(result: Any, table: str) -> Any:
    """Those that the model has used stay as they were, or its Σ would be untrue."""
    if isinstance(result, sbm.Posterior):
        return replace(result, consensus=_with_attributes(result.consensus, table))
    used = {title: result.graph._attributes[title] for title in result.attributes or ()}
    graph = sbm.read_graph(result.graph, attributes=table)
    return replace(result, graph=replace(graph, _attributes={**graph._attributes, **used}))


def _write_blocks(own: "Fit", level: int, table: File, matrix: File) -> None:
    from sbm_core.graph.layers import layer_names

    if table:
        blocks = own.block_table(level)
        blocks["members"] = [", ".join(map(str, names)) for names in blocks["members"]]
        exports.frame(table, blocks, [*blocks.select_dtypes(exclude="number")])
    if matrix:
        names = layer_names(own.graph)
        header = ("source", "target", *["layer"] * bool(names), "edges")
        exports.rows(
            matrix, header, (row for n in names or [None] for row in _cells(own, level, n))
        )


def _cells(own: "Fit", level: int, layer: Any) -> Iterator[tuple[Any, ...]]:
    cells = own.block_matrix(level, layer).sorted_indices().tocoo()
    named = [] if layer is None else [writers.cell(layer)]
    for r, s, edges in zip(
        cells.row.tolist(), cells.col.tolist(), cells.data.tolist(), strict=True
    ):
        yield r, s, *named, edges


def _write_simulation(own: "Fit", path: Path, seed: int | None) -> None:
    from sbm_core.settings import choose_seed

    seed = choose_seed(seed)
    graph = own.simulate(seed)
    console.write(path, lambda stream: writers.write_graph(stream, path.suffix, graph, own.levels))
    note = "simulated with seed %d; it may have loops and repeats, which --multigraph reads"
    console.log.info(note, seed)
