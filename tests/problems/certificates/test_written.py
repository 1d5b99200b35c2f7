import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import oracles
from support import family

SETTINGS = st.sampled_from([("dnn", 0), ("dnn", 1), ("dnn", 2), ("three-point", 0)])


@settings(max_examples=20)
@given(oracles.qaps(5), SETTINGS, st.sampled_from([1, 1, 0.1, 2.0**40]))
def test_a_qap_certificate_proves_what_was_printed(tmp_path_factory, data, setting, scale):
    flow, distance, linear = scale * data[0], data[1], scale * data[2]
    path = tmp_path_factory.getbasetemp() / "qap.json"
    result = cohalg.qap(flow, distance, linear, method=setting[0], fix=setting[1], certificate=path)
    verdict = cohalg.verify(path)
    assert (verdict.reason, verdict.problem, verdict.basis) == ("", "qap", "checked")
    assert verdict.upper == result.upper_bound
    assert verdict.lower >= result.lower_bound - 1e-7 * scale
    best = oracles.optimum(flow, distance, [1] * len(flow), linear)
    assert verdict.lower <= best + 1e-12 * scale


@settings(max_examples=12)
@given(st.integers(4, 8), st.integers(0, 99), SETTINGS, st.data())
def test_a_partition_certificate_proves_what_was_printed(tmp_path_factory, n, seed, setting, data):
    graph = nx.gnp_random_graph(n, 0.6, seed) if seed % 2 else nx.circulant_graph(n, [1, 2])
    nx.set_edge_attributes(graph, [1, 2.5, -1][seed % 3], "weight")
    sizes = data.draw(oracles.capacities_of(n, data.draw(st.integers(1, 2 if n > 6 else 3))))
    path = tmp_path_factory.getbasetemp() / "partition.json.gz"
    result = cohalg.partition(graph, sizes, method=setting[0], fix=setting[1], certificate=path)
    verdict = cohalg.verify(path)
    assert (verdict.reason, verdict.problem, verdict.sizes) == ("", "partition", tuple(sizes))
    assert result.lower_bound - 1e-7 <= verdict.lower <= verdict.upper == result.upper_bound


@pytest.mark.parametrize("method", ["eig", "cop", "qap", "fix", "three-point"])
@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("sizes", [(5, 6, 4), (7, 8, 0)])
def test_each_cut_method_writes_a_certificate(tmp_path, method, named, sizes):
    graph = family("J 6 2") if named else cohalg.Graph(15, family("J 6 2").edges)
    bound = cohalg.mincut(graph, sizes, method, certificate=tmp_path / "cut")
    verdict = cohalg.verify(tmp_path / "cut")
    assert (verdict.reason, verdict.problem, verdict.family) == ("", "mincut", named)
    assert verdict.upper >= verdict.lower == np.ceil(bound.lower_bound) > 0


def test_a_run_with_no_time_still_certifies_what_it_has(tmp_path):
    flow, distance = np.random.default_rng(0).integers(-5, 9, (2, 6, 6))
    result = cohalg.qap(flow, distance, fix=2, time_limit=0, certificate=tmp_path / "qap")
    cohalg.mincut(family("Q 4"), (4, 6, 6), time_limit=0, certificate=tmp_path / "cut")
    assert cohalg.verify(tmp_path / "qap").lower == result.lower
    assert cohalg.verify(tmp_path / "cut").lower == 0


def test_a_path_that_cannot_be_written_is_refused_before_any_work(tmp_path):
    with pytest.raises(cohalg.InputError, match="folder does not exist"):
        cohalg.partition(family("Q 3"), (4, 4), certificate=tmp_path / "absent" / "proof")


def test_slots_can_be_alike_through_own_entries_that_cost_nothing(tmp_path):
    flow = np.random.default_rng(1).integers(0, 9, (6, 6)) * (1 - np.eye(6))
    twins = np.arange(6) // 2
    distance = np.array([[0, 1, 3], [3, 0, 1], [1, 3, 0]])[twins][:, twins] + np.diag(twins)
    result = cohalg.qap(flow, distance, fix=1, certificate=tmp_path / "qap")
    assert '"slot_generators":[[' in (tmp_path / "qap").read_text()
    assert cohalg.verify(tmp_path / "qap").lower == result.lower


def test_the_smallest_data_that_is_taken_can_be_certified(tmp_path):
    flow, distance = 1e-40 * np.random.default_rng(0).integers(0, 5, (2, 4, 4))
    result = cohalg.qap(flow, distance, certificate=tmp_path / "qap")
    assert cohalg.verify(tmp_path / "qap").lower / result.lower_bound == pytest.approx(1)


@pytest.mark.parametrize("name", [f"H 2 {10**90}", "GH 2 3 4 5 6 7 8 9 10 11 12 13 14"])
def test_eigenvalues_certify_a_family_with_long_or_many_parameters(tmp_path, name):
    graph, path = family(name), tmp_path / "proof"
    result = cohalg.bandwidth(graph, method="eig", certificate=path)
    assert cohalg.verify(path).lower == result.lower > 1
    bound = cohalg.mincut(graph, (graph.n // 2, graph.n // 2, 0), "eig", certificate=path)
    assert cohalg.verify(path).lower == pytest.approx(bound.lower_bound)


def test_a_cut_that_no_float_holds_is_refused():
    graph = family(f"H 2 {2**490}")
    with pytest.raises(cohalg.LimitError, match="edges"):
        cohalg.mincut(graph, (graph.n // 2, graph.n // 2, 0), "eig")
