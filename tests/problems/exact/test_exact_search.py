import json
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import cohalg
import oracles
from cohalg.problems.exact import file
from cohalg.problems.exact.cliques import promising_packing
from cohalg.problems.exact.search import ExactSearch
from cohalg.problems.search import termwise_bound
from cohalg.reduce.assignments.quadratic import collapse
from support import family

WITH_FIXTURES = {"suppress_health_check": [HealthCheck.function_scoped_fixture]}
PRODUCTS = np.random.default_rng(3).integers(0, 9, (2, 7, 7))


def proved(solve, path, *problem, **keywords):
    """Solve, and check the certificate against the result."""
    path.unlink(missing_ok=True)
    result = solve(*problem, method="exact", certificate=path, time_limit=math.inf, **keywords)
    verdict = cohalg.verify(path)
    assert (verdict.reason, result.optimal, result.status) == ("", True, "optimal")
    assert (verdict.lower, verdict.upper) == (result.lower_bound, result.upper_bound)
    assert result.upper_bound <= math.nextafter(result.lower_bound, math.inf)
    return result


def check_qap(path, flow, distance, linear, **keywords):
    result = proved(cohalg.qap, path, flow, distance, linear, **keywords)
    best, p = oracles.optimum(flow, distance, [1] * len(flow), linear), result.permutation
    cost = (flow * distance[np.ix_(p, p)]).sum() + linear[np.arange(len(p)), p].sum()
    assert [result.lower_bound, cost] == pytest.approx([best, best], rel=1e-14, abs=1e-12)


@settings(max_examples=8)
@given(oracles.qaps(8), st.sampled_from([1, 1, 0.1, 2.0**40]))
def test_a_qap_is_solved_as_by_brute_force(tmp_path_factory, data, scale):
    path = tmp_path_factory.getbasetemp() / "exact.json"
    check_qap(path, scale * data[0], data[1], scale * data[2])


@settings(max_examples=12, **WITH_FIXTURES)
@given(oracles.qaps(6))
def test_the_tree_alone_finds_the_optimum(tmp_path, feeble, data):
    check_qap(tmp_path / "exact.json", *data, solver="admm")


@settings(max_examples=20, **WITH_FIXTURES)
@given(st.integers(4, 8), st.integers(0, 99), st.data())
def test_a_partition_is_solved_as_by_brute_force(tmp_path, feeble, n, seed, data):
    graphs = [nx.gnp_random_graph(n, 0.6, seed), nx.cycle_graph(n), nx.circulant_graph(n, [1, 2])]
    graph = [*graphs, nx.hypercube_graph(3), nx.complete_bipartite_graph(3, 3)][seed % 5]
    nx.set_edge_attributes(graph, [1, 2.5, -1][seed % 3], "weight")
    sizes = data.draw(oracles.capacities_of(len(graph), data.draw(st.sampled_from([1, 2, 2, 3]))))
    result = proved(cohalg.partition, tmp_path / "exact.gz", graph, sizes, solver="admm")
    slots = (1 - np.eye(len(sizes))) / 2
    assert result.lower_bound == oracles.optimum(nx.to_numpy_array(graph), slots, sizes)


def test_three_point_closes_what_dnn_leaves_open(tmp_path):
    result = proved(cohalg.partition, tmp_path / "proof", family("H 3 3"), [14, 13])
    assert (result.lower, result.nodes) == (26, 1)


def test_reflections_are_found_in_any_numbering_and_resume(tmp_path, feeble):
    graph, path = family("J 7 2"), tmp_path / "proof"
    shuffled = cohalg.Graph(21, np.random.default_rng(1).permutation(21)[graph.edges])
    result = proved(cohalg.partition, path, shuffled, [11, 10], solver="admm")
    assert (result.lower, '"sorted"' in path.read_text()) == (40, True)
    again = cohalg.partition(shuffled, [11, 10], method="exact", resume=path, time_limit=0)
    assert (again.optimal, again.nodes, cohalg.verify(path).lower) == (True, result.nodes, 40)


@pytest.mark.parametrize("seed", range(6))
def test_cliques_bound_flows_on_a_cube(tmp_path, feeble, seed):
    rng, flow = np.random.default_rng(seed), np.zeros((8, 8))
    for size in (3, 3, 5):
        members = rng.choice(8, size, replace=False)
        flow[np.ix_(members, members)] += rng.integers(1, 3)
    cube = nx.floyd_warshall_numpy(nx.hypercube_graph(3)) - seed % 2
    problem = collapse(flow, cube, None).problem
    packing, promise = promising_packing(problem, 0, math.inf)
    least = {m: oracles.optimum(*tables(packing.inside(m))) for m in packing.sizes}
    best = oracles.optimum(*tables(problem), problem.linear)
    assert termwise_bound(problem) < packing.above(least) <= min(best, promise)
    if seed < 2:
        assert proved(cohalg.qap, tmp_path / "proof", flow, cube).lower == best


