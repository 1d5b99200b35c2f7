"""One small graph or group in many layouts, and the layouts that must be refused."""

import bz2
import io
import lzma
import struct
import tarfile
import zlib
from functools import partial

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from cohalg import InputError, LimitError, read_graph, read_group, read_qap, read_relations

PAW = nx.Graph([(1, 2), (2, 3), (1, 3), (3, 4)])
HB = "title\n 4 1 1 2\n{} 4 4 4 0\n(5I1) (4I1) (2E8.1)\n13455\n2334\n"


def as_networkx(graph):
    return nx.from_scipy_sparse_array(graph.adjacency)


@pytest.mark.parametrize(
    ("format", "content"),
    [
        ("edges", "1 -- 2 5\n2 -- 3 5\n1 -- 3 2\n3 -- 4 1\n"),
        ("edges", "a -> b;\nb -> c;\na -> c;\nc -> d;\n"),
        ("edges", "1-2\n2-3\n1-3\n3-4\n"),
        ("edges", "1,2\n2 3\n1;3\n3 4\n"),
        ("edges", "1 2 1,5\n2 3 2\n1 3 0,5\n3 4 1\n"),
        ("edges", "v1 v2\nv2 v3\nv1 v3\nv3 v4\n"),
        ("edges", "A, J\tB, K\nB, K\tC, L\nA, J\tC, L\nC, L\tD, M\n"),
        ("edges", "a,b\na,No # 1\na,No # 2\nb,No # 1\n"),
        ("edges", "4 4\nu v\n1 2\n2 3\n1 3\n3 4\n"),
        ("edges", "My little graph\nu v w\n1 2 5\n2 3 5\n1 3 5\n3 4 5\n"),
        ("edges", "No #1,No #2\nNo #2,No #3\nNo #1,No #3\nNo #3,No #4\n"),
        ("edges", "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(0, 0) (1, 1) {}\n(1, 1) (2, 2) {}\n"),
        ("edges", "[(0, 1, None), (1, 2, None), (0, 2, None), (2, 3, None)]"),
        ("edges", "gap> UndirectedEdges(g);\n[ [ 1, 2 ], [ 2, 3 ], [ 1, \\\n3 ],\n  [ 3, 4 ] ]\n"),
        ("edges", '"1" 1 2\n"2" 2 3\n"3" 1 3\n"4" 3 4\n'),
        ("edges", '"from" "to"\n"2" 1 2\n"5" 2 3\n"6" 1 3\n"9" 3 4\n'),
        ("edges", "source target\n1 2 9\n2 3 9\n1 3 9\n3 4 9\n"),
        ("edges", "weight,a,b\n5,1,2\n7,2,3\n1,1,3\n2,3,4\n"),
        ("edges", "Unnamed: 0,a,b\n0,1,2\n1,2,3\n2,1,3\n3,3,4\n"),
        ("edges", "```\n1 2\n2 3\n1 3\n3 4\n```\n"),
        ("edges", bz2.compress(b"1 2\n2 3\n1 3\n3 4\n")),
        ("edges", lzma.compress(b"1 2\n2 3\n1 3\n3 4\n")),
        ("counted", "4 4\n0 1 1\n1 2 1\n0 2 -1\n2 3 1\n"),
        ("matrix", "A = [0 1 1 0; 1 0 1 0; 1 1 0 1; 0 0 1 0];"),
        ("matrix", "sage: G.am()\n[0 1|1 0]\n[1 0|1 0]\n[---+---]\n[1 1|0 1]\n[0 0|1 0]\n"),
        ("matrix", "gap> Display(A);\n[ [ 0, 1, 1, 0 ],\n  [ 1, 0, 1, 0 ], [1,1,0,1], [0,0,1,0] ]"),
        ("matrix", " [,1] [,2] [,3] [,4]\n[1,] 0 1 1 0\n[2,] 1 0 1 0\n[3,] 1 1 0 1\n[4,] 0 0 1 0"),
        ("matrix", "source,a,b,target\n0,1,1,0\n0,0,1,0\n0,0,0,1\n0,0,0,0\n"),
        ("matrix", "Graph 7\n . 1 1 .\n 1 . 1 .\n 1 1 . 1\n . . 1 .\n"),
        (
            "mtx",
            "%%MatrixMarket matrix coordinate pattern general\n4 4 4\n1 2 1\n2 3 1\n1 3 1\n3 4 1",
        ),
        (
            "gml",
            "graph\n[ directed 0 "
            + "".join(f"node [ id {v} ] " for v in PAW)
            + "".join(f"edge [ source {u} target {v} ] " for u, v in [*PAW.edges, (2, 1)])
            + "]",
        ),
        ("adjlist", "1 2 3\n2 1 3\n3 1 2 4\n4 3\n"),
        ("adjlist", "Graph 1, order 4.\n  0 : 1 2;\n  1 : 0 2;\n  2 : 0 1\n    3;\n  3 : 2;\n"),
        ("adjlist", "{'a': ['b', 'c'], 'b': ['c'], 'c': ['d']}"),
        ("neighbours", "[ [ 2, 3 ], [ 1, 3 ], [ 1, 2, 4 ], [ 3 ] ]"),
        ("metis", "% weights\n4 4 11\n9 2 1 3 1\n9 1 1 3 1\n9 1 1 2 1 4 1\n9 3 1\n"),
        ("digraph6", "&CW`?\n"),
        ("hb", HB.format("PSA")),
        ("pajek", '*Vertices 4\n1 "a"\n2 "a"\n*Arcs\n1 2\n*Edgeslist\n3 1 2 4\n'),
        ("pajek", "*Vertices 4\n*Matrix\n0 1 1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n"),
    ],
)
def test_the_paw(save, format, content):
    readings = []
    graph = read_graph(save(content), report=readings.append)
    assert nx.is_isomorphic(as_networkx(graph), PAW)
    assert readings[0].format == format


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0,5,6\n1,5,7\n2,7,8\n3,6,8\n", "could number the rows"),
        ("source target\n1 2 5\n2 3 5\n3 4 7\n4 5 2\n", "one title short"),
        ("0,1\n1,2\n2,3\n1,3\n", "could be a heading"),
        ("4 9\n1 2\n2 3\n3 4\n4 1\n1 3\n", "could be a heading"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "3 readings"),
        ("[[2,4],[1,3],[2,4],[1,3]]", "--format neighbours"),
        ("e 1 2\ne 2 3\ne 3 4\ne 4 1\n", "stands in every row"),
        ("12\n23\n34\n", "two vertices"),
        ("x # y,a\na,b\nb,c\n", "put # before a title"),
        ("4 3\n10 20\n20 30\n30 40\n", "could be a heading"),
        ("a: b 0.5\nb: a 0.5\n", "neighbour's number"),
        ("from,to\nid,id\n1,2\n2,3\n", "not a number like the vertices below"),
        ("a,b\n#1,b\nb,c\n", "could start a comment"),
        ("# GMT Mon Jan 1\na #1 b\nb\n", "could start a comment"),
        ("New York Boston\nRome Oslo\nOslo Bern\n", "has 3 cells"),
        ("a b,c\nd e,f\n", "commas or spaces"),
        ("from,to\n1,2\n2,NA\n", "missing value"),
        ("from,to\n1,2\nfrom,to\n3,4\n", "repeated"),
        (",x,y,z,w\na,0,1,0,0\nb,1,0,1,1\nc,0,1,0,1\nd,0,0,1,0\n", "different names"),
        (",V1,V2,V3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n4,0,0,1\n", "not square"),
        ("[[0 1 ... 0]\n [1 0 ... 1]\n [0 1 ... 1]\n [0 1 ... 0]]", "finite number"),
        ("p edge 4 4\ne 1 2\ne 2 1\n", "ends after 2 entries"),
        (HB.format("PSA")[:-3], "line 6"),
        ("/* a */ digraph G { a -> b }", "DOT"),
        ('{"directed": false, "nodes": []}', "JSON"),
        ("1 a\n2 b\n#\n1 2\n", "Trivial Graph Format"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>\n<graphml>&a;</graphml>', "entities are never expanded"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><gexf>&a;</gexf>'.encode("utf-16"), "entities"),
        (
            '<graphml><graph><node id="a"><graph><node id="b"/></graph></node></graph></graphml>',
            "nested",
        ),
    ],
)
def test_refusals(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(save(content))


@pytest.mark.parametrize(
    "content",
    ["0 1 0 0\n1 0 1 0\n0 1 0 1\n", "1 2 3 4\n2 3\n3 4\n", "New York Rome\nLe Mans Rome\n"],
)
def test_no_flag_is_advised_that_would_misread(save, content):
    with pytest.raises(InputError) as error:
        read_graph(save(content))
    assert "--format" not in str(error.value)


def test_a_tar_archive_is_named(save):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.mtx"))
    with pytest.raises(InputError, match="tar archive"):
        read_graph(save(packed.getvalue()))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "5 2\n\n4\n5\n2\n3\n"),
        ("a.txt", "5 2\n4 2 1\n5 3 1\n"),
        ("a.rnd", "5 5 2\n4 2\n5 3\n"),
        ("a.mtx", "5 5 2\n4 2 0\n5 3 0\n"),
        ("a.txt", "1:\n2: 4\n3: 5\n4:\n5:\n"),
        ("a.txt", "t\n3 1 1 1\nrsa 5 5 2\n(6I2) (2I2) (2E8.1)\n 1 1 2 3 3 3\n 4 5\n 0.0 0.0\n"),
    ],
)
def test_order_isolated_vertices_and_stored_zeros_are_kept(save, name, content):
    graph = read_graph(save(content, name))
    assert (list(graph.labels), graph.edges.tolist()) == ([1, 2, 3, 4, 5], [[1, 3], [2, 4]])


