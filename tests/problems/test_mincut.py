import pytest

import cohalg
import oracles
from oracles import CUT
from support import ROWS, family


def rows_with(key, largest):
    rows = [row for row in ROWS if row["paper"][key] and row["n"] <= largest]
    return pytest.mark.parametrize("row", rows, ids=lambda row: row["graph"])


@rows_with("m_qap", 250)
def test_qap_values(row):
    bound = cohalg.mincut(family(row["graph"]), row["paper"]["m_qap"], "qap")
    expected = row["recomputed"]["qap_at_m_qap"]
    assert bound.value == pytest.approx(expected, abs=1e-3)
    assert expected - 2e-3 <= bound.lower_bound <= expected + 1e-4


@rows_with("m_fix", 64)
def test_fix_values(row):
    bound = cohalg.mincut(family(row["graph"]), row["paper"]["m_fix"])
    expected = row["recomputed"]["fix_at_m_fix"]
    assert sorted(part.value for part in bound.subproblems) == pytest.approx(expected, abs=1e-3)
    assert expected[0] - 2e-3 <= bound.lower_bound <= expected[0] + 1e-4


@pytest.mark.parametrize("name", ["Q 3", "J 4 2", "K 4 2", "H 1 5", "GH 2 3", "K 3 2", "H 1 2"])
def test_the_methods_rise_and_stay_under_the_optimum(name):
    graph = family(name)
    for first in range(1, graph.n // 2 + 1):
        for second in range(first, graph.n - first + 1):
            sizes = first, second, graph.n - first - second
            eig, qap, fix = (
                cohalg.mincut(graph, sizes, method).lower_bound for method in ("eig", "qap", "fix")
            )
            assert eig - 1e-3 <= qap <= fix + 1e-3
            assert max(eig, qap, fix) <= oracles.optimum(graph.matrix(), CUT, sizes)


def test_unsolved_subproblems_count_as_zero():
    bound = cohalg.mincut(cohalg.hypercube(4), [4, 6, 6], time_limit=0)
    assert (bound.lower_bound, bound.status) == (0, "time limit")


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [([1, 2, 3], "sum to 6"), ([4, 4], "three"), ([0, 4, 4], "at least 1"), ([1.5, 2, 4.5], "int")],
)
def test_bad_sizes(sizes, cause):
    with pytest.raises(cohalg.InputError, match=cause):
        cohalg.mincut(cohalg.hypercube(3), sizes)
