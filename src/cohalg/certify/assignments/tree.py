"""Walking a tree of orbital splits, and closing each of its cases."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from cohalg.certify.assignments.cliques import check_cliques
from cohalg.certify.assignments.leaves import Barring, check_dnn, check_terms
from cohalg.certify.assignments.order import Order
from cohalg.certify.assignments.problem import Problem
from cohalg.certify.assignments.triples import check_three_point
from cohalg.certify.document import Bools, Record, integer, items, pairs, record, require
from cohalg.certify.graphs import orbits
from cohalg.errors import InputError
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.progress import Listener, Progress, as_listener

_LEAVES = {"terms": check_terms, "dnn": check_dnn, "three-point": check_three_point}


def check_tree(
    proof: Record, problem: Problem, lower: Fraction, known: Fraction | None, progress: Listener
) -> None:
    """Prove that no assignment costs less than ``lower``. ``known`` is a solution's cost."""
    require(proof.get("kind") == "tree", "the proof is of no known kind")
    nodes, limit = items(proof.get("nodes"), "the nodes"), problem.just_below(lower)
    # A barred pair must be of no use for the lower bound, nor to a search that goes on from here.
    useful = limit if known is None else max(limit, problem.just_below(known))
    # Each case has its table, and whether a bound on a case that holds it reaches the limit.
    cases: list[tuple[Bools | None, bool]] = [(np.ones(problem.linear.shape, dtype=bool), False)]
    order: Order | None = None
    at_root = True
    for index, listed in enumerate(nodes):
        progress(Progress("checking the cases", index, len(nodes)))
        require(cases, "the tree has nodes after its last case")
        require_memory("the tree's open cases", problem.linear.size * len(cases), MEMORY_LIMIT)
        table, bounded = cases.pop()
        try:
            node = record(listed, "a node")
            if table is not None and order is not None:
                table = order.narrowed(table)
            usable = None if table is None else problem.usable(table)
            if node.get("kind") == "bound":
                above, narrowed = _bound(node, problem, _inhabited(usable), useful)
                cases.append((narrowed, bounded or above >= limit))
            elif node.get("kind") == "bounded":
                require(bounded, "no bound on this case proves the lower bound")
            elif node.get("kind") == "sorted":
                require(at_root and order is None, "only the root can be sorted, and only once")
                order = Order.read(node.get("reflections"), problem, _inhabited(usable))
                cases.append((usable, bounded))
            else:
                at_root, moves = False, node.get("item_generators") or node.get("slot_generators")
                require(order is None or not moves, "a split of a sorted case takes no generators")
                cases += [(case, bounded) for case in _children(node, problem, usable, limit)[::-1]]
        except InputError as error:
            raise InputError(f"node {index}: {error}") from None
    require(not cases, "a branch is missing: the tree ends with a case still open")


def _inhabited(table: Bools | None) -> Bools:
    if table is None:
        raise InputError("a case with no assignment takes no such node")
    return table


def _bound(
    node: Record, problem: Problem, table: Bools, useful: Fraction
) -> tuple[Fraction, Bools]:
    """What the case's costs are proved to be above, and its table without the barred pairs."""
    stated: Any = node.get("above")
    require(type(stated) in (int, float), "a bound must be a number")
    require(abs(stated) <= 1e150 and float(stated) == stated, "a bound must be a finite double")
    above, leaf = Fraction(stated), record(node.get("proof"), "a bound's proof")
    checks = _LEAVES | {"cliques": _check_cliques}
    require(leaf.get("kind") in [*checks], "a bound's proof is of no known kind")
    narrowed = table.copy()
    if node.get("barred") is None:
        checks[leaf["kind"]](leaf, problem, table, above)
        return above, narrowed
    n, k = table.shape
    item, slot = pairs(node["barred"], "the barred pairs", max(n, k)).T
    require((item < n).all() and (slot < k).all(), "a barred pair is no item and slot")
    require(leaf["kind"] == "dnn", "only a dnn proof can bar pairs")
    narrowed[item, slot] = False
    check_dnn(leaf, problem, table, above, Barring(table & ~narrowed, useful - above))
    return above, narrowed


def _check_cliques(leaf: Record, problem: Problem, table: Bools, limit: Fraction) -> None:
    """Each size of clique has a tree of its own, for two slots. So such proofs never nest."""
    require(len(problem.slots) > 2, "a proof by cliques needs three slots or more")
    check_cliques(leaf, problem, limit, partial(check_tree, known=None, progress=as_listener(None)))


def _children(
    node: Record, problem: Problem, table: Bools | None, limit: Fraction
) -> list[Bools | None]:
    """The cases that remain of a node's own. None stands for a case with no assignment."""
    kind = node.get("kind")
    require(kind in ("split", "empty", *_LEAVES), "the node is of no known kind")
    if table is None:
        return [None, None] if kind == "split" else []
    require(kind != "empty", "this case holds an assignment, and has no proof")
    if kind != "split":
        _LEAVES[node["kind"]](node, problem, _widened(node, problem, table), limit)
        return []
    n, k = table.shape
    item = integer(node.get("item"), "the item", 0, n - 1)
    slot = integer(node.get("slot"), "the slot", 0, k - 1)
    item_orbits = orbits(problem.item_generators(node.get("item_generators"), table), n)
    slot_orbits = orbits(problem.slot_generators(node.get("slot_generators"), table), k)
    inside = table.copy()
    inside[item] &= np.arange(k) == slot
    barred = np.outer(item_orbits == item_orbits[item], slot_orbits == slot_orbits[slot])
    return [inside, table & ~barred]


def _widened(node: Record, problem: Problem, table: Bools) -> Bools:
    """The table that a leaf speaks of: its case's, or the wider one with only some pairs fixed."""
    if node.get("fixed") is None:
        return table
    n, k = table.shape
    wider = np.ones((n, k), dtype=bool)
    for item, slot in pairs(node["fixed"], "the fixed pairs", n).tolist():
        wider[item] &= np.arange(k) == slot
    require(not (table & ~wider).any(), "the leaf does not cover its branch's case")
    usable = problem.usable(wider)
    assert usable is not None  # it holds the case's assignments
    return usable
