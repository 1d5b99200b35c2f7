from fractions import Fraction

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
import oracles
from cohalg.certify.assignments.problem import Problem
from cohalg.problems.exact.costs import Costs
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.problem import exact_cost


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([1, 0.25, 0.1]), st.data())
def test_all_costs_lie_on_the_grid_of_prover_and_checker(seed, scale, data):
    rng, k = np.random.default_rng(seed), data.draw(st.integers(1, 4))
    capacities = data.draw(oracles.capacities_of(5, k))

    def matrix(rows, columns):
        """Multiples of 6, with a little that may spoil a divisor."""
        own = 6 * rng.integers(-2, 3, (rows, columns))
        spoilers = [(), (rows, 1), (1, columns), (rows, columns)]
        own += rng.integers(0, 4, spoilers[rng.integers(4)])
        return own + own.T if rows == columns and rng.random() < 0.4 else own

    items, slots, linear = scale * matrix(5, 5), 1.0 * matrix(k, k), scale * matrix(5, k)
    linear *= rng.integers(2)
    problem = cohalg.reduce.Assignment(items, slots, capacities, linear=linear)
    costs, checked = Costs.of(problem), Problem(items, slots, slots.diagonal(), linear, capacities)
    assert costs.divisor == checked.divisor or k == 1
    for chosen in oracles.assignments(capacities):
        cost = exact_cost(problem, chosen)
        assert (cost - costs.offset) % costs.divisor == 0
        assert checked.just_below(cost) == cost - checked.divisor


def test_the_cuts_of_a_regular_graph_have_one_parity():
    costs = Costs.of(GraphProblem.partition(cohalg.kneser(5, 2), [5, 5]).listed())
    assert (costs.divisor, costs.least_above(3.0), costs.least_above(4.9)) == (Fraction(2), 5, 5)
