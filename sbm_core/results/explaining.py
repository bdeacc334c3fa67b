"""How each attribute of the nodes relates to the blocks, and to the edges."""

from typing import Any

import numpy as np
import pandas as pd

from sbm_core.errors import InputError
from sbm_core.graph.attributes import UNKNOWN, categories_of, usable
from sbm_core.io.nodes.attributes import is_table, read_table
from sbm_core.models.attributes import saving
from sbm_core.models.relevance import p_value
from sbm_core.results.fitted import Fitted
from sbm_core.settings import ModelSettings
from sbm_core.statistics import ami


def explain(fitted: Fitted, asked: Any, seed: int) -> pd.DataFrame:
    columns = fitted.graph._attributes
    if is_table(asked, columns):
        attributes = usable(read_table(asked, fitted.graph.names))
    elif titles := ModelSettings(attributes=asked).attributes:
        attributes = {title: categories_of(columns, title) for title in titles}
    else:
        attributes = usable(columns)
    if not attributes:
        raise InputError(
            "the nodes have no attribute that groups them; "
            "--attributes (read_graph's attributes=) reads a table of them"
        )
    graph, finest, rows = fitted.graph, fitted.levels[0], []
    for title, own in attributes.items():
        known = own.codes != UNKNOWN
        scores = [ami(own.codes[known], labels[known]) for labels in fitted.levels]
        # Blocks that have seen the attribute would tilt its test.
        blocks = finest * (title not in (fitted.settings.attributes or ()))
        weighted = fitted.settings.weight_model is not None
        p = p_value(graph, own, blocks, weighted, np.random.default_rng(seed))
        rows.append(
            (title, len(own.values), np.argmax(scores), max(scores), saving(own, finest), p)
        )
    return pd.DataFrame(rows, columns=["attribute", "values", "level", "ami", "saving", "p_value"])
