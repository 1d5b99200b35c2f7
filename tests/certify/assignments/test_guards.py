"""Each safeguard of the checker of assignment problems has a test here that fails without it."""

import copy
import itertools
import json
import math
from fractions import Fraction
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import oracles
from cohalg import InputError
from cohalg.certify.assignments import leaves, problem, tree, triples
from cohalg.certify.assignments.problem import Problem
from cohalg.certify.check import verify_document

FOLDER = Path(__file__).parents[2] / "reference" / "assignment-certificates-v1"
HEAD = {"format": "cohalg-assignment-certificate", "version": 1}
SETTLED, EMPTY, TERMS = {"kind": "dnn"}, {"kind": "empty"}, {"kind": "terms"}
WEAK = "does not prove the lower bound"
ZERO, SWAP, ARC = [[0, 0], [0, 0]], [[1, 0]], [[0, 1], [0, 0]]
PATH = {"name": "path", "n": 3, "edges": [[0, 1], [1, 2]]}


def split(item, slot, items=(), slots=()):
    generators = {"item_generators": [*items], "slot_generators": [*slots]}
    return {"kind": "split", "item": item, "slot": slot, **generators}


def qap(flow, distance, linear, lower, nodes, **proof):
    points = [*range(len(flow))]
    proof = {"kind": "tree", "swapped": False, "classes": points, "nodes": nodes, **proof}
    data = {"problem": "qap", "flow": flow, "distance": distance, "linear": linear}
    return {**HEAD, **data, "upper": 1000, "solution": points, "lower": lower, "proof": proof}


def parts(kind, graph, sizes, lower, proof):
    proof = {"kind": "tree", "nodes": proof} if type(proof) is list else proof
    return {**HEAD, "problem": kind, "graph": graph, "sizes": sizes, "lower": lower, "proof": proof}


def dnn(multipliers):
    """A leaf on two items and two slots. The colours are 0 on the diagonal, and 1 off it."""
    colours = {"slot_colours": [0, 1, 1, 0], "item_colours": [0, 1, 1, 0]}
    return {"kind": "dnn", **colours, "multipliers": multipliers}


def optimum(content):
    """Exactly, over all assignments."""
    if content["problem"] == "qap":
        flow, slots, sizes = content["flow"], content["distance"], [1] * len(content["flow"])
        terms = [(i, j, flow[i][j]) for i, j in np.ndindex(len(flow), len(flow))]
    else:
        graph, sizes = content["graph"], content["sizes"]
        slots = 1 - np.eye(len(sizes))
        slots = oracles.CUT + oracles.CUT.T if content["problem"] == "mincut" else slots
        weights = graph.get("weights") or itertools.repeat(1)
        terms = [(*edge, weight) for edge, weight in zip(graph["edges"], weights, strict=False)]
    return min(
        sum(Fraction(weight) * Fraction(float(slots[p[i]][p[j]])) for i, j, weight in terms)
        + sum(Fraction(row[a]) for row, a in zip(content.get("linear") or [], p, strict=False))
        for p in oracles.assignments(sizes)
    )


def twins(flow, distance, linear):
    return qap(flow, distance, linear, 5, [SETTLED], classes=[0, 0]), "tell apart"


def by_symmetry(flow, distance, linear, **generators):
    """The identity costs 5, and a false symmetry hides the other permutation."""
    nodes = [split(0, 0, **generators), SETTLED, EMPTY]
    return qap(flow, distance, linear, 5, nodes), "changes the costs"


def by_a_circle(first, second):
    """Each of two cases is left to the other."""
    nodes = [split(0, 0), first, EMPTY, EMPTY, second, EMPTY, EMPTY]
    return qap(ZERO, ZERO, None, 1, nodes), "changes the costs or the case"


def on_two(nodes, reason, **proof):
    """The identity costs 5, and the other permutation 1."""
    return qap(ARC, [[0, 5], [1, 0]], None, 5, nodes, **proof), reason


