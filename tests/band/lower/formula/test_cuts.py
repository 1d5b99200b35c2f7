import dataclasses
import itertools
import math

import networkx as nx
import numpy as np
import pytest
from pysat.solvers import Gluecard4

import cohalg
from cohalg.band.board import Board
from cohalg.band.certificates.transcript import transcribe
from cohalg.band.lower.formula import encoding, refinement
from cohalg.band.lower.formula.breaking import break_symmetry
from cohalg.band.proofs import FormulaProof
from cohalg.certify.formula import check_formula
from small_graphs import sample
from support import family


def connected(count):
    for graph, bandwidth in sample(count):
        if len(Board(graph, None).widest().vertices) == graph.n:
            yield graph, bandwidth


def relabelled(graph, seed=0):
    return cohalg.Graph(graph.n, np.random.default_rng(seed).permutation(graph.n)[graph.edges])


def refuted(graph, question):
    """The prover's verdict, which must be the checker's too."""
    verdict = encoding.decide(graph, question, 60, math.inf) is False
    proof = transcribe(np.arange(graph.n), question) | {"cuts": list(question.cuts)}
    try:
        check_formula(proof, graph.matrix() > 0, question.width + 1, lambda step: None)
    except cohalg.InputError as error:
        assert "has a model" in str(error) and not verdict
    else:
        assert verdict
    return verdict


def least_neighbourhoods(graph):
    """For each t, the least size of t vertices with their neighbours, by brute force."""
    sets = np.arange(1 << graph.n)[:, None] >> np.arange(graph.n) & 1
    sizes = (sets @ (graph.matrix() + np.eye(graph.n)) > 0).sum(axis=1)
    return [int(sizes[sets.sum(axis=1) == t].min()) for t in range(graph.n + 1)]


def test_one_cut_is_the_isoperimetric_problem():
    products = [(relabelled(family(name)), None) for name in ("Q 3", "H 2 3", "GH 2 2 3", "J 5 2")]
    for graph, _ in [*connected(25), *products]:
        least, breaking = least_neighbourhoods(graph), break_symmetry(graph, math.inf)
        for t in range(1, graph.n - 1):
            for width in {least[t] - t - 1, least[t] - t} & {*range(1, graph.n - t)}:
                question = FormulaProof(width, breaking, (t,), counted=t % 2 == 1)
                assert refuted(graph, question) == (least[t] > t + width), graph.name


def test_no_cuts_refute_the_bandwidth_and_all_of_them_refute_less():
    rng = np.random.default_rng(0)
    known = {"Q 4": 7, "H 2 4": 9, "J 6 3": 13, "GH 2 3 3": 9}
    graphs = [(relabelled(family(name)), width) for name, width in known.items()]
    graphs.append((relabelled(cohalg.as_graph(nx.grid_2d_graph(4, 4))), 4))
    for graph, bandwidth in [*connected(25), *graphs]:
        breaking = break_symmetry(graph, math.inf)
        unsorted = dataclasses.replace(breaking, generators=breaking.generators[:0], stabilizers={})
        closed = dataclasses.replace(unsorted, closed=True)
        for kind, counted in ((breaking, False), (closed, True)):
            if bandwidth > 1:
                cuts = refinement.all_cuts(graph, bandwidth - 1)
                assert refuted(graph, FormulaProof(bandwidth - 1, kind, cuts, counted)), graph.name
            every = refinement.all_cuts(graph, bandwidth)
            for count in {1, 2, 3, len(every)} if every else ():
                for cuts in {every[:count], tuple(rng.permutation(every)[:count].tolist())}:
                    question = FormulaProof(bandwidth, kind, cuts, counted, nested=count == 3)
                    assert not refuted(graph, question), graph.name


@pytest.mark.parametrize(
    ("name", "reflections", "symmetries"),
    [("Q 6", 6, 2), ("H 3 4", 9, 12), ("J 8 4", 7, 4), ("J 9 3", 8, 2), ("GH 3 3 4", 7, 4)],
)
def test_a_relabelled_graph_has_the_simple_reflections_of_its_coxeter_group(
    name, reflections, symmetries
):
    for graph in (family(name), relabelled(family(name))):
        breaking = break_symmetry(graph, math.inf)
        assert (len(breaking.reflections), len(breaking.symmetries) + 1) == (
            reflections,
            symmetries,
        )


def test_a_kept_solver_does_not_answer_for_another_formula(monkeypatch):
    """An equal graph with a smaller group gets exact levels, and the whole group closed ones."""
    graph = cohalg.hypercube(3)
    plain = graph.with_group(cohalg.PermutationGroup([np.arange(8)]))
    exact, closed = (FormulaProof(3, break_symmetry(g, math.inf), (2, 3)) for g in (plain, graph))
    assert plain == graph and closed.breaking.closed and not exact.breaking.closed
    monkeypatch.setattr(encoding, "_undecided", {})
    monkeypatch.setattr(Gluecard4, "solve_limited", lambda solver, expect_interrupt: None)
    for question in (exact, closed, closed):
        assert encoding.decide(graph, question, 60, math.inf) is None
    assert len(encoding._undecided) == 2


def test_the_cuts_grow_until_they_are_all():
    graph, width = cohalg.hypercube(7), 42
    steps = [refinement.middle_cuts(graph, width)]
    while steps[-1] != refinement.all_cuts(graph, width):
        steps.append(refinement.more_cuts(graph, width, steps[-1], [np.arange(graph.n)]))
    assert len(steps) > 2 and all({*few} < {*more} for few, more in itertools.pairwise(steps))


def test_a_run_of_cuts_refutes_what_its_centre_does_not():
    graph, width = cohalg.hamming(3, 6), 100
    breaking, runs = break_symmetry(graph, math.inf), refinement.cut_runs(graph, width)
    assert all(1 <= t < graph.n - width for run in runs for t in run)
    run = next(run for run in runs if refuted(graph, FormulaProof(width, breaking, run)))
    assert not refuted(graph, FormulaProof(width, breaking, run[:1]))


@pytest.mark.parametrize(("name", "bandwidth"), [("Q 7", 43), ("H 3 4", 31)])
def test_a_few_cuts_settle_a_relabelled_product(name, bandwidth, tmp_path):
    graph, path = relabelled(family(name)), tmp_path / "proof.json"
    result = cohalg.bandwidth(graph, "exact", heuristic="rcm", certificate=path, jobs=1)
    assert result.lower == result.upper == cohalg.verify(path).lower == bandwidth