@pytest.mark.parametrize(
    "content",
    [
        HB.format("RSA") + " 1.0E+00-2.0D+00\n 3.0+000 4.0E+00\n",
        "4 4 1\n2 1 3 -2\n1 1 3 3\n1 -2 2 3 4 4\n3 4\n",
        "*Vertices 4\n*Edges\n1 2\n1 3 -2\n2 3 3 c Red\n3 4 4\n",
        '"";"V1";"V2";"V3"\n"1";1;2;1\n"2";1;3;-2\n"3";2;3;3,0\n"4";3;4;4\n',
        "a 2\nb {}\nc {'weight': -2}\nb 1\nc {'weight': 3}\nc 1\nd {'weight': 4}\nd 0\n",
    ],
)
def test_weights(save, content):
    assert read_graph(save(content), weighted=True).weights.tolist() == [1, -2, 3, 4]


def test_several_graphs_of_adjacency_lists(save):
    path = save("1: 2\n2: 1\n\n1: 2 3\n2: 1\n3: 1\n")
    assert [read_graph(path, index=index).n for index in (0, 1)] == [2, 3]
    with pytest.raises(InputError, match="holds 2 graphs"):
        read_graph(path)


@pytest.mark.parametrize("packed", [False, True])
def test_matlab(save, packed):
    matrix = sparse.csc_array(nx.to_scipy_sparse_array(PAW), dtype=float)
    problem = {"name": "paw", "id": 7, "A": matrix, "Zeros": matrix * 0, "notes": [[1, 2]]}
    scipy.io.savemat(path := save(b"", "a.mat"), {"Problem": problem}, do_compression=packed)
    assert nx.is_isomorphic(as_networkx(read_graph(path)), PAW)
    scipy.io.savemat(path, {"n": 3, "A": np.eye(3), "B": matrix}, do_compression=packed)
    assert read_graph(path, index=1).n == 4
    with pytest.raises(InputError, match=r"2 square matrices \(A, B\)"):
        read_graph(path)
    scipy.io.savemat(path, {"R": [[0, 1], [1, 0]]}, do_compression=packed)
    assert read_relations(path).tolist() == [[0, 1], [1, 0]]


