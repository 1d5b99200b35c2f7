"""The certificate's file: the user's own data, a solution, and a tree of proofs."""

import gzip
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cohalg._arrays import Floats
from cohalg._files import PathLike, replacing, require_writable
from cohalg.certify import document
from cohalg.errors import LimitError
from cohalg.problems.branching import Split, Tree
from cohalg.problems.certificates.leaves import Record
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.problem import Pairs
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.graphs.parametric import SchemeGraph

_LISTED_EDGES = 100_000  # a family with more is only named
_MOST_PAIRS = 7_500
_MARGIN = 2.0**-42  # the checker rounds too


@dataclass(frozen=True, eq=False)
class Proved:
    """A safe bound on one case, and the record of its leaf."""

    lower: float
    leaf: Record


def is_wanted(path: PathLike | None) -> bool:
    """Whether there is a path, which must then be writable before any work is done."""
    if path is not None:
        require_writable(path)
    return path is not None


def require_checkable(pairs: int) -> None:
    """Refuse a proof on more pairs of an item and a slot than the checker would take."""
    if pairs > _MOST_PAIRS:
        raise LimitError(
            f"a certificate takes up to {_MOST_PAIRS:,} pairs of an item and a slot, not {pairs:,}"
        )


def graph_record(graph: Graph) -> Record:
    """A graph as a certificate holds it."""
    name = graph.name
    if not isinstance(graph, SchemeGraph) and re.fullmatch(r"[A-Z]+\(.*\)", name):
        name = f"the graph called {name}"  # a family's name is a claim that gets checked
    if isinstance(graph, SchemeGraph) and graph.edge_count > _LISTED_EDGES:
        return {"name": name, "n": graph.n}
    return {"name": name, "n": graph.n, "edges": graph.edges.tolist()}


def problem_record(problem: GraphProblem) -> Record:
    """The members that state a cut or a partition problem."""
    graph = graph_record(problem.graph)
    if problem.weights is not None:
        graph |= {"edges": problem.graph.edges.tolist(), "weights": exactly(problem.weights)}
    kind = "mincut" if problem.is_cut else "partition"
    return {"problem": kind, "graph": graph, "sizes": problem.sizes}


def exactly(values: Floats) -> Any:
    """Nested lists of the numbers, with integers written as such."""
    whole = (values == np.rint(values)).all() and (np.abs(values) < 2**53).all()
    return (values.astype(np.int64) if whole else values).tolist()


def claim(lower: float, magnitude: float, order: int, whole: bool) -> float:
    """What a proof of the safe bound ``lower`` may claim; an integer if the costs are ``whole``.

    The costs add up to ``magnitude`` at most, and the checker's matrices have the given order.
    """
    lower -= _MARGIN * order * magnitude
    return math.ceil(lower) if whole else lower


def tree_record(tree: Tree[Any], proved: dict[Pairs, Proved], lower: float, floor: float) -> Record:
    """The least part of a tree of fixed pairs that proves ``lower``. ``floor`` needs no solver."""
    nodes: list[Record] = []
    paths: list[tuple[bytes, Pairs]] = [(b"", ())]
    while paths:
        path, pairs = paths.pop()
        if floor >= lower:
            nodes.append({"kind": "terms"})
        elif pairs in proved and proved[pairs].lower >= lower:
            nodes.append({**proved[pairs].leaf, **({"fixed": pairs} if pairs else {})})
        elif (split := tree.splits.get(path)) is not None:
            nodes.append(split_record(split))
            paths += [(path + b"\1", pairs), (path + b"\0", (*pairs, (split.item, split.slot)))]
        else:
            nodes.append({"kind": "empty"})
    return (
        nodes[0]
        if nodes[0]["kind"] in ("family", "eigenvalue")
        else {"kind": "tree", "nodes": nodes}
    )


def split_record(split: Split) -> Record:
    """A split, with the generators that justify it."""
    return {
        "kind": "split",
        "item": split.item,
        "slot": split.slot,
        "item_generators": split.item_generators.tolist(),
        "slot_generators": split.slot_generators.tolist(),
    }


def write_certificate(path: PathLike, **content: Any) -> None:
    """Write a certificate of an assignment problem."""
    write_members(path, members(format=document.ASSIGNMENT, version=1, **content))


def members(**content: Any) -> str:
    """Members of a JSON object, one a line."""
    return ",\n".join(
        f'"{key}": {json.dumps(value, separators=(",", ":"), allow_nan=False)}'
        for key, value in content.items()
    )


def write_members(path: PathLike, *parts: str) -> None:
    """Replace a file, atomically, by the object of these `members`. A ``.gz`` is compressed."""
    text = ("{" + ",\n".join(parts) + "}\n").encode()
    with replacing(path) as file:
        file.write(gzip.compress(text, 3, mtime=0) if Path(path).suffix == ".gz" else text)
