from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import cohalg
from cohalg._arrays import as_ints
from cohalg._exact import exact_array, exact_floats

BIG = 2**53 + 1
SWAP = np.array([[0, 1], [1, 0]])

NUMBERS = st.one_of(
    st.integers(-(2**70), 2**70),
    st.integers(BIG - 3, BIG + 3),
    st.floats(allow_nan=False, allow_infinity=False),
    st.fractions(-9, 9, max_denominator=12),
    st.decimals(-9, 9, places=2),
    st.integers(0, 2**64 - 1).map(np.uint64),
    st.integers(-(2**63), 2**63 - 1).map(np.int64),
    st.floats(-9, 9, width=32).map(np.float32),
    st.integers(-9, 9).map(lambda k: np.longdouble(k) / 3),
)


def value(number):
    return Fraction(*(int(number) if isinstance(number, np.integer) else number).as_integer_ratio())


def stacked(*values, dtype=None):
    """A symmetric sparse matrix that stores all the values at (0, 1), and at (1, 0)."""
    rows = np.repeat([0, 1], len(values))
    return sparse.coo_array((np.array(values * 2, dtype=dtype), (rows, 1 - rows)), shape=(2, 2))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(NUMBERS, min_size=1, max_size=3))
def test_a_list_of_any_numbers_is_read_exactly_or_refused(numbers):
    wanted = list(map(value, numbers))
    assert list(map(Fraction, exact_array([numbers], "it")[0])) == wanted
    if all(float(number) == number for number in wanted):
        assert exact_floats(numbers, "it").tolist() == wanted
    else:
        with pytest.raises(cohalg.InputError, match="cannot hold exactly"):
            exact_floats(numbers, "it")


@pytest.mark.parametrize(
    ("matrix", "total"),
    [
        (stacked(100, 100, dtype=np.int8), 200),
        (stacked(2**62, 2**62, 1), 2**63 + 1),
        (stacked(1e20, 0.3, -1e20), Fraction(0.3)),
        (stacked(2.0**53, 1.0), BIG),
        (stacked(1, 2**-30, dtype=np.float32), 1 + 2**-30),
        (stacked(True, True), 1),
    ],
)
def test_values_in_one_place_are_added_exactly(matrix, total):
    assert exact_array(matrix, "it").tolist() == [[0, total], [total, 0]]


INEXACT = [
    [[0, BIG], [BIG, 0.0]],
    BIG * SWAP,
    (2**64 - 1) * SWAP.astype(np.uint64),
    Fraction(1, 3) * SWAP,
    Decimal("0.1") * SWAP.astype(object),
    sparse.csr_array(BIG * SWAP),
    stacked(0.1, 0.2),
]


@pytest.mark.parametrize("matrix", INEXACT)
@pytest.mark.parametrize(
    "call",
    [
        lambda matrix: cohalg.qap(matrix, SWAP),
        lambda matrix: cohalg.reduce.qap(SWAP, matrix),
        lambda matrix: cohalg.reduce.qap(SWAP, SWAP, matrix),
        lambda matrix: cohalg.reduce.Assignment(matrix, SWAP),
        lambda matrix: cohalg.partition(matrix, [1, 1]),
    ],
)
def test_an_assignment_refuses_what_it_would_round(call, matrix):
    with pytest.raises(cohalg.InputError, match=r"entry \[0.*scale .* to integers.*float\(\)"):
        call(matrix)


def test_weights_are_refused_only_where_they_count():
    graph = nx.Graph([(0, 1, {"weight": Fraction(1, 3)})])
    with pytest.raises(cohalg.InputError, match="the weights is 1/3"):
        cohalg.partition(graph, [1, 1])
    for given_graph in (graph, Fraction(1, 10**400) * SWAP):
        assert cohalg.as_graph(given_graph).edges.tolist() == [[0, 1]]
    assert cohalg.partition(Fraction(3, 4) * SWAP, [1, 1]).upper_bound == 0.75
    assert cohalg.partition(stacked(100, 100, dtype=np.int8), [1, 1]).lower == 200


@pytest.mark.parametrize(
    "numbers", [[BIG], [BIG, 1.0], np.array([BIG], np.uint64), [Fraction(2**60 + 1, 2**60)]]
)
def test_no_integer_comes_of_rounding(numbers):
    with pytest.raises(cohalg.InputError, match="must hold integers"):
        as_ints(numbers, "it")


@pytest.mark.parametrize(
    ("number", "cause"),
    [
        (Decimal("1e-999999999"), "too small"),
        (Decimal("1e999999999"), "infinite"),
        (10**400, "too large"),
        (Decimal("nan"), "NaN"),
        ("0.1", "real numbers"),
        (None, "real numbers"),
    ],
)
def test_what_is_no_number_in_range_is_refused(number, cause):
    with pytest.raises(cohalg.InputError, match=cause):
        exact_array(np.array([number], dtype=object), "it")


def test_a_product_that_underflows_stays_in_the_bound():
    flow, distance = [[1, -1e-300], [0, 0]], [[0, 1e-30], [1e-30, 0]]
    optimum, result = -Fraction(1e-300) * Fraction(1e-30), cohalg.qap(flow, distance)
    assert result.lower_bound <= optimum <= result.upper_bound
