"""`classify`: a label for every node, from those of a few."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from sbm_core.errors import InputError, require, show
from sbm_core.fitting import fit, settings_of
from sbm_core.graph.attributes import UNKNOWN
from sbm_core.graph.partitions import node_column
from sbm_core.io.inputs import network_of
from sbm_core.labelling.known import known_classes
from sbm_core.labelling.pooling import Evidence, pool
from sbm_core.labelling.propagation import MOST_MESSAGES, Propagation
from sbm_core.labelling.spreading import Spreading
from sbm_core.labelling.votes import Votes
from sbm_core.search.run import Progress
from sbm_core.search.runs import make_runs
from sbm_core.settings import ModelSettings, check_whole, choose_seed, spread

if TYPE_CHECKING:
    import pandas as pd

FEWEST_FITS, MOST_FITS, FITTED_EDGES = 3, 12, 150_000  # the last in all the fits together


@spread
def classify(
    graph: Any,
    known: Any,
    *,
    model: ModelSettings,
    threads: int = 1,
    seed: int | None = None,
    directed: bool | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """A table of `node`, `label`, `probability` and `known`.

    Its `attrs` have the `seed`, and the `accuracy` on known nodes that were held out.

    Args:
        known: Some nodes' labels: a mapping or Series by name, labels in node order with None
            for the others, sets of names, a file, or an attribute's name.
        graph, threads, seed, directed, progress: As for `fit`.
    """
    import pandas as pd

    check_whole("threads", threads, 1)
    seed, graph = choose_seed(seed), network_of(graph, directed, model=model)
    if isinstance(known, str) and known in (model.attributes or ()):
        raise InputError(f"{show(known)} is to be predicted, so it cannot be used in the model too")
    classes, report = known_classes(graph, known), progress or (lambda *_: None)
    count, random = len(classes.values), np.random.default_rng(seed)
    require(150 * graph.num_nodes * count, f"{count:,} classes of {graph.num_nodes:,} nodes")
    fits = np.clip(FITTED_EDGES // max(graph.num_edges, 1), FEWEST_FITS, MOST_FITS)
    seeds = random.integers(2**32, size=fits).tolist()

    def one(settings: dict[str, Any], number: int, waiting: Progress) -> Any:
        return fit(graph, seed=seeds[number], progress=waiting, **settings | {"runs": 1})

    first = one(vars(model), -1, lambda at, _: report(0.7 * at / fits, "fitting"))
    others = make_runs(  # under the model that the first has chosen
        partial(one, settings_of(first)),
        fits - 1,
        threads,
        lambda at, _: report(0.7 * (1 + at * (fits - 1)) / fits, "fitting"),
    )
    votes = Votes([(own.affinities(), own.levels) for own in (first, *others)])
    kinds: list[Evidence] = [votes, Spreading(graph, first.weight_model is not None)]
    if graph.num_edges * count <= MOST_MESSAGES:
        kinds.append(Propagation(graph, votes))
    shares, accuracy = pool(
        kinds, classes, graph.num_edges, random, lambda at, text: report(0.7 + 0.3 * at, text)
    )
    table = pd.DataFrame(
        {
            "node": node_column(graph.names),
            "label": node_column(classes.values[k] for k in shares.argmax(axis=1).tolist()),
            "probability": shares.max(axis=1),
            "known": classes.codes != UNKNOWN,
        }
    )
    table.attrs |= {"accuracy": accuracy, "seed": seed}
    return table
