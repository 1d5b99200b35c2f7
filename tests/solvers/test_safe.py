import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import oracles
from cohalg.reduce import Assignment, assignment
from cohalg.solvers.safe import Multipliers, safe_bound
from oracles import CUT

GARBAGE = [np.nan, np.inf, -np.inf, 1e308, -1e308, 1e99, -1e99, 1e17, -1.0, 5e-324]


def cut_model(graph, sizes):
    return assignment(Assignment(graph.matrix(), CUT, sizes), graph.group)


@settings(max_examples=40)
@given(oracles.planted(), st.data())
def test_any_multipliers_give_a_true_bound(planted, data):
    group, items = planted
    sizes = data.draw(oracles.capacities_of(len(items), 3))
    model = assignment(Assignment(items, CUT, sizes), group)
    best, good = oracles.optimum(items, CUT, sizes), cohalg.solve(model)._multipliers
    rng = np.random.default_rng(data.draw(st.integers(0, 999)))
    for noise in (1e-12, 1e-6, 1e-2, 1, 1e6, 1e15):
        entries = good.entries + noise * rng.standard_normal(model.dimension)
        equations = good.equations + noise * rng.standard_normal(1)
        assert safe_bound(model, Multipliers(entries, equations, np.zeros(0))) <= best
    for value in GARBAGE:
        entries = np.where(rng.random(model.dimension) < 0.3, value, good.entries)
        assert safe_bound(model, Multipliers(entries, np.array([value]), np.zeros(0))) <= best


@pytest.mark.parametrize("solver", ["clarabel", "admm"])
def test_an_integer_optimum_is_never_passed(solver):
    bound = cohalg.solve(cut_model(cohalg.hamming(1, 7), [2, 3, 2]), solver, tolerance=1e-9)
    assert 6 - 1e-6 < bound.lower <= 6


@pytest.mark.parametrize("solver", ["clarabel", "admm"])
@pytest.mark.parametrize("limit", [{"max_iterations": 2}, {"time_limit": 0}])
def test_a_solver_that_is_cut_short_still_gives_a_bound(solver, limit):
    bound = cohalg.solve(cut_model(cohalg.hypercube(4), [4, 7, 5]), solver, **limit)
    assert bound.status.endswith("limit")
    assert -np.inf < bound.lower <= 0.6875
