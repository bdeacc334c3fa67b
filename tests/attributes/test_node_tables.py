"""Attributes on the graph: reading, matching, binning and keeping them."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sbm_core as sbm
from sbm_core.graph.attributes import categories_of

PATH = nx.path_graph([1, 2, 3, 4])
KNOWN = {"office": ("Bonn", "Oslo", None, "Bonn"), "age": (31, None, None, 45)}
FRAME = pd.DataFrame({"office": ["Bonn", "Oslo", "Bonn"], "age": [45, None, 31]}, index=[4, 2, 1])


@pytest.mark.parametrize(
    "text",
    [
        "node,office,age\n4,Bonn,45\n2,Oslo,\n1,Bonn,31\n",
        "\ufeffoffice;age;ID\r\nbonn;45,0;4\r\n\r\nOslo ;NA;2\r\nBonn;31;1\r\nRome;1;99\r\n",
        "lawyer\toffice\tage\n4.0\tBonn\t45\n2.0\tOslo\tNaN\n1.0\tBonn\t31\n3.0\t\t\n",
        "node,office,age\n4,Bonn,４５\n2,Oslo,#DIV/0!\n1,Bonn,31\nMean,,about 38\n",
        ",node,office,age\n0,4,Bonn,45.0\n1,2,Oslo,\n2,1,Bonn,31.0\n",
        '"office" "age"\n"4" "Bonn" 45\n"2" "Oslo" NA\n"1" "Bonn" 31\n',
    ],
)
def test_a_table_as_people_save_it(tmp_path, text):
    (file := tmp_path / "nodes.csv").write_bytes(text.encode())
    assert sbm.read_graph(PATH, attributes=file)._attributes == KNOWN


@pytest.mark.parametrize(
    "table", [FRAME, FRAME.reset_index(names="id"), FRAME.reset_index(names="who"), FRAME.to_dict()]
)
def test_a_frame_is_matched_by_name(table):
    graph = sbm.read_graph(PATH, attributes=table)
    assert graph._attributes == KNOWN
    pd.testing.assert_frame_equal(graph.attributes, FRAME.reindex([1, 2, 3, 4]), check_names=False)


def test_an_object_or_a_file_brings_its_own(tmp_path):
    club = nx.karate_club_graph()
    nx.write_graphml(club, tmp_path / "club.graphml")
    for source in (club, igraph.Graph.from_networkx(club), tmp_path / "club.graphml"):
        table = sbm.read_graph(source).attributes
        assert table.to_dict() == {"club": nx.get_node_attributes(club, "club")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("node,office\nx,Bonn\ny,Oslo\nz,Oslo\n", "'x' is not in the network"),
        ("node,office\n1,Bonn\n2,Oslo\n1,Rome\n", "the node '1' is given two different"),
        ("node,age,age\n1,2,3\n2,3,4\n", "two columns are headed 'age'"),
        ("1,Bonn\n2,Oslo\n3,Oslo\n4,Bonn\n", "needs a header"),
    ],
)
def test_mistakes(tmp_path, text, message):
    (file := tmp_path / "nodes.csv").write_text(text)
    with pytest.raises(sbm.InputError, match=message):
        sbm.read_graph(PATH, attributes=file)


def test_numbers_are_binned_unless_they_are_codes():
    columns = {
        "age": tuple(20 + k % 50 for k in range(200)),
        "unit": tuple(k % 40 for k in range(200)),
    }
    age, unit = (categories_of(columns, title) for title in columns)
    assert (
        age.values[:2] == ["20 to 29", "30 to 39"] and np.bincount(age.codes).tolist() == [40] * 5
    )
    assert unit.values == list(range(40))
    graph = sbm.Graph.from_edges(list(nx.cycle_graph(200).edges), attributes=columns)
    assert "age, by equal counts: 20 to 29, " in sbm.fit(graph, seed=1).summary()


def test_they_are_kept_with_a_fit(tmp_path):
    fit = sbm.fit(sbm.read_graph(PATH, attributes=FRAME), attributes=["office"], seed=1)
    fit.save(tmp_path / "fit.sbm")
    for own in (sbm.load(tmp_path / "fit.sbm"), pickle.loads(pickle.dumps(fit))):
        assert (own.graph._attributes, own.attributes) == (KNOWN, ("office",))