EDGE = {"name": "Q(1)", "n": 2, "edges": [[0, 1]]}
EIGENVALUES = {"kind": "family", "relaxation": "eigenvalue"}
TENTHS = [[0.1, 0.1], [0.1, 0.1]]
FORGERIES = {
    "twins with unlike entries between": twins(ARC, [[0, 5], [1, 0]], None),
    "twins with unlike own entries": twins([[1, 0], [0, 0]], [[5, 0], [0, 1]], None),
    "twins with unlike linear costs": twins(ZERO, ZERO, [[5, 1], [0, 0]]),
    "items with unlike flows": by_symmetry(ARC, [[0, 5], [1, 0]], None, items=SWAP),
    "items with unlike linear costs": by_symmetry(ZERO, ZERO, [[5, 1], [0, 0]], items=SWAP),
    "slots with unlike distances": by_symmetry(ARC, [[0, 5], [1, 0]], None, slots=SWAP),
    "slots with unlike linear costs": by_symmetry(ZERO, ZERO, [[5, 1], [0, 0]], slots=SWAP),
    "slots with unlike capacities": (
        parts("partition", PATH, [1, 2], 2, [split(1, 0, slots=SWAP), SETTLED, EMPTY]),
        "changes the costs",
    ),
    "items with unlike tables": by_a_circle(split(1, 0, items=SWAP), split(0, 0, items=SWAP)),
    "slots with unlike tables": by_a_circle(split(0, 1, slots=SWAP), split(0, 0, slots=SWAP)),
    "no node": on_two([], "a branch is missing"),
    "one branch": on_two([split(0, 0), SETTLED], "a branch is missing"),
    "a case called empty": on_two([split(0, 0), SETTLED, EMPTY], "holds an assignment"),
    "a settled case that is cheap": on_two([split(0, 0), SETTLED, SETTLED], WEAK),
    "a leaf on a narrower case": on_two([{**SETTLED, "fixed": [[0, 0]]}], "does not cover"),
    "terms at their greatest": on_two([TERMS], WEAK),
    "negative terms at their least entry": (
        qap([[0, -1], [0, 0]], [[0, 5], [1, 0]], None, -1, [TERMS]),
        WEAK,
    ),
    "linear terms at their greatest": (qap(ZERO, ZERO, [[5, 1], [0, 0]], 5, [TERMS]), WEAK),
    "terms that round up": (qap([[0, 0.1], [0, 0]], TENTHS, None, 0.1 * 0.1, [TERMS]), WEAK),
    "terms that underflow": (
        qap([[0, -1e-200], [0, 0]], [[1e-200] * 2] * 2, None, 0, [TERMS]),
        WEAK,
    ),
    "a weak form": on_two([dnn([[0, 0], [0, 0]])], WEAK),
    "a negative multiplier on one pair": on_two([dnn([[-99, 0], [0, 0]])], "is negative"),
    "a negative multiplier on two pairs": on_two([dnn([[0, -999], [-999, -99]])], "is negative"),
    "a negative multiplier in a slot with room": (
        parts(
            "partition",
            {"name": "", "n": 4, "edges": []},
            [2, 2],
            1,
            [{**dnn([[0, -9], [-99, 0]]), "item_colours": [*map(int, 1 - np.eye(4).ravel())]}],
        ),
        "is negative",
    ),
    "no proof": (parts("mincut", PATH, [1, 1, 1], 1, None), "has no proof"),
    "no proof with a negative weight": (
        parts("partition", {**EDGE, "weights": [-1]}, [1, 1], 0, None),
        "has no proof",
    ),
    "a family with weights": (
        parts("partition", {**EDGE, "weights": [0]}, [1, 1], 1, EIGENVALUES),
        "takes no weights",
    ),
    "a cut with weights": (
        parts("mincut", {**EDGE, "weights": [2]}, [1, 1, 0], 3, [TERMS]),
        "takes no weights",
    ),
    "eigenvalues that ignore weights": (
        parts("partition", {**EDGE, "weights": [0.5]}, [1, 1], 1, {"kind": "eigenvalue"}),
        "no known kind",
    ),
    "weak eigenvalues": (parts("mincut", EDGE, [1, 1, 0], 1.5, {"kind": "eigenvalue"}), WEAK),
    "a bound that no float holds": (qap(ZERO, ZERO, None, 10**400, [dnn(ZERO)]), "lower bound"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_certificate_for_a_false_bound_is_rejected(name):
    content, reason = FORGERIES[name]
    assert content["lower"] > optimum(content)
    assert reason in verify_document(content).reason


@pytest.mark.parametrize("linear", [None, [[-0.1 * 0.1, 0], [0, 0]]])
def test_slots_must_have_exactly_the_same_own_costs(linear):
    """The two classes have the same entries between twins. ``linear`` hides all but a rounding."""
    own = np.array([0.1, 0])
    alone = np.zeros((2, 2)) if linear is None else np.array(linear)
    stated = Problem(np.diag(own), np.zeros((2, 2)), own, alone, np.ones(2, int))
    with pytest.raises(InputError, match="changes the costs"):
        stated.slot_generators(SWAP, np.ones((2, 2), bool))


def sample(name, *path, **changes):
    content = holder = json.loads((FOLDER / f"{name}.json").read_text())
    for key in path:
        holder = holder[key]
    holder |= changes
    return content


def plain_leaf(n, k):
    """A three-point leaf with no symmetry, whose forms are 0."""
    table = {"pairs": [*map(list, np.ndindex(n, n))], "forms": [[0] * k**3] * n**2}
    stabilizers = [{"item": u, "generators": [], **copy.deepcopy(table)} for u in range(n)]
    return {"kind": "three-point", "generators": [], "stabilizers": stabilizers}


def leaf_with(flow=ZERO, **changes):
    leaf = plain_leaf(2, 2)
    (leaf if "stabilizers" in changes or flow != ZERO else leaf["stabilizers"][1]).update(changes)
    return qap(flow, ZERO, None, -9, [leaf])


TRUE = qap(ZERO, ZERO, None, 0, [TERMS])
LARGE = {"name": "Q(13)", "n": 2**13}
MALFORMED = [
    ({**TRUE, "version": 2}, "is newer"),
    ({**parts("partition", PATH, [1, 2], 0, None), "problem": "cut"}, "no known kind"),
    ({**TRUE, "lower": True}, "finite number"),
    ({**TRUE, "lower": math.inf}, "finite number"),
    ({**TRUE, "upper": -1}, "costs more than"),
    ({**TRUE, "solution": [0, 0]}, "is no assignment"),
    (sample("mincut-fix", upper=1), "costs more than"),
    (sample("qap-twins", upper=17.5), "costs more than"),
    ({**qap(TENTHS, TENTHS, None, -9, [TERMS]), "upper": 0.04}, "costs more than"),
    ({**TRUE, "flow": []}, "from 1 to 5,000"),
    ({**TRUE, "flow": [[]] * 5001}, "from 1 to 5,000"),
    ({**TRUE, "flow": [[0, 2**53 + 1], [0, 0]]}, "double-precision"),
    ({**TRUE, "flow": [[0, 1e101], [0, 0]]}, "double-precision"),
    ({**TRUE, "flow": [[0, True], [0, 0]]}, "double-precision"),
    ({**TRUE, "linear": [[0], [0]]}, "must have 2 entries"),
    (on_two([TERMS], "", swapped="no")[0], "true or false"),
    (on_two([TERMS], "", classes=[1, 1])[0], "is empty"),
    (on_two([TERMS], "", kind="ball")[0], "the proof is of no known kind"),
    on_two([{"kind": []}], "the node is of no known kind"),
    on_two([split(-1, 0)], "the item must be"),
    on_two([split(0, 2)], "the slot must be"),
    on_two([dnn([[0, 0], [0]])], "rows of one length"),
    on_two([dnn([[0], [0]])], "the item colours must hold"),
    (qap(ZERO, ZERO, None, 0, [TERMS, TERMS]), "after its last case"),
    (qap(ZERO, ZERO, None, 0, [split(0, 0, items=[[0, 0]])]), "not a permutation"),
    (parts("partition", PATH, [1, 1], 0, None), "must sum to 3"),
    (parts("partition", PATH, [0, 3], 0, None), "can be empty"),
    (parts("mincut", PATH, [1, 2], 0, None), "can be empty"),
    (parts("mincut", PATH, [0, 2, 1], 0, None), "can be empty"),
    (parts("mincut", PATH, [2, 2, -1], 0, None), "a size must be"),
    (parts("partition", LARGE, [1, 2**13 - 1], 0, [EMPTY]), "up to 5,000 vertices"),
    (parts("partition", {"name": "Q(1)", "n": 2, "weights": [1]}, [2], 0, [TERMS]), "a list of"),
    (qap([[0]], [[0]], None, -9, [plain_leaf(1, 1)]), "needs two items"),
    (leaf_with(stabilizers=plain_leaf(2, 2)["stabilizers"][:1]), "must have 2 entries"),
    (leaf_with(item=0), "of one orbit"),
    (leaf_with(item=-1), "item must be"),
    (leaf_with(generators=SWAP), "moves its item"),
    (leaf_with(generators=[[1, 1]]), "not a permutation"),
    (leaf_with(ARC, generators=SWAP), "changes the costs"),
    (leaf_with(pairs=[[0, 0], [0, 1], [1, 0], [1, 0]]), "one pair of each"),
    (leaf_with(pairs=[[0, 0]], forms=[[0] * 8]), "one pair of each"),
    (leaf_with(forms=[[0] * 4] * 4), "must have 8 entries"),
]


@pytest.mark.parametrize(("content", "reason"), MALFORMED)
def test_a_malformed_certificate_is_reported(content, reason):
    assert reason in verify_document(content).reason


def test_a_family_with_weights_is_not_called_one():
    weighted = parts("partition", {**EDGE, "weights": [2]}, [1, 1], -9, [TERMS])
    assert (verdict := verify_document(weighted)).valid and not verdict.family


@pytest.mark.parametrize("seed", range(24))
def test_a_whole_tree_proves_the_optimum_and_no_more(seed):
    """One part of the data has finer steps than the others, and the divisor must see that."""
    rng, finest = np.random.default_rng(seed), seed % 4
    flow, distance, linear = rng.integers(-3, 6, (3, 3, 3))
    if seed % 3:
        side = flow if seed % 3 == 1 else distance
        side[:] = np.maximum(side, side.T)
    flow = flow * np.where(np.eye(3), 1 if finest == 0 else 8, 1 if finest % 2 else 8)
    linear = linear * (1 if finest == 2 else 8)
    last = [SETTLED, SETTLED]
    nodes = [split(0, 0), split(1, 1), *last, split(0, 1), split(1, 0), *last, split(1, 0), *last]
    content = qap(flow.tolist(), distance.tolist(), linear.tolist(), 0, nodes, swapped=seed > 11)
    best = float(optimum(content))
    assert verify_document({**content, "lower": best}).valid
    assert WEAK in verify_document({**content, "lower": best + 0.125}).reason


def test_the_divisor_divides_every_difference_of_costs():
    """Even entries with a few odd ones among them, so that each term in turn decides the parity."""
    rng, every = np.random.default_rng(0), oracles.assignments([1, 1, 1])
    for _ in range(200):
        flows, slots = 4.0 * rng.integers(-2, 3, (2, 3, 3)) + (rng.random((2, 3, 3)) < 0.3)
        stated = Problem(flows, slots, slots.diagonal(), np.zeros((3, 3)), np.ones(3, int))
        costs = [np.vdot(flows, slots[p][:, p]) for p in every]
        assert not (np.diff(costs) % float(stated.divisor)).any()


def test_a_false_matching_bars_nothing_that_is_used(monkeypatch):
    rng, capacities = np.random.default_rng(0), np.array([1, 0, 2, 1])
    stated = Problem(np.zeros((4, 4)), np.zeros((4, 4)), np.zeros(4), np.zeros((4, 4)), capacities)
    every = oracles.assignments(capacities)
    for _ in range(60):
        table = rng.random((4, 4)) < 0.65
        used = np.eye(4, dtype=bool)[every[table[range(4), every].all(axis=1)]].any(axis=0)
        found = stated.usable(table)
        assert (found == used).all() if used.any() else found is None
        for guess in rng.integers(-1, 4, 4), rng.permutation(4), rng.integers(0, 4, 4):
            with monkeypatch.context() as patch:
                patch.setattr(problem.csgraph, "maximum_bipartite_matching", lambda *_, g=guess: g)
                found = stated.usable(table)
            assert not used.any() or (found is not None and (found >= used).all())


@pytest.mark.parametrize(
    ("check", "leaf"),
    [
        (leaves.check_terms, TERMS),
        (leaves.check_dnn, dnn(ZERO)),
        (triples.check_three_point, plain_leaf(2, 2)),
    ],
)
@pytest.mark.parametrize(("own", "linear"), [(0.1, -0.1 * 0.1), (0.1, 0), (-1e-20, 1)])
def test_a_leaf_allows_for_the_rounding_of_the_costs(check, leaf, own, linear):
    """Both assignments cost the same, which is a little less than its rounded value."""
    flows, alone = np.diag([0.1, 0]), np.array([[linear, linear], [0.0, 0]])
    stated = Problem(flows, np.zeros((2, 2)), np.full(2, own), alone, np.ones(2, int))
    table, cost = np.ones((2, 2), bool), stated.cost(np.arange(2))
    assert cost < stated.alone[0, 0]
    check(leaf, stated, table, cost - 2)
    with pytest.raises(InputError, match=WEAK):
        check(leaf, stated, table, cost)


def test_a_split_of_an_empty_case_still_has_two_subtrees():
    nodes = [split(0, 0), split(1, 0), split(0, 0), EMPTY, EMPTY, SETTLED, SETTLED]
    assert verify_document(qap(ZERO, ZERO, None, 0, nodes)).valid


def test_forms_that_cancel_do_not_swallow_a_cost():
    """The cost is always -1, and the forms add up to nothing."""
    slots, leaf = np.full((2, 2), -1.0), plain_leaf(2, 2)
    stated = Problem(np.array(ARC, float), slots, np.zeros(2), np.zeros((2, 2)), np.ones(2, int))
    for entry, size in zip(leaf["stabilizers"], (1e20, -1e20), strict=True):
        entry["forms"] = [[size] * 8] * 4
    with mock.patch.object(triples, "exceeds") as spy:
        triples.check_three_point(leaf, stated, np.ones((2, 2), bool), Fraction(-1))
    assert spy.call_args.args[4] >= 0


def test_a_limit_is_rounded_up():
    assert all(leaves.above(Fraction(x, 3)) >= Fraction(x, 3) for x in (1, -1))


@pytest.mark.parametrize(
    ("module", "name", "expected"),
    [
        (tree, "qap-twins", {"the tree's open cases": 1}),
        (leaves, "qap-twins", {"the leaf": 1}),
        (triples, "partition-three-point", {"the leaf": 2, "the moments": 1}),
    ],
)
def test_memory_is_weighed_before_it_is_taken(module, name, expected):
    with mock.patch.object(module, "require_memory") as spy:
        assert verify_document(sample(name)).valid
    asked = [call.args[0] for call in spy.call_args_list if call.args[1] > 0]
    assert {what: asked.count(what) for what in asked} == expected