def test_matlab_limits(save):
    scipy.io.savemat(path := save(b"", "a.mat"), {"A": sparse.csc_array((2 * 10**6, 1))})
    bomb = zlib.compress(bytes(80 * 2**20))
    for content in (
        data := path.read_bytes(),
        data[:128] + struct.pack("II", 15, len(bomb)) + bomb,
    ):
        with pytest.raises(LimitError):
            read_graph(save(content))


@pytest.mark.parametrize(
    "content",
    [
        "gap> G := Group((1,2)(3,4),(1,3));\nGroup([ (1,2)(3,4), (1,3) ])\ngap> ",
        "gap> G := Stabilizer(H, 5);;\ngap> GeneratorsOfGroup(G);\n[ (1,2)(3,4), (1,3) ]",
        "a := (1,2)\n(3,4);\nb := (1,3);\nunused := (1,2);\nG := Group(a, b);",
        "gens := [ (1,2)(3,4), (1,3) ];\nG := Group(gens);",
        "sage: G.gens()\n((1,2)(3,4), (1,3))",
        "G = PermutationGroup([[(1,2),(3,4)], (1,3)])",
        "PermutationGroup(['(1,2)(3,4)', '(1,3)'])",
        "Group([PermList([2,1,4,3]), PermList([3,2,1])])",
        "[[1,0,3,2], [2,1,0,3]]",
    ],
)
def test_groups_as_gap_and_sage_print_them(save, content):
    assert read_group(save(content)).generators.tolist() == [[1, 0, 3, 2], [2, 1, 0, 3]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("G := Group((1,2));\nH := Group((2,3));", "line 2: the file holds a second group"),
        ("[(1,2),(3,4)]\n[(1,3,5)]", "line 2: the file holds a second group or list"),
        ("[[1,2,3,4],[1,2]]", "differ in length"),
        ("[2,2,1]", "no list of images"),
        ("Group((1,2)*(2,3))", "expected a cycle"),
        ("Group(a, b)", "expected a cycle"),
    ],
)
def test_groups_with_two_readings(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_group(save(content))


def test_a_qap_has_one_kind_of_comma(save):
    readings = []
    flow, distance, _ = read_qap(save("Plant\n2\n0 1,5\n1,5 0\n0 2\n2 0\n"), report=readings.append)
    assert (flow[0, 1], distance[0, 1]) == (1.5, 2)
    assert readings[0].notes == ("skipped line 1, the title 'Plant'",)
    assert read_qap(save("2\n0,15\n15,0\n0,2\n2,0\n"))[0][0, 1] == 15


@pytest.mark.parametrize(
    ("read", "content"),
    [
        (read_qap, "1\n1\n{}\n"),
        (partial(read_graph, weighted=True), "a b 1\nb c 1\nc d {}\n"),
        (partial(read_graph, weighted=True), "1 2 1\n1 3 1\n1 4 -{}\n1 5 1\n"),
        (
            partial(read_graph, weighted=True),
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 {}",
        ),
        (read_relations, "0 1\n\n{} 0\n"),
    ],
)
def test_no_integer_is_rounded(save, read, content):
    read(save(content.format(2**53)))
    with pytest.raises(InputError, match=r"line 3: '9007199254740993' is past 2\^53"):
        read(save(content.format(2**53 + 1)))


@pytest.mark.parametrize(
    ("read", "content"),
    [
        (lambda path: read_qap(path)[0][1], "2\n0 {0}\n{0} {1}\n0 1\n1 0\n"),
        (lambda path: read_graph(path, weighted=True).weights, "u;v;w\na;b;{0}\nb;c;{1}\n"),
        (
            lambda path: read_graph(path, weighted=True).weights,
            ";a;b;c\na;0;{0};0\nb;{0};0;{1}\nc;0;{1};0\n",
        ),
    ],
)
def test_a_point_beside_decimal_commas_could_mark_thousands(save, read, content):
    for cells in [("1.5", "1.200"), ("1,5", "1,2"), ("1,5", "1.20"), ("1.500", "1.200")]:
        assert read(save(content.format(*cells))).tolist() == [1.5, 1.2]
    with pytest.raises(InputError, match=r"line 3: .*'1\.200' could mark thousands"):
        read(save(content.format("1,5", "1.200")))


def test_a_missing_weight_is_reported(save):
    readings = []
    path = save("from,to,weight\na,b,2\nb,c,\nc,d\nd,e,3\n")
    assert read_graph(path, weighted=True, report=readings.append).weights.tolist() == [2, 1, 1, 3]
    assert readings[0].notes[-1] == "took 1 for the missing weight on line 3 and 1 more"


def test_a_bad_first_entry_is_not_taken_for_the_name_of_a_row(save):
    with pytest.raises(InputError, match="line 1: expected a finite number, not 'NaN'"):
        read_relations(save("NaN,1,2,1\n1,0,1,2\n2,1,0,1\n1,2,1,0\n"))


@pytest.mark.parametrize("name", ["a.graph", "a.rnd"])
def test_a_cut_file_with_counts_is_not_taken_for_an_edge_list(save, name):
    with pytest.raises(InputError, match=r"5 edges make 10|announces 5"):
        read_graph(save("5 5\n2 5\n1 3\n2 4\n", name))
    assert read_graph(save("1 2\n2 3\n3 4\n", name)).n == 4


@pytest.mark.parametrize("content", ["s := AssociationScheme({});", "A scheme\nof order two\n{}"])
def test_relations_in_a_call_or_under_titles(save, content):
    assert read_relations(save(content.format([[0, 1], [1, 0]]))).tolist() == [[0, 1], [1, 0]]
