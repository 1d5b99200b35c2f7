"""False claims that pass every check of a tree but one."""

import base64
import itertools
import json
import zlib
from fractions import Fraction

import numpy as np
import pytest

import cohalg
import oracles
from cohalg.certify import document
from cohalg.certify.assignments import cliques, leaves, order, tree
from cohalg.certify.assignments.problem import Problem
from cohalg.certify.check import verify_document

HEAD = {"format": document.ASSIGNMENT, "version": 1}
BOUNDED, EMPTY = {"kind": "bounded"}, {"kind": "empty"}
PATH, SQUARE = [[0, 1], [1, 2], [2, 3]], [[0, 1], [1, 2], [2, 3], [0, 3]]
TWO_EDGES = [[0, 1], [2, 3]]


def split(item, slot=0, generators=()):
    moves = {"item_generators": [*generators], "slot_generators": []}
    return {"kind": "split", "item": item, "slot": slot, **moves}


def listing(item=0):
    """The tree that lists the assignments of four items to two slots."""
    return [{"kind": "dnn"}] if item == 4 else [split(item), *listing(item + 1) * 2]


def bound(above, proof=None, **more):
    return {"kind": "bound", "above": above, "proof": proof or {"kind": "terms"}, **more}


def no_multipliers(items=4):
    colours = {"item_colours": [0] * items**2, "slot_colours": [0] * 4}
    return {"kind": "dnn", "multipliers": [[0]], **colours}


def sorted_by(*reflections):
    return {"kind": "sorted", "reflections": [*reflections]}


def bisection(edges, lower, *nodes, weight=1, sizes=(2, 2)):
    graph = {"name": "", "n": 4, "edges": edges, "weights": [weight] * len(edges)}
    problem = {"problem": "partition", "graph": graph, "sizes": [*sizes]}
    return {**HEAD, **problem, "lower": lower, "proof": {"kind": "tree", "nodes": [*nodes]}}


def triangle_on_a_line(lower, least=8, clique=(0, 1, 2), weight=1, **changes):
    """Three facilities with a flow between each two, and a fourth. The optimum is 8."""
    sizes = [{"size": 3, "lower": least, "proof": {"kind": "tree", "nodes": listing()}}]
    proof = {"kind": "cliques", "side": "items", "sizes": sizes, "cliques": [[*clique]]}
    nodes = [bound(lower - 0.5, {**proof, "weights": [weight], **changes}), BOUNDED]
    return {
        **HEAD,
        "problem": "qap",
        "flow": np.pad(1 - np.eye(3), (0, 1)).tolist(),
        "distance": [[abs(a - b) for a in range(4)] for b in range(4)],
        "lower": lower,
        "proof": {"kind": "tree", "swapped": False, "classes": [0, 1, 2, 3], "nodes": nodes},
    }


def optimum(content):
    if content["problem"] == "qap":
        return oracles.optimum(np.array(content["flow"]), content["distance"], [1] * 4)
    matrix = np.zeros((4, 4))
    matrix[tuple(np.transpose(content["graph"]["edges"]))] = content["graph"]["weights"]
    return oracles.optimum(matrix, 1 - np.eye(2), content["sizes"])


