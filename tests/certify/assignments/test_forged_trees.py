"""False claims that pass every check of a tree but one."""

import base64
import zlib

import numpy as np
import pytest

import oracles
from cohalg.certify import document
from cohalg.certify.assignments import cliques, leaves, order, tree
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
