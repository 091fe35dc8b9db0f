import networkx as nx
import numpy as np
import pytest
from file_samples import betti, read, saved

import specseq as ss

SQUARE = "0 1 5\n0 2 5\n1 3 5\n2 3 7\n"
CSV = SQUARE.replace(" ", ",")
NAMED = CSV.translate({48 + i: name for i, name in enumerate(["New York", "Rome", "NA", "Oslo"])})
GRAPH = nx.parse_edgelist(SQUARE.splitlines(), nodetype=int, data=[("weight", float)])


def numbered(first):
    return "".join(f"{i},{line}\n" for i, line in enumerate(CSV.splitlines(), first))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("w.edgelist", SQUARE),
        ("w.edges.txt", "A square\nu v w\n" + SQUARE),
        ("w.edgelist", SQUARE + "3 2 9\n1 0 5\n"),
        ("w.edgelist", "2 3 8\n" + SQUARE),
        ("w.edgelist", NAMED),
        *(("w.edgelist", title + NAMED) for title in ("sep=,\n", "A square,,\n,,\n")),
        ("w.edgelist", NAMED.replace("Rome", "Rome&nbsp;", 2).replace("Oslo", '"Oslo,\nNorway"')),
        ("w.edgelist", NAMED.replace("Rome", "Köln", 1).replace("Rome", "Ko\u0308ln").encode() + b"# \xe9\n"),
        ("w.edgelist", "city,other city,km\n" + NAMED),
        ("w.edgelist", ",u,v,w\n" + numbered(0)),
        ("w.edgelist", ",0,1,2\n" + numbered(0)),
        ("w.edgelist", saved(lambda file: nx.write_edgelist(GRAPH, file))),
        ("w.edgelist", saved(lambda file: np.savetxt(file, np.loadtxt(SQUARE.splitlines())))),
        ("w.csv", "source,target,weight\n" + CSV),
        ("w.csv", "source,target,value\n" + NAMED),
        ("w.csv", ",from,to,weight\n" + numbered(0)),
        ("w.csv", "Id,Source,Target,Weight,Type,Year\n" + numbered(1).replace("\n", ",Undirected,1999\n")),
        ("w.txt", "# A graph\n# FromNodeId\tToNodeId\tWeight\n" + SQUARE),
    ],
)
def test_a_weighted_square(name, content):
    graph = read(content, name)
    assert type(graph) is ss.SimplicialComplex and len(graph) == 8
    assert graph.barcode(1).tolist() == [[7, np.inf]] and graph.barcode(0).tolist() == [[0, 5]] * 3 + [[0, np.inf]]


@pytest.mark.parametrize(
    ("name", "content", "vertices"),
    [
        ("a.edgelist", "# source target\n1 2\n2 1\n2 10\n10 1\n", [1, 2, 10]),
        ("a.edgelist", "a b\nb c\nc a\n", ["a", "b", "c"]),
        ("a.edgelist", "u v\nv w\nw u\n", ["u", "v", "w"]),
        ("a.edgelist", "node1 node2\nnode2 node3\nnode3 node1\n", ["node1", "node2", "node3"]),
        ("a.edgelist", "a b\nb 1\n1 a\n", ["1", "a", "b"]),
        ("a.edgelist", "a b\nb 1\n1 2\n2 a\n1 2\n", ["1", "2", "a", "b"]),
        ("a.edgelist", "0 1 {}\n1 2 {'colour': 'red'}\n2 0 {}\n", [0, 1, 2]),
        ("a.edgelist", "first second\n0 1\n1 2\n2 0\n", [0, 1, 2]),
        ("a.csv", "source,target\nsource,b\nb,sink\nsink,source\n", ["b", "sink", "source"]),
        ("a.edgelist", "u v\nv1 v2\nv2 v3\nv3 v1\n", ["v1", "v2", "v3"]),
        ("a.csv", "source,target\na,b\nb,c\nc,a\n", ["a", "b", "c"]),
        ("a.csv", "Source;Target;Type\n0;1;x\n1;2;y\n2;0;z\n", [0, 1, 2]),
    ],
)
def test_a_cycle_without_weights(name, content, vertices):
    graph = read(content, name)
    assert graph.vertices.tolist() == vertices and graph.barcode(1).tolist() == [[0, np.inf]]


def test_a_bare_table_stays_points():
    for title in ("", "u v w\n", "from Rome to\n", "Shots from source at target\n"):
        assert read(title + SQUARE, "w.txt").shape == (4, 3)
    assert read("source,target,x\n" + CSV, columns=["x"]).shape == (4, 1)
    assert betti(read(SQUARE, "w.txt", format="edges")) == [1, 1, 0]


def test_columns_choose_the_weight():
    content = "source,target,year,size\n" + CSV.replace("\n", ",2\n")
    with pytest.raises(ss.FormatError, match="--columns 0,1,2"):
        read(content)
    for columns, birth in (("source,target,year", 7), ([0, 1, 3], 2), ("0,1", 0)):
        assert read(content, columns=columns).barcode(1).tolist() == [[birth, np.inf]]


def test_a_total_is_left_out():
    with pytest.warns(UserWarning, match="line 6: left out 'Total'"):
        assert len(read(f"source,target,weight\n{CSV}Total,,22\n")) == 8


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 1\n2 2\n", "line 2: the graph has a self-loop at 2"),
        ("a b 1\nb b 2\n", "line 2: the graph has a self-loop at 'b'"),
        ("0 1 1\n1 2\n2 3 1\n", "line 2: there are 2 values"),
        ("0 1\n2\n", "line 2: an edge is two"),
        ("0,1,1\n1,2,\n", "line 2: value 3 is missing"),
        ("a,b,\nb,c,1\nc,d,2\n", "line 1: value 3 is missing"),
        ("a,b,oops\nb,c,1\nc,a,2\n", "line 1: value 3"),
        ("0,1,1\n1,,2\n", "line 2: a vertex is missing"),
        ("0 1 1\n1 NA 2\n", "line 2: a vertex is missing"),
        ("0.5 1 2\n1 2 3\n", "line 1: a vertex is a whole number"),
        ("0,1\n1,#REF!\n", "line 2: a vertex is missing"),
        ("0;1\n1;1 003\n", "line 2: .*without spaces"),
        ("0 1 inf\n", "line 1: a weight must be finite"),
    ],
)
def test_errors_give_the_line(content, message):
    with pytest.raises(ss.FormatError, match=message):
        read(content, "a.edgelist")
