import pytest

import cohalg
from cohalg.reduce.assignments import graphs
from support import family


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("K 7 3", (12, 12, 11)), ("Q 4", (6, 6, 4)), ("J 6 2", (7, 8, 0)), ("GH 2 3 4", (5, 7, 8, 4))],
)
def test_it_is_the_same_relaxation_as_in_orthonormal_coordinates(monkeypatch, name, sizes):
    build = cohalg.reduce.mincut if len(sizes) == 3 else cohalg.reduce.partition
    usual = build(family(name), sizes)
    monkeypatch.setattr(graphs, "_ORTHONORMAL_UP_TO", 0)
    other = build(family(name), sizes)
    assert other.dimension != usual.dimension or other.blocks != usual.blocks
    assert cohalg.solve(other).lower == pytest.approx(cohalg.solve(usual).lower, abs=1e-4)


@pytest.mark.parametrize(("d", "q"), [(100, 2), (30, 30), (3, 10**9)])
def test_cutting_a_huge_hamming_graph_along_one_place_is_optimal(tmp_path, d, q):
    n = q**d
    result = cohalg.partition(cohalg.hamming(d, q), [n // 2] * 2, certificate=tmp_path / "f")
    verdict = cohalg.verify(tmp_path / "f")
    assert (result.status, result.upper_bound, result.parts) == ("converged", None, None)
    assert 0.9999 * n * q / 4 < verdict.lower <= result.lower <= n * q // 4


def test_a_cut_of_a_huge_graph_is_no_weaker_than_the_eigenvalue_bound(tmp_path):
    graph = cohalg.johnson(80, 20)
    sizes = graph.n * 49 // 100, graph.n * 49 // 100, graph.n - 2 * (graph.n * 49 // 100)
    weaker = cohalg.mincut(graph, sizes, "eig").lower_bound
    cohalg.mincut(graph, sizes, "qap", certificate=tmp_path / "f")
    assert cohalg.verify(tmp_path / "f").lower > 0.9999 * weaker > 0


def test_a_part_that_rounding_would_lose_is_refused():
    graph = cohalg.johnson(2000, 4)
    with pytest.raises(cohalg.LimitError, match="billionth"):
        cohalg.partition(graph, [1, graph.n - 1])
