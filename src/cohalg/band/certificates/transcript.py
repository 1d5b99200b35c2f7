"""Proofs as the plain data that a certificate holds. ``docs/certificates.md`` has the format."""

from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.proofs import (
    BallProof,
    CutProof,
    EigenvalueProof,
    FormulaProof,
    Leaf,
    LinkageProof,
    PrefixProof,
    Proof,
    RelaxationProof,
    WindowProof,
)
from cohalg.problems.branching import Split

_DECIMALS = 12  # rounding a multiplier here costs far less than the proofs' margin


def transcribe(vertices: Ints, proof: Proof) -> dict[str, Any]:
    """Return the record of a proof about the component on ``vertices``."""
    kind, fields = _fields(proof)
    if kind == "family":  # it speaks of the whole graph
        return fields
    return {"kind": kind, "vertices": vertices.tolist(), **fields}


def _fields(proof: Proof) -> tuple[str, dict[str, Any]]:
    match proof:
        case BallProof(_, centre):
            return "ball", {"centre": centre}
        case EigenvalueProof(sizes):
            return "eigenvalue", {"sizes": sizes}
        case CutProof(sizes, threshold, nodes):
            return "cut", {"sizes": sizes, "threshold": threshold, "nodes": [*map(_node, nodes)]}
        case RelaxationProof(sizes, record):
            return record["kind"], {"sizes": sizes, **record}
        case LinkageProof(sets):
            return "linkage", {"sets": [members.tolist() for members in sets]}
        case WindowProof(width, generators, cases):
            tree = {"generators": generators.tolist(), "cases": cases.tolist()}
            return "window", {"width": width, **tree}
        case PrefixProof(width, depth, generators, closed):
            return "prefix", {
                "width": width,
                "depth": depth,
                "closed": closed,
                "generators": generators.tolist(),
            }
        case FormulaProof(width, breaking, cuts, counted, nested):
            return "formula", {
                "width": width,
                "cuts": cuts,
                "closed": breaking.closed,
                "counted": counted,
                "nested": nested,
                "symmetries": breaking.symmetries.tolist(),
                "priority": breaking.priority.tolist(),
                "reflections": [pairs.tolist() for pairs in breaking.reflections],
                "generators": breaking.generators.tolist(),
                "stabilizers": [
                    {"vertex": vertex, "generators": generators.tolist()}
                    for vertex, generators in breaking.stabilizers.items()
                ],
            }


def _node(leaf: Split | Leaf | None) -> dict[str, Any]:
    if leaf is None:
        return {}
    if isinstance(leaf, Split):
        return {"vertex": leaf.item, "part": leaf.slot, "generators": leaf.item_generators.tolist()}
    values = leaf.multipliers.round(_DECIMALS)
    a, b, relation = np.nonzero(values)
    # An entry stands for its transpose too.
    places = np.column_stack([a, b, leaf.pairs[relation]])
    kept = (a < b) | ((a == b) & (relation <= leaf.transposes[relation]))
    entries = zip(places[kept].tolist(), values[a, b, relation][kept].tolist(), strict=True)
    return {
        "allowed": (leaf.allowed @ [1, 2, 4]).tolist(),
        "generators": leaf.generators.tolist(),
        "multipliers": [[*place, value] for place, value in entries],
    }
