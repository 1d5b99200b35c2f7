"""Small files of every kind with their right results, and real ones from public collections."""

import csv
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io

import cohalg
from support import data_path

CASES = Path(__file__).parent / "cases"
with (CASES / "expected.tsv").open() as rows:
    EXPECTED = list(csv.reader(rows, delimiter="\t"))[1:]
REFUSED = {
    "counts_zero_based.txt": "2 readings",
    "path6.tar.gz": "tar",
    "compact_cycles.g": "comma",
}


def has_width(graph, width, placed=()):
    """Try every ordering, leaving one as soon as an edge is too long."""
    left = set(graph) - set(placed)
    if len(placed) > width and left & set(graph[placed[-width - 1]]):
        return False
    return not left or any(has_width(graph, width, (*placed, v)) for v in left)


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row[0])
def test_expected_results(row):
    name, kind, points, edges, value, may_refuse = row
    read = {"graph": cohalg.read_graph, "group": cohalg.read_group}.get(kind, cohalg.read_relations)
    if name in REFUSED:
        assert may_refuse == "yes"
        with pytest.raises(cohalg.InputError, match=REFUSED[name]):
            read(CASES / name)
        return
    found = read(CASES / name)
    if kind == "group":
        assert (found.degree, found.order) == (int(points), int(value))
    elif kind == "relations":
        assert (len(found), len(np.unique(found))) == (int(points), int(value))
    else:
        assert (found.n, len(found.edges)) == (int(points), int(edges))
        graph = nx.from_scipy_sparse_array(found.adjacency)
        if name.startswith(("petersen", "r_adj")):
            assert nx.is_isomorphic(graph, nx.petersen_graph())
        else:
            assert has_width(graph, int(value))
            assert not has_width(graph, int(value) - 1)


@pytest.mark.parametrize("row", [row for row in EXPECTED if row[1] == "graph"], ids=lambda r: r[0])
def test_the_reported_format_reads_the_same_graph(row):
    if row[0] not in REFUSED:
        readings = []
        graph = cohalg.read_graph(CASES / row[0], report=readings.append)
        assert readings[0].sizes == {"vertices": graph.n, "edges": len(graph.edges)}
        assert cohalg.read_graph(CASES / row[0], format=readings[0].format) == graph


@pytest.mark.parametrize(
    ("name", "outcome"),
    {
        "A-pores_1.mtx.rnd": (30, 103),
        "DSJC125.1.col": (125, 736),
        "bipartite3x3.mtx": (6, 9),
        "example_weighted.graph": (132, 328),
        "ibm32.mtx": (32, 90),
        "karate.mat": (34, 78),
        "keller4.clq": (171, 9435),
        "lap_25.pse": (25, 72),
        "lp_afiro.rra": "rectangular, 27 x 51",
        "petersen.gexf": (10, 15),
        "petersen.gv": "DOT",
        "test.mgraph": (766, 1314),
        "west0479.rua": (479, 1889),
    }.items(),
)
def test_public_files(name, outcome):
    path = data_path("formats") / name
    if isinstance(outcome, str):
        with pytest.raises(cohalg.InputError, match=outcome):
            cohalg.read_graph(path)
    else:
        graph = cohalg.read_graph(path)
        assert (graph.n, len(graph.edges)) == outcome


@pytest.mark.parametrize("name", ["arc130.rua", "bcsstk01.rsa", "bcsstk01.rb", "can_24.psa"])
def test_harwell_boeing_equals_matrix_market(name):
    paths = data_path("formats") / name, data_path("matrices") / Path(name).with_suffix(".mtx")
    weighted = name != "arc130.rua"  # it is not symmetric
    found, known = (cohalg.read_graph(path, weighted=weighted) for path in paths)
    assert found == known
    assert not weighted or found.weights == pytest.approx(known.weights)


def test_the_bandwidth_literature():
    paths = sorted(data_path("hb113").iterdir())
    assert paths
    for path in paths:
        graph = cohalg.read_graph(path)
        if path.suffix == ".mtx":
            assert graph == cohalg.as_graph(scipy.io.mmread(path, spmatrix=False))
        else:
            assert graph == cohalg.Graph(graph.n, np.loadtxt(path, skiprows=2) - 1)
