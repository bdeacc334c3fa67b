"""The one way in for networks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from sbm_core.errors import InputError
from sbm_core.graph import Graph, check_layer_count
from sbm_core.io.detection import BINARY, binary_format, parse, text_format
from sbm_core.io.edges.assembly import assemble
from sbm_core.io.formats import objects, repositories
from sbm_core.io.joining import join
from sbm_core.io.options import SHAPES, Options
from sbm_core.io.report import Report, reporting
from sbm_core.io.stored import Attributes, Stored
from sbm_core.io.streams.source import is_path, load, title_of
from sbm_core.io.streams.text import to_utf8

_WITHOUT_COLUMNS = ("gml", "graphml", "gexf", "pajek", "mtx", "gt", "adjlist", "sif", "lgl")


def read_graph(
    source: Any,
    directed: bool | None = None,
    *,
    multigraph: bool = False,
    weights: bool | Literal["keep"] = False,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    columns: Sequence[str | int] | None = None,
    bipartite: bool | None = None,
    types: Any = None,
    layers: str | int | None = None,
) -> Graph:
    """Read a network. What was collapsed, skipped or doubted is logged to "sbm_core.io".

    Args:
        source: A path, "-" for standard input, a NetworkX or igraph graph, a sparse or dense
            matrix, an array of pairs, or a pandas table. A mapping has one of these for each
            layer, under its name.
        directed: None believes the source, and takes a plain edge list as undirected.
        multigraph: Keep repeated edges, in the stored order.
        weights: True takes whole numbers as multiplicities; "keep" puts real values on the edges.
        format: A file's format, such as "gml" or "adjlist", or a table's shape: "edgelist",
            "matrix", "incidence" or "transposed".
        header: Whether a table's first row names its columns.
        delimiter: The signs between a table's columns, or "tab" or "space".
        encoding: The text's encoding, such as "cp1251".
        columns: An edge list's source, target and perhaps weight, as headings or numbers from 1.
        bipartite: Whether the two columns, or a matrix's rows and columns, are two types of node.
        types: Each node's type: a file, a mapping, a node attribute's name, or a sequence.
        layers: Where each edge's layer is: a heading, a column's number from 1, an edge
            attribute's name, or "relation" for those of Pajek and SIF.

    From `format` to `bipartite`, None leaves it to the source.
    """
    return read_with_attributes(**locals())[0]


def as_graph(
    source: Any,
    directed: bool | None = None,
    *,
    weight_model: str | None = None,
    progress: Callable[[float, str], None] | None = None,
    may_lack_weights: bool = False,
    **settings: Any,
) -> Graph:
    """`read_graph` for a network that is to be fitted. A weight model asks for the weights."""
    options = Options(directed, **settings)
    if weight_model is not None:
        if options.weights is True:
            raise InputError(
                "--weights takes the weights as repeated edges, and --weight-model as values on "
                "the edges; give only one of them"
            )
        options.weights = "keep"
    return _read(source, options, weight_model, progress, True, may_lack_weights)[0]


def read_with_attributes(
    source: Any, directed: bool | None = None, **settings: Any
) -> tuple[Graph, Attributes]:
    """As `read_graph`, with a file's node attributes: text or None, in node order."""
    return _read(source, Options(directed, **settings))


def _read(
    source: Any,
    options: Options,
    weight_model: str | None = None,
    progress: Callable[[float, str], None] | None = None,
    to_fit: bool = False,
    may_lack_weights: bool = False,
) -> tuple[Graph, Attributes]:
    if is_layer_mapping(source):
        return _read_layers(source, options, weight_model, progress, to_fit, may_lack_weights)
    if isinstance(source, Graph):
        options.multigraph = True  # its edges are kept as given
        if source.weights is not None:
            options.weights = options.weights or "keep"
        elif options.weights is True:
            options.weights = False
        if _changes_nothing(options, source):
            return source, {}
    with reporting(title_of(source), progress) as report:
        read = _read_file if is_path(source) else objects.read
        stored = read(source, options, report)
        graph = assemble(
            stored, options, report, weight_model, to_fit, is_path(source), may_lack_weights
        )
        return graph, stored.attributes


def is_layer_mapping(source: Any) -> bool:
    return isinstance(source, Mapping) and not hasattr(source, "shape")  # as SciPy's DOK has


def _read_layers(
    sources: Mapping[Any, Any],
    options: Options,
    weight_model: str | None,
    progress: Callable[[float, str], None] | None,
    to_fit: bool,
    may_lack_weights: bool,
) -> tuple[Graph, Attributes]:
    """Each is read by itself, with the same options. Only given types wait for all the nodes."""
    if not sources or any(
        isinstance(own, Mapping | list | tuple | set) for own in sources.values()
    ):
        raise InputError("a mapping must have a network for each layer, under the layer's name")
    if options.layers not in (None, "file"):
        raise InputError("several sources are a layer each, so leave out layers")
    check_layer_count(len(sources))
    each = replace(options, types=None, layers=None)
    parts = {
        name: _read(own, replace(each), weight_model, progress, may_lack_weights=True)
        for name, own in sources.items()
    }
    if any(graph.layers is not None for graph, _ in parts.values()):
        raise InputError("several sources are a layer each, so none may have layers of its own")
    with reporting("the layers together") as report:
        stored = join(parts, report)
        weights: Any = (stored.weights is not None or options.weights == "keep") and "keep"
        whole = Options(multigraph=True, weights=weights, types=options.types)
        return assemble(
            stored, whole, report, None, to_fit, False, may_lack_weights
        ), stored.attributes


def _changes_nothing(options: Options, graph: Graph) -> bool:
    return (
        options.directed in (None, graph.directed)
        and (options.weights or None) == (None if graph.weights is None else "keep")
        and options.types is None
        and (options.layers is None or graph.layers is not None)
        and (options.bipartite is None or (not options.bipartite and graph.types is None))
    )


def _read_file(path: Any, options: Options, report: Report) -> Stored:
    name, data, node_table = load(path, report)
    format = binary_format(data)
    if options.format in BINARY and format is None:
        raise InputError(f"this is no {options.format} file; leave out --format")
    if format is None:
        data = to_utf8(data, options.encoding, report)
        is_json = options.format in SHAPES and name.lower().endswith(".json")
        format = options.format if options.format and not is_json else text_format(name, data)
    if options.columns and format in _WITHOUT_COLUMNS:
        if format != "sif":
            raise InputError(f"--columns applies to edge lists, but this is {format}")
        format = "edgelist"
    if node_table is None or format != "edgelist":
        stored = parse(format, data, options, report)
    else:  # the node table gives each id one node, so the columns cannot be split
        stored = parse(format, data, replace(options, bipartite=False), report)
        repositories.apply_node_table(stored, to_utf8(node_table, options.encoding, report), report)
    return stored
