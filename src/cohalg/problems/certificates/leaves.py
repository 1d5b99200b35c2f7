"""A solved relaxation, as the record of a leaf. The manual has the format."""

import base64
import zlib
from typing import Any, TypeAlias

import numpy as np

from cohalg._arrays import Floats
from cohalg.reduce.assignments.eigenspaces import EigenspaceLifting
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.lifting import AssignmentLifting
from cohalg.reduce.assignments.problem import Assignment, Pairs
from cohalg.reduce.assignments.three_point.lifting import TripleLifting
from cohalg.reduce.model import Model
from cohalg.schemes.configuration import CoherentConfiguration
from cohalg.solvers.dispatch import Bound

Record: TypeAlias = dict[str, Any]

#: The proof of the eigenvalue bound on a family, which the checker evaluates by itself.
FAMILY_EIGENVALUES = {"kind": "family", "relaxation": "eigenvalue"}


def leaf_record(
    source: Assignment | GraphProblem, pairs: Pairs, model: Model, bound: Bound
) -> Record:
    """The proof of ``bound.lower``, in the unreduced space of the model's own case."""
    weights = bound._multipliers.admissible(model)
    if isinstance(model.lifting, AssignmentLifting):
        if isinstance(source, GraphProblem) and source.by_parameters and not pairs:
            scales = np.outer(model.lifting.scale, model.lifting.scale)
            forms = model.lifting.table(model.cost - weights.entries).transpose(2, 0, 1) * scales
            return _family_dnn(source.graph.algebra, forms, len(source.sizes))
        return _dnn(model.lifting, weights.entries)
    if isinstance(model.lifting, EigenspaceLifting) and isinstance(source, GraphProblem):
        forms = model.lifting.forms(weights.equations, weights.inequalities)
        return _family_dnn(source.graph.algebra, forms, len(source.sizes))
    if isinstance(model.lifting, TripleLifting):
        ties = weights.equations[1:] @ model.equations.matrix[1:]  # row 0 is the trace
        return _three_point(model.lifting, model.cost - weights.entries - ties)
    return {"kind": "dnn"}  # no choice is left


def entry_factors(lifting: AssignmentLifting) -> Floats:
    """What takes the multipliers of a model's entries to those of the unreduced space.

    A relation's multiplier stands for its transpose too, which keeps half of a table 0.
    """
    basis, slots = lifting.basis, lifting.slot_algebra
    scales = lifting.scale[slots.representatives].prod(axis=1)
    copies = 1 + (basis.relations != basis.partners)
    return np.asarray(copies / basis.norms * scales[basis.relations // lifting.item_algebra.rank])


def multiplier_table(lifting: AssignmentLifting, multipliers: Floats) -> Floats:
    """Unreduced multipliers, on the axes (relation of slots, relation of items)."""
    table = np.zeros((lifting.slot_algebra.rank, lifting.item_algebra.rank))
    table.flat[lifting.basis.relations] = multipliers
    return table


def _dnn(lifting: AssignmentLifting, entries: Floats) -> Record:
    table = multiplier_table(lifting, entries * entry_factors(lifting))
    return {
        "kind": "dnn",
        "slot_colours": lifting.slot_algebra.colours.ravel().tolist(),
        "item_colours": lifting.item_algebra.colours.ravel().tolist(),
        "multipliers": [[value or 0 for value in row] for row in table.tolist()],
    }


def packed_dnn(lifting: AssignmentLifting, table: Floats) -> Record:
    """The same leaf in little space, for a tree that has many."""
    return {
        "kind": "dnn",
        "slot_colours": _packed(lifting.slot_algebra.colours),
        "item_colours": _packed(lifting.item_algebra.colours),
        "multipliers": _packed(table),
    }


def _packed(matrix: Any) -> Record:
    doubles = zlib.compress((matrix + 0.0).astype("<f8").tobytes(), 4)
    return {"shape": list(matrix.shape), "packed": base64.b64encode(doubles).decode()}


def _family_dnn(algebra: CoherentConfiguration, forms: Floats, k: int) -> Record:
    """``forms`` has the axes (relation, slot, slot), and lacks an empty last slot."""
    missing = 0, k - forms.shape[1]
    return _family(
        "dnn", np.array(algebra.relation_labels), np.pad(forms, [(0, 0), missing, missing])
    )


def _family(relaxation: str, relations: Any, forms: Any) -> Record:
    return {
        "kind": "family",
        "relaxation": relaxation,
        "relations": relations.tolist(),
        "forms": forms.reshape(len(relations), -1).tolist(),
    }


def _three_point(lifting: TripleLifting, remainder: Any) -> Record:
    group, triples, k = lifting.item_group, lifting.moments.items.triples, lifting.slot_group.degree
    tables = [np.zeros((own.rank, k, k, k)) for own in triples.stabilizers]
    for (orbit, a), form in lifting.forms(remainder).items():
        tables[orbit][:, a] = form.transpose(2, 0, 1)
    if group is None:
        assert triples.patterns is not None
        others = triples.stabilizers[0].ends.all(axis=1)  # fibre 0 is u itself
        return _family("three-point", triples.patterns[others], tables[0][others])
    stabilizers = [
        {
            "item": orbit[0],
            "generators": group.stabilizer(orbit[:1]).generators.tolist(),
            "pairs": own.representatives.tolist(),
            "forms": table.reshape(own.rank, -1).tolist(),
        }
        for orbit, own, table in zip(group.orbits, triples.stabilizers, tables, strict=True)
    ]
    generators = group.generators.tolist()
    return {"kind": "three-point", "generators": generators, "stabilizers": stabilizers}
