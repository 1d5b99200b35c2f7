"""Files that pass for a plain edge list or group, and hold another."""

import random

import networkx as nx
import numpy as np
import pytest

from cohalg import Graph, InputError, as_graph, read_graph, read_group

EDGES = [(1, 2, 7), (1, 5, 3), (2, 3, 9), (3, 4, 2), (4, 5, 8), (2, 5, 4), (4, 6, 5)]


def rows(form):
    """A line for each edge u v, which is also a b. It is edge i and has the weight w."""
    return "".join(
        form.format(u=u, v=v, w=w, i=i, a=" abcdef"[u], b=" abcdef"[v]) + "\n"
        for i, (u, v, w) in enumerate(EDGES, 1)
    )


def named_edges(graph):
    names = graph.labels or range(graph.n)
    return {frozenset((names[u], names[v])) for u, v in graph.edges.tolist()}


PLAIN = rows("{u} {v}")
WEIGHTED = rows("{u} {v} {w}")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (rows("{a} {b}."), "could be one vertex"),
        (rows("{a} {b}") + "f a.", "could be one vertex"),
        (rows("{a} {b}") + "a, c", "could be one vertex"),
        (rows("{a} {b}: {w}"), "could be one vertex"),
        (rows("edge({u},{v})."), "a bracket opens"),
        (rows("({u}, {v}): {w}"), "a bracket opens"),
        (rows("{i}. {u} {v}"), "could number the rows"),
        (rows("e{i},{u},{v}"), "could number the rows"),
        (rows("10{i} {u} {v}"), "could number the rows"),
        ("0,1,2\n1,2,3\n2,3,4\n3,4,5\n4,5,1\n", "could number the rows"),
        (rows("{i}: {u} {v}"), "before the colon"),
        (rows("{u}-{v}: {w}"), "before the colon"),
        ("7 6\n" + PLAIN, "could be a heading"),
        ("9 20\n" + PLAIN, "could be a heading"),
        ("6 7 1\n" + WEIGHTED, "could be a heading"),
        ("8 8 14\n" + WEIGHTED, "could be a heading"),
        ("4\nego alter\nann bob\nann cy\nann di\n", "could be a heading"),
        ("6 7\n" + PLAIN + "0 0\n", "end of the list"),
        ("6 7\na b\n" + PLAIN, "not a number like"),
        ("nodes 6\nedges 7\n" + PLAIN, "not a number like"),
        (PLAIN + "Total 7\n", "not a number like"),
        ("0,1\n3,4\n0,2\n2,3\n1,4\n", "could be a heading"),
        ("0\t1\t2\n0\t2\t1.0\n1\t2\t2.5\n2\t3\t1.0\n2\t4\t1.0\n", "could be a heading"),
        ("layer,n1,n2\n" + rows("1,{u},{v}"), "columns 2 and 3"),
        ("u,v,start,end\n" + rows("{u},{v},1{w},2{w}"), "two pairs of columns"),
        ("# weight source target\n" + rows("{w} {u} {v}"), "could be the header"),
        ("from,to,n\na,b,1\na,c,0\nb,a,1\nb,c,1\nc,a,0\nc,b,1\n", "line 3: every pair"),
        ("5\n2 5\n1 3\n2 4\n3 5\n4 1\n", "--format neighbours"),
        ("2 2 5\n2 1 3\n2 2 4\n2 3 5\n2 4 1\n", "--format neighbours"),
        (rows("{u} {w}.5 {v}"), "could hold the weights: name the columns"),
        (rows("{u},{w}.0,{v}"), "could hold the weights: name the columns"),
        ("% bip unweighted\n1 1\n1 2\n2 2\n2 3\n", "two-mode"),
        ("0 1 1 2 3\n1 2 3 3 4\n", "not square: name the columns"),
    ],
)
def test_refused(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(save(content))


@pytest.mark.parametrize(
    "content",
    [
        "Survey, wave 2\n" + WEIGHTED,
        "| from | to |\n|:---|---:|\n" + rows("| {u} | {v} |"),
        "from  to\n----  --\n" + PLAIN,
        "# source target weight\n" + WEIGHTED,
        "x,y,source,target\n" + rows("1{w},2{w},{u},{v}"),
        "6\n2 5\n1 3 5\n2 4\n3 5 6\n1 2 4\n4\n",
        "6\n2 2 5\n3 1 3 5\n2 2 4\n3 3 5 6\n3 1 2 4\n1 4\n",
    ],
)
def test_read(save, content):
    assert named_edges(read_graph(save(content))) == {frozenset(edge[:2]) for edge in EDGES}


@pytest.mark.parametrize("n", [12, 40, 500])
def test_a_counting_column_is_told_from_the_vertices_of_a_tree_or_a_cycle(save, n):
    rng = random.Random(n)
    tree = [(child, rng.randrange(child)) for child in range(1, n)]
    order = rng.sample(range(n), n)
    cycle = sorted(zip(order, order[1:] + order[:1], strict=True))
    for edges in (tree, cycle):
        weighted = "".join(f"{u} {v} {rng.choice([-1, 0, 5, 1000])}\n" for u, v in edges)
        assert named_edges(read_graph(save(weighted))) == set(map(frozenset, edges))
        for start in (0, 1):
            numbered = "".join(f"{i} {u} {v}\n" for i, (u, v) in enumerate(edges, start))
            with pytest.raises(InputError, match="could number the rows"):
                read_graph(save(numbered))


@pytest.mark.parametrize(("degree", "n"), [(2, 7), (2, 400), (3, 10), (4, 400)])
@pytest.mark.parametrize("start", [0, 1])
def test_rows_of_neighbours_may_start_with_the_degree(save, degree, n, start):
    graph = nx.relabel_nodes(nx.random_regular_graph(degree, n, seed=n), lambda v: v + start)
    lines = (" ".join(map(str, [degree, *graph[v]])) for v in sorted(graph))
    found = read_graph(save("\n".join(lines)), format="neighbours" if degree == 2 else None)
    assert named_edges(found) == set(map(frozenset, graph.edges))


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (WEIGHTED, "column 3 holds the weights: the edges are in columns 1 and 2"),
        (
            "u cost v\n" + rows("{u} {w} {v}"),
            "column 2 holds the weights: the edges are in columns 1 and 3",
        ),
        (",weight,u,v\n" + rows("{i},{w},{u},{v}"), "column 2 holds the weights"),
    ],
)
def test_the_column_of_the_weights_is_reported(save, content, note):
    readings = []
    graph = read_graph(save(content), weighted=True, report=readings.append)
    assert sorted(graph.weights) == sorted(w for _, _, w in EDGES)
    assert readings[0].notes[-1] == note


