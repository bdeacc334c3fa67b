"""Shared by the reading tests."""

import pytest

from sbm_core import InputError, read_graph
from sbm_core.io import reading
from sbm_core.settings import UNSET, ModelSettings


def save(folder, content, name="network.txt"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, name="network.txt", **options):
    return read_graph(save(folder, content, name), **options)


def as_graph(source, weight_model=UNSET.weight_model, **options):
    return reading.as_graph(source, model=ModelSettings(weight_model=weight_model), **options)


def pairs(graph):
    return [(graph.names[source], graph.names[target]) for source, target in graph.edges]


def links(graph):
    """The edges as one string: 'a>b b>c' if directed, else 'a-b b-c', in a fixed order."""
    if graph.directed:
        return " ".join(sorted(f"{source}>{target}" for source, target in pairs(graph)))
    return " ".join(sorted("-".join(sorted(map(str, pair))) for pair in pairs(graph)))


def warnings(caplog):
    return " ".join(record.message for record in caplog.records if record.levelname == "WARNING")


def refusal(function, *arguments, **options):
    with pytest.raises(InputError) as error:
        function(*arguments, **options)
    assert "\n" not in str(error.value)
    return str(error.value)
