"""The one way in for networks."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from sbm_core.errors import InputError
from sbm_core.graph import Graph, check_layer_count
from sbm_core.io.detection import BINARY, binary_format, parse, text_format
from sbm_core.io.edges.assembly import assemble
from sbm_core.io.edges.weighting import to_values
from sbm_core.io.formats import objects, repositories
from sbm_core.io.joining import join
from sbm_core.io.names import make_integers
from sbm_core.io.nodes.attributes import with_attributes
from sbm_core.io.nodes.nodetypes import node_types
from sbm_core.io.options import SHAPES, Options
from sbm_core.io.report import Report, naming, reporting
from sbm_core.io.stored import Stored
from sbm_core.io.streams.source import is_path, load, title_of
from sbm_core.io.streams.text import to_utf8
from sbm_core.settings import Default, ModelSettings, spread

_WITH_COLUMNS = (*SHAPES, "json", "parquet", "xlsx", "npy", "npz")
# For a list of pairs, of which each row counts as it stands.
AS_PAIRS: Any = {"directed": True, "multigraph": True, "format": "edgelist"}
AS_PAIRS |= dict.fromkeys(("weights", "bipartite", "layers"), False)


@spread
def read_graph(source: Any, directed: bool | None = None, *, options: Options) -> Graph:
    """Read a network. What was used, collapsed or skipped is logged to "sbm_core.io".

    None leaves an option to what the source holds. `layers=False` merges them, and
    `weights="keep"` keeps even those that are constant or look like times.

    Args:
        source: A path, "-" for standard input, a NetworkX or igraph graph, a sparse or dense
            matrix, an array of pairs, or a pandas table. A mapping has one of these for each
            layer, under its name.
    """
    return _read(source, options)


def as_graph(
    source: Any,
    directed: bool | None = None,
    *,
    model: ModelSettings,
    progress: Callable[[float, str], None] | None = None,
    **settings: Any,
) -> Graph:
    """`read_graph` for a network that is to be fitted. What the model is given is evidence."""
    options, asked = Options(directed, **settings), model.weight_model
    if asked and not isinstance(asked, Default):
        if options.weights is True:
            raise InputError(
                "--weights takes the weights as repeated edges, and --weight-model as values on "
                "the edges; give only one of them"
            )
        options.weights = (options.weights or None) if asked == "auto" else "keep"
    if not isinstance(source, Graph):
        if options.weights is None and not model.takes_weights:
            options.weights = False
        if options.layers is None and model.prior == "paper" and not is_layer_mapping(source):
            options.layers = False
    return _read(source, options, model, progress)


def is_layer_mapping(source: Any) -> bool:
    return isinstance(source, Mapping) and not hasattr(source, "shape")  # as SciPy's DOK has


def _read(
    source: Any,
    options: Options,
    model: ModelSettings | None = None,
    progress: Callable[[float, str], None] | None = None,
) -> Graph:
    if isinstance(source, Graph):
        options.multigraph = True  # its edges are kept as given
        if options.weights is None or (options.weights is True and source.weights is None):
            options.weights = source.weights is not None and "keep"
        if _changes_nothing(options, source):
            return with_attributes(source, options.attributes)
        options.layers = source.layers is not None if options.layers is None else options.layers
    is_layered = is_layer_mapping(source)
    with reporting("the layers" if is_layered else title_of(source), progress) as report:
        stored = (_read_layers if is_layered else _read_one)(source, options, report)
        if is_layered:
            options = replace(options, layers=options.layers is not False, bipartite=None)
        graph = assemble(stored, options, report, model)
    return with_attributes(graph, options.attributes)


def _read_one(source: Any, options: Options, report: Report) -> Stored:
    stored = (_read_file if is_path(source) else objects.read)(source, options, report)
    to_values(stored, options, report)
    if is_path(source):
        stored.is_file = True
        make_integers(stored.names)
    return stored


def _read_layers(sources: Mapping[Any, Any], options: Options, report: Report) -> Stored:
    """Each is read by itself, with the same options. Only given types wait for all the nodes."""
    if not sources or any(
        isinstance(own, Mapping | list | tuple | set) for own in sources.values()
    ):
        raise InputError("a mapping must have a network for each layer, under the layer's name")
    if options.layers and options.layers not in ("file", True):
        raise InputError("several sources are a layer each, so leave out layers")
    check_layer_count(len(sources))
    each, parts = replace(options, types=None, layers=None), {}
    for name, source in sources.items():
        with naming(title_of(source) if is_path(source) else str(name)):
            own = parts[name] = _read_one(source, each, report)
            if own.layers is not None and len(set(map(str, own.layers))) > 1:
                raise InputError("it has layers of its own, but is given as one")
            own.types = node_types(own, each, Report())
    return join(parts, report)


def _changes_nothing(options: Options, graph: Graph) -> bool:
    return (
        options.directed in (None, graph.directed)
        and options.weights == (graph.weights is not None and "keep")
        and options.types is None
        and (options.layers is None or bool(options.layers) == (graph.layers is not None))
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
    if options.columns and format not in _WITH_COLUMNS:
        if format != "sif":
            raise InputError(f"--columns applies to edge lists, but this is {format}")
        format = "edgelist"
    if node_table is None or format != "edgelist":
        stored = parse(format, data, options, report)
    else:  # the node table gives each id one node, so the columns cannot be split
        stored = parse(format, data, replace(options, bipartite=False), report)
        repositories.apply_node_table(stored, to_utf8(node_table, options.encoding, report), report)
    return stored