def test_the_header_of_pandas_is_harmless_above_its_own_edge(save):
    graph = read_graph(save("0,1\n3,4\n1,0\n1,3\n"))
    assert nx.is_isomorphic(nx.Graph(graph.edges.tolist()), nx.path_graph(4))


def test_double_quotes_keep_punctuation_in_a_name(save):
    assert read_graph(save('"Jr","Jr."\n"Jr","Sr"\n')).n == 3


@pytest.mark.parametrize("weighted", [np.ones(3), [1, 2], "cost"])
def test_weighted_is_a_flag(save, weighted):
    with pytest.raises(InputError, match="True or False"):
        read_graph(save(PLAIN), weighted=weighted)
    with pytest.raises(InputError, match="True or False"):
        as_graph(nx.path_graph(4), weighted=weighted)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("[(2,1,4,3), (3,4,1,2)]", "a cycle or a list of images"),
        ("Permutation(1, 2, 3)\n(1,2)\n", "expected a cycle"),
        ("(12)(34)\n(1,3)\n", "single digits"),
        ("  " + "".join(f"({i}, {i + 1})" for i in range(1, 21, 2)) + "\n    (21, 22)", "continue"),
    ],
)
def test_groups_refused(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_group(save(content))


def test_a_list_for_each_generator(save):
    assert read_group(save("[(1,2)]\n[(1,2,3)]\n")).generators.tolist() == [[1, 0, 2], [1, 2, 0]]


@pytest.mark.parametrize("start", [0, 1])
def test_long_lists_of_neighbours_pass_the_trial_of_their_first_rows(save, start):
    n = 9000
    rows = [[(v + step) % n + start for step in (-4000, -7, 7, 4000)] for v in range(n)]
    found = read_graph(save("\n".join(" ".join(map(str, row)) for row in rows)))
    assert found == Graph(n, [(v, (v + step) % n) for v in range(n) for step in (7, 4000)])


@pytest.mark.parametrize(
    "content",
    [
        ",22,27,14\n22,,28,26\n27,28,,11\n14,26,11,\n",
        ";3;5;16;22;28\n3;;28;11;27;6\n5;28;;4;0;28\n16;11;4;;11;24\n22;27;0;11;;18\n28;6;28;24;18;\n",
        "NaN 4 11\n4 0 20\n11 20 0\n",
        ",1,0,2.5\n1,0,3,0\n0,3,0,1\n2.5,0,1,0\n",
    ],
)
@pytest.mark.parametrize("format", [None, "matrix"])
def test_a_matrix_without_its_diagonal_does_not_lose_a_vertex(save, content, format):
    with pytest.raises(InputError, match="write 0 on the diagonal"):
        read_graph(save(content), format=format)


@pytest.mark.parametrize(
    "content",
    [
        ",22,27,14\n22,0,5,0\n27,5,0,2\n14,0,2,0\n",
        ",22,27,14\n22,,1,\n27,1,,1\n14,,1,\n",
        ",1,2,3\n1,,5,\n2,5,,2\n3,,2,\n",
        ",0.5,1.5,4\n0.5,0,5,0\n1.5,5,0,2\n4,0,2,0\n",
    ],
)
def test_numbers_may_name_the_rows_and_columns(save, content):
    assert read_graph(save(content)) == Graph(3, [(0, 1), (1, 2)])