BARS_A_SETTLED_ITEM = [bound(-9, no_multipliers(3), barred=[[0, 0]]), EMPTY]
BARS_THE_OTHER_SLOT = [bound(-9, no_multipliers(3), barred=[[0, 1]]), EMPTY]
ONE_DEAR_CASE = [split(2), bound(2.5, {"kind": "dnn"})]
FORGERIES = [
    ("no bound on this case", bisection(PATH, 2, BOUNDED)),
    ("no bound on this case", bisection(PATH, 2, bound(-0.5), BOUNDED)),
    # A bound says nothing of the case beside its own.
    ("no bound on this case", bisection(PATH, 2, split(0), *ONE_DEAR_CASE, *[BOUNDED] * 3)),
    ("does not prove", bisection(PATH, 2, bound(1.5), BOUNDED)),
    (
        "reduced cost is too small",
        bisection(PATH, 2, bound(-9, no_multipliers(), barred=[[0, 0], [0, 1]]), EMPTY),
    ),
    ("settled item", bisection(PATH, 2, split(0), *BARS_A_SETTLED_ITEM, *BARS_THE_OTHER_SLOT)),
    ("changes the costs", bisection(PATH, 2, sorted_by([[2, 0]], [[1, 3]]), *listing())),
    ("form a cycle", bisection(SQUARE, 4, sorted_by([[0, 2]], [[2, 0]]), *listing())),
    ("could raise", bisection(SQUARE, -2, sorted_by([[0, 1], [3, 2]]), *listing(), weight=-1)),
    (
        "takes no generators",
        bisection(
            TWO_EDGES, 2, sorted_by([[0, 2], [1, 3]]), split(2, 0, [[2, 3, 0, 1]]), *listing(4) * 2
        ),
    ),
    ("does not prove", triangle_on_a_line(10)),
    ("does not prove", triangle_on_a_line(10, least=10)),
    ("does not prove", triangle_on_a_line(10, weight=2)),
    ("weight is negative", triangle_on_a_line(10, least=-1000, weight=-1)),
    ("repeats a member", triangle_on_a_line(10, clique=(0, 0, 1))),
]


@pytest.mark.parametrize(("guard", "forgery"), FORGERIES)
def test_one_guard_stands_between_a_forgery_and_a_false_bound(guard, forgery, monkeypatch):
    assert forgery["lower"] > optimum(forgery)
    assert guard in verify_document(forgery).reason

    def lenient(condition, reason):
        document.require(condition or guard in reason, reason)

    for module in (tree, leaves, order, cliques):
        monkeypatch.setattr(module, "require", lenient)
    assert verify_document(forgery).reason == ""


def test_the_true_claims_of_those_shapes_pass():
    assert verify_document(triangle_on_a_line(8)).reason == ""
    square = bisection(SQUARE, 2, sorted_by([[0, 1], [3, 2]]), *listing())
    assert verify_document(square).reason == ""


def test_a_barred_pair_must_be_useless_to_a_search_that_resumes():
    weak = bisection(PATH, -20, bound(-9, no_multipliers(), barred=[[0, 0], [0, 1]]), EMPTY)
    assert verify_document(weak).reason == ""
    solved = {**weak, "upper": 2, "solution": [0, 1, 1, 0]}
    assert "reduced cost is too small" in verify_document(solved).reason


def test_a_tree_without_an_upper_bound_is_not_resumed(tmp_path):
    """Its pairs were barred against the weak lower bound alone, and they hold the optimum, 1."""
    weak = bisection(PATH, -20, bound(-9, no_multipliers(), barred=[[0, 0], [0, 1]]), EMPTY)
    del weak["graph"]["weights"]
    (path := tmp_path / "proof").write_text(
        json.dumps({**weak, "method": "exact", "solution": [0, 1, 1, 0]})
    )
    assert cohalg.verify(path).valid
    with pytest.raises(cohalg.InputError, match="no tree to resume"):
        cohalg.partition(cohalg.Graph(4, PATH), [2, 2], method="exact", resume=path)


def costs_within(problem, table):
    every = oracles.assignments(problem.capacities)
    every = every[table[np.arange(len(table)), every].all(axis=1)]
    return every, np.array([float(problem.cost(chosen)) for chosen in every])


def passes(check, *arguments):
    try:
        check(*arguments)
    except cohalg.InputError:
        return False
    return True


def test_whatever_is_barred_costs_what_was_claimed():
    """The multipliers are all of the cost, so reduced costs are nearly tight."""
    rng, accepted = np.random.default_rng(0), 0
    for capacities in [[2, 2], [1, 1, 2], [1, 1, 1, 1], [3, 1]] * 2:
        k, table = len(capacities), np.ones((4, len(capacities)), dtype=bool)
        items, slots = rng.integers(0, 4, (4, 4)) * 1.0, rng.integers(1, 4, (k, k)) * 1.0
        problem = Problem(items, slots, slots.diagonal(), np.zeros((4, k)), np.array(capacities))
        colours = {"item_colours": [*range(16)], "slot_colours": [*range(k * k)]}
        leaf = {"multipliers": np.outer(slots, items).tolist(), **colours}
        every, costs = costs_within(problem, table)
        for item, slot in itertools.product(range(4), range(k)):
            pair = np.outer(np.arange(4) == item, np.arange(k) == slot)
            # The terms that hold the item, in the assignment where they are least.
            others = np.outer(np.arange(4) != item, np.arange(4) != item)
            rest = (items * others * slots[every[:, :, None], every[:, None, :]]).sum(axis=(1, 2))
            least = Fraction((costs - rest)[every[:, item] == slot].min())
            arguments = leaves.check_dnn, leaf, problem, table, Fraction(-1)
            assert not passes(*arguments, leaves.Barring(pair, least))
            accepted += passes(*arguments, leaves.Barring(pair, least / 2))
    assert accepted > 40