def tables(problem):
    return problem.items, problem.slots, problem.capacities


def test_each_state_of_the_certificate_is_true_and_resumes(tmp_path, feeble, monkeypatch):
    monkeypatch.setattr(file, "_REST", 0)
    path, states = tmp_path / "proof", {}

    def copy(step):
        states[step.done] = step, path.read_text()

    whole = proved(cohalg.qap, path, *PRODUCTS, progress=copy)
    assert whole.lower == oracles.optimum(*PRODUCTS, [1] * 7)
    lowers = [step.lower for step, _ in states.values()]
    assert lowers == sorted(lowers)
    assert len(states) > 6
    for nodes, (step, text) in list(states.items())[:: len(states) // 3]:
        path.write_text(text)
        assert cohalg.verify(path).lower == step.lower <= whole.lower
        idle = cohalg.qap(*PRODUCTS, method="exact", resume=path, time_limit=0)
        assert (idle.lower, idle.upper_bound) == (step.lower, step.upper)
        assert idle.nodes >= nodes
        resumed = cohalg.qap(*PRODUCTS, method="exact", resume=path)
        assert cohalg.verify(path).lower == resumed.lower == whole.lower


def test_a_solution_that_arrives_during_a_write_leaves_the_file_valid(tmp_path, monkeypatch):
    upper, better = ExactSearch.upper.fget, np.arange(7)[::-1]

    def overtaken(search):
        search._growth.offer(better)
        return upper(search)

    def checked(*arguments):
        write(*arguments)
        assert cohalg.verify(tmp_path / "proof").reason == ""

    write = file.TreeFile.write
    monkeypatch.setattr(ExactSearch, "upper", property(overtaken))
    monkeypatch.setattr(file.TreeFile, "write", checked)
    ramp = np.diag(np.arange(7))
    result = cohalg.qap(ramp, ramp, method="exact", certificate=tmp_path / "proof", time_limit=0)
    assert result.upper_bound == better @ np.arange(7)


def test_a_shorter_run_leaves_the_better_certificate(tmp_path):
    whole = proved(cohalg.qap, tmp_path / "proof", *PRODUCTS)
    short = cohalg.qap(*PRODUCTS, method="exact", certificate=tmp_path / "proof", time_limit=0)
    assert (short.optimal, short.status, short.nodes) == (False, "time limit", 0)
    assert "1 case is open" in short.note
    verdict = cohalg.verify(tmp_path / "proof")
    assert verdict.lower == verdict.upper == whole.lower > short.lower


def test_only_a_true_tree_of_this_problem_is_resumed(tmp_path):
    path, cube = tmp_path / "proof", family("Q 3")
    cohalg.partition(cube, [4, 4], certificate=path)
    with pytest.raises(cohalg.InputError, match="no tree to resume"):
        cohalg.partition(cube, [4, 4], method="exact", resume=path)
    proved(cohalg.partition, path, cube, [4, 4])
    for other in [(cube, [3, 5]), (nx.cycle_graph(8), [4, 4])]:
        with pytest.raises(cohalg.InputError, match="another problem"):
            cohalg.partition(*other, method="exact", resume=path)
    with pytest.raises(cohalg.InputError, match="another problem"):
        cohalg.qap(*PRODUCTS, method="exact", resume=path)
    with pytest.raises(cohalg.InputError, match="only the method exact"):
        cohalg.partition(cube, [4, 4], resume=path)
    with pytest.raises(cohalg.InputError, match="leave out fix"):
        cohalg.partition(cube, [4, 4], method="exact", fix=1)
    path.write_text(damaged := json.dumps({**json.loads(path.read_text()), "lower": 5}))
    with pytest.raises(cohalg.InputError, match="not a valid certificate"):
        cohalg.partition(cube, [4, 4], method="exact", resume=path)
    assert path.read_text() == damaged


def test_a_model_past_the_memory_limit_is_refused():
    with pytest.raises(cohalg.LimitError):
        cohalg.qap(*PRODUCTS, method="exact", memory_limit=1000)