def test_whatever_is_sorted_keeps_an_optimum():
    """The data starts out symmetric under the reflection, and then one entry may change."""
    rng, accepted = np.random.default_rng(0), 0
    swap, reflection = np.array([2, 3, 0, 1, 4]), [[0, 2], [1, 3]]
    for _ in range(600):
        items, linear = rng.integers(0, 2, (5, 5)) * 1.0, rng.integers(0, 2, (5, 2)) * 1.0
        items, linear = items + items[swap][:, swap], linear + linear[swap]
        table, slots = np.ones((5, 2), dtype=bool), rng.integers(-1, 2, (2, 2)) * 1.0
        if (changed := [items, linear, table, None][rng.integers(4)]) is not None:
            changed.flat[rng.integers(changed.size)] = False if changed is table else -9
        size = rng.integers(1, 5)
        problem = Problem(items, slots, slots.diagonal(), linear, np.array([size, 5 - size]))
        if passes(order.Order.read, [reflection], problem, table):
            narrowed = order.Order.read([reflection], problem, table).narrowed(table)
            every, costs = costs_within(problem, table)
            is_sorted = (every[:, :2] <= every[:, 2:4]).all(axis=1)
            assert narrowed[np.arange(5), every[is_sorted]].all()
            assert costs[is_sorted].min() == costs.min()
            accepted += 1
    assert accepted > 100


def packed(doubles, shape=(1, 1), cut=None):
    data = zlib.compress(np.array(doubles, "<f8").tobytes())[:cut]
    return {"shape": [*shape], "packed": base64.b64encode(data).decode()}


def with_leaf(**changes):
    return bisection(PATH, -5, bound(-5, {**no_multipliers(), **changes}), BOUNDED)


@pytest.mark.parametrize(
    ("reason", "content"),
    [
        ("", with_leaf(multipliers=packed([0]), slot_colours=packed([0] * 4, (2, 2)))),
        ("of size at most", with_leaf(multipliers=packed([np.nan]))),
        ("fill their shape", with_leaf(multipliers=packed([0, 0]))),
        ("fill their shape", with_leaf(multipliers=packed([0], cut=-2))),
        ("is damaged", with_leaf(multipliers={"shape": [1, 1], "packed": "é"})),
        ("GiB", with_leaf(multipliers=packed([0], (2**20, 2**20)))),
        ("must hold integers", with_leaf(slot_colours=packed([0.5] * 4, (2, 2)))),
        ("only the root", bisection(SQUARE, 0, split(0), sorted_by([[1, 3]]))),
        ("only once", bisection(SQUARE, 0, sorted_by([[1, 3]]), sorted_by([[0, 2]]))),
        ("overlap", bisection(SQUARE, 0, sorted_by([[0, 2], [2, 0]]))),
        ("two slots", bisection(SQUARE, 0, sorted_by([[0, 2]]), sizes=(2, 1, 1))),
        ("three slots", bisection(SQUARE, 0, bound(-1, {"kind": "cliques"}))),
        ("has no proof", triangle_on_a_line(8, sizes=[])),
        ("no item and slot", bisection(PATH, 0, bound(-9, no_multipliers(), barred=[[0, 2]]))),
        ("only a dnn", bisection(PATH, 0, bound(-9, barred=[[0, 1]]))),
    ],
)
def test_a_malformed_node_is_named(reason, content):
    verdict = verify_document(content)
    assert reason in verdict.reason
    assert verdict.valid == (not reason)
